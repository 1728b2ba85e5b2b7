// The operator's view: the map with scan and path, the predictions, and why the chair does or does not move.

import { DisplayCard } from "./display.js";
import { KINDS, button, capital, card, draw, h, setText } from "./dom.js";
import { Bars, commandWords } from "./evidence.js";
import { tally } from "./head.js";
import { WorldMap } from "./map.js";
import { PlacesCard } from "./places.js";
import { safetyBadge } from "./safety.js";

export class OperatorView {
  #link;
  #map = new WorldMap({ following: false });
  #title = h("span");
  #motion = h("span.figure");
  #safety = h("div.stack");
  #decoders = h("div.stack");
  #commands = h("ol.commands");
  #bars = new Map();
  #key = h("p.key");
  #screen;
  #places;

  constructor(link, display) {
    [this.#link, this.#screen] = [link, new DisplayCard(display)];
    this.#places = new PlacesCard(link, this.#map);
    this.element = h(
      "div.operator",
      h("section.card.chart", h("h2", this.#title, this.#motion), this.#map.element, this.#key),
      h(
        "div.column",
        card("Safety", this.#safety),
        this.#places.element,
        card("Predictions", this.#decoders),
        card("Commands", this.#commands),
        this.#screen.element,
      ),
    );
  }

  update(state) {
    const { drive, safety, caution, seat, quality, studio } = state;
    const { velocity, predictions = {}, commands = [], scene, building, screen: shown } = drive ? state : {};
    setText(this.#title, drive ? [capital(drive.scheme), scene?.name].filter(Boolean).join(" in ") : "Nobody is driving");
    const degrees = velocity && Math.round((velocity.angular * 180) / Math.PI);
    setText(this.#motion, velocity ? `${Math.abs(velocity.linear ?? 0).toFixed(2)} m/s · ${degrees} °/s` : "");
    this.#map.element.classList.toggle("unused", !velocity);
    if (velocity) this.#map.update(state);
    draw(this.#key, Boolean(building), () => [
      ["path", "scan", ...(building ? ["place", "keep-out"] : ["route"])].map((name) => h(`span.${name}`, capital(name))),
      !building && h("span", "Grid: 1 m"),
    ]);
    this.#places.update(drive ? state : {});
    this.#screen.update();

    const screen = !drive ? "" : !seat.obstacle ? "Shown" : drive.origin && !seat.taken ? "Not open" : seat.obstacle;
    const eeg = quality ? tally(quality.electrodes) : "None arrives";
    draw(this.#safety, [safety, caution, screen, eeg, shown?.reason, Boolean(drive && studio)], () => [
      safetyBadge(safety, drive),
      caution && h("p.fair", { role: "alert" }, h("b", "Caution. "), caution),
      h("dl.facts", screen && [h("dt", "Driver's screen"), h("dd", screen)], h("dt", "EEG"), h("dd", eeg), shown?.reason && [h("dt", "Last question"), h("dd", shown.reason)]),
      drive &&
        !drive.replayed &&
        h(
          "div.row",
          button("Open the driver's window", () => open(`${location.search}#driver`, "driver", "popup,width=1100,height=750")),
          studio && button("End the drive", () => this.#link.act("stop_driving")),
        ),
    ]);

    const kinds = Object.keys(predictions).sort();
    draw(this.#decoders, kinds.map((kind) => [kind, predictions[kind].doubt]), () => {
      this.#bars = new Map(kinds.map((kind) => [kind, new Bars()]));
      const rows = kinds.map((kind) => [h("h3", KINDS[kind]), this.#bars.get(kind).element, predictions[kind].doubt && h("p.fair", predictions[kind].doubt)]);
      return kinds.length ? rows : h("p.quiet", "No decoder is heard.");
    });
    for (const [kind, bars] of this.#bars) bars.update(predictions[kind].probabilities);

    const clock = (time) => new Date(1000 * time).toLocaleTimeString([], { hour12: false });
    draw(this.#commands, commands, () =>
      commands.length
        ? commands.slice(0, 6).map((command) => h("li", h("b", commandWords(command)), h("span.figure", clock(command.time))))
        : h("li.quiet", "None yet."),
    );
  }
}
