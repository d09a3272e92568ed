// What both views of the Fit screen show of a result.

import { button, html, show, svg } from "../dom.js";
import { capital } from "../words.js";

export function plot(joint, { traces }, headline, caption) {
  const [measured, predicted] = [traces.measured[joint], traces.predicted[joint]];
  const top = 1.05 * Math.max(...[...measured, ...predicted].map(Math.abs), 0.1);
  const line = (kind, values) => svg("path", { class: kind, d: `M${values.map((value, index) => `${index} ${-value}`).join(" ")}` });
  const frame = { viewBox: `0 ${-top} ${measured.length - 1} ${2 * top}`, preserveAspectRatio: "none" };
  return html(
    "div",
    { class: "plot" },
    html("div", { class: "title" }, html("span", {}, capital(joint)), headline),
    svg("svg", { ...frame, class: "trace", role: "img", "aria-label": `Measured and predicted ${joint} torque` }, line("measured", measured), line("predicted", predicted)),
    caption && html("small", {}, caption),
  );
}

export function acceptButtons(app, result, label) {
  const accept = async (service) =>
    (await app.call(`calibration/choose_${result.method}`)) && (await app.call(`calibration/${service}`)) && app.go("assist");
  if (!result.needs_override) return [button(label, () => accept("accept"), "primary")];
  // Overriding takes two taps in different places.
  const confirm = button("Use this poor fit", () => accept("accept_anyway"), "risky");
  const ask = button("Override…", () => show(confirm, confirm.hidden));
  show(confirm, false);
  return [ask, confirm];
}
