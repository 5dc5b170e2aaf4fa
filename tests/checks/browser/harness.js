// Writes pages with the real program, and opens them as a reader would. Run from the repository's root.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, describe, it } from "node:test";
import { pathToFileURL } from "node:url";
import axe from "axe-core";
import puppeteer from "puppeteer-core";
import { extractText } from "unpdf";

export const DESKTOP = { width: 1280, height: 720 };
export const PHONE = { width: 320, height: 640 };
export const MARKUP = "</script></template></title><img src=x><!--&amp;";
export const TOWN = ["buildings.csv", "shelters.csv", "roads.geojson"].map(example);
export const FLOOD = "--hazard=docs/example/flood.geojson";
export const GIVEN = example("plan.csv");
const BROWSERS = /** @type {const} */ ([
  ["chrome", process.env.CHROMIUM ?? "chromium"],
  ["firefox", process.env.FIREFOX ?? "firefox-esr"],
]);
const CHROMIUM_FLAGS = ["--no-sandbox", "--disable-gpu", "--disable-quic", "--disable-component-update"];

const folder = mkdtempSync(join(tmpdir(), "evac-pages-"));
process.on("exit", () => rmSync(folder, { recursive: true }));
/** @type {Map<string, string>} */
const runs = new Map();

/** The option that a file of the example town is named after. @param {string} name */
function example(name) {
  return `--${name.split(".")[0]}=docs/example/${name}`;
}

/** Writes a file, and gives its path. @param {string} name @param {string} text */
export function file(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

/** Writes a table for each option, and gives the options. @param {string} prefix
 * @param {Record<string, string>} texts */
export function tables(prefix, texts) {
  return Object.entries(texts).map(([option, text]) => `--${option}=${file(`${prefix}-${option}.csv`, text)}`);
}

/** Runs evac, once for each line, and gives the path of the page. The tables lie beside it.
 * @param {"report" | "public"} page @param {...string} line */
export function written(page, ...line) {
  const key = JSON.stringify([page, line]);
  const out = runs.get(key) ?? mkdtempSync(join(folder, "run-"));
  if (!runs.has(key)) {
    const outputs = [`--out=${out}`, `--${page}=${out}/page.html`];
    const run = spawnSync(process.env.EVAC ?? "target/release/evac", [...line, ...outputs], { encoding: "utf8" });
    assert.ok(run.status === 0 || run.status === 1, `evac gave no answer: ${run.error ?? run.stderr}`);
    runs.set(key, out);
  }
  return `${out}/page.html`;
}

/** Of a table whose cells hold no commas. @param {string} path @returns {Record<string, string>[]} */
export function rowsOf(path) {
  const [header, ...rows] = readFileSync(path, "utf8").trim().split(/\r?\n/).map((line) => line.split(","));
  return rows.map((cells) => Object.fromEntries(header.map((name, at) => [name, cells[at]])));
}

/** A page in a browser. */
export class Reader {
  /** @param {import("puppeteer-core").Page} page */
  constructor(page) {
    this.page = page;
  }

  /** What is visible in each match. @param {string} selector */
  texts(selector) {
    return this.page.$$eval(selector, (all) => all.map((it) => /** @type {HTMLElement} */ (it).innerText ?? it.textContent));
  }

  /** @param {string} selector */
  async text(selector) {
    return (await this.texts(selector)).join("\n");
  }

  /** Waits until some match holds the text. @param {string} selector @param {string} text */
  async sees(selector, text) {
    const holds = (/** @type {string} */ where, /** @type {string} */ what) =>
      [...document.querySelectorAll(where)].some((it) => it.textContent?.includes(what));
    await this.page.waitForFunction(holds, { polling: 50, timeout: 60_000 }, selector, text).catch(async () => {
      assert.fail(`${selector} lacks ${text}, and has: ${await this.text(selector)}`);
    });
  }

  /** Enters each query into the search, and gives the heading of its answer and the matches offered.
   * @param {...string} queries */
  async ask(...queries) {
    await this.page.evaluate('(typeof opening === "undefined" ? page.directory() : opening).then(() => {})');
    return this.page.evaluate(async (all) => {
      const field = /** @type {HTMLInputElement} */ (document.querySelector("#search"));
      const texts = (/** @type {string} */ selector) => [...document.querySelectorAll(selector)].map((it) => it.textContent ?? "");
      const replies = [];
      for (const query of all) {
        field.value = query;
        field.dispatchEvent(new Event("input"));
        // Once unpacked, a page answers before the next task.
        await new Promise((done) => setTimeout(done));
        const [answer = null] = texts("#details h2, #answer h2");
        replies.push({ query, answer, told: texts("#details, #answer").join(), offered: texts("#matches button > bdi") });
      }
      return replies;
    }, queries);
  }

  /** The text of what has the focus, if it matches. @param {string} selector */
  async hasFocusOn(selector) {
    await this.page.waitForFunction((it) => document.activeElement?.matches(it), { polling: 50, timeout: 20_000 }, selector);
    return this.page.evaluate(() => document.activeElement?.textContent ?? "");
  }

  /** @param {string} selector */
  box(selector) {
    return this.page.$eval(selector, (it) => it.getBoundingClientRect().toJSON());
  }

  /** The text of each sheet of paper, after a button has asked to print. @param {?string} button
   * @param {"a4" | "letter"} format */
  async printed(button, format = "letter") {
    if (button) {
      await this.page.evaluate(() => (window.print = () => document.body.classList.add("asked-to-print")));
      await this.page.click(button);
      await this.page.waitForSelector(".asked-to-print");
    }
    const { text } = await extractText(new Uint8Array(await this.page.pdf({ format })));
    await this.page.evaluate(() => document.body.classList.remove("asked-to-print"));
    return text;
  }

  async isAccessible() {
    await this.page.evaluate(axe.source);
    const { violations } = /** @type {axe.AxeResults} */ (await this.page.evaluate("axe.run()"));
    assert.deepEqual(violations.map(({ id, nodes }) => `${id}: ${nodes[0].target}: ${nodes[0].failureSummary}`), []);
  }
}

/** @typedef {(name: string, path: () => string, size: import("puppeteer-core").Viewport, use: (reader: Reader) => Promise<void>) => void} Test */

/** Declares tests for both browsers. Each also fails on an error in the console, on any request but
 * the one for the page, on markup from a name, and if the page scrolls sideways.
 * @param {(test: Test, isChromium: boolean) => void} declare */
export function inEachBrowser(declare) {
  for (const [kind, program] of BROWSERS) {
    describe(kind, () => {
      /** @type {import("puppeteer-core").Browser} */
      let browser;
      before(async () => {
        const executablePath = execFileSync("which", [program], { encoding: "utf8" }).trim();
        browser = await puppeteer.launch({ browser: kind, executablePath, args: kind === "chrome" ? CHROMIUM_FLAGS : [], timeout: 120_000 });
      });
      after(() => browser?.close());
      declare((name, path, size, use) => {
        it(name, async (context) => {
          const [url, page] = [pathToFileURL(path()).href, await browser.newPage()];
          context.after(() => page.close());
          /** @type {string[]} */
          const faults = [];
          page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
          page.on("pageerror", (error) => faults.push(`${error}`));
          page.on("request", (request) => request.url() === url || /^(data|blob):|^about:srcdoc/.test(request.url()) || faults.push(request.url()));
          await page.setViewport(size);
          await page.goto(url);
          await use(new Reader(page));
          assert.deepEqual(faults, []);
          assert.equal(await page.$("img"), null);
          const excess = await page.$eval("html", (it) => it.scrollWidth - it.clientWidth);
          assert.ok(excess <= 0, `the page scrolls ${excess} pixels sideways`);
        });
      }, kind === "chrome");
    });
  }
}
