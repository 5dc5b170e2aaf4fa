// Every building with its shelter and its time in each plan, as directory.rs packs them.

/**
 * @typedef {object} PackedPlan
 * @property {Other[]} others
 * @property {number[]} sizes The parties of each shelter, and then of each of the `others`.
 * @property {number} cell Map units in a step of `x` and `y`, which start at the party's shelter.
 * @property {number} pace Tenths of a minute that a step takes, less the party's `delay`.
 * @property {Record<"building" | "people" | "x" | "y" | "delay" | "branch" | "kind", string>} numbers
 *   One for each party.
 */
/**
 * @typedef {object} PackedDirectory
 * @property {(Mark & {id: string, capacity: ?number})[]} shelters
 * @property {string[]} groups Of people.
 * @property {boolean} isPartial
 * @property {string} ids
 * @property {string} names
 * @property {[given: ?PackedPlan, best: PackedPlan]} plans
 */
/** A fate other than a shelter. @typedef {{stays: boolean, reason: ?string}} Other */
/** Some of a building's people. `group` is their shelter, unless there is an `other` fate. Without a
 * route, `minutes` is negative. `kind` is their group of people, or -1 where that does not matter.
 * @typedef {{building: number, group: number, other: ?Other, people: number, minutes: number, spot: Spot, branch: number, kind: number}} Party */
/** @typedef {Mark & {plan: Plan, parties: Party[]}} Building */

/** One plan's parties. */
class Listing {
  /** @param {PackedPlan} packed @param {Spot[]} shelters */
  static async open(packed, shelters) {
    const count = packed.sizes.reduce((sum, size) => sum + size, 0);
    const columns = Object.entries(packed.numbers).map(async ([name, it]) => [name, await unpackNumbers(it, count)]);
    return new Listing(packed, shelters, Object.fromEntries(await Promise.all(columns)));
  }

  /** @param {PackedPlan} packed @param {Spot[]} shelters
   * @param {Record<keyof PackedPlan["numbers"], Float64Array>} numbers */
  constructor(packed, shelters, numbers) {
    this.packed = packed;
    this.shelters = shelters;
    this.numbers = numbers;
    /** Where each group's parties start. */
    this.starts = [0];
    this.groups = new Uint32Array(numbers.building.length);
    packed.sizes.forEach((size, group) => {
      const start = this.starts[group];
      // Within a group, each building is stored as the step from the one before.
      for (let at = start + 1; at < start + size; at++) numbers.building[at] += numbers.building[at - 1];
      this.groups.fill(group, start, start + size);
      this.starts.push(start + size);
    });
  }

  /** @param {number} at @returns {Party} */
  party(at) {
    const { building, people: count, x, y, delay, branch, kind } = this.numbers;
    const { cell, pace, others } = this.packed;
    const group = this.groups[at];
    const origin = this.shelters[group] ?? { x: 0, y: 0 };
    const tenths = Math.round(Math.sqrt(x[at] * x[at] + y[at] * y[at]) * pace) + delay[at];
    return {
      building: building[at],
      group,
      other: others[group - this.shelters.length] ?? null,
      people: count[at],
      minutes: tenths / 10,
      spot: { x: origin.x + x[at] * cell, y: origin.y + y[at] * cell },
      branch: branch[at] - 1,
      kind: kind[at] - 1,
    };
  }

  /** @param {number} shelter */
  comingTo(shelter) {
    const [start, end] = this.starts.slice(shelter, shelter + 2);
    return Array.from({ length: end - start }, (_, at) => this.party(start + at));
  }

  /** @param {number} building */
  leaving(building) {
    return placesOf(this.numbers.building, building).map((at) => this.party(at));
  }

  /** The people of each building, over all its parties. @param {number} buildings */
  totals(buildings) {
    const totals = new Float64Array(buildings);
    this.numbers.building.forEach((building, at) => (totals[building] += this.numbers.people[at]));
    return totals;
  }
}

class Directory {
  /** @param {PackedDirectory} packed */
  static async open(packed) {
    const [given, best] = packed.plans;
    const [ids, names] = await Promise.all([packed.ids, packed.names].map(unpackTexts));
    const plans = [given && Listing.open(given, packed.shelters), Listing.open(best, packed.shelters)];
    return new Directory(packed, await Promise.all(plans), ids, names);
  }

  /** @param {PackedDirectory} packed @param {(?Listing)[]} plans @param {string[]} ids @param {string[]} names */
  constructor(packed, plans, ids, names) {
    this.isPartial = packed.isPartial;
    this.shelters = packed.shelters;
    this.groups = packed.groups;
    this.plans = plans;
    this.ids = ids;
    this.names = names;
    /** @type {?Search} */
    this.search = null;
  }

  /** As text.rs words it. @param {number} building */
  name(building) {
    const [id, name] = [this.ids[building], this.names[building]];
    if (name) return `${name} (${id})`;
    return /^[0-9]*$/.test(id) ? `Building ${id}` : id;
  }

  /** With its group, where the building's groups go different ways. @param {Party} party */
  partyName({ building, kind }) {
    return this.name(building) + (kind < 0 ? "" : `, group ${this.groups[kind]}`);
  }

  /** The plan that answers for `wanted`: a very large city has only the best.
   * @param {Plan} wanted @returns {{plan: Plan, listing: Listing}} */
  under(wanted) {
    const plan = this.plans[wanted] ? wanted : BEST;
    return { plan, listing: /** @type {Listing} */ (this.plans[plan]) };
  }

  /** @param {number} index @param {Plan} wanted @returns {Building} */
  building(index, wanted) {
    const { plan, listing } = this.under(wanted);
    const parties = listing.leaving(index);
    return { ...parties[0].spot, name: this.name(index), plan, parties };
  }

  /** @param {string} query @param {number} most */
  find(query, most) {
    this.search ??= new Search(this.ids, this.names, true);
    const found = this.search.find(query, most);
    const number = /^building ([0-9]+)$/.exec(folded(query).trim())?.[1];
    const labelled = number && found.answer === null ? this.ids.indexOf(number) : -1;
    return labelled < 0 || this.names[labelled] ? found : { ...found, answer: labelled };
  }
}
