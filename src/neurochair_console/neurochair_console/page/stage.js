// What the person in the cap looks at: a prompt, a board of tiles, and the photodiode's patch.

import { draw, fitText, h, setText } from "./dom.js";
import { Ring } from "./ring.js";
import { Row } from "./row.js";
import { Flasher, flickerLevel, grey } from "./stimuli.js";

const PULSE = 0.1; // seconds for which the patch marks a cue
const PERIODS = { t1: "1", t2: "2", pause: "–" };

/** Huang's square. Its number says what its colour does. */
export function cueSquare(period) {
  return period in PERIODS ? h(`span.square.${period}`, PERIODS[period]) : null;
}

export class Stage {
  flasher = new Flasher();
  centre = h("div.centre");
  foot = h("div.foot");
  #prompt = h("p.prompt", { "aria-live": "polite" });
  #ring = new Ring();
  #row = new Row();
  #board = this.#ring;
  #patch = h("div.patch");
  #veilCard = h("div.card");
  #veil = h("div.veil", this.#veilCard);
  element = h("section.stage", this.#prompt, this.#board.element, this.foot, this.#patch, this.#veil);
  #display;
  #pulseUntil = 0;

  constructor(display) {
    this.#display = display;
  }

  say(words) {
    setText(this.#prompt, words);
    fitText(this.#prompt);
  }

  /** Covers the stage with what `build` gives, for as long as there are `facts`. */
  cover(facts, build) {
    this.#veil.hidden = !facts;
    if (facts) draw(this.#veilCard, facts, build);
  }

  /** Shows the tiles of a scheme that takes commands. The `title` heads their panel, if they are on one. */
  arrange(tiles, predictions = null, title = "") {
    this.#use(this.#ring).arrange(tiles, predictions, this.centre);
    if (title) this.#ring.name(title);
  }

  /** Shows a screen of the selection dialogue, `elapsed` seconds into its question. */
  offer(screen, elapsed = 0) {
    this.#use(this.#row).arrange(screen, elapsed, this.centre);
  }

  /** Marks the tile of a button or a flicker as the one to attend to. */
  point(name) {
    for (const { tile, element } of this.#board.tiles) {
      element.classList.toggle("target", Boolean(name) && name === (tile.flash ?? tile.flicker));
    }
  }

  pulse() {
    this.#pulseUntil = this.#display.frames.number + this.#display.frames.count(PULSE);
  }

  /** Once a frame. The patch follows the flashes and cues, or else the first flicker. */
  light(flickers) {
    const { frames } = this.#display;
    const lit = this.flasher.lit(frames);
    for (const { tile, lamp } of this.#board.tiles) {
      if (tile.flash) lamp.classList.toggle("lit", tile.flash === lit);
      const colour = flickers.includes(tile.flicker) ? grey(flickerLevel(tile.flicker, frames)) : "";
      if (tile.flicker) lamp.style.backgroundColor = colour;
    }
    this.#patch.hidden = !this.#display.patch;
    const marking = lit !== null || frames.number < this.#pulseUntil;
    this.#patch.style.backgroundColor = grey(marking ? 1 : flickers.length && flickerLevel(flickers[0], frames));
  }

  #use(board) {
    if (board !== this.#board) this.#board.element.replaceWith(board.element);
    return (this.#board = board);
  }
}
