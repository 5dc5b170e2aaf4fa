// The map as a whole: the plan on show, the reader's choice, and when to paint.

/** A painting that takes longer than this is only shifted during a gesture, and redone after. */
const SLOW_MILLISECONDS = 30;

/** Around a choice that has no extent of its own, the map shows so many buildings. */
const NEIGHBOURS = 40;

class CityMap {
  /** @param {MapData} data */
  constructor(data) {
    this.data = data;
    this.frame = one("#map");
    this.canvas = /** @type {HTMLCanvasElement} */ (one("#map canvas"));
    this.camera = new Camera([...data.places, ...data.shelters]);
    this.painter = new Painter(this.canvas, data, this.camera);
    this.overlay = new Overlay(one("#overlay"), this.painter);
    /** @type {Plan} */
    this.plan = BEST;
    /** @type {?Choice} */
    this.choice = null;
    this.painted = { centre: this.camera.centre, scale: 1, milliseconds: 0 };
    this.timer = 0;
  }

  /** @param {number} density Canvas pixels in a CSS pixel. */
  paint(density = devicePixelRatio) {
    clearTimeout(this.timer);
    const start = performance.now();
    this.camera.resize(this.frame.clientWidth, this.frame.clientHeight);
    this.canvas.style.transform = "";
    this.painter.paint(this.plan, density);
    const { centre, scale } = this.camera;
    // Browsers put off the painting itself, so its size counts as well as the clock.
    const marks = this.data.places.length + this.data.streets.reduce((n, it) => n + it.length, 0);
    this.painted = { centre, scale, milliseconds: performance.now() - start + marks / 300 };
    this.annotate();
  }

  /** Keeps up with a camera that is moving. */
  follow() {
    const { camera, painted } = this;
    const { x, y } = camera.toScreen(painted.centre);
    const shift = `translate(${x - camera.width / 2}px, ${y - camera.height / 2}px)`;
    this.canvas.style.transform = `${shift} scale(${camera.scale / painted.scale})`;
    this.hover(null);
    this.annotate();
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.paint(), painted.milliseconds > SLOW_MILLISECONDS ? 150 : 0);
  }

  annotate() {
    this.drawScale();
    const origin = this.frame.getBoundingClientRect();
    const controls = all("#map .control").map((control) => {
      const { left, right, top, bottom } = control.getBoundingClientRect();
      const { x, y } = origin;
      return { left: left - x, right: right - x, top: top - y, bottom: bottom - y };
    });
    this.overlay.draw(this.plan, this.choice, controls);
  }

  drawScale() {
    const perPixel = this.data.unit / this.camera.scale;
    const length = roundLength(perPixel * Math.min(160, this.camera.width / 4));
    const metric = length < 1000 ? `${grouped(length)} m` : `${grouped(length / 1000)} km`;
    const scale = one("#scale");
    scale.style.width = `${length / perPixel}px`;
    scale.textContent = this.data.inBlocks ? counted(length, "block", "blocks") : metric;
  }

  /** Chooses, and brings what is chosen into view. @param {?Choice} choice */
  show(choice) {
    this.choice = choice;
    const spots = choice ? this.involved(choice) : [];
    this.camera.frame(choice ? boxAround(spots.length > 1 ? spots : this.around(spots[0])) : this.camera.home);
  }

  /** A spot with the buildings nearest to it, by which a reader can tell where it is. @param {Spot} spot */
  around(spot) {
    const gap = (/** @type {Spot} */ { x, y }) => Math.hypot(x - spot.x, y - spot.y);
    return [spot, ...[...this.data.places].sort((a, b) => gap(a) - gap(b)).slice(0, NEIGHBOURS)];
  }

  /** @param {Choice} choice @returns {Spot[]} */
  involved(choice) {
    const { data } = this;
    const { index } = choice;
    if (choice.kind === "building") {
      const { parties, plan } = choice.building;
      const ways = parties.map((it) => [data.shelters[it.group] ?? [], routeOf(data, plan, it)]);
      return [choice.building, ...ways.flat(2)];
    }
    if (choice.kind === "block") return [choice.street];
    if (choice.kind === "street") return [data.busy[index]];
    if (choice.kind === "shelter") {
      const coming = comingTo(data, index, this.plan).map(({ place }) => place);
      const routes = (data.routes[this.plan][index] ?? []).flatMap((branch) => spotsOf(branch[2]));
      return [data.shelters[index], ...coming, ...routes];
    }
    const ends = data.edits[index].flatMap((move) => [move.from, move.to]);
    const shelters = ends.flatMap((end) => (end === null ? [] : data.shelters[end]));
    return [...data.edits[index], ...shelters];
  }

  /** The index of the spot nearest to a pixel, or -1 if none is within `reach` pixels.
   * @param {Spot[]} spots @param {Spot} pixel @param {number} reach */
  nearest(spots, pixel, reach) {
    let found = -1;
    spots.forEach((spot, index) => {
      const { x, y } = this.camera.toScreen(spot);
      const distance = Math.hypot(x - pixel.x, y - pixel.y);
      if (distance < reach) [found, reach] = [index, distance];
    });
    return found;
  }

  /** Names what lies under the pointer. @param {?Spot} pixel */
  hover(pixel) {
    const { shelters, places } = this.data;
    const shelter = pixel && shelters[this.nearest(shelters, pixel, 12)];
    const place = pixel && places[this.nearest(places, pixel, 10)];
    const tip = one("#tip");
    this.frame.classList.toggle("pointing", Boolean(shelter));
    tip.hidden = !shelter && !place;
    if (shelter) {
      tip.replaceChildren(element("b", shelter.name), occupancy(shelter, this.plan));
    } else if (place) {
      const unplaced = place.unplaced[this.plan];
      const left = unplaced ? `, ${grouped(unplaced)} without a place` : "";
      const staying = place.staying ? `${people(place.staying)} staying` : "";
      const leaving = place.people || !staying ? people(place.people) + left : "";
      tip.replaceChildren(element("b", placeName(place)), [leaving, staying].filter(Boolean).join("; "));
    }
    if (!pixel || tip.hidden) return;
    const above = pixel.y - tip.offsetHeight - 14;
    tip.style.left = `${clamp(pixel.x - 20, 4, this.camera.width - tip.offsetWidth - 4)}px`;
    tip.style.top = `${above > 0 ? above : pixel.y + 20}px`;
  }
}

/** @param {Shelter} shelter @param {Plan} plan */
function occupancy({ load, capacity, state }, plan) {
  const room = roomFor(capacity);
  const states = {
    open: room,
    closed: "the shelter is closed",
    lost: "the shelter is lost to the hazard",
    opened: `${room}; chosen to open`,
    unopened: `${room}; not chosen to open`,
  };
  return `${people(load[plan])}; ${states[state]}`;
}
