// Starts the page, and ties its steps together.

import { connectAnswer, run, saveStudy, tellOf } from "./answer";
import { byId } from "./dom";
import { reader } from "./engine";
import { openExample, take } from "./files";
import { showQuestion } from "./question";
import { work } from "./work";

const STEPS = ["files", "question", "answer"];

function go(step: string) {
  for (const other of STEPS) {
    byId(other).hidden = other !== step;
    byId(`step-${other}`).ariaCurrent = other === step ? "step" : null;
  }
  byId(step).querySelector<HTMLElement>("h2")?.focus();
}

const ready = (async () => {
  work.settings = await reader().call("settings");
  showQuestion();
  connectAnswer();
  work.tell();
  document.body.classList.add("ready");
})();
ready.catch(() => tellOf("This browser cannot run evac. Use a recent Chrome, Edge or Firefox, with WebAssembly allowed."));

async function receive(files: File[]) {
  await ready;
  if (!files.length) return;
  document.body.classList.add("reading");
  const isStudy = await take(files).catch(tellOf);
  work.tell();
  go("files");
  if (isStudy) await run(work.scenarios.length > 1);
}

for (const step of STEPS) byId(`step-${step}`).onclick = () => go(step);
byId("next").onclick = () => go("question");
byId("run").onclick = byId("run-too").onclick = () => run();
byId("save").onclick = () => saveStudy().catch(tellOf);
byId("example").onclick = () => ready.then(openExample).then(() => go("files"), tellOf);

const picker = byId<HTMLInputElement>("picker");
byId("choose").onclick = () => picker.click();
picker.onchange = () => receive([...(picker.files ?? [])]).finally(() => (picker.value = ""));
addEventListener("dragover", (event) => {
  event.preventDefault();
  document.body.classList.add("dragging");
});
addEventListener("dragleave", (event) => event.relatedTarget || document.body.classList.remove("dragging"));
addEventListener("drop", (event) => {
  event.preventDefault();
  document.body.classList.remove("dragging");
  void receive([...(event.dataTransfer?.files ?? [])]);
});
addEventListener("beforeunload", (event) => work.isUnsaved && work.files.size > 0 && event.preventDefault());
