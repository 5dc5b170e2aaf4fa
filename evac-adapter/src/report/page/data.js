// What the map draws, as map/mod.rs writes it. Positions are whole map units, y downwards.

/** @typedef {{x: number, y: number}} Spot */
/** @typedef {Spot & {name: string}} Mark */
/** @typedef {[given: number, best: number]} InBothPlans */
/** A building, or a group of neighbours named after its largest.
 * @typedef {Mark & {buildings: number, people: number, unplaced: InBothPlans}} Place */
/** @typedef {Mark & {capacity: number, load: InBothPlans, closed: boolean}} Shelter */
/** @typedef {[place: number, shelter: number, given: number, best: number]} Trip */
/** @typedef {Mark & {from: ?number, to: ?number, people: number}} Move */
/**
 * @typedef {object} MapData
 * @property {number} unit Metres, or blocks, in a map unit.
 * @property {boolean} inBlocks
 * @property {Place[]} places
 * @property {Shelter[]} shelters
 * @property {Trip[]} trips
 * @property {Move[][]} edits
 * @property {number[][][]} streets Lines by class, main streets first; each is x, y, dx, dy, ….
 */
/** An index into {@link InBothPlans}.
 * @typedef {0 | 1} Plan */

const GIVEN = 0;
const BEST = 1;

/** @param {string} selector @param {ParentNode} within */
function one(selector, within = document) {
  return /** @type {HTMLElement} */ (within.querySelector(selector));
}

/** @param {string} selector */
function all(selector) {
  return /** @type {HTMLElement[]} */ ([...document.querySelectorAll(selector)]);
}

/** Text only ever enters the page through here or `textContent`, so a name cannot become markup.
 * @param {string} tag @param {...(string | Node)} children */
function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

/** @param {number} number */
function grouped(number) {
  return number.toLocaleString("en-US", { maximumSignificantDigits: 15 });
}

/** @param {number} count @param {string} singular @param {string} plural */
function counted(count, singular, plural) {
  return `${grouped(count)} ${count === 1 ? singular : plural}`;
}

/** @param {number} count */
function people(count) {
  return counted(count, "person", "people");
}

/** @param {number} value @param {number} low @param {number} high */
function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}

/** @param {Trip} trip @param {Plan} plan */
function travellers(trip, plan) {
  return plan === GIVEN ? trip[2] : trip[3];
}

/** @param {Place} place */
function placeName(place) {
  const others = place.buildings - 1;
  return others ? `${place.name} and ${counted(others, "neighbour", "neighbours")}` : place.name;
}
