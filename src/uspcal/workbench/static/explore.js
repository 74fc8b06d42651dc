// The figures follow each change, and the evidence follows the figures.
import { element, send, showProblems } from "./workbench.js";

const { levers, figures, evidence, refusals, testing, verdicts, keep, drop, keeping } =
  Object.fromEntries([...document.querySelectorAll("main [id]")].map((part) => [part.id, part]));
const { segment } = levers.dataset;
const asker = crypto.randomUUID();
const TYPING_PAUSE = 150; // milliseconds
const fields = [...levers.querySelectorAll("[name]")];
const touched = new Set(); // only these are sent, so that another tab's changes stay

let edits = 0; // an answer is shown only if no edit has followed its question
let queue = Promise.resolve(); // one request at a time, so that the server too ends on the latest
let timer, tests;

function markChanges() {
  for (const field of fields) field.classList.toggle("changed", field.value !== field.dataset.own);
}

function showRefusals(problems) {
  for (const note of levers.querySelectorAll(".field-error")) note.remove();
  for (const field of fields) field.removeAttribute("aria-invalid");
  for (const { key, cause } of problems) {
    const within = fields.filter(({ name }) => key && name.startsWith(key));
    const own = within.filter((field) => field.matches(".changed"));
    for (const field of own) field.setAttribute("aria-invalid", "true");
    own.at(-1)?.closest("fieldset").append(element("span", "field-error", cause));
  }
  // The fault of a change in another segment has no field here, so it keeps its key.
  const isHere = (key) => !key || key.startsWith(`segments.${segment}.`);
  showProblems(problems.map((problem) => ({ ...problem, place: isHere(problem.key) ? "" : problem.key })), refusals);
}

async function follow(edit) {
  if (edit !== edits) return;
  const typed = Object.fromEntries([...touched].map((field) => [field.name, field.value]));
  const answer = await send(`/explore/figures?segment=${segment}`, typed);
  if (edit !== edits) return;
  showRefusals(answer.problems);
  figures.hidden = evidence.parentElement.hidden = !answer.ok; // they would be those of other values
  if (answer.ok) figures.innerHTML = answer.text;
  figures.setAttribute("aria-busy", "false");
  const isChanged = Boolean(figures.querySelector(".changes"));
  keep.disabled = !(answer.ok && isChanged);
  drop.disabled = answer.ok && !isChanged;
  if (answer.ok) test(edit);
  else testing.hidden = true;
}

async function test(edit) {
  tests = new AbortController();
  const answer = await send(`/explore/evidence?segment=${segment}&asker=${asker}`, undefined, tests).catch(() => null);
  if (edit !== edits || !answer) return;
  if (answer.status === 204) return test(edit); // an earlier question reached the server after this one
  if (answer.ok) evidence.innerHTML = answer.text;
  else showProblems(answer.problems, evidence);
  verdicts.replaceChildren(...evidence.querySelectorAll(".verdict"));
  evidence.setAttribute("aria-busy", "false");
  testing.hidden = true;
}

function ask(pause) {
  const edit = ++edits;
  tests?.abort();
  markChanges();
  for (const part of [figures, evidence]) part.setAttribute("aria-busy", "true");
  verdicts.replaceChildren();
  testing.hidden = false;
  keep.disabled = true;
  clearTimeout(timer);
  timer = setTimeout(() => (queue = queue.then(() => follow(edit))), pause);
}

levers.addEventListener("input", ({ target, inputType }) => {
  touched.add(target);
  ask(inputType ? TYPING_PAUSE : 0);
});
levers.addEventListener("submit", (event) => event.preventDefault());

drop.addEventListener("click", async () => {
  edits++;
  await queue;
  const answer = await send("/explore/drop", {});
  if (!answer.ok) return showRefusals(answer.problems);
  for (const field of fields) field.value = field.dataset.own;
  touched.clear();
  fields[0]?.focus();
  ask(0);
});

keep.addEventListener("click", () => keeping.showModal());
keeping.addEventListener("submit", async (event) => {
  if (event.submitter.formMethod === "dialog") return;
  event.preventDefault();
  const answer = await send("/explore/keep", new FormData(event.target));
  if (answer.ok) location.assign(`${answer.json.next}&segment=${segment}`);
  else showProblems(answer.problems, keeping.querySelector("[role=alert]"));
});

ask(0);
