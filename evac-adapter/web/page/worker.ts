// Runs the engine away from the page, so that the page never freezes and a run can be ended.

import { Engine, initSync } from "engine";
import { unzipSync, zipSync } from "fflate";
import type { Preview, Setting, Values } from "./types";

/** More than this could not be held by the engine either. */
const MOST_UNPACKED_BYTES = 2 ** 31;
const PROGRESS_MILLISECONDS = 200;

let engine: Engine;
let outputs: string[] = [];
let panic = "";
let lastProgress = 0;

Object.assign(globalThis, {
  host: {
    panicked: (message: string) => (panic = message),
    progress(stage: string, gap?: number) {
      if (performance.now() - lastProgress < PROGRESS_MILLISECONDS) return;
      lastProgress = performance.now();
      reply({ stage, gap });
    },
  },
});

const blob = (bytes: Uint8Array) => new Blob([bytes as Uint8Array<ArrayBuffer>]);
const bytesOf = async (file: Blob) => new Uint8Array(await file.arrayBuffer());
const zipped = (entries: [string, Uint8Array][]) => blob(zipSync(Object.fromEntries(entries), { level: 3 }));

const methods = {
  start(module: WebAssembly.Module) {
    initSync({ module });
    engine = new Engine();
  },
  settings: () => JSON.parse(engine.settings()) as Setting[],
  add: async (name: string, file: Blob) => engine.add(name, await bytesOf(file)),
  guess: (name: string) => engine.guess(name),
  preview: (values: Values) => JSON.parse(engine.preview(JSON.stringify(values))) as Preview,
  solve(values: Values, study?: string) {
    outputs = engine.solve(JSON.stringify(values), study);
  },
  write: (name: string) => blob(engine.write(name)),
  residents: (lang: string) => JSON.parse(engine.residents(lang)) as { page: string; warnings: string[] },
  /** All outputs, and what the program would print under the name `printed`. */
  everything: (printed: string) =>
    zipped([...outputs.map((name): [string, Uint8Array] => [name, engine.write(name)]), [printed, engine.write()]]),
  zip: async (files: [string, Blob][]) =>
    zipped(await Promise.all(files.map(async ([name, file]): Promise<[string, Uint8Array]> => [name, await bytesOf(file)]))),
  /** The files of a saved study. None for any other zip, which is left to the engine. */
  async unzipStudy(file: Blob): Promise<[string, Blob][]> {
    const bytes = await bytesOf(file);
    const listed: { name: string; originalSize: number }[] = [];
    try {
      unzipSync(bytes, { filter: (entry) => !listed.push(entry) });
    } catch {
      return [];
    }
    const isOwn = ({ name }: { name: string }) => !name.endsWith("/") && !name.startsWith("__MACOSX/");
    if (!listed.some((entry) => isOwn(entry) && entry.name.endsWith(".toml"))) return [];
    if (listed.reduce((sum, entry) => sum + entry.originalSize, 0) > MOST_UNPACKED_BYTES) throw new RangeError();
    return Object.entries(unzipSync(bytes, { filter: isOwn })).map(([name, content]) => [name, blob(content)]);
  },
};

export type Methods = typeof methods;
export type Progress = { stage: string; gap?: number | undefined };
/** After a fault that `isFatal`, the engine's memory cannot be trusted. */
export type Reply = Progress | { id: number; result: unknown } | { id: number; fault: string; isFatal: boolean };

const reply = (message: Reply) => postMessage(message);

function inWords(error: unknown): string {
  if (typeof error === "string") return error;
  if (panic) return `evac has a fault, and had to stop. Please report this: ${panic}`;
  // An allocation that fails is a trap without a panic.
  if (error instanceof WebAssembly.RuntimeError || error instanceof RangeError) {
    return "This needs more memory than the browser gives a page. Use a smaller area, or the evac program.";
  }
  return `This could not be done: ${error instanceof Error ? error.message : "the cause is not known"}.`;
}

// One call at a time, in their order.
let queue = Promise.resolve();
onmessage = ({ data: { id, name, args } }: MessageEvent<{ id: number; name: keyof Methods; args: never[] }>) => {
  queue = queue.then(async () => {
    try {
      reply({ id, result: await (methods[name] as (...args: never[]) => unknown)(...args) });
    } catch (error) {
      reply({ id, fault: inWords(error), isFatal: typeof error !== "string" });
    }
  });
};
