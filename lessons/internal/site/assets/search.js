// Search over the sections of every lesson. The index loads on first use, as a
// script, since a page opened from a file may not fetch.
"use strict";
(() => {
  /** @typedef {{url: string, page: string, heading: string, text: string}} Section */
  /** @typedef {{section: Section, title: string, text: string}} Entry */

  const mostResults = 20;
  const root = document.documentElement.dataset.root ?? "";
  const dialog = /** @type {HTMLDialogElement} */ (document.querySelector("dialog.search"));
  const input = /** @type {HTMLInputElement} */ (dialog.querySelector("input"));
  const status = /** @type {HTMLElement} */ (dialog.querySelector("p"));
  const list = /** @type {HTMLElement} */ (dialog.querySelector("ul"));
  /** @type {Promise<Entry[]> | undefined} */
  let index;

  /**
   * Drops case and accents, and keeps every character in its place.
   * @param {string} text
   */
  function fold(text) {
    return text.replace(/[^ -@[-~]/g, (character) => character.normalize("NFKD").toLowerCase()[0] ?? character);
  }

  /** @returns {Promise<Entry[]>} */
  function loadIndex() {
    return new Promise((resolve, reject) => {
      const script = Object.assign(document.createElement("script"), { src: `${root}pcf-site/search-index.js`, onerror: reject });
      script.onload = () => {
        const sections = /** @type {{pcfSearchIndex?: Section[]}} */ (window).pcfSearchIndex ?? [];
        resolve(sections.map((section) => ({ section, title: fold(section.heading || section.page), text: fold(section.text) })));
      };
      document.head.append(script);
    });
  }

  /**
   * Finds where word starts a word of text. A symbol such as λ matches anywhere.
   * @param {string} text
   * @param {string} word
   */
  function places(text, word) {
    const found = [];
    for (let at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + word.length)) {
      if (!/^[a-z0-9]{2}$/.test(text.charAt(at - 1) + word.charAt(0))) found.push(at);
    }
    return found;
  }

  /**
   * Zero unless every word occurs. A heading counts for more than the text.
   * @param {Entry} entry
   * @param {string[]} words
   */
  function score(entry, words) {
    let total = words.length > 1 && `${entry.title} ${entry.text}`.includes(words.join(" ")) ? 5 : 0;
    for (const word of words) {
      const inTitle = places(entry.title, word).length > 0 ? 8 : 0;
      const inPage = places(fold(entry.section.page), word).length > 0 ? 1 : 0;
      const points = inTitle + inPage + Math.log2(1 + places(entry.text, word).length);
      if (points === 0) return 0;
      total += points;
    }
    return total;
  }

  /**
   * The text around the first match, with every match marked.
   * @param {Entry} entry
   * @param {string[]} words
   */
  function excerpt({ section, text }, words) {
    const matches = words.flatMap((word) => places(text, word).map((at) => ({ at, end: at + word.length })));
    matches.sort((a, b) => a.at - b.at);
    let position = text.lastIndexOf(" ", (matches[0]?.at ?? 0) - 50) + 1;
    const stop = position + 170;
    const span = document.createElement("span");
    if (position > 0) span.append("… ");
    for (const { at, end } of matches) {
      if (at < position || end > stop) continue;
      span.append(section.text.slice(position, at), Object.assign(document.createElement("mark"), { textContent: section.text.slice(at, end) }));
      position = end;
    }
    span.append(section.text.slice(position, stop), stop < text.length ? " …" : "");
    return span;
  }

  /**
   * @param {Entry} entry
   * @param {string[]} words
   */
  function result(entry, words) {
    const { url, page, heading } = entry.section;
    const link = Object.assign(document.createElement("a"), { href: root + url });
    link.append(heading ? `${page} › ${heading}` : page, excerpt(entry, words));
    const item = document.createElement("li");
    item.append(link);
    return item;
  }

  async function search() {
    const entries = await (index ??= loadIndex()).catch(() => undefined);
    if (entries === undefined) {
      index = undefined;
      status.textContent = "The search index could not be loaded.";
      return;
    }
    const words = fold(input.value).split(/\s+/).filter(Boolean);
    const found = entries.map((entry) => ({ entry, score: score(entry, words) })).filter((hit) => hit.score > 0);
    found.sort((a, b) => b.score - a.score);
    list.replaceChildren(...found.slice(0, mostResults).map((hit) => result(hit.entry, words)));
    const count = found.length > mostResults ? `The best ${mostResults} of ${found.length} sections` : `${found.length} sections`;
    status.textContent = words.length === 0 ? "" : (["Nothing found", "1 section"][found.length] ?? count);
  }

  function open() {
    dialog.showModal();
    input.select();
    void search();
  }

  const button = document.querySelector(".search-button");
  button?.removeAttribute("hidden");
  button?.addEventListener("click", open);
  input.addEventListener("input", search);
  dialog.addEventListener("submit", async (event) => {
    event.preventDefault();
    await search();
    list.querySelector("a")?.click();
  });
  dialog.addEventListener("click", ({ target }) => {
    if (target === dialog || (target instanceof Element && target.closest("a, button"))) dialog.close();
  });
  dialog.addEventListener("keydown", (event) => {
    if (event.key === "Escape") dialog.close();
    if (event.key !== "ArrowDown" && event.key !== "ArrowUp") return;
    event.preventDefault();
    const stops = [input, ...list.querySelectorAll("a")];
    stops[stops.findIndex((stop) => stop === document.activeElement) + (event.key === "ArrowDown" ? 1 : -1)]?.focus();
  });
  addEventListener("keydown", (event) => {
    const typing = event.composedPath().some((target) => target instanceof Element && target.matches("input, textarea, select"));
    if (event.key === "/" && !typing && !dialog.open) {
      event.preventDefault();
      open();
    }
  });
})();
