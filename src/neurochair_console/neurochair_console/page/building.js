// A building in the map's frame: its occupancy map, its keep-out zones and its named places.

import { INK, arc, fill, inside } from "./canvas.js";

const LONGEST_NAME = 18; // characters. The tile has the whole name.
const BELOW = 24; // pixels, to clear the tile's sign

/** Decodes each layer's picture once, away from the frame. */
export class Layers {
  #decoded = new WeakMap();
  #count = 0;

  /** Those that can be drawn by now. Each has an `id` and a `picture`. */
  ready(building) {
    const layers = [building?.walls, building?.keep_out].filter(Boolean);
    for (const layer of layers.filter((layer) => !this.#decoded.has(layer))) this.#decode(layer);
    return layers.map((layer) => this.#decoded.get(layer)).filter(Boolean);
  }

  async #decode(layer) {
    this.#decoded.set(layer, null);
    const bytes = Uint8Array.from(atob(layer.png), (character) => character.charCodeAt(0));
    const picture = await createImageBitmap(new Blob([bytes]));
    this.#decoded.set(layer, { ...layer, picture, id: this.#count++ });
  }
}

export function drawPlaces(context, places, view, width) {
  Object.assign(context, { font: "600 13px system-ui, sans-serif", textAlign: "center", textBaseline: "middle", strokeStyle: "#000", lineWidth: 4 });
  for (const [name, point] of Object.entries(places)) {
    const { x, y } = view.transformPoint(point);
    const letters = [...name];
    const words = letters.length > LONGEST_NAME ? `${letters.slice(0, LONGEST_NAME - 1).join("")}…` : name;
    const across = inside(x, width, context.measureText(words).width / 2 + 2);
    fill(context, arc(x, y, 5), INK.goal);
    context.strokeText(words, across, y + BELOW);
    context.fillText(words, across, y + BELOW);
  }
}
