// The residents' page: from an address to where to go.

const MOST_OFFERED = 8;
const packedPage = /** @type {PackedPage} */ (JSON.parse(one("#data").textContent ?? ""));
const field = /** @type {HTMLInputElement} */ (one("#search"));
const opening = (async () => {
  const [ids, names] = await Promise.all([packedPage.ids, packedPage.names].map(unpackTexts));
  const guides = await Promise.all(packedPage.guides.map(openGuide));
  for (const shelter of guides.flatMap((guide) => guide.shelters)) {
    if (shelter && /^[0-9]+$/.test(shelter.name)) shelter.name = say("numbered", { number: shelter.name });
  }
  const towns = /** @type {Line[][][]} */ (await Promise.all(packedPage.towns.map(unpackJson)));
  // Residents do not know the ids, and a house number must never be taken for one.
  return { ids, names, guides, towns, search: new Search(ids, names, false) };
})();

/** A phrase with things in place of its words in braces. @template T
 * @param {string} key @param {Record<string, T>} blanks */
function filled(key, blanks) {
  return (packedPage.wording[key] ?? "").split(/\{(\w+)\}/).map((part, at) => (at % 2 ? blanks[part] : part));
}

/** @param {string} key @param {Record<string, string>} blanks */
function say(key, blanks = {}) {
  return filled(key, blanks).join("");
}

/** A link, if it is one number that a phone can dial. @param {string} phone */
function dialled(phone) {
  const digits = phone.normalize("NFKC").replace(/[ ().-]/g, "");
  const text = element("bdi", phone);
  // In +44 (0)20 the 0 is not dialled, so such a number stays text.
  if (!/^\+?[0-9]{3,15}$/.test(digits) || phone.includes("(0)")) return text;
  return Object.assign(element("a", text), { href: `tel:${digits}` });
}

/** @param {Guide} guide @param {Line[][]} streets @param {Spot} home @param {Way} way */
function describeWay(guide, streets, home, way) {
  const { name, address, phone } = way.shelter;
  const steps = streetsOf(way.legs).map((street) => {
    const metres = say("metres", { metres: `${Math.max(Math.round(street.metres / 10), 1) * 10}` });
    return element("li", element("bdi", street.name || say("unnamed")), " ", element("span", metres));
  });
  return element(
    "div.way",
    element("p.go", ...filled("go_to", { shelter: element("strong", element("bdi", name)) })),
    way.minutes ? element("p.time", say(guide.isOnFoot ? "walk" : "travel", { minutes: `${way.minutes}` })) : "",
    address ? element("p", element("bdi", address)) : "",
    phone ? element("p", ...filled("phone", { phone: dialled(phone) })) : "",
    guide.hasMap ? sketch(guide, streets, home, way, say) : "",
    ...(steps.length ? [element("p.lead", say("streets")), element("ol", ...steps)] : []),
  );
}

/** @param {Guide} guide @param {Line[][]} streets @param {number} address */
function describeScenario(guide, streets, address) {
  const card = element("section", guide.name === null ? "" : element("h3", element("bdi", guide.name)));
  const advice = adviceFor(guide, address);
  if (!advice.length) card.append(element("p.alert", say("absent")));
  if (advice[0]?.others.includes("outside")) card.append(element("p.outside", say("outside")));
  else for (const { group, home, ways, others } of advice) {
    if (group !== null) card.append(element("p.group", group === "others" ? say("others") : say("group", { group })));
    const reasons = others.map((reason) => say(reason.replaceAll("-", "_")));
    if (others.length) card.append(element("p.alert", [say(ways.length ? "some_no_place" : "no_place"), ...reasons].join(" ")));
    if (ways.length > 1) card.append(element("p.alert", say("split")));
    card.append(...ways.map((way) => describeWay(guide, streets, home, way)));
  }
  return card;
}

/** Answers what has been typed if it is exactly one address, and otherwise offers what it may be.
 * @param {?number} chosen One of those that were offered. */
async function respond(chosen = null) {
  const { ids, names, guides, towns, search } = await opening;
  /** With the id where two have one name. @param {number} at */
  const label = (at) => {
    if (!names[at]) return ids[at];
    return names.indexOf(names[at]) === names.lastIndexOf(names[at]) ? names[at] : `${names[at]} (${ids[at]})`;
  };
  const isBlank = !field.value.trim();
  const found = isBlank || chosen !== null ? null : search.find(field.value, MOST_OFFERED);
  const answer = chosen ?? found?.answer ?? null;
  const offered = found && answer === null ? found.offered : [];
  const choose = async (/** @type {number} */ at) => focusOn(await respond(at));
  one("#matches").replaceChildren(...offered.map((at) => button(label(at), () => choose(at))));
  if (offered.length && found && found.total > offered.length) one("#matches").append(element("p", say("more")));
  const status = isBlank ? "hint" : !offered.length ? "nothing" : found?.isLoose ? "similar" : "choose";
  one("#status").textContent = answer === null ? say(status) : "";

  one("#answer").replaceChildren();
  if (answer !== null) {
    const cards = guides.map((guide) => describeScenario(guide, guide.town === null ? [] : towns[guide.town], answer));
    one("#answer").append(element("h2", element("bdi", label(answer))), ...cards);
  }
  return one("#answer h2");
}

document.body.classList.add("scripted");
field.addEventListener("input", () => respond());
connectKeys(one(".finder"), respond);
