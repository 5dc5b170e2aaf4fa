// The lists for paper: who comes to each shelter, street by street.

/** Pages are cut here, since not every browser can number them. So many lines fit both A4 and Letter. */
const LINES_A_PAGE = 28;
/** In a building's cell; a wide letter counts twice. */
const LETTERS_A_LINE = 48;

/** A name without the house number that leads it or ends it. @param {string} name */
function streetOf(name) {
  return folded(name).replace(/^[0-9]+[a-z]?([-/][0-9]+[a-z]?)*[ ,]+|[ ,]*([0-9]+[a-z]?[-/]?)+$/g, "");
}

/** @typedef {Party & {name: string, street: string, mark: string}} SheetRow */

/** @param {SheetRow[]} rows */
function inPages(rows) {
  /** @type {SheetRow[][]} */
  const pages = [];
  let room = 0;
  for (const row of rows) {
    const width = (row.name + row.mark).replace(/[\u2e80-\uffef]/g, "..").length;
    const lines = Math.ceil(width / LETTERS_A_LINE);
    if (lines > room) [pages[pages.length], room] = [[], LINES_A_PAGE];
    pages[pages.length - 1].push(row);
    room -= lines;
  }
  return pages;
}

/** @param {SheetRow[]} rows */
function sheetTable(rows) {
  const head = element("tr", ...["Building", "People", "Minutes", "Arrived"].map((text) => element("th", text)));
  const lines = rows.map((row, at) => {
    const name = element("td", element("bdi", row.name), row.mark && element("b.split", row.mark));
    const cells = [grouped(row.people), row.minutes < 0 ? "no route" : row.minutes.toFixed(1), "☐"];
    const isNewStreet = row.street !== rows[at - 1]?.street;
    return element(isNewStreet ? "tr.street" : "tr", name, ...cells.map((cell) => element("td", cell)));
  });
  return element("table", element("thead", head), element("tbody", ...lines));
}

/** Sheets for each of these shelters that is in use.
 * @param {Directory} directory @param {number[]} shelters @param {Plan} wanted */
function printLists(directory, shelters, wanted) {
  const { compare } = new Intl.Collator(undefined, { numeric: true });
  const { plan, listing } = directory.under(wanted);
  const totals = listing.totals(directory.ids.length);
  const heading = [shortened(one("#heading")?.textContent ?? "", 200), planName(plan)].filter(Boolean).join(" · ");
  const sheets = one("#sheets");
  sheets.replaceChildren();
  for (const index of shelters) {
    const rows = listing.comingTo(index).map((party) => ({
      ...party,
      name: directory.partyName(party),
      street: streetOf(directory.names[party.building] || directory.ids[party.building]),
      mark: party.people < totals[party.building] ? ` ◆ split: ${party.people} of ${totals[party.building]}` : "",
    }));
    rows.sort((a, b) => compare(a.street, b.street) || compare(a.name, b.name));
    const { name, capacity } = directory.shelters[index];
    const total = people(rows.reduce((sum, party) => sum + party.people, 0));
    const caveat = directory.isPartial ? " This list is not complete: plan.csv has every building." : "";
    const summary = `${total} from ${counted(new Set(rows.map((it) => it.building)).size, "building", "buildings")}; ${roomFor(capacity)}.${caveat}`;
    inPages(rows).forEach((page, at, { length }) => {
      const top = element("p.top", element("bdi", heading), element("span", `Page ${at + 1} of ${length}`));
      sheets.append(element("section", top, element("h2", element("bdi", name)), element("p", summary), sheetTable(page)));
    });
  }
  document.body.classList.add("printing-sheets");
  addEventListener("afterprint", () => document.body.classList.remove("printing-sheets"), { once: true });
  print();
}
