// The search that both pages share.

import assert from "node:assert/strict";
import { dirname } from "node:path";
import { MARKUP, PHONE, TOWN, inEachBrowser, rowsOf, tables, written } from "./harness.js";

const HOMES = rowsOf("docs/example/buildings.csv");
/** Each name, and other ways to type it. */
const SPELLINGS = {
  "15 Harbour Road": ["15 Harbour Rd", "15, Harbour Road", " 15  harbour rd. "],
  "3 St Mary's Street": ["3 St Mary’s Street", "3 saint marys st"],
  "7 O’Neill Drive": ["7 O'Neill Dr"],
  "Søndergade 4": ["sondergade 4", "SØNDERGADE 4"],
  "Große Straße 2a": ["grosse strasse 2 A"],
  "本町１丁目２番３号": ["本町一丁目2番3号", "本町 1丁目 2番地 3号"],
  "本町十二丁目": ["本町12丁目"],
  "2 3rd Street": ["2 3rd St"],
  [MARKUP]: [],
};
const NAMES = [...Object.keys(SPELLINGS), "25 Harbour Road", "Søndergade 41", "9 Twin Lane", "9 Twin Lane"];
const abroad = () =>
  tables("abroad", {
    buildings: `id,name,x,y,people\n${NAMES.map((name, at) => `${at + 15},${name},${1000 + 50 * at},1000,5\n`).join("")}`,
    shelters: `id,name,x,y,capacity\nS,${MARKUP} hall,1500,1400,900\n`,
  });

/** Without the id. @param {?string} label */
const named = (label) => label?.replace(/ \(\w+\)$/, "") ?? null;

inEachBrowser((test) => {
  for (const kind of /** @type {const} */ (["report", "public"])) {
    const town = () => written(kind, "plan", ...TOWN);
    const spelt = () => written(kind, "plan", ...abroad(), `--title=${MARKUP}`);

    test(`${kind}: every address gets its own shelters, and no other number gets a house`, town, PHONE, async (reader) => {
      const trips = rowsOf(`${dirname(town())}/plan.csv`);
      const shelters = rowsOf("docs/example/shelters.csv");
      for (const [at, { query, answer, told }] of (await reader.ask(...HOMES.map((it) => it.name))).entries()) {
        assert.equal(named(answer), query);
        const own = trips.filter((trip) => trip.building === HOMES[at].id).map((trip) => trip.shelter);
        assert.deepEqual(shelters.filter((it) => told.includes(it.name)).map((it) => it.id), own, query);
      }
      const streets = new Set(HOMES.map((it) => it.name.replace(/^\d+ /, "")));
      const numbered = [...streets].flatMap((street) => Array.from({ length: 100 }, (_, at) => `${at} ${street}`));
      const absent = numbered.filter((name) => !HOMES.some((it) => it.name === name));
      assert.ok(absent.includes("45 Chapel Street"));
      for (const { query, answer, offered } of await reader.ask(...absent)) assert.deepEqual([answer, offered], [null, []], query);
    });

    test(`${kind}: an exact match leads, and the keys go through the others`, town, PHONE, async (reader) => {
      const [exact, partial] = await reader.ask("5 Harbour Road", "5 Harb");
      assert.deepEqual([named(exact.answer), exact.offered], ["5 Harbour Road", []]);
      assert.deepEqual([partial.answer, partial.offered.map(named)], [null, ["5 Harbour Road"]]);
      await reader.ask("");
      const { keyboard } = reader.page;
      await reader.page.type("#search", "harbour");
      await keyboard.press("Enter");
      assert.match(await reader.hasFocusOn("#matches button"), /^1 Harbour/);
      assert.deepEqual(await reader.texts("#details h2, #answer h2"), []);
      await reader.isAccessible();
      await keyboard.press("ArrowUp");
      await reader.hasFocusOn("#search");
      for (const key of /** @type {const} */ (["ArrowDown", "ArrowDown", "Enter"])) await keyboard.press(key);
      assert.equal(named(await reader.hasFocusOn("h2")), "2 Harbour Road");
      await reader.isAccessible();
    });

    test(`${kind}: an address is found however it is typed, and markup stays text`, spelt, PHONE, async (reader) => {
      for (const [name, others] of Object.entries(SPELLINGS)) {
        for (const { query, answer } of await reader.ask(name, ...others)) assert.equal(named(answer), name, query);
      }
      await reader.sees("#details, #answer", `${MARKUP} hall`);
      assert.equal(await reader.page.title(), MARKUP);
      const offers = {
        sondergade: ["Søndergade 4", "Søndergade 41"],
        一丁目: ["本町１丁目２番３号"],
        "本町1-2-3": ["本町１丁目２番３号"],
        "本町3-2-1": [],
        "16 Harbour Road": [],
        "15a Harbour Road": [],
        "15 Harbour Road, Fowey": ["15 Harbour Road"],
        15: ["15 Harbour Road"],
        "9 Twin Lane": ["9 Twin Lane", "9 Twin Lane"],
      };
      for (const [query, names] of Object.entries(offers)) {
        const [{ answer, offered }] = await reader.ask(query);
        assert.deepEqual([answer, offered.map(named)], [null, names], query);
        assert.equal(new Set(offered).size, offered.length);
      }
    });
  }
});
