// Each meaning has a shape of its own, so that nothing rests on colour.

import { svg } from "./dom.js";

const RING = "M12 3a9 9 0 1 0 .01 0z";
const PATHS = new Map(
  Object.entries({
    up: "M12 21V4M5 11l7-7 7 7",
    down: "M12 3v17M5 13l7 7 7-7",
    left: "M21 12H4M11 5l-7 7 7 7",
    right: "M3 12h17M13 5l7 7-7 7",
    cross: "M12 6v12M6 12h12",
    faster: "M5 12l7-7 7 7M5 20l7-7 7 7",
    dot: "M12 10a2 2 0 1 0 .01 0z",
    start: "M12 3v9M7 6.5a8 8 0 1 0 10 0",
    stop: "M6 6h12v12H6z",
    go: "M7 4l13 8-13 8z",
    quit: "M6 6l12 12M18 6L6 18",
    tick: "M4 13l5 6L20 6",
    search: "M10 3a7 7 0 1 0 .01 0zM15 15l6 6",
    lights: "M12 8a4 4 0 1 0 .01 0zM12 2v2M12 20v2M2 12h2M20 12h2M5 5l1.5 1.5M19 5l-1.5 1.5M5 19l1.5-1.5M19 19l-1.5-1.5",
    horn: "M3 9h4l6-5v16l-6-5H3zM17 9a4 4 0 0 1 0 6M19.5 6a8 8 0 0 1 0 12",
    good: `${RING}M8 12.5l3 3 5-6`,
    fair: "M12 3l10 18H2zM12 10v4M12 17.5v.01",
    bad: "M8 3h8l5 5v8l-5 5H8l-5-5V8zM9 9l6 6M15 9l-6 6",
    idle: `${RING}M10 9v6M14 9v6`,
    none: `${RING}M8 12h8`,
  }),
);
const ALIASES = new Map(
  Object.entries({ forward: "up", feet: "up", back: "down", accelerate: "faster", decelerate: "down" }),
);

/** The icon of that name; or null if there is none. */
export function icon(name) {
  const d = PATHS.get(ALIASES.get(name) ?? name);
  if (!d) return null;
  return svg("svg", { class: "icon", viewBox: "0 0 24 24", "aria-hidden": true }, svg("path", { d }));
}
