// The quota explorer's controls. Only one position is on its way at a time, so a fast drag builds up no queue.

import { byId, sum, whole } from "./dom.js";
import { act, send } from "./server.js";

let given = null;
let position, pattern, waiting, again, refused;
let quotas = {};
let solvedFor = "";

const bySite = (values) => Object.fromEntries(given.sites.map((site, index) => [site, values[index]]));
const inOrder = (values) => given.sites.map((site) => values[site]);
const spawners = () => given.spawners[position.later];
const fish = (number) => Math.floor(number + 1e-6);
const rates = ({ risk, later, speared }) => JSON.stringify([risk, later, inOrder(speared)]);
const percent = (share) => String(Number((100 * share).toFixed(2)));
const line = (index) => byId(`quota${index}`).closest("tr");
const sharesOf = (values) => values.map((value) => value / sum(values));

/** Every control but the one that is being typed in. */
function show(except) {
  const put = (id, value) => {
    if (byId(id) === except) return;
    byId(id).value = value;
    byId(id).removeAttribute("aria-invalid");
  };
  const speared = inOrder(position.speared);
  for (const id of ["spearing", "spearing-typed"]) put(id, percent(sum(speared) / sum(spawners())));
  for (const id of ["risk", "risk-typed"]) put(id, percent(position.risk));
  put("later", position.later);
  inOrder(position.quotas).forEach((quota, index) => {
    const slider = byId(`quota${index}`);
    if (slider !== except) slider.max = Math.max(Number(slider.max), quota, Math.ceil(2 * given.angling * spawners()[index]), 2 * (quotas.safe?.[index] ?? 0), 10);
    put(`quota${index}`, quota);
    put(`quota${index}-typed`, whole(quota));
    put(`speared${index}`, whole(fish(speared[index])));
  });
  byId("total").textContent = whole(sum(inOrder(position.quotas)));
  byId("total-speared").textContent = whole(sum(speared.map(fish)));
  byId("total-estimate").textContent = whole(sum(spawners()));
  markStale();
}

function markStale() {
  const stale = solvedFor !== rates(position);
  const mistyped = document.querySelector("#sliders [aria-invalid]");
  byId("sliders").classList.toggle("stale", stale);
  byId("sliders").classList.toggle("refused", Boolean(refused || mistyped));
  document.querySelector("[data-set=safe]").disabled = stale;
  byId("propose").disabled = Boolean(refused || mistyped);
}

function move(except) {
  show(except);
  again = waiting;
  if (!waiting) send("sliders", position);
  waiting = true;
}

function tell(text, look) {
  byId("verdict").className = `box ${look}`;
  if (byId("verdict").textContent !== text) byId("verdict").textContent = text;
}

function changed({ target }) {
  const [, name, index] = target.id.match(/^(spearing|risk|later|speared|quota)(\d*)/) || [];
  if (!name) return;
  const text = target.value.replace(/\s|%$/g, "");
  const isFish = index !== "";
  if (!(isFish ? /^(\d+|\d{1,3}(,\d{3})+)$/ : /^(\d+\.?\d*|\.\d+)$/).test(text)) {
    target.ariaInvalid = "true";
    tell(isFish ? "Type a whole number of fish." : "Type a percent, such as 2.5.", "cautions");
    return markStale();
  }
  target.removeAttribute("aria-invalid");
  const number = Number(text.replaceAll(",", ""));
  if (name === "risk") position.risk = Number((number / 100).toFixed(9));
  else if (name === "later") position.later = number;
  else if (name === "quota") position.quotas[given.sites[index]] = number;
  // The overall share moves every site's spearing together, in the proportions that it last had.
  else if (name === "spearing") position.speared = bySite(pattern.map((share) => (share * number * sum(spawners())) / 100));
  else take({ speared: { ...position.speared, [given.sites[index]]: number } });
  move(target);
}

function take(part) {
  position = structuredClone({ ...position, ...part });
  const speared = inOrder(position.speared);
  pattern = sharesOf(sum(speared) ? speared : spawners());
}

export function drawExplorer(data) {
  const isSame = given && data && given.key === data.key;
  given = data;
  if (!data) return;
  // A view is drawn again when a proposal is kept, and that must not move what has been moved since.
  if (!isSame) take(data.position), (quotas = {});
  [waiting, refused, solvedFor] = [false, false, ""];
  const form = byId("sliders");
  form.addEventListener("input", changed);
  form.addEventListener("focusout", ({ target }) => target.ariaInvalid && move());
  form.addEventListener("keydown", (event) => event.key === "Enter" && event.target.inputMode && event.preventDefault());
  form.addEventListener("submit", () => act("propose", { name: byId("proposal-name").value, position }));
  for (const button of document.querySelectorAll("[data-set], [data-proposal]")) {
    button.addEventListener("click", () => {
      const { set, proposal } = button.dataset;
      if (set && !quotas[set]) return;
      take(set ? { quotas: bySite(quotas[set]) } : given.proposals[proposal]);
      move();
      if (!set) scrollTo(0, 0);
    });
  }
  move();
}

function showRisks({ rows, accepted, verdict, over, usual }) {
  rows.forEach((row, index) => {
    const part = (name) => line(index).querySelector(name);
    line(index).classList.toggle("over", row.chance > accepted);
    part(".bar").style.width = `${100 * Math.sqrt(row.chance)}%`;
    part(".accepted").style.left = `${100 * Math.sqrt(accepted)}%`;
    part(".chance").textContent = row.text;
    part(".rate").textContent = row.loss;
    part(".estimate").textContent = whole(row.estimate);
    part(".dated").textContent = row.dated;
  });
  if (!document.querySelector("#sliders [aria-invalid]")) tell(verdict, over ? "alarm" : "findings");
  quotas.usual = usual;
}

export function hearExplorer(news) {
  if (!given || !byId("sliders")) return;
  if (news.risks) showRisks(news.risks);
  if (news.refused) tell(news.refused, "cautions");
  if (news.risks || news.refused || news.failed) {
    [waiting, refused] = [false, Boolean(news.refused)];
    if (again) move(document.activeElement);
    markStale();
  }
  if (news.safe && given.sites.every((site) => site in news.safe.position.speared)) {
    quotas.safe = news.safe.quotas;
    quotas.safe.forEach((quota, index) => (line(index).querySelector(".safe").textContent = whole(quota)));
    byId("total-safe").textContent = whole(sum(quotas.safe));
    Object.assign(byId("overfished"), { hidden: !news.safe.note, textContent: news.safe.note });
    solvedFor = rates(news.safe.position);
    markStale();
  }
}
