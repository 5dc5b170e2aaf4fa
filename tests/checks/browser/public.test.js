// The residents' page.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { it } from "node:test";
import { FLOOD, GIVEN, PHONE, TOWN, inEachBrowser, rowsOf, tables, written } from "./harness.js";

const HOMES = rowsOf("docs/example/buildings.csv");
/** The Mill is split, and the Farm is too far. @param {number} size Multiplies every count. */
const hamlet = (size) => [
  "--max-time=20",
  ...tables(`hamlet-${size}`, {
    buildings: `id,x,y,people\nMill,1000,1000,${3 * size}\nFarm,9000,1000,${size}\n`,
    shelters: `id,name,x,y,capacity,address,phone\nA,Gym,1400,1000,${2 * size},1 School Lane,01726 555 0100\nB,Inn,1000,1810,${size},,\n`,
  }),
];

it("the page is the same however many people there are", () => {
  const [few, many] = [1, 977].map((size) => readFileSync(written("public", "plan", ...hamlet(size)), "utf8"));
  assert.ok(few === many);
});

inEachBrowser((test) => {
  const town = () => written("public", "plan", ...TOWN);
  test("the streets of a route add up to its time", town, PHONE, async (reader) => {
    const trips = rowsOf(`${dirname(town())}/plan.csv`);
    const whole = trips.filter((trip) => trips.filter((other) => other.building === trip.building).length === 1);
    let onOwnStreet = 0;
    const sample = whole.filter((_, at) => at % 12 === 0);
    for (const trip of sample) {
      await reader.ask(trip.building_name);
      const minutes = Number(/About (\d+) min on foot/.exec(await reader.text(".time"))?.[1]);
      assert.ok(minutes >= Number(trip.minutes) - 0.01 && minutes <= Number(trip.minutes) + 1.01);
      const steps = await reader.texts("#answer li");
      const metres = steps.reduce((sum, step) => sum + Number(/(\d+) m$/.exec(step)?.[1]), 0);
      // The steps from each door to its street are not listed.
      const rest = 80 * Number(trip.minutes) - metres;
      assert.ok(rest > -25 && rest < 90, `${steps} for ${trip.minutes} minutes`);
      onOwnStreet += Number(steps[0]?.startsWith(trip.building_name.replace(/^\d+ /, "")));
    }
    assert.ok(onOwnStreet > 0.7 * sample.length, `${onOwnStreet} of ${sample.length} set out on their own street`);
  });

  test("after a check it shows the given plan", () => written("public", "check", ...TOWN, GIVEN), PHONE, async (reader) => {
    const names = new Map([...HOMES, ...rowsOf("docs/example/shelters.csv")].map((site) => [site.id, site.name]));
    const given = rowsOf("docs/example/plan.csv");
    const replies = await reader.ask(...given.map((trip) => names.get(trip.building) ?? ""));
    replies.forEach(({ told }, at) => assert.ok(told.includes(`Go to ${names.get(given[at].shelter)}`), told));
  });

  const flooded = () => written("public", "plan", ...TOWN, FLOOD, "--share=2%");
  test("every flooded home gets a shelter, however small the share", flooded, PHONE, async (reader) => {
    const inside = new Set(rowsOf(`${dirname(written("public", "plan", ...TOWN, FLOOD))}/plan.csv`).map((it) => it.building_name));
    for (const { query, told } of await reader.ask(...HOMES.map((it) => it.name))) {
      assert.match(told, inside.has(query) ? /Go to .*Your route/ : /outside the area/);
    }
  });

  test("it gives the address and telephone, and says what is unsettled", () => written("public", "plan", ...hamlet(1)), PHONE, async (reader) => {
    const [farm, mill] = await reader.ask("farm", "mill");
    assert.match(farm.told, /no shelter for this address.*No open shelter is within reach/);
    assert.match(mill.told, /different shelters.*Go to GymAbout 5 min on foot1 School LaneTelephone: 01726.*not the route.*Go to InnAbout 11 min/);
    assert.ok(await reader.page.$('a[href="tel:017265550100"]'));
    await reader.isAccessible();
  });

  const grouped = () =>
    written("public", "plan", "--group=frail:people=frail,needs=ramp,speed=2.4", ...tables("grouped", {
      buildings: "id,x,y,people,frail\nMill,1000,1000,9,2\nFarm,1000,1900,9,2\n",
      shelters: "id,x,y,capacity,ramp\nGym,1400,1000,50,no\nInn,1000,1790,50,yes\n",
    }));
  test("groups are named where they go different ways, and only there", grouped, PHONE, async (reader) => {
    const [mill, farm] = await reader.ask("Mill", "Farm");
    assert.match(mill.told, /For the group “frail”Go to InnAbout 20 min/);
    assert.match(mill.told, /For everyone elseGo to GymAbout 5 min/);
    assert.doesNotMatch(mill.told + farm.told, /different shelters/);
    assert.match(farm.told, /^FarmGo to InnAbout 3 min/);
  });

  for (const [lang, phrase] of Object.entries({ ja: "Gymへ避難してください徒歩約5分", es: "Vaya a GymUnos 5 min", pt: "Vá para GymCerca de 5 min" })) {
    test(`it answers in ${lang}`, () => written("public", "plan", ...hamlet(1), `--lang=${lang}`), PHONE, async (reader) => {
      const [{ told }] = await reader.ask("Mill");
      assert.ok(told.includes(phrase), told);
    });
  }
});
