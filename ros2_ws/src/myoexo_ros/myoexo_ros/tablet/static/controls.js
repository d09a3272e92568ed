// Controls that more than one screen uses.

import { button, html, redraw, set, setText, show } from "./dom.js";

const MARKS = { done: ["✓", "done"], timed_out: ["!", "timed out"], skipped: ["–", "skipped"], pending: ["", "to do"] };

const trialKey = (trial) => (trial ? `${trial.role} ${trial.pose_number} ${trial.direction} ${trial.repetition}` : "");

// A row of marks, one for each trial.
export function trialMarks(element, trials, current) {
  const marks = trials.map((trial) => (trialKey(trial) === trialKey(current) ? "current" : trial.outcome));
  redraw(element, marks, () =>
    marks.map((mark) => {
      const [sign, title] = MARKS[mark] ?? ["●", "now"];
      return html("span", { class: `mark ${mark}`, title }, sign);
    }),
  );
}

// Pause, resume, skip and repeat, each shown only while it can work.
export function protocolButtons(app) {
  const [repeat, skip, pause, resume] = [
    ["Repeat last", "repeat"],
    ["Skip", "skip"],
    ["Pause", "pause"],
    ["Resume", "resume", "primary"],
  ].map(([label, service, kind]) => button(label, () => app.call(`calibration/${service}`), kind));
  function update({ activity, trial, phase }, trials) {
    const running = activity === "recording";
    const pending = trials.filter((each) => each.outcome === "pending").length;
    show(repeat, pending < trials.length);
    show(skip, running && trial?.role !== "baseline");
    repeat.disabled = skip.disabled = phase === "move";
    show(pause, running);
    show(resume, !running && pending > 0);
  }
  return { elements: [repeat, skip, pause, resume], update };
}

// A live setting between − and + buttons, with a slider if `range.slider`.
export function settingControl(app, name, label, range, format) {
  const { low, high, step } = range;
  let [value, busyUntil] = [low, 0];
  const number = html("strong");
  const slider = html("input", { type: "range", min: low, max: high, step, "aria-label": label });
  const draw = () => {
    setText(number, format(value));
    slider.value = value;
  };
  async function send(wanted) {
    value = Math.min(Math.max(Number((Math.round(wanted / step) * step).toFixed(3)), low), high);
    busyUntil = Infinity;
    draw();
    await app.request({ do: "set", name, value });
    busyUntil = 0;
  }
  // The robot follows when the finger lifts, so a slip along the slider can be undone first.
  slider.addEventListener("input", () => {
    [value, busyUntil] = [slider.valueAsNumber, performance.now() + 3000];
    draw();
  });
  slider.addEventListener("change", () => send(slider.valueAsNumber));
  const [less, more] = [-1, 1].map((sign) => button(sign < 0 ? "−" : "+", () => send(value + sign * step), "square"));
  set(less, "aria-label", `Less ${label.toLowerCase()}`);
  set(more, "aria-label", `More ${label.toLowerCase()}`);
  const title = html("span", {}, label);
  const element = range.slider
    ? html("div", { class: "slider" }, title, number, less, slider, more)
    : html("div", { class: "stepper" }, title, less, number, more);
  function update(settings) {
    const known = name in settings;
    for (const control of [less, more, slider]) control.disabled = !known;
    if (known && performance.now() > busyUntil) {
      value = settings[name];
      draw();
    }
  }
  return { element, update };
}

export function quickButton(app) {
  return button("Quick recalibration", async () => (await app.go("targets")) && app.call("calibration/record_quick"));
}

export const download = (label, href) => html("a", { class: "button", href, download: "" }, `↓ ${label}`);
