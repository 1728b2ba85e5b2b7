// The operator's part in `destinations`: to name the place where the chair stands, and to say where it is.

import { button, card, draw, h } from "./dom.js";
import { icon } from "./icons.js";

const LONGEST_NAME = 100; // as in places.py
const LEAST_DRAG = 12; // pixels. A mere click gives no heading.

export class PlacesCard {
  #link;
  #map;
  #where = h("p", { role: "status" });
  #answer = h("p", { role: "status" });
  #name = h("input", { required: true, maxLength: LONGEST_NAME, placeholder: "A name for this place", "aria-label": "A name for this place" });
  #pointer = h("div.stack");
  #controls;
  #pointing = false;
  #pressed = null;
  #answered;

  constructor(link, map) {
    [this.#link, this.#map] = [link, map];
    const onsubmit = (event) => {
      event.preventDefault();
      link.act("add_place", { name: this.#name.value });
    };
    this.#controls = h("div.stack", this.#pointer, h("form.naming", { onsubmit }, this.#name, h("button", "Add place")), this.#answer);
    this.element = card("On the map", this.#where, this.#controls);
    Object.assign(map.element, {
      onpointerdown: (event) => this.#press(event),
      onpointermove: (event) => this.#drag(event),
      onpointerup: () => this.#release(),
    });
  }

  update({ drive, building, pose }) {
    this.element.hidden = !building;
    this.#map.element.classList.toggle("pointing", this.#pointing);
    if (!building) return;
    this.#controls.hidden = drive.replayed;
    const at = pose && `The chair is at x ${metres(pose.x)}, y ${metres(pose.y)}.`;
    draw(this.#where, at, () => at ?? h("b.fair", "The chair does not know where it is."));
    draw(this.#pointer, [this.#pointing, Boolean(pose)], () => [
      button(this.#pointing ? "Cancel" : "Set the chair's pose", () => (this.#pointing = !this.#pointing), pose || this.#pointing ? "" : ".primary"),
      this.#pointing && h("p.quiet", "Press on the map where the chair stands, and drag the way it faces."),
    ]);

    const { answer } = building;
    const grade = answer?.added ? "good" : "fair";
    draw(this.#answer, answer, () => answer?.outcome && h(`span.${grade}`, icon(grade), " ", answer.outcome));
    // A name that was refused stays, to be mended.
    if (answer?.added && answer.requests !== this.#answered) this.#name.value = "";
    this.#answered = answer?.requests;
  }

  #press(event) {
    const point = this.#pointing && this.#map.pointAt(event);
    if (!point) return;
    this.#map.element.setPointerCapture(event.pointerId);
    this.#pressed = { point, offsetX: event.offsetX, offsetY: event.offsetY };
  }

  #drag(event) {
    if (!this.#pressed) return;
    const { point: { x, y }, offsetX, offsetY } = this.#pressed;
    const towards = this.#map.pointAt(event);
    const dragged = Math.hypot(event.offsetX - offsetX, event.offsetY - offsetY) >= LEAST_DRAG;
    this.#map.proposed = dragged ? { x, y, yaw: Math.atan2(towards.y - y, towards.x - x) } : null;
  }

  #release() {
    const pose = this.#map.proposed;
    this.#pressed = this.#map.proposed = null;
    if (!pose) return;
    this.#pointing = false;
    this.#link.act("set_pose", pose);
  }
}

/** Rounded first, or it could read -0.0. */
const metres = (value) => `${(Math.round(10 * value) / 10).toFixed(1)} m`;
