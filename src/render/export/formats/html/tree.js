// One derivation on the screen: which rules are in sight, how they are set, and how much of them is written.

/** Of a larger tree a part is shown, which moves with the selection. */
const MOST_ROWS = 150;
const MOST_LEVELS = 24;
/** Type shrinks to this share before a narrower edition is taken, and to the least before the outline is. */
const FAIR_SCALE = 0.8;
const LEAST_SCALE = 0.68;
const LEAST_PIXELS = 12;
/** The levels that are kept in sight below a node to which the view moves. */
const LEVELS_BELOW = 3;

class TreeView {
  /**
   * @param {HTMLElement} frame The player's `.derivation`.
   * @param {Tree} tree
   */
  constructor(frame, tree) {
    this.frame = frame;
    this.list = frame.querySelector(".rows");
    this.tree = tree;
    this.folded = new Set(tree.folded);
    /** The lowest node in sight. */
    this.root = 0;
    this.selected = 0;
    this.time = tree.moves.length;
    /** The element of each node in sight, in pre-order. @type {Map<number, HTMLElement>} */
    this.rows = new Map();
    this.edition = tree.editions[0];
    this.isOutline = false;
    /** @type {number[]} */
    this.parents = [];
    /** For each node, the first one after its subtree. */
    this.ends = tree.nodes.map(() => tree.nodes.length);
    const open = [];
    tree.nodes.forEach(({ depth }, node) => {
      for (const done of open.splice(depth)) this.ends[done] = node;
      this.parents.push(open.at(-1) ?? 0);
      open.push(node);
    });
  }

  /** @returns {boolean} */
  get isWhole() {
    return this.time === this.tree.moves.length;
  }

  /**
   * @param {number} node
   * @returns {{goal: boolean, bar: boolean, rule: boolean, result: boolean}} Which of its parts are written.
   */
  written(node) {
    const { card, times } = this.tree.nodes[node];
    const [goal, bar, rule, result] = times.map((time) => time <= this.time);
    return { goal, bar: bar && card !== null, rule: rule && card !== null, result };
  }

  /**
   * @param {number} node
   * @returns {?string} Its judgment as it reads now, unless that is finished.
   */
  draft(node) {
    if (this.isWhole) return null;
    return this.edition.rows[node].drafts.findLast(([time]) => time <= this.time)?.[1] ?? null;
  }

  /**
   * @param {number} node
   * @returns {number} The rules above it.
   */
  above(node) {
    return this.ends[node] - node - 1;
  }

  /**
   * @param {number} node
   * @returns {boolean} Whether it has premises that are not in sight.
   */
  isClosed(node) {
    return this.above(node) > 0 && !this.rows.has(node + 1);
  }

  /** @returns {number[]} The nodes of as many levels as there is room for, in pre-order. */
  nodesInSight() {
    const nodes = [this.root];
    let level = [this.root];
    for (let levels = 1; levels < MOST_LEVELS; levels += 1) {
      level = level.filter((node) => !this.folded.has(node)).flatMap((node) => this.premises(node));
      if (levels > 1 && nodes.length + level.length > MOST_ROWS) break;
      nodes.push(...level);
    }
    return nodes.sort((left, right) => left - right);
  }

  /**
   * @param {number} node
   * @returns {number[]}
   */
  premises(node) {
    const premises = [];
    for (let next = node + 1; next < this.ends[node]; next = this.ends[next]) premises.push(next);
    return premises;
  }

  /**
   * Selects a node, and unfolds or moves the view if it is out of sight.
   * @param {number} node
   * @returns {boolean} Whether the rows must be set again.
   */
  select(node) {
    this.selected = node;
    if (this.rows.has(node)) return false;
    for (let below = node; below > 0; below = this.parents[below]) this.folded.delete(this.parents[below]);
    const roots = [node];
    while (roots.length <= LEVELS_BELOW) roots.unshift(this.parents[roots[0]]);
    for (const root of [0, ...roots]) {
      this.root = root;
      if (this.nodesInSight().includes(node)) break;
    }
    return true;
  }

  /** Folds the selected node, or brings its premises into sight. */
  toggleFold() {
    const node = this.selected;
    if (!this.isClosed(node)) {
      if (this.above(node) > 0) this.folded.add(node);
      return;
    }
    this.folded.delete(node);
    if (!this.nodesInSight().includes(node + 1)) this.root = node;
  }

  /** Moves the view down, as far as its lowest node stays in sight. */
  zoomOut() {
    this.selected = this.root;
    while (this.root > 0) {
      const higher = this.root;
      this.root = this.parents[higher];
      if (!this.nodesInSight().includes(this.selected)) {
        this.root = higher;
        return;
      }
    }
  }

  /**
   * Sets the fullest edition that fits as a tree, or else an outline.
   * @param {?boolean} wantsOutline Null leaves it to the width.
   * @param {boolean} isInFull
   */
  set(wantsOutline, isInFull) {
    const nodes = this.nodesInSight();
    const editions = isInFull ? this.tree.editions.slice(0, 1) : this.tree.editions;
    this.list.removeAttribute("style");
    this.list.className = "rows math as-tree";
    const pixels = parseFloat(getComputedStyle(this.list).fontSize);
    const room = (this.frame.clientWidth - pixels) / pixels;
    const least = Math.min(1, Math.max(LEAST_SCALE, LEAST_PIXELS / pixels));
    const widths = editions.map(() => Infinity);
    /** @type {(scale: number) => number} */
    const firstFitting = (scale) => widths.findIndex((width) => width * scale <= room);
    const widestRows = editions.map(() => 0);
    for (const [index, edition] of editions.entries()) {
      this.fill(edition, nodes);
      const measured = this.placeRows(pixels);
      widths[index] = measured.width;
      widestRows[index] = measured.widestRow;
      if (!wantsOutline && firstFitting(Math.max(FAIR_SCALE, least)) === index) break;
    }
    const fitting = [Math.max(FAIR_SCALE, least), least].map(firstFitting).find((index) => index >= 0);
    this.isOutline = wantsOutline ?? fitting === undefined;
    if (this.isOutline) {
      // An outline wraps, so it takes the fullest edition in which no judgment needs many lines.
      this.setOutline(editions.find((_, index) => widestRows[index] <= 1.6 * room) ?? editions.at(-1), nodes, room);
    } else {
      this.fill(editions[fitting ?? widths.indexOf(Math.min(...widths))], nodes);
      const { width, height } = this.placeRows(pixels);
      const heightShare = (0.55 * innerHeight) / (height * pixels);
      const scale = Math.max(least, Math.min(1, room / width, Math.max(FAIR_SCALE, heightShare)));
      this.list.style.cssText = `--scale: ${scale}; width: ${width}em; height: ${height}em`;
    }
  }

  /**
   * @param {Edition} edition
   * @param {number[]} nodes
   * @param {number} room The width in ems.
   */
  setOutline(edition, nodes, room) {
    this.list.className = "rows math as-outline";
    this.fill(edition, nodes);
    const depths = nodes.map((node) => this.tree.nodes[node].depth - this.tree.nodes[this.root].depth);
    nodes.forEach((node, index) => this.rows.get(node).style.setProperty("--depth", depths[index]));
    this.list.style.setProperty("--indent", `${Math.min(1.2, room / 3 / Math.max(...depths))}em`);
  }

  /**
   * Makes a row for each node, as it is in the whole tree.
   * @param {Edition} edition
   * @param {number[]} nodes
   */
  fill(edition, nodes) {
    this.edition = edition;
    this.rows = new Map(nodes.map((node) => [node, element("li", "")]));
    for (const [node, row] of this.rows) {
      const { depth, card } = this.tree.nodes[node];
      const { text, before, after } = edition.rows[node];
      row.dataset.node = node;
      row.setAttribute("role", "treeitem");
      row.setAttribute("aria-level", depth + 1);
      if (this.above(node) > 0) row.setAttribute("aria-expanded", !this.isClosed(node));
      row.append(element("span", "judgment", `<span class=finished>${text}</span><span class=draft></span>`));
      if (card !== null) {
        row.append(element("span", "bar"), element("span", "label", cardOf(card).querySelector("cite").outerHTML));
      }
      row.append(...before.map((note) => element("span", "note before", note)));
      if (this.isClosed(node)) row.append(element("span", "rest", `⋮ ${count(this.above(node), "rule")}`));
      row.append(...after.map((note) => element("span", "note after", note)));
    }
    this.list.replaceChildren(...this.rows.values());
  }

  /**
   * Measures the rows and places them as a tree.
   * @param {number} pixels Of an em.
   * @returns {{width: number, height: number, widestRow: number}} In ems.
   */
  placeRows(pixels) {
    /** @type {(part: Element) => Box & {part: HTMLElement}} */
    const measured = (part) => {
      const { width, height } = part.getBoundingClientRect();
      return { part, width: width / pixels, height: height / pixels, label: 0, above: [] };
    };
    const boxes = new Map([...this.rows].map(([node, row]) => [node, measured(row)]));
    for (const [node, box] of boxes) {
      const parts = (/** @type {string} */ selector) => [...box.part.querySelectorAll(selector)].map(measured);
      const premises = this.isClosed(node) ? parts(".rest") : this.premises(node).map((premise) => boxes.get(premise));
      box.above = [...parts(".before"), ...premises, ...parts(".after")];
      box.label = parts(".label")[0]?.width ?? 0;
    }
    const size = arrange(boxes.get(this.root));
    /** @type {(part: ?HTMLElement, left: number, top: number) => void} */
    const put = (part, left, top) => part?.setAttribute("style", `left: ${left}em; top: ${top}em`);
    for (const { part, x, y, bar, above } of boxes.values()) {
      put(part, x, y);
      put(part.querySelector(".label"), bar.right + LABEL_GAP, -BAR_GAP - HEADROOM);
      put(part.querySelector(".bar"), bar.left, -BAR_GAP);
      part.querySelector(".bar")?.style.setProperty("width", `${bar.right - bar.left}em`);
      for (const own of above.filter((box) => box.part.parentElement === part)) put(own.part, own.x - x, own.y - y);
    }
    return { ...size, widestRow: Math.max(...[...boxes.values()].map((box) => box.width)) };
  }

  /** Shows what is written at this time. Nothing moves, since what is not yet written keeps its room. */
  paint() {
    for (const [node, row] of this.rows) {
      const written = this.written(node);
      const draft = this.draft(node);
      /** @type {(selector: string, isSeen: boolean) => void} */
      const show = (selector, isSeen) => {
        for (const part of row.querySelectorAll(selector)) part.classList.toggle("unwritten", !isSeen);
      };
      row.classList.toggle("unwritten", !written.goal);
      row.setAttribute("aria-selected", node === this.selected);
      row.tabIndex = node === this.selected ? 0 : -1;
      row.querySelector(".draft").innerHTML = draft ?? "";
      show(".finished", draft === null);
      show(".bar, .label", written.bar);
      show(".note", written.result);
      show(".rest", written.result || (this.isClosed(node) && this.written(node + 1).goal));
      row.querySelector(".label")?.classList.toggle("undecided", written.bar && !written.rule);
    }
    const below = this.frame.querySelector(".below");
    below.hidden = this.root === 0;
    below.textContent = `⋮ ${count(this.tree.nodes[this.root].depth, "level")} below`;
    this.paintLegend();
  }

  /** Spells out the short names that are in sight, and scrolls to those of the selected judgment. */
  paintLegend() {
    const equations = new Map(this.edition.legend.map((equation) => [namesIn(equation)[0], equation]));
    const inSight = this.namesUsed([...this.rows.keys()], equations);
    const selected = this.namesUsed([this.selected], equations);
    const needed = [...equations].filter(([name]) => inSight.has(name));
    const legend = this.frame.querySelector(".legend");
    legend.replaceChildren(...needed.map(([name, equation]) => element("p", selected.has(name) ? "used" : "", equation)));
    legend.hidden = needed.length === 0;
    const first = legend.querySelector(".used");
    if (first) legend.scrollTop += first.getBoundingClientRect().top - legend.getBoundingClientRect().top;
  }

  /**
   * @param {number[]} nodes
   * @param {Map<string, string>} equations The equation of each short name.
   * @returns {Set<string>} The short names that are written at these nodes, and those that their meanings use.
   */
  namesUsed(nodes, equations) {
    const names = new Set();
    for (const node of nodes.filter((node) => this.written(node).goal)) {
      const { text, before, after } = this.edition.rows[node];
      const notes = this.written(node).result ? [...before, ...after] : [];
      for (const name of [this.draft(node) ?? text, ...notes].flatMap(namesIn)) names.add(name);
    }
    // A set visits what is added while it is walked.
    for (const name of names) {
      for (const used of namesIn(equations.get(name) ?? "")) names.add(used);
    }
    return names;
  }
}

/**
 * @param {string} html
 * @returns {string[]} Its short names, as HTML.
 */
function namesIn(html) {
  return html.match(/<var>.*?<\/var>/g) ?? [];
}
