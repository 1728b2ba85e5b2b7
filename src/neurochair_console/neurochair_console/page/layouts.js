// Where the stimuli and evidence of each paper's scheme stand. Calibration uses the same places as driving.
//
// A tile has a `label`, and may have an `icon`, a `hint`, a `flash` or a `flicker` that lights it,
// a `slot` in the ring, and the `evidence` [kind, class] that fills its bar.

import { capital, hertz } from "./dom.js";

/** Clockwise from the top. */
const RING = ["n", "ne", "e", "se", "s", "sw", "w", "nw"];
const SIDES_FIRST = ["w", "n", "e", "s", "nw", "ne", "sw", "se"];
const DONG_SLOTS = { start: "nw", forward: "n", stop: "ne", lights: "sw", back: "s", horn: "se" };
const IMAGERY = new Map([
  ["left", { slot: "w", hint: "Imagine your left hand" }],
  ["right", { slot: "e", hint: "Imagine your right hand" }],
  ["feet", { slot: "s", hint: "Imagine your feet" }],
]);
const HUANG_GO = { go: "Hold your right hand", feet: IMAGERY.get("feet").hint };

const imagined = (name) => ({ label: capital(name), icon: name, evidence: ["mi", name], ...IMAGERY.get(name) });

function flashing(name) {
  const evidence = ["p300", name];
  if (name.startsWith("decoy")) return { label: "", icon: "dot", flash: name };
  return { label: capital(name), icon: name, flash: name, evidence };
}

function flickering(flicker, meaning) {
  const tile = { label: hertz(flicker), icon: "dot", flicker, evidence: ["ssvep", flicker] };
  if (!meaning) return tile;
  return { ...tile, label: capital(meaning), hint: hertz(flicker), icon: meaning, slot: DONG_SLOTS[meaning] };
}

/** Gives each tile that has no slot a free one. With too many, none has a slot, and they form a grid. */
function seated(tiles, order) {
  if (tiles.length > RING.length) return tiles.map((tile) => ({ ...tile, slot: undefined }));
  const taken = new Set();
  const claimed = tiles.map(({ slot }) => (slot && !taken.has(slot) && taken.add(slot) ? slot : undefined));
  const free = order.filter((slot) => !taken.has(slot));
  return tiles.map((tile, index) => ({ ...tile, slot: claimed[index] ?? free.shift() }));
}

/** The tiles for the `buttons`, `flickers` and `imagery` classes. The `legend` says what each flicker means. */
export function tilesFor({ scheme, legend }, { buttons, flickers, imagery }) {
  const lamps = [...buttons.map(flashing), ...flickers.map((name) => flickering(name, legend[name]))];
  if (scheme === "long" && buttons.length) return seated(lamps, RING);
  if (scheme === "su" && buttons.length) return lamps;
  if (scheme === "huang") {
    const go = (name) => ({ ...imagined(name), label: "Go or stop", icon: "go", slot: "s", hint: HUANG_GO[name] });
    return imagery.map((name) => (name in HUANG_GO ? go(name) : imagined(name)));
  }
  return seated([...lamps, ...imagery.map(imagined)], lamps.length <= 4 ? SIDES_FIRST : RING);
}
