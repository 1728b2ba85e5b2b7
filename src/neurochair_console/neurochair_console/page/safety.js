// The safety state, arming and the emergency stop, which every view has above it.

import { button, draw, h } from "./dom.js";
import { icon } from "./icons.js";

const TYPING = 3000; // ms
const STATES = {
  armed: ["Armed", "good"],
  disarmed: ["Disarmed", "idle"],
  fault: ["Fault", "fair"],
  emergency_stop: ["Emergency stop", "bad"],
};

export function safetyBadge(safety, drive) {
  const unheard = drive ? ["Waiting for safety", "fair"] : ["No chair", "none"];
  const [name, grade] = (drive && STATES[safety?.state]) || unheard;
  return h("div.badge", h(`b.${grade}`, icon(grade), name), drive && safety?.reason && h("span", safety.reason));
}

export class SafetyBar {
  #link;
  #display;
  #typedAt = -Infinity;

  constructor(link, display) {
    [this.#link, this.#display] = [link, display];
    // As the finger lands, not as it lifts. A click without a pointer comes from the keyboard.
    const stop = document.getElementById("stop");
    stop.onpointerdown = () => this.#stop();
    stop.onclick = (event) => event.detail === 0 && this.#stop();
    for (const type of ["keydown", "keyup"]) addEventListener(type, (event) => this.#onKey(event), { capture: true });
  }

  update({ safety, drive }) {
    const state = drive && !drive.replayed && this.#link.live ? safety?.state : undefined;
    const badge = () => (this.#link.live ? safetyBadge(safety, drive) : null);
    draw(document.getElementById("safety"), [safety, Boolean(drive), this.#link.live], badge);
    const [words, action] =
      { armed: ["Disarm", "disarm"], emergency_stop: ["Release", "release"] }[state] ?? ["Arm", "arm"];
    // Arm takes the place of Disarm and of Release, so a double click must not reach it.
    const press = (event) => (action !== "arm" || event.detail < 2) && this.#link.act(action);
    const arming = () => state && button(words, press, action === "arm" ? ".primary" : "");
    draw(document.getElementById("arming"), state && action, arming);
  }

  /** Space must never press whichever button has the focus. It types while nothing moves or flickers. */
  #onKey(event) {
    const { drive, lesson } = this.#link.state;
    if (this.#isBetweenWords(event) || event.code !== "Space" || (this.#link.live && !drive && !lesson)) return;
    event.preventDefault();
    if (event.type === "keydown" && !event.repeat) this.#stop();
  }

  /** A place's name may have spaces. One is typed just after a letter, while the chair stands; a second stops it. */
  #isBetweenWords({ type, code, target, timeStamp, isComposing }) {
    if (type !== "keydown") return false;
    const naming = target.matches?.(".naming input") && this.#link.live && this.#link.state.screen?.state !== "moving";
    const follows = isComposing || timeStamp - this.#typedAt < TYPING;
    this.#typedAt = naming && code !== "Space" ? timeStamp : -Infinity;
    return naming && follows;
  }

  /** Whatever becomes of the request, the flicker must end. */
  async #stop() {
    if (!(await this.#link.act("stop"))) this.#display.accepted = false;
  }
}
