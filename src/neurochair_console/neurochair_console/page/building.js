// A building in the map's frame: its occupancy map, its keep-out zones and its named places.

import { INK, arc, fill, inside } from "./canvas.js";

const LONGEST_NAME = 18; // characters. The tile has the whole name.
const BELOW = 24; // pixels, to clear the tile's sign
const LINE = 14; // pixels

/** Decodes each layer's picture once, away from the frame, and keeps the one before it until then. */
export class Layers {
  #asked = {};
  #decoded = {};
  #count = 0;

  /** Those that can be drawn by now. Each has an `id` and a `picture`. */
  ready(building) {
    const names = ["walls", "keep_out"].filter((name) => building?.[name]);
    for (const name of names.filter((name) => this.#asked[name] !== building[name])) this.#decode(name, building[name]);
    return names.map((name) => this.#decoded[name]).filter(Boolean);
  }

  async #decode(name, layer) {
    this.#asked[name] = layer;
    const bytes = Uint8Array.from(atob(layer.png), (character) => character.charCodeAt(0));
    const picture = await createImageBitmap(new Blob([bytes]));
    if (this.#asked[name] === layer) this.#decoded[name] = { ...layer, picture, id: this.#count++ };
  }
}

/** A name goes below its place, or else above; or is left out, where both would hide another. */
export function drawPlaces(context, places, view, width) {
  const written = [];
  Object.assign(context, { font: "600 13px system-ui, sans-serif", textAlign: "center", textBaseline: "middle", strokeStyle: "#000", lineWidth: 4 });
  for (const [name, point] of Object.entries(places)) {
    const { x, y } = view.transformPoint(point);
    const letters = [...name];
    const words = letters.length > LONGEST_NAME ? `${letters.slice(0, LONGEST_NAME - 1).join("")}…` : name;
    const half = context.measureText(words).width / 2 + 2;
    const across = inside(x, width, half);
    const isFree = (down) => written.every((other) => Math.abs(other.down - down) >= LINE || Math.abs(other.across - across) >= other.half + half);
    const down = [y + BELOW, y - BELOW].find(isFree);
    fill(context, arc(x, y, 5), INK.goal);
    if (down === undefined) continue;
    written.push({ across, down, half });
    context.strokeText(words, across, down);
    context.fillText(words, across, down);
  }
}
