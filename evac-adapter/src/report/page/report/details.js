// Describes the reader's choice beside the map.

/** Parties listed for a chosen shelter; the rest are summed up, and are all in its printed list. */
const MOST_PARTIES = 300;

/** @param {number} minutes */
function spelled(minutes) {
  return minutes ? counted(minutes, "minute", "minutes") : "under 0.1 minutes";
}

/** Empty where there is only one plan. @param {Plan} plan */
function planName(plan) {
  if (!one("[data-plan]")) return "";
  return plan === GIVEN ? "Given plan" : "Improved plan (a proposal)";
}

/** @param {string} title @param {Plan} plan */
function headed(title, plan) {
  return [element("h2", element("bdi", title)), planName(plan) && element("p.plan", planName(plan))];
}

/** The parties come from the directory, which has each building on its own, or else from the map.
 * @param {?MapData} data @param {Directory} directory @param {number} index @param {Plan} wanted */
function describeShelter(data, directory, index, wanted) {
  const { plan: listed, listing } = directory.under(wanted);
  const plan = data ? wanted : listed;
  const parties =
    data && plan !== listed
      ? comingTo(data, index, plan).map(({ place, count }) => ({ name: placeName(place), count }))
      : listing.comingTo(index).map((it) => ({ name: directory.partyName(it), count: it.people }));
  parties.sort((a, b) => b.count - a.count);
  const [shelter, { name, capacity }] = [data?.shelters[index], directory.shelters[index]];
  const load = shelter?.load[plan] ?? parties.reduce((sum, { count }) => sum + count, 0);
  const shown = parties.slice(0, MOST_PARTIES);
  const rest = shown.reduce((left, { count }) => left - count, load);
  if (rest > 0) shown.push({ name: "From elsewhere", count: rest });
  const rows = shown.map((it) => element("li", element("bdi", it.name), element("b", grouped(it.count))));
  const summary = shelter ? occupancy(shelter, plan) : `${people(load)}; ${roomFor(capacity)}`;
  const printer = button("Print the list of who comes", () => printLists(directory, [index], plan));
  printer.className = "print";
  printer.hidden = plan !== listed || !parties.length;
  return [...headed(name, plan), element("p", `${summary}.`), ...shelterChanges(directory.shelters[index], shelter?.state), printer, element("ul.parties", ...rows)];
}

/** @param {number} index */
function describeEdit(index) {
  const row = one(`#edit-${index}`);
  const effect = element("p", one(".effect", row).textContent ?? "");
  return [element("h2", `Edit ${index + 1}`), effect, one(".moves", row).cloneNode(true)];
}

/** @param {number} index */
function describeStreet(index) {
  const sentence = one(`[data-street="${index}"]`).parentElement?.firstChild?.textContent ?? "";
  return [...headed("A busy street", BEST), element("p", sentence)];
}

/** @param {Directory} directory @param {Party} party */
function fate({ shelters, groups }, { group, other, people: count, minutes, kind }) {
  const who = (/** @type {string} */ singular, /** @type {string} */ plural) =>
    (kind < 0 ? "" : `Group ${groups[kind]}: `) +
    (count ? `${people(count)} ${count === 1 ? singular : plural}` : `Nobody is counted, but anyone here must leave, and ${singular}`);
  if (!other) {
    const time = minutes < 0 ? "but there is no route" : `${spelled(minutes)} away`;
    return `${who("goes", "go")} to ${shelters[group].name}, ${time}`;
  }
  if (other.stays) return count ? `Outside the hazard: ${who("stays", "stay")}` : "Outside the hazard";
  return `${who("has", "have")} no place: ${other.reason ?? "this plan names no shelter"}`;
}

/** @param {Directory} directory @param {Building} building @param {(shelter: number) => void} show */
function describeBuilding(directory, building, show) {
  const rows = building.parties.map((party) => {
    const text = `${fate(directory, party)}.`;
    return element("li", party.other ? text : button(text, () => show(party.group)));
  });
  return [...headed(building.name, building.plan), element("ul.fates", ...rows)];
}
