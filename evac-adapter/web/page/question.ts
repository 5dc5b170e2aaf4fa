// The second step: the common settings in view, and all the others folded away.

import { control, fileControl, isAsked } from "./controls";
import { button, byId, fill, make, options } from "./dom";
import { work } from "./work";

/** A setting that the engine does not have is passed over. */
const COMMON: [heading: string, settings: string[]][] = [
  ["Who must leave", ["hazard", "arrival", "share", "delay"]],
  ["How they get there", ["roads", "speed", "max-time", "crowds"]],
  ["The shelters", ["close", "candidates", "open", "to-safety"]],
  ["The aim", ["aim", "whole", "title"]],
];

function task() {
  const choose = (value: string) => {
    const known = [...work.guesses].find(([file, guess]) => guess === "plan" && work.files.has(file))?.[0];
    if (value === "plan") for (const { name, isCheckOnly } of work.settings) if (isCheckOnly) work.set(name, []);
    if (value === "nearest") for (const name of ["plan", "plan-columns", "update"]) work.set(name, []);
    if (value === "check" && known && !work.get("plan").length) work.set("plan", [known]);
    isCheckWanted = value === "check";
    work.set("nearest", value === "nearest" ? ["true"] : []);
  };
  let isCheckWanted = false;
  const tasks = [
    ["plan", "Make the best plan", "Who goes to which shelter"],
    ["check", "Check our plan", "Does it work, and what would improve it?"],
    ["nearest", "Check “go to the nearest”", "What happens without a plan"],
  ] as const;
  const boxes = tasks.map(([value]) => make("input", { type: "radio", name: "task", value, id: `task-${value}`, onchange: () => choose(value) }));
  const ofCheck = make("div", { className: "fields" }, ...controls(["plan", "max-moved", "min-saving"]));
  work.listen(() => {
    const now = work.get("nearest").length ? "nearest" : work.get("plan").length || isCheckWanted ? "check" : "plan";
    for (const box of boxes) box.checked = box.value === now;
    ofCheck.hidden = now === "plan";
    document.body.classList.toggle("lacks-plan", now === "check" && !work.get("plan").length);
  });
  const cards = tasks.map(([, label, help], at) => make("label", {}, boxes[at], make("span", {}, make("b", {}, label), make("small", {}, help))));
  const lack = make("p", { className: "notice", id: "lack" }, "Choose the file with your plan. Without one, evac makes the best plan.");
  return make("fieldset", { className: "card task" }, make("legend", {}, "What do you want to know?"), make("div", { className: "tasks" }, ...cards), ofCheck, lack);
}

function controls(names: string[]) {
  const settings = names.flatMap((name) => work.setting(name) ?? []);
  return settings.map((setting) => (setting.kind === "input" ? fileControl : control)(setting, "common"));
}

/** Writes a line of the setting `group` from the tables' own headers. */
function groups() {
  const lists = { people: make("select", { id: "group-people" }), needs: make("select", { id: "group-needs" }) };
  const name = make("input", { id: "group-name", placeholder: "frail" });
  const speed = make("input", { id: "group-speed", type: "number", min: "0", step: "any" });
  const first = make("input", { id: "group-priority", type: "checkbox" });
  const offer = () => {
    for (const [list, table] of [[lists.people, "buildings"], [lists.needs, "shelters"]] as const) {
      const [headers, { value }] = [work.preview?.tables.find((it) => it.setting === table)?.headers ?? [], list];
      fill(list, ...options([["", "None"], ...headers.map((header): [string, string] => [header, header])]));
      list.value = headers.includes(value) ? value : "";
    }
  };
  const add = () => {
    const keys = { people: lists.people.value, speed: speed.value, needs: lists.needs.value, priority: first.checked ? "1" : "" };
    const pairs = Object.entries(keys).filter(([, value]) => value).map((pair) => pair.join("="));
    work.set("group", [...work.get("group"), `${name.value.trim() || lists.people.value}:${pairs.join(",")}`]);
  };
  const field = (label: string, input: HTMLElement) => make("div", { className: "field" }, make("label", { htmlFor: input.id }, label), input);
  const fields = make("div", { className: "fields" },
    field("Name", name), field("Column with their number", lists.people), field("Their speed, km/h", speed),
    field("Column of shelters that suit them", lists.needs),
    make("div", { className: "field box" }, first, make("label", { htmlFor: first.id }, "Place them first in a shortage")),
  );
  const summary = make("summary", {}, "Groups with other needs, such as the frail");
  const part = make("details", { className: "card", ontoggle: offer }, summary, fields, make("p", {}, button("Add this group", add)), ...controls(["group"]));
  work.listen(() => (part.open ||= work.get("group").length > 0));
  return part;
}

export function showQuestion() {
  const common = COMMON.map(([heading, names]) => make("fieldset", { className: "card" }, make("legend", {}, heading), ...controls(names)));
  const asked = work.settings.filter(isAsked);
  const sections = [...new Set(asked.map(({ section }) => section))].map((section) => {
    const own = asked.filter((setting) => setting.section === section);
    const inUse = make("span", { className: "count" });
    work.listen(() => {
      const count = own.filter(({ name }) => work.get(name).length).length;
      inUse.textContent = count ? `${count} set` : "";
    });
    const fields = make("div", { className: "fields" }, ...own.map((setting) => control(setting, "all")));
    return make("details", { className: "section" }, make("summary", {}, section, " ", inUse), fields);
  });
  const rest = make("section", { className: "card" }, make("h3", {}, "Every option"), ...sections);
  fill(byId("form"), task(), make("div", { className: "common" }, ...common), groups(), rest);
}
