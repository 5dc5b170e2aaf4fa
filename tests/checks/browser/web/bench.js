// Times evac.html in Chromium: node tests/checks/browser/web/bench.js BUILDINGS SHELTERS

import { execFileSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import puppeteer from "puppeteer-core";
import { Reader, file } from "../harness.js";
import { LAPTOP, Planner, evacHtml } from "./planner.js";

const [buildings, shelters] = process.argv.slice(2).map(Number);
let seed = 1;
const chance = (/** @type {number} */ most) => Math.ceil(((seed = (seed * 48271) % 2147483647) / 2147483647) * most);
/** Evenly over 20 km by 20. @param {string} name @param {string} header @param {number} rows @param {number} most */
const table = (name, header, rows, most) =>
  file(`${name}.csv`, `id,x,y,${header}\n${Array.from({ length: rows }, (_, at) => `${name}-${at},${chance(2e4)},${chance(2e4)},${chance(most)}\n`).join("")}`);
const files = [table("homes", "people", buildings, 20), table("halls", "capacity", shelters, (26 * buildings) / shelters)];

const executablePath = execFileSync("which", [process.env.CHROMIUM ?? "chromium"], { encoding: "utf8" }).trim();
const browser = await puppeteer.launch({ executablePath, args: ["--no-sandbox", "--disable-gpu"] });
const page = await browser.newPage();
const planner = new Planner(new Reader(page));
await page.setViewport(LAPTOP);
await page.goto(pathToFileURL(evacHtml()).href);
await planner.settled();
await page.evaluate("{ let last = performance.now(); window.pause = 0; setInterval(() => { pause = Math.max(pause, performance.now() - last); last = performance.now(); }, 10); }");
await (await page.$("input#picker"))?.uploadFile(...files);
await page.waitForSelector("#town:not([hidden])", { timeout: 120_000 });
const start = performance.now();
await planner.answered();
const [seconds, pause] = [performance.now() - start, Number(await page.evaluate("pause"))].map((it) => (it / 1000).toFixed(2));
console.log(`${buildings} × ${shelters}: ${seconds} s from the click to the map; the page's longest pause was ${pause} s`);
await browser.close();
