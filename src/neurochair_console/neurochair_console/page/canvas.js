// What the parts of the map draw with.

export const INK = { floor: "#1a212b", grid: "#242d39", wall: "#8b97a8", path: "#6cb8ff", scan: "#ffb454", goal: "#5fd99a", way: "#d3a4ff", chair: "#eef3f9" };

export const inside = (value, length, margin) => Math.min(Math.max(value, margin), length - margin);

export function arc(x, y, radius) {
  const shape = new Path2D();
  shape.arc(x, y, radius, 0, 2 * Math.PI);
  return shape;
}

export function outline(rings, closed = true) {
  const shape = new Path2D();
  for (const [first, ...rest] of rings) {
    shape.moveTo(...first);
    for (const point of rest) shape.lineTo(...point);
    if (closed) shape.closePath();
  }
  return shape;
}

export function fill(context, shape, colour) {
  context.fillStyle = colour;
  context.fill(shape, "evenodd");
}

export function stroke(context, shape, colour, width) {
  Object.assign(context, { strokeStyle: colour, lineWidth: width });
  context.stroke(shape);
}
