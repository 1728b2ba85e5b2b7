// A calibration run, shown step by step. The server is told the time of every step and flash.

import { Meter, button, draw, duration, h, setText } from "./dom.js";
import { icon } from "./icons.js";
import { tilesFor } from "./layouts.js";
import { Stage, cueSquare } from "./stage.js";
import { beep } from "./stimuli.js";

const LEAD_IN = { seconds: 3, picture: "cross", words: "Get ready" }; // and the filters settle meanwhile

export class Cues {
  #link;
  #display;
  #stage;
  #progress = new Meter("Progress");
  #count = h("span.figure");
  /** Where the run stands: its take, trial and step, and when that step ends. */
  #at = null;
  #trials = new Map();

  constructor(link, display) {
    [this.#link, this.#display, this.#stage] = [link, display, new Stage(display)];
    const pause = button("Pause", () => link.act("pause"));
    this.#stage.foot.append(h("div.progress", this.#progress.element, this.#count, pause));
    this.element = this.#stage.element;
    this.element.classList.add("cues");
  }

  update({ lesson, course, seat }) {
    const { buttons, flickers, done, total } = lesson;
    if (course.steers && buttons.length + flickers.length) this.#stage.offer({ flashing: buttons, flickering: flickers });
    else this.#stage.arrange(tilesFor(course, { buttons, flickers, imagery: [] }));
    this.#progress.set(done / total);
    setText(this.#count, `${done} of ${total} trials · ${duration(lesson.seconds_left)} left`);
    for (const [index, trial] of lesson.upcoming.entries()) this.#trials.set(done + index, trial);
    this.#cover(lesson, seat);
  }

  frame({ lesson, seat }) {
    const { frames } = this.#display;
    const allowed = this.#link.live && seat.mine && (this.#display.accepted || !lesson.hazardous);
    if (!allowed || lesson.phase !== "running") this.#at = null;
    else if (this.#at?.take !== lesson.take) this.#begin({ take: lesson.take, trial: lesson.done, step: -1 }, LEAD_IN);
    else if (frames.time >= this.#at.ends - frames.period / 2) this.#advance();

    const step = this.#at?.shown ?? {};
    const flashed = this.#stage.flasher.advance(step.flash_interval ? lesson.buttons : [], step.flash_interval, frames);
    if (flashed) this.#report({ type: "flash", stimulus: flashed });
    this.#stage.say(step.words ?? "");
    this.#stage.point(step.attention || step.gaze);
    draw(this.#stage.centre, step.picture, () => cueSquare(step.picture) ?? icon(step.picture));
    this.#stage.light(step.flickering ? lesson.flickers : []);
  }

  #advance() {
    let { take, trial, step } = this.#at;
    step += 1;
    if (step === this.#trials.get(trial)?.length) {
      this.#report({ type: "step", take, trial, step });
      this.#trials.delete(trial);
      [trial, step] = [trial + 1, 0];
    }
    const shown = this.#trials.get(trial)?.[step];
    // Past the last trial, or ahead of the server: wait, with nothing shown.
    if (!shown) return this.#begin({ take, trial, step: -1 }, { seconds: 0 });
    this.#report({ type: "step", take, trial, step });
    this.#begin({ take, trial, step }, shown);
  }

  #begin(place, shown) {
    this.#at = { ...place, shown, ends: this.#display.frames.time + 1000 * shown.seconds };
    if (shown.tone) beep(shown.tone);
    if (shown.marker) this.#stage.pulse();
  }

  #report(report) {
    this.#link.report({ ...report, time: this.#link.serverTime(this.#display.shownAt) });
  }

  #cover(lesson, seat) {
    const { title, instructions, phase, reason, done, total } = lesson;
    const finish = () => button(done ? "Finish early, and train" : "Cancel", () => this.#link.act("finish"));
    if (seat.taken && !seat.mine) {
      this.#stage.cover("elsewhere", () => [h("h1", title), h("p", "Another window shows the cues.")]);
    } else if (lesson.hazardous && !this.#display.accepted) {
      this.#stage.cover(["warning", done], () => [this.#display.warning(), finish()]);
    } else {
      const obstacle = seat.mine && seat.obstacle;
      this.#stage.cover(phase === "paused" && [title, reason, obstacle, done, lesson.take], () => [
        h("h1", lesson.take ? "Paused" : title),
        h("p", instructions),
        h("p.quiet", `${done} of ${total} trials are saved. About ${duration(lesson.seconds_left)} to go. The space bar pauses.`),
        (obstacle || reason) && h("p.fair", obstacle || reason),
        button(lesson.take ? "Resume" : "Begin", () => this.#link.act("resume"), ".primary", Boolean(obstacle)),
        finish(),
      ]);
    }
  }
}
