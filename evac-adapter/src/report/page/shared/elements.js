// Finds and makes the elements of a page, and reads the lines of its maps.

/** @typedef {{x: number, y: number}} Spot Whole map units, y downwards. */
/** @typedef {number[]} Line `x, y, dx, dy, …` */
/** @typedef {Line[]} Area An outer ring and its holes. */
/** @typedef {{left: number, right: number, top: number, bottom: number}} Box */

/** @param {string} selector @param {ParentNode} within */
function one(selector, within = document) {
  return /** @type {HTMLElement} */ (within.querySelector(selector));
}

/** @param {string} selector @param {ParentNode} within */
function all(selector, within = document) {
  return /** @type {HTMLElement[]} */ ([...within.querySelectorAll(selector)]);
}

/** Text only ever enters the page through here or `textContent`, so a name cannot become markup.
 * @param {string} tag With any classes, as in `p.alert`. @param {...(string | Node)} children */
function element(tag, ...children) {
  const [name, ...styles] = tag.split(".");
  const made = document.createElement(name);
  if (styles.length) made.classList.add(...styles);
  made.append(...children);
  return made;
}

/** @param {string} tag @param {string} style @param {Record<string, string | number>} values */
function shape(tag, style, values) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries({ class: style, ...values })) made.setAttribute(name, `${value}`);
  return made;
}

/** @param {string} label @param {() => void} act @param {...(string | Node)} rest */
function button(label, act, ...rest) {
  const made = element("button", element("bdi", label), ...rest);
  made.setAttribute("type", "button");
  made.addEventListener("click", act);
  return made;
}

/** @param {number} value @param {number} low @param {number} high */
function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}

/** @param {string} text @param {number} most */
function shortened(text, most) {
  const letters = [...text];
  return letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : text;
}

/** @param {Line} line @returns {Spot[]} */
function spotsOf(line) {
  const spots = [{ x: line[0], y: line[1] }];
  for (let at = 2; at < line.length; at += 2) {
    const { x, y } = spots[spots.length - 1];
    spots.push({ x: x + line[at], y: y + line[at + 1] });
  }
  return spots;
}

/** The box around `spots`, less the outermost `share` of them on each side.
 * @param {Spot[]} spots @returns {Box} */
function boxAround(spots, share = 0) {
  const xs = Float64Array.from(spots, (spot) => spot.x).sort();
  const ys = Float64Array.from(spots, (spot) => spot.y).sort();
  const first = Math.floor(spots.length * share);
  const last = spots.length - 1 - first;
  return { left: xs[first], right: xs[last], top: ys[first], bottom: ys[last] };
}

/** @param {Box} a @param {Box} b */
function overlap(a, b) {
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

/** A round length for a scale bar. @param {number} most */
function roundLength(most) {
  const power = 10 ** Math.floor(Math.log10(most));
  return power * ([5, 2].find((step) => step * power <= most) ?? 1);
}
