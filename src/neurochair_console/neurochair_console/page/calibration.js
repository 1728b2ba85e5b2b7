// Calibration: choose a scheme, calibrate each signal that it needs, read the verdict, and drive.

import { Cues } from "./cues.js";
import { KINDS, Meter, button, capital, card, draw, duration, h, percent } from "./dom.js";
import { icon } from "./icons.js";

const SCHEMES = {
  tanaka: "Left or right, one cell at a time",
  long: "Steer a rolling chair, and set its speed",
  su: "Turn, and work a TV or a stereo",
  huang: "Go, stop and turn, on timed cues",
  dong: "Six flickers, and hands to turn",
  shared: "Choose a way; the chair steers",
  destinations: "Choose a place; the chair takes you there",
};

const inWords = (kind) => (kind === "mi" ? "imagery" : KINDS[kind]);

export class CalibrationView {
  #link;
  #cues;
  #who = h("section.card");
  #status = h("div.stack");
  #signals = h("div.signals");
  #driving = h("section.card");
  #course = h("div.course", this.#who, this.#status, this.#signals, this.#driving);
  /** What was typed or picked in each kind's card, which must outlast its redrawing. */
  #picks = new Map();
  element = h("div.calibration");

  constructor(link, display) {
    [this.#link, this.#cues] = [link, new Cues(link, display)];
  }

  update(state) {
    const { studio, course, lesson, eeg, drive, quality } = state;
    draw(this.element, [Boolean(studio), Boolean(lesson)], () =>
      lesson ? this.#cues.element : studio ? this.#course : h("div.course", elsewhere()),
    );
    if (lesson) this.#cues.update(state);
    if (lesson || !studio) return;

    const locked = Boolean(studio.busy || drive);
    const bad = (quality?.electrodes ?? []).filter(({ grade }) => grade === "bad").map(({ name }) => name);
    draw(this.#who, [course.scheme, studio.synthetic, Boolean(drive)], () => this.#chooser(course, studio, Boolean(drive)));
    draw(this.#status, [studio.busy, studio.trouble, course.recovered, Boolean(eeg), bad], () => [
      studio.busy && h("p.note.busy", `${studio.busy}…`),
      studio.trouble && h("p.note.bad", studio.trouble),
      course.recovered.length > 0 && h("p.note", `Recovered after a crash: ${course.recovered.join(", ")}.`),
      !eeg && !studio.busy && h("p.note.fair", "No EEG arrives. Choose a stream in ", h("a", { href: "#setup" }, "Set-up"), "."),
      bad.length > 0 && h("p.note.fair", `Bad electrodes: ${bad.join(", ")}. Mend them in `, h("a", { href: "#setup" }, "Set-up"), "."),
    ]);
    draw(this.#signals, [course, locked, Boolean(eeg)], () => course.schemes[course.scheme].kinds.map((kind) => this.#signal(kind, course, locked, eeg)));
    draw(this.#driving, [studio, course.trained, Boolean(drive), Boolean(eeg)], () => this.#drive(state, locked));
  }

  frame(state) {
    if (state.lesson) this.#cues.frame(state);
  }

  #chooser(course, studio, locked) {
    const choose = (scheme) => this.#link.act("choose", { person: person.value.trim(), scheme });
    const person = h("input", { value: course.person, maxLength: 80, placeholder: "anonymous", disabled: locked });
    let typing = 0;
    person.oninput = () => {
      clearTimeout(typing);
      typing = setTimeout(() => choose(this.#link.state.course.scheme), 300);
    };
    const option = ([name, { kinds, either }]) =>
      h(
        "button.option",
        { type: "button", "aria-pressed": name === course.scheme, disabled: locked, onclick: () => choose(name) },
        h("b", capital(name)),
        h("span", SCHEMES[name]),
        h("small", kinds.map((kind) => KINDS[kind]).join(either ? " or " : " + ")),
      );
    return [
      h("h2", "1 · Choose a scheme", !studio.synthetic && h("label", "Driver's name or code", person)),
      h("div.schemes", Object.entries(course.schemes).map(option)),
    ];
  }

  #signal(kind, course, locked, eeg) {
    const offers = course.protocols.filter(({ kinds }) => kinds.includes(kind));
    const key = `${course.scheme} ${kind}`;
    const pick = (offer) => this.#picks.set(key, { offer: offer.name, repeats: offer.repeats });
    if (!this.#picks.has(key)) pick(offers[0]);
    const trained = course.trained[kind];
    const form = h("div.stack");
    const refill = () => {
      const picked = this.#picks.get(key);
      const offer = offers.find(({ name }) => name === picked.offer);
      const options = offers.map(({ name, title }) => h("option", { value: name, selected: name === offer.name }, title));
      const protocol = h("select", { onchange: () => (pick(offers[protocol.selectedIndex]), refill()) }, options);
      const repeats = h("input", { type: "number", min: 1, max: 200, value: picked.repeats, required: true });
      const length = h("span.figure");
      repeats.oninput = () => {
        picked.repeats = repeats.valueAsNumber || 0;
        const trials = picked.repeats * offer.trials_a_round;
        length.textContent = `${trials} trials · ${duration(trials * offer.trial_seconds)}`;
      };
      repeats.oninput();
      const start = () => repeats.reportValidity() && this.#link.act("calibrate", { protocol: offer.name, repeats: picked.repeats });
      const reuse = (recording) =>
        h("li", h("span", recording), button("Train on it", () => this.#link.act("reuse", { protocol: offer.name, recording }), "", locked));
      form.replaceChildren(
        h("div.row", h("label", "Protocol", protocol), h("label", "Rounds", repeats)),
        h("div.row", button(trained ? "Record another run" : "Calibrate", start, trained?.readiness.ready ? "" : ".primary", locked || !eeg), length),
      );
      if (offer.earlier.length) form.append(h("details", h("summary", "Earlier recordings"), h("ul.earlier", offer.earlier.map(reuse))));
    };
    refill();
    return card(`2 · Calibrate ${inWords(kind)}`, trained && verdict(trained), form);
  }

  #drive({ studio, course, drive, eeg }, locked) {
    const start = async () => (await this.#link.act("start_driving")) && (location.hash = "driver");
    const ready = course.chosen.every((kind) => course.trained[kind].readiness.ready);
    const signals = course.chosen.map(inWords).join(" and ");
    const first = course.schemes[course.scheme].either ? "Calibrate first. Any one signal will do." : "Calibrate first.";
    const caution = studio.synthetic
      ? "These models learnt synthetic EEG, and can read no person. Calibrate one before you use this."
      : !ready && "Not yet: a model that is not ready would move a real chair at random.";
    return [
      h("h2", "3 · Drive"),
      studio.outcome && h("p", `The last drive: ${studio.outcome}`),
      h(
        "div.row",
        drive
          ? button("End the drive", () => this.#link.act("stop_driving"))
          : button("Drive in the simulator", start, ready ? ".primary" : "", locked || !eeg || !studio.chair_command),
        h("span.quiet", studio.chair_command ? `With ${signals}. The chair arms itself once the driver's view is shown.` : first),
      ),
      studio.chair_command && [
        h("h3", "On a real chair"),
        h(caution ? "p.fair" : "p.quiet", caution || "End this console, put in your chair's port, and run:"),
        h("pre", studio.chair_command),
      ],
    ];
  }
}

function verdict({ readiness, quality, warnings, decoder, runs, model }) {
  const grade = readiness.ready ? "good" : "fair";
  const figures = [
    "hits" in quality && ["Right commands", percent(quality.hits)],
    "delay_s" in quality && ["Delay", `${quality.delay_s.toFixed(1)} s`],
    "false_per_min" in quality && ["False, at rest", `${quality.false_per_min.toFixed(1)} a min`],
  ].filter(Boolean);
  const headline = [icon(grade), readiness.ready ? "Ready to drive" : "Not ready yet"];
  return h(
    "div.verdict",
    h("div.row", h(`b.${grade}`, headline), readiness.accuracy !== null && h("b.figure", percent(readiness.accuracy))),
    h("div.threshold", new Meter("Accuracy", readiness.accuracy).element),
    h("p", readiness.verdict),
    figures.length > 0 && h("dl.figures", figures.map(([name, value]) => h("div", h("dt", name), h("dd", value)))),
    h("ul.advice", [...readiness.advice, ...warnings].map((words) => h("li", words))),
    h("small", `${decoder}, from ${runs} ${runs > 1 ? "runs" : "run"}: ${model}`),
  );
}

function elsewhere() {
  return card("Calibration", h("p", "This console belongs to a drive, whose models are fixed. To calibrate, end it and run ", h("code", "neurochair calibrate"), "."));
}
