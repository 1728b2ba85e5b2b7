// The board of a scheme that takes commands: tiles around a centre, or on a panel.

import { Meter, draw, h } from "./dom.js";
import { icon } from "./icons.js";

export class Ring {
  element = h("div.ring");
  /** Each has its `tile`, `element` and `lamp`. */
  tiles = [];

  /** The `predictions` fill the tiles' bars; without them there are none. */
  arrange(tiles, predictions, centre) {
    draw(this.element, tiles, () => {
      this.tiles = tiles.map((tile) => build(tile, predictions && tile.evidence));
      const slots = tiles.map(({ slot }) => slot ?? "panel");
      const within = (slot) => this.tiles.filter((_, index) => slots[index] === slot).map(({ element }) => element);
      this.element.dataset.slots = slots.join(" ");
      return [...new Set(slots)].map((slot) => h(`div.slot.${slot}`, within(slot)));
    });
    if (centre.parentNode !== this.element) this.element.prepend(centre);
    for (const { tile, meter } of this.tiles) meter?.set(predictions[tile.evidence[0]]?.probabilities[tile.evidence[1]]);
  }

  /** Heads the panel, if there is one. */
  name(title) {
    const panel = this.element.querySelector(".panel");
    if (panel && panel.dataset.title !== title) panel.dataset.title = title;
  }
}

function build(tile, metered) {
  const picture = icon(tile.icon);
  const lamp = h("div.lamp", picture ?? h("b", tile.label));
  const meter = metered ? new Meter(tile.label) : null;
  const caption = h("div.caption", h("b", picture && tile.label), tile.hint && h("span", tile.hint));
  if (tile.flash) lamp.dataset.flash = tile.flash;
  if (tile.flicker) lamp.dataset.flicker = tile.flicker;
  return { tile, element: h("div.tile", lamp, caption, meter?.element), lamp, meter };
}
