// The way to the server. Each action has a number, and each view says which was the last to be dealt with.

export const server = { visit: sessionStorage.getItem("visit") || "new", links: {}, sent: 0 };
const unanswered = new Map();

export const send = (name, value) => Shiny.setInputValue(name, value, { priority: "event" });

/** `remember` names what is being typed, so that a view drawn before the server had it does not undo it. */
export function act(action, { remember, ...more } = {}) {
  server.sent += 1;
  document.body.dataset.busy = "";
  if (remember) unanswered.set(remember.key, { seq: server.sent, value: remember.value });
  send("action", { ...more, action, seq: server.sent });
}

export function answered(seq) {
  for (const [key, each] of unanswered) if (each.seq <= seq) unanswered.delete(key);
  if (seq >= server.sent) delete document.body.dataset.busy;
}

export const latest = (key, otherwise) => (unanswered.has(key) ? unanswered.get(key).value : otherwise);

export async function ask(query) {
  const answer = await fetch(`${server.links.files}&${new URLSearchParams(query)}`);
  if (!answer.ok) throw new Error(await answer.text());
  return answer.json();
}
