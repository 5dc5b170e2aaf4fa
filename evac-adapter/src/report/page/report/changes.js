// Within evac.html, lets the reader change the scenario from the map. A report by itself has none of this.

/** What the page around it can change, which it says in the frame's name. */
const CHANGES = parent === window ? [] : (/^evac (.*)/.exec(window.name)?.[1].split(" ") ?? []);
/** A block reaches so far to either side of its street's middle, in metres: beyond the error of the drawing. */
const BLOCK_REACH = 4;

/** @param {string} label @param {() => object} change */
function changeButton(label, change) {
  return Object.assign(button(label, () => parent.postMessage(change(), "*")), { className: "print" });
}

/** @param {{id: string, capacity: ?number}} shelter @param {State | undefined} state */
function shelterChanges({ id, capacity }, state) {
  if (!CHANGES.includes("close") || state === "lost") return [];
  if (state === "closed") return [element("p.changes", changeButton("Open it again", () => ({ change: "reopen", id })))];
  const parts = [changeButton("Close this shelter", () => ({ change: "close", id }))];
  if (CHANGES.includes("resize")) {
    const field = Object.assign(document.createElement("input"), { type: "number", min: "0", value: `${capacity ?? ""}` });
    parts.push(element("label", "Places ", field), changeButton("Change", () => ({ change: "resize", id, places: field.value })));
  }
  return [element("p.changes", ...parts)];
}

/** The point of a street within some pixels of one, with a short line across it in the city's coordinates.
 * @param {CityMap} map @param {Spot} pixel @returns {?{x: number, y: number, across: number[][]}} */
function streetAt({ data, camera }, pixel, reach = 8) {
  let found = null;
  for (const spots of CHANGES.includes("block") ? data.streets.flat().map(spotsOf) : []) {
    for (const [at, to] of spots.slice(1).entries()) {
      const [from, seen] = [camera.toScreen(spots[at]), camera.toScreen(to)];
      const near = nearestOn(from, seen, pixel);
      const [gap, length] = [Math.hypot(near.x - pixel.x, near.y - pixel.y), Math.hypot(seen.x - from.x, seen.y - from.y)];
      if (gap >= reach || !length) continue;
      const [x, y] = [spots[at].x + (near.x - from.x) / camera.scale, spots[at].y + (near.y - from.y) / camera.scale];
      const [dx, dy] = [from.y - seen.y, seen.x - from.x].map((it) => ((it / length) * BLOCK_REACH) / data.unit);
      const { middle, stretch } = data.frame;
      const across = [-1, 1].map((side) => [x + side * dx, y + side * dy].map((it, axis) => middle[axis] + it / stretch[axis]));
      [found, reach] = [{ x, y, across }, gap];
    }
  }
  return found;
}

/** @param {number[][]} across */
function describeBlock(across) {
  return [element("h2", "A street"), element("p.changes", changeButton("Block the street here", () => ({ change: "block", across })))];
}
