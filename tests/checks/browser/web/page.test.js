// evac.html against the program.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync, rmSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { GIVEN, MARKUP, TOWN, file, inEachBrowser, written } from "../harness.js";
import { LAPTOP, Planner, evacHtml, unpacked } from "./planner.js";

const EXAMPLE = ["buildings.csv", "shelters.csv", "roads.geojson"].map((name) => `docs/example/${name}`);
const DATA = "../shared/data";

/** All that the program writes for this line is in the page's download, byte for byte.
 * @param {Planner} planner @param {...string} line */
async function matchesProgram(planner, ...line) {
  const [ours, theirs] = [`${unpacked(await planner.download("#get-all"))}/tables`, dirname(written("report", ...line))];
  const listed = (/** @type {string} */ folder) =>
    readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((it) => it !== "page.html" && statSync(`${folder}/${it}`).isFile()).sort();
  assert.deepEqual(listed(ours), listed(theirs));
  assert.ok(listed(ours).length >= 5);
  for (const name of listed(ours)) assert.ok(readFileSync(`${ours}/${name}`).equals(readFileSync(`${theirs}/${name}`)), `${name} differs`);
}

inEachBrowser((declare) => {
  /** @param {string} name @param {(planner: Planner, reader: import("../harness.js").Reader) => Promise<void>} use */
  const test = (name, use) => declare(name, evacHtml, LAPTOP, (reader) => use(new Planner(reader), reader));

  test("the example's check, by keyboard", async (planner, reader) => {
    const press = async (/** @type {string} */ selector) => {
      await planner.page.focus(selector);
      await planner.page.keyboard.press("Enter");
    };
    await planner.settled();
    await reader.isAccessible();
    await press("#example");
    await reader.sees("#totals", "2,888 people in 284 buildings");
    await reader.sees("#tables", "1 Harbour Road");
    await reader.isAccessible();
    await press("#next");
    await reader.hasFocusOn("#question h2");
    await reader.isAccessible();
    const report = await planner.answered(() => press("#run"));
    assert.match(await report.$eval("h1", (it) => it.textContent ?? ""), /^Moving \d+ people/);
    await matchesProgram(planner, "check", ...TOWN, GIVEN);
    const residents = written("public", "check", ...TOWN, GIVEN, "--title=Harbour town, an example");
    assert.ok(readFileSync(await planner.download("#get-public")).equals(readFileSync(residents)));
  });

  test("Takamatsu's tables, with the remedy offered in place", async (planner, reader) => {
    const [people, refuges] = ["population.csv", "tsunami_buildings.csv"].map((name) => `${DATA}/takamatsu/${name}`);
    await planner.drop(people, refuges);
    assert.deepEqual(await planner.uses(), { "population.csv": "buildings", "tsunami_buildings.csv": "shelters" });
    await planner.page.click("#reading-problem-skip-incomplete");
    await reader.sees("#totals", "418,186 people");
    await planner.answered();
    await matchesProgram(planner, "plan", `--buildings=${people}`, `--shelters=${refuges}`, "--skip-incomplete");
  });

  test("Seaside's loose Shapefiles, with the wave", async (planner, reader) => {
    const names = readdirSync(`${DATA}/seaside`).filter((name) => !/LICENSE|geojson/.test(name));
    await planner.drop(...names.map((name) => `${DATA}/seaside/${name}`));
    const uses = { "arrival.asc": "arrival", "population_distribution.shp": "buildings", "road_network.shp": "roads", "shelter_locations.shp": "shelters" };
    assert.deepEqual(await planner.uses(), uses);
    await planner.page.type("#reading-problem-people", "1");
    await planner.page.type("#reading-problem-capacity", "600");
    await reader.sees("#totals", "4,800 places");
    await planner.answered();
    const files = Object.entries(uses).map(([name, option]) => `--${option}=${DATA}/seaside/${name}`);
    await matchesProgram(planner, "plan", ...files, "--people=1", "--capacity=600");
  });

  test("a GeoPackage, a zipped layer and an extract", async (planner) => {
    const layers = file("halls.gpkg", "");
    const convert = "import pyogrio.raw as io, sys; m, _, g, f = io.read(sys.argv[1]); io.write(sys.argv[2], g, f, m['fields'], geometry_type='Point', crs=m['crs'])";
    rmSync(layers);
    execFileSync(process.env.PYTHON ?? "python3", ["-c", convert, "docs/example/halls.zip", layers]);
    const files = { buildings: "docs/example/addresses.zip", shelters: layers, roads: "docs/example/streets.osm.pbf", hazard: "docs/example/flood.geojson" };
    await planner.drop(...Object.values(files));
    assert.deepEqual(Object.values(await planner.uses()), Object.keys(files));
    await planner.answered();
    await matchesProgram(planner, "plan", ...Object.entries(files).map(([option, path]) => `--${option}=${path}`));
  });

  test("a study is made on the map, saved, reopened and compared", async (planner, reader) => {
    const { page } = planner;
    const keep = async (/** @type {string} */ name) => {
      await page.type("#scenario-name", name);
      await page.keyboard.press("Enter");
    };
    const click = (/** @type {import("puppeteer-core").Frame} */ frame, /** @type {string} */ selector) =>
      frame.waitForSelector(selector).then(() => frame.$eval(selector, (it) => /** @type {HTMLElement} */ (it).click()));
    await planner.drop(...EXAMPLE);
    let report = await planner.answered();
    await keep("Today");
    await click(report, '#shelters [data-shelter="4"]');
    report = await planner.answered(() => click(report, ".changes button"));
    assert.match(await report.$eval("#shelters", (it) => it.textContent ?? ""), /Library \(S5\) closed/);
    await click(report, '#shelters [data-shelter="5"]');
    await report.waitForSelector(".changes input");
    await report.$eval(".changes input", (it) => (it.value = "777"));
    report = await planner.answered(() => click(report, ".changes label + button"));
    assert.match(await report.$eval("#shelters", (it) => it.textContent ?? ""), /\(S6\)\s+777/);
    const spot = /** @type {{x: number, y: number}} */ (await report.evaluate(`(() => {
      const line = spotsOf(page.map.data.streets[0][0]), [a, b] = line.slice(line.length >> 1).map((it) => page.map.camera.toScreen(it));
      const { x, y } = one("#surface").getBoundingClientRect();
      return { x: x + (a.x + b.x) / 2, y: y + (a.y + b.y) / 2 };
    })()`));
    const frame = await reader.box("iframe");
    await page.mouse.click(frame.x + spot.x, frame.y + spot.y);
    report = await planner.answered(() => click(report, ".changes button"));
    assert.match(await report.$eval("#about", (it) => it.textContent ?? ""), /1 street segment blocked/);
    await keep(MARKUP);
    const zip = await planner.download("#save");

    await page.reload();
    await planner.drop(zip);
    report = await planner.report();
    assert.deepEqual(await report.$$eval("#study tbody th", (all) => all.map((it) => it.textContent)), ["Today", MARKUP]);
    await matchesProgram(planner, "study", `${unpacked(zip)}/study.toml`);
  });

  test("a bad file and a cancelled run leave the work as it was", async (planner, reader) => {
    const { page } = planner;
    await planner.drop(...EXAMPLE, file("scan.pdf", "%PDF-1.7"));
    await page.select("#use-3", "hazard");
    await reader.sees("#reading-problem", "this is a PDF document");
    await page.select("#use-3", "");
    await planner.answered();
    await page.click("#step-question");
    await page.click("#common-whole");
    await page.type("#common-open", "6");
    await page.$$eval("details", (all) => all.forEach((it) => (it.open = true)));
    await page.type("#all-effort", "100000");
    await page.click("#run");
    await reader.sees("#doing", "Searching");
    await page.click("#cancel");
    await page.waitForSelector("#busy[hidden]");
    await page.click("#step-answer");
    await reader.sees("#stale", "earlier question");
    await matchesProgram(planner, "plan", ...TOWN);
    assert.ok(await page.evaluate(() => !dispatchEvent(new Event("beforeunload", { cancelable: true }))));
  });
});
