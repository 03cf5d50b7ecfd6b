// Makes a lesson's cells editable and runnable, and reloads the page when it is rebuilt.
import { ask, recall, remember } from "./api.js";
import { Editor } from "./editor.js";

const { page, version } = document.documentElement.dataset;
/** @type {Record<string, string>} The reader's text for each cell that differs from the lesson. */
const edits = {};
/** @type {Map<string, number>} How many cells so far have each text. */
const occurrences = new Map();

/**
 * @param {string} name
 * @param {() => void} action
 */
function button(name, action) {
  const made = Object.assign(document.createElement("button"), { type: "button", className: name.toLowerCase(), textContent: name });
  made.addEventListener("click", action);
  return made;
}

/**
 * An edit is kept under the cell's own text, so that it survives cells added above.
 * @param {string} original
 */
function storageKey(original) {
  occurrences.set(original, (occurrences.get(original) ?? 0) + 1);
  return `pcf-cell ${page} ${occurrences.get(original)} ${original}`;
}

/** @param {HTMLElement} code */
function enliven(code) {
  const cell = /** @type {HTMLElement} */ (code.closest(".cell"));
  const output = /** @type {HTMLElement} */ (cell.querySelector(".cell-output"));
  const index = cell.dataset.cell ?? "";
  const original = code.textContent ?? "";
  const built = [...output.childNodes];
  const key = storageKey(original);
  /** @type {AbortController | undefined} */
  let running;

  async function run() {
    running?.abort();
    const mine = (running = new AbortController());
    cell.classList.add("running");
    const answer = await ask("cell", { page, version, cell: Number(index), edits }, mine.signal);
    if (running !== mine) return;
    output.innerHTML = answer.html || '<pre class="output-text">Done.</pre>';
    output.closest(".cell-fold")?.setAttribute("open", "");
    cell.classList.remove("running", "outdated");
  }

  function changed() {
    const edited = editor.text !== original;
    if (edited) edits[index] = editor.text;
    else delete edits[index];
    remember("sessionStorage", key, edits[index] ?? null);
    cell.classList.toggle("edited", edited);
    cell.classList.add("outdated");
  }

  function reset() {
    running?.abort();
    running = undefined;
    editor.text = original;
    output.replaceChildren(...built);
    cell.classList.remove("running", "outdated");
  }

  const editor = new Editor(code, `Cell ${Number(index) + 1}; Shift+Enter runs it`, { run, changed });
  const buttons = Object.assign(document.createElement("div"), { className: "cell-buttons" });
  buttons.append(button("Reset", reset), button("Stop", () => running?.abort()), Object.assign(button("Run", run), { title: "Shift+Enter" }));
  cell.querySelector(".cell-input")?.append(buttons);
  output.ariaLive = "polite";
  const earlier = recall("sessionStorage", key);
  if (earlier !== null) editor.text = earlier;
}

const banner = Object.assign(document.createElement("pre"), { className: "build-failure", role: "alert", hidden: true });

async function watch() {
  try {
    const status = await (await fetch(`/api/status?${new URLSearchParams({ page: page ?? "" })}`)).json();
    if (status.version !== version) location.reload();
    const text = `The course does not build.\n\n${status.failure}`;
    if (banner.textContent !== text) banner.textContent = text;
    banner.hidden = status.failure === "";
  } catch {
    // The server is stopped or restarting.
  }
  setTimeout(watch, 500);
}

for (const code of document.querySelectorAll(".cell .cell-input code")) enliven(/** @type {HTMLElement} */ (code));
if (page !== undefined) {
  document.body.append(banner);
  void watch();
}
