// The plan, and how its values and elements are made. Strings only ever become text nodes.
const plan = JSON.parse(document.getElementById("data").textContent);
const find = (selector) => document.querySelector(selector);

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else element.setAttribute(name, value);
  }
  for (const child of children.flat(2)) if (child || child === 0) element.append(child);
  return element;
}
const html = (tag, attributes, ...children) => filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const refill = (element, ...children) => {
  element.replaceChildren();
  return filled(element, {}, children);
};

// On a narrow screen the rows are stacked, and each cell shows its own title.
function table(titles, rows) {
  const head = html("tr", {}, titles.map((title) => html("th", {}, title)));
  const row = (cells) => html("tr", {}, cells.map((cell, index) => html("td", { "data-title": titles[index] }, cell)));
  return html("table", {}, html("thead", {}, head), html("tbody", {}, rows.map(row)));
}
// Text that goes onto the next line as a whole, and not at a hyphen or a space.
const unbroken = (...text) => html("span", { class: "whole" }, text);

const least = (values) => values.reduce((a, b) => Math.min(a, b), Infinity);
const most = (values) => values.reduce((a, b) => Math.max(a, b), -Infinity);
const sum = (values) => values.reduce((a, b) => a + b, 0);
const number = (value, digits = 0) => value.toLocaleString("en", { maximumFractionDigits: digits });
const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

// A benchmark's times are not minutes.
const hasClock = plan.has_clock;
function clock(time) {
  const minutes = Math.round(time);
  const two = (value) => String(value).padStart(2, "0");
  return hasClock ? `${two(Math.floor(minutes / 60))}:${two(minutes % 60)}` : number(time);
}
const span = ([from, to]) => (to !== null ? `${clock(from)}–${clock(to)}` : from > 0 ? `from ${clock(from)}` : "");
const hours = (time) => (hasClock ? `${number(time / 60, 1)} h` : number(time));
const dayName = (day) =>
  new Date(`${day}T12:00Z`).toLocaleDateString("en-GB", { weekday: "short", day: "numeric", month: "short", timeZone: "UTC" });
const lateness = (stop) => Math.max(0, stop.start - (stop.window[1] ?? Infinity));

// The least of 1, 2 and 5 times a power of ten that is at least `size`.
function roundStep(size) {
  const power = 10 ** Math.floor(Math.log10(size));
  return power * [1, 2, 5, 10].find((factor) => power * factor >= size);
}
function ticks(from, to, step) {
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, index) => (first + index) * step);
}

// A vehicle has one colour on all days, on the map and beside its name. Golden steps keep neighbors apart,
// and no hue is the red of unserved orders.
const vehicles = new Map();
for (const route of plan.routes) {
  if (!vehicles.has(route.vehicle)) vehicles.set(route.vehicle, vehicles.size);
  const index = vehicles.get(route.vehicle);
  route.style = `--colour: hsl(${75 + ((140 + index * 154.5) % 250)} 62% ${index % 2 ? 46 : 38}%)`;
}
