// Weight against length, on logarithmic scales. Fish are chosen by a click or a dragged box, and can then be left out.

import { button, byId, counted, el } from "./dom.js";
import { act, ask } from "./server.js";

const COLOURS = ["#0072b2", "#009e73", "#cc79a7", "#56b4e9", "#e69f00", "#6b5b95", "#7a7a00", "#555555"];
const [SUSPECT, CHOSEN, OUT] = ["#d55e00", "#1c2530", "#7d8791"];
const MARGIN = { left: 66, right: 14, top: 12, bottom: 46 };
const [NEAR, MOST_LISTED] = [9, 100];

function scale(values, from, to) {
  let [least, most] = [Infinity, -Infinity];
  for (const value of values) [least, most] = [Math.min(least, value), Math.max(most, value)];
  const pad = 0.04 * Math.log10(most / least) + 0.01;
  const [low, high] = [Math.log10(least) - pad, Math.log10(most) + pad];
  const steps = high - low > 4 ? [1] : high - low > 1.2 ? [1, 2, 5] : high - low > 0.4 ? [1, 1.5, 2, 3, 4, 5, 7] : [1, 1.2, 1.4, 1.6, 1.8, 2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 9];
  const ticks = [];
  for (let power = Math.floor(low); power <= high; power += 1) ticks.push(...steps.map((step) => Number((step * 10 ** power).toPrecision(3))));
  const at = (value) => from + ((Math.log10(value) - low) / (high - low)) * (to - from);
  return { at, ticks: ticks.filter((tick) => Math.log10(tick) >= low && Math.log10(tick) <= high) };
}

export async function drawPlot({ stamp, columns }) {
  const [canvas, side] = [byId("plot-canvas"), byId("plot-side")];
  side.replaceChildren(el("p", { class: "small" }, "Drawing…"));
  const fish = await ask({ what: "plot", stamp }).catch((error) => ({ index: [], problem: error.message }));
  if (!canvas.isConnected) return;
  if (!fish.index.length) return side.replaceChildren(el("p", {}, fish.problem || "No row has both a length and a weight."));
  const out = new Set(fish.out);
  const pen = canvas.getContext("2d");
  let [xs, ys, chosen, picture, start] = [[], [], [], null, null];

  function ring(point, colour, radius) {
    pen.strokeStyle = colour;
    pen.beginPath();
    pen.arc(xs[point], ys[point], radius, 0, 2 * Math.PI);
    pen.stroke();
  }

  function paint() {
    const { clientWidth: width, clientHeight: height } = canvas;
    if (!width) return;
    Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    pen.scale(devicePixelRatio, devicePixelRatio);
    const [across, up] = [scale(fish.length, MARGIN.left, width - MARGIN.right), scale(fish.weight, height - MARGIN.bottom, MARGIN.top)];
    [xs, ys] = [fish.length.map(across.at), fish.weight.map(up.at)];
    Object.assign(pen, { font: `13px ${getComputedStyle(canvas).fontFamily}`, textBaseline: "middle", textAlign: "center" });
    const rule = (text, x, y, ...box) => {
      pen.fillStyle = "#e6eaee";
      pen.fillRect(...box);
      pen.fillStyle = "#4a5562";
      pen.fillText(text.toLocaleString("en-US"), x, y);
    };
    for (const tick of across.ticks) rule(tick, across.at(tick), height - MARGIN.bottom + 13, across.at(tick), MARGIN.top, 1, height - MARGIN.top - MARGIN.bottom);
    pen.fillText(fish.across, (MARGIN.left + width) / 2, height - 10);
    pen.save();
    pen.rotate(-Math.PI / 2);
    pen.fillText(fish.up, (MARGIN.bottom - height) / 2, 9);
    pen.restore();
    pen.textAlign = "right";
    for (const tick of up.ticks) rule(tick, MARGIN.left - 6, up.at(tick), MARGIN.left, up.at(tick), width - MARGIN.left - MARGIN.right, 1);
    const size = xs.length > 20_000 ? 2 : xs.length > 500 ? 3.5 : 5;
    pen.globalAlpha = 0.65;
    for (const code of new Set(fish.species)) {
      pen.fillStyle = COLOURS[code % COLOURS.length];
      fish.species.forEach((own, point) => own === code && !out.has(point) && pen.fillRect(xs[point] - size / 2, ys[point] - size / 2, size, size));
    }
    Object.assign(pen, { globalAlpha: 1, lineWidth: 2, textAlign: "center", fillStyle: OUT });
    for (const point of fish.suspect) ring(point, SUSPECT, 7);
    for (const point of out) pen.fillText("✕", xs[point], ys[point]);
    picture = pen.getImageData(0, 0, canvas.width, canvas.height);
    mark();
  }

  function mark(box) {
    pen.putImageData(picture, 0, 0);
    for (const point of chosen.slice(0, 2000)) ring(point, CHOSEN, 5);
    pen.strokeStyle = CHOSEN;
    if (box) pen.strokeRect(...box);
  }

  async function group(title, points, action, verb, look) {
    const indexes = points.map((point) => fish.index[point]);
    const rows = await ask({ what: "rows", stamp, indexes: indexes.slice(0, MOST_LISTED).join(",") }).catch(() => []);
    const sheet = columns.findIndex(({ header }) => header === "sheet" || header === "file");
    const line = ([index, number, , cells], at) => {
      const point = points[at];
      const row = `${number}${sheet < 0 ? "" : ` of ${cells[sheet]}`}`;
      return el("tr", { title: cells.map((text, own) => `${columns[own].header}: ${text}`).join("\n") },
        el("td", {}, row), el("td", {}, fish.names[fish.species[point]]), el("td", { class: "n" }, String(fish.length[point])), el("td", { class: "n" }, String(fish.weight[point])),
        el("td", {}, button(verb, "btn-link small-link", () => act(action, { stamp, rows: [index] }), { "aria-label": `${verb} row ${row}` })));
    };
    const headings = ["Row", fish.names.some(Boolean) ? "Species" : "", "Length", "Weight", ""];
    return el("section", {},
      el("div", { class: "heading" }, el("h3", {}, title), points.length > 1 && button(`${verb} all ${points.length}`, `${look} btn-sm`, () => act(action, { stamp, rows: indexes }))),
      el("table", {}, el("thead", {}, el("tr", {}, headings.map((text, at) => el("th", { class: at > 1 ? "n" : null }, text)))), el("tbody", {}, rows.map(line))),
      points.length > rows.length && el("p", { class: "small" }, `And ${points.length - rows.length} more.`));
  }

  async function list() {
    const now = chosen;
    const groups = await Promise.all([
      chosen.length > 0 && group(`${counted(chosen.length, "fish", "fish")} chosen`, chosen, "leave_out", "Leave out", "btn-primary"),
      fish.suspect.length > 0
        ? group(`${counted(fish.suspect.length, "fish stands", "fish stand")} apart`, fish.suspect, "leave_out", "Leave out", "btn-outline-primary")
        : el("p", {}, "No fish stands far apart from the rest of its species."),
      out.size > 0 && group(`${counted(out.size, "fish", "fish")} left out`, [...out], "put_back", "Put back", "btn-outline-primary"),
    ]);
    const help = el("p", { class: "small" }, "Click a fish, or drag a box round several. A row that is left out is out of every analysis, catch rates included, so correct your file if you know the true value.");
    if (now === chosen) side.replaceChildren(help, ...groups.filter(Boolean));
  }

  canvas.addEventListener("pointerdown", (event) => {
    start = [event.offsetX, event.offsetY];
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", ({ offsetX, offsetY }) => start && mark([...start, offsetX - start[0], offsetY - start[1]]));
  canvas.addEventListener("pointerup", ({ offsetX: x, offsetY: y }) => {
    if (!start) return;
    const [fromX, fromY] = start;
    const points = [...xs.keys()].filter((point) => !out.has(point));
    const distance = (point) => Math.hypot(xs[point] - x, ys[point] - y);
    chosen = Math.hypot(x - fromX, y - fromY) < 4
      ? points.filter((point) => distance(point) < NEAR).sort((one, other) => distance(one) - distance(other)).slice(0, 1)
      : points.filter((point) => (xs[point] - x) * (xs[point] - fromX) <= 0 && (ys[point] - y) * (ys[point] - fromY) <= 0);
    start = null;
    mark();
    list();
  });

  const swatch = (sign, colour, text) => {
    const own = el("b", {}, sign);
    own.style.color = colour;
    return el("span", { class: "swatch" }, own, ` ${text}`);
  };
  const present = [...new Set(fish.species)].sort((one, other) => one - other).filter((code) => fish.names[code]);
  byId("plot-key").replaceChildren(
    ...(present.length > COLOURS.length ? ["Pick a species above to see it alone. "] : present.map((code) => swatch("■", COLOURS[code % COLOURS.length], fish.names[code]))),
    swatch("◯", SUSPECT, "stands apart"), swatch("✕", OUT, "left out"));
  new ResizeObserver(() => canvas.isConnected && paint()).observe(canvas);
  await list();
}
