// The textarea holds the working copy of the study. What is typed in the forms joins it at each request.
import { element, send, showProblems } from "./workbench.js";

const [editor, form, yaml, text, numbers, state, faults, conflict, discard] =
  ["editor", "form", "yaml", "text", "numbers", "state", "faults", "conflict", "discard"].map((id) => document.getElementById(id));
const memory = `study:${document.body.dataset.study}`;
let version = editor.dataset.version;
let savedText = text.value;
let requests = 0;

const first = (control) => control.options ? ([...control.options].find((each) => each.defaultSelected)?.value ?? "") : control.defaultValue;
const controls = () => [...form.querySelectorAll("[name]")];
const typed = () => Object.fromEntries(controls().filter((each) => each.value !== first(each)).map((each) => [each.name, each.value]));
const isOnLine = (problem) => problem.line && problem.in_study !== false;
const isUnsaved = () => text.value !== savedText || Object.keys(typed()).length > 0;

// The marks of faulty lines go once lines are added or removed, as they would then point elsewhere.
function numberLines(faulty) {
  const count = text.value.split("\n").length;
  if (!faulty && count === numbers.childElementCount) return;
  const number = (line) => element("div", faulty?.includes(line) ? "faulty" : "", line);
  numbers.replaceChildren(...Array.from({ length: count }, (_, index) => number(index + 1)));
  numbers.scrollTop = text.scrollTop;
}

function remember() {
  numberLines();
  discard.disabled = !isUnsaved();
  state.textContent = isUnsaved() ? state.dataset.unsaved : "";
  if (isUnsaved()) sessionStorage.setItem(memory, JSON.stringify({ text: text.value, version, typed: typed() }));
  else sessionStorage.removeItem(memory);
}

function show(view) {
  for (const each of [form, yaml]) {
    each.hidden = each !== view;
    document.getElementById(`show-${each.id}`).setAttribute("aria-pressed", each === view);
  }
  numbers.scrollTop = text.scrollTop;
}

function nearest(key) {
  const holds = ({ dataset }) => key === dataset.key || [".", "["].some((sign) => key?.startsWith(dataset.key + sign));
  return [...form.querySelectorAll("[data-key]")].filter(holds).sort((a, b) => b.dataset.key.length - a.dataset.key.length)[0];
}

function goTo(part) {
  const control = part?.matches(".field") ? part.querySelector("input, select, textarea, button") : part;
  control?.focus({ preventScroll: true });
  part?.scrollIntoView({ block: part.matches(".field") ? "center" : "nearest" });
}

function goToLine(number) {
  const lines = text.value.split("\n");
  const start = lines.slice(0, number - 1).reduce((sum, line) => sum + line.length + 1, 0);
  show(yaml);
  text.focus();
  text.setSelectionRange(start, start + (lines[number - 1]?.length ?? 0));
  text.scrollTop = (number - 5) * parseFloat(getComputedStyle(text).lineHeight);
}

function mark(problems) {
  form.querySelectorAll(".field-error").forEach((each) => each.remove());
  form.querySelectorAll("[aria-invalid]").forEach((each) => each.removeAttribute("aria-invalid"));
  const [x, y] = [scrollX, scrollY];
  showProblems(problems, faults);
  scrollTo(x, y);
  numberLines(problems.filter(isOnLine).map(({ line }) => line));
  problems.forEach((problem, index) => {
    const part = nearest(problem.key);
    const place = problem.in_study === false && problem.place ? `${problem.place}: ` : "";
    part?.querySelector("[data-notes]").prepend(element("p", "field-error", `${place}${problem.cause} ${problem.remedy}`));
    if (part?.matches(".field")) part.querySelector("[name]")?.setAttribute("aria-invalid", true);
    const name = (problem.field || part?.querySelector("label, legend, h2")?.textContent) ?? "";
    if (!part && !isOnLine(problem)) return;
    const link = Object.assign(element("button", "link", ` ${part ? name : "YAML"} →`), { type: "button" });
    link.addEventListener("click", async () => {
      if (part && !form.hidden) goTo(nearest(problem.key));
      else if (form.hidden || await apply()) isOnLine(problem) ? goToLine(problem.line) : show(form);
    });
    faults.querySelectorAll("li")[index].append(" ", link);
  });
}

// Gives the answer, or nothing if what was typed could not be taken. It then stays where it is.
async function apply(action = {}) {
  if (!editor.reportValidity()) return null;
  const focused = document.activeElement.id;
  requests += 1;
  editor.inert = true;
  editor.setAttribute("aria-busy", true);
  const { ok, json, problems } = await send("/study/apply", { text: text.value, version, typed: typed(), ...action });
  editor.inert = false;
  editor.removeAttribute("aria-busy");
  if (ok) {
    if (text.value !== json.text) text.value = json.text;
    version = json.version;
    if (json.saved) savedText = text.value;
    form.innerHTML = json.form;
    conflict.hidden = !json.difference;
    conflict.dataset.version = json.difference?.version ?? "";
    conflict.querySelector("pre").textContent = json.difference?.lines ?? "";
  }
  // A part that was just added is empty, which is no news.
  mark(ok && action.add ? [] : problems);
  remember();
  document.getElementById(focused)?.focus({ preventScroll: true });
  if (problems.length && (!ok || action.save)) {
    const part = !form.hidden && nearest(problems[0].key);
    part ? goTo(part) : faults.scrollIntoView({ block: "nearest" });
  }
  if (ok && action.save && json.saved) state.textContent = state.dataset[problems.length ? "faulty" : "saved"];
  return ok ? json : null;
}

text.addEventListener("scroll", () => (numbers.scrollTop = text.scrollTop));
editor.addEventListener("input", remember);
editor.addEventListener("submit", (event) => {
  event.preventDefault();
  apply({ save: true });
});
form.addEventListener("click", async ({ target }) => {
  const { add, remove } = target.dataset;
  if ("yaml" in target.dataset && await apply()) show(yaml);
  if (!add && !remove) return;
  const parts = () => [...form.querySelectorAll("[data-key]")];
  const before = new Set(parts().map((each) => each.dataset.key));
  const around = target.closest("[data-key]")?.dataset.key;
  const entry = target.parentElement.querySelector("[data-entry]")?.value ?? "";
  if (await apply(add ? { add, entry } : { remove })) goTo(parts().find((each) => !before.has(each.dataset.key)) ?? nearest(around));
});
form.addEventListener("change", async ({ target }) => {
  if (target.matches(".rename") && target.value && await apply()) goTo(nearest(`segments.${target.value}`));
});
for (const view of [form, yaml]) {
  document.getElementById(`show-${view.id}`).addEventListener("click", async () => {
    if (view.hidden && await apply()) show(view);
  });
}
document.getElementById("overwrite").addEventListener("click", () => apply({ save: true, version: conflict.dataset.version }));
discard.addEventListener("click", () => {
  if (!confirm(discard.dataset.ask)) return;
  editor.reset();
  savedText = text.value;
  sessionStorage.removeItem(memory);
  location.reload();
});
addEventListener("beforeunload", (event) => isUnsaved() && event.preventDefault());

function goToNamed() {
  const named = location.hash && nearest(decodeURIComponent(location.hash.slice(1)));
  if (named) goTo(named.querySelector(".field") ?? named);
}
addEventListener("load", () => setTimeout(goToNamed)); // after the browser's own move to the part

async function open() {
  numberLines();
  const kept = JSON.parse(sessionStorage.getItem(memory));
  if (kept) {
    ({ text: text.value, version } = kept);
    if (!await apply()) show(yaml);
    for (const control of controls()) control.value = kept.typed[control.name] ?? control.value;
    return remember();
  }
  const { problems } = await send("/study/apply", { text: text.value, version });
  if (!requests) mark(problems);
}
open();
