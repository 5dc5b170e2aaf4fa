// The sharp layer above the canvas: names, and the chosen edit or shelter.

/** @typedef {{kind: "edit" | "shelter", index: number}} Choice */

/** Shelters are named on the map while no more than this many are in view. */
const MOST_NAMES = 25;

class Overlay {
  /** @param {Element} svg @param {Painter} painter */
  constructor(svg, painter) {
    this.svg = svg;
    this.painter = painter;
    this.data = painter.data;
    this.camera = painter.camera;
    /** What labels must not cover. @type {Box[]} */
    this.taken = [];
    /** @type {{pixel: Spot, gap: number, text: string, style: string}[]} */
    this.labels = [];
  }

  /** @param {Plan} plan @param {?Choice} choice @param {Box[]} controls */
  draw(plan, choice, controls) {
    this.svg.replaceChildren();
    this.svg.setAttribute("viewBox", `0 0 ${this.camera.width} ${this.camera.height}`);
    this.taken = [...controls];
    this.labels = [];
    if (!choice) this.nameWhatFits();
    else if (choice.kind === "edit") this.drawEdit(this.data.edits[choice.index]);
    else this.drawCatchment(choice.index, plan);
    for (const label of this.labels) this.placeLabel(label);
  }

  nameWhatFits() {
    /** @param {Spot} spot */
    const inView = (spot) => this.camera.shows(this.camera.toScreen(spot));
    const shelters = this.data.shelters.filter(inView);
    if (shelters.length > MOST_NAMES) return;
    for (const it of shelters) this.label(it, this.painter.side(it) / 2, it.name);
    const places = this.data.places.filter(inView);
    if (places.length > MOST_NAMES) return;
    for (const place of places) {
      this.label(place, this.painter.radius(place), placeName(place), "minor");
    }
  }

  /** @param {Move[]} moves */
  drawEdit(moves) {
    const { shelters } = this.data;
    for (const move of moves) {
      if (move.from !== null) this.line(move, shelters[move.from], "old-trip");
    }
    for (const move of moves) {
      if (move.to !== null) this.arrow(move, shelters[move.to]);
    }
    for (const index of new Set(moves.flatMap((move) => [move.from, move.to]))) {
      if (index !== null) this.markShelter(shelters[index]);
    }
    for (const move of moves) {
      const { x, y } = this.camera.toScreen(move);
      this.add("circle", "mover", { cx: x, cy: y, r: 6 });
      this.label(move, 7, `${people(move.people)}: ${shortened(move.name, 24)}`, "mover-name");
    }
  }

  /** @param {number} index @param {Plan} plan */
  drawCatchment(index, plan) {
    const shelter = this.data.shelters[index];
    const places = comingTo(this.data, index, plan).map(({ place }) => place);
    const style = ["catchment given", "catchment best"][plan];
    const width = clamp(12 / Math.sqrt(places.length), 0.6, 2.5);
    for (const place of places) this.line(place, shelter, style).style.strokeWidth = `${width}px`;
    for (const place of places) {
      const { x, y } = this.camera.toScreen(place);
      this.add("circle", style, { cx: x, cy: y, r: Math.max(this.painter.radius(place), 2.5) });
    }
    this.markShelter(shelter);
    if (places.length > MOST_NAMES / 2) return;
    for (const place of places) this.label(place, 6, placeName(place), "minor");
  }

  /** @param {Shelter} shelter */
  markShelter(shelter) {
    const { x, y } = this.camera.toScreen(shelter);
    this.add("rect", "chosen-shelter", { x: x - 9, y: y - 9, width: 18, height: 18 });
    this.label(shelter, 10, shelter.name);
  }

  /** @param {Spot} from @param {Spot} to @param {string} style */
  line(from, to, style) {
    const [a, b] = [this.camera.toScreen(from), this.camera.toScreen(to)];
    return this.add("line", style, { x1: a.x, y1: a.y, x2: b.x, y2: b.y });
  }

  /** @param {Spot} from @param {Spot} to */
  arrow(from, to) {
    this.line(from, to, "new-trip");
    const [a, b] = [this.camera.toScreen(from), this.camera.toScreen(to)];
    if (Math.hypot(b.x - a.x, b.y - a.y) < 30) return;
    const turn = (Math.atan2(b.y - a.y, b.x - a.x) * 180) / Math.PI;
    const transform = `translate(${(a.x + b.x) / 2} ${(a.y + b.y) / 2}) rotate(${turn})`;
    this.add("path", "arrowhead", { d: "M10 0L-7 8L-3 0L-7-8Z", transform });
  }

  /** @param {Spot} spot @param {number} radius @param {string} text */
  label(spot, radius, text, style = "") {
    const { x, y } = this.camera.toScreen(spot);
    this.taken.push({ left: x - radius, right: x + radius, top: y - radius, bottom: y + radius });
    const host = this.painter.shelterAt.get(`${spot.x} ${spot.y}`);
    const gap = Math.max(radius, host && host !== spot ? this.painter.side(host) * 0.9 : 0) + 5;
    this.labels.push({ pixel: { x, y }, gap, text: shortened(text, 38), style });
  }

  /** Puts a label on the first free side of its mark, or nowhere.
   * @param {Overlay["labels"][number]} label */
  placeLabel({ pixel: { x, y }, gap, text, style }) {
    const { pen } = this.painter;
    pen.font = `600 12px ${getComputedStyle(this.svg).fontFamily}`;
    const [width, height] = [pen.measureText(text).width, 15];
    const centred = clamp(x - width / 2, 3, this.camera.width - width - 3);
    const corners = [
      [x + gap, y - height / 2],
      [x - gap - width, y - height / 2],
      [centred, y - gap - height + 2],
      [centred, y + gap - 2],
    ];
    for (const [left, top] of corners) {
      const box = { left, top, right: left + width, bottom: top + height };
      const inside = [{ x: left, y: top }, { x: box.right, y: box.bottom }, { x, y }];
      if (!inside.every((pixel) => this.camera.shows(pixel))) continue;
      if (this.taken.some((other) => overlap(box, other))) continue;
      this.taken.push(box);
      this.add("text", style, { x: left + width / 2, y: top + 12 }).textContent = text;
      return;
    }
  }

  /** @param {string} tag @param {string} style @param {Record<string, string | number>} values */
  add(tag, style, values) {
    const shape = /** @type {SVGElement} */ (document.createElementNS(this.svg.namespaceURI, tag));
    for (const [name, value] of Object.entries({ class: style, ...values })) {
      shape.setAttribute(name, `${value}`);
    }
    return this.svg.appendChild(shape);
  }
}

/** Who goes to a shelter, the largest party first.
 * @param {MapData} data @param {number} shelter @param {Plan} plan */
function comingTo(data, shelter, plan) {
  return data.trips
    .filter((trip) => trip[1] === shelter && travellers(trip, plan) > 0)
    .map((trip) => ({ place: data.places[trip[0]], count: travellers(trip, plan) }))
    .sort((a, b) => b.count - a.count);
}

/** @param {Box} a @param {Box} b */
function overlap(a, b) {
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

/** @param {string} text @param {number} most */
function shortened(text, most) {
  const letters = [...text];
  return letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : text;
}
