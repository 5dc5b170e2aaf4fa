// A small map of one route. It does not move, so a finger on it scrolls the page.

const [WIDTH, HEIGHT, MARGIN] = [340, 280, 42];
/** However short the route, the map shows so many metres around it. */
const LEAST_SPAN = 200;

/** @param {Guide} guide @param {Line[][]} streets By class. @param {Spot} home @param {Way} way
 * @param {(key: string, blanks?: Record<string, string>) => string} say */
function sketch(guide, streets, home, { shelter, legs }, say) {
  const route = legs.flatMap((leg) => spotsOf(leg[3]));
  const box = boxAround([home, shelter, ...route]);
  const least = guide.unit ? LEAST_SPAN / guide.unit : 1;
  const scale = Math.min(
    (WIDTH - 2 * MARGIN) / Math.max(box.right - box.left, least),
    (HEIGHT - 2 * MARGIN) / Math.max(box.bottom - box.top, least),
  );
  const [left, top] = [(box.left + box.right - WIDTH / scale) / 2, (box.top + box.bottom - HEIGHT / scale) / 2];
  const view = { left, top, right: left + WIDTH / scale, bottom: top + HEIGHT / scale };
  const pixel = (/** @type {Spot} */ { x, y }) => ({ x: (x - left) * scale, y: (y - top) * scale });
  const svg = shape("svg", "sketch", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": say("map") });

  /** Says whether any of it may be in view. @param {string} style @param {Spot[][]} lines */
  const draw = (style, lines) => {
    const near = lines.filter((line) => overlap(view, boxAround(line)));
    const points = near.map((line) => line.map(pixel).map(({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`));
    if (near.length) svg.append(shape("path", style, { d: points.map((line) => `M${line.join(" ")}`).join("") }));
    return near.length > 0;
  };
  /** @param {Spot} spot @param {string} text @param {boolean} isAbove */
  const label = (spot, text, isAbove) => {
    const { x, y } = pixel(spot);
    const anchor = x < WIDTH / 3 ? "start" : x > (2 * WIDTH) / 3 ? "end" : "middle";
    const shift = { start: -30, middle: 0, end: 30 }[anchor];
    const made = shape("text", "", { x: x + shift, y: y + (isAbove ? -15 : 25), "text-anchor": anchor });
    made.textContent = shortened(text, UNSPACED.test(text) ? 16 : 30);
    svg.append(made);
  };

  const hasHazard = guide.hazards.map((area) => draw("hazard", area.map(spotsOf))).includes(true);
  streets.forEach((lines, kind) => draw(`street class-${kind}`, lines.map(spotsOf)));
  const hasBlocks = draw("blocked", guide.blocked.map(spotsOf));
  if (route.length) draw("route", [route]);
  draw("doorstep", route.length ? [[home, route[0]], [route[route.length - 1], shelter]] : [[home, shelter]]);
  const [from, to] = [pixel(home), pixel(shelter)];
  svg.append(shape("rect", "shelter", { x: to.x - 9, y: to.y - 9, width: 18, height: 18 }));
  svg.append(shape("circle", "home", { cx: from.x, cy: from.y, r: 7 }));
  label(home, say("home"), home.y < shelter.y);
  label(shelter, shelter.name, home.y >= shelter.y);

  const keys = [hasHazard && "hazard", hasBlocks && "blocked"].flatMap((key) => (key ? element(`span.key-${key}`, say(key)) : []));
  if (guide.unit) {
    const metres = roundLength(((WIDTH / 4) * guide.unit) / scale);
    const ruler = element("span.ruler", say("metres", { metres: `${metres}` }));
    ruler.style.width = `${(100 * metres * scale) / guide.unit / WIDTH}%`;
    keys.unshift(ruler);
  }
  const caveat = guide.town === null ? element("p", say("straight")) : "";
  return element("figure", svg, element("figcaption", ...keys, caveat));
}
