// Sends the page's clicks, forms and files to the server, and shows what comes back.

import { byId, el, keepingPlace, tickList } from "./dom.js";
import { drawExplorer, hearExplorer } from "./explorer.js";
import { drawForms } from "./forms.js";
import { drawGrid } from "./grid.js";
import { drawPlot } from "./plot.js";
import { act, answered, latest, send, server } from "./server.js";

const address = new URL(location);
let page = {};
let showProblem = false;
let noticeTimer;

function say(id, text) {
  byId(id).hidden = !text;
  if (byId(`${id}-text`).textContent !== text) byId(`${id}-text`).textContent = text;
}

function notify(text, { fades = true } = {}) {
  say("notice", text);
  clearTimeout(noticeTimer);
  if (fades) noticeTimer = setTimeout(say, 6000 + 60 * text.length, "notice", "");
}

function confirmed(question, answer) {
  const dialog = byId("question");
  byId("question-text").textContent = question;
  byId("question-yes").textContent = answer;
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((done) => dialog.addEventListener("close", () => done(dialog.returnValue === "yes"), { once: true }));
}

const mayReplace = () => !page.losable || confirmed("This visit is temporary, so starting another study clears this one's tables and results. Go on?", "Clear them");

function valuesOf(form) {
  const values = Object.create(null);
  for (const { name, value, checked, dataset } of form.elements) {
    if ("several" in dataset) values[name] = [...(values[name] || []), ...(checked ? [value] : [])];
    else if (name) values[name] = value;
  }
  return { ...values };
}

async function press(element, more = {}) {
  const { action, asks, answer, ...given } = element.dataset;
  if (("replaces" in given || ("afresh" in given && page.begun)) && !(await mayReplace())) return;
  if (asks && !(await confirmed(asks, answer))) return;
  say("problem", "");
  say("notice", "");
  showProblem = action === "run" || action === "run_all";
  act(action, { ...given, ...more, confirmed: Boolean(asks) });
}

async function upload(files, purpose) {
  const isStudy = (file) => /\.(zip|toml)$/i.test(file.name);
  const opens = files.some(isStudy);
  if (!files.length || ((opens || (purpose === "new" && page.begun)) && !(await mayReplace()))) return;
  const [problems, notices] = [[], []];
  document.body.dataset.uploading = "";
  say("problem", "");
  for (const file of [...files.filter(isStudy), ...files.filter((each) => !isStudy(each))]) {
    notify(`Reading ${file.name}…`, { fades: false });
    try {
      const headers = { "x-visit": server.visit, "x-name": encodeURIComponent(file.name), "x-purpose": opens ? "" : purpose };
      const { problem, notice } = await (await fetch("upload", { method: "POST", headers, body: file })).json();
      if (problem) problems.push(problem);
      if (notice) notices.splice(0, purpose === "year" ? notices.length : 0, notice);
    } catch {
      problems.push(`${file.name} could not be sent. Check that it is a file of under 200 MB, and that vitreus is running.`);
    }
    if (isStudy(file) && problems.length) break; // Its tables would go into the study that was open before.
  }
  say("problem", problems.join("\n"));
  notify(notices.join(" "), { fades: purpose !== "year" });
  act("uploaded", { opened: (opens || purpose === "missing") && !problems.length, again: purpose === "year" && !problems.length });
  delete document.body.dataset.uploading;
}

function drawPicks(lists = []) {
  const list = ({ role, label, values, chosen }) =>
    el("div", {}, el("span", { class: "small", "aria-hidden": "true" }, label),
      tickList({
        id: `pick-${role}`, label, none: "All", options: values.map((value) => [value, value]), chosen: latest(`pick ${role}`, chosen),
        onchange: (picked) => act("pick", { role, values: picked, remember: { key: `pick ${role}`, value: picked } }),
      }));
  byId("picks")?.replaceChildren(...lists.map(list));
}

function draw(news) {
  const heading = () => byId("view").querySelector("h1")?.textContent;
  const [before, earlier] = [heading(), page];
  page = news;
  const title = byId("study-title");
  const typing = title && title === document.activeElement && title.value !== title.defaultValue ? title.value : null;
  keepingPlace(document.body, () => {
    byId("bar").innerHTML = news.bar;
    byId("view").innerHTML = news.view;
    if (typing !== null && byId("study-title")) byId("study-title").value = typing;
    for (const input of document.querySelectorAll("[data-detail]")) input.value = latest(input.id, input.value);
    drawPicks(news.data.picks);
    drawForms(news.data.forms || []);
    if (byId("grid")) drawGrid(news.data.grid);
    if (byId("plot")) drawPlot(news.data.grid);
    drawExplorer(news.data.explorer);
  });
  if (earlier.tab && (earlier.tab !== news.tab || before !== heading())) {
    byId("view").querySelector("h1")?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }
  const wrong = showProblem && document.querySelector(".field.wrong");
  if (wrong) {
    showProblem = false;
    wrong.scrollIntoView({ block: "center" });
    wrong.querySelector("input, select, summary")?.focus({ preventScroll: true });
  }
  // So that a reload, or a second tab, comes back to this place.
  for (const key of ["study", "tab"]) news.study ? address.searchParams.set(key, news[key]) : address.searchParams.delete(key);
  history.replaceState(null, "", address);
  document.body.dataset.ready = "";
}

function showRun(running) {
  say("running", running ? running.text : "");
  if (!running) return;
  byId("running-time").textContent = `${running.seconds} s`;
  if (running.share === null) byId("running-bar").removeAttribute("value");
  else byId("running-bar").value = running.share;
}

function hear(news) {
  if (news.token) sessionStorage.setItem("visit", (server.visit = news.token));
  if (news.links) server.links = news.links;
  if ("running" in news) showRun(news.running);
  if ("seq" in news) answered(news.seq);
  if (news.notice || news.remarks) notify(news.notice || news.remarks, { fades: !news.remarks });
  if (news.problem) say("problem", news.problem);
  if ("view" in news) draw(news);
  if (news.checks && byId("checks")) keepingPlace(byId("checks"), () => (byId("checks").innerHTML = news.checks));
  hearExplorer(news);
}

document.addEventListener("click", ({ target }) => {
  const button = target.closest("button");
  if (button?.dataset.action) press(button);
  else if (button?.dataset.hides) say(button.dataset.hides, "");
  else if (button && "closes" in button.dataset) byId("question").close(button.dataset.closes);
});
document.addEventListener("submit", (event) => {
  event.preventDefault();
  if (event.target.dataset.action) press(event.target, { values: valuesOf(event.target) });
});
document.addEventListener("change", ({ target }) => {
  if (target.type === "file") {
    upload([...target.files], target.dataset.purpose);
    target.value = "";
  } else if (target.dataset.action && target.isConnected) press(target, { value: target.value });
});
document.addEventListener("input", ({ target: { id, value, dataset } }) => {
  if (dataset.detail) act("note", { detail: dataset.detail, value, quiet: true, remember: { key: id, value } });
});
for (const name of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(name, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", name === "dragover");
    if (name !== "drop") return;
    const own = event.target.closest?.(".chooser")?.querySelector("input").dataset.purpose;
    upload([...event.dataTransfer.files], own ?? (page.tab === "start" ? "new" : ""));
  });
}
$(document).on("shiny:connected", () => {
  Shiny.addCustomMessageHandler("vitreus", hear);
  setTimeout(() => send("hello", { visit: server.visit, ...Object.fromEntries(address.searchParams) }));
});
$(document).on("shiny:disconnected", () => {
  const kept = page.study
    ? "Your work is saved. If vitreus is still running, reload the page; if not, start it again and open this study from the list."
    : "If that is still running, reload the page: your work is kept for ten minutes.";
  say("running", "");
  say("problem", `The page has lost touch with vitreus. ${kept}`);
});
