// Paints the whole city on a canvas: streets, trips, buildings and shelters, from back to front.

/** For each class of street: its width in metres, and the limits on that in pixels. */
const STREET_WIDTHS = [
  [14, 1, 6],
  [10, 0.6, 4],
  [4, 0.4, 2],
];

class Painter {
  /** @param {HTMLCanvasElement} canvas @param {MapData} data @param {Camera} camera */
  constructor(canvas, data, camera) {
    this.canvas = canvas;
    this.pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.data = data;
    this.camera = camera;
    this.streets = data.streets.map(streetPath);
    const style = getComputedStyle(canvas);
    /** @param {string} name */
    this.colour = (name) => style.getPropertyValue(`--${name}`);
    this.shelterAt = new Map(data.shelters.map((it) => [`${it.x} ${it.y}`, it]));
    this.typicalPeople = typical(data.places.map((place) => place.people));
    this.typicalCapacity = typical(data.shelters.map((shelter) => shelter.capacity));
    this.typicalTrip = typical(data.trips.map((trip) => Math.max(trip[2], trip[3])));
  }

  /** The pixels that each of `count` marks has to itself, so that marks shrink in a crowd.
   * @param {number} count */
  spacing(count) {
    return (this.camera.spread * this.camera.scale) / Math.sqrt(Math.max(count, 1));
  }

  /** @param {Place} place */
  radius(place) {
    const count = this.data.places.length;
    const usual = clamp(this.spacing(count) * 0.09, count > 3000 ? 0.8 : 1.8, 6);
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
    const usual = clamp(this.spacing(this.data.shelters.length) * 0.19, 4.5, 22);
    return usual * clamp((shelter.capacity / this.typicalCapacity) ** 0.35, 0.75, 1.45);
  }

  /** @param {Plan} plan @param {number} density Canvas pixels in a CSS pixel. */
  paint(plan, density) {
    const { canvas, camera, pen } = this;
    canvas.width = Math.round(camera.width * density);
    canvas.height = Math.round(camera.height * density);
    pen.scale(density, density);
    const places = this.data.places.map((place) => this.pixelOf(place));
    const shelters = this.data.shelters.map((shelter) => camera.toScreen(shelter));
    this.paintStreets();
    this.paintTrips(plan, places, shelters);
    this.paintPlaces(places);
    this.data.shelters.forEach((shelter, index) => {
      if (camera.shows(shelters[index], 30)) this.paintShelter(shelter, plan, shelters[index]);
    });
    this.paintUnplaced(plan, places);
  }

  paintStreets() {
    const { camera, pen } = this;
    const origin = camera.toScreen({ x: 0, y: 0 });
    const pixelsPerMetre = camera.scale / this.data.unit;
    pen.save();
    pen.transform(camera.scale, 0, 0, camera.scale, origin.x, origin.y);
    for (let kind = this.streets.length - 1; kind >= 0; kind--) {
      pen.strokeStyle = this.colour(kind ? "street" : "main-street");
      const [metres, thinnest, widest] = STREET_WIDTHS[kind];
      pen.lineWidth = clamp(metres * pixelsPerMetre, thinnest, widest) / camera.scale;
      pen.stroke(this.streets[kind]);
    }
    pen.restore();
  }

  /** Trips that this plan has and the other lacks are painted last, in the plan's own colour.
   * @param {Plan} plan @param {Spot[]} places @param {Spot[]} shelters */
  paintTrips(plan, places, shelters) {
    const { pen, data, camera } = this;
    const spacing = this.spacing(data.trips.length);
    const usualWidth = clamp(spacing * 0.035, spacing < 6 ? 0.5 : 0.8, 2.4);
    for (const differing of [false, true]) {
      const isPlain = !differing && data.edits.length > 0;
      pen.strokeStyle = this.colour(isPlain ? "trip" : ["given", "best"][plan]);
      pen.globalAlpha = clamp(0.2 + spacing * 0.025, 0.25, 0.85);
      pen.setLineDash(differing && plan === GIVEN && spacing > 30 ? [7, 4] : []);
      for (const trip of data.trips) {
        const [count, otherwise] = [travellers(trip, plan), trip[plan === GIVEN ? 3 : 2]];
        if (!count || differing !== count > otherwise) continue;
        const [from, to] = [places[trip[0]], shelters[trip[1]]];
        if (Math.max(from.x, to.x) < 0 || Math.min(from.x, to.x) > camera.width) continue;
        if (Math.max(from.y, to.y) < 0 || Math.min(from.y, to.y) > camera.height) continue;
        const weight = clamp(Math.sqrt(count / this.typicalTrip), differing ? 0.9 : 0.5, 1.9);
        pen.lineWidth = usualWidth * weight;
        pen.beginPath();
        pen.moveTo(from.x, from.y);
        pen.lineTo(to.x, to.y);
        pen.stroke();
      }
    }
    pen.setLineDash([]);
  }

  /** @param {Spot[]} pixels */
  paintPlaces(pixels) {
    const { pen } = this;
    pen.fillStyle = this.colour("building");
    this.data.places.forEach((place, index) => {
      if (!this.camera.shows(pixels[index], 20)) return;
      pen.globalAlpha = place.people ? 0.85 : 0.25;
      pen.beginPath();
      pen.arc(pixels[index].x, pixels[index].y, this.radius(place), 0, 2 * Math.PI);
      pen.fill();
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

  /** A square that fills from the bottom; a triangle when overfull; struck out when closed.
   * @param {Shelter} shelter @param {Plan} plan @param {Spot} pixel */
  paintShelter(shelter, plan, { x, y }) {
    const { pen } = this;
    const [side, load] = [this.side(shelter), shelter.load[plan]];
    const half = side / 2;
    const overfull = load > shelter.capacity && !shelter.closed;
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
    const faulty = overfull || (shelter.closed && load > 0);
    pen.strokeStyle = pen.fillStyle = this.colour(faulty ? "alarm" : "ink");
    if (overfull) {
      pen.fill(outline);
    } else if (shelter.closed) {
      outline.moveTo(x - half, y + half);
      outline.lineTo(x + half, y - half);
    } else if (load) {
      const filled = (side * load) / shelter.capacity;
      pen.fillRect(x - half, y + half - filled, side, filled);
    }
    pen.lineWidth = clamp(side * 0.1, 0.8, 1.6);
    pen.stroke(outline);
  }
}

/** @param {number[][]} lines */
function streetPath(lines) {
  const path = new Path2D();
  for (const line of lines) {
    let [x, y] = line;
    path.moveTo(x, y);
    for (let at = 2; at < line.length; at += 2) path.lineTo((x += line[at]), (y += line[at + 1]));
  }
  return path;
}

/** The median of the positive values, or 1. @param {number[]} values */
function typical(values) {
  const sorted = Float64Array.from(values.filter((value) => value > 0)).sort();
  return sorted[sorted.length >> 1] ?? 1;
}
