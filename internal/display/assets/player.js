// The player of every animation. It needs no network and no kernel.
//
// An animation is a still form followed by an empty <pcf-player-1> whose
// attribute holds the frames. The browser starts that element wherever it is
// inserted, and it then hides the still. A sanitizer removes it and leaves the
// still. Saved notebooks keep their own copy of this script, and the first copy
// to run on a page plays all its animations: so a change to the data's format
// needs a new number in the element's name, here and in player.go.
(() => {
  "use strict";
  const NAME = "pcf-player-1";
  if (customElements.get(NAME) || typeof DecompressionStream === "undefined") return;

  /**
   * @typedef {object} Frame
   * @property {number} step The step's number; negative before the first.
   * @property {string} rule
   * @property {string} says
   * @property {boolean} [allocates]
   * @property {boolean} [calls]
   * @property {unknown} shows What the view needs to draw the frame.
   */
  /** @typedef {{view: string, title: string, start: number, setting: unknown}} Header */
  /** @typedef {(index: number) => void} Show */
  /** @typedef {(stage: HTMLElement, frames: Frame[], go: Show) => Show} View */
  /** @typedef {HTMLElement & {open: (setting: unknown, frames: Frame[]) => Show}} ViewElement */

  /**
   * @template {keyof HTMLElementTagNameMap} Tag
   * @param {HTMLElement} parent
   * @param {Tag} tag
   * @param {Record<string, string>} attributes
   */
  function add(parent, tag, attributes = {}, text = "") {
    const element = parent.appendChild(document.createElement(tag));
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.textContent = text;
    return element;
  }

  /**
   * The data is gzip in base64: a line of JSON for the header, and one for each frame.
   * @param {string} packed
   * @returns {Promise<[Header, ...Frame[]]>}
   */
  async function unpack(packed) {
    const bytes = Uint8Array.from(atob(packed), (character) => character.charCodeAt(0));
    const text = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
    return JSON.parse(`[${text.trimEnd().replaceAll("\n", ",")}]`);
  }

  /** @type {Record<string, View>} */
  const VIEWS = {
    html: (stage, frames) => (index) => {
      stage.innerHTML = String(frames[index].shows);
    },
    svg(stage, frames) {
      const image = add(add(stage, "div", { class: "pcf-scroll" }), "img", { class: "pcf-drawing" });
      return (index) => {
        const svg = String(frames[index].shows);
        const width = Number(/width='(\d+)'/.exec(svg)?.[1]);
        image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
        image.alt = frames[index].says;
        image.style.minWidth = `${String(0.7 * width)}px`;
      };
    },
    // Every frame is a line of one calculation; the step joins two of them.
    lines(stage, frames, go) {
      const box = add(stage, "div", { class: "pcf-lines" });
      const lines = frames.map((frame, index) => {
        const line = add(box, "div");
        line.innerHTML = String(frame.shows);
        line.onclick = () => {
          if (getSelection()?.isCollapsed) go(index);
        };
        return line;
      });
      return (index) => {
        lines.forEach((line, i) => {
          line.className = i > index ? "pcf-later" : i === index ? "pcf-after" : i === index - 1 ? "pcf-before" : "";
        });
        const top = lines[Math.max(0, index - 1)].offsetTop;
        const bottom = lines[index].offsetTop + lines[index].offsetHeight;
        if (top < box.scrollTop || bottom > box.scrollTop + box.clientHeight) {
          box.scrollTop = top - Math.max(0, (box.clientHeight - (bottom - top)) / 3);
        }
      };
    },
  };

  const ICONS = {
    first: "M3 3h2v10H3zM13 3v10L6 8z",
    back: "M10.5 2 12 3.5 7.5 8l4.5 4.5-1.5 1.5-6-6z",
    play: "M4 2l10 6-10 6z",
    pause: "M4 3h3v10H4zM9 3h3v10H9z",
    next: "M5.5 2 4 3.5 8.5 8 4 12.5 5.5 14l6-6z",
    last: "M11 3h2v10h-2zM3 3v10l7-5z",
  };

  /**
   * @param {HTMLElement} button
   * @param {keyof ICONS} icon
   * @param {string} label
   * @param {string} key
   */
  function dress(button, icon, label, key) {
    button.innerHTML = `<svg viewBox="0 0 16 16" aria-hidden="true"><path d="${ICONS[icon]}"/></svg>`;
    button.setAttribute("aria-label", label);
    button.title = `${label} (${key})`;
    return button;
  }

  class Player {
    index = 0;
    timer = 0;
    /** @type {[HTMLElement, () => number][]} Each button that moves, and where it leads. */
    moves = [];

    /**
     * @param {HTMLElement} root
     * @param {Frame[]} frames
     * @param {(stage: HTMLElement, go: Show) => Show} openView
     */
    constructor(root, frames, openView) {
      this.frames = frames;
      this.last = frames.length - 1;
      const bar = add(root, "div", { class: "pcf-controls" });
      const buttons = add(bar, "span", { class: "pcf-buttons" });
      dress(this.mover(buttons, () => 0), "first", "First step", "Home");
      dress(this.mover(buttons, () => this.index - 1), "back", "Previous step", "←");
      this.playButton = dress(add(buttons, "button", { type: "button" }), "play", "Play", "Space");
      dress(this.mover(buttons, () => this.index + 1), "next", "Next step", "→");
      dress(this.mover(buttons, () => this.last), "last", "Last step", "End");
      this.slider = add(bar, "input", { type: "range", min: "0", max: String(this.last), "aria-label": "Position" });
      const total = String(Math.max(0, frames[this.last].step));
      const counter = add(bar, "label", {}, "Step ");
      this.number = add(counter, "input", { type: "number", min: "0", max: total, placeholder: "–", "aria-label": "Go to step" });
      this.number.style.width = `${String(total.length + 2)}ch`;
      counter.append(frames[0].step < 0 ? ` of 0–${total}` : ` of ${total}`);
      this.addJump(bar, "allocates", "Next allocation", "A");
      this.addJump(bar, "calls", "Next call", "C");
      this.speed = add(bar, "select", { "aria-label": "Steps a second", title: "Steps a second" });
      for (const rate of ["1", "3", "10", "30"]) add(this.speed, "option", { value: rate }, `${rate}/s`);
      this.sentence = add(root, "div", { class: "pcf-says", "aria-live": "polite" });
      this.stage = add(root, "div", { class: "pcf-stage" });
      this.draw = openView(this.stage, (index) => {
        this.go(index);
      });
      this.listen(root);
    }

    /**
     * @param {HTMLElement} parent
     * @param {() => number} target
     */
    mover(parent, target, text = "") {
      const button = add(parent, "button", { type: "button" }, text);
      button.onclick = () => {
        this.go(target());
      };
      this.moves.push([button, target]);
      return button;
    }

    /**
     * @param {HTMLElement} bar
     * @param {"allocates" | "calls"} kind
     * @param {string} label
     * @param {string} key
     */
    addJump(bar, kind, label, key) {
      if (!this.frames.some((frame) => frame[kind])) return;
      this.mover(bar, () => this.seek(kind, 1), label).title = `${label} (${key}; Shift+${key} goes back)`;
    }

    /**
     * The nearest frame of a kind in one direction, or else this one.
     * @param {"allocates" | "calls"} kind
     * @param {number} direction
     */
    seek(kind, direction) {
      for (let i = this.index + direction; i >= 0 && i <= this.last; i += direction) {
        if (this.frames[i][kind]) return i;
      }
      return this.index;
    }

    /** @param {HTMLElement} root */
    listen(root) {
      this.playButton.onclick = () => {
        this.toggle();
      };
      this.slider.oninput = () => {
        this.go(this.slider.valueAsNumber);
      };
      this.number.onfocus = () => {
        this.pause();
      };
      this.number.onchange = () => {
        this.goToTyped();
      };
      // The notebook must not see the keys that we take, and must see the rest, such as Shift+Enter.
      root.onkeydown = (event) => {
        if (event.ctrlKey || event.metaKey || event.altKey || (event.shiftKey && event.key === "Enter")) return;
        const clicks = event.target instanceof HTMLButtonElement && (event.key === " " || event.key === "Enter");
        if (clicks || event.target === this.number || event.target === this.speed) {
          event.stopPropagation();
        } else if (this.press(event)) {
          event.preventDefault();
          event.stopPropagation();
        }
      };
    }

    goToTyped() {
      const wanted = this.number.valueAsNumber;
      const found = this.frames.findIndex((frame) => frame.step >= wanted);
      this.go(Number.isNaN(wanted) ? this.index : found < 0 ? this.last : found);
    }

    /**
     * Acts on a key, and reports whether it was one of ours.
     * @param {KeyboardEvent} event
     */
    press(event) {
      if (event.key === " ") {
        this.toggle();
        return true;
      }
      const direction = event.shiftKey ? -1 : 1;
      const target = new Map([
        ["arrowleft", this.index - 1],
        ["arrowright", this.index + 1],
        ["pageup", this.index - 10],
        ["pagedown", this.index + 10],
        ["home", 0],
        ["end", this.last],
        ["a", this.seek("allocates", direction)],
        ["c", this.seek("calls", direction)],
      ]).get(event.key.toLowerCase());
      if (target !== undefined) this.go(target);
      return target !== undefined;
    }

    /** @param {number} index */
    clamp(index) {
      return Math.max(0, Math.min(this.last, index));
    }

    /** @param {number} index */
    go(index) {
      this.pause();
      this.show(index);
    }

    /** @param {number} index */
    show(index) {
      this.index = this.clamp(index);
      const frame = this.frames[this.index];
      this.slider.value = String(this.index);
      this.slider.setAttribute("aria-valuetext", frame.step < 0 ? "start" : `step ${String(frame.step)}`);
      this.number.value = frame.step < 0 ? "" : String(frame.step);
      // A disabled button would drop the focus, and with it the keyboard.
      for (const [button, target] of this.moves) {
        button.setAttribute("aria-disabled", String(this.clamp(target()) === this.index));
      }
      this.sentence.textContent = "";
      if (frame.rule) add(this.sentence, "b", {}, frame.rule);
      this.sentence.append(" ", frame.says);
      // The stage only grows, so that the page below it does not shake.
      this.stage.style.minHeight = `${String(Math.min(this.stage.offsetHeight, 640))}px`;
      this.draw(this.index);
    }

    toggle() {
      if (this.timer) {
        this.pause();
        return;
      }
      dress(this.playButton, "pause", "Pause", "Space");
      this.sentence.setAttribute("aria-live", "off");
      this.advance(this.index === this.last ? 0 : this.index + 1);
    }

    /** @param {number} index */
    advance(index) {
      this.timer = window.setTimeout(() => {
        this.advance(index + 1);
      }, 1000 / Number(this.speed.value));
      this.show(index);
      if (index >= this.last) this.pause();
    }

    pause() {
      if (!this.timer) return;
      clearTimeout(this.timer);
      this.timer = 0;
      dress(this.playButton, "play", "Play", "Space");
      this.sentence.setAttribute("aria-live", "polite");
    }
  }

  customElements.define(NAME, class extends HTMLElement {
    /** @type {Promise<Player> | undefined} */
    player;

    connectedCallback() {
      this.player ??= this.start();
    }

    disconnectedCallback() {
      void this.player?.then((player) => {
        if (!this.isConnected) player.pause();
      });
    }

    async start() {
      const [header, ...frames] = await unpack(this.getAttribute("frames") ?? "");
      // A view that is not built in is an element of that name, from a script of its own.
      if (!(header.view in VIEWS)) await customElements.whenDefined(header.view);
      const attributes = { class: "pcf-player", tabindex: "0", role: "group", "aria-label": header.title };
      this.replaceChildren();
      const player = new Player(add(this, "div", attributes), frames, (stage, go) => {
        if (header.view in VIEWS) return VIEWS[header.view](stage, frames, go);
        return /** @type {ViewElement} */ (stage.appendChild(document.createElement(header.view))).open(header.setting, frames);
      });
      player.show(header.start);
      this.parentElement?.querySelector(".pcf-still")?.setAttribute("hidden", "");
      return player;
    }
  });
})();
