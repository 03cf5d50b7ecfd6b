// The workbench: one program, three things to do with it, and four ways to look at it.
import { ask, recall, remember } from "./api.js";
import { Editor } from "./editor.js";

/** @param {string} selector */
const find = (selector) => /** @type {HTMLElement} */ (document.querySelector(`.workbench ${selector}`));
/** @param {string} name */
const menu = (name) => /** @type {HTMLSelectElement} */ (find(`select[name=${name}]`));

const storageKey = "pcf-workbench";
const panel = find("[role=tabpanel]");
const tabs = /** @type {HTMLElement[]} */ ([...document.querySelectorAll("[role=tab]")]);
let view = "output";
/** The Output tab keeps its text while another tab is shown. */
let output = panel.innerHTML;
/** @type {AbortController | undefined} */
let running;

const editor = new Editor(find(".source code"), "Program; Shift+Enter runs it", {
  run: () => void act("run"),
  changed() {
    remember("localStorage", storageKey, editor.text);
    numberLines();
    find(".stale").hidden = view === "output";
  },
});

function numberLines() {
  find(".gutter").textContent = editor.text.split("\n").map((_, i) => i + 1).join("\n");
}

/** @param {boolean} busy */
function showBusy(busy) {
  find("[data-action=stop]").toggleAttribute("disabled", !busy);
  panel.ariaBusy = String(busy);
}

/** @param {string} name */
function select(name) {
  running?.abort();
  running = undefined;
  showBusy(false);
  view = name;
  for (const tab of tabs) {
    tab.ariaSelected = String(tab.dataset.view === view);
    tab.tabIndex = tab.dataset.view === view ? 0 : -1;
  }
  for (const label of document.querySelectorAll("[data-views]")) {
    label.toggleAttribute("hidden", !label.getAttribute("data-views")?.includes(view));
  }
  find(".stale").hidden = true;
  if (view === "output") panel.innerHTML = output;
}

/**
 * Does one of check, run and compile, or draws one of the views.
 * @param {string} action
 */
async function act(action) {
  select(tabs.some((tab) => tab.dataset.view === action) ? action : "output");
  if (action === "output") return;
  const mine = (running = new AbortController());
  showBusy(true);
  const choices = Object.fromEntries(["engine", "backend", "target", "scheme"].map((name) => [name, menu(name).value]));
  const answer = await ask("workbench", { action, source: editor.text, name: menu("name").value, choices }, mine.signal);
  if (running !== mine) return;
  showBusy(false);
  panel.innerHTML = answer.html;
  if (view === "output") output = answer.html;
  if (answer.names) listNames(answer.names);
  if (answer.file) download(answer.file, choices.target === "windows" ? "main.exe" : "main");
}

/** @param {string[]} names */
function listNames(names) {
  const chosen = menu("name").value;
  menu("name").replaceChildren(...names.map((name) => new Option(name, name, false, name === chosen)));
}

/**
 * @param {string} base64
 * @param {string} name
 */
function download(base64, name) {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

for (const action of ["check", "compile", "run"]) find(`[data-action=${action}]`).addEventListener("click", () => void act(action));
find("[data-action=refresh]").addEventListener("click", () => void act(view));
find("[data-action=stop]").addEventListener("click", () => running?.abort());
for (const name of ["backend", "target", "scheme", "name"]) menu(name).addEventListener("change", () => void act(view));
for (const [i, tab] of tabs.entries()) {
  tab.addEventListener("click", () => void act(tab.dataset.view ?? "output"));
  tab.addEventListener("keydown", ({ key }) => {
    const next = key === "ArrowRight" ? tabs[(i + 1) % tabs.length] : key === "ArrowLeft" ? tabs.at(i - 1) : undefined;
    next?.focus();
    next?.click();
  });
}
editor.text = recall("localStorage", storageKey) || editor.text;
