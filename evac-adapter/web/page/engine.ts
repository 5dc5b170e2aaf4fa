// The page's side of a worker.

import { byId } from "./dom";
import type { Methods, Progress, Reply } from "./worker";

declare const WORKER: string;

const script = URL.createObjectURL(new Blob([WORKER], { type: "text/javascript" }));
const module = (async () => {
  const text = atob(byId("module").textContent ?? "");
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  const stream = new Response(bytes).body?.pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(stream).arrayBuffer());
})();

/** The user ended the work, so there is nothing to report. */
export class Cancelled extends Error {}

export class Engine {
  /** Why it takes no more calls, once that is so. */
  ended: Error | undefined;
  onProgress: (progress: Progress) => void = () => {};
  private readonly worker = new Worker(script);
  private readonly waiting = new Map<number, { resolve(result: unknown): void; reject(error: Error): void }>();
  private readonly held = new Map<string, Blob>();
  private readonly started: Promise<unknown>;
  private calls = 0;

  constructor() {
    this.worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if ("stage" in data) return this.onProgress(data);
      const call = this.waiting.get(data.id);
      this.waiting.delete(data.id);
      if ("result" in data) return call?.resolve(data.result);
      call?.reject(new Error(data.fault));
      if (data.isFatal) this.end(new Error(data.fault));
    };
    this.worker.onerror = () => this.end(new Error("The browser stopped the engine. Try again."));
    this.started = module.then((compiled) => this.send("start", [compiled]));
  }

  async call<Name extends keyof Methods>(name: Name, ...args: Parameters<Methods[Name]>) {
    await this.started;
    return (await this.send(name, args)) as Awaited<ReturnType<Methods[Name]>>;
  }

  /** Hands over the files that it does not have yet. */
  async load(files: Iterable<[string, Blob]>) {
    const fresh = [...files].filter(([name, file]) => this.held.get(name) !== file);
    for (const [name, file] of fresh) this.held.set(name, file);
    await Promise.all(fresh.map(([name, file]) => this.call("add", name, file)));
  }

  end(why: Error = new Cancelled()) {
    this.ended = why;
    this.worker.terminate();
    for (const call of this.waiting.values()) call.reject(why);
    this.waiting.clear();
  }

  private send(name: string, args: unknown[]) {
    return new Promise((resolve, reject) => {
      if (this.ended) return reject(this.ended);
      this.waiting.set(++this.calls, { resolve, reject });
      this.worker.postMessage({ id: this.calls, name, args });
    });
  }
}

let reading: Engine | undefined;

/** The engine that looks at files, apart from the one that holds an answer. */
export function reader(): Engine {
  if (!reading || reading.ended) reading = new Engine();
  return reading;
}
