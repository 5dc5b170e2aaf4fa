// A control for any setting, made from what the engine says of it.

import { type Child, make, options } from "./dom";
import type { Setting, Table } from "./types";
import { work } from "./work";

/** In a planner's words. Any other setting goes by its name. */
const LABELS: Record<string, string> = {
  buildings: "Buildings",
  shelters: "Shelters",
  plan: "The plan in force",
  roads: "Streets",
  hazard: "Hazard area",
  arrival: "When the hazard arrives",
  block: "Blocked streets",
  candidates: "Sites to choose from",
  times: "Travel times",
  forbid: "Forbidden trips",
  people: "People in every building",
  capacity: "Places in every shelter",
  "skip-incomplete": "Leave out incomplete rows",
  crs: "Coordinate system",
  share: "Share who need a shelter",
  delay: "Minutes until people set out",
  speed: "Walking speed, km/h",
  "max-time": "Longest trip allowed, minutes",
  close: "Closed shelters",
  whole: "Keep each building together",
  open: "How many shelters to open",
  aim: "What to make least",
  crowds: "Work out the queues",
  group: "Groups",
  resize: "Changed places",
  "to-safety": "Dry ground will do",
  "max-moved": "Most people to move",
  "min-saving": "Minutes that a move must save",
};
const CHOICES: Record<string, string> = { total: "The total time", longest: "The longest trip", clear: "The time to clear" };
/** For each table, the setting that names its columns, and the roles worth a list of their own. */
const COLUMNS: Record<string, [setting: string, roles: string[]]> = {
  buildings: ["building-columns", ["id", "name", "people"]],
  shelters: ["shelter-columns", ["id", "name", "capacity"]],
  candidates: ["candidate-columns", ["id", "name", "capacity"]],
  plan: ["plan-columns", ["building", "shelter", "people"]],
  times: ["times-columns", ["building", "shelter", "time"]],
};
const POSITIONS = ["lat", "lon", "x", "y", "location"];

export function labelOf(name: string) {
  return LABELS[name] ?? name.replaceAll("-", " ").replace(/^./, (letter) => letter.toUpperCase());
}

/** Each control that is on the page, with what brings it up to date. */
const shown = new Map<HTMLElement, () => void>();
work.listen(() => {
  for (const [field, update] of shown) {
    if (!field.isConnected) shown.delete(field);
    else if (field !== document.activeElement) update();
  }
});

/** `place` keeps apart the ids of one setting's several controls. */
export function control(setting: Setting, place: string): HTMLElement {
  const { name, kind, isRepeatable } = setting;
  const id = `${place}-${name}`;
  const isBox = kind === "flag" || kind === "output";
  let field: HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;
  let update: () => void;
  if (isBox) {
    const value = kind === "flag" ? "true" : `${name}.csv`;
    const box = (field = make("input", { type: "checkbox", onchange: () => work.set(name, box.checked ? [value] : []) }));
    update = () => (box.checked = work.get(name).length > 0);
  } else {
    const choices = setting.choices.map((word): [string, string] => [word, CHOICES[word] ?? word]);
    const text = (field =
      kind === "choice" ? make("select", {}, ...options([["", "The default"], ...choices]))
      : isRepeatable ? make("textarea", { rows: 1, spellcheck: false, placeholder: `${setting.valueName}, one a line` })
      : make("input", { spellcheck: false, autocomplete: "off", placeholder: setting.valueName }));
    text.oninput = () => work.set(name, text.value.split("\n").map((line) => line.trim()).filter(Boolean));
    if (kind === "input" && !isRepeatable) text.setAttribute("list", "file-names");
    update = () => {
      text.value = work.get(name).join("\n");
      if (text instanceof HTMLTextAreaElement) text.rows = Math.min(work.get(name).length + 1, 6);
    };
  }
  field.id = id;
  field.setAttribute("aria-describedby", `${id}-help`);
  update();
  shown.set(field, update);
  const [label, help] = [make("label", { htmlFor: id }, labelOf(name)), make("small", { id: `${id}-help` }, `${setting.help} `, place !== "common" && make("code", {}, `--${name}`))];
  return isBox ? make("div", { className: "field box" }, field, label, help) : make("div", { className: "field" }, label, field, help);
}

/** A list for each of these files' settings, or its ordinary control if it has several values. */
export function fileControl(setting: Setting, place: string): HTMLElement {
  const id = `${place}-${setting.name}`;
  const list = make("select", { id, onchange: () => work.set(setting.name, JSON.parse(list.value) as string[]) });
  const update = () => {
    const now = work.get(setting.name);
    const all = [[], ...work.mainFiles().map((file) => [file]), now];
    const choices = new Map(all.map((files) => [JSON.stringify(files), files.join(", ") || "None"]));
    list.replaceChildren(...options([...choices]));
    list.value = JSON.stringify(now);
  };
  update();
  shown.set(list, update);
  return make("div", { className: "field" }, make("label", { htmlFor: id }, labelOf(setting.name)), list);
}

/** A list of the table's headers for each role, which starts on the column that the engine chose. */
export function columnChoices(table: Table, place: string): HTMLElement {
  const [setting = "", roles = []] = COLUMNS[table.setting] ?? [];
  const has = (role: string) => table.chosen.some(([chosen]) => chosen === role);
  const isPlaced = has("position") || has("location") || (has("lat") && has("lon")) || (has("x") && has("y"));
  const positions = roles.includes("id") ? POSITIONS.filter((role) => !isPlaced || has(role)) : [];
  const list = (role: string): Child => {
    const pairs = () => (work.get(setting)[0] ?? "").split(/,(?=\s*[a-z]+\s*=)/).filter(Boolean);
    const isOwn = (pair: string) => pair.split("=")[0]?.trim() === role;
    // A header that could be misread is given by its number.
    const isPlain = (header: string) => /^[^,=]+$/.test(header) && table.headers.indexOf(header) === table.headers.lastIndexOf(header);
    const choices = table.headers.map((header, at): [string, string] => [isPlain(header) ? header : `${at + 1}`, header || `Column ${at + 1}`]);
    const found = table.chosen.filter(([chosen]) => chosen === role).map(([, at]) => table.headers[at]).join(" + ");
    const named = pairs().find(isOwn)?.replace(/^[^=]*=/, "") ?? "";
    const first: [string, string] = ["", named ? "Let evac find it" : found ? `${found} (found)` : "None found"];
    const typed: [string, string][] = named && choices.every(([value]) => value !== named) ? [[named, named]] : [];
    const select = make("select", { id: `${place}-${setting}-${role}`, value: named }, ...options([first, ...typed, ...choices]));
    select.onchange = () => {
      const all = [...pairs().filter((pair) => !isOwn(pair)), ...(select.value ? [`${role}=${select.value}`] : [])];
      work.set(setting, all.length ? [all.join(",")] : []);
    };
    return make("div", { className: "field" }, make("label", { htmlFor: select.id }, role), select);
  };
  return make("div", { className: "columns" }, ...[...roles, ...positions].map(list));
}

/** What stopped the engine, with a control for each option that it names. */
export function problem(message: string, place: string): HTMLElement {
  const names = new Set([...message.matchAll(/--([a-z][a-z-]*)/g)].map((match) => match[1] ?? ""));
  const remedies = [...names].map((name) => {
    const [setting, table] = [work.setting(name), work.preview?.tables.find((it) => COLUMNS[it.setting]?.[0] === name)];
    if (table) return make("fieldset", {}, make("legend", {}, `The columns of: ${labelOf(table.setting)}`), columnChoices(table, place));
    return setting && isAsked(setting) && control(setting, place);
  });
  for (const [, , sheets] of message.matchAll(/which (sheet|layer) of (.*)\? Choose one/g)) {
    const inputs = work.settings.filter(({ name, kind }) => kind === "input" && work.get(name).some((file) => message.includes(`${file}#`)));
    if (sheets) remedies.push(...inputs.filter(({ name }) => !names.has(name) && names.add(name)).map((it) => control(it, place)));
  }
  const lines = message.split("\n").map((line) => make("li", {}, ...line.split(/(--[a-z][a-z-]*)/).map((part, at) => (at % 2 ? make("code", {}, part) : part))));
  return make("div", { className: "problem" }, make("ul", {}, ...lines), make("div", { className: "fields" }, ...remedies));
}

/** The page's buttons stand for the others. */
export function isAsked({ name }: Setting) {
  return !["out", "report", "public", "lang", "save-study", "threads"].includes(name);
}
