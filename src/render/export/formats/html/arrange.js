// Where the judgments of a tree stand, in ems. Subtrees are pushed together until they would touch at some level.

/**
 * @typedef {object} Box A judgment, a side condition, or what stands for folded rules.
 * @property {number} width
 * @property {number} height
 * @property {number} label The width of its rule's name.
 * @property {Box[]} above
 * @property {number} [x] Its left edge. This and the rest are set by `arrange`.
 * @property {number} [y] Its top edge.
 * @property {Span} [bar] Measured from its left edge.
 *
 * @typedef {{left: number, right: number}} Span
 */

const PREMISE_GAP = 1.2;
const LABEL_GAP = 0.3;
const BAR_GAP = 0.18;
/** The name of an axiom reaches above its bar. */
const HEADROOM = 0.5;

/**
 * @param {Box} root
 * @returns {{width: number, height: number}} The size of the tree.
 */
function arrange(root) {
  const outline = packAbove(root);
  const left = Math.min(...outline.map((span) => span.left));
  const right = Math.max(...outline.map((span) => span.right));
  const levels = [];
  for (let level = [root]; level.length > 0; level = level.flatMap((box) => box.above)) {
    levels.push(level);
  }
  let y = HEADROOM;
  for (const level of levels.slice().reverse()) {
    for (const box of level) box.y = y + BAR_GAP;
    y += Math.max(...level.map((box) => box.height)) + 2 * BAR_GAP;
  }
  root.x = -left;
  for (const box of levels.flat()) {
    for (const premise of box.above) premise.x += box.x;
  }
  return { width: right - left, height: y };
}

/**
 * Gives a box its bar, and each box above it an `x` that is measured from its own conclusion.
 * @param {Box} box
 * @returns {Span[]} The room that the subtree takes at each level, measured from the box.
 */
function packAbove(box) {
  /** @type {Span[]} */
  const outline = [];
  for (const premise of box.above) {
    const own = packAbove(premise);
    const clearances = own.slice(0, outline.length).map((span, level) => outline[level].right + PREMISE_GAP - span.left);
    premise.x = Math.max(0, ...clearances);
    own.forEach((span, level) => {
      outline[level] = { left: outline[level]?.left ?? premise.x + span.left, right: premise.x + span.right };
    });
  }
  const last = box.above.at(-1);
  const premisesWidth = last ? last.x + last.width : 0;
  const shift = (box.width - premisesWidth) / 2;
  for (const premise of box.above) premise.x += shift;
  box.bar = { left: Math.min(0, shift), right: Math.max(box.width, shift + premisesWidth) };
  const ownLevel = { left: box.bar.left, right: box.bar.right + (box.label > 0 ? LABEL_GAP + box.label : 0) };
  return [ownLevel, ...outline.map((span) => ({ left: span.left + shift, right: span.right + shift }))];
}
