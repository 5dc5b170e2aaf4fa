// Moves the hazard's front with its slider, in whichever scenario is on show.

document.addEventListener("input", ({ target }) => {
  if (!(target instanceof HTMLInputElement) || !target.matches("#wave input")) return;
  const fronts = all("#wave .front");
  fronts.forEach((front, index) => front.classList.toggle("reached", index <= target.valueAsNumber));
  const minute = fronts[target.valueAsNumber]?.dataset.minute ?? "";
  one("#wave output").textContent = minute;
  target.setAttribute("aria-valuetext", `${minute} minutes`);
});
