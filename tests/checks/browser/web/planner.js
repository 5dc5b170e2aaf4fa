// Uses evac.html as a planner would.

import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { basename, resolve } from "node:path";
import { file } from "../harness.js";

export const LAPTOP = { width: 1280, height: 640 };
export const evacHtml = () => resolve("target/evac.html");
let downloads = 0;

export class Planner {
  /** @param {import("../harness.js").Reader} reader */
  constructor(reader) {
    this.reader = reader;
    this.page = reader.page;
  }

  /** Waits until the files have been read. */
  async settled() {
    await this.page.waitForSelector("body.ready:not(.reading)", { timeout: 120_000 });
  }

  /** @param {...string} paths */
  async drop(...paths) {
    const files = paths.map((path) => [basename(path), readFileSync(path).toString("base64")]);
    await this.settled();
    await this.page.evaluate(async (all) => {
      const dataTransfer = new DataTransfer();
      for (const [name, bytes] of all) dataTransfer.items.add(new File([Uint8Array.from(atob(bytes), (it) => it.charCodeAt(0))], name));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
      await new Promise((done) => setTimeout(done));
    }, files);
    await this.settled();
  }

  /** What each file is taken for. */
  uses() {
    return this.page.$$eval("#file-list li", (rows) =>
      Object.fromEntries(rows.map((row) => [row.querySelector("bdi")?.textContent, row.querySelector("select")?.value])),
    );
  }

  /** Does something that starts a run, and gives the frame of the new report. @param {() => Promise<unknown>} act */
  async answered(act = () => this.page.click("#run")) {
    await this.page.$$eval("iframe", (frames) => frames.forEach((frame) => frame.classList.add("earlier")));
    await act();
    return this.report();
  }

  async report() {
    const found = await this.page.waitForSelector("iframe:not(.earlier), #fault .problem", { timeout: 300_000 });
    const fault = await this.reader.text("#fault");
    if (fault) throw new Error(fault);
    const frame = /** @type {import("puppeteer-core").Frame} */ (await found?.contentFrame());
    await frame.waitForSelector("body[data-showing]");
    return frame;
  }

  /** Saves what a button downloads, and gives its path. @param {string} button */
  async download(button) {
    await this.page.evaluate(() => {
      const offered = Object.assign(window, { blobs: new Map(), create: Reflect.get(window, "create") ?? URL.createObjectURL });
      URL.createObjectURL = (blob) => {
        const url = offered.create(blob);
        offered.blobs.set(url, blob);
        return url;
      };
      const saved = new Promise((done) => {
        HTMLAnchorElement.prototype.click = function () {
          const reader = Object.assign(new FileReader(), { onload: () => done([this.download, `${reader.result}`.split(",")[1]]) });
          reader.readAsDataURL(offered.blobs.get(this.href));
        };
      });
      Object.assign(window, { saved });
    });
    await this.page.click(button);
    const [name, bytes] = /** @type {string[]} */ (await this.page.evaluate("saved"));
    const path = file(`${++downloads}-${name}`, "");
    writeFileSync(path, Buffer.from(bytes, "base64"));
    return path;
  }
}

/** Gives the folder. @param {string} zip */
export function unpacked(zip) {
  execFileSync("python3", ["-m", "zipfile", "-e", zip, `${zip}.d`]);
  return `${zip}.d`;
}
