// Reads what pack.rs writes: columns that are deflated, and then in base 64.

/** @param {string} packed */
async function inflated(packed) {
  const text = atob(packed);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  const stream = new Response(bytes).body?.pipeThrough(new DecompressionStream("deflate-raw"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

/** Numbers are stored a byte at a time, the lowest bytes of all first, with the sign in bit 0.
 * @param {string} packed @param {number} count */
async function unpackNumbers(packed, count) {
  const bytes = await inflated(packed);
  const numbers = new Float64Array(count);
  for (let start = 0, weight = 1; start < bytes.length; start += count, weight *= 256) {
    for (let at = 0; at < count; at++) numbers[at] += bytes[start + at] * weight;
  }
  return numbers.map((number) => (number % 2 ? -(number + 1) / 2 : number / 2));
}

/** A line that starts with a tab is the one before, with so much added to the number at its end.
 * @param {string} packed */
async function unpackTexts(packed) {
  const lines = new TextDecoder("utf-8", { ignoreBOM: true }).decode(await inflated(packed)).split("\n");
  let [stem, number, width] = ["", 0, 0];
  for (let at = 0; at < lines.length; at++) {
    if (lines[at][0] === "\t") {
      number += Number(lines[at].slice(1));
      lines[at] = stem + `${number}`.padStart(width, "0");
    } else if (lines[at + 1]?.[0] === "\t") {
      const digits = /[0-9]{1,15}$/.exec(lines[at])?.[0] ?? "";
      [stem, number, width] = [lines[at].slice(0, -digits.length), Number(digits), digits.length];
    }
  }
  return lines.slice(0, -1);
}

/** @param {string} packed @returns {Promise<unknown>} */
async function unpackJson(packed) {
  return JSON.parse(new TextDecoder().decode(await inflated(packed)));
}

/** Where a column has this value. @param {number[] | Float64Array} column @param {number} value */
function placesOf(column, value) {
  const places = [];
  for (let at = column.indexOf(value); at >= 0; at = column.indexOf(value, at + 1)) places.push(at);
  return places;
}
