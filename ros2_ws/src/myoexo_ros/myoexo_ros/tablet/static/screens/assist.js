import { download, settingControl } from "../controls.js";
import { bar, button, card, html, page, redraw, set, setText, show, svg } from "../dom.js";
import { figure, visibleShare } from "../figure.js";
import { JOINTS, angleText, minutes, muscleLabel, percent, sentence } from "../words.js";
import { pushTest } from "./push_test.js";
import { region } from "./region.js";

const TARGET_RADIUS = 40; // mm

function tile(label) {
  const [value, detail] = [html("strong"), html("span")];
  return { element: html("div", { class: "tile" }, html("small", {}, label), value, detail), value, detail };
}

export function assist(app) {
  const drawing = figure("-170 -320 900 1000", "The wearer's arm and the target");
  const target = svg(
    "g",
    { class: "target" },
    svg("circle", { r: TARGET_RADIUS + 22 }),
    svg("path", { d: "M-84 0H-46M46 0H84M0-84V-46M0 46V84" }),
  );
  drawing.element.append(target);
  const tiles = { shoulder: tile("Shoulder"), elbow: tile("Elbow"), reached: tile("Targets reached"), time: tile("Time assisted") };
  const limits = region(drawing);
  const stage = card("stage", html("div", { class: "view" }, drawing.element, limits.element), html("div", { class: "tiles" }, Object.values(tiles).map((each) => each.element)));
  const sliders = [
    settingControl(app, "admittance.gain", "Assistance", { low: 0, high: 3, step: 0.1, slider: true }, (value) => `× ${value.toFixed(1)}`),
    settingControl(app, "admittance.support", "Weight support", { low: 0, high: 1, step: 0.05, slider: true }, percent),
    settingControl(app, "admittance.damping", "Damping", { low: 1, high: 20, step: 0.5, slider: true }, (value) => `${value} N·m·s/rad`),
  ];
  const payload = settingControl(app, "controller.payload", "Payload", { low: 0, high: 5, step: 0.25 }, (value) => `${value} kg`);
  payload.element.firstChild.append(html("small", {}, "held, or hung on the handle"));
  const gains = [...sliders, payload];
  const test = pushTest(app);
  const levels = html("div", { class: "bars" });
  const side = html("div", { class: "side" }, card("gains", gains.map((each) => each.element)), card("activity", html("small", {}, "Muscle activity, of the most in calibration"), levels));
  const arena = html("div", { class: "arena" }, test.result, stage);
  const note = html("p", { class: "muted" });
  const [summary, report] = [download("Summary", "api/summary"), download("Report", "")];
  // Each keeps its place, and Enable is not where "Next" was, so that no double tap starts the arm.
  const [enable, disable] = [button("Enable", () => app.call("enable"), "primary"), button("Disable", () => app.call("disable"), "primary")];
  let bars = [];

  function update(frame) {
    const { robot, arm, settings, calibration } = frame;
    const { running, verdict } = calibration.push_test;
    test.update(frame);
    for (const part of [arena, side]) show(part, !running);
    const active = robot.state === "active";
    if (arm.angles) drawing.pose(arm.angles, arm.lengths);
    drawing.light(arm.activity);
    limits.update(robot, arm);
    show(target, active && arm.target);
    if (arm.target) set(target, "transform", `translate(${1000 * arm.target[0]} ${-1000 * arm.target[1]})`);
    JOINTS.forEach((joint, index) => {
      setText(tiles[joint].value, arm.angles ? angleText(arm.angles[index]) : "–");
      setText(tiles[joint].detail, joint in arm.torque ? `${(Math.round(10 * arm.torque[joint]) / 10).toFixed(1).replace("-", "−")} N·m` : "");
    });
    setText(tiles.reached.value, `${arm.reached} of ${arm.shown}`);
    setText(tiles.time.value, minutes(arm.duration));
    redraw(levels, Object.keys(arm.activity), (names) => {
      bars = names.map((name) => bar(muscleLabel(name)));
      return names.length ? bars.map((each) => each.element) : html("p", { class: "muted" }, "Muscle activity shows once a fit is accepted.");
    });
    Object.values(arm.activity).forEach((level, index) => bars[index].update(visibleShare(level), percent(level)));
    for (const control of gains) control.update(settings);
    const blocked = robot.state === "holding" && (robot.profile ? robot.not_ready : "accept a fit in step 4 first");
    const failed = verdict && !["sound", "unclear"].includes(verdict.finding);
    const advice = failed ? "The push test failed: the arm may move wrongly if you enable it." : "Ready. Assistance fades in when you enable it.";
    const ready = robot.state === "holding" ? advice : "";
    const moving = active || running || robot.state === "lowering";
    setText(note, active ? "Reach for the ring." : blocked ? `Not ready: ${blocked}.` : sentence(ready));
    enable.disabled = robot.state !== "holding" || running;
    disable.disabled = !active && robot.state !== "lowering";
    // Saving a file can hide the page, which would stop the arm.
    show(summary, !moving && arm.duration > 0);
    show(report, !moving && calibration.accepted);
    set(report, "href", `api/accepted/${calibration.accepted}`);
  }
  return { element: page("assist", [arena, side, ...test.cues], [note, test.cancel, summary, report, enable, disable]), update };
}
