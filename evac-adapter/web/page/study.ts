// The work as a study's file, which `evac study` reads too.

import { parse, stringify } from "smol-toml";
import type { Values } from "./types";
import { type Scenario, isSame, refersTo, work } from "./work";

export const STUDY = "study.toml";
/** Settings that a study holds though they do not shape the answer. */
const ALSO_KEPT = ["verify"];

/** Those that were kept, and the question as it stands if it is none of them. */
export function allScenarios(): Scenario[] {
  if (work.scenarios.some(({ values }) => isSame(kept(values), kept(work.values)))) return work.scenarios;
  return [...work.scenarios, { name: freeName(), values: work.values }];
}

export function freeName() {
  for (let number = work.scenarios.length + 1; ; number++) {
    if (work.scenarios.every(({ name }) => name !== `Scenario ${number}`)) return `Scenario ${number}`;
  }
}

function kept(values: Values): Values {
  const isKept = (name: string) => work.setting(name)?.shapesAnswer || ALSO_KEPT.includes(name);
  return Object.fromEntries(Object.entries(values).filter(([name]) => isKept(name)));
}

/** What all scenarios have alike stands once, at the top. */
export function studyText(scenarios: Scenario[]) {
  const keys = (values: Values, isWanted: (name: string) => boolean) =>
    Object.fromEntries(
      work.settings.flatMap(({ name, kind, isRepeatable }) => {
        const all = isWanted(name) ? kept(values)[name] : undefined;
        return all ? [[name, kind === "flag" ? all[0] === "true" : isRepeatable ? all : all[0]]] : [];
      }),
    );
  const isShared = (name: string) => new Set(scenarios.map(({ values }) => JSON.stringify(values[name]))).size === 1;
  return stringify({
    title: work.get("title")[0],
    ...keys(scenarios[0]?.values ?? {}, isShared),
    scenario: scenarios.map(({ name, values }) => ({ name, ...keys(values, (key) => !isShared(key)) })),
  });
}

/** Whether TOML is a study, and not the wording of a residents' page. */
export const isStudy = (text: string) => /^\s*(buildings\s*=|\[\[scenario)/m.test(text);

/** The scenarios of the study at `path` among `files`. The engine judges their keys and values when they are run. */
export function readStudy(path: string, text: string, files: string[]): Scenario[] {
  const { scenario, ...shared } = parse(text.replace(/^\ufeff/, ""));
  const tables = (Array.isArray(scenario) && scenario.length ? scenario : [{}]) as Record<string, unknown>[];
  /** For each loose file, the path that it stands in for. */
  const standsFor = new Map<string, string>();
  const locate = (value: string) => {
    const inside = decodeURIComponent(new URL(value.split(/[\\/]/).map(encodeURIComponent).join("/"), `file:///${encodeURI(path)}`).pathname.slice(1));
    if (files.some((file) => refersTo(inside, file))) return inside;
    // Files that were dropped one by one have lost their folders.
    const loose = inside.split("/").at(-1) ?? "";
    const earlier = standsFor.get(loose) ?? value;
    if (earlier !== value) throw new Error(`${earlier} and ${value} have one name. Drop the study's folder as a zip.`);
    standsFor.set(loose, value);
    return loose;
  };
  return tables.map(({ name, ...own }, index) => {
    const entries = Object.entries({ ...shared, ...own }).flatMap(([key, value]): [string, string[]][] => {
      const setting = work.setting(key);
      if (!setting || setting.kind === "output") throw new Error(`A study has no key '${key}'.`);
      const all = [value].flat().filter((it) => it !== false).map(String);
      return all.length && key !== "lang" ? [[key, setting.kind === "input" ? all.map(locate) : all]] : [];
    });
    return { name: String(name ?? `Scenario ${index + 1}`), values: Object.fromEntries(entries) };
  });
}
