// The options on the map, each under the sign of its tile.

import { INK, arc, fill, inside, outline, stroke } from "./canvas.js";
import { placeOf, waysOf } from "./selection.js";

const RADIUS = 14; // pixels
const MINOR = 0.62; // of that, for a group's members

/** An option that is one of the `places` stands there. Others lie at their bearing, or at the edge towards it. */
export function drawWays(context, screen, places, { view, fromChair, width, height }) {
  const chair = fromChair.transformPoint({});
  const marks = waysOf(screen).map((way) => {
    const { bearing, distance, minor } = way;
    const place = placeOf(way);
    const placed = place && Object.hasOwn(places, place);
    const end = { x: distance * Math.cos(bearing), y: distance * Math.sin(bearing) };
    const { x, y } = placed ? view.transformPoint(places[place]) : fromChair.transformPoint(end);
    const radius = minor ? MINOR * RADIUS : RADIUS;
    return { ...way, placed, radius, x: inside(x, width, radius + 2), y: inside(y, height, radius + 2) };
  });
  part(marks, width);
  for (const { x, y, minor, placed } of marks) {
    if (screen.question && !placed && !minor) stroke(context, outline([[[chair.x, chair.y], [x, y]]], false), `${INK.way}80`, 2);
  }
  for (const { x, y, radius, sign, minor } of marks) {
    fill(context, arc(x, y, radius + 2), "#000");
    fill(context, arc(x, y, radius), minor ? INK.way : INK.chair);
    Object.assign(context, { font: `bold ${1.45 * radius}px system-ui, sans-serif`, textAlign: "center", textBaseline: "middle", fillStyle: "#000" });
    context.fillText(sign, x, y + 0.1 * radius);
  }
}

/** Moves marks sideways, towards the middle, until none hides another. The last, a tile's own, stay truest. */
function part(marks, width) {
  for (const [index, mark] of [...marks.entries()].reverse()) {
    const hidden = () => marks.slice(index + 1).some(({ x, y, radius }) => Math.hypot(x - mark.x, y - mark.y) < radius + mark.radius);
    const step = mark.x < width / 2 ? 3 : -3;
    while (hidden()) mark.x += step;
  }
}
