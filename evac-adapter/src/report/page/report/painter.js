// Paints the whole city on a canvas: the ground, and on it the buildings and the shelters.

class Painter {
  /** @param {HTMLCanvasElement} canvas @param {MapData} data @param {Camera} camera */
  constructor(canvas, data, camera) {
    this.canvas = canvas;
    this.pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.data = data;
    this.camera = camera;
    const style = getComputedStyle(canvas);
    /** @param {string} name */
    this.colour = (name) => style.getPropertyValue(`--${name}`).trim();
    this.ground = new Ground(this.pen, data, camera, this.colour);
    this.shelterAt = new Map(data.shelters.map((it) => [`${it.x} ${it.y}`, it]));
    this.typicalPeople = typical(data.places.map((place) => place.people));
    this.typicalCapacity = typical(data.shelters.map((shelter) => shelter.capacity ?? 0));
    /** For each plan and place, the shelter that takes the most of it. */
    this.mainShelters = /** @type {Plan[]} */ ([GIVEN, BEST]).map((plan) => {
      const sorted = data.trips.filter((trip) => travellers(trip, plan) > 0);
      sorted.sort((a, b) => travellers(a, plan) - travellers(b, plan));
      return new Map(sorted.map((trip) => [trip[0], data.shelters[trip[1]]]));
    });
    const isCompared = data.edits.length > 0 && !data.isAggregated;
    this.changed = new Set(data.trips.filter((trip) => isCompared && trip[2] !== trip[3]).map((trip) => trip[0]));
  }

  /** The pixels that each of `count` marks has to itself, so that marks shrink in a crowd.
   * @param {number} count */
  spacing(count) {
    return (this.camera.spread * this.camera.scale) / Math.sqrt(Math.max(count, 1));
  }

  /** @param {Place} place */
  radius(place) {
    const count = this.data.places.length;
    const usual = clamp(this.spacing(count) * 0.09, count > 3000 ? 0.8 : count > 500 ? 1.2 : 1.8, 6);
    return usual * clamp(Math.sqrt(place.people / this.typicalPeople), 0.5, 1.9);
  }

  /** A building on a shelter's own spot peeps out at its corner. @param {Place} place */
  pixelOf(place) {
    const { x, y } = this.camera.toScreen(place);
    const host = this.shelterAt.get(`${place.x} ${place.y}`);
    const shift = host ? this.side(host) * 0.6 : 0;
    return { x: x - shift, y: y - shift };
  }

  /** @param {Shelter} shelter */
  side(shelter) {
    const usual = clamp(this.spacing(this.data.shelters.length) * 0.17, 4.5, 17);
    return usual * clamp(((shelter.capacity ?? Infinity) / this.typicalCapacity) ** 0.35, 0.75, 1.45);
  }

  /** @param {Plan} plan @param {number} density Canvas pixels in a CSS pixel. */
  paint(plan, density) {
    const { canvas, camera, pen } = this;
    canvas.width = Math.round(camera.width * density);
    canvas.height = Math.round(camera.height * density);
    pen.scale(density, density);
    const places = this.data.places.map((place) => this.pixelOf(place));
    const shelters = this.data.shelters.map((shelter) => camera.toScreen(shelter));
    this.ground.paint(plan, this.spacing(shelters.length));
    this.paintPlaces(plan, places);
    this.data.shelters.forEach((shelter, index) => {
      if (camera.shows(shelters[index], 30)) this.paintShelter(shelter, plan, shelters[index]);
    });
    this.paintUnplaced(plan, places);
  }

  /** A ring where the two plans differ, and otherwise a dot. @param {Plan} plan @param {Spot[]} pixels */
  paintPlaces(plan, pixels) {
    const { pen, data } = this;
    data.places.forEach((place, index) => {
      if (!this.camera.shows(pixels[index], 20)) return;
      const shelter = this.mainShelters[plan].get(index);
      const [colour, radius] = [shelter ? tint(shelter.colour[plan], true) : this.colour("building"), this.radius(place)];
      const isRing = this.changed.has(index);
      pen.globalAlpha = isRing ? 1 : !place.people ? 0.4 : data.isAggregated ? 0.35 : 0.8;
      pen.fillStyle = isRing ? "white" : colour;
      pen.beginPath();
      pen.arc(pixels[index].x, pixels[index].y, isRing ? radius * 1.1 + 0.5 : radius, 0, 2 * Math.PI);
      pen.fill();
      if (!isRing) return;
      pen.strokeStyle = colour;
      pen.lineWidth = clamp(radius * 0.55, 0.7, 2);
      pen.stroke();
    });
    pen.globalAlpha = 1;
  }

  /** Crosses, the larger the fewer they are. @param {Plan} plan @param {Spot[]} pixels */
  paintUnplaced(plan, pixels) {
    const { pen } = this;
    const stranded = pixels.filter((_, index) => this.data.places[index].unplaced[plan] > 0);
    const arm = clamp(this.spacing(stranded.length) * 0.1, 1.2, 5.5);
    pen.strokeStyle = this.colour("alarm");
    pen.lineWidth = arm * 0.5;
    for (const { x, y } of stranded) {
      pen.beginPath();
      for (const slope of [arm, -arm]) {
        pen.moveTo(x - arm, y - slope);
        pen.lineTo(x + arm, y + slope);
      }
      pen.stroke();
    }
  }

  /** A square that fills from the bottom; a triangle when overfull; struck out when closed or lost;
   * dashed when not opened, and ringed when opened.
   * @param {Shelter} shelter @param {Plan} plan @param {Spot} pixel */
  paintShelter(shelter, plan, { x, y }) {
    const { pen } = this;
    const [side, load, capacity] = [this.side(shelter), shelter.load[plan], shelter.capacity ?? Infinity];
    const half = side / 2;
    const isShut = shelter.state === "closed" || shelter.state === "lost";
    const isUnopened = shelter.state === "unopened" && plan === BEST;
    const overfull = load > capacity && !isShut;
    const outline = new Path2D();
    if (overfull) {
      outline.moveTo(x, y - side * 0.75);
      outline.lineTo(x + side * 0.7, y + half);
      outline.lineTo(x - side * 0.7, y + half);
      outline.closePath();
    } else {
      outline.rect(x - half, y - half, side, side);
    }
    pen.strokeStyle = pen.fillStyle = "white";
    pen.lineWidth = clamp(side * 0.3, 1.8, 4.5);
    pen.stroke(outline);
    pen.fill(outline);
    const faulty = overfull || shelter.state === "lost" || (isShut && load > 0);
    pen.strokeStyle = pen.fillStyle = faulty ? this.colour("alarm") : load ? tint(shelter.colour[plan], true) : this.colour("muted");
    if (overfull) {
      pen.fill(outline);
    } else if (isShut) {
      outline.moveTo(x - half, y + half);
      outline.lineTo(x + half, y - half);
    } else if (load) {
      const filled = (side * load) / capacity;
      pen.fillRect(x - half, y + half - filled, side, filled);
    }
    if (shelter.state === "opened" && plan === BEST) {
      outline.moveTo(x + side * 0.95, y);
      outline.arc(x, y, side * 0.95, 0, 2 * Math.PI);
    }
    pen.lineWidth = clamp(side * 0.1, 0.8, 1.6);
    pen.setLineDash(isUnopened ? [side / 5, side / 7] : []);
    pen.stroke(outline);
    pen.setLineDash([]);
  }
}

/** The median of the positive values, or 1. @param {number[]} values */
function typical(values) {
  const sorted = Float64Array.from(values.filter((value) => value > 0)).sort();
  return sorted[sorted.length >> 1] ?? 1;
}
