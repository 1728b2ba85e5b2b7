// The chair in its world, from above. Without a building, the driver's map turns so that its left is theirs.

import { Layers, drawPlaces } from "./building.js";
import { INK, arc, fill, inside, outline, stroke } from "./canvas.js";
import { freshContext, h } from "./dom.js";
import { drawWays } from "./ways.js";

const PLAIN_CHAIR = [[[0.45, 0.33], [0.45, -0.33], [-0.45, -0.33], [-0.45, 0.33]]];
const [SPAN_AHEAD, SPAN_ALL_AROUND] = [6, 8.5]; // metres across the shorter side
const EDGE = 18; // pixels
const LEAST_CHAIR = 20; // pixels a metre
const MOST_STROKED = 2000; // corners. Stroking a scanned building would cost the stimuli a frame.
const obstacleShapes = new WeakMap();

export class WorldMap {
  element = h("canvas.map", { role: "img", "aria-label": "The chair in its world" });
  /** A pose that the operator is pointing out, drawn as a second chair. */
  proposed = null;
  #following;
  #layers = new Layers();
  #view = null;
  #drawn = "";

  constructor({ following }) {
    this.#following = following;
  }

  /** A `building` is in the map's frame, which need not be the world's, so it is drawn without the `scene`. */
  update({ drive, scene, building, screen, shown_from, pose, path, scan }) {
    const { clientWidth, clientHeight } = this.element;
    const world = building ? null : scene;
    const layers = this.#layers.ready(building);
    const facts = JSON.stringify([world?.route, building?.places, layers.map(({ id }) => id), screen, pose, scan, this.proposed, clientWidth, clientHeight]);
    if (facts === this.#drawn) return;
    this.#drawn = facts;

    const { context, width, height } = freshContext(this.element);
    const bounds = building ? building.walls?.bounds : !this.#following && world?.bounds;
    const view = (this.#view = bounds ? whole(bounds, width, height, this.#following) : pose && ahead(pose, drive.steers, width, height));
    if (!width || !height || !view) return;
    const flat = context.getTransform();
    const pixel = 1 / Math.hypot(view.a, view.b);
    const enter = (frame) => context.setTransform(flat.multiply(view).multiply(frame && matrixOf(frame)));
    const footprint = outline(scene?.chair ?? PLAIN_CHAIR);
    context.lineJoin = context.lineCap = "round";

    for (const { picture, origin, resolution } of layers) {
      enter(origin);
      context.drawImage(picture, 0, 0, picture.width * resolution, picture.height * resolution);
    }
    enter();
    if (!building) drawWorld(context, world, pose, pixel);
    if (pose) stroke(context, outline([[...path, [pose.x, pose.y]]], false), INK.path, 3 * pixel);
    context.fillStyle = INK.scan;
    for (const [x, y] of scan) context.fillRect(x - 1.5 * pixel, y - 1.5 * pixel, 3 * pixel, 3 * pixel);
    context.setTransform(flat);
    drawPlaces(context, building?.places ?? {}, view, width);
    for (const [at, colour] of [[pose, INK.chair], [this.proposed, INK.scan]].filter(([at]) => at)) {
      enter(at);
      drawChair(context, footprint, colour, pixel);
    }
    context.setTransform(flat);
    drawRouteNumbers(context, world?.route ?? [], view, width, height);
    drawWays(context, screen, building?.places ?? {}, { view, fromChair: view.multiply(matrixOf(shown_from)), width, height });
  }

  /** The point under a pointer's event, in metres; null while there is no map. */
  pointAt({ offsetX, offsetY }) {
    return this.#view && this.#view.inverse().transformPoint({ x: offsetX, y: offsetY });
  }
}

const matrixOf = ({ x, y, yaw }) => new DOMMatrix().translate(x, y).rotate((yaw * 180) / Math.PI);

/** From metres to the canvas's pixels, as is `whole`. */
function ahead(pose, allAround, width, height) {
  const [span, down] = allAround ? [SPAN_ALL_AROUND, 0.5] : [SPAN_AHEAD, 0.66];
  const scale = Math.min(width, height) / span;
  return new DOMMatrix().translate(width / 2, height * down).scale(scale, -scale).rotate(90).multiply(matrixOf(pose).inverse());
}

/** The driver's map is small, so it may be `turned` to lie along the canvas. */
function whole([west, south, east, north], width, height, turned) {
  const scaleOf = (across, up) => Math.min((width - 2 * EDGE) / across, (height - 2 * EDGE) / up);
  const [upright, lying] = [scaleOf(east - west, north - south), turned ? scaleOf(north - south, east - west) : 0];
  const scale = Math.max(upright, lying);
  const middle = new DOMMatrix().translate(width / 2, height / 2).scale(scale, -scale).rotate(lying > upright ? 90 : 0);
  return middle.translate(-(west + east) / 2, -(south + north) / 2);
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

/** In a large building it is drawn larger than life, so that its heading shows. */
function drawChair(context, footprint, colour, pixel) {
  const scale = Math.max(1, LEAST_CHAIR * pixel);
  context.scale(scale, scale);
  fill(context, footprint, colour);
  fill(context, outline([[[0.36, 0], [-0.16, 0.2], [-0.04, 0], [-0.16, -0.2]]]), INK.floor);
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

/** A world's colour, dimmed towards the floor's, so that the map does not outshine the stimuli. */
function blend(colour, share) {
  return `rgb(${colour.map((part, index) => Math.round(255 * part * share + [26, 33, 43][index] * (1 - share)))})`;
}
