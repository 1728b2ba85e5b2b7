// From a screen of the selection dialogue (msg/Screen.msg) to tiles, and to their marks on the map.

const SLOTS = 5;
/** Blank tiles keep apart, so that each stimulus is seen alone. */
const SPREAD = [1, 5, 3, 2, 4];
const UNLIKELY = 0.2; // of the likeliest tile's belief
const MARKS = { yes: "✓", no: "✕" };

/**
 * The row's tiles, from left to right. Each has a `slot`, and may have a `flash` or a `flicker` that lights it.
 * One with a choice also has a `role` (option, yes, no or stop), and its group's `members`; the others are `blank`.
 */
export function rowOf({ choices = [], grouped = [], flashing = [], flickering = [] }) {
  const offered = choices.filter((choice) => !isResting(choice));
  const spare = [...flickering, ...flashing].filter((stimulus) => !offered.some(({ selector }) => selector === stimulus));
  const entries = [...offered, ...spare.map((selector) => ({ selector }))];
  // A plug-in's scheme may give no slots, or more stimuli than fit. The row then grows.
  const free = [...SPREAD, ...entries.map((_, index) => SLOTS + 1 + index)]
    .filter((slot) => !offered.some((choice) => choice.slot === slot))
    .slice(0, entries.filter(({ slot }) => !slot).length)
    .sort((one, other) => one - other);
  const confirming = choices.some(({ name }) => name === "no");
  const likeliest = Math.max(...offered.map(({ belief }) => belief));

  const tiles = entries.map(({ name, label = "", selector, slot, belief = 0 }) => {
    const role = name === undefined ? "blank" : name === "stop" || name === "no" ? name : confirming ? "yes" : "option";
    return {
      name,
      label,
      selector,
      belief,
      role,
      slot: slot || free.shift(),
      members: grouped.filter(({ group, label }) => group === name && label).map(({ label }) => label),
      unlikely: role === "option" && belief < UNLIKELY * likeliest,
      flash: flashing.includes(selector) ? selector : undefined,
      flicker: flickering.includes(selector) ? selector : undefined,
    };
  });
  return tiles.sort((one, other) => one.slot - other.slot);
}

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
