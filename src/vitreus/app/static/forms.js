// Draws a form from its controls, and sends each one's state as it changes. forms/states.py says what the states are.

import { button, byId, el, keepingPlace, tickList } from "./dom.js";
import { act, latest } from "./server.js";

const MOST_FILLED_IN = 40;
const expanded = new Set();

// A control is drawn at a place: { id, label, help, state, set(state, how), redraw() }.
const inside = (at, key, label, state, set) => ({ ...at, id: `${at.id}-${key}`, label, state: state ?? null, set, top: false });
const named = (at) => ({ id: at.id, "aria-label": at.top ? null : at.label, "aria-describedby": at.help });
const under = (at, words) => `${at.label}: ${words}`;
const remover = (at, label, onclick) => button("✕", "btn-link remove", onclick, { id: `${at.id}-remove`, "aria-label": `Remove ${label}`, title: "Remove" });

function isBlank(state) {
  if (state == null || state === "") return true;
  if (typeof state !== "object") return false;
  if ("text" in state) return !state.text.trim();
  return "way" in state ? !state.way && isBlank(state.ways[0]) : Object.values(state).every(isBlank);
}

function select(at, options, value, onchange, more = {}) {
  const option = ([own, text]) => (Array.isArray(text) ? el("optgroup", { label: own }, text.map(option)) : el("option", { value: own }, text));
  const values = options.flatMap(([own, text]) => (Array.isArray(text) ? text.map(([inner]) => inner) : [own]));
  const every = values.includes(value) ? options : [...options, [value, value]];
  return el("select", { class: "form-select", ...named(at), value, onchange: ({ target }) => onchange(target.value), ...more }, every.map(option));
}

function textBox(at, value, offers, oninput, more = {}) {
  const list = offers.length ? `${at.id}-offers` : null;
  const input = el("input", { class: "form-control", ...named(at), value, list, autocomplete: "off", spellcheck: "false", oninput: ({ target }) => oninput(target.value), ...more });
  return list ? el("span", { class: "offered" }, input, el("datalist", { id: list }, offers.map((offer) => el("option", { value: offer })))) : input;
}

function labelled(field, at) {
  const control = draw(field.control, { ...at, help: field.help ? `${at.id}-help` : at.help });
  const isWide = ["record", "named", "list", "ways"].includes(field.control.kind);
  return el("div", { class: `part${isWide ? " wide" : ""}` },
    el("label", { for: at.id }, field.label), control, field.help && el("p", { class: "small", id: `${at.id}-help` }, field.help));
}

/** A record's fields, each at its place. */
function places(control, at) {
  let state = at.state || {};
  return control.fields.map((field) => {
    const set = (own, how) => at.set((state = { ...state, [field.key]: own }), how);
    return [field, inside(at, field.key, under(at, field.label), state[field.key], set)];
  });
}

/** The fields that are not main, and the button that shows them. */
function further(at, every) {
  const rest = every.filter(([field]) => !field.main);
  if (!rest.length) return [null, null];
  const [isOpen, given] = [expanded.has(at.id), rest.filter(([, own]) => !isBlank(own.state)).map(([field]) => field.label.toLowerCase())];
  const toggle = () => (isOpen ? expanded.delete(at.id) : expanded.add(at.id), at.redraw());
  const text = isOpen ? "Less" : given.length ? `More (${given.length > 1 ? `${given.length} set` : given[0]})` : "More";
  return [
    button(text, "btn-link", toggle, { id: `${at.id}-more`, "aria-expanded": String(isOpen), "aria-label": `More for ${at.label}` }),
    isOpen && el("div", { class: "parts further" }, rest.map(([field, own]) => labelled(field, own))),
  ];
}

function conditions(control, at, state, set) {
  const rows = state.where || [];
  const put = (index, row, how) => ((rows[index] = row), set({ where: rows }, how));
  const line = ([name, condition], index) => {
    const own = inside(at, `where${index}`, under(at, `condition ${index + 1}`), null);
    const values = control.columns.find((column) => column.name.toLowerCase() === name.toLowerCase())?.values || [];
    const isRange = "min" in condition || "max" in condition;
    const end = (key, words) =>
      textBox(inside(own, key, under(own, words)), condition[key] || "", [], (text) => put(index, [name, (condition = { ...condition, [key]: text })]), { placeholder: words });
    return el("div", { class: "condition" },
      select(inside(own, "column", under(own, "column")), [["", "Column"], ...control.columns.map((column) => [column.name, column.name])], name, (chosen) => put(index, [chosen, {}], "again")),
      select(inside(own, "test", under(own, "test")), [["", "is"], ["range", "is from"]], isRange ? "range" : "", (test) => put(index, [name, test ? { min: "" } : {}], "again")),
      isRange
        ? el("span", { class: "inline" }, end("min", "least"), "to", end("max", "most"))
        : tickList({ id: `${own.id}-values`, label: under(own, "values"), none: "Anything", open: !values.length, options: values.map((each) => [each, each]), chosen: condition.values || [], onchange: (ticked) => put(index, [name, { values: ticked }]) }),
      remover(own, own.label, () => set({ where: rows.filter((_, other) => other !== index) }, "again")));
  };
  const add = () => set({ where: [...rows, ["", {}]] }, "again");
  return [...rows.map(line), button(rows.length ? "Add a condition" : "Keep only some rows", "btn-link small-link", add, { id: `${at.id}-where`, "aria-label": `Keep only some rows of ${at.label}` })];
}

const CONTROLS = {
  fixed: () => null,

  number(control, at) {
    let state = at.state || { text: "", unit: control.unit };
    const set = (part) => at.set((state = { ...state, ...part }));
    const box = textBox(at, state.text, [], (text) => set({ text }), { placeholder: control.default, class: `form-control number${control.several ? " several" : ""}` });
    if (!control.units.length) return box;
    const unit = select(inside(at, "unit", under(at, "unit")), control.units, state.unit, (chosen) => set({ unit: chosen }), { class: "form-select unit" });
    return el("span", { class: "inline measured" }, box, unit);
  },

  text: (control, at) => textBox(at, at.state || "", control.offers, at.set, { placeholder: control.default }),

  flag: (_, at) =>
    el("span", { class: "flag" }, el("input", { type: "checkbox", ...named(at), checked: at.state === "true", onchange: ({ target }) => at.set(String(target.checked)) })),

  choice: (control, at) => select(at, [...(control.blank ? [["", control.blank]] : []), ...control.options], at.state || "", at.set),

  ticks(control, at) {
    let chosen = at.state || [];
    if (!control.inline) return tickList({ id: `${at.id}-list`, label: at.label, none: "None", describedBy: at.help, ...control, chosen, onchange: at.set });
    const tick = ([value, text], index) => {
      const onchange = ({ target }) => at.set((chosen = [...chosen.filter((own) => own !== value), ...(target.checked ? [value] : [])]));
      return el("label", { class: "tick" }, el("input", { type: "checkbox", id: `${at.id}-${index}`, checked: chosen.includes(value), onchange }), ` ${text}`);
    };
    return el("div", { role: "group", "aria-label": at.label, "aria-describedby": at.help }, control.options.map(tick));
  },

  record(control, at) {
    const every = places(control, at);
    const [more, rest] = further(at, every);
    return el("div", { role: "group", "aria-label": at.label }, el("div", { class: "parts" }, every.filter(([field]) => field.main).map(([field, own]) => labelled(field, own)), more), rest);
  },

  list(control, at) {
    const blank = control.item.kind === "ways" ? { way: 0, ways: [] } : null;
    const items = at.state?.length ? [...at.state] : [null];
    const line = (item, index) => {
      const own = inside(at, index, `${at.label} ${index + 1}`, item, (state, how) => ((items[index] = state), at.set(items, how)));
      return el("div", { class: "listed" }, draw(control.item, own), items.length > 1 && remover(own, own.label, () => at.set(items.filter((_, other) => other !== index), "again")));
    };
    const add = () => at.set([...items.map((item) => item ?? blank), blank], "again");
    return el("div", { role: "group", "aria-label": at.label }, items.map(line), button(`Add ${control.noun}`, "btn-link small-link", add, { id: `${at.id}-add`, "aria-label": `Add ${control.noun} to ${at.label}` }));
  },

  /** A grid: a row for each name, and a column for each of its record's main fields. */
  named(control, at) {
    const rows = (at.state || []).map((row) => [...row]);
    const isOffered = (name) => control.offers.length <= MOST_FILLED_IN && control.offers.some((own) => own.toLowerCase() === name.toLowerCase());
    for (const name of control.offers) if (isOffered(name) && !rows.some(([own]) => own.toLowerCase() === name.toLowerCase())) rows.push([name, null]);
    if (!rows.length) rows.push(["", null]);
    const { item } = control;
    const main = item.kind === "record" ? item.fields.filter((field) => field.main) : null;
    const lines = rows.flatMap((row, index) => {
      const own = inside(at, index, under(at, isOffered(row[0]) ? row[0] : `${control.noun} ${index + 1}`), row[1], (state, how) => ((row[1] = state), at.set(rows, how)));
      const name = isOffered(row[0]) ? row[0] : textBox(inside(own, "name", under(own, "name")), row[0], control.offers, (text) => ((row[0] = text), at.set(rows)), { class: "form-control name" });
      const remove = !isOffered(row[0]) && remover(own, own.label, () => at.set(rows.filter((other) => other !== row), "again"));
      if (item.kind === "named") return [el("div", { class: "nest" }, el("div", { class: "inline" }, el("b", { "aria-hidden": "true" }, control.heading), name, remove), draw(item, own))];
      const every = main ? places(item, own) : [];
      const [more, rest] = further(own, every);
      const cells = main ? every.filter(([field]) => field.main).map(([field, place]) => draw(field.control, place)) : [draw(item, own)];
      return [
        el("tr", {}, el("th", { scope: "row" }, name), cells.map((cell) => el("td", {}, cell)), el("td", { class: "ends" }, more, remove)),
        rest && el("tr", {}, el("td", { colspan: cells.length + 2 }, rest)),
      ];
    });
    const headings = [control.heading, ...(main ? main.map((field) => field.label) : [control.words]), ""];
    const article = /^[aeiou]/.test(control.noun) ? "an" : "a";
    return el("div", { role: "group", "aria-label": at.label, class: "named" },
      item.kind === "named" ? lines : el("table", {}, el("thead", {}, el("tr", {}, headings.map((text) => el("th", { scope: "col" }, text)))), el("tbody", {}, lines)),
      button(`Add ${article} ${control.noun}`, "btn-link small-link", () => at.set([...rows, ["", null]], "again"), { id: `${at.id}-add`, "aria-label": `Add ${article} ${control.noun} to ${at.label}` }),
      (main || []).filter((field) => field.help).map((field) => el("p", { class: "small" }, el("b", {}, `${field.label}. `), field.help)));
  },

  ways(control, at) {
    const state = { way: at.state?.way ?? 0, ways: control.ways.map((_, index) => at.state?.ways[index] ?? null) };
    const choose = (way) => at.set({ ...state, way: Number(way) }, at.top ? "refresh" : "again");
    const own = inside(at, `way${state.way}`, at.label, state.ways[state.way], (inner, how) => ((state.ways[state.way] = inner), at.set(state, how)));
    const how = select({ ...at, top: false, label: `${at.label}, given as` }, control.ways.map((way, index) => [String(index), way.label]), String(state.way), choose, { class: "form-select way" });
    return el("div", { class: "ways" }, how, draw(control.ways[state.way].control, own));
  },

  source(control, at) {
    let state = at.state || { source: "" };
    const set = (part, how) => at.set((state = { ...state, ...part }), how);
    const options = [["", control.groups.length ? control.blank : "There is none yet"], ...control.groups];
    const isTable = state.source.startsWith("table:") && (control.columns.length > 0 || state.where?.length > 0);
    return el("div", { class: "source" }, select(at, options, state.source, (source) => set({ source, where: [] }, "refresh")),
      isTable && control.read && el("p", { class: "small" }, control.read), isTable && conditions(control, at, state, set));
  },
};

function draw(control, at) {
  if (at.state?.kept === undefined || Object.keys(at.state).length > 1) return CONTROLS[control.kind](control, at);
  return el("p", { class: "kept-value" }, el("span", {}, `Kept as the study file has it: ${at.state.kept}`),
    button("Clear", "btn-link", () => at.set(null, "refresh"), { id: at.id, "aria-label": `Clear ${at.label}` }));
}

function isWide({ kind, ways, fields, item }, state) {
  if (kind === "ways") return isWide(ways[state?.way ?? 0].control, state?.ways?.[state.way]);
  if (kind === "named") return ["record", "named", "ways", "ticks"].includes(item.kind) && !(item.fields?.length <= 2);
  return kind === "record" ? fields.length > 3 : kind === "list" && item.kind === "ways" && Boolean(state?.some?.((own) => own?.way));
}

function drawField(form, field) {
  const [id, key] = [`${form.name}-${field.name}`.replace(/\s/g, "_"), `${form.name} ${field.name}`];
  const [holder, help] = [el("div"), el("p", { class: "small", id: `${id}-help` }, field.help)];
  const isGrid = field.control.kind === "named";
  const element = el("div", { class: `field${field.problem ? " wrong" : ""}`, "data-option": field.name },
    el("label", { for: id, class: field.control.kind === "flag" ? "beside" : null }, field.label, field.needed && el("span", { class: "needed" }, " needed")),
    isGrid && help,
    holder,
    field.problem && el("p", { class: "problem" }, field.problem),
    field.hint && el("p", { class: "hint" }, field.hint),
    !isGrid && help);
  let state = latest(key, field.state);
  // "again" draws the control again, and "refresh" the whole form, since what it offers has changed.
  const set = (now, how) => {
    state = structuredClone(now);
    act("keep", { name: form.name, option: field.name, state, quiet: how !== "refresh", remember: { key, value: state } });
    if (element.matches(".wrong")) {
      element.classList.remove("wrong");
      element.querySelector(".problem").remove();
      if (!document.querySelector(".field.wrong")) byId("problem").hidden = true;
    }
    if (how) redraw();
  };
  const fill = () => {
    element.classList.toggle("wide", Boolean(field.control.kind) && state?.kept === undefined && isWide(field.control, state));
    const control = field.control.kind || state ? draw(field.control, { id, label: field.label, help: `${id}-help`, state: structuredClone(state), top: true, set, redraw }) : null;
    holder.replaceChildren(...[control].filter(Boolean));
  };
  const redraw = () => keepingPlace(holder, fill);
  fill();
  return element;
}

function drawForm(form) {
  const fields = (...tiers) => form.fields.filter((field) => tiers.includes(field.tier)).map((field) => drawField(form, field));
  const title = { name: ":title", label: "Heading", help: "This analysis's heading in the report.", control: { kind: "text", offers: [] }, state: form.title };
  const key = `${form.name} :follows`;
  const follow = ({ target }) => act("keep", { name: form.name, option: ":follows", state: target.checked, quiet: true, remember: { key, value: target.checked } });
  const picked = form.picked.startsWith("Use")
    ? el("label", { class: "picked" }, el("input", { type: "checkbox", id: `${form.name}-follows`, checked: latest(key, form.follows), onchange: follow }), ` ${form.picked}`)
    : form.picked && el("p", { class: "picked" }, form.picked);
  const rest = form.fields.filter((field) => field.tier === 2);
  const inUse = rest.filter((field) => field.edited).map((field) => field.label);
  return [
    picked,
    el("div", { class: "fields" }, fields(0, 1)),
    el("details", { class: "more", id: `${form.name}-more`.replace(/\s/g, "_"), open: rest.some((field) => field.problem) },
      el("summary", {}, "More options", inUse.length > 0 && el("span", { class: "small" }, ` (changed: ${inUse.join(", ")})`)),
      el("div", { class: "fields" }, fields(2), drawField(form, title))),
  ].filter(Boolean);
}

export function drawForms(forms) {
  for (const holder of document.querySelectorAll("[data-form]")) holder.replaceChildren(...drawForm(forms.find((form) => form.name === holder.dataset.form)));
}
