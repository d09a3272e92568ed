// The tablet node starts the usual fit, so showing this screen never starts one.

import { bar, button, html, page, redraw, set, setText, show } from "../dom.js";
import { percent, sentence } from "../words.js";
import { methodsView } from "./fit_methods.js";
import { recommended, resultView } from "./fit_result.js";

const LEGEND = "On data that the fit has not seen. Thick line: measured. Thin line: predicted. An R² of 1 is perfect.";

export function fit(app) {
  const [view, note, progress] = [html("div"), html("p", { class: "muted" }), bar("Fitting…")];
  let [isExpert, newest] = [false, []];
  const toggle = button("", () => {
    isExpert = !isExpert;
    update(...newest);
  });
  const next = button("Next: assist", () => app.go("assist"));

  function update(frame, records) {
    newest = [frame, records];
    const { calibration, robot } = frame;
    const { fitting, message, accepted, candidate } = calibration;
    const inUse = records.history.find((each) => each.number === accepted)?.made;
    const [, failedMethod, reason] = message.match(/^the (\w+) fit failed: (.*)/s) ?? [];
    const failure = failedMethod === records.method && reason;
    // The records arrive a moment after the status, and an older fit must not be offered meanwhile.
    const isLoading = candidate && !records.fits.some((each) => each.number === candidate) && records.method;
    const situation = { fitting: fitting || (isLoading ? records.method : ""), inUse, failure, method: records.method };
    set(view, "class", isExpert ? "methods" : "result");
    redraw(view, [isExpert, situation, records.fits.map((each) => each.made)], () =>
      isExpert ? methodsView(app, records.fits, situation, progress) : resultView(app, recommended(records), situation, progress),
    );
    const done = fitting ? calibration.progress : 1;
    progress.update(done, percent(done));
    setText(note, !isExpert ? "" : reason ? `✕ ${sentence(message)}` : LEGEND);
    setText(toggle, isExpert ? "Simple view" : "Expert view");
    const isSettled = !records.fits.length || records.fits.some((each) => each.made === inUse);
    show(next, !situation.fitting && robot.profile && isSettled);
  }
  return { element: page("fit", view, [toggle, note, next]), update };
}
