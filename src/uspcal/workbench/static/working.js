import { send, showProblems } from "./workbench.js";

const POLL_MILLISECONDS = 300;
const [bar, words, stop] = ["bar", "step", "stop"].map((id) => document.getElementById(id));
const query = new URLSearchParams({ subject: bar.dataset.subject });

stop.addEventListener("click", async () => {
  stop.disabled = true;
  stop.disabled = (await send(`/job/stop?${query}`, {})).ok;
});

async function follow() {
  const { ok, json, problems } = await send(`/job?${query}`);
  showProblems(problems);
  if (ok && !json.active) return location.reload();
  if (ok && json.total) Object.assign(bar, { max: json.total, value: json.done });
  if (ok && words.textContent !== json.words) words.textContent = json.words;
  setTimeout(follow, ok ? POLL_MILLISECONDS : 10 * POLL_MILLISECONDS);
}

follow();
