// The page as a whole: which player hears the keys, and how the address follows it.

/**
 * @typedef {object} Action
 * @property {(player: Player) => void | Promise<void>} act
 * @property {"step" | "jump" | "choice"} [kind] A step or a jump changes the address, and a choice moves the focus.
 */

/** @type {Record<string, Action>} */
const ACTIONS = {
  forward: { kind: "step", act: (player) => player.forward() },
  back: { kind: "step", act: (player) => player.back() },
  first: { kind: "jump", act: (player) => player.toStart() },
  last: { kind: "jump", act: (player) => player.toEnd() },
  build: { kind: "step", act: (player) => player.toggleBuild() },
  outline: { act: (player) => player.toggleOutline() },
  inFull: { act: (player) => player.toggleInFull() },
  list: { act: (player) => player.toggleList() },
  close: { act: (player) => player.closeRule() },
  up: { kind: "choice", act: (player) => player.chooseNext(1) },
  down: { kind: "choice", act: (player) => player.chooseNext(-1) },
  fold: { kind: "choice", act: (player) => player.changeView((view) => view.toggleFold()) },
  zoomOut: { kind: "choice", act: (player) => player.changeView((view) => view.zoomOut()) },
};

/** @type {Record<string, string>} */
const KEYS = {
  ArrowRight: "forward", l: "forward", PageDown: "forward",
  ArrowLeft: "back", h: "back", PageUp: "back",
  Home: "first", End: "last",
  ArrowUp: "up", k: "up", ArrowDown: "down", j: "down",
  Enter: "fold", Escape: "zoomOut",
  b: "build", o: "outline", v: "inFull", a: "list",
};
/** On a page that has more to scroll through than one player, these are the browser's until a player is used. */
const SCROLLING_KEYS = ["ArrowUp", "ArrowDown", "PageUp", "PageDown", "Home", "End"];

/** @type {Player[]} */
const players = [];
/** The player that was last used or linked to. @type {?Player} */
let current = null;
/** Unpacking a scene takes a moment, so what the reader asks for waits its turn. */
let turn = Promise.resolve();
/** Whether the latest entry of the history was made by a step, and so may be replaced by the next. */
let hasStepped = false;

/** @param {() => void | Promise<void>} work */
function inTurn(work) {
  turn = turn.then(work).catch(reportError);
}

/**
 * @param {Player} player
 * @param {Action} action
 */
function perform(player, { act, kind }) {
  current = player;
  inTurn(async () => {
    const link = player.link;
    await act(player);
    player.draw();
    if (kind === "choice") player.focusSelected();
    if (kind === "choice" || (kind && player.isBuilding)) player.revealSelected();
    if (player.link === link) return;
    if (player.isListed) player.sections[player.index].scrollIntoView();
    player.announce();
    remember(player.link, kind === "step");
    markEdges();
  });
}

/**
 * Steps in a row share one entry of the history, so that Back returns to where they began.
 * @param {string} link
 * @param {boolean} isStep
 */
function remember(link, isStep) {
  try {
    history[isStep && hasStepped ? "replaceState" : "pushState"](null, "", `#${link}`);
    hasStepped = isStep;
  } catch (error) {
    // Browsers refuse a flood of changes, and a sandboxed frame any. The place's own link is still right.
    if (error.name !== "SecurityError") throw error;
  }
}

/** Shows the place that the address names. With none, the first player starts again. */
async function followAddress() {
  hasStepped = false;
  const [, id, time] = location.hash.match(/^#?(.*?)(?:-move-(\d+))?$/);
  const target = id === "" ? null : document.getElementById(id);
  const player = players.find((own) => own.run === target?.parentElement);
  if (player) {
    current = player;
    player.run.closest("details")?.setAttribute("open", "");
    player.builds = time !== undefined;
    await player.go(player.sections.indexOf(target), Number(time ?? Infinity));
    player.draw();
    player.announce();
    if (!player.isListed) scrollToPlayer(player);
  } else if (target) {
    // The browser may have scrolled there before the players above had their heights.
    target.scrollIntoView();
    current = players.find((own) => target.compareDocumentPosition(own.run) & Node.DOCUMENT_POSITION_FOLLOWING) ?? current;
  } else if (players.length > 0) {
    await start(players[0]);
  }
  markEdges();
}

/**
 * Among several runs, the term of this one goes to the top, which pushes out the controls of the run before it.
 * @param {Player} player
 */
function scrollToPlayer(player) {
  let heading = player.run.previousElementSibling;
  while (heading?.matches("p")) heading = heading.previousElementSibling;
  if (players.length > 1 && heading?.matches("h2")) {
    heading.scrollIntoView();
  } else {
    player.element.scrollIntoView({ block: "nearest" });
  }
}

/** Marks the edge of each graph whose derivation is shown, and scrolls its picture to it. */
function markEdges() {
  const places = players.map((player) => `#${player.sections[player.index].id}`);
  for (const edge of document.querySelectorAll("a.edge")) {
    const isShown = places.includes(edge.getAttribute("href"));
    if (isShown && edge.ariaCurrent !== "true") scrollToEdge(edge);
    edge.ariaCurrent = String(isShown);
  }
}

/** @param {SVGElement} edge One that may be out of sight in its picture. The page itself stays where it is. */
function scrollToEdge(edge) {
  const graph = edge.closest(".graph");
  const frame = graph.getBoundingClientRect();
  const own = edge.getBoundingClientRect();
  if (own.left < frame.left || own.right > frame.right) {
    graph.scrollLeft += (own.left + own.right - frame.left - frame.right) / 2;
  }
  if (own.top < frame.top || own.bottom > frame.bottom) {
    graph.scrollTop += (own.top + own.bottom - frame.top - frame.bottom) / 2;
  }
}

/** @param {Player} player */
async function start(player) {
  player.builds = "building" in player.run.dataset;
  await player.go(0, player.builds ? 0 : Infinity);
  player.draw();
}

/** @returns {Player | undefined} The current player if it is in sight, or else the first that is. */
function listener() {
  return [current, ...players].find((player) => {
    if (!player || player.run.closest("details:not([open])")) return false;
    const { top, bottom } = player.run.getBoundingClientRect();
    return players.length === 1 || (bottom > 0 && top < innerHeight);
  });
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const player = listener();
  const name = KEYS[event.key];
  if (!player || !name || event.ctrlKey || event.altKey || event.metaKey) return;
  const isInTree = event.target.closest(".rows") !== null;
  const isAlone = players.length === 1 && !document.querySelector(".graph");
  const isInPane = event.target.matches(".terms .math, .legend, .rule, .proof, .graph");
  const isOurs = isInTree || (!player.isListed && !isInPane && (isAlone || player === current));
  if (SCROLLING_KEYS.includes(event.key) && !isOurs) return;
  if (name === "fold" && !isInTree && event.target !== document.body) return;
  if (event.key.startsWith("Arrow") && event.target.scrollWidth > event.target.clientWidth && isInPane) return;
  event.preventDefault();
  perform(player, ACTIONS[name]);
}

/**
 * @param {Player} player
 * @param {MouseEvent} event
 */
function onClick(player, event) {
  const button = event.target.closest("button");
  const row = event.target.closest("[data-node]");
  if (button) {
    perform(player, ACTIONS[button.dataset.action]);
  } else if (row) {
    const folds = event.target.closest(".rest") !== null || event.detail === 2;
    perform(player, { kind: "choice", act: () => player.choose(Number(row.dataset.node)) });
    if (folds) perform(player, ACTIONS.fold);
  }
}

function setUp() {
  let scenes = 0;
  for (const run of document.querySelectorAll(".run")) {
    const player = new Player(run, scenes);
    scenes += player.sections.length;
    players.push(player);
    inTurn(() => start(player));
    player.element.addEventListener("click", (event) => onClick(player, event));
    player.element.addEventListener("focusin", () => (current = player));
    player.run.closest("details")?.addEventListener("toggle", () => {
      current = player;
      inTurn(() => player.draw());
    });
    player.part("input").addEventListener("input", (event) => {
      const position = event.target.valueAsNumber;
      perform(player, { kind: "step", act: () => player.slide(position) });
    });
  }
  inTurn(followAddress);
  addEventListener("hashchange", () => inTurn(followAddress));
  addEventListener("keydown", onKey);
  addEventListener("resize", () => inTurn(() => players.forEach((player) => player.draw())));
}

// A browser that cannot unpack the scenes keeps the list of them.
if ("DecompressionStream" in window) {
  document.documentElement.classList.add("scripted");
  addEventListener("DOMContentLoaded", setUp);
}
