// The scenes that paso packed into the page. Their texts are HTML that paso has escaped.
"use strict";

/**
 * @typedef {object} Scene
 * @property {string} goal If not empty, it stands in the place of `given` while the tree is being built.
 * @property {string} given What is known before the tree is built.
 * @property {string} found What is known after.
 * @property {?Tree} tree
 *
 * @typedef {object} Tree A time is a number of moves made. At `moves.length` the tree is whole.
 * @property {TreeNode[]} nodes In pre-order.
 * @property {number[]} moves The node to which something happens at each time.
 * @property {number} focus The node that matters most in the whole tree.
 * @property {number[]} folded The nodes that start folded.
 * @property {Edition[]} editions From the fullest to the narrowest.
 *
 * @typedef {object} TreeNode
 * @property {number} depth
 * @property {?number} card The place of its rule under "Rules used".
 * @property {[goal: number, bar: number, rule: number, result: number]} times When each is written.
 * @property {string[]} values What the metavariables of its rule stand for.
 *
 * @typedef {object} Edition
 * @property {Row[]} rows One for each node.
 * @property {string[]} legend An equation for each short name.
 *
 * @typedef {object} Row
 * @property {string} text The finished judgment.
 * @property {[time: number, text: ?string][]} drafts How it reads from each time on; null where it is finished.
 * @property {string[]} before The side conditions that stand before the premises.
 * @property {string[]} after
 */

/** The pack that was opened last, since the next scene is most likely in it too. */
let openPack = { element: /** @type {?HTMLElement} */ (null), lines: /** @type {string[]} */ ([]) };

/**
 * @param {number} number The place of a scene among all those of the page.
 * @returns {Promise<Scene>}
 */
async function loadScene(number) {
  const packs = [...document.querySelectorAll("script[data-first]")];
  const pack = packs.findLast((own) => Number(own.dataset.first) <= number);
  if (openPack.element !== pack) {
    const bytes = Uint8Array.from(atob(pack.textContent), (char) => char.charCodeAt(0));
    const stream = new Response(bytes).body.pipeThrough(new DecompressionStream("deflate"));
    const text = await new Response(stream).text();
    openPack = { element: pack, lines: text.split("\n") };
  }
  return JSON.parse(openPack.lines[number - Number(pack.dataset.first)]);
}

/**
 * @param {number} number
 * @returns {Element} The card of a rule.
 */
function cardOf(number) {
  return document.querySelector("#rules > div").children[number];
}

/**
 * @param {string} tag
 * @param {string} className
 * @param {string} [html]
 * @returns {HTMLElement}
 */
function element(tag, className, html = "") {
  const made = document.createElement(tag);
  made.className = className;
  made.innerHTML = html;
  return made;
}

/**
 * @param {number} number
 * @param {string} thing
 * @returns {string} As in "1 rule" and "2,000 rules".
 */
function count(number, thing) {
  return `${number.toLocaleString("en")} ${thing}${number === 1 ? "" : "s"}`;
}
