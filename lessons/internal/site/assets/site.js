// The theme, the menu, the table of contents, copying and mathematics.
// It loads before the page is drawn, so that a dark page never flashes white.
"use strict";
(() => {
  const root = document.documentElement;
  const prefersDark = matchMedia("(prefers-color-scheme: dark)");
  const themeKey = "pcf-theme";

  /** Storage may be forbidden, as in a private window or for a local file. */
  function chosenTheme() {
    try {
      return localStorage.getItem(themeKey);
    } catch {
      return null;
    }
  }

  /** @param {string | null} choice */
  function showTheme(choice) {
    const dark = choice === null ? prefersDark.matches : choice === "dark";
    root.dataset.theme = dark ? "dark" : "light";
    document.querySelector(".theme-button")?.setAttribute("aria-pressed", String(dark));
  }

  function toggleTheme() {
    const theme = root.dataset.theme === "dark" ? "light" : "dark";
    showTheme(theme);
    try {
      localStorage.setItem(themeKey, theme);
    } catch {
      // The choice then lasts for this page only.
    }
  }

  /** @param {boolean} open */
  function showMenu(open) {
    root.classList.toggle("menu-open", open);
    document.querySelector(".menu-button")?.setAttribute("aria-expanded", String(open));
  }

  /**
   * @param {string} selector
   * @param {() => void} action
   */
  function enable(selector, action) {
    const button = document.querySelector(selector);
    button?.removeAttribute("hidden");
    button?.addEventListener("click", action);
  }

  /** Marks in the table of contents the section that is being read. */
  function followReader() {
    const contents = document.querySelector("details.contents");
    if (!(contents instanceof HTMLDetailsElement)) return;
    const wide = matchMedia("(min-width: 78rem)");
    contents.open = wide.matches;
    wide.addEventListener("change", () => (contents.open = wide.matches));
    const links = [...contents.querySelectorAll("a")];
    const mark = () => {
      const passed = links.filter((link) => {
        const heading = document.getElementById(decodeURIComponent(link.hash.slice(1)));
        return heading !== null && heading.getBoundingClientRect().top < innerHeight / 4;
      });
      for (const link of links) link.ariaCurrent = link === passed.at(-1) ? "true" : null;
    };
    addEventListener("scroll", mark, { passive: true });
    mark();
  }

  /** @param {Element} input */
  function addCopyButton(input) {
    const buttons = Object.assign(document.createElement("div"), { className: "cell-buttons" });
    const copy = Object.assign(document.createElement("button"), { type: "button", className: "copy", textContent: "Copy" });
    copy.addEventListener("click", async () => {
      try {
        await navigator.clipboard.writeText(input.querySelector("code")?.textContent ?? "");
        copy.textContent = "Copied";
      } catch {
        copy.textContent = "Not allowed";
      }
      setTimeout(() => (copy.textContent = "Copy"), 1500);
    });
    buttons.append(copy);
    input.append(buttons);
  }

  /**
   * A browser would break the line between a short formula and its full stop.
   * @param {Element} formula
   */
  function keepPunctuation(formula) {
    const next = formula.nextSibling;
    if (!(next instanceof Text) || !/^[.,;:!?)]/.test(next.data) || (formula.getAttribute("data-tex") ?? "").length > 32) return;
    next.splitText(1);
    const pair = Object.assign(document.createElement("span"), { className: "unbroken" });
    formula.before(pair);
    pair.append(formula, next);
  }

  /** A formula that KaTeX refuses keeps its plain form, and says why when pointed at. */
  function typeset() {
    const { katex } = /** @type {{katex?: {renderToString(tex: string, options: object): string}}} */ (window);
    if (katex === undefined) return;
    // A \newcommand lasts for the page, as it does in a notebook. KaTeX has no \label.
    const macros = { "\\label": "\\@firstoftwo{}{#1}" };
    for (const formula of document.querySelectorAll("span.math")) {
      const displayMode = formula.classList.contains("math-display");
      try {
        formula.innerHTML = katex.renderToString(formula.getAttribute("data-tex") ?? "", { displayMode, macros, globalGroup: true, strict: false });
        formula.classList.add("typeset");
        keepPunctuation(formula);
      } catch (error) {
        formula.setAttribute("title", String(error));
      }
    }
  }

  /** Paper cannot be unfolded. Solutions print only if the reader has opened them. */
  function unfoldForPrint() {
    const folded = document.querySelectorAll("details.box:not([open], .box-solution)");
    for (const box of folded) box.setAttribute("open", "");
    addEventListener("afterprint", () => folded.forEach((box) => box.removeAttribute("open")), { once: true });
  }

  root.classList.add("scripted");
  showTheme(chosenTheme());
  prefersDark.addEventListener("change", () => showTheme(chosenTheme()));
  addEventListener("beforeprint", unfoldForPrint);
  addEventListener("keydown", (event) => event.key === "Escape" && showMenu(false));
  addEventListener("hashchange", () => showMenu(false));
  addEventListener("DOMContentLoaded", () => {
    showTheme(chosenTheme());
    enable(".theme-button", toggleTheme);
    enable(".menu-button", () => showMenu(!root.classList.contains("menu-open")));
    document.querySelectorAll(".cell-input:not(:has(.cell-buttons))").forEach(addCopyButton);
    typeset();
    followReader();
    const lessons = document.querySelector(".lessons");
    const current = lessons?.querySelector("[aria-current]");
    if (lessons && current instanceof HTMLElement) lessons.scrollTop = current.offsetTop - lessons.clientHeight / 2;
  });
})();
