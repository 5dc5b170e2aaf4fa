// Ties the page's buttons and its search to the map and to the description beside it.

const MOST_MATCHES = 6;

class Page {
  /** @param {?CityMap} map @param {AbortSignal} signal Says when another scenario has taken its place. */
  constructor(map, signal) {
    this.map = map;
    this.signal = signal;
    this.search = /** @type {HTMLInputElement} */ (one("#search"));
    /** A verdict about the given plan's faults opens on the plan that has them. @type {Plan} */
    this.plan = one("[data-plan]") && one("#violations li") ? GIVEN : BEST;
    /** @type {?Choice} */
    this.choice = null;
    /** Where the focus returns when the choice ends. @type {?HTMLElement} */
    this.origin = null;
    /** @type {?Promise<Directory>} */
    this.opening = null;
  }

  /** Unpacked on first use, which takes a second for a million buildings. */
  directory() {
    return (this.opening ??= Directory.open(JSON.parse(one("#directory").textContent ?? "")));
  }

  /** @param {?Choice} choice @param {boolean} moves Whether the map goes there. */
  async choose(choice, moves = true) {
    this.choice = choice;
    if (choice?.kind === "street") this.plan = BEST;
    if (choice?.kind === "building") this.plan = choice.building.plan;
    if (this.map) {
      this.map.plan = this.plan;
      if (moves) this.map.show(choice);
      else this.map.choice = choice;
    }
    await this.refresh();
  }

  /** @param {number} index */
  async chooseBuilding(index, moves = true) {
    const building = (await this.directory()).building(index, this.plan);
    await this.choose({ kind: "building", index, building }, moves);
  }

  /** Takes the focus to what a button has chosen, since the button itself may be gone.
   * @param {Promise<void>} choosing @param {HTMLElement} origin */
  async follow(choosing, origin = this.search) {
    this.origin = origin;
    await choosing;
    focusOn(one("#details h2"), true);
    (this.map?.frame ?? one(".chosen")).scrollIntoView({ block: "nearest" });
  }

  /** The choice and the search stay, and are answered from the other plan. @param {Plan} plan */
  async showPlan(plan) {
    const { choice } = this;
    const hadMatches = one("#matches").childElementCount > 0;
    this.plan = plan;
    const isListed = choice?.kind === "building" && (await this.directory()).under(plan).plan === plan;
    if (isListed) await this.chooseBuilding(choice.index);
    else await this.choose(choice?.kind === "street" || choice?.kind === "building" ? null : choice, false);
    if (hadMatches) this.offer(await this.directory());
  }

  async refresh() {
    const { choice, map, plan } = this;
    document.body.dataset.showing = ["given", "best"][plan];
    one(".hero").dataset.choice = choice?.kind ?? "none";
    for (const it of all("[data-plan]")) it.setAttribute("aria-pressed", `${Number(it.dataset.plan) === plan}`);
    for (const it of all("[data-edit], [data-shelter], [data-street]")) {
      it.setAttribute("aria-pressed", `${choice !== null && it.dataset[choice.kind] === `${choice.index}`}`);
    }
    one("#matches").replaceChildren();
    const details = one("#details");
    details.replaceChildren();
    map?.paint();
    const parts = choice ? await this.describe(choice, plan) : [];
    if (choice === this.choice && plan === this.plan) details.replaceChildren(...parts);
  }

  /** @param {Choice} choice @param {Plan} plan */
  async describe(choice, plan) {
    if (choice.kind === "edit") return describeEdit(choice.index);
    if (choice.kind === "block") return describeBlock(choice.street.across);
    if (choice.kind === "street") return describeStreet(choice.index);
    const directory = await this.directory();
    if (choice.kind === "shelter") return describeShelter(this.map?.data ?? null, directory, choice.index, plan);
    return describeBuilding(directory, choice.building, (index) => this.follow(this.choose({ kind: "shelter", index })));
  }

  /** Shows the building that the search names exactly, and lists what else it may mean. */
  async find() {
    const query = this.search.value;
    const directory = await this.directory();
    if (query !== this.search.value || this.signal.aborted) return;
    if (!query.trim()) return this.choose(null);
    const found = directory.find(query, MOST_MATCHES);
    if (found.answer !== null) await this.chooseBuilding(found.answer);
    else if (this.choice) await this.choose(null);
    this.offer(directory, found);
  }

  /** @param {Directory} directory @param {Found} found */
  offer(directory, found = directory.find(this.search.value, MOST_MATCHES)) {
    const isAnswered = found.answer !== null;
    const items = found.offered.slice(0, isAnswered ? 2 : MOST_MATCHES).map((index) => {
      const { name, parties, plan } = directory.building(index, this.plan);
      const fates = parties.map((party) => fate(directory, party)).join("; ");
      const label = element("small", [planName(plan), fates].filter(Boolean).join(": "));
      return button(name, () => this.follow(this.chooseBuilding(index)), label);
    });
    const more = found.total - items.length;
    if (found.isLoose && items.length) items.unshift(element("small", "No building is called just that. These are similar:"));
    const key = folded(this.search.value).trim();
    const shelters = directory.shelters.flatMap(({ name }, index) => (folded(name).includes(key) ? index : []));
    for (const index of shelters.slice(0, isAnswered ? 1 : 3)) {
      const choose = () => this.follow(this.choose({ kind: "shelter", index }));
      items.push(button(directory.shelters[index].name, choose, element("small", "Shelter")));
    }
    if (more) items.push(element("small", `${counted(more, "more building matches", "more buildings match")}.`));
    if (!isAnswered && !items.length) items.push(element("small", "Nothing matches."));
    one("#matches").replaceChildren(...items);
  }

  reset() {
    const losesFocus = document.activeElement?.closest(".chosen, #matches");
    this.search.value = "";
    this.choose(null);
    if (losesFocus) (this.origin ?? this.search).focus();
    this.origin = null;
  }
}

/** @param {string} selector @param {(button: HTMLElement) => void} act */
function onClick(selector, act) {
  for (const it of all(selector)) it.addEventListener("click", () => act(it));
}

/** @param {Page} page */
function connect(page) {
  for (const kind of /** @type {const} */ (["edit", "shelter", "street"])) {
    onClick(`[data-${kind}]`, (it) => page.follow(page.choose({ kind, index: Number(it.dataset[kind]) }), it));
  }
  onClick("[data-plan]", (it) => page.showPlan(it.dataset.plan === "0" ? GIVEN : BEST));
  onClick("[data-reset]", () => page.reset());
  onClick(".more button", (it) => {
    const listing = /** @type {HTMLElement} */ (it.closest(".listing"));
    listing.classList.add("open");
    focusOn(one(".extra", listing));
  });
  onClick("#print-lists", async () => {
    const directory = await page.directory();
    printLists(directory, [...directory.shelters.keys()], page.plan);
  });
  addEventListener("keydown", (event) => event.key === "Escape" && !event.isComposing && page.reset(), { signal: page.signal });
  page.search.addEventListener("focus", () => page.directory());
  page.search.addEventListener("input", () => page.find());
  connectKeys(one(".finder"), async () => {
    await page.find();
    return one("#details h2");
  });
}

/** @param {Page} page @param {CityMap} map */
function connectMap(page, map) {
  onClick("[data-zoom]", (it) => {
    map.camera.zoom(Number(it.dataset.zoom));
    map.paint();
  });
  steer(one("#surface"), map.camera, {
    moved: () => map.follow(),
    hovered: (pixel) => map.hover(pixel),
    tapped(pixel) {
      const { shelters, places, isAggregated } = map.data;
      const index = map.nearest(shelters, pixel, 14);
      // Where each building has a dot of its own, the two have the same numbers.
      const place = isAggregated ? -1 : map.nearest(places, pixel, 8);
      const street = index < 0 ? streetAt(map, pixel, place < 0 ? 8 : 2) : null;
      if (street) page.choose({ kind: "block", index: 0, street }, false);
      else if (index < 0 && place >= 0) page.chooseBuilding(place, false);
      else page.choose(index < 0 ? null : { kind: "shelter", index }, false);
      map.hover(index < 0 ? pixel : null);
    },
  });
  const { signal } = page;
  const observer = new ResizeObserver(() => map.paint());
  observer.observe(map.frame);
  signal.addEventListener("abort", () => {
    observer.disconnect();
    clearTimeout(map.timer);
  });
  /** @param {boolean} isOnPaper */
  const resize = (isOnPaper) => {
    map.frame.classList.toggle("on-paper", isOnPaper);
    map.paint(isOnPaper ? 3 : devicePixelRatio);
  };
  // No script runs once the page is laid out for paper, so the map takes its printed size first.
  addEventListener("beforeprint", () => resize(true), { signal });
  addEventListener("afterprint", () => resize(false), { signal });
}

/** Brings the report that is in the document to life. @param {AbortSignal} signal */
function openReport(signal) {
  const page = new Page(one("#map-data") && new CityMap(JSON.parse(one("#map-data").textContent ?? "")), signal);
  connect(page);
  if (page.map) connectMap(page, page.map);
  page.choose(null, false);
  return page;
}
