// The chair in its world, from above. The driver's map turns with the chair, so that its left is theirs.

import { freshContext, h } from "./dom.js";

const INK = { floor: "#1a212b", grid: "#242d39", wall: "#8b97a8", path: "#6cb8ff", scan: "#ffb454", goal: "#5fd99a", way: "#d3a4ff", chair: "#eef3f9" };
const PLAIN_CHAIR = [[[0.45, 0.33], [0.45, -0.33], [-0.45, -0.33], [-0.45, 0.33]]];
const [SPAN_AHEAD, SPAN_ALL_AROUND] = [6, 8.5]; // metres across the shorter side
const EDGE = 18; // pixels
const MOST_STROKED = 2000; // corners. Stroking a scanned building would cost the stimuli a frame.
const obstacleShapes = new WeakMap();

export class WorldMap {
  element = h("canvas.map", { role: "img", "aria-label": "The chair in its world" });
  #following;
  #drawn = "";

  constructor({ following }) {
    this.#following = following;
  }

  /** The `ways` are those on offer. Each may have a `sign`. */
  update({ drive, scene, pose, path, scan }, ways) {
    const facts = JSON.stringify([scene?.route, pose, scan, ways, this.element.clientWidth, this.element.clientHeight]);
    if (facts === this.#drawn) return;
    this.#drawn = facts;

    const { context, width, height } = freshContext(this.element);
    if (!width || !height) return;
    const flat = context.getTransform();
    const view = this.#view(scene, pose, drive.steers, width, height);
    const pixel = 1 / Math.hypot(view.a, view.b);
    context.setTransform(flat.multiply(view));
    context.lineJoin = context.lineCap = "round";
    drawWorld(context, scene, pose, pixel);
    stroke(context, outline([[...path, [pose.x, pose.y]]], false), INK.path, 3 * pixel);
    context.fillStyle = INK.scan;
    for (const [x, y] of scan) context.fillRect(x - 1.5 * pixel, y - 1.5 * pixel, 3 * pixel, 3 * pixel);
    drawChair(context, scene?.chair ?? PLAIN_CHAIR, pose, ways, pixel);
    const fromChair = view.translate(pose.x, pose.y).rotate((pose.yaw * 180) / Math.PI);
    context.setTransform(flat);
    drawRouteNumbers(context, scene?.route ?? [], view, width, height);
    drawSigns(context, ways, fromChair, width, height);
  }

  /** From the world's metres to the canvas's pixels. */
  #view(scene, pose, allAround, width, height) {
    if (this.#following || !scene) {
      const [span, down] = allAround ? [SPAN_ALL_AROUND, 0.5] : [SPAN_AHEAD, 0.66];
      const scale = Math.min(width, height) / span;
      const ahead = new DOMMatrix().translate(width / 2, height * down).scale(scale, -scale);
      return ahead.rotate(90 - (pose.yaw * 180) / Math.PI).translate(-pose.x, -pose.y);
    }
    const [west, south, east, north] = scene.bounds;
    const scale = Math.min((width - 2 * EDGE) / (east - west), (height - 2 * EDGE) / (north - south));
    const middle = new DOMMatrix().translate(width / 2, height / 2).scale(scale, -scale);
    return middle.translate(-(west + east) / 2, -(south + north) / 2);
  }
}

function drawWorld(context, scene, pose, pixel) {
  const [x, y, reach] = [Math.round(pose.x), Math.round(pose.y), 40];
  const metres = Array.from({ length: 2 * reach + 1 }, (_, index) => index - reach);
  const lines = metres.flatMap((at) => [
    [[x + at, y - reach], [x + at, y + reach]],
    [[x - reach, y + at], [x + reach, y + at]],
  ]);
  stroke(context, outline(lines, false), INK.grid, pixel);
  for (const { rings, colour } of scene?.markings ?? []) fill(context, outline(rings), blend(colour, 0.3));
  for (const { rings, colour } of scene?.obstacles ?? []) {
    if (!obstacleShapes.has(rings)) obstacleShapes.set(rings, { shape: outline(rings), corners: rings.flat().length });
    const { shape, corners } = obstacleShapes.get(rings);
    fill(context, shape, blend(colour, 0.6));
    if (corners <= MOST_STROKED) stroke(context, shape, INK.wall, pixel);
  }
  for (const { rings } of scene?.route.flatMap((step) => step.places) ?? []) {
    fill(context, outline(rings), `${INK.goal}30`);
    stroke(context, outline(rings), INK.goal, 2 * pixel);
  }
}

function drawChair(context, footprint, pose, ways, pixel) {
  context.translate(pose.x, pose.y);
  context.rotate(pose.yaw);
  for (const way of ways) {
    context.globalAlpha = Math.min(1, 0.2 + 2 * way.belief);
    stroke(context, outline([[[0, 0], endOf(way)]], false), INK.way, (1.5 + 7 * way.belief) * pixel);
  }
  context.globalAlpha = 1;
  fill(context, outline(footprint), INK.chair);
  fill(context, outline([[[0.36, 0], [-0.16, 0.2], [-0.04, 0], [-0.16, -0.2]]]), INK.floor);
}

/** A ring round each sign closes as the evidence for its way builds. The likeliest is drawn last, on top. */
function drawSigns(context, ways, fromChair, width, height) {
  const radius = Math.min(width, height) / 32;
  context.font = `bold ${1.4 * radius}px system-ui, sans-serif`;
  for (const way of [...ways].sort((one, other) => one.belief - other.belief)) {
    const [ahead, left] = endOf(way);
    const point = fromChair.transformPoint({ x: ahead, y: left });
    const [x, y] = [inside(point.x, width, 1.5 * radius), inside(point.y, height, 1.5 * radius)];
    if (!way.sign) {
      fill(context, arc(x, y, 4), INK.way);
      continue;
    }
    fill(context, arc(x, y, 1.4 * radius), "#000");
    fill(context, arc(x, y, radius), INK.chair);
    stroke(context, arc(x, y, 1.25 * radius, way.belief), INK.way, 0.3 * radius);
    context.fillStyle = "#000";
    context.fillText(way.sign, x, y + 0.08 * radius);
  }
}

const endOf = ({ bearing, distance }) => [distance * Math.cos(bearing), distance * Math.sin(bearing)];
const inside = (value, length, margin) => Math.min(Math.max(value, margin), length - margin);

function arc(x, y, radius, share = 1) {
  const shape = new Path2D();
  shape.arc(x, y, radius, -Math.PI / 2, (2 * share - 0.5) * Math.PI);
  return shape;
}

/** The places of a short route stay in view, at the edge that lies towards them. */
function drawRouteNumbers(context, route, view, width, height) {
  Object.assign(context, { font: "bold 13px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
  const within = (value, length) => (route.length > 2 ? value : inside(value, length, EDGE));
  for (const [index, step] of [...route.entries()].reverse()) {
    for (const { middle } of step.places) {
      const point = view.transformPoint({ x: middle[0], y: middle[1] });
      const [x, y] = [within(point.x, width), within(point.y, height)];
      fill(context, arc(x, y, 11), INK.goal);
      context.fillStyle = INK.floor;
      context.fillText(route.length > 1 ? index + 1 : "★", x, y + 1);
    }
  }
}

function outline(rings, closed = true) {
  const shape = new Path2D();
  for (const [first, ...rest] of rings) {
    shape.moveTo(...first);
    for (const point of rest) shape.lineTo(...point);
    if (closed) shape.closePath();
  }
  return shape;
}

function fill(context, shape, colour) {
  context.fillStyle = colour;
  context.fill(shape, "evenodd");
}

function stroke(context, shape, colour, width) {
  Object.assign(context, { strokeStyle: colour, lineWidth: width });
  context.stroke(shape);
}

/** A world's colour, dimmed towards the floor's, so that the map does not outshine the stimuli. */
function blend(colour, share) {
  return `rgb(${colour.map((part, index) => Math.round(255 * part * share + [26, 33, 43][index] * (1 - share)))})`;
}
