// The Fit screen's usual view: one result, in a therapist's words.

import { bar, button, card, html } from "../dom.js";
import { JOINTS, capital, percent, sentence } from "../words.js";
import { acceptButtons, plot } from "./fit_parts.js";

const MOVERS = { shoulder: "the deltoids", elbow: "the biceps and triceps" };
const DANGER = "The arm could move when the wearer does not want it to.";
const UNLIFTED = "The wearer did not lift the whole arm. Assist with weight support.";
const SILENT = "Some muscles hardly worked, so the robot knows little of them. Raise weight support with care.";

const worstScore = (fit) => Math.min(...Object.values(fit.scores).map((score) => score.r2));

// The usual method's fit, unless that is poor and an expert has made one that is not.
export function recommended({ fits, method }) {
  const usual = fits.find((fit) => fit.method === method);
  const [best] = fits.filter((fit) => !fit.needs_override).sort((one, other) => worstScore(other) - worstScore(one));
  return usual && !usual.needs_override ? usual : (best ?? usual);
}

// The heading, why, and what to do.
function judgement({ needs_override, objection, poor_joints, unaided_joints, swapped }) {
  if (!needs_override) return ["✓ Ready to use", "The robot reads the wearer's effort from the muscles, also in a test that it did not learn from."];
  if (swapped) return ["✕ Leads look swapped", `${sentence(`${swapped} fit far better the other way round`)} ${DANGER}`, "Check which cable goes where. Then calibrate again."];
  const joints = JOINTS.filter((joint) => [...poor_joints, ...unaided_joints].includes(joint));
  const the = (some) => `the ${JOINTS.filter((joint) => some.includes(joint)).join(" and ")}`;
  const reasons = [
    poor_joints.length && `The robot misreads the wearer's effort at ${the(poor_joints)}.`,
    unaided_joints.length && `At ${the(unaided_joints)} the muscle signals tell it no more than the arm's position does.`,
  ].filter(Boolean);
  const where = joints.length === 1 ? ` on ${MOVERS[joints[0]]}` : "";
  return [
    "✕ Not good enough",
    `${reasons.join(" ") || sentence(objection)} ${DANGER}`,
    `Check the electrodes${where}, and that the wearer pushes on the handle when asked. Then calibrate again.`,
  ];
}

function explained(joint, { scores, baseline }) {
  const share = (score) => Math.max(score.r2, 0);
  const { element, update } = bar(capital(joint));
  update(share(scores[joint]), percent(share(scores[joint])));
  if (baseline[joint]) element.append(html("small", {}, `From the arm's position alone: ${percent(share(baseline[joint]))}`));
  return element;
}

const verdictCard = (kind, heading, ...rest) => card(`outcome ${kind}`, html("h1", { class: "cue" }, heading), ...rest);

const actions = (...buttons) => html("div", { class: "actions" }, ...buttons);

export function resultView(app, result, { fitting, method, failure, inUse }, progress) {
  if (fitting) {
    const cancel = button("Cancel", () => app.call("calibration/cancel"));
    return verdictCard("alone", "Learning from the recording", html("p", {}, "The wearer can rest."), progress.element, actions(cancel));
  }
  const record = (label, kind) => button(label, () => app.go("sweep"), kind);
  if (!method) return verdictCard("alone", "Nothing to fit yet", html("p", {}, "Finish a calibration first."), actions(record("Calibrate", "primary")));
  if (!result || failure) {
    const start = button("Fit again", () => app.call(`calibration/fit_${method}`), "primary");
    const [heading, text] = failure ? ["✕ The fit failed", sentence(failure)] : ["Not fitted", "The recording is kept."];
    return verdictCard("alone", heading, html("p", {}, text), actions(record("Calibrate again"), start));
  }
  const [heading, why, advice] = judgement(result);
  const joints = JOINTS.filter((joint) => joint in result.scores);
  const use = inUse === result.made ? [html("p", {}, "This calibration is in use.")] : acceptButtons(app, result, "Use this calibration");
  const mend = result.needs_override && actions(button("Check the electrodes", () => app.go("electrodes"), "primary"), record("Calibrate again"));
  const shares = [html("h2", {}, "How much of the effort it reads"), joints.map((joint) => explained(joint, result))].flat();
  const legend = html("small", {}, "Thick line: what the wearer did. Thin line: what the robot read.");
  const words = [
    html("p", {}, why),
    advice && html("p", {}, html("strong", {}, advice)),
    !advice && result.has_silent_muscles && html("p", { class: "warning" }, SILENT),
    !advice && result.needs_support && html("p", { class: "warning" }, UNLIFTED),
  ];
  return [
    verdictCard(result.needs_override ? "poor" : "usable", heading, words, mend, html("div", { class: "actions use" }, use)),
    card("evidence", html("div", { class: "shares" }, shares), html("div", { class: "results" }, joints.map((joint) => plot(joint, result))), legend),
  ];
}
