// The page of a graph without a robot. The task runs in the estimator; this only shows it.

import { html, redraw, set, setText, show } from "../dom.js";
import { Link } from "../link.js";
import { sentence } from "../words.js";
import { alterationEditor } from "./alteration.js";
import { field } from "./field.js";
import { playTones } from "./tones.js";
import { SOURCES, STATES, instruction, outputLabel } from "./words.js";

const byId = (id) => document.getElementById(id);
const NO_CUE = { cursor: null, target: null };
const TOAST_TIME = 6000; // ms
let [toastTimer, lastTask] = [0, null];

history.replaceState(null, "", "/"); // the pairing token is in a cookie by now
const link = new Link(render, () => {
  showState("lost");
  say("No contact with myoexo. Reconnecting.", true);
  if (lastTask) drawing.update(lastTask, NO_CUE, null);
  outputs.classList.add("stale");
  document.body.classList.add("lost");
});

async function request(content) {
  const { ok, message } = await link.request(content);
  setText(byId("toast"), ok ? "" : sentence(message));
  show(byId("toast"), !ok);
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => show(byId("toast"), false), TOAST_TIME);
  return ok;
}

const [drawing, editor] = [field(), alterationEditor(request)];
const [words, tally] = [html("p", { id: "instruction", role: "status" }), html("p", { id: "tally" })];
const [outputs, results] = [html("div", { id: "outputs" }), html("div", { id: "results" })];
byId("field").append(drawing.element, words, tally);
byId("panel").append(outputs, editor.element, results);
for (const id of ["start", "pause", "end"]) byId(id).addEventListener("click", () => request({ do: "call", name: `feedback/${id}` }));
for (const id of ["take", "release"]) byId(id).addEventListener("click", () => request({ do: id }));

function showState(state) {
  set(byId("state"), "data-state", state);
  setText(byId("state"), STATES[state]);
}

function say(text, isWarning) {
  setText(words, text);
  words.classList.toggle("warning", isWarning);
}

function outputRow({ name, unit, value }) {
  const number = value === null ? "no estimate" : `${Number(value.toFixed(2)).toFixed(2)} ${unit}`; // twice, against "-0.00"
  return html("p", { class: "output" }, html("span", {}, outputLabel(name)), html("strong", {}, number));
}

function resultsTable(blocks) {
  const row = (tag, cells) => html("tr", {}, cells.map((cell) => html(tag, {}, String(cell))));
  const error = (angle) => (angle === null ? "–" : `${Math.round((angle * 180) / Math.PI)}°`);
  const rows = blocks.map((block) => row("td", [block.number, block.alteration, `${block.acquired} of ${block.done}`, error(block.initial_error)]));
  return rows.length ? html("table", {}, row("th", ["Block", "Vectors", "Held", "Error"]), rows.reverse()) : null;
}

function showButtons({ task, control, browsers, heard }) {
  const inControl = control === "yours";
  show(byId("take"), control === "free");
  show(byId("release"), inControl && browsers > 1 && task.state !== "running");
  byId("pause").disabled = task.state !== "running";
  show(byId("end"), inControl && task.state === "paused");
  show(byId("start"), inControl && task.state !== "running" && !task.unavailable);
  byId("start").disabled = !heard;
  setText(byId("start"), task.state === "paused" ? "Resume" : `Start block ${task.results.length + 1}`);
  show(byId("trials"), inControl && task.state === "idle" && task.results.some((block) => block.done));
  const saved = task.folder && task.state === "idle" ? `Saved in ${task.folder}` : "";
  setText(byId("saved"), task.unsaved ? sentence(task.unsaved) : inControl ? saved : "Watching");
  byId("saved").classList.toggle("warning", Boolean(task.unsaved));
}

function render(frame) {
  const { task, cue, heard } = frame;
  lastTask = task;
  document.body.classList.remove("lost");
  outputs.classList.remove("stale");
  showState(heard ? task.state : "lost");
  setText(byId("source"), ["myoexo", "no robot", SOURCES[task.source]].filter(Boolean).join(" · "));
  setText(byId("wearer"), task.settings.participant || "Feedback");
  showButtons(frame);

  // The participant must not see how the vectors were altered: not during a block, nor on a second screen.
  const showsPanel = task.state === "idle" && (frame.control === "yours" || Boolean(task.unavailable));
  show(byId("panel"), showsPanel);
  byId("feedback-screen").classList.toggle("field-only", !showsPanel);
  byId("feedback-screen").classList.toggle("numbers-only", Boolean(task.unavailable));
  redraw(outputs, frame.outputs, (values) => values.map(outputRow));
  redraw(results, task.results, resultsTable);
  const chosen = editor.update(task);
  drawing.update(task, cue, showsPanel && !task.unavailable ? chosen : null);
  show(drawing.element, !task.unavailable);

  if (!heard) say("The estimator is silent.", true);
  else if (cue.problem) say(`No estimate: ${cue.problem}.`, true);
  else say(task.unavailable ? sentence(task.unavailable) : instruction(task, cue.phase), false);
  const block = task.state === "idle" ? null : task.results.at(-1);
  setText(tally, block ? `Block ${block.number}: ${block.done} of ${block.planned} trials` : "");
  playTones(task, cue);
}
