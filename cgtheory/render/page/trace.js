// The controls. They change `state`, and `render` makes the page follow it.

const data = JSON.parse(byId("data").textContent);
const runs = data.runs.map((run, index) => ({ ...run, index, colour: COLOURS[index % COLOURS.length] }));
const last = Math.max(...runs.map((run) => run.steps.length - 1));
const state = { at: 0, followed: runs[0], hidden: new Set(), nearest: null, timer: null, worked: null };
const COLUMNS = ["k", "x", "f", "norm", "beta", "alpha", "ratio"];

// A run that has ended stays at its last step.
const stepOf = (run) => run.steps[Math.min(state.at, run.steps.length - 1)];
const visible = () => runs.filter((run) => !state.hidden.has(run));

function addRow(run) {
  const row = add(byId("rows"), "tr", { "data-method": run.name });
  const label = add(add(row, "td", { class: "l" }), "label", {});
  const show = add(label, "input", { type: "checkbox", checked: "" });
  add(label, "span", { style: `border-bottom: 4px solid ${run.colour}` }, ` ${run.name}`);
  show.addEventListener("change", () => {
    state.hidden[show.checked ? "delete" : "add"](run);
    if (state.hidden.has(state.followed)) state.followed = visible()[0] ?? run;
    render();
  });
  const choice = { type: "radio", name: "follow", "aria-label": `Follow ${run.name}` };
  run.follow = add(add(row, "td", {}), "input", choice);
  run.follow.addEventListener("change", () => {
    state.followed = run;
    render();
  });
  run.cells = COLUMNS.map((name) => add(row, "td", { class: "r", "data-quantity": name }));
}

function renderNumbers() {
  byId("endings").replaceChildren();
  for (const run of runs) {
    const step = stepOf(run);
    const shown = { k: step.k, ...step.shown };
    run.cells.forEach((cell, i) => (cell.textContent = state.hidden.has(run) ? "" : shown[COLUMNS[i]]));
    run.follow.checked = run === state.followed;
    // A breakdown is announced from the start, so that nobody has to search for it.
    if (!state.hidden.has(run) && (run.brokeDown || step === run.steps.at(-1))) {
      add(byId("endings"), "p", { class: run.brokeDown ? "red" : "" }, `${run.name}: ${run.ending}`);
    }
  }
}

function render() {
  const run = state.followed;
  const step = stepOf(run);
  byId("slider").value = state.at;
  byId("step").textContent = `step ${Math.max(...runs.map((each) => stepOf(each).k))}`;
  byId("play").textContent = state.timer ? "Pause" : "Play";
  if (byId("plane")) {
    drawPaths(byId("paths"), visible(), run, stepOf);
    drawOthers(byId("others"), visible(), data.starts, state.nearest);
  }
  byId("search-words").textContent = drawSearch(byId("search"), run, step);
  drawDescent(byId("descent"), run, step);
  byId("descent-words").textContent = `${run.name}. ${run.bandWords}`;
  renderNumbers();
  // This HTML was written, and its text escaped, by the program that made the page.
  const worked = state.worked?.[run.index];
  byId("worked").innerHTML = worked?.steps[run.steps.indexOf(step)] ?? "";
  byId("introduction").innerHTML = worked?.introduction ?? "";
}

function go(at, keepPlaying = false) {
  state.at = Math.min(Math.max(at, 0), last);
  if (!keepPlaying || state.at === last) state.timer = clearInterval(state.timer);
  render();
}

function togglePlay() {
  if (state.timer) return go(state.at);
  state.timer = setInterval(() => go(state.at + 1, true), last > 40 ? 200 : 900);
  go(state.at === last ? 0 : state.at, true);
}

function onKey(event) {
  const moves = { ArrowLeft: state.at - 1, ArrowRight: state.at + 1, Home: 0, End: last };
  if (event.altKey || event.ctrlKey || event.metaKey || event.target.type === "radio") return;
  if (event.key in moves) go(moves[event.key]);
  else if (event.key === " " && event.target === document.body) togglePlay();
  else return;
  event.preventDefault();
}

function onPoint(event) {
  const toPicture = byId("plane").getScreenCTM().inverse();
  const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(toPicture);
  const distances = data.starts.map(([across, down]) => Math.hypot(across - x, down - y));
  const hasLeft = event.type === "pointerleave" && event.pointerType === "mouse";
  state.nearest = hasLeft ? null : distances.indexOf(Math.min(...distances));
  drawOthers(byId("others"), visible(), data.starts, state.nearest);
}

async function unpack(text) {
  const bytes = Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).json();
}

if (runs[0].steps[0].place === null) byId("plane-figure").remove();
else if (runs.some((run) => run.others.some(Boolean))) {
  for (const type of ["pointermove", "pointerdown", "pointerleave"]) {
    byId("plane").addEventListener(type, onPoint);
  }
} else byId("plane-words").remove();

runs.forEach(addRow);
byId("slider").max = last;
byId("slider").addEventListener("input", (event) => go(Number(event.target.value)));
byId("back").addEventListener("click", () => go(state.at - 1));
byId("on").addEventListener("click", () => go(state.at + 1));
byId("play").addEventListener("click", togglePlay);
document.addEventListener("keydown", onKey);
render();
unpack(data.worked).then((worked) => {
  state.worked = worked;
  render();
});
