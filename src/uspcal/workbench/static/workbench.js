// What the screens share. Text is always set as text.

export function element(tag, className, text) {
  return Object.assign(document.createElement(tag), { className, textContent: text ?? "" });
}

export function showProblems(problems, box = document.getElementById("problems")) {
  const list = element("ul", "problems");
  for (const { place, cause, remedy } of problems) {
    const item = element("li", "");
    if (place) item.append(element("span", "place", place));
    item.append(element("strong", "", cause), ` ${remedy}`);
    list.append(item);
  }
  box.replaceChildren(...(problems.length ? [list] : []));
  if (problems.length) box.scrollIntoView({ block: "nearest" });
}

// A GET, or with a body (FormData, or anything for JSON) a POST. The page's study is added to the address.
// Gives {ok, status, json, text, problems, url}, and throws only when `signal` aborts it.
export async function send(path, body, { signal } = {}) {
  const url = new URL(path, location.href);
  const { study, offline } = document.body.dataset;
  if (study && !url.searchParams.has("study")) url.searchParams.set("study", study);
  const asJson = { body: JSON.stringify(body), headers: { "Content-Type": "application/json" } };
  const post = body === undefined ? {} : { method: "POST", ...(body instanceof FormData ? { body } : asJson) };
  try {
    const response = await fetch(url, { signal, ...post });
    const text = await response.text();
    const json = response.headers.get("Content-Type")?.includes("json") ? JSON.parse(text) : null;
    return { ok: response.ok, status: response.status, json, text, problems: json?.problems ?? [], url: response.url };
  } catch (error) {
    if (signal?.aborted) throw error;
    return { ok: false, status: 0, json: null, text: "", problems: [{ place: "", cause: offline, remedy: "" }] };
  }
}

// A <label class="drop"> takes files for its input. With data-submit, choosing them sends the form.
for (const type of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault(); // or a near miss would make the browser leave the page for the file
    const zone = event.target.closest?.(".drop");
    zone?.classList.toggle("over", type === "dragover");
    const input = zone?.querySelector("input[type=file]");
    if (type === "drop" && input) {
      input.files = event.dataTransfer.files;
      input.dispatchEvent(new Event("change", { bubbles: true }));
    }
  });
}

document.addEventListener("change", ({ target }) => {
  const zone = target.closest(".drop");
  if (!zone || !target.files) return;
  zone.dataset.chosen = [...target.files].map((file) => file.name).join(", ");
  if ("submit" in zone.dataset && target.files.length) target.form.requestSubmit();
});
