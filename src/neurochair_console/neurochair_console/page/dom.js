// Building elements. Strings only ever become text nodes, so no name can turn into markup.

const SVG = "http://www.w3.org/2000/svg";

/** `h("p.note", {title: "…"}, "text", child)`. Children that are null, false or empty are left out. */
export function h(selector, ...content) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  if (content[0]?.constructor === Object) {
    for (const [key, value] of Object.entries(content.shift())) {
      if (key.includes("-") || key === "role") element.setAttribute(key, value);
      else element[key] = value;
    }
  }
  element.append(...present(content));
  return element;
}

export function svg(tag, attributes, ...children) {
  const element = document.createElementNS(SVG, tag);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.append(...present(children));
  return element;
}

const drawnFrom = new WeakMap();

/** Rebuild an element only when `facts` change, so that focus and half-made clicks survive. */
export function draw(element, facts, build) {
  const key = JSON.stringify(facts ?? null);
  if (drawnFrom.get(element) === key) return;
  drawnFrom.set(element, key);
  element.replaceChildren(...present([build()]));
}

export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

const FITS = [1, 0.88, 0.76, 0.66, 0.56, 0.48, 0.42];
const FITS_WITH_WHOLE_WORDS = 5;
const fittedTo = new WeakMap();

/** Shrinks text until its box holds it. It measures only when the text or the window has changed. */
export function fitText(element) {
  const key = `${innerWidth} ${innerHeight} ${element.textContent}`;
  if (fittedTo.get(element) === key || !element.isConnected) return;
  fittedTo.set(element, key);
  for (const [index, fit] of FITS.entries()) {
    element.style.setProperty("--fit", fit);
    element.classList.toggle("tight", index >= FITS_WITH_WHOLE_WORDS);
    if (element.scrollHeight <= element.clientHeight && element.scrollWidth <= element.clientWidth) return;
  }
}

/** A bar for a share from 0 to 1. */
export class Meter {
  #fill = h("i");
  element = h("span.meter", { role: "meter", "aria-valuemin": 0, "aria-valuemax": 1 }, this.#fill);

  constructor(name, share = 0) {
    this.element.ariaLabel = name;
    this.set(share);
  }

  set(share) {
    const rounded = Math.min(Math.max(share || 0, 0), 1).toFixed(2);
    if (this.element.ariaValueNow === rounded) return;
    this.element.ariaValueNow = rounded;
    this.#fill.style.transform = `scaleX(${rounded})`;
  }
}

/** A canvas's context, cleared and sized to its box, in CSS pixels. */
export function freshContext(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  const [across, down] = [width, height].map((length) => Math.round(length * devicePixelRatio));
  if (canvas.width !== across || canvas.height !== down) Object.assign(canvas, { width: across, height: down });
  const context = canvas.getContext("2d");
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  context.clearRect(0, 0, width, height);
  return { context, width, height };
}

export const button = (words, onclick, look = "", disabled = false) =>
  h(`button${look}`, { type: "button", onclick, disabled }, words);
export const card = (title, ...content) => h("section.card", h("h2", title), ...content);
export const percent = (share) => `${Math.floor(100 * share + 1e-9)} %`;
export const capital = (name) => name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");
export const hertz = (flicker) => flicker.replace("Hz", " Hz");
export const duration = (seconds) => (seconds < 90 ? `${Math.round(seconds)} s` : `${Math.round(seconds / 60)} min`);
export const KINDS = { mi: "Imagery", p300: "P300", ssvep: "SSVEP", clench: "Jaw clench" };

function present(content) {
  return content.flat(Infinity).filter((child) => child || child === 0);
}
