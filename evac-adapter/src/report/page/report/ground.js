// Paints what lies under the marks: hazards, catchments, streets, routes and blocks.

/** For each class of street: its width in metres, and the limits on that in pixels. */
const STREET_WIDTHS = [
  [12, 0.9, 5],
  [8, 0.5, 3.5],
  [3, 0.35, 1.8],
];
/** Hue, saturation and lightness of the catchments. Borders keep them apart in grey too. */
const TINTS = [
  [205, 75, 82],
  [36, 92, 80],
  [135, 42, 82],
  [345, 72, 87],
  [258, 58, 87],
  [56, 78, 82],
  [180, 48, 77],
  [18, 32, 78],
];

/** @param {number} colour @param {boolean} isDark For what is drawn on the catchment. */
function tint(colour, isDark = false) {
  const [hue, saturation, lightness] = TINTS[colour] ?? [(colour * 137.5) % 360, 35, 88];
  return `hsl(${hue} ${isDark ? Math.min(saturation + 10, 70) : saturation}% ${isDark ? 29 : lightness}%)`;
}

class Ground {
  /** @param {CanvasRenderingContext2D} pen @param {MapData} data @param {Camera} camera
   * @param {(name: string) => string} colour */
  constructor(pen, data, camera, colour) {
    this.pen = pen;
    this.data = data;
    this.camera = camera;
    this.colour = colour;
    this.streets = data.streets.map(pathOf);
    this.hazards = data.hazards.map(pathOf);
    this.blocks = { areas: data.blocks.map(pathOf), lines: pathOf(data.barriers), cut: pathOf(data.blocked) };
    this.catchments = data.catchments.map((plan) => plan.map((pieces) => pathOf(pieces.flat())));
    this.leaders = data.catchments.map((plan) => plan.map((pieces, at) => leaders(pieces, data.shelters[at])));
    const routes = data.routes.map((plan) => plan.map((branches) => branches.map(([, ...walked]) => walked)));
    this.busiest = [...routes.flat(2), ...data.shared.flat()].reduce((most, [count]) => Math.max(most, count), 1);
    this.routes = routes.map((plan) => plan.map((lines) => this.byWidth(lines)));
    this.shared = data.shared.map((lines) => this.byWidth(lines));
  }

  /** With weights from 1 to 6. @param {[people: number, line: Line][]} lines */
  byWidth(lines) {
    const weights = lines.map(([count]) => Math.ceil(6 * Math.sqrt(count / this.busiest)));
    return [...new Set(weights)].map((weight) => {
      const alike = lines.filter((_, at) => weights[at] === weight);
      return { weight, path: pathOf(alike.map(([, line]) => line)) };
    });
  }

  /** @param {Plan} plan @param {number} spacing The pixels that each shelter has to itself. */
  paint(plan, spacing) {
    const { camera, pen, colour } = this;
    const origin = camera.toScreen({ x: 0, y: 0 });
    const colours = this.data.shelters.map((shelter) => shelter.colour[plan]);
    pen.save();
    pen.transform(camera.scale, 0, 0, camera.scale, origin.x, origin.y);
    pen.lineJoin = pen.lineCap = "round";
    for (const path of this.hazards) this.fill(path, colour("hazard-wash"));
    this.catchments[plan].forEach((path, at) => this.fill(path, tint(colours[at])));
    for (const path of this.hazards) this.hatch(path, `${colour("hazard")}38`, 11);

    const pixelsPerMetre = camera.scale / this.data.unit;
    for (let kind = this.streets.length - 1; kind >= 0; kind--) {
      const [metres, thinnest, widest] = STREET_WIDTHS[kind];
      const width = clamp(metres * pixelsPerMetre, thinnest, widest);
      this.stroke(this.streets[kind], colour(kind ? "street" : "main-street"), width);
    }
    const border = clamp(spacing / 45, 0.35, 1.2);
    for (const path of this.catchments[plan]) this.stroke(path, colour("border"), border);
    for (const path of this.hazards) this.stroke(path, colour("hazard"), 1.8);

    if (this.routes[plan].length) {
      const step = clamp(spacing / 130, 0.3, 1);
      for (const { weight, path } of this.shared[plan]) this.stroke(path, colour("shared"), step * (weight + 0.4));
      this.routes[plan].forEach((paths, at) => {
        for (const { weight, path } of paths) this.stroke(path, tint(colours[at], true), step * (weight + 0.4));
      });
    } else if (spacing > 25) {
      this.leaders[plan].forEach((path, at) => this.stroke(path, tint(colours[at], true), 1.1, [1, 3.5]));
    }
    for (const path of this.blocks.areas) {
      this.hatch(path, `${colour("alarm")}90`, 5);
      this.stroke(path, colour("alarm"), 1.2);
    }
    this.stroke(this.blocks.lines, colour("alarm"), 1.5);
    pen.lineCap = "butt";
    this.stroke(this.blocks.cut, "white", 5.5);
    this.stroke(this.blocks.cut, colour("alarm"), 4, [3, 2]);
    pen.restore();
  }

  /** @param {Path2D} path @param {string} colour */
  fill(path, colour) {
    this.pen.fillStyle = colour;
    this.pen.fill(path, "evenodd");
  }

  /** @param {Path2D} path @param {string} colour @param {number} pixels @param {number[]} dashes */
  stroke(path, colour, pixels, dashes = []) {
    const { pen, camera } = this;
    pen.strokeStyle = colour;
    pen.lineWidth = pixels / camera.scale;
    pen.setLineDash(dashes.map((dash) => dash / camera.scale));
    pen.stroke(path);
  }

  /** Fills with slanted lines, `gap` pixels apart. @param {Path2D} path @param {string} colour
   * @param {number} gap */
  hatch(path, colour, gap) {
    const { pen } = this;
    const tile = Object.assign(document.createElement("canvas"), { width: 4 * gap, height: 1 });
    const brush = /** @type {CanvasRenderingContext2D} */ (tile.getContext("2d"));
    brush.fillStyle = colour;
    brush.fillRect(0, 0, 5, 1);
    const pattern = /** @type {CanvasPattern} */ (pen.createPattern(tile, "repeat"));
    pattern.setTransform(new DOMMatrix().scale(0.25 / this.camera.scale).rotate(45));
    pen.fillStyle = pattern;
    pen.fill(path, "evenodd");
  }
}

/** @param {Line[]} lines */
function pathOf(lines) {
  const path = new Path2D();
  for (const line of lines) {
    let [x, y] = line;
    path.moveTo(x, y);
    for (let at = 2; at < line.length; at += 2) path.lineTo((x += line[at]), (y += line[at + 1]));
  }
  return path;
}

/** A line to the shelter from each piece that does not hold it, which ties them without colour.
 * @param {Area[]} pieces @param {Spot} shelter */
function leaders(pieces, shelter) {
  const path = new Path2D();
  for (const rings of pieces.map((piece) => piece.map(spotsOf))) {
    if (runsAt(rings, shelter.y).some(([left, right]) => left <= shelter.x && shelter.x <= right)) continue;
    const { top, bottom } = boxAround(rings[0]);
    const y = (top + bottom) / 2;
    const [widest] = runsAt(rings, y).sort((a, b) => b[1] - b[0] - (a[1] - a[0]));
    if (!widest) continue;
    path.moveTo((widest[0] + widest[1]) / 2, y);
    path.lineTo(shelter.x, shelter.y);
  }
  return path;
}

/** Where a level line is within some rings. @param {Spot[][]} rings @param {number} y */
function runsAt(rings, y) {
  const crossings = rings.flatMap((ring) =>
    ring.slice(1).flatMap((to, at) => {
      const from = ring[at];
      return from.y > y === to.y > y ? [] : from.x + ((y - from.y) / (to.y - from.y)) * (to.x - from.x);
    }),
  );
  crossings.sort((a, b) => a - b);
  return crossings.flatMap((left, at) => (at % 2 ? [] : [[left, crossings[at + 1]]]));
}
