// What each scenario says of an address, as public/guide.rs writes it.

/** @typedef {Spot & {name: string, address: string, phone: string}} Destination */
/** A part of a route. The next is `back` places earlier in the list, or there is none at 0.
 * @typedef {[back: number, street: string, decimetres: number, line: Line]} Leg */
/**
 * @typedef {object} Guide
 * @property {?string} name
 * @property {boolean} isOnFoot
 * @property {boolean} hasMap
 * @property {?number} unit Metres in a map unit.
 * @property {?number} town Which streets it has, if it has any.
 * @property {Area[]} hazards
 * @property {Line[]} blocked
 * @property {Destination[]} shelters Null where nobody is sent.
 * @property {string[]} groups
 * @property {Leg[]} legs
 * @property {{address: number[], group: (?number)[], fate: (number | string)[], minutes: number[], leg: (?number)[], x: number[], y: number[]}} parties
 *   A fate is a shelter, `outside`, or why there is no place.
 */
/** @typedef {{wording: Record<string, string>, ids: string, names: string, guides: string[], towns: string[]}} PackedPage */
/** @typedef {{shelter: Destination, minutes: number, legs: Leg[]}} Way */

/** A shorter step along a street without a name is only a crossing, or a corner. In metres. */
const LEAST_UNNAMED = 20;

/** @param {string} packed @returns {Promise<Guide>} */
async function openGuide(packed) {
  const guide = /** @type {Guide} */ (await unpackJson(packed));
  const { address } = guide.parties;
  for (let at = 1; at < address.length; at++) address[at] += address[at - 1];
  return guide;
}

/** One for each group, where they go different ways. None if the scenario's table lacks the address.
 * @param {Guide} guide @param {number} address */
function adviceFor(guide, address) {
  const { group: groups, address: addresses } = guide.parties;
  const own = placesOf(addresses, address);
  return [...new Set(own.map((at) => groups[at]))].map((group) => ({
    group: group === null ? null : guide.groups[group],
    ...adviceTo(guide, own.filter((at) => groups[at] === group)),
  }));
}

/** @param {Guide} guide @param {number[]} own Some parties of one address. */
function adviceTo({ parties, shelters, legs: allLegs }, own) {
  /** @type {Way[]} */
  const ways = [];
  /** @type {string[]} */
  const others = [];
  for (const at of own) {
    const fate = parties.fate[at];
    const legs = [];
    for (let leg = parties.leg[at]; leg !== null; leg = allLegs[leg][0] ? leg - allLegs[leg][0] : null) legs.push(allLegs[leg]);
    if (typeof fate === "string") others.push(fate);
    else ways.push({ shelter: shelters[fate], minutes: parties.minutes[at], legs });
  }
  ways.sort((a, b) => a.minutes - b.minutes);
  return { home: { x: parties.x[own[0]], y: parties.y[own[0]] }, ways, others };
}

/** The streets of a route in their order, each with its metres; none if none has a name.
 * @param {Leg[]} legs */
function streetsOf(legs) {
  /** @param {{name: string, metres: number}[]} parts */
  const joined = (parts) =>
    parts.reduce((/** @type {typeof parts} */ streets, { name, metres }) => {
      const last = streets.at(-1);
      if (last?.name === name) last.metres += metres;
      else streets.push({ name, metres });
      return streets;
    }, []);
  if (!legs.some(([, name]) => name)) return [];
  const streets = joined(legs.map(([, name, decimetres]) => ({ name, metres: decimetres / 10 })));
  return joined(streets.filter(({ name, metres }) => metres >= (name ? 1 : LEAST_UNNAMED)));
}
