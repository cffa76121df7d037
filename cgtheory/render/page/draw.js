"use strict";
// Draws the three pictures from the numbers in the page. Nothing here runs a method.

const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
const DASHES = ["none", "10 5", "3 4", "12 4 3 4"];
const FRAME = { left: 16, right: 624, top: 32, bottom: 182 };

const byId = (id) => document.getElementById(id);
const isPoint = (point) => point && point.every((value) => value !== null);
const joined = (points) => points.filter(isPoint).join(" ");

function add(parent, tag, attributes, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

// Colour is never the only difference between two methods.
function pen(run) {
  const dashes = DASHES[run.index % DASHES.length];
  return { stroke: run.colour, "stroke-dasharray": dashes, "stroke-width": 3 };
}

function dot(svg, point, radius, fill, stroke = "#fff") {
  if (!isPoint(point)) return;
  add(svg, "circle", { cx: point[0], cy: point[1], r: radius, fill, stroke, "stroke-width": 2 });
}

// From shares of the width and the height to a place in a small picture.
function framed([across, up]) {
  if (across === null || up === null) return null;
  const { left, right, top, bottom } = FRAME;
  return [left + across * (right - left), bottom - up * (bottom - top)];
}

function axis(svg, title, first, last) {
  const y = FRAME.bottom + 21;
  add(svg, "text", { x: 8, y: 21 }, title);
  add(svg, "text", { x: FRAME.left, y }, first);
  add(svg, "text", { x: FRAME.right, y, "text-anchor": "end" }, last);
}

function drawPaths(layer, runs, followed, stepOf) {
  layer.replaceChildren();
  for (const run of runs) {
    const places = run.steps.map((step) => step.place);
    const count = run.steps.indexOf(stepOf(run)) + 1;
    add(layer, "polyline", { ...pen(run), class: "ahead", points: joined(places) });
    add(layer, "polyline", { ...pen(run), points: joined(places.slice(0, count)) });
    for (const place of places.slice(Math.max(count - 40, 0), count)) dot(layer, place, 4.5, run.colour);
    const brokeHere = run.brokeDown && count === places.length;
    dot(layer, places[count - 1], brokeHere ? 11 : 8, run.colour, brokeHere ? "#000" : "#fff");
  }
  for (const arrow of runs.includes(followed) ? stepOf(followed).arrows : []) {
    add(layer, "path", { class: arrow.is_part ? "arrow part" : "arrow", d: arrow.path });
    add(layer, "text", { x: arrow.at[0], y: arrow.at[1], "text-anchor": "middle" }, arrow.label);
  }
}

function drawOthers(layer, runs, starts, nearest) {
  layer.replaceChildren();
  if (nearest === null) return;
  for (const run of runs) {
    add(layer, "polyline", { ...pen(run), class: "ghost", points: run.others[nearest] });
  }
  dot(layer, starts[nearest], 6, "#fff", "#000");
}

// Returns the caption.
function drawSearch(svg, run, { search }) {
  svg.replaceChildren();
  if (!search) {
    add(svg, "text", { x: 320, y: 110, "text-anchor": "middle" }, "No step is taken from here.");
    return "";
  }
  for (const ends of search.admitted) {
    const [from, to] = ends.map((share) => framed([share ?? 1, 0])[0]);
    add(svg, "rect", { class: "shade", x: from, y: 0, width: Math.max(to - from, 2), height: 210 });
  }
  add(svg, "polyline", { class: "edge", points: joined(search.decrease.map(framed)) });
  add(svg, "polyline", { class: "curve", points: joined(search.curve.map(framed)) });
  for (const trial of search.trials) dot(svg, framed(trial), 5, "#fff", "#333");
  if (search.taken) dot(svg, framed(search.taken), 8, run.colour);
  axis(svg, "φ(α) = f(x + αd)", "α = 0", search.width);
  const shaded = search.words ? `Shaded: ${search.words}. Rings are trials. ` : "";
  return shaded + (search.taken ? "The dot is the step taken." : "The search found no step.");
}

function drawDescent(svg, run, step) {
  svg.replaceChildren();
  const ratios = run.steps.map((each) => each.ratio);
  const seen = [...ratios, ...run.band, -1.2, 0].filter((ratio) => ratio !== null);
  const [low, high] = [Math.min(...seen), Math.max(...seen)];
  const up = (ratio) => (ratio === null ? null : (ratio - low) / (high - low));
  const height = (ratio) => framed([0, up(ratio)])[1];
  if (run.band.some((edge) => edge !== null)) {
    const top = run.band[1] === null ? 0 : height(run.band[1]);
    const bottom = run.band[0] === null ? 210 : height(run.band[0]);
    add(svg, "rect", { class: "shade", x: 0, y: top - 1, width: 640, height: bottom - top + 2 });
  }
  const places = ratios.map((ratio, i) => framed([i / Math.max(ratios.length - 1, 1), up(ratio)]));
  for (const [level, label] of [[0, "0"], [-1, "−1"]]) {
    add(svg, "line", { class: "edge", x1: 0, x2: 640, y1: height(level), y2: height(level) });
    add(svg, "text", { x: 632, y: height(level) - 6, "text-anchor": "end" }, label);
  }
  add(svg, "polyline", { ...pen(run), "stroke-width": 2, points: joined(places) });
  dot(svg, places[run.steps.indexOf(step)], 8, run.colour);
  axis(svg, "g·d/‖g‖²", "k = 0", String(run.steps.at(-1).k));
}
