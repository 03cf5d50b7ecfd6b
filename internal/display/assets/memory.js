// The player's view of the thesis machine: the memory table and both stacks.
// The heap only grows, so the table is built once and a step hides its future.
(() => {
  "use strict";
  const NAME = "pcf-memory-1";
  if (customElements.get(NAME)) return;

  const ROW = 30;
  const NEWEST_ROWS = 2;
  const MOST_ENTRIES = 100;

  /** @typedef {{width: number, value: number, points?: boolean}} Field */
  /**
   * @typedef {object} Cell
   * @property {number} at
   * @property {number} step The step that allocated it; negative in the program's image.
   * @property {string} name Its opcode's name.
   * @property {string} term The term that starts here.
   * @property {string} [label] The definition that starts here.
   * @property {Field[]} fields The opcode comes first.
   */
  /** @typedef {{step: number, shows: {heap: number, stack: number[], backup: number[]}}} Frame */
  /** @typedef {{address: number, depth: number, below: Stack} | null} Stack */

  /**
   * @param {HTMLElement} parent
   * @param {string} className
   */
  function add(parent, className, text = "") {
    return parent.appendChild(Object.assign(document.createElement("div"), { className, textContent: text }));
  }

  /**
   * Each frame's stack. A change is the depth to keep and then the addresses pushed.
   * @param {number[][]} changes
   */
  function replay(changes) {
    /** @type {Stack} */
    let top = null;
    return changes.map(([keep, ...pushed]) => {
      while (top && top.depth > keep) top = top.below;
      for (const address of pushed) top = { address, depth: (top?.depth ?? 0) + 1, below: top };
      return top;
    });
  }

  customElements.define(NAME, class extends HTMLElement {
    /** @type {Map<number, Cell>} */
    cells = new Map();
    /** @type {Map<number, HTMLElement[]>} The boxes of each cell built so far. */
    boxes = new Map();
    /** @type {HTMLElement[]} */
    rows = [];
    /** @type {Map<string, HTMLElement[]>} The elements that have each passing mark. */
    marked = new Map();
    size = -1;
    older = document.createElement("div");
    newest = document.createElement("div");
    readout = document.createElement("div");

    /**
     * @param {Cell[]} cells
     * @param {Frame[]} frames
     */
    open(cells, frames) {
      for (const cell of cells) this.cells.set(cell.at, cell);
      const side = add(this, "pcf-stacks");
      const panels = ["address stack", "backup stack"].map((name) => {
        const panel = add(side, "");
        add(panel, "pcf-label", name);
        return add(panel, "pcf-entries");
      });
      const heap = add(this, "pcf-heap");
      const title = add(heap, "pcf-label");
      add(add(heap, "pcf-wide"), "").append(this.older, this.newest);
      this.older.className = "pcf-older";
      this.append(Object.assign(this.readout, { className: "pcf-readout" }));
      this.onpointerover = this.onclick = (event) => {
        this.point(event.target, event.type === "click");
      };
      this.addEventListener("focusin", (event) => {
        this.point(event.target, true);
      });
      const stacks = [replay(frames.map((f) => f.shows.stack)), replay(frames.map((f) => f.shows.backup))];
      const deepest = stacks.flat().reduce((most, top) => Math.max(most, top?.depth ?? 0), 1);
      this.style.setProperty("--pcf-entries", String(Math.min(deepest, 5)));
      return (/** @type {number} */ index) => {
        const { step, shows } = frames[index];
        title.textContent = `memory · ${String(shows.heap)} bytes`;
        this.showHeap(cells, shows.heap);
        this.showStack(panels[0], stacks[0][index], shows.stack[0]);
        this.showStack(panels[1], stacks[1][index], shows.backup[0]);
        this.mark("pcf-fresh", cells.filter((cell) => step >= 0 && cell.step === step).map((cell) => cell.at));
        const top = stacks[0][index]?.address ?? -1;
        this.mark("pcf-top", [top]);
        this.reveal(top);
        this.point(null, false);
      };
    }

    /**
     * @param {Cell[]} cells
     * @param {number} size
     */
    showHeap(cells, size) {
      if (size === this.size) return;
      this.size = size;
      while (this.boxes.size < cells.length && cells[this.boxes.size].at < size) this.build(cells[this.boxes.size]);
      const count = Math.min(this.rows.length, Math.ceil(size / ROW));
      for (const [at, boxes] of this.boxes) {
        const later = at >= size;
        if (boxes[0].hidden !== later) for (const box of boxes) box.hidden = later;
      }
      // The last rows, where new cells appear, stay in view while the others scroll.
      const split = Math.max(0, count - NEWEST_ROWS);
      this.older.append(...this.rows.slice(this.older.childElementCount, split));
      this.newest.replaceChildren(...this.rows.slice(split, count));
      while (this.older.childElementCount > split) this.older.lastElementChild?.remove();
      this.newest.className = this.older.scrollHeight > this.older.clientHeight ? "pcf-newest" : "";
    }

    /**
     * Adds a box for each stretch of a range of bytes that lies in one row.
     * @param {number} from
     * @param {number} width
     * @param {string} className
     */
    spread(from, width, className) {
      const boxes = [];
      for (let at = from; at < from + width; ) {
        const span = Math.min(from + width - at, ROW - (at % ROW));
        const row = (this.rows[Math.floor(at / ROW)] ??= add(this.newest, "pcf-row"));
        const box = add(row, className + (at > from ? " pcf-continued" : "") + (at + span < from + width ? " pcf-continues" : ""));
        box.style.gridColumn = `${String((at % ROW) + 1)} / span ${String(span)}`;
        boxes.push({ box, span });
        at += span;
      }
      // The widest comes first, to take the text.
      return boxes.sort((a, b) => b.span - a.span).map(({ box }) => box);
    }

    /** @param {Cell} cell */
    build(cell) {
      const all = [];
      let at = cell.at;
      for (const field of cell.fields) {
        const opcode = at === cell.at;
        const boxes = this.spread(at, field.width, `pcf-field${opcode ? " pcf-opcode" : ""}${cell.step < 0 ? "" : " pcf-made"}`);
        boxes[0].textContent = (field.points ? "→" : "") + String(field.value);
        boxes[0].classList.toggle("pcf-points", field.points === true);
        if (opcode) add(boxes[0], "", cell.name);
        for (const box of boxes) box.dataset.address = String(field.points ? field.value : cell.at);
        all.push(...boxes);
        for (const end = at + field.width; at < end; at++) {
          const [number] = this.spread(at, 1, at === cell.at ? "pcf-address pcf-start" : "pcf-address");
          // Five digits overflow a column, so only the start of a cell keeps them all.
          number.textContent = at < 10000 || at === cell.at ? String(at) : String(at).slice(-2);
          number.dataset.address = String(cell.at);
          all.push(number);
        }
      }
      if (cell.step >= 0) {
        const braces = this.spread(cell.at, at - cell.at, "pcf-brace");
        braces[0].textContent = `step ${String(cell.step)}`;
        all.push(...braces);
      } else if (cell.label) {
        const labels = this.spread(cell.at, at - cell.at, "pcf-definition");
        labels[0].textContent = cell.label;
        all.push(...labels);
      }
      this.boxes.set(cell.at, all);
    }

    /**
     * @param {HTMLElement} panel
     * @param {Stack} top
     * @param {number} kept How many entries the step left alone.
     */
    showStack(panel, top, kept) {
      // The keyboard must not be lost with an entry that had the focus.
      if (panel.contains(document.activeElement)) /** @type {HTMLElement} */ (this.closest(".pcf-player")).focus();
      panel.replaceChildren();
      let entry = top;
      for (; entry && panel.childElementCount < MOST_ENTRIES; entry = entry.below) {
        const line = add(panel, entry.depth > kept ? "pcf-item pcf-new" : "pcf-item");
        line.dataset.address = String(entry.address);
        line.tabIndex = 0;
        add(line, "pcf-entry", String(entry.address));
        add(line, "pcf-term", this.cells.get(entry.address)?.term);
      }
      if (entry || !top) add(panel, "pcf-item pcf-empty", entry ? `${String(entry.depth)} more` : "empty");
    }

    /**
     * The addresses of the cells that hold the rest of a cell's term.
     * @param {number} address
     */
    parts(address) {
      const cell = this.cells.get(address);
      if (!cell || cell.name === "JMP") return [];
      return cell.fields.filter((field) => field.points).map((field) => field.value);
    }

    /**
     * Lights up the cell at the address under the pointer, and the rest of its term.
     * @param {EventTarget | null} target
     * @param {boolean} reveal
     */
    point(target, reveal) {
      const source = target instanceof HTMLElement ? target.closest("[data-address]") : null;
      const cell = source ? this.cells.get(Number(source.getAttribute("data-address"))) : undefined;
      const subterm = new Set(cell ? [cell.at] : []);
      for (const address of subterm) for (const part of this.parts(address)) subterm.add(part);
      this.mark("pcf-target", cell ? [cell.at] : []);
      this.mark("pcf-subterm", [...subterm]);
      this.readout.replaceChildren();
      if (!cell) {
        add(this.readout, "pcf-hint", "Point at an address to see its term; click to scroll there. ▲ marks the top of the stack.");
        return;
      }
      add(this.readout, "pcf-entry", `${String(cell.at)}:`);
      add(this.readout, "", (cell.label ? `${cell.label} = ` : "") + cell.term);
      if (reveal) this.reveal(cell.at);
    }

    /**
     * Gives a class to the cells at some addresses, and takes it from the others.
     * @param {string} className
     * @param {number[]} addresses
     */
    mark(className, addresses) {
      for (const box of this.marked.get(className) ?? []) box.classList.remove(className);
      const boxes = addresses.flatMap((address) => this.boxes.get(address) ?? []);
      for (const box of boxes) box.classList.add(className);
      this.marked.set(className, boxes);
    }

    /** @param {number} address */
    reveal(address) {
      const row = this.rows[Math.floor(address / ROW)];
      const wide = this.querySelector(".pcf-wide");
      if (!row || !wide) return;
      const left = ((address % ROW) * wide.scrollWidth) / ROW;
      if (left < wide.scrollLeft || left > wide.scrollLeft + wide.clientWidth - 40) wide.scrollLeft = left - 40;
      if (row.parentElement !== this.older) return;
      const { scrollTop, clientHeight } = this.older;
      if (row.offsetTop < scrollTop || row.offsetTop + row.offsetHeight > scrollTop + clientHeight) {
        this.older.scrollTop = row.offsetTop - row.offsetHeight * 3;
      }
    }
  });
})();
