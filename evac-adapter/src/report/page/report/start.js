// Starts a report, or a study, which shows one scenario's report at a time.

/** Ends the listeners of the report on show. */
let showing = new AbortController();
/** @type {Page} */
let page;

/** What was typed into the search stays, so that one address can be followed through the scenarios.
 * @param {number} index */
function showScenario(index) {
  const query = page?.search.value ?? "";
  showing.abort();
  showing = new AbortController();
  const { content } = /** @type {HTMLTemplateElement} */ (all("body > template")[index]);
  one("#scenario").replaceChildren(document.importNode(content, true));
  for (const it of all("[data-scenario]")) it.setAttribute("aria-pressed", `${it.dataset.scenario === `${index}`}`);
  page = openReport(showing.signal);
  page.search.value = query;
  if (query) page.find();
}

document.body.classList.add("scripted");
if (one("#study")) {
  onClick("[data-scenario]", (it) => showScenario(Number(it.dataset.scenario)));
  if (one("body > template")) showScenario(0);
} else {
  page = openReport(showing.signal);
}
