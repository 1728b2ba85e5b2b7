// The options on the map, each under the sign of its tile.

import { INK, arc, fill, inside, outline, stroke } from "./canvas.js";
import { waysOf } from "./selection.js";

const PLACE = "place/"; // before a place's name, as in destinations/offers.py
const RADIUS = 14; // pixels
const MINOR = 0.62; // of that, for a group's members

/** An option that is one of the `places` stands there. Others lie at their bearing, or at the edge towards it. */
export function drawWays(context, screen, places, { view, fromChair, width, height }) {
  const chair = fromChair.transformPoint({});
  const marks = waysOf(screen).map((way) => {
    const { name, bearing, distance, minor } = way;
    const place = name.slice(PLACE.length);
    const placed = name.startsWith(PLACE) && Object.hasOwn(places, place);
    const end = { x: distance * Math.cos(bearing), y: distance * Math.sin(bearing) };
    const { x, y } = placed ? view.transformPoint(places[place]) : fromChair.transformPoint(end);
    const radius = minor ? MINOR * RADIUS : RADIUS;
    return { ...way, placed, radius, x: inside(x, width, radius + 2), y: inside(y, height, radius + 2) };
  });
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
