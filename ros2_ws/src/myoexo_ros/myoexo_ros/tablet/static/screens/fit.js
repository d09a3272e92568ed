import { download } from "../controls.js";
import { bar, button, card, html, page, redraw, setText, show, svg } from "../dom.js";
import { capital, sentence } from "../words.js";

const METHODS = {
  linear: "Scales each muscle's strength. The fastest.",
  genetic: "Also searches each muscle's shape.",
  refined: "Also fits timing and smoothing.",
  quick: "Adjusts the last calibration to today's electrodes.",
};

function plot(joint, { scores, traces }) {
  const [measured, predicted] = [traces.measured[joint], traces.predicted[joint]];
  const top = 1.15 * Math.max(...measured.map(Math.abs), 0.1);
  const line = (kind, values) => svg("path", { class: kind, d: `M${values.map((value, index) => `${index} ${-value}`).join(" ")}` });
  const frame = { viewBox: `0 ${-top} ${measured.length - 1} ${2 * top}`, preserveAspectRatio: "none" };
  const { r2, rmse } = scores[joint];
  return html(
    "div",
    { class: "plot" },
    html("div", { class: "title" }, html("span", {}, capital(joint)), html("small", {}, `error ${rmse.toFixed(2)} N·m`), html("strong", {}, `R² ${r2.toFixed(2)}`)),
    svg("svg", { ...frame, class: "trace", role: "img", "aria-label": `Measured and predicted ${joint} torque` }, line("measured", measured), line("predicted", predicted)),
  );
}

function acceptButton(app, result) {
  const accept = async (service) =>
    (await app.call(`calibration/choose_${result.method}`)) && (await app.call(`calibration/${service}`)) && app.go("assist");
  if (!result.is_poor) return button("Accept", () => accept("accept"), "primary");
  // Overriding takes two taps in different places.
  const confirm = button("Use this poor fit", () => accept("accept_anyway"), "risky");
  const ask = button("Override…", () => show(confirm, confirm.hidden));
  show(confirm, false);
  return [ask, confirm];
}

function plotsOrWarnings(plots, warnings) {
  const results = html("div", { class: "results" }, plots);
  if (!warnings.length) return [results, html("p", { class: "notes muted" }, "No warnings")];
  const list = html("div", { class: "warnings", hidden: "" }, warnings.map((text) => html("p", { class: "warning" }, sentence(text))));
  const label = `⚠\uFE0E Read ${warnings.length} warning${warnings.length > 1 ? "s" : ""}`;
  const toggle = button(label, () => {
    show(results, results.hidden);
    show(list, results.hidden);
    setText(toggle, results.hidden ? "Back to the plots" : label);
  }, "notes fair");
  return [results, list, toggle];
}

function methodCard(app, method, result, { fitting, ready, inUse }, progress) {
  const heading = html("h1", {}, capital(method));
  if (fitting === method) {
    const cancel = button("Cancel", () => app.call("calibration/cancel"));
    return card("method", heading, html("div", { class: "results" }, progress.element), html("div", { class: "actions" }, cancel));
  }
  if (!result) {
    const start = button(`Fit ${method}`, () => app.call(`calibration/fit_${method}`), "primary");
    start.disabled = !ready || fitting !== "";
    const about = html("div", { class: "results" }, html("p", { class: "muted" }, METHODS[method]));
    return card("method", heading, about, html("div", { class: "actions" }, start));
  }
  const [kind, word] = result.is_poor ? ["bad", "✕ Poor"] : ["good", "✓ Usable"];
  const verdict = html("span", { class: `verdict ${kind}` }, word, inUse === result.made && ", in use");
  const plots = Object.keys(result.scores).map((joint) => plot(joint, result));
  const again = button("Refit", () => app.call(`calibration/fit_${method}`));
  const actions = html("fieldset", { class: "actions" }, download("Report", `api/fits/${result.number}`), again, acceptButton(app, result));
  actions.disabled = fitting !== "";
  return card(
    "method fitted",
    html("div", { class: "title" }, heading, verdict),
    ...plotsOrWarnings(plots, result.warnings),
    actions,
  );
}

export function fit(app) {
  const [methods, note, progress] = [html("div", { class: "methods" }), html("p", { class: "muted" }), bar("Fitting…")];
  const quick = button("Quick recalibration", async () => (await app.go("targets")) && app.call("calibration/record_quick"));
  const next = button("Next: assist", () => app.go("assist"), "primary");

  function update({ calibration, robot }, records) {
    const { fitting, message, accepted } = calibration;
    const has = (role) => records.trials.some((trial) => trial.role === role && ["done", "timed_out"].includes(trial.outcome));
    const inUse = records.history.find((each) => each.number === accepted)?.made;
    const situation = { fitting, inUse, ready: has("training") && has("validation") };
    const offered = records.quick ? ["quick"] : ["linear", "genetic", "refined"];
    redraw(methods, [offered, situation, records.fits.map((each) => each.made)], () =>
      offered.map((method) => methodCard(app, method, records.fits.find((each) => each.method === method), situation, progress)),
    );
    progress.update(calibration.progress, `${Math.round(100 * calibration.progress)}%`);
    const legend = "Trials that the fit has not seen. Thick line: measured torque. Thin line: predicted. An R² of 1 is perfect.";
    const usual = records.fits.length ? legend : "Fit one method or several, compare them, then accept one.";
    const failure = message.includes(" fit failed") && `✕ ${sentence(message)}`;
    setText(note, failure || (situation.ready ? usual : "Record the force targets first."));
    show(quick, !fitting && !situation.ready && (records.history.length || robot.profile));
    show(next, !fitting && robot.profile);
  }
  return { element: page("fit", methods, [note, quick, next]), update };
}
