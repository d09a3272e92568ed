import { protocolButtons, trialMarks } from "../controls.js";
import { bar, button, card, html, page, redraw, set, setText, show } from "../dom.js";
import { figure } from "../figure.js";
import { effortOrder, effortWords, muscleLabel, sentence } from "../words.js";

const AGAINST = "against the desk, not the robot";

function instruction({ activity, trial, phase, message }, trials, joints) {
  const way = trial?.direction;
  if (phase === "prepare") return [`Get ready to ${effortWords(way, joints)}`, `Rest now. You will push ${AGAINST}.`];
  if (phase === "contract") return [`${effortOrder(way, joints)}!`, `As hard as you can without pain, ${AGAINST}.`];
  if (activity === "recording") return ["Relax completely", "Measuring the resting signal."];
  if (trials.some((each) => each.outcome === "pending")) return ["Paused", sentence(message)];
  if (trials.length) return ["✓ Maximal efforts recorded", "Let the wearer rest before the force targets."];
  return ["Maximal efforts", `Elbow at a right angle. The wearer pushes hard in ${joints.length > 1 ? "four directions" : "both directions"}, ${AGAINST}.`];
}

export function contractions(app) {
  const drawing = figure("-170 -310 760 850", "Which way to push");
  const [title, help] = [html("h1", { class: "cue" }), html("p")];
  const [countdown, marks] = [html("div", { class: "countdown" }), html("div", { class: "marks" })];
  const levels = html("div", { class: "bars" });
  const cue = card("cue-card", title, help, html("div", { class: "stage" }, drawing.element, countdown));
  const order = html("h2");
  const side = card("side", html("h2", {}, "Muscle activity"), levels, order, marks);
  const controls = protocolButtons(app);
  const start = button("Start", () => app.call("calibration/record_mvc"));
  const next = button("", () => app.go("targets"));
  let [bars, strongest] = [[], 0];

  function showLevels(signals) {
    const channels = signals?.channels ?? [];
    redraw(levels, channels.map((channel) => channel.name), (names) => {
      bars = names.map((name) => bar(muscleLabel(name)));
      return bars.map((each) => each.element);
    });
    // Until somebody has pushed, resting noise must not fill the bars.
    strongest = Math.max(strongest, signals?.unit === "V" ? 2e-4 : 0, ...channels.map((channel) => channel.level));
    channels.forEach(({ level }, index) => {
      const text = signals.unit === "V" ? `${(level * 1e6).toFixed()} µV` : level.toPrecision(2);
      bars[index].update(level / (strongest || 1), text);
    });
    drawing.light(Object.fromEntries(channels.map(({ name, level }) => [name, (level / (strongest || 1)) ** 2])));
  }

  function update({ calibration, signals, robot }, records) {
    const isOurs = records.trials.some((trial) => trial.role === "mvc");
    const trials = isOurs ? records.trials.filter((trial) => !trial.pose) : [];
    const running = calibration.activity === "recording";
    const done = trials.length > 0 && trials.every((trial) => trial.outcome !== "pending");
    const targetsBegun = records.trials.some((trial) => trial.pose_number);
    const [heading, text] = instruction(calibration, trials, robot.joints);
    const steps = robot.joints.length > 1 ? ["Rest", "up", "down", "forward", "backward"] : ["Rest", "flex", "extend"];
    setText(order, steps.join(", "));
    setText(title, heading);
    setText(help, text);
    set(cue, "data-phase", calibration.phase);
    show(countdown, calibration.phase);
    setText(countdown, String(Math.max(1, Math.ceil(calibration.remaining))));
    drawing.point(calibration.trial?.direction, robot.joints[0]);
    showLevels(signals);
    trialMarks(marks, trials.length ? trials : Array(steps.length).fill({ outcome: "pending" }), calibration.trial);
    controls.update(calibration, done && targetsBegun ? [] : trials);
    show(start, !running);
    setText(start, trials.length ? "Start again" : "Start");
    set(start, "class", trials.length ? "" : "primary");
    show(next, !running && (done || !trials.length));
    setText(next, done ? "Next: targets" : "Targets alone");
    set(next, "class", done ? "primary" : "");
  }
  return { element: page("contractions", [cue, side], [start, ...controls.elements, next]), update };
}
