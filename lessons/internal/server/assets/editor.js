// A transparent text area laid over highlighted code. The server highlights, so
// that the language has one scanner.
import { ask } from "./api.js";

export class Editor {
  /**
   * @param {HTMLElement} code the code element, inside a pre
   * @param {string} label
   * @param {{run: () => void, changed: () => void}} handlers
   */
  constructor(code, label, { run, changed }) {
    this.code = code;
    this.changed = changed;
    this.area = Object.assign(document.createElement("textarea"), {
      value: code.textContent ?? "",
      wrap: "off",
      spellcheck: false,
      autocapitalize: "off",
      ariaLabel: label,
    });
    this.area.setAttribute("autocorrect", "off");
    const shown = /** @type {HTMLElement} */ (code.parentElement);
    const layers = Object.assign(document.createElement("div"), { className: "editor-layers" });
    const frame = Object.assign(document.createElement("div"), { className: "editor" });
    shown.replaceWith(frame);
    shown.removeAttribute("tabindex");
    shown.ariaHidden = "true";
    layers.append(shown, this.area);
    frame.append(layers);
    this.area.addEventListener("input", () => void this.update());
    this.area.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.isComposing) return;
      if (event.shiftKey || event.ctrlKey || event.metaKey) run();
      else if (!this.breakLine()) return;
      event.preventDefault();
    });
  }

  /** Starts a line with the indentation of this one, and reports whether it could. Only execCommand can be undone. */
  breakLine() {
    const before = this.text.slice(0, this.area.selectionStart);
    const indentation = /^[ \t]+/.exec(before.slice(before.lastIndexOf("\n") + 1));
    return indentation !== null && document.execCommand("insertText", false, `\n${indentation[0]}`);
  }

  get text() {
    return this.area.value;
  }

  set text(text) {
    this.area.value = text;
    void this.update();
  }

  async update() {
    const source = this.text;
    patch(this.code, source);
    this.changed();
    const answer = await ask("highlight", { source });
    if (!answer.failed && source === this.text) this.code.innerHTML = answer.html;
  }
}

/**
 * Makes code read as text, and keeps the colours of what has not changed.
 * @param {HTMLElement} code
 * @param {string} text
 */
function patch(code, text) {
  const old = code.textContent ?? "";
  const shorter = Math.min(old.length, text.length);
  let head = 0;
  let tail = 0;
  while (head < shorter && old[head] === text[head]) head++;
  while (head + tail < shorter && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
  const range = new Range();
  range.setStart(...pointAt(code, head));
  range.setEnd(...pointAt(code, old.length - tail));
  range.deleteContents();
  range.insertNode(new Text(text.slice(head, text.length - tail)));
}

/**
 * @param {HTMLElement} code
 * @param {number} offset
 * @returns {[Node, number]}
 */
function pointAt(code, offset) {
  const texts = document.createTreeWalker(code, NodeFilter.SHOW_TEXT);
  for (let node = texts.nextNode(); node instanceof Text; node = texts.nextNode()) {
    if (offset <= node.length) return [node, offset];
    offset -= node.length;
  }
  return [code, 0];
}
