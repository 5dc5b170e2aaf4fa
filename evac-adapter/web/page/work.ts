// The user's work: files, the question, and the scenarios that were kept. No worker holds the only copy.

import type { Preview, Setting, Values } from "./types";

export interface Scenario {
  name: string;
  values: Values;
}

/** Parts that belong to the file with the same name before its extension. */
const SIDE_FILE = /\.(shx|dbf|prj|cpg|qpj|qix|sbn|sbx|tfw|(shp|tif|asc)\.(aux\.)?xml)$/i;

export const isSame = (a: Values, b: Values) => textOf(a) === textOf(b);
const textOf = (values: Values) => JSON.stringify(Object.entries(values).sort(([a], [b]) => (a < b ? -1 : 1)));

class Work {
  settings: Setting[] = [];
  files = new Map<string, Blob>();
  /** The setting that each file seems to be for. */
  guesses = new Map<string, string>();
  values: Values = {};
  scenarios: Scenario[] = [];
  preview: Preview | undefined;
  isUnsaved = false;
  /** Counts the files that were replaced, which outdates an answer as a change of values does. */
  edition = 0;
  private readonly listeners: (() => void)[] = [];

  listen(listener: () => void) {
    this.listeners.push(listener);
  }

  /** Brings the page up to date. */
  tell() {
    for (const listener of this.listeners) listener();
  }

  changed() {
    this.isUnsaved = true;
    this.tell();
  }

  setting(name: string) {
    return this.settings.find((setting) => setting.name === name);
  }

  get(name: string) {
    return this.values[name] ?? [];
  }

  set(name: string, all: string[]) {
    const others = Object.fromEntries(Object.entries(this.values).filter(([other]) => other !== name));
    this.values = all.length ? { ...others, [name]: all } : others;
    this.changed();
  }

  /** The parts of a Shapefile, and the like, that go with a file. */
  sideFiles(name: string) {
    if (SIDE_FILE.test(name) || !/\.(shp|asc|tiff?)$/i.test(name)) return [];
    const stem = name.replace(/\.[^.]*$/, "");
    return [...this.files.keys()].filter((other) => SIDE_FILE.test(other) && other.replace(SIDE_FILE, "") === stem);
  }

  mainFiles() {
    const parts = new Set([...this.files.keys()].flatMap((name) => this.sideFiles(name)));
    return [...this.files.keys()].filter((name) => !parts.has(name));
  }

  /** The settings that name a file, or one of its sheets. */
  uses(file: string, values = this.values) {
    const inputs = this.settings.filter((setting) => setting.kind === "input").map((setting) => setting.name);
    return inputs.filter((name) => values[name]?.some((value) => refersTo(value, file)));
  }

  /** Gives a file to this setting alone, or to none. */
  assign(file: string, setting: string | undefined) {
    for (const name of this.uses(file)) this.set(name, this.get(name).filter((value) => !refersTo(value, file)));
    if (setting) this.set(setting, this.setting(setting)?.isRepeatable ? [...this.get(setting), file] : [file]);
  }

  remove(file: string) {
    this.assign(file, undefined);
    for (const name of [...this.sideFiles(file), file]) this.files.delete(name);
    this.changed();
  }
}

export const refersTo = (value: string, file: string) => value === file || value.startsWith(`${file}#`);
export const work = new Work();
