// A run, a scene at a time: its place, what its buttons do, and what stands around the tree.

class Player {
  /**
   * @param {HTMLElement} run The element that lists the scenes.
   * @param {number} first The place of its first scene among all those of the page.
   */
  constructor(run, first) {
    this.run = run;
    this.first = first;
    /** @type {HTMLElement[]} */
    this.sections = [...run.querySelectorAll(":scope > section")];
    /** @type {HTMLElement} */
    this.element = document.getElementById("player").content.firstElementChild.cloneNode(true);
    this.index = -1;
    /** @type {?TreeView} */
    this.view = null;
    /** Whether a scene that is stepped into starts at its goal. */
    this.builds = "building" in run.dataset;
    /** Null leaves it to the width. @type {?boolean} */
    this.wantsOutline = "outline" in run.dataset ? true : null;
    this.isInFull = false;
    /** The width for which the rows were set, or 0 when they must be set again. */
    this.width = 0;
    run.prepend(this.element);
  }

  /**
   * @param {string} selector
   * @returns {HTMLElement}
   */
  part(selector) {
    return this.element.querySelector(selector);
  }

  /** @returns {boolean} Whether there is one scene, so that moving on can only mean building its tree. */
  get isOneTree() {
    return this.sections.length === 1;
  }

  /** @returns {boolean} */
  get isBuilding() {
    return this.view !== null && !this.view.isWhole;
  }

  /** @returns {boolean} Whether all scenes are shown, as they are printed. */
  get isListed() {
    return this.run.classList.contains("listed");
  }

  /** @returns {string} The fragment that leads back here. */
  get link() {
    return this.sections[this.index].id + (this.isBuilding ? `-move-${this.view.time}` : "");
  }

  /**
   * @param {number} index A scene.
   * @param {number} time How far its tree is built.
   */
  async go(index, time) {
    if (index !== this.index) {
      const scene = await loadScene(this.first + index);
      this.index = index;
      this.part(".goal").innerHTML = scene.goal;
      this.part(".given").innerHTML = scene.given;
      this.part(".found").innerHTML = scene.found;
      this.view = scene.tree && new TreeView(this.part(".derivation"), scene.tree);
      this.width = 0;
    }
    if (!this.view) return;
    const { moves, focus } = this.view.tree;
    this.view.time = Math.min(time, moves.length);
    this.select(moves[this.view.time] ?? focus);
  }

  /** @param {number} node */
  select(node) {
    if (this.view.select(node)) this.width = 0;
  }

  async forward() {
    if (this.isBuilding) {
      await this.go(this.index, this.view.time + 1);
    } else if (this.index + 1 < this.sections.length) {
      await this.go(this.index + 1, this.builds ? 0 : Infinity);
    }
  }

  async back() {
    if (this.view?.time > 0 && (this.builds || this.isBuilding || this.isOneTree)) {
      await this.go(this.index, this.view.time - 1);
    } else if (this.index > 0) {
      await this.go(this.index - 1, Infinity);
    }
  }

  async toStart() {
    await this.go(0, this.builds || this.isOneTree ? 0 : Infinity);
  }

  async toEnd() {
    await this.go(this.sections.length - 1, Infinity);
  }

  /** @param {number} position Of the slider. */
  async slide(position) {
    await (this.isOneTree ? this.go(0, position) : this.go(position, this.builds ? 0 : Infinity));
  }

  /** @returns {boolean} Whether the switch for building is on. */
  get isBuildOn() {
    return this.isBuilding || (this.builds && !this.isOneTree);
  }

  async toggleBuild() {
    if (this.isListed) return;
    this.builds = !this.isBuildOn;
    await this.go(this.index, this.builds ? 0 : Infinity);
  }

  toggleOutline() {
    if (this.isListed) return;
    this.wantsOutline = !this.view?.isOutline;
    this.width = 0;
  }

  toggleInFull() {
    if (this.isListed) return;
    this.isInFull = !this.isInFull;
    this.width = 0;
  }

  toggleList() {
    this.run.classList.toggle("listed");
    this.width = 0;
  }

  /** @param {(view: TreeView) => void} change Of which rules are in sight. */
  changeView(change) {
    if (this.view) change(this.view);
    this.width = 0;
  }

  /** @param {number} node One that the reader points at. */
  choose(node) {
    this.element.classList.add("chosen");
    this.part(".panel").hidden = false;
    this.select(node);
  }

  /** Gives the rule's room to the tree, until a judgment is chosen. */
  closeRule() {
    this.element.classList.remove("chosen");
    this.part(".panel").hidden = true;
    this.focusSelected();
  }

  /** @param {1 | -1} direction Up or down the screen, which in a tree is against the order of an outline. */
  chooseNext(direction) {
    if (!this.view) return;
    const { view } = this;
    const nodes = [...view.rows.keys()].filter((node) => view.written(node).goal);
    const next = nodes[nodes.indexOf(view.selected) + (view.isOutline ? -direction : direction)];
    this.choose(next ?? view.selected);
  }

  draw() {
    const hadFocus = this.part(".rows").contains(document.activeElement);
    const width = this.part(".stage").clientWidth;
    this.element.classList.toggle("building", this.isBuilding);
    this.part(".terms").hidden = this.part(".terms").textContent === "";
    this.part(".key").hidden = this.part(".terms .redex") === null;
    for (const selector of [".derivation", ".help"]) this.part(selector).hidden = !this.view;
    if (this.view && width > 0) {
      if (width !== this.width) this.view.set(this.wantsOutline, this.isInFull);
      this.view.paint();
      this.drawRule();
      if (hadFocus) this.focusSelected();
    }
    if (width !== this.width) this.scrollTerms();
    this.width = width;
    this.drawControls();
  }

  /** A long term scrolls, and starts where the step happens. */
  scrollTerms() {
    for (const term of this.element.querySelectorAll(".terms .math")) {
      if (term.scrollHeight <= term.clientHeight) continue;
      term.tabIndex = 0;
      term.scrollTop = (term.querySelector("mark")?.offsetTop ?? 0) - term.clientHeight / 4;
    }
  }

  focusSelected() {
    this.view?.rows.get(this.view.selected)?.focus({ preventScroll: true });
  }

  /** Scrolls the selected judgment clear of the controls and the rule, which stay on the screen. */
  revealSelected() {
    this.element.style.setProperty("--covered-above", `${this.part(".controls").offsetHeight}px`);
    this.element.style.setProperty("--covered-below", `${this.part(".foot").offsetHeight}px`);
    this.view?.rows.get(this.view.selected)?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  drawControls() {
    const { view, index, sections } = this;
    const title = sections[index].querySelector("h3 a").textContent;
    const numbered = sections.filter((section) => /\d$/.test(section.id)).length;
    const total = /\d$/.test(sections[index].id) ? ` of ${numbered}` : "";
    let place = title + total;
    if (this.isBuilding) {
      const moves = `${view.time} of ${view.tree.moves.length}`;
      // A phone breaks the line after the comma.
      place = this.isOneTree ? `Move ${moves}` : `${title}, ${`move ${moves}`.replaceAll(" ", "\u00a0")}`;
    }
    this.part(".place a").textContent = place;
    this.part(".place a").href = `#${this.link}`;
    this.part(".place cite").textContent = sections[index].querySelector("h3 cite")?.textContent ?? "";
    this.element.setAttribute("aria-label", `${this.run.dataset.noun} player`);

    const slider = this.part("input");
    slider.max = this.isOneTree ? (view?.tree.moves.length ?? 0) : sections.length - 1;
    slider.value = this.isOneTree ? (view?.time ?? 0) : index;
    slider.setAttribute("aria-valuetext", place);

    const canUnbuild = view?.time > 0 && (this.isBuildOn || this.isOneTree);
    const isAtStart = index === 0 && !canUnbuild;
    const isAtEnd = index === sections.length - 1 && !this.isBuilding;
    // A button that is disabled outright would lose the focus.
    const disabled = { first: isAtStart, back: isAtStart, forward: isAtEnd, last: isAtEnd };
    const pressed = { build: this.isBuildOn, outline: Boolean(view?.isOutline), inFull: this.isInFull, list: this.isListed };
    for (const action of ["build", "outline", "inFull"]) {
      disabled[action] = this.isListed;
      pressed[action] &&= !this.isListed;
    }
    for (const [attribute, states] of [["aria-disabled", disabled], ["aria-pressed", pressed]]) {
      for (const [action, state] of Object.entries(states)) {
        this.part(`[data-action=${action}]`).setAttribute(attribute, state);
      }
    }
  }

  /** While the tree is being built, the card says no more than the tree does. */
  drawRule() {
    const { view } = this;
    const node = view.selected;
    const { card, values } = view.tree.nodes[node];
    const written = view.written(node);
    let html = "<p>Which rule concludes this goal?</p>";
    if (written.rule) {
      html = cardOf(card).innerHTML;
    } else if (written.bar) {
      html = "<p>Several rules start with this premise. It is derived first, and its result decides.</p>";
    } else if (view.isWhole) {
      html = node === view.tree.focus ? "<p>No rule derives this goal.</p>" : "<p>No rule is applied to this goal.</p>";
    }
    this.part(".card").innerHTML = html;
    this.part(".rule").scrollTop = 0;
    const known = written.rule && view.draft(node) === null ? values : [];
    this.part(".values").replaceChildren(...known.map((value) => element("li", "", value)));
    this.part(".values").hidden = known.length === 0;
    const fold = this.part("[data-action=fold]");
    fold.hidden = view.above(node) === 0 || !written.bar;
    fold.textContent = view.isClosed(node) ? "Unfold" : "Fold";
  }

  /** Tells a screen reader where a move has led. */
  announce() {
    const row = this.view?.rows.get(this.view.selected);
    const said = this.isBuilding ? row : this.part(".found");
    const rule = this.isBuilding ? "" : this.part(".place cite").textContent;
    const parts = [this.part(".place a").textContent, rule, said?.innerText.slice(0, 300)];
    this.part(".spoken").textContent = parts.filter(Boolean).join(". ");
  }
}
