import { element, send, showProblems } from "./workbench.js";

const { version } = document.getElementById("tables").dataset;

function reloadAt(id) {
  history.scrollRestoration = "manual";
  history.replaceState(null, "", `#${id}`);
  location.reload();
}

async function showCells(details, look = {}) {
  const box = details.lastElementChild;
  box.setAttribute("aria-busy", true);
  const { ok, text, problems } = await send(`/data/cells?${new URLSearchParams({ key: details.dataset.key, ...look })}`);
  box.removeAttribute("aria-busy");
  if (!ok) return showProblems(problems, box.querySelector("[data-faults]") ?? box);
  box.innerHTML = text;
  const [cells, cell] = [box.querySelector(".cells"), box.querySelector(".faulty") ?? box.querySelector(".header")];
  if (cell) cells.scrollTo(cell.offsetLeft - cells.clientWidth / 2, cell.offsetTop - cells.clientHeight / 2);
}

async function correct(details, form) {
  const changed = [...form.querySelectorAll("[data-was]")].filter((each) => each.value !== each.dataset.was);
  const picked = Object.fromEntries(changed.map((each) => [each.name, each.value]));
  const { ok, problems } = await send("/data/correct", { key: details.dataset.key, version, picked });
  if (ok) return reloadAt(details.dataset.key);
  form.querySelectorAll(".field-error").forEach((each) => each.remove());
  form.querySelectorAll("[aria-invalid]").forEach((each) => each.removeAttribute("aria-invalid"));
  const fieldOf = (problem) => changed.find((each) => `.${problem.key}`.endsWith(`.${each.name}`));
  for (const problem of problems.filter(fieldOf)) {
    fieldOf(problem).setAttribute("aria-invalid", true);
    fieldOf(problem).after(element("span", "field-error", `${problem.cause} ${problem.remedy}`));
    fieldOf(problem).focus();
  }
  showProblems(problems.filter((each) => !fieldOf(each)), form.querySelector("[data-faults]"));
}

// The first click marks a corner, and the second the range.
function pickCell(details, cell) {
  const corner = details.querySelector(".corner") ?? cell;
  const [left, right] = [corner, cell].sort((a, b) => a.cellIndex - b.cellIndex);
  const [top, bottom] = [corner, cell].map((each) => Number(each.dataset.line)).sort((a, b) => a - b);
  for (const each of details.querySelectorAll("td[data-line]")) {
    const line = Number(each.dataset.line);
    each.classList.toggle("picked", top <= line && line <= bottom && left.cellIndex <= each.cellIndex && each.cellIndex <= right.cellIndex);
  }
  corner.classList.toggle("corner");
  // The last row shown stands for the rows below it, which the range would otherwise cut off.
  const end = [corner, cell].some((each) => each.closest("[data-goes-on]")) ? "" : bottom;
  if (corner !== cell) details.querySelector("[name=range]").value = `${left.dataset.column}${top}:${right.dataset.column}${end}`;
}

for (const details of document.querySelectorAll("details[data-key]")) {
  let isAsked = false;
  const load = () => {
    if (!details.open || isAsked) return;
    isAsked = true;
    showCells(details);
  };
  load();
  details.addEventListener("toggle", load);
  details.addEventListener("click", ({ target }) => target.dataset.line && details.querySelector("[name=range]") && pickCell(details, target));
  details.addEventListener("change", async ({ target }) => {
    if (!["file", "sheet"].includes(target.name)) return;
    await showCells(details, { file: target.form.elements.file.value, sheet: target.form.elements.sheet.value });
    details.querySelector(`[name=${target.name}]`).focus();
  });
  details.addEventListener("submit", (event) => {
    event.preventDefault();
    correct(details, event.target);
  });
}

function openNamed() {
  const part = document.getElementById(decodeURIComponent(location.hash.slice(1)));
  part?.querySelector("details")?.setAttribute("open", "");
  part?.focus({ preventScroll: true });
  part?.scrollIntoView();
}
addEventListener("hashchange", openNamed);
openNamed();

const add = document.getElementById("add");
add.addEventListener("submit", async (event) => {
  event.preventDefault();
  add.setAttribute("aria-busy", true);
  const { ok, status, problems } = await send("/data/add", new FormData(add, event.submitter));
  add.removeAttribute("aria-busy");
  if (ok) return reloadAt("add");
  showProblems(problems, add.querySelector("[role=alert]"));
  document.getElementById("taken").hidden = status !== 409;
  if (status !== 409) add.reset();
});
