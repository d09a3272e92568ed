// The socket to the tablet node: frames in, requests out, and a sign of life five times a second.

const ALIVE_PERIOD = 200; // ms
const LOST_AFTER = 1000; // ms without a frame
// Milliseconds before trying anew, by readyState. A broken network closes no socket by itself, and
// browsers hold back repeated attempts for up to five seconds.
const PATIENCE = { [WebSocket.CONNECTING]: 10000, [WebSocket.OPEN]: 3000 };

// Kept over a reload, so that the tablet in control stays in control.
sessionStorage.tablet ??= crypto.getRandomValues(new Uint32Array(4)).join("-");

export class Link {
  #socket;
  #frameTime = 0;
  #undrawn = null;
  #heard = -Infinity;
  #opened = 0;
  #lastId = 0;
  #waiting = new Map();

  constructor(onFrame, onSilence) {
    this.onFrame = onFrame;
    this.#open();
    setInterval(() => {
      const now = performance.now();
      if (now - this.#heard > LOST_AFTER) onSilence();
      // A hidden page shows no Stop button, so it must not count as being there.
      if (document.visibilityState === "visible") this.#send({ do: "alive" });
      const patience = PATIENCE[this.#socket.readyState] ?? LOST_AFTER;
      if (now - Math.max(this.#heard, this.#opened) > patience && !document.hidden) this.#open();
    }, ALIVE_PERIOD);
  }

  // Resolves to {ok, message}. Nothing is queued: a request that cannot go now never goes.
  request(content) {
    const id = ++this.#lastId;
    if (!this.#send({ ...content, id })) return Promise.resolve({ ok: false, message: "no contact" });
    return new Promise((resolve) => this.#waiting.set(id, resolve));
  }

  #send(content) {
    if (this.#socket.readyState !== WebSocket.OPEN) return false;
    this.#socket.send(JSON.stringify({ ...content, seen: this.#frameTime }));
    return true;
  }

  #open() {
    if (this.#socket) {
      this.#socket.onopen = this.#socket.onmessage = null;
      this.#socket.close();
    }
    for (const resolve of this.#waiting.values()) resolve({ ok: false, message: "contact was lost" });
    this.#waiting.clear();
    this.#opened = performance.now();
    this.#socket = new WebSocket(`${location.origin.replace("http", "ws")}/socket?tablet=${sessionStorage.tablet}`);
    this.#socket.onopen = () => (this.#opened = performance.now());
    this.#socket.onmessage = (event) => this.#receive(JSON.parse(event.data));
  }

  #receive(message) {
    if ("reply" in message) {
      this.#waiting.get(message.reply)?.(message);
      this.#waiting.delete(message.reply);
      return;
    }
    this.#heard = performance.now();
    // A slow tablet draws only the newest frame.
    if (!this.#undrawn) requestAnimationFrame(() => this.#draw());
    this.#undrawn = message;
  }

  #draw() {
    const frame = this.#undrawn;
    this.#undrawn = null;
    this.onFrame(frame);
    this.#frameTime = frame.time; // only a frame that could be shown counts as seen
  }
}
