// The data grid. Only the rows in view are in the page, and they are fetched a block at a time.

import { byId, el } from "./dom.js";
import { act, ask } from "./server.js";

const [BLOCK, MOST_BLOCKS, SPARE] = [100, 200, 6];
// Browsers make no element much taller than this, so a longer table scrolls faster than its pixels.
const TALLEST = 10_000_000;
let last = { key: "", top: 0, left: 0 };

export function drawGrid({ stamp, columns, count, sort, first }) {
  const grid = byId("grid");
  const height = Math.round(1.7 * parseFloat(getComputedStyle(grid).fontSize));
  const blocks = new Map([[0, first]]);
  const asked = new Set();
  const lines = new Map();
  grid.style.setProperty("--line", `${height}px`);
  grid.style.setProperty("--columns", `3em 4.6em ${columns.map(({ width }) => `${0.6 * width + 1.4}em`).join(" ")}`);

  const heading = ({ header, numeric }, index) => {
    const order = sort?.[0] === index ? (sort[1] ? "descending" : "ascending") : null;
    return el("div", { role: "columnheader", class: numeric ? "n" : null, "aria-sort": order },
      el("button", { type: "button", "data-action": "sort", "data-column": index, title: header }, header, order && (sort[1] ? " ▼" : " ▲")));
  };
  const head = el("div", { class: "line head", role: "row" }, el("div", { role: "columnheader" }, "Use"), el("div", { role: "columnheader", class: "n" }, "Row"), columns.map(heading));
  const body = el("div", { class: "body", role: "rowgroup" });
  const full = count * height;
  body.style.height = `${Math.min(full, TALLEST)}px`;
  grid.style.maxHeight = `${full + height + 20}px`; // With room for a scroll bar below.
  grid.replaceChildren(head, body);

  function newLine() {
    const onchange = ({ target }) => act(target.checked ? "put_back" : "leave_out", { stamp, rows: [Number(target.value)] });
    const cell = (role, look) => el("div", { role, class: look }, new Text());
    return el("div", { class: "line", role: "row" },
      el("div", { role: "cell" }, el("input", { type: "checkbox", onchange })), cell("rowheader", "n number"), columns.map(({ numeric }) => cell("cell", numeric && "n")));
  }

  // A line that has gone out of view is filled in again. Styling a new one is what would make scrolling jerky.
  function fill(line, place, [index, number, isOut, cells]) {
    const [first, ...others] = line.children;
    if (line.contains(document.activeElement)) grid.focus({ preventScroll: true }); // Or the space bar would untick another row.
    [number, ...cells].forEach((text, at) => (others[at].firstChild.data = text));
    Object.assign(first.firstChild, { id: `use-${index}`, value: index, checked: !isOut, ariaLabel: `Use row ${number}` });
    line.classList.toggle("out", isOut);
    line.ariaRowIndex = place + 2;
    return line;
  }

  // Two at a time, and the nearest first, so that dragging the scroll bar builds up no queue.
  function fetchBlocks(wanted) {
    for (const block of wanted) {
      if (asked.size >= 2 || block < 0 || block * BLOCK >= count || blocks.has(block) || asked.has(block)) continue;
      asked.add(block);
      ask({ what: "rows", stamp, start: block * BLOCK, count: BLOCK }).then((rows) => {
        if (blocks.size > MOST_BLOCKS) blocks.delete(blocks.keys().next().value);
        blocks.set(block, rows);
        asked.delete(block);
        if (grid.isConnected) update();
      }, () => asked.delete(block));
    }
  }

  function update() {
    const { scrollTop, scrollLeft } = grid;
    const room = grid.clientHeight - height;
    const top = full > TALLEST ? (scrollTop * (full - room)) / (TALLEST - room) : scrollTop;
    const shift = scrollTop - top;
    const [from, to] = [Math.max(Math.floor(top / height) - SPARE, 0), Math.min(Math.ceil((top + room) / height) + SPARE, count)];
    const spare = [];
    for (const [place, line] of lines) if (place < from || place >= to) lines.delete(place), spare.push(line);
    for (let place = from; place < to; place += 1) {
      const row = blocks.get(Math.floor(place / BLOCK))?.[place % BLOCK];
      if (row && !lines.has(place)) lines.set(place, fill(spare.shift() ?? body.appendChild(newLine()), place, row));
      lines.get(place)?.style.setProperty("top", `${place * height + shift}px`);
    }
    for (const line of spare) line.remove();
    const [near, far] = [Math.floor(from / BLOCK), Math.floor(to / BLOCK)];
    fetchBlocks([near, far, far + 1, near - 1, far + 2]);
    last = { key, top: scrollTop, left: scrollLeft };
  }

  const key = JSON.stringify([stamp, count, sort]);
  if (last.key === key) grid.scrollTop = last.top;
  if (last.key.includes(stamp)) grid.scrollLeft = last.left;
  grid.addEventListener("scroll", update, { passive: true });
  new ResizeObserver(() => grid.isConnected && update()).observe(grid);
  update();
}
