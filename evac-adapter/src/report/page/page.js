// Ties the page's buttons to the map, and describes the reader's choice beside it.

/** Parties listed for a chosen shelter; the rest are summed up. */
const MOST_PARTIES = 300;

/** @param {MapData} data @param {number} index @param {Plan} plan */
function describeShelter(data, index, plan) {
  const shelter = data.shelters[index];
  const parties = comingTo(data, index, plan).slice(0, MOST_PARTIES);
  const rows = parties.map(({ place, count }) => [placeName(place), grouped(count)]);
  const rest = parties.reduce((left, { count }) => left - count, shelter.load[plan]);
  if (rest > 0) rows.push(["From elsewhere", grouped(rest)]);
  const items = rows.map(([name, sum]) => element("li", element("bdi", name), element("b", sum)));
  const list = element("ul", ...items);
  list.className = "parties";
  const planName = one(`[data-plan="${plan}"]`)?.textContent;
  const summary = (planName ? `${planName}: ` : "") + occupancy(shelter, plan);
  return [element("h2", element("bdi", shelter.name)), element("p", `${summary}.`), list];
}

/** @param {number} index */
function describeEdit(index) {
  const row = one(`#edit-${index}`);
  const effect = element("p", one(".effect", row).textContent ?? "");
  return [element("h2", `Edit ${index + 1}`), effect, one(".moves", row).cloneNode(true)];
}

/** @param {CityMap} map */
function refresh(map) {
  const { choice, plan, data } = map;
  const hero = one(".hero");
  hero.dataset.showing = ["given", "best"][plan];
  hero.dataset.choice = choice?.kind ?? "none";
  for (const button of all("[data-plan]")) {
    button.setAttribute("aria-pressed", `${Number(button.dataset.plan) === plan}`);
  }
  for (const button of all("[data-edit], [data-shelter]")) {
    const chosen = choice !== null && button.dataset[choice.kind] === `${choice.index}`;
    button.setAttribute("aria-pressed", `${chosen}`);
  }
  const details = one("#details");
  if (!choice) details.replaceChildren();
  else if (choice.kind === "edit") details.replaceChildren(...describeEdit(choice.index));
  else details.replaceChildren(...describeShelter(data, choice.index, plan));
  map.paint();
}

/** @param {CityMap} map */
function connect(map) {
  /** @param {?Choice} choice */
  const choose = (choice) => {
    map.show(choice);
    refresh(map);
  };
  /** @param {string} selector @param {(button: HTMLElement) => void} act */
  const onClick = (selector, act) => {
    for (const button of all(selector)) button.addEventListener("click", () => act(button));
  };
  for (const kind of /** @type {const} */ (["edit", "shelter"])) {
    onClick(`[data-${kind}]`, (button) => {
      choose({ kind, index: Number(button.dataset[kind]) });
      one(".hero figure").scrollIntoView({ block: "nearest" });
    });
  }
  onClick("[data-plan]", (button) => {
    map.plan = button.dataset.plan === "0" ? GIVEN : BEST;
    refresh(map);
  });
  onClick("[data-zoom]", (button) => {
    map.camera.zoom(Number(button.dataset.zoom));
    map.paint();
  });
  onClick("[data-reset]", () => choose(null));
  addEventListener("keydown", (event) => event.key === "Escape" && choose(null));

  steer(one("#surface"), map.camera, {
    moved: () => map.follow(),
    hovered: (pixel) => map.hover(pixel),
    tapped(pixel) {
      const index = map.nearest(map.data.shelters, pixel, 18);
      map.choice = index < 0 ? null : { kind: "shelter", index };
      refresh(map);
      map.hover(index < 0 ? pixel : null);
    },
  });
  new ResizeObserver(() => map.paint()).observe(map.frame);
  // No script runs once the page is laid out for paper, so the map takes its printed size first.
  addEventListener("beforeprint", () => {
    map.frame.classList.add("on-paper");
    map.paint(3);
  });
  addEventListener("afterprint", () => {
    map.frame.classList.remove("on-paper");
    map.paint();
  });
}

document.body.classList.add("scripted");
for (const button of all(".more button")) {
  button.addEventListener("click", () => button.closest(".listing")?.classList.add("open"));
}
if (one("#map-data")) {
  const map = new CityMap(JSON.parse(one("#map-data").textContent ?? ""));
  // A verdict about the given plan's faults opens on the map that shows them.
  if (one(".badge.bad") && one("#violations li")) map.plan = GIVEN;
  connect(map);
  refresh(map);
}
