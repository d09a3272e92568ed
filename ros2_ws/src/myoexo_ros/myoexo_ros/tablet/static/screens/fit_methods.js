// The Fit screen's expert view: every method side by side, with its scores and warnings.

import { download } from "../controls.js";
import { button, card, html, setText, show } from "../dom.js";
import { JOINTS, capital, sentence } from "../words.js";
import { acceptButtons, plot } from "./fit_parts.js";

const METHODS = {
  motion: "Follows pose and speed. The usual one.",
  linear: "Scales each muscle's strength. The fastest.",
  genetic: "Also searches each muscle's shape.",
  refined: "Also fits timing and smoothing.",
  quick: "Adjusts the last calibration to today's electrodes.",
};

function plotsOrWarnings(plots, warnings) {
  const results = html("div", { class: "results" }, plots);
  if (!warnings.length) return [results, html("p", { class: "notes muted" }, "No warnings")];
  const list = html("div", { class: "warnings", hidden: "" }, warnings.map((text) => html("p", { class: "warning" }, sentence(text))));
  const label = `⚠\uFE0E ${warnings.length} warning${warnings.length > 1 ? "s" : ""}`;
  const toggle = button(label, () => {
    show(results, results.hidden);
    show(list, results.hidden);
    setText(toggle, results.hidden ? "Back to the plots" : label);
  }, "notes fair");
  return [results, list, toggle];
}

function methodCard(app, method, result, { fitting, method: usual, inUse }, progress) {
  const heading = html("h1", {}, capital(method));
  if (fitting === method) {
    const cancel = button("Cancel", () => app.call("calibration/cancel"));
    return card("method", heading, html("div", { class: "results" }, progress.element), html("div", { class: "actions" }, cancel));
  }
  if (!result) {
    const start = button(`Fit ${method}`, () => app.call(`calibration/fit_${method}`), "primary");
    start.disabled = !usual || fitting !== "";
    const about = html("div", { class: "results" }, html("p", { class: "muted" }, METHODS[method]));
    return card("method", heading, about, html("div", { class: "actions" }, start));
  }
  const [kind, word] = result.needs_override ? ["bad", "✕ Poor"] : ["good", "✓ Usable"];
  const verdict = html("span", { class: `verdict ${kind}` }, word, inUse === result.made && ", in use");
  const plots = JOINTS.filter((joint) => joint in result.scores).map((joint) => {
    const [{ r2, rmse }, baseline] = [result.scores[joint], result.baseline[joint]];
    const caption = `RMS ${rmse.toFixed(2)} N·m${baseline ? `; angles alone R² ${baseline.r2.toFixed(2)}` : ""}`;
    return plot(joint, result, html("strong", {}, `R² ${r2.toFixed(2)}`), caption);
  });
  const again = button("Refit", () => app.call(`calibration/fit_${method}`));
  const actions = html("fieldset", { class: "actions" }, download("Report", `api/fits/${result.number}`), again, acceptButtons(app, result, "Accept"));
  actions.disabled = fitting !== "";
  return card(
    "method fitted",
    html("div", { class: "title" }, heading, verdict),
    ...plotsOrWarnings(plots, [result.objection, ...result.warnings].filter(Boolean)),
    actions,
  );
}

export function methodsView(app, fits, situation, progress) {
  const offered = situation.method === "quick" ? ["quick"] : ["motion", "linear", "genetic", "refined"];
  return offered.map((method) => methodCard(app, method, fits.find((each) => each.method === method), situation, progress));
}
