// A question's reading pause, and then its time to answer. It spans the row, to be seen from every tile.

import { Meter, h, setText } from "./dom.js";
import { beep } from "./stimuli.js";

const TONE = 660; // Hz. It sounds as the pause begins, so the brain's response to it is no evidence.

export class Countdown {
  #word = h("b");
  #seconds = h("span");
  #number = h("small");
  #meter = new Meter("Time left");
  #question = 0;
  element = h("div.countdown", { role: "timer" }, this.#meter.element, h("p", this.#word, this.#seconds), this.#number);
  /** `reading` or `answering`; empty while nothing is asked. */
  phase = "";

  /** The page's own clock has no part in it: `elapsed` is on the EEG's, which a simulation may slow. */
  update({ question = 0, reading, answering }, elapsed) {
    this.phase = !question ? "" : elapsed < reading ? "reading" : "answering";
    this.element.dataset.phase = this.phase;
    if (question !== this.#question && this.phase === "reading") beep(TONE);
    this.#question = question;
    if (!question) return;

    const [word, length, ends] = this.phase === "reading" ? ["Read", reading, reading] : ["Now", answering, reading + answering];
    const left = Math.max(ends - elapsed, 0);
    setText(this.#word, word);
    // A parked driver's question stands for as long as they like.
    setText(this.#seconds, length ? `${Math.ceil(left)} s` : "or later");
    setText(this.#number, `Question ${question}`);
    this.#meter.set(length ? left / length : 1);
  }
}
