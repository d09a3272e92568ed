import { quickButton } from "../controls.js";
import { button, card, html, page, redraw, set, setText, show, svg } from "../dom.js";
import { figure } from "../figure.js";
import { MUSCLES, capital, muscleLabel } from "../words.js";

const USUAL_COUNT = 4; // the first of MUSCLES

// The look, the sign, the advice, and a label where the verdict is too long for one.
const VERDICTS = {
  good: ["good", "✓", ""],
  "mains hum": ["fair", "≈", "Check the ground electrode; move mains cables away"],
  flat: ["bad", "✕", "Check the lead, and that the sensor is on"],
  saturated: ["bad", "✕", "Lower the amplifier's gain; press the electrode down"],
  detached: ["bad", "✕", "Clean the skin and stick the electrode on again"],
  "drowned in hum": ["bad", "✕", "Check the ground electrode; move mains cables away", "hum"],
  noisy: ["bad", "✕", "Check the lead's plug; clean the skin"],
  "disturbed by movement": ["bad", "✕", "Tape the cable down; press the electrode on", "loose"],
};

function channelRow(name, index) {
  const place = Object.hasOwn(MUSCLES, name) ? MUSCLES[name].place : "";
  const [verdict, hint] = [html("span", { class: "verdict" }), html("small")];
  const [raw, envelope] = [svg("path", { class: "raw" }), svg("path", { class: "envelope" })];
  const trace = svg("svg", { class: "trace", preserveAspectRatio: "none", "aria-hidden": true }, raw, envelope);
  const title = html("h2", {}, html("b", { class: "badge" }, String(index + 1)), muscleLabel(name));
  const element = card("channel", html("div", { class: "title" }, title, verdict), hint, trace);

  function update(channel, points, said = "waiting") {
    const [kind, sign, advice, label = said] = VERDICTS[said] ?? [said === "waiting" ? "fair" : "bad", "?", ""];
    set(verdict, "class", `verdict ${kind}`);
    setText(verdict, `${sign} ${capital(label)}`);
    setText(hint, advice || place);
    const line = (values) => values.map((value, index) => `${points - values.length + index} ${-value}`);
    set(trace, "viewBox", `0 -1000 ${points - 1} 2000`);
    set(raw, "d", `M${[...line(channel.high), ...line(channel.low).reverse()].join(" ")}Z`);
    set(envelope, "d", `M${line(channel.envelope).join(" ")}`);
  }
  return { element, update };
}

function amplitude({ scale, unit }) {
  if (unit !== "V") return `${scale.toPrecision(2)} ${unit}`;
  return scale < 1e-3 ? `${(scale * 1e6).toFixed()} µV` : `${(scale * 1e3).toFixed(1)} mV`;
}

export function electrodes(app) {
  const drawing = figure("-290 -310 700 830", "Where the electrode pairs go");
  const help = html("p", {}, "Each pair lies along its muscle, 2\u00A0cm apart. The ground goes on the collarbone.");
  const [channels, legend] = [html("div", { class: "channels" }), html("p", { class: "muted" })];
  const quick = quickButton(app);
  const next = button("Next: calibrate", () => app.go("sweep"), "primary");
  const placement = card("placement", html("h1", {}, "Place the electrodes"), drawing.element, help);
  const element = page("electrodes", [placement, channels], [legend, quick, next]);
  let rows = [];

  function update({ signals, verdicts, robot }, records) {
    show(quick, records.history.length || robot.profile);
    redraw(channels, signals?.channels.map((channel) => channel.name) ?? [], (names) => {
      rows = names.map(channelRow);
      drawing.number(names.length ? names : Object.keys(MUSCLES).slice(0, USUAL_COUNT));
      element.classList.toggle("many", names.length > USUAL_COUNT + 1);
      if (rows.length) return rows.map((row) => row.element);
      return card("", html("h1", {}, "✕ No EMG is arriving"), html("p", {}, "Switch the amplifier on and check its connection."));
    });
    rows.forEach((row, index) => row.update(signals.channels[index], signals.points, verdicts[signals.channels[index].name]));
    setText(legend, signals ? `Band: raw EMG. Line: envelope. 3 s, ±${amplitude(signals)}.` : "");
  }
  return { element, update };
}
