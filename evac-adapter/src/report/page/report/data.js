// What the map draws, as map/mod.rs writes it. Positions are whole map units, y downwards.

/** @typedef {Spot & {name: string}} Mark */
/** @typedef {[given: number, best: number]} InBothPlans */
/** A building, or a group of neighbours named after its largest. `people` counts those who leave.
 * @typedef {Mark & {buildings: number, people: number, staying: number, unplaced: InBothPlans}} Place */
/** @typedef {"open" | "closed" | "lost" | "opened" | "unopened"} State */
/** @typedef {Mark & {capacity: ?number, load: InBothPlans, colour: InBothPlans, state: State}} Shelter */
/** A part of the routes to a shelter, which ends where the branch `next` starts, or at the shelter.
 * @typedef {[next: ?number, people: number, line: Line]} Branch */
/** @typedef {[place: number, shelter: number, given: number, best: number]} Trip */
/** @typedef {Mark & {from: ?number, to: ?number, people: number}} Move */
/**
 * @typedef {object} MapData
 * @property {number} unit Metres, or blocks, in a map unit.
 * @property {{middle: number[], stretch: number[]}} frame From the city's own coordinates to map units.
 * @property {boolean} inBlocks
 * @property {boolean} isAggregated
 * @property {Place[]} places
 * @property {Shelter[]} shelters
 * @property {Trip[]} trips
 * @property {Move[][]} edits
 * @property {Line[][]} streets By class, main streets first.
 * @property {Area[][][]} catchments By plan, and then by shelter.
 * @property {Branch[][][]} routes By plan, and then by shelter. A plan with no routes has no shelters.
 * @property {[people: number, line: Line][][]} shared By plan: the streets that lead to several shelters.
 * @property {Mark[]} busy The busiest streets.
 * @property {Area[]} hazards
 * @property {Area[]} blocks
 * @property {Line[]} barriers The lines that block streets.
 * @property {Line[]} blocked The streets that are blocked.
 */
/** An index into {@link InBothPlans}.
 * @typedef {0 | 1} Plan */

const GIVEN = 0;
const BEST = 1;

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

/** @param {?number} capacity */
function roomFor(capacity) {
  return capacity === null ? "room without limit" : `room for ${grouped(capacity)}`;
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

/** The point between two that is nearest to a third. @param {Spot} from @param {Spot} to @param {Spot} spot */
function nearestOn(from, to, spot) {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const share = clamp(((spot.x - from.x) * dx + (spot.y - from.y) * dy) / (dx * dx + dy * dy) || 0, 0, 1);
  return { x: from.x + share * dx, y: from.y + share * dy };
}

/** Who goes to a shelter.
 * @param {MapData} data @param {number} shelter @param {Plan} plan */
function comingTo(data, shelter, plan) {
  return data.trips
    .filter((trip) => trip[1] === shelter && travellers(trip, plan) > 0)
    .map((trip) => ({ place: data.places[trip[0]], count: travellers(trip, plan) }));
}

/** The streets that a party walks, from door to door; none without streets.
 * @param {MapData} data @param {Plan} plan @param {Party} party */
function routeOf(data, plan, { group, branch, spot }) {
  const branches = data.routes[plan][group];
  if (branch < 0 || !branches) return [];
  const first = spotsOf(branches[branch][2]);
  let [route, least] = [first, Infinity];
  first.slice(1).forEach((to, at) => {
    const door = nearestOn(first[at], to, spot);
    const gap = Math.hypot(door.x - spot.x, door.y - spot.y);
    if (gap < least) [route, least] = [[door, ...first.slice(at + 1)], gap];
  });
  for (let next = branches[branch][0]; next !== null; next = branches[next][0]) {
    route.push(...spotsOf(branches[next][2]).slice(1));
  }
  return route;
}
