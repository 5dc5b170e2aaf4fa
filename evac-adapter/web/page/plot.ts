// The sites as points, in which swapped coordinates or a stray row show at once.

import type { City } from "./types";

const METRES_A_DEGREE = 111_195;
const MARGIN = 40;

export function plot(canvas: HTMLCanvasElement, { buildings, shelters, isGeographic }: City) {
  const all = [...buildings.points, ...shelters.points];
  const [pen, caption] = [canvas.getContext("2d"), canvas.nextElementSibling];
  canvas.hidden = !all.length;
  if (!pen || !caption) return;
  caption.textContent = "The tables give no positions, so there is no map.";
  if (!all.length) return;
  const range = (axis: 0 | 1) => all.reduce(([low, high], it) => [Math.min(low, it[axis]), Math.max(high, it[axis])] as const, [Infinity, -Infinity] as readonly [number, number]);
  const [[west, east], [south, north]] = [range(0), range(1)];
  const [x, y] = [(west + east) / 2, (south + north) / 2];
  const squeeze = isGeographic ? Math.cos((y * Math.PI) / 180) : 1;
  const { width, height } = canvas;
  const scale = Math.min((width - 2 * MARGIN) / ((east - west) * squeeze || 1e-9), (height - 2 * MARGIN) / (north - south || 1e-9));
  const style = getComputedStyle(canvas);
  pen.clearRect(0, 0, width, height);
  for (const [sites, colour, side] of [[buildings, "--building", 6], [shelters, "--best", 16]] as const) {
    const size = sites.points.length > 500 ? side / 2 : side;
    pen.fillStyle = style.getPropertyValue(colour);
    for (const [px, py] of sites.points) {
      pen.fillRect(width / 2 + (px - x) * squeeze * scale - size / 2, height / 2 - (py - y) * scale - size / 2, size, size);
    }
  }
  const kilometres = (span: number) => ((span * (isGeographic ? METRES_A_DEGREE : 1)) / 1000).toLocaleString("en-US", { maximumSignificantDigits: 2 });
  const where = isGeographic ? `, around ${Math.abs(y).toFixed(2)}° ${y < 0 ? "S" : "N"}, ${Math.abs(x).toFixed(2)}° ${x < 0 ? "W" : "E"}` : ", if x and y are metres";
  caption.textContent = `${kilometres((east - west) * squeeze)} km by ${kilometres(north - south)} km${where}. Does that look like your town?`;
}
