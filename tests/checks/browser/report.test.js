// The report, and the one of a study.

import assert from "node:assert/strict";
import { dirname, resolve } from "node:path";
import { DESKTOP, FLOOD, GIVEN, MARKUP, PHONE, TOWN, file, inEachBrowser, rowsOf, tables, written } from "./harness.js";

const checked = () => written("report", "check", ...TOWN, GIVEN, "--title=Harbour town 2027");
const flooded = () => written("report", "plan", ...TOWN, FLOOD, "--share=5%", "--max-time=6");
const chosen = () => written("report", "plan", ...TOWN, "--candidates=docs/example/sites.csv", "--open=1", "--whole", "--effort=0.05");
const many = Array.from({ length: 70 }, (_, at) => `H${at}`);
/** Every home goes to Far, and Near is nearer. */
const mapless = () =>
  written("report", "check", ...tables("mapless", {
    buildings: `id,people\n${many.map((id) => `${id},2\n`).join("")}`,
    shelters: "id,capacity\nNear,200\nFar,200\n",
    times: `building,shelter,minutes\n${many.map((id) => `${id},Near,3\n${id},Far,9\n`).join("")}`,
    plan: `building,shelter,people\n${many.map((id) => `${id},Far,2\n`).join("")}`,
  }));
/** One street from the home to a fork, and then one to each of four shelters with 300 places. */
function forked() {
  const ends = [0, 1, 2, 3].map((at) => [0.01, (at - 1.5) / 1000]);
  const line = (/** @type {string} */ name, /** @type {number[][]} */ ...coordinates) => ({
    type: "Feature", properties: { name }, geometry: { type: "LineString", coordinates: coordinates.map(([x, y]) => [x + 10, y + 50]) },
  });
  const features = [line("Long Bridge", [0, 0], [0.006, 0]), ...ends.map((end, at) => line(`Lane ${at}`, [0.006, 0], end))];
  const roads = file("fork.geojson", JSON.stringify({ type: "FeatureCollection", features }));
  return written("report", "plan", `--roads=${roads}`, ...tables("fork", {
    buildings: "id,lat,lon,people\nTower,50,10,1200\n",
    shelters: `id,lat,lon,capacity\n${ends.map(([x, y], at) => `${at + 1},${y + 50},${x + 10},300\n`).join("")}`,
  }));
}

/** @param {"report" | "public"} page */
function study(page) {
  const path = (/** @type {string} */ name) => JSON.stringify(resolve("docs/example", name));
  const text = `title = "${MARKUP}"
    buildings = ${path("buildings.csv")}\nshelters = ${path("shelters.csv")}\nroads = ${path("roads.geojson")}
    [[scenario]]\nname = "Everyone"
    [[scenario]]\nname = "Flood ${MARKUP}"\nhazard = [${path("flood.geojson")}]`;
  return written(page, "study", file("study.toml", text));
}

inEachBrowser((test, isChromium) => {
  test("it says what it is", checked, DESKTOP, async (reader) => {
    assert.equal(await reader.text("#heading"), "Harbour town 2027");
    assert.match(await reader.text("#about"), /walks along the streets at 4.8 km\/h[^]*evac \d+\.\d+[^]*buildings\s+buildings\.csv/);
    assert.doesNotMatch(await reader.text("#about"), /docs\/example/);
    await reader.isAccessible();
  });

  const skipping = () =>
    written("report", "plan", "--skip-incomplete", "--shelter-where=kind=hall", ...tables("skipping", {
      buildings: "id,x,y,people\nMill,1000,1000,5\nBarn,1200,1000,\n",
      shelters: "id,x,y,capacity,kind\nGym,1500,1000,9,hall\nPark,1100,1000,9,field\n",
    }));
  test("it gives its filters and its warnings", skipping, PHONE, async (reader) => {
    assert.match(await reader.text("#about"), /shelter-where\s+kind=hall/);
    assert.match(await reader.text(".kicker a"), /warning/);
    assert.match(await reader.text("#warnings"), /skipping-buildings\.csv/);
    await reader.isAccessible();
  });

  test("a busy street counts everyone, is drawn for everyone, and can be found", forked, DESKTOP, async (reader) => {
    const [busiest] = await reader.texts("#crowds li");
    assert.match(busiest, /1,200 people on Long Bridge/);
    assert.doesNotMatch(busiest, /, on the way to shelter \d/);
    // The dark pixels in a column across the bridge.
    const bridge = Number(await reader.page.evaluate(`(() => {
      const { camera, data, painter } = page.map;
      const [from, to] = [data.places[0], data.shelters[1]].map((it) => camera.toScreen(it));
      const { data: pixels } = painter.pen.getImageData(from.x + 0.3 * (to.x - from.x), from.y - 10, 1, 20);
      return pixels.filter((green, at) => at % 4 === 1 && green < 140 && pixels[at + 2] > 100).length;
    })()`));
    assert.ok(bridge >= 6, `the street that all walk is ${bridge} pixels wide`);
    await reader.page.click("#crowds li button");
    await reader.sees("#overlay", "Long Bridge: 1,200 people");
    const ring = await reader.box("#overlay .busy");
    assert.ok(ring.top > 0 && ring.bottom < DESKTOP.height);
  });

  test("without a map, the search and the sheets name their plan", mapless, PHONE, async (reader) => {
    assert.match((await reader.ask("H7"))[0].told, /Improved plan \(a proposal\).*Near, 3 minutes/);
    assert.match((await reader.printed("#print-lists"))[0], /Improved plan[^]*Near/);
    await reader.page.evaluate(() => dispatchEvent(new Event("afterprint")));
    await reader.page.click('[data-plan="0"]');
    await reader.sees("#details", "Given plan2 people go to Far, 9 minutes");
    await reader.isAccessible();
    assert.match((await reader.printed("#print-lists"))[0], /Given plan[^]*Far/);
  });

  test("without a map, a shelter's list prints before the edits", mapless, DESKTOP, async (reader) => {
    await reader.page.click('#shelters [data-shelter="0"]');
    await reader.sees("#details", "H69");
    const sheets = await reader.printed(null);
    const sheetOf = (/** @type {RegExp} */ text) => sheets.findIndex((it) => text.test(it));
    assert.ok(sheetOf(/^H69 2$/m) > 0 && sheetOf(/The edits/) >= sheetOf(/^H69 2$/m), sheets.join("\f"));
  });

  test("the search survives a switch of plans", checked, DESKTOP, async (reader) => {
    const best = rowsOf(`${dirname(checked())}/plan.csv`);
    const moved = rowsOf("docs/example/plan.csv").find((it) => !best.some((to) => to.building === it.building && to.shelter === it.shelter));
    assert.ok(moved);
    assert.ok(!(await reader.ask(moved.building))[0].told.includes(`(${moved.shelter})`));
    await reader.page.click('[data-plan="0"]');
    await reader.sees("#details", `(${moved.shelter})`);
    assert.equal(await reader.text("#details .plan"), "Given plan");
    assert.equal(await reader.page.$eval("input", (it) => it.value), moved.building);
    assert.ok(await reader.page.$("#overlay .doorstep"));
  });

  test("no flooded home is told to stay, and one without a place is told why", flooded, DESKTOP, async (reader) => {
    const all = written("report", "plan", ...TOWN, FLOOD);
    const inside = new Set(["plan", "unplaced"].flatMap((name) => rowsOf(`${dirname(all)}/${name}.csv`)).map((it) => it.building));
    const replies = await reader.ask(...rowsOf("docs/example/buildings.csv").map((it) => it.id));
    for (const { query, told } of replies) assert.equal(/Outside the hazard/.test(told), !inside.has(query), told);
    assert.ok(replies.some(({ told }) => /anyone here must leave, and goes to/.test(told)));
    const left = rowsOf(`${dirname(flooded())}/unplaced.csv`);
    assert.match((await reader.ask(left[0].building))[0].told, /no place: no shelter within reach/);
  });

  test("on a phone the search comes before the map", checked, PHONE, async (reader) => {
    const [search, map] = [await reader.box("#search"), await reader.box("#map")];
    assert.ok(search.bottom <= map.top && search.bottom < PHONE.height);
    assert.equal(await reader.page.$eval("#surface", (it) => getComputedStyle(it).touchAction), "pan-y");
    await reader.isAccessible();
  });

  // Firefox cannot be made to scroll by a pretended finger.
  if (isChromium) {
    test("a swipe over the map scrolls the page", checked, { ...PHONE, hasTouch: true, isMobile: true }, async ({ page }) => {
      const start = await page.$eval("#map", (it) => (it.scrollIntoView(), scrollY));
      const finger = await page.touchscreen.touchStart(150, 280);
      for (let y = 260; y > 80; y -= 20) await finger.move(150, y);
      await finger.end();
      await page.waitForFunction((from) => scrollY > from + 100, {}, start);
    });
  }

  test("an unopened site is shown among its neighbours, and the words are plain", chosen, DESKTOP, async (reader) => {
    assert.doesNotMatch(await reader.text("body"), /price|bottleneck|is more than .* quicker/i);
    await reader.page.click("#shelters .more button");
    await reader.page.click("tr:has(.unopened) button");
    await reader.sees("#details", "not chosen to open");
    const inView = await reader.page.evaluate("page.map.data.places.filter((it) => page.map.camera.shows(page.map.camera.toScreen(it))).length");
    assert.ok(Number(inView) >= 20, `${inView} buildings are in view`);
    await reader.isAccessible();
  });

  test("charts give their values to the keyboard, and the focus is never lost", checked, DESKTOP, async (reader) => {
    const press = async (/** @type {string} */ selector) => {
      await reader.page.focus(selector);
      await reader.page.keyboard.press("Enter");
    };
    await press("#trips summary");
    assert.match(await reader.text("#trips details"), /0 to under \d minutes: [\d,]+ → [\d,]+ people/);
    await press("#saving summary");
    assert.match(await reader.text("#saving details"), /1 edit: moving \d+ people saves/);
    await press("#edits .more button");
    await reader.hasFocusOn("#edit-5");
    await press('#shelters [data-shelter="0"]');
    assert.equal(await reader.hasFocusOn("#details h2"), "Town Hall (S1)");
    await press(".chosen [data-reset]");
    await reader.hasFocusOn('#shelters [data-shelter="0"]');
  });

  test("each printed page has its shelter, title and number, with rows by street", checked, DESKTOP, async (reader) => {
    const trips = rowsOf(`${dirname(checked())}/plan.csv`);
    const sheets = await reader.printed("#print-lists");
    assert.equal(sheets.length, (await reader.texts("#sheets section")).length);
    for (const sheet of sheets) assert.match(sheet, /Harbour town 2027 · Improved plan[^]*Page \d+ of \d+[^]*\(S\d\)/);
    assert.ok(sheets.some((sheet) => sheet.includes("Page 2 of")));
    const rows = sheets.map((sheet) => [...sheet.matchAll(/^(\d+) (.+) \((B\d+)\)(.*)/gm)]);
    assert.equal(rows.flat().length, trips.length);
    for (const page of rows) {
      const keys = page.map(([, number, street]) => `${street} ${number.padStart(3, "0")}`);
      assert.deepEqual(keys, [...keys].sort());
    }
    for (const [row, , , id, rest] of rows.flat()) {
      assert.equal(rest.includes("split"), trips.filter((trip) => trip.building === id).length > 1, row);
    }
    assert.ok(sheets.join().includes("split"));
  });

  test("a study holds its comparison and each scenario's report", () => study("report"), PHONE, async (reader) => {
    assert.deepEqual(await reader.texts("#study tbody th"), ["Everyone", `Flood ${MARKUP}`]);
    const dry = rowsOf("docs/example/buildings.csv").at(-1)?.name ?? "";
    assert.match((await reader.ask(dry))[0].told, /go to/);
    await reader.page.click('[data-scenario="1"]');
    await reader.sees("#heading", `${MARKUP} · Flood ${MARKUP}`);
    await reader.sees("#details", "Outside the hazard");
    await reader.isAccessible();
  });

  test("a study tells residents of each scenario", () => study("public"), PHONE, async (reader) => {
    await reader.ask(rowsOf("docs/example/buildings.csv").at(-1)?.name ?? "");
    const [everyone, flood] = await reader.texts("#answer section");
    assert.match(everyone, /^Everyone\s+Go to/);
    assert.ok(flood.startsWith(`Flood ${MARKUP}`) && flood.includes("outside the area"));
    await reader.isAccessible();
  });
});
