// Fetches an assessment, and saves each text by itself. What is typed and not saved survives a reload.
import { send, showProblems } from "./workbench.js";

const screen = document.getElementById("evidence");
const assessment = document.getElementById("assessment");
let queue = Promise.resolve(); // each save quotes the version that the one before it made

// The list of what is missing, and each badge, as the study now stands.
async function refresh() {
  const answer = await send(location.href);
  if (!answer.ok) return;
  const page = new DOMParser().parseFromString(answer.text, "text/html");
  for (const part of document.querySelectorAll("[data-follows]")) {
    const fresh = page.getElementById(part.id);
    if (fresh) part.replaceChildren(...fresh.childNodes);
  }
}

function watch(form) {
  const field = form.elements.text;
  const draft = JSON.stringify([document.body.dataset.study, form.id]);
  let saved = field.defaultValue;

  function remember() {
    const isSaved = field.value === saved;
    form.querySelector(".unsaved").hidden = isSaved;
    form.querySelector("button").classList.toggle("primary", !isSaved);
    if (isSaved) sessionStorage.removeItem(draft);
    else sessionStorage.setItem(draft, field.value);
  }

  async function save() {
    const [body, text] = [new FormData(form), field.value];
    body.set("key", form.id);
    body.set("version", screen.dataset.version);
    const answer = await send("/evidence/save", body);
    showProblems(answer.problems.map((problem) => ({ ...problem, place: "" })), form.querySelector("[role=alert]"));
    field.setAttribute("aria-invalid", answer.status === 422);
    if (!answer.ok) return;
    screen.dataset.version = answer.json.version;
    saved = text;
    remember();
    await refresh();
  }

  field.value = sessionStorage.getItem(draft) ?? saved;
  remember();
  field.addEventListener("input", remember);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    queue = queue.then(save);
  });
}

document.querySelectorAll("form.entry:has([name=text])").forEach(watch);

if (assessment) {
  const answer = await send(`/evidence/assessment?part=${assessment.dataset.part}`);
  if (answer.ok) assessment.innerHTML = answer.text;
  else showProblems(answer.problems, assessment);
}
