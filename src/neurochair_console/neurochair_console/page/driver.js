// The driver's view: the scheme's screen, the evidence, the last command and the chair.

import { button, capital, draw, h } from "./dom.js";
import { Bars, commandWords } from "./evidence.js";
import { icon } from "./icons.js";
import { tilesFor } from "./layouts.js";
import { WorldMap } from "./map.js";
import { Stage, cueSquare } from "./stage.js";
import { beep, isAudible } from "./stimuli.js";

// Huang et al. (2012). Each period begins so many seconds after the cue, with a tone of its own.
const CUE_CYCLE = 6;
const PERIODS = [
  { from: 4, name: "pause", tone: 440, words: "Rest" },
  { from: 1.5, name: "t2", tone: 660, words: "Hold, or let go" },
  { from: 0, name: "t1", tone: 880, words: "Imagine" },
];

export class DriverView {
  #link;
  #display;
  #stage;
  #map = new WorldMap({ following: true });
  #cue = h("div.cue");
  #summary = h("div.summary");
  #imagery = new Bars();
  // Any click allows sound, so this one need do nothing more.
  #mute = button("Turn the tones on");
  #cuedAt = null;
  #period = null;
  #mirrored = {};

  constructor(link, display) {
    [this.#link, this.#display, this.#stage] = [link, display, new Stage(display)];
    this.#stage.centre.append(this.#cue, this.#map.element);
    this.#stage.foot.append(this.#summary, this.#imagery.element, this.#mute);
    this.element = this.#stage.element;
  }

  update(state) {
    const { drive, screen, predictions, commands, scene, elapsed } = state;
    this.#cover(state);
    if (!drive || !screen) return;

    const beliefs = (kind) => predictions[kind]?.probabilities ?? {};
    const imagery = (drive.needs.mi ?? []).map((name) => (name === "go" && "feet" in beliefs("mi") ? "feet" : name));
    const selecting = drive.steers || screen.choices.length > 0;
    if (selecting) this.#stage.offer(screen, elapsed);
    else this.#stage.arrange(tilesFor(drive, shownBy(drive, screen, imagery)), predictions, stateWords(screen.state));
    this.#stage.say(screen.state === "halted" ? haltedWords(state.safety) : selecting ? screen.prompt : brief(screen.prompt));
    this.#map.update(state);
    this.#cue.hidden = !screen.cueing;
    this.#mute.hidden = !screen.cueing || isAudible();
    // Long's buttons fill the ring, so its imagery is shown below.
    this.#imagery.update(drive.scheme === "long" ? beliefs("mi") : {});

    const [last] = commands;
    const task = scene?.route.length && scene.route.length <= 4 ? scene.route.map(({ words }) => words) : [];
    draw(this.#summary, [screen.state, last?.name, last?.count, task], () => [
      fact("Now", stateWords(screen.state)),
      fact("Last command", last ? [icon(last.name), commandWords(last)] : "None yet"),
      task.length > 0 && h("div.task", h("small", "Task"), capital(task.join("; then "))),
    ]);
  }

  frame(state) {
    const { drive, screen, seat } = state;
    const allowed = this.#link.live && drive && seat?.mine && !seat.obstacle && (this.#display.accepted || !drive.hazardous);
    const shown = allowed && screen ? screen : { flashing: [], flickering: [], cueing: false };
    const { flasher } = this.#stage;
    const { frames } = this.#display;

    const flashed = flasher.advance(drive?.mirrored ? [] : shown.flashing, shown.flash_interval, frames);
    if (flashed) this.#report({ type: "flash", stimulus: flashed });
    if (drive?.mirrored) this.#mirror(state.mirror ?? {}, shown);
    else if (shown.cueing && this.#isCueDue()) {
      this.#cuedAt = frames.time;
      this.#stage.pulse();
      this.#report({ type: "cue" });
    }
    if (!shown.cueing) this.#cuedAt = null;
    this.#showPeriod();
    this.#stage.light(shown.flickering);
  }

  #isCueDue() {
    const { time, period } = this.#display.frames;
    return this.#cuedAt === null || time - this.#cuedAt >= 1000 * CUE_CYCLE - period / 2;
  }

  #report(report) {
    this.#link.report({ ...report, time: this.#link.serverTime(this.#display.shownAt) });
  }

  /** Another monitor gives the stimuli, and this one follows its markers. */
  #mirror(mirror, shown) {
    const { frames } = this.#display;
    if (shown.flashing.length && mirror.flash && mirror.flash[1] !== this.#mirrored.flash?.[1]) {
      this.#stage.flasher.light(mirror.flash[0], frames);
    }
    if (mirror.cue !== this.#mirrored.cue) this.#cuedAt = frames.time;
    this.#mirrored = mirror;
  }

  #showPeriod() {
    const { time, period: length } = this.#display.frames;
    const period = this.#cuedAt && PERIODS.find(({ from }) => time - this.#cuedAt >= 1000 * from - length / 2);
    if (period && period !== this.#period) beep(period.tone);
    this.#period = period;
    draw(this.#cue, period, () => period && [cueSquare(period.name), h("b", period.words)]);
  }

  #cover({ drive, seat, studio }) {
    const stage = this.#stage;
    if (!drive) {
      stage.cover([studio?.outcome, studio?.trouble], () => [
        h("h1", studio?.outcome ? "The drive is over" : "Nobody is driving"),
        h("p", studio?.trouble || studio?.outcome || "Calibrate, and then start a drive in the simulator."),
        button("Go to Calibration", () => (location.hash = "calibration"), ".primary"),
      ]);
    } else if (drive.hazardous && !this.#display.accepted) {
      stage.cover("warning", () => this.#display.warning());
    } else {
      const words = seat.taken && !seat.mine ? "Another window is the driver's screen." : seat.mine && seat.obstacle;
      stage.cover(words, () => [h("h1", "Not ready"), h("p", words)]);
    }
  }
}

/** Stimuli keep their places while they are dark, except on Su's panels, which open and close. */
function shownBy(drive, screen, imagery) {
  const closed = drive.scheme === "su" && ["halted", "navigating", "closing"].includes(screen.state);
  const all = (kind, now) => [...new Set([...(drive.needs[kind] ?? []), ...now])].filter((name) => name !== "rest");
  return {
    buttons: closed ? [] : all("p300", screen.flashing),
    flickers: all("ssvep", screen.flickering),
    imagery: imagery.filter((name) => name !== "rest"),
  };
}

const haltedWords = (safety) => (safety ? `The chair is stopped. ${safety.reason}` : "The chair is starting…");
/** A prompt's legend, in brackets, is for screens whose tiles have no names. */
const brief = (prompt) => prompt.replace(/ \(.*\)/, "");
const stateWords = (state) => (state === "tv" ? "TV" : capital(state));
const fact = (name, value) => h("div", h("small", name), h("b", value));
