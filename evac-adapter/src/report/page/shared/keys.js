// The keyboard's way through a search and its matches.

/** Puts the focus on something that is no control, for the reader to go on from there.
 * @param {HTMLElement} target */
function focusOn(target, preventScroll = false) {
  target.tabIndex = -1;
  target.focus({ preventScroll });
}

/** Arrow keys lead from the search through its matches and back. Enter leads to the answer if there
 * is one, and otherwise only to the first match, since choosing it would be a guess.
 * @param {HTMLElement} finder @param {() => Promise<?HTMLElement>} answer To what has been typed. */
function connectKeys(finder, answer) {
  finder.addEventListener("keydown", async (event) => {
    const stops = () => all("#search, #matches button", finder);
    const at = stops().indexOf(/** @type {HTMLElement} */ (event.target));
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    // While Japanese is being composed, these keys belong to the input method.
    if (at < 0 || event.isComposing) return;
    if (step) {
      event.preventDefault();
      stops()[at + step]?.focus();
    } else if (event.key === "Enter" && at === 0) {
      event.preventDefault();
      const shown = await answer();
      if (shown) focusOn(shown);
      else stops()[1]?.focus();
    }
  });
}
