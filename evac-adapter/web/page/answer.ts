// The third step: runs the question, shows its report, and keeps scenarios and downloads.

import { problem } from "./controls";
import { button, byId, download, fill, make, options } from "./dom";
import { Cancelled, Engine, reader } from "./engine";
import { STUDY, allScenarios, freeName, studyText } from "./study";
import type { Values } from "./types";
import { isSame, work } from "./work";

const REPORT = "report.html";
const STAGES: Record<string, string> = { Solving: "Finding the best plan", Searching: "Searching", Verifying: "Verifying" };
const LANGUAGES: [string, string][] = [["en", "English"], ["ja", "日本語"], ["es", "Español"], ["pt", "Português"]];

/** The answer on show. Its engine lives on, to write what is downloaded. */
let answer: { engine: Engine; report: Blob; values: Values; question: () => string; asked: string; frame: HTMLIFrameElement } | undefined;
/** What Cancel ends. */
let busy: Engine | undefined;

export function tellOf(error: unknown) {
  if (error instanceof Cancelled) return;
  fill(byId("fault"), problem(error instanceof Error ? error.message : String(error), "fault"), button("Dismiss", () => fill(byId("fault"))));
}

/** Shows that an engine is at work, until it is done or cancelled. */
async function whileBusy(engine: Engine, doing: string, task: (say: (text: string) => void) => Promise<void>) {
  if (busy && busy === answer?.engine) return;
  busy?.end();
  busy = engine;
  const [start, say] = [performance.now(), (text: string) => void (busy === engine && (byId("doing").textContent = `${text}…`))];
  const tick = () => (byId("clock").textContent = `${Math.floor((performance.now() - start) / 1000)} s`);
  const clock = setInterval(tick, 500);
  engine.onProgress = ({ stage, gap }) => say((STAGES[stage] ?? stage) + (gap === undefined ? "" : `; a better plan could save at most ${Math.ceil(gap * 1000) / 10}%`));
  tick();
  say(doing);
  fill(byId("fault"));
  byId("busy").hidden = false;
  await task(say).catch(tellOf);
  clearInterval(clock);
  if (busy !== engine) return;
  busy = undefined;
  if (byId("busy").contains(document.activeElement)) byId("run").focus();
  byId("busy").hidden = true;
  work.tell();
}

/** Answers the question as it stands, or compares all scenarios. If that fails, the last answer stays. */
export async function run(isStudy = false) {
  if (busy && busy === answer?.engine) return;
  const engine = new Engine();
  const question = () => JSON.stringify([work.edition, isStudy ? studyText(allScenarios()) : Object.entries(work.values).sort()]);
  const [asked, files] = [question(), new Map(work.files)];
  const own = Object.entries(work.values).filter(([name]) => !isStudy || work.setting(name)?.isForStudy);
  const values: Values = { ...Object.fromEntries(own), out: ["tables"], report: [REPORT] };
  if (isStudy) files.set(STUDY, new Blob([studyText(allScenarios())]));
  await whileBusy(engine, "Reading the files", async (say) => {
    await engine.load(files);
    await engine.call("solve", values, isStudy ? STUDY : undefined);
    say("Drawing the report");
    const report = await engine.call("write", REPORT);
    // The frame's name tells the report which changes to offer on its map.
    const changes = isStudy ? [] : ["close", "resize", ...(values.roads ? ["block"] : [])].filter((name) => work.setting(name));
    const frame = make("iframe", { title: "The report", name: `evac ${changes.join(" ")}` });
    frame.sandbox.add("allow-scripts", "allow-modals");
    frame.srcdoc = await report.text();
    answer?.engine.end();
    answer = { engine, report, values, question, asked, frame };
    byId("step-answer").click();
    fill(byId("report"), frame);
  });
  if (answer?.engine !== engine) engine.end();
}

type Change = { change: "close" | "reopen"; id: string } | { change: "resize"; id: string; places: string } | { change: "block"; across: number[][] };

function apply(edit: Change) {
  if (edit.change === "block") {
    let number = 1;
    while (work.files.has(`blocked-${number}.geojson`)) number++;
    const feature = { type: "Feature", properties: {}, geometry: { type: "LineString", coordinates: edit.across } };
    work.files.set(`blocked-${number}.geojson`, new Blob([JSON.stringify({ type: "FeatureCollection", features: [feature] })]));
    work.assign(`blocked-${number}.geojson`, "block");
  } else if (edit.change === "resize") {
    work.set("resize", [...work.get("resize").filter((it) => !it.startsWith(`${edit.id}=`)), `${edit.id}=${edit.places || "unlimited"}`]);
  } else {
    work.set("close", [...work.get("close").filter((id) => id !== edit.id), ...(edit.change === "close" ? [edit.id] : [])]);
  }
  void run();
}

function keep() {
  const field = byId<HTMLInputElement>("scenario-name");
  const name = field.value.trim() || freeName();
  const at = work.scenarios.findIndex((scenario) => scenario.name === name);
  if (at >= 0 && !confirm(`Replace the scenario “${name}”?`)) return;
  work.scenarios.splice(at < 0 ? work.scenarios.length : at, 1, { name, values: work.values });
  field.value = "";
  work.changed();
}

export async function saveStudy() {
  const files: [string, Blob][] = [...work.files, [STUDY, new Blob([studyText(allScenarios())])]];
  download("study.zip", await reader().call("zip", files));
  work.isUnsaved = false;
}

function showScenarios() {
  const chips = work.scenarios.map(({ name, values }, at) => {
    const open = () => {
      const isKept = work.scenarios.some((other) => isSame(other.values, work.values));
      if (!isKept && !confirm("The question as it stands is not kept as a scenario. Leave it?")) return;
      work.values = values;
      work.tell();
      void run();
    };
    const drop = () => {
      work.scenarios.splice(at, 1);
      work.changed();
      byId("scenario-name").focus();
    };
    const opener = button(name, open, { id: `scenario-${at}`, className: "", ariaPressed: `${isSame(values, work.values)}` });
    return make("li", {}, opener, button("×", drop, { className: "", ariaLabel: `Remove the scenario ${name}` }));
  });
  fill(byId("scenarios"), ...chips);
  const count = allScenarios().length;
  Object.assign(byId("compare"), { hidden: count < 2, textContent: `Compare ${count} scenarios` });
}

export function connectAnswer() {
  const offer = (id: string, doing: string, write: (engine: Engine) => Promise<void>) => {
    byId(id).onclick = () => answer && whileBusy(answer.engine, doing, () => write((answer as { engine: Engine }).engine));
  };
  offer("get-all", "Writing the tables and layers", async (engine) => {
    download("evac-results.zip", await engine.call("everything", answer?.values.json ? "answer.json" : "summary.txt"));
  });
  offer("get-public", "Writing the residents' page", async (engine) => {
    await engine.load([...work.files].filter(([name]) => name.endsWith(".toml")));
    const { page, warnings } = await engine.call("residents", byId<HTMLSelectElement>("lang").value);
    download("residents.html", new Blob([page]));
    if (warnings.length) tellOf(warnings.join("\n"));
  });
  byId("get-report").onclick = () => answer && download(REPORT, answer.report);
  byId("cancel").onclick = () => busy?.end();
  byId("compare").onclick = () => run(true);
  byId("keep").onsubmit = (event) => {
    event.preventDefault();
    keep();
  };
  addEventListener("message", (event: MessageEvent<Change>) => event.source === answer?.frame.contentWindow && apply(event.data));
  work.listen(() => {
    showScenarios();
    const [list, own] = [byId<HTMLSelectElement>("lang"), work.mainFiles().filter((name) => name.endsWith(".toml"))];
    if (list.length !== LANGUAGES.length + own.length) fill(list, ...options([...LANGUAGES, ...own.map((name): [string, string] => [name, name])]));
    document.body.classList.toggle("answered", Boolean(answer));
    const isStale = answer && answer.question() !== answer.asked;
    const notice = isStale ? "This answers an earlier question. Run again to bring it up to date." : answer?.engine.ended && "Run again before you download the tables or the residents' page.";
    Object.assign(byId("stale"), { hidden: !notice || Boolean(busy), textContent: notice || "" });
    for (const id of ["get-all", "get-public"]) byId<HTMLButtonElement>(id).disabled = Boolean(answer?.engine.ended);
  });
}
