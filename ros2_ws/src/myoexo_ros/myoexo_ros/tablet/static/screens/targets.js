import { protocolButtons, settingControl, trialMarks } from "../controls.js";
import { bar, button, card, html, page, set, setText, show } from "../dom.js";
import { figure } from "../figure.js";
import { JOINTS, angleText, effortOrder, sentence } from "../words.js";
import { forceField } from "./force_field.js";

function instruction({ activity, trial, phase, message }, trials, joints) {
  const way = trial?.direction;
  if (phase === "confirm") {
    const goals = joints.map((joint) => `the ${joint} to ${angleText(trial.pose[JOINTS.indexOf(joint)])}`);
    return ["Ready to move?", `The robot will take ${goals.join(" and ")}. Check that the way is clear.`];
  }
  if (phase === "move") return ["The robot is moving", "Relax and let it carry your arm."];
  if (phase === "rest") return ["Hold still", "Carry your arm, and keep the dot in the ring."];
  if (phase === "reach") return [effortOrder(way, joints), "Bring the dot into the ring and keep it there."];
  if (phase === "return") return ["Ease off", "Let the dot come back to the middle."];
  if (activity === "recording") return ["Relax completely", "Let the robot carry your arm."];
  if (trials.some((each) => each.outcome === "pending")) return ["Paused", sentence(message)];
  if (trials.length) return ["✓ Targets recorded", "Go on to fit the model."];
  return ["Force targets", "Strap the arm in. The wearer pushes on the handle to steer a dot into a ring."];
}

export function targets(app) {
  const field = forceField();
  const drawing = figure("-220 -310 940 900", "The arm, and the pose that it will move to");
  const goal = figure("-220 -310 940 900", "");
  goal.element.classList.add("goal");
  const poses = html("div", { class: "poses" }, goal.element, drawing.element);
  const [title, help, count] = [html("h1", { class: "cue" }), html("p", { class: "help" }), html("h2")];
  const [marks, key] = [html("div", { class: "marks" }), html("small", {}, "✓ done   ! timed out   – skipped")];
  const settings = [
    settingControl(app, "protocol.force", "Force", { low: 4, high: 30, step: 1 }, (value) => `${value} N`),
    settingControl(app, "protocol.pose_count", "Poses", { low: 1, high: 5, step: 1 }, String),
    settingControl(app, "protocol.repetitions", "Repetitions", { low: 2, high: 5, step: 1 }, String),
  ];
  const controls = protocolButtons(app);
  const start = button("Start", () => app.call("calibration/record_protocol"));
  const move = button("Move the robot", () => app.call("calibration/next_pose"), "primary");
  const next = button("Next: fit", () => app.go("fit"));
  const progress = bar("All targets");
  const tally = html("div", { class: "tally" }, html("div", { class: "title" }, count, key), marks, progress.element);
  const side = card("side", title, help, move, settings.map((each) => each.element), tally);

  function update({ calibration, cue, arm, robot, settings: values }, records) {
    const { trial, phase, remaining, duration } = calibration;
    const trials = records.trials.filter((each) => each.pose_number);
    const running = calibration.activity === "recording";
    const finished = trials.filter((each) => each.outcome !== "pending").length;
    const unfinished = finished < trials.length;
    const [heading, text] = instruction(calibration, trials, robot.joints);
    setText(title, heading);
    setText(help, text);
    const moving = ["confirm", "move"].includes(phase) && arm.angles;
    show(poses, moving);
    show(field.element, !moving);
    if (moving) {
      drawing.pose(arm.angles, arm.lengths);
      goal.pose(trial.pose, arm.lengths);
    }
    field.update(running ? cue : null, values["protocol.force"] ?? 15, duration ? 1 - remaining / duration : 0);
    settings.forEach((each, index) => {
      each.update(values);
      show(each.element, !running && (index === 0 || !trials.length)); // a tired wearer may go on with less force
    });
    const last = trials.at(-1);
    const pose = trial?.pose_number || (trials.find((each) => each.outcome === "pending") ?? last)?.pose_number;
    show(tally, last);
    setText(count, `Pose ${pose} of ${last?.pose_number}`);
    trialMarks(marks, trials.filter((each) => each.pose_number === pose), trial);
    progress.update(finished / (trials.length || 1), `${finished} of ${trials.length}`);
    controls.update(calibration, trials);
    show(move, phase === "confirm");
    show(start, !running && !unfinished);
    setText(start, trials.length ? "Record again" : "Start");
    set(start, "class", trials.length ? "" : "primary");
    show(next, !running && finished > 0);
    set(next, "class", unfinished ? "" : "primary");
  }
  return { element: page("targets", [card("stage", field.element, poses), side], [start, ...controls.elements, next]), update };
}
