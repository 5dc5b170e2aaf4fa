// The sharp layer above the canvas: names, and the chosen edit, shelter or building.

/** @typedef {{kind: "edit", index: number} | {kind: "shelter", index: number} | {kind: "street", index: number} | {kind: "block", index: number, street: Spot & {across: number[][]}} | {kind: "building", index: number, building: Building}} Choice */

/** Shelters are named on the map while no more than this many are in view. */
const MOST_NAMES = 25;
/** More straight lines than this to one shelter only hide its catchment. */
const MOST_LINES = 60;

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
    else if (choice.kind === "building") this.drawRoutes(choice.building);
    else if (choice.kind === "street") this.drawStreet(this.data.busy[choice.index]);
    else if (choice.kind === "block") this.drawStreet({ ...choice.street, name: "Here" });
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

  /** @param {Mark} street */
  drawStreet(street) {
    const { x, y } = this.camera.toScreen(street);
    this.add("circle", "busy", { cx: x, cy: y, r: 18 });
    this.label(street, 20, street.name, "mover-name");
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
    const [light, dark] = [false, true].map((isDark) => tint(shelter.colour[plan], isDark));
    const rings = this.data.catchments[plan][index]?.flat() ?? [];
    this.path(rings.map(spotsOf), "area", { fill: light, stroke: dark });
    const branches = this.data.routes[plan][index];
    if (branches) {
      for (const branch of branches) {
        const width = 0.8 + 4.5 * Math.sqrt(branch[1] / shelter.load[plan]);
        this.path([spotsOf(branch[2])], "branch", { stroke: dark, "stroke-width": width });
      }
    } else if (places.length <= MOST_LINES) {
      for (const place of places) this.line(place, shelter, "catchment").style.stroke = dark;
    }
    for (const place of places) {
      const { x, y } = this.camera.toScreen(place);
      this.add("circle", "member", { cx: x, cy: y, r: Math.max(this.painter.radius(place), 2.5), fill: dark });
    }
    this.markShelter(shelter);
    if (places.length > MOST_NAMES / 2) return;
    for (const place of places) this.label(place, 6, placeName(place), "minor");
  }

  /** Along the streets where there are any, with the steps from and to them dashed.
   * @param {Building} building */
  drawRoutes(building) {
    const parties = building.parties.filter((party) => !party.other);
    for (const party of parties) {
      const [shelter, route] = [this.data.shelters[party.group], routeOf(this.data, building.plan, party)];
      this.path([[building, ...route, shelter]], "route-casing");
      if (!route.length) this.arrow(building, shelter, "route");
      else this.path([route], "route");
      if (route.length) this.path([[building, route[0]], [route[route.length - 1], shelter]], "doorstep");
    }
    for (const { group, minutes } of parties) {
      const shelter = this.data.shelters[group];
      this.markShelter(shelter, `${shortened(shelter.name, 26)}: ${minutes < 0 ? "no route" : `${grouped(minutes)} min`}`);
    }
    const { x, y } = this.camera.toScreen(building);
    this.add("circle", "mover", { cx: x, cy: y, r: 6 });
    this.label(building, 7, building.name, "mover-name");
  }

  /** @param {Shelter} shelter */
  markShelter(shelter, text = shelter.name) {
    const { x, y } = this.camera.toScreen(shelter);
    this.add("rect", "chosen-shelter", { x: x - 9, y: y - 9, width: 18, height: 18 });
    this.label(shelter, 10, text);
  }

  /** @param {Spot} from @param {Spot} to @param {string} style */
  line(from, to, style) {
    const [a, b] = [this.camera.toScreen(from), this.camera.toScreen(to)];
    return this.add("line", style, { x1: a.x, y1: a.y, x2: b.x, y2: b.y });
  }

  /** @param {Spot[][]} lines @param {string} style @param {Record<string, string | number>} values */
  path(lines, style, values = {}) {
    /** @param {Spot} spot */
    const pixel = (spot) => Object.values(this.camera.toScreen(spot)).map((it) => it.toFixed(1));
    this.add("path", style, { d: lines.map((line) => `M${line.map(pixel).join(" ")}`).join(""), ...values });
  }

  /** @param {Spot} from @param {Spot} to */
  arrow(from, to, style = "new-trip") {
    this.line(from, to, style);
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
    return this.svg.appendChild(shape(tag, style, values));
  }
}
