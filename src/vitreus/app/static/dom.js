// What the other scripts share. Text is only ever set as text.

export const byId = (id) => document.getElementById(id);
export const whole = (number) => number.toLocaleString("en-US", { maximumFractionDigits: 0 });
export const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);
export const counted = (count, noun, plural = `${noun}s`) => `${whole(count)} ${count === 1 ? noun : plural}`;

/** An element. `onclick` and the like are listeners, `value` and `checked` are set last, and the rest are attributes. */
export function el(tag, { value, checked, ...attributes } = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, given] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), given);
    else if (given !== false && given != null) element.setAttribute(name, given === true ? "" : given);
  }
  element.append(...children.flat().filter((child) => child != null && child !== false && child !== ""));
  if (value !== undefined) element.value = value;
  if (checked !== undefined) element.checked = checked;
  return element;
}

export const button = (text, look, onclick, more = {}) => el("button", { type: "button", class: `btn ${look}`, onclick, ...more }, text);

/** Draw again, leaving what was open open, and the keyboard and any unsent typing where they were. */
export function keepingPlace(root, draw) {
  const active = root.contains(document.activeElement) ? document.activeElement : null;
  const place = active && { id: active.id, marks: JSON.stringify(active.dataset), from: active.selectionStart, to: active.selectionEnd };
  const open = [...root.querySelectorAll("details[id][open]")].map(({ id }) => id);
  const typed = [...root.querySelectorAll("[data-unsent]")].filter((input) => input.value !== input.defaultValue);
  const scrolled = [...root.querySelectorAll(".menu[id]")].map(({ id, scrollTop }) => [id, scrollTop]);
  draw();
  for (const id of open) if (byId(id)) byId(id).open = true;
  for (const { id, name, value } of typed) if (byId(id)?.name === name) byId(id).value = value;
  for (const [id, top] of scrolled) if (byId(id)) byId(id).scrollTop = top;
  if (!place) return;
  const again = byId(place.id) || [...root.querySelectorAll("button[data-action]")].find((each) => JSON.stringify(each.dataset) === place.marks);
  again?.focus({ preventScroll: true });
  if (place.from != null && again?.selectionStart != null) again.setSelectionRange(place.from, place.to);
}

/** A list to tick from, which drops down. With `open`, names that are not in it can be typed. */
export function tickList({ id, label, options, chosen, none, open, onchange, describedBy }) {
  chosen = [...chosen];
  const known = new Map([...options, ...chosen.filter((value) => !options.some(([own]) => own === value)).map((value) => [value, value])]);
  const summary = el("summary", { id: `${id}-summary`, class: "form-select", role: "button", "aria-describedby": describedBy });
  const menu = el("div", { class: "menu", id: `${id}-menu`, role: "group", "aria-label": label });
  const sumUp = () => {
    summary.textContent = chosen.map((value) => known.get(value)).join(", ") || none;
    summary.ariaLabel = `${label}: ${summary.textContent}`;
    summary.classList.toggle("empty", !chosen.length);
  };
  const set = (values) => {
    chosen = values;
    sumUp();
    onchange([...chosen]);
  };
  const tick = ([value, text], index) =>
    el("label", { class: "tick block" },
      el("input", {
        type: "checkbox", id: `${id}-${index}`, checked: chosen.includes(value),
        onchange: ({ target }) => set([...chosen.filter((own) => own !== value), ...(target.checked ? [value] : [])]),
      }),
      ` ${text}`);
  const add = (event) => {
    const name = event.target.value.trim();
    if (event.type === "keydown" && event.key !== "Enter") return;
    event.preventDefault();
    event.target.value = "";
    if (!name || chosen.includes(name)) return;
    known.set(name, known.get(name) ?? name);
    set([...chosen, name]);
    fill();
  };
  const narrow = ({ target }) => {
    for (const line of menu.querySelectorAll(".tick")) line.hidden = !line.textContent.toLowerCase().includes(target.value.toLowerCase());
  };
  const ticks = el("div");
  const fill = () => ticks.replaceChildren(...[...known].map(tick));
  fill();
  menu.append(...[
    known.size > 12 && el("input", { id: `${id}-find`, class: "form-control", placeholder: "Find", "aria-label": `Find in ${label}`, oninput: narrow, onkeydown: (event) => event.key === "Enter" && event.preventDefault() }),
    ticks,
    !known.size && !open && el("p", { class: "small" }, "Choose a table first."),
    open && el("input", { id: `${id}-other`, class: "form-control", placeholder: "Or type one, and press Enter", "aria-label": `Another for ${label}`, onkeydown: add, onchange: add }),
    known.size > 0 && button(none === "All" ? "Show all" : "Clear", "btn-link", () => (set([]), fill()), { id: `${id}-clear` }),
  ].filter(Boolean));
  sumUp();
  return el("details", { id, class: "ticks" }, summary, menu);
}

document.addEventListener("pointerdown", ({ target }) => {
  for (const list of document.querySelectorAll("details.ticks[open]")) if (!list.contains(target)) list.open = false;
});
document.addEventListener("keydown", ({ key, target }) => {
  const list = key === "Escape" && target.closest?.("details.ticks[open]");
  if (list) Object.assign(list, { open: false }).querySelector("summary").focus();
});
