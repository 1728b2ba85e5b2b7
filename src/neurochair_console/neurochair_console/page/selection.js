// From a screen of the selection dialogue (msg/Screen.msg) to tiles, and to their marks on the map.

const SLOTS = 5;
const UNLIKELY = 0.2; // of the likeliest tile's belief
const MOST_LISTED = 6; // members of a group
const PLACE = "place/"; // as in destinations/offers.py
const MARKS = { yes: "✓", no: "✕" };

/**
 * The row's tiles, from left to right. Each has a `slot`, and may have a `flash` or a `flicker` that lights it.
 * Its `role` is option, yes, no or stop; or blank, for a stimulus that selects nothing just now.
 */
export function rowOf({ choices = [], grouped = [], flashing = [], flickering = [], progress = 0 }) {
  const [offered, stimuli] = [choices.filter((choice) => !isResting(choice)), [...flickering, ...flashing]];
  const spare = stimuli.filter((stimulus) => !offered.some(({ selector }) => selector === stimulus));
  const confirming = choices.some(declines);
  const likeliest = Math.max(...offered.map(({ belief }) => belief));
  const taken = new Set(offered.map(({ slot }) => slot));

  const tiles = [...offered, ...spare.map((selector) => ({ selector }))].map(({ name, label = "", selector, slot, belief = 0 }) => {
    const role = name === undefined ? "blank" : name === "stop" || name === "no" ? name : confirming ? "yes" : "option";
    return {
      name,
      label,
      selector,
      bar: role === "yes" ? progress : belief,
      role,
      slot: slot || claim(taken, [selector, ...stimuli].map((stimulus) => homeOf(stimulus, stimuli))),
      members: listed(grouped.filter((member) => member.group === name && placeOf(member)).map(({ label }) => label), label),
      unlikely: role === "option" && belief < UNLIKELY * likeliest,
      flash: flashing.includes(selector) ? selector : undefined,
      flicker: flickering.includes(selector) ? selector : undefined,
    };
  });
  return tiles.sort((one, other) => one.slot - other.slot);
}

/** The stimuli's own slots are spread evenly, in calibration as for a yes or no. */
const homeOf = (selector, stimuli) => 1 + Math.round(((SLOTS - 1) * Math.max(stimuli.indexOf(selector), 0)) / Math.max(stimuli.length - 1, 1));

/** The first free slot of those `wanted`, or else any. A plug-in's scheme may need more than five, and the row then grows. */
function claim(taken, wanted) {
  const all = Array.from({ length: SLOTS }, (_, index) => index + 1);
  const slot = [...wanted, ...all].find((slot) => !taken.has(slot)) ?? Math.max(...taken) + 1;
  taken.add(slot);
  return slot;
}

/** The name of the place that a choice is, if it is one. The ways of `shared` have only their marks on the map. */
export const placeOf = ({ name }) => name.startsWith(PLACE) && name.slice(PLACE.length);

/** Nothing, if the group's label names them all. */
function listed(members, label) {
  if (members.every((member) => label.includes(member))) return [];
  return members.length > MOST_LISTED ? [...members.slice(0, MOST_LISTED - 1), `${members.length - MOST_LISTED + 1} more`] : members;
}

/** No has a tile, or else it is rest. */
export const declines = ({ name, label }) => name === "no" || (name === "stop" && label === "No");

export const slotsFor = (tiles) => Math.max(SLOTS, ...tiles.map(({ slot }) => slot));

/** The choice below the row: to stay, or to go on. */
export const isResting = ({ selector, slot }) => selector === "rest" && !slot;

/**
 * The runs of neighbouring tiles that one imagined movement selects, as `selector`, `from` and `to`.
 * They count half slots from 1, so that two runs meet midway between their tiles.
 */
export function sidesOf(tiles) {
  const runs = [];
  for (const tile of tiles) {
    if (runs.at(-1)?.selector === tile.selector) runs.at(-1).last = tile.slot;
    else runs.push({ selector: tile.selector, lit: tile.flash ?? tile.flicker, first: tile.slot, last: tile.slot });
  }
  const [start, end] = runs.length > 1 ? [1, 2 * slotsFor(tiles) + 1] : [];
  return runs
    .map(({ selector, lit, first, last }, index) => ({
      selector,
      lit,
      from: index > 0 ? runs[index - 1].last + first : (start ?? 2 * first - 1),
      to: index + 1 < runs.length ? last + runs[index + 1].first : (end ?? 2 * last + 1),
    }))
    .filter(({ lit }) => !lit);
}

/** What the map shows: each choice that lies somewhere, with its tile's `sign`. A group's members are `minor`. */
export function waysOf(screen) {
  const tiles = rowOf(screen);
  const signOf = (name) => {
    const tile = tiles.find((tile) => tile.name === name);
    return tile ? (MARKS[tile.role] ?? `${tile.slot}`) : "⚑";
  };
  const choices = screen.choices.map((choice) => ({ ...choice, sign: signOf(choice.name) }));
  const members = screen.grouped.map((member) => ({ ...member, sign: signOf(member.group), minor: true }));
  return [...members, ...choices].filter(({ distance }) => distance);
}
