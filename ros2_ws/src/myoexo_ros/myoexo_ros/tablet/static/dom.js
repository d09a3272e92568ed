// Building the page. Strings always become text nodes, so a wearer's name is never markup.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else element.setAttribute(name, value);
  }
  element.append(...children.flat().filter((child) => child != null && child !== false));
  return element;
}

export const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const button = (label, click, kind = "") => html("button", { type: "button", class: kind, click }, label);

// Frames come many times a second; these touch the page only on a change.
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export function set(element, name, value) {
  if (element.getAttribute(name) !== String(value)) element.setAttribute(name, value);
}

export const show = (element, visible) => element.toggleAttribute("hidden", !visible);

const drawnFrom = new WeakMap();

// Rebuild an element's children when `content` has changed. True if it had.
export function redraw(element, content, build) {
  const key = JSON.stringify(content);
  if (drawnFrom.get(element) === key) return false;
  drawnFrom.set(element, key);
  element.replaceChildren(...[build(content)].flat().filter(Boolean));
  return true;
}

export function page(name, content, actions) {
  return html(
    "section",
    { class: "page", id: `${name}-screen` },
    html("div", { class: "content" }, content),
    html("footer", {}, actions),
  );
}

export const card = (kind, ...children) => html("div", { class: `card ${kind}` }, ...children);

export function bar(label) {
  const filled = html("div", { class: "filled" });
  const number = html("strong");
  const element = html("div", { class: "bar" }, html("span", {}, label), number, html("div", { class: "track" }, filled));
  const update = (share, text) => {
    filled.style.transform = `scaleX(${Math.min(Math.max(share, 0), 1).toFixed(2)})`;
    setText(number, text);
  };
  return { element, update };
}
