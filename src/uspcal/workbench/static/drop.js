import { send, showProblems } from "./workbench.js";

const form = document.getElementById("start");
const status = form.querySelector("[role=status]");

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  if (!status.hidden) return;
  status.hidden = false;
  const { ok, url, problems } = await send(form.action, new FormData(form));
  status.hidden = true;
  form.reset(); // so that the same file, once corrected, can be chosen again
  showProblems(problems, form.querySelector("[role=alert]"));
  if (ok) location.assign(url);
});
