// The board of the selection dialogue: a countdown, a row of tiles in fixed slots, and the place of rest.

import { Countdown } from "./countdown.js";
import { Meter, draw, fitText, h } from "./dom.js";
import { icon } from "./icons.js";
import { declines, isResting, rowOf, sidesOf, slotsFor } from "./selection.js";

const SIDES = new Map([
  ["left", "Imagine your left hand"],
  ["right", "Imagine your right hand"],
  ["feet", "Imagine your feet"],
  ["rest", "Relax"],
]);
const PICTURES = { yes: "tick", no: "quit", stop: "stop", blank: "dot" };
/** For a screen that offers nothing: its icon, its grade and its heading. */
const NOTICES = new Map([
  ["settling", ["idle", "idle", "Getting ready"]],
  ["looking", ["search", "idle", "Looking around"]],
  ["moving", ["go", "good", "Under way"]],
  ["stuck", ["fair", "fair", "Stuck"]],
  ["lost", ["fair", "fair", "Lost"]],
  ["halted", ["stop", "idle", "Stopped"]],
]);
const WAIT = ["idle", "idle", "Wait"];

export class Row {
  #countdown = new Countdown();
  #slots = h("div.slots");
  #rest = h("div.rest");
  element = h("div.selection", this.#countdown.element, this.#slots, this.#rest);
  /** Each has its `tile`, `element` and `lamp`. */
  tiles = [];

  /** `elapsed` is the seconds since the screen's question began. */
  arrange(screen, elapsed, centre) {
    if (centre.parentNode !== this.element) this.element.append(centre);
    this.#countdown.update(screen, elapsed);
    this.#slots.dataset.phase = this.#countdown.phase;

    const [tiles, resting] = [rowOf(screen), screen.choices?.find(isResting)];
    draw(this.#slots, [tiles, screen.state, Boolean(screen.question)], () => {
      const sides = sidesOf(tiles);
      // Where all tiles are alike, the prompt says how to select one.
      const mixed = sides.length > 0 || (tiles.some(({ flash }) => flash) && tiles.some(({ flicker }) => flicker));
      this.tiles = tiles.map((tile) => build(tile, screen.question, mixed));
      this.#slots.style.setProperty("--halves", 2 * slotsFor(tiles));
      return [this.tiles.map(({ element }) => element), sides.map(side), tiles.every(({ role }) => role === "blank") && notice(screen)];
    });
    draw(this.#rest, resting && [resting.label, screen.question && resting.belief], () => resting && restTile(resting, screen.question));
    for (const words of this.element.querySelectorAll(".words")) fitText(words);
  }
}

/** The plate is steady and of one size, so every lamp is as large and as bright as it was in calibration. */
function build(tile, metered, mixed) {
  const { label, role, slot, members, bar, flash, flicker } = tile;
  const lamp = h("div.lamp", icon(PICTURES[role]) ?? h("b", slot));
  if (flash) lamp.dataset.flash = flash;
  if (flicker) lamp.dataset.flicker = flicker;
  const list = members.length > 0 && h("ul", members.map((member) => h("li", h("bdi", member))));
  const hint = (role === "stop" || (mixed && label)) && (flicker ? "Look here" : flash && "Count its flashes");
  const plate = h("div.plate", h("div.words", h("b", { dir: "auto" }, label), list, hint && h("span", hint)));
  const meter = Boolean(metered && label) && new Meter(label, bar).element;
  const element = h("div.choice", { "data-role": role }, plate, lamp, meter);
  element.classList.toggle("unlit", !flash && !flicker);
  element.classList.toggle("unlikely", tile.unlikely);
  element.style.gridColumn = `${2 * slot - 1} / span 2`;
  return { tile, element, lamp };
}

function side({ selector, from, to }) {
  const words = h("div.words", h("b", SIDES.get(selector) ?? `Imagine ${selector}`));
  const element = h("div.side", h("div.sign", icon(selector), words));
  element.dataset.selector = selector;
  element.style.gridColumn = `${from} / ${to}`;
  return element;
}

/** Its cross is the one that calibration shows for rest. */
function restTile({ name, label, belief }, metered) {
  const words = h("div.words", h("b", h("bdi", label), ": relax"));
  const role = declines({ name, label }) ? "no" : "rest";
  return h("div.choice", { "data-role": role }, h("div.plate", words), h("div.lamp", icon("cross")), Boolean(metered) && new Meter(label, belief).element);
}

function notice({ state, question }) {
  const [picture, grade, heading] = question ? WAIT : (NOTICES.get(state) ?? []);
  return heading && h(`h1.${grade}`, icon(picture), heading);
}
