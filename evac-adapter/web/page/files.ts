// The first step: takes files, guesses what they are, and shows how they are read.

import { columnChoices, labelOf, problem } from "./controls";
import { button, byId, counted, fill, make, options } from "./dom";
import { reader } from "./engine";
import { plot } from "./plot";
import { isStudy, readStudy } from "./study";
import type { Preview, Table } from "./types";
import { work } from "./work";

declare const EXAMPLE: Record<string, string>;

/** Typing settles for so long before the files are read again. */
const PAUSE_MILLISECONDS = 250;

/** Whether a study was opened. */
export async function take(dropped: File[]): Promise<boolean> {
  let files: [string, Blob][] = [];
  for (const file of dropped) {
    // A copy, since a browser refuses to read a file again once it has changed on the disk.
    const content = new Blob([await file.arrayBuffer().catch(() => unreadable(file))]);
    const inside = /\.zip$/i.test(file.name) ? await reader().call("unzipStudy", content) : [];
    files = files.concat(inside.length ? inside : [[file.name, content]]);
  }
  for (const [name, content] of files.filter(([it]) => it.endsWith(".toml"))) {
    const text = await content.text();
    if (isStudy(text)) return openStudy(name, text, files.filter(([other]) => other !== name));
  }
  await add(files);
  return false;
}

function unreadable(file: File): never {
  throw new Error(`${file.name} cannot be read. If it is a folder, drop the files in it.`);
}

async function add(files: [string, Blob][]) {
  const fresh = files.map(([name]) => name).filter((name) => !work.files.has(name));
  for (const [name, content] of files) work.files.set(name, content);
  work.edition++;
  await reader().load(work.files);
  for (const name of work.mainFiles()) {
    // A Shapefile may only now have the part that tells what it is.
    if (!fresh.includes(name) && (work.guesses.has(name) || !work.sideFiles(name).some((it) => fresh.includes(it)))) continue;
    const guess = await reader().call("guess", name);
    const setting = guess && work.setting(guess);
    if (!setting) continue;
    work.guesses.set(name, setting.name);
    if (!work.uses(name).length && (setting.isRepeatable || !work.get(setting.name).length)) work.assign(name, setting.name);
  }
  work.changed();
}

const mayReplace = () => !work.isUnsaved || confirm("Your work is not saved. Replace it?");

function openStudy(name: string, text: string, files: [string, Blob][]) {
  // Loose files that a study names may have been dropped before it.
  const all = new Map(files.length ? files : work.files);
  const scenarios = readStudy(name, text, [...all.keys()]);
  if ((files.length || work.scenarios.length) && !mayReplace()) return false;
  reader().end();
  Object.assign(work, { files: all, guesses: new Map(), scenarios, values: scenarios[0]?.values, isUnsaved: false });
  work.edition++;
  work.tell();
  return true;
}

export async function openExample() {
  if (!mayReplace()) return;
  Object.assign(work, { files: new Map(), guesses: new Map(), scenarios: [], values: { title: ["Harbour town, an example"] } });
  await add(Object.entries(EXAMPLE).map(([name, text]) => [name, new Blob([text])]));
  // These are for later questions.
  for (const name of ["hazard", "candidates"]) work.set(name, []);
  work.isUnsaved = false;
}

function fileRow(name: string, index: number) {
  const uses = work.uses(name);
  const inputs = work.settings.filter(({ kind }) => kind === "input").map(({ name: it }): [string, string] => [it, labelOf(it)]);
  const several: [string, string][] = uses.length > 1 ? [[uses.join(), uses.map(labelOf).join(", ")]] : [];
  const list = make("select", { id: `use-${index}`, value: uses.join(), ariaLabel: `What ${name} is` }, ...options([["", "Not used"], ...several, ...inputs]));
  list.onchange = () => list.value === uses.join() || work.assign(name, list.value || undefined);
  const parts = work.sideFiles(name).map((part) => part.slice(name.lastIndexOf(".")));
  const remove = () => {
    const users = work.scenarios.filter(({ values }) => work.uses(name, values).length).map((it) => it.name);
    if (users.length && !confirm(`These scenarios need it: ${users.join(", ")}. Remove it?`)) return;
    reader().end();
    work.remove(name);
    byId("choose").focus();
  };
  const title = make("span", {}, make("bdi", {}, name), parts.length > 0 && make("small", {}, `with ${parts.join(" ")}`));
  return make("li", { className: uses.length ? "" : "unused" }, title, list, button("Remove", remove, { ariaLabel: `Remove ${name}` }));
}

function tableCard(table: Table) {
  const roleOf = (column: number) => table.chosen.find(([, at]) => at === column)?.[0];
  const head = table.headers.map((header, at) =>
    make("th", { className: roleOf(at) ? "chosen" : "" }, make("small", {}, roleOf(at) ?? "\u00a0"), header || `Column ${at + 1}`),
  );
  const rows = table.rows.map((row) => make("tr", {}, ...table.headers.map((_, at) => make("td", { className: roleOf(at) ? "chosen" : "" }, row[at]))));
  const title = `${labelOf(table.setting)}: ${work.get(table.setting)[0] ?? ""}`;
  const grid = make("table", {}, make("thead", {}, make("tr", {}, ...head)), make("tbody", {}, ...rows));
  const frame = make("div", { className: "wide", tabIndex: 0, role: "group", ariaLabel: `The first rows of ${title}` }, grid);
  return make("section", { className: "card" }, make("h3", {}, title), frame, columnChoices(table, "table"));
}

/** Controls that the user is typing in stay where they are, also once they have solved the problem. */
function showProblem(box: HTMLElement, error: string | null) {
  const [shown, fresh] = [box.querySelector(".problem"), error ? problem(error, box.id) : null];
  const isTyping = shown?.contains(document.activeElement) && document.activeElement?.matches("input:not([type]), textarea");
  if (!shown || !isTyping) return fill(box, fresh);
  shown.classList.toggle("solved", !fresh);
  const [lines, remedies] = fresh?.children ?? [];
  if (!lines || !remedies) return;
  shown.firstElementChild?.replaceWith(lines);
  const isNew = (remedy: Element) => !document.getElementById(remedy.querySelector("[id]")?.id ?? "");
  shown.lastElementChild?.append(...[...remedies.children].filter(isNew));
}

function showPreview(preview: Preview) {
  const { city, error, warnings, tables } = preview;
  const lacking = ["buildings", "shelters"].filter((name) => error && !work.get(name).length);
  for (const box of [byId("reading-problem"), byId("asking-problem")]) {
    if (lacking.length) fill(box, make("p", { className: "notice" }, `Add the ${lacking.join(" and the ")}, or say which file is which.`));
    else showProblem(box, error);
  }
  const items = warnings.map((warning) => make("li", {}, warning));
  const folded = make("details", { className: "warnings", open: items.length < 4 }, make("summary", {}, counted(items.length, "warning")), make("ul", {}, ...items));
  fill(byId("warnings"), items.length > 0 && folded);
  fill(byId("tables"), ...tables.map(tableCard));
  byId("town").hidden = !city;
  if (!city) return;
  const { buildings, shelters } = city;
  const limited = shelters.count - shelters.unlimited;
  const room = [limited > 0 && `${counted(shelters.total, "place")} in ${counted(limited, "shelter")}`, shelters.unlimited > 0 && `${counted(shelters.unlimited, "shelter")} without limit`];
  const people = `${counted(buildings.total, "person", "people")} in ${counted(buildings.count, "building")}`;
  fill(byId("totals"), make("li", { className: "homes" }, people), make("li", { className: "halls" }, room.filter(Boolean).join(", and ")));
  plot(byId<HTMLCanvasElement>("plot"), city);
}

let [previewed, listed, timer, isReading] = ["", "", 0, false];

async function readAgain() {
  const wanted = () => JSON.stringify([work.values, work.edition]);
  if (isReading) return;
  isReading = true;
  while (wanted() !== previewed) {
    previewed = wanted();
    const [earlier, engine, values] = [work.preview, reader(), work.values];
    try {
      await engine.load(work.files);
      work.preview = await engine.call("preview", values);
    } catch (error) {
      if (!(error as Error).message) previewed = "";
      work.preview = { tables: earlier?.tables ?? [], city: null, warnings: [], error: (error as Error).message };
    }
    if (wanted() === previewed) showPreview(work.preview);
  }
  isReading = false;
  document.body.classList.remove("reading");
}

work.listen(() => {
  document.body.classList.toggle("empty", !work.files.size);
  const files = work.mainFiles();
  const listing = JSON.stringify(files.map((name) => [name, work.uses(name), work.sideFiles(name)]));
  if (listing !== listed) {
    fill(byId("file-list"), ...files.map(fileRow));
    fill(byId("file-names"), ...options(files.map((name) => [name, name])));
  }
  listed = listing;
  clearTimeout(timer);
  if (!work.files.size) return;
  document.body.classList.add("reading");
  timer = setTimeout(readAgain, PAUSE_MILLISECONDS);
});
