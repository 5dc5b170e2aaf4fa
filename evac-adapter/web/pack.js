// Puts the engine, the scripts, the styles and the example town into one file. `build` runs it.

import { readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";

const TARGET = "../../target";
const EXAMPLE = ["buildings.csv", "shelters.csv", "plan.csv", "roads.geojson", "flood.geojson", "sites.csv"];

const text = (path) => readFileSync(path, "utf8");
const bundled = (entry, define = {}) =>
  buildSync({ entryPoints: [entry], bundle: true, write: false, minify: true, target: "es2022", define }).outputFiles[0].text;

const parts = {
  STYLES: text("../src/report/page/shared/base.css") + text("page/style.css"),
  MODULE: gzipSync(readFileSync(`${TARGET}/web/bound/engine_bg.wasm`), { level: 9 }).toString("base64"),
  SCRIPT: bundled("page/main.ts", {
    WORKER: JSON.stringify(bundled("page/worker.ts")),
    EXAMPLE: JSON.stringify(Object.fromEntries(EXAMPLE.map((name) => [name, text(`../../docs/example/${name}`)]))),
  }),
};
const page = text("page/index.html").replace(/\{\{(\w+)\}\}/g, (_, name) => parts[name]);
writeFileSync(`${TARGET}/evac.html`, page);
console.log(`target/evac.html: ${(Buffer.byteLength(page) / 1e6).toFixed(1)} MB`);
