// Sends the page's clicks, forms, files and sliders to the server, and shows its news. Text is only ever set as text.
"use strict";

const byId = (id) => document.getElementById(id);
const send = (name, value) => Shiny.setInputValue(name, value, { priority: "event" });
const whole = (number) => number.toLocaleString("en-US", { maximumFractionDigits: 2 });
const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);
let token = sessionStorage.getItem("visit") || "new";
let moved = false;
let focused = "";

function show(id, text, target = id) {
  byId(id).hidden = !text;
  if (byId(target).textContent !== text) byId(target).textContent = text;
}

function valuesOf(form) {
  const values = {};
  for (const { name, type, value, checked, dataset } of form.elements) {
    if ("several" in dataset) values[name] = [...(values[name] || []), ...(checked ? [value] : [])];
    else if (name) values[name] = type === "checkbox" ? checked : value;
  }
  return values;
}

function act(element, more = {}) {
  const hasWork = document.querySelector("[data-has-work]");
  if ("replaces" in element.dataset && hasWork && !confirm("This clears your tables and results. Go on?")) return;
  show("problem", "", "problem-text");
  show("notice", ["open_example", "correct"].includes(element.dataset.action) ? "Reading the tables…" : "");
  focused = element.matches("button") ? JSON.stringify(element.dataset) : "";
  send("action", { ...element.dataset, ...more });
}

async function upload(files) {
  const problems = [];
  show("problem", "", "problem-text");
  for (const file of files) {
    show("notice", `Reading ${file.name}…`);
    try {
      const headers = { "x-visit": token, "x-name": encodeURIComponent(file.name) };
      const { problem } = await (await fetch("upload", { method: "POST", headers, body: file })).json();
      if (problem) problems.push(problem);
    } catch {
      problems.push(`${file.name} could not be sent. Check that it is a file of under 200 MB, and that vitreus is running.`);
    }
  }
  show("problem", problems.join("\n"), "problem-text");
  send("action", { action: "uploaded" });
}

// Only one position of the sliders is on its way at a time, so a fast drag builds up no queue.
const explorer = {
  waiting: false,
  again: false,
  quotas: {},
  inputs: () => [...document.querySelectorAll("[data-quota]")],
  solvedFor: "",
  rates: () => `${Number(byId("spearing").value).toFixed(4)} ${Number(byId("risk").value).toFixed(4)}`,

  move() {
    const form = byId("sliders");
    for (const output of form.querySelectorAll("output")) output.textContent = whole(Number(byId(output.htmlFor[0]).value));
    byId("total").textContent = whole(sum(this.inputs().map((input) => Number(input.value))));
    this.markStale();
    this.again = this.waiting;
    if (!this.waiting) send("sliders", valuesOf(form));
    this.waiting = true;
  },

  markStale() {
    const stale = this.solvedFor !== this.rates();
    byId("sliders").classList.toggle("stale", stale);
    document.querySelector("[data-set=safe]").disabled = stale;
  },

  showRisks({ rows, accepted, verdict, over, usual }) {
    this.inputs().forEach((input, index) => {
      const [line, row] = [input.closest("tr"), rows[index]];
      line.classList.toggle("over", row.risk > accepted);
      line.querySelector(".bar").style.width = `${100 * Math.sqrt(row.risk)}%`;
      line.querySelector(".accepted").style.left = `${100 * Math.sqrt(accepted)}%`;
      line.querySelector(".chance").textContent = row.text + (row.risk > accepted ? ", over" : "");
      line.querySelector(".rate").textContent = row.rate;
      line.querySelector(".speared").textContent = whole(row.speared);
    });
    byId("total-speared").textContent = whole(sum(rows.map((row) => row.speared)));
    byId("verdict").className = `box ${over ? "alarm" : "findings"}`;
    show("verdict", verdict);
    this.quotas.usual = usual;
    this.waiting = false;
    if (this.again) this.move();
  },

  showSafe({ quotas, note, spearing, risk }) {
    this.inputs().forEach((input, index) => (input.closest("tr").querySelector(".safe").textContent = whole(quotas[index])));
    byId("total-safe").textContent = whole(sum(quotas));
    show("overfished", note);
    this.quotas.safe = quotas;
    this.solvedFor = `${(100 * spearing).toFixed(4)} ${(100 * risk).toFixed(4)}`;
    this.markStale();
  },

  set(name) {
    this.inputs().forEach((input, index) => {
      input.max = Math.max(input.max, this.quotas[name][index]);
      input.value = this.quotas[name][index];
    });
    this.move();
  },
};

function showRun(running) {
  show("running", running ? running.text : "", "running-text");
  if (!running) return;
  byId("running-time").textContent = `${running.seconds} s`;
  if (running.share === null) byId("running-bar").removeAttribute("value");
  else byId("running-bar").value = running.share;
}

function hear(news) {
  if (news.token) sessionStorage.setItem("visit", (token = news.token));
  if (news.token) document.body.dataset.ready = "";
  if ("running" in news) showRun(news.running);
  if (news.done) show("notice", news.notice || "");
  if (news.problem) show("problem", news.problem, "problem-text");
  if (news.problem) explorer.waiting = false;
  if (news.moved) moved = true;
  if (news.risks && byId("sliders")) explorer.showRisks(news.risks);
  if (news.safe && byId("sliders")) explorer.showSafe(news.safe);
}

// A redrawn view has lost the keyboard's place, which goes to its heading, or back to the button that was pressed.
function redrawn(name) {
  if (name === "explorer" && byId("sliders")) Object.assign(explorer, { waiting: false, solvedFor: "" }).move();
  const heading = document.querySelector(".tab-pane.active h1");
  if (moved && heading && byId(name).closest(".tab-pane.active")) {
    moved = false;
    heading.focus({ preventScroll: true });
    scrollTo(0, 0);
  } else if (document.activeElement === document.body) {
    [...byId(name).querySelectorAll("button")].find((button) => JSON.stringify(button.dataset) === focused)?.focus();
  }
}

document.addEventListener("click", ({ target }) => {
  const button = target.closest("button");
  if (button?.dataset.action) act(button);
  else if (button?.dataset.set) explorer.set(button.dataset.set);
  else if (button?.id === "problem-close") show("problem", "", "problem-text");
});
document.addEventListener("submit", (event) => {
  event.preventDefault();
  const values = valuesOf(event.target);
  if (event.target.dataset.action) act(event.target, { values, example: values.example });
});
document.addEventListener("input", ({ target }) => {
  const form = target.form;
  if (form?.id === "sliders") explorer.move();
  else if (form && "draft" in form.dataset) send("draft", { analysis: form.dataset.analysis, values: valuesOf(form) });
});
document.addEventListener("change", ({ target }) => {
  if (target.id === "files") upload([...target.files]).then(() => (target.value = ""));
});
for (const name of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(name, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", name === "dragover");
    if (name === "drop") upload([...event.dataTransfer.files]);
  });
}
$(document).on("shiny:connected", () => {
  Shiny.addCustomMessageHandler("vitreus", hear);
  setTimeout(() => send("hello", token));
});
$(document).on("shiny:value", ({ name }) => byId(name)?.matches(".shiny-html-output") && setTimeout(redrawn, 30, name));
$(document).on("shiny:disconnected", () => {
  show("problem", "The page has lost touch with vitreus. If that is still running, reload the page: your work is kept for ten minutes.", "problem-text");
});
