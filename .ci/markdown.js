// Usage: node markdown.js PASO FILE.md...
// Reads Markdown as GitHub does, with cmark-gfm and then MathJax, and its mathematics with KaTeX too.
// Each file becomes a page FILE.html to look at.

const assert = require("node:assert/strict");
const { execFileSync, spawnSync } = require("node:child_process");
const fs = require("node:fs");
const { pathToFileURL } = require("node:url");

const katex = require("katex");
const { mathjax } = require("mathjax-full/js/mathjax.js");
const { TeX } = require("mathjax-full/js/input/tex.js");
const { liteAdaptor } = require("mathjax-full/js/adaptors/liteAdaptor.js");
const { RegisterHTMLHandler } = require("mathjax-full/js/handlers/html.js");
const { STATE } = require("mathjax-full/js/core/MathItem.js");
require("mathjax-full/js/input/tex/ams/AmsConfiguration.js");
require("mathjax-full/js/input/tex/boldsymbol/BoldsymbolConfiguration.js");

RegisterHTMLHandler(liteAdaptor());
const formatError = (_, error) => assert.fail(`MathJax: ${error.message}`);
const mathJax = mathjax.document("", { InputJax: new TeX({ packages: ["base", "ams", "boldsymbol"], formatError }) });

// GitHub is reported to refuse a formula with this many opening braces.
const BRACES = 1000;
const FORMULA = /<pre><code class="language-math">(.*?)\n<\/code><\/pre>/gs;
const DRAWING = /<pre><code class="language-text">[^<]*<\/code><\/pre>/g;
const STYLE = `<!doctype html><meta charset="utf-8">
<link rel="stylesheet" href="${pathToFileURL(require.resolve("katex/dist/katex.min.css"))}">
<style>body { font: 16px/1.5 sans-serif; max-width: 830px; margin: auto } code { background: #eee }</style>`;

function html(markdown) {
  const extensions = ["table", "strikethrough", "autolink", "tagfilter", "tasklist", "footnotes"];
  const flags = ["--unsafe", ...extensions.flatMap((name) => ["--extension", name])];
  return execFileSync("cmark-gfm", flags, { input: markdown, encoding: "utf8", maxBuffer: 1 << 28 });
}

function unescaped(text) {
  return text.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&quot;", '"').replaceAll("&amp;", "&");
}

function typeset(tex) {
  assert(tex.split("{").length <= BRACES, `too many braces in ${tex.slice(0, 200)}`);
  mathJax.convert(tex, { display: true, end: STATE.COMPILED });
  const strict = (fault) => (fault === "unknownSymbol" ? "ignore" : "error");
  return katex.renderToString(tex, { displayMode: true, output: "html", strict });
}

// The page of a document, which must have become headings, sentences, code and its own formulas, and nothing else.
function page(markdown) {
  const parsed = html(markdown);
  const written = [...markdown.matchAll(/^```math\n(.*)\n```$/gm)].map((match) => match[1]);
  const read = [...parsed.matchAll(FORMULA)].map((match) => unescaped(match[1]));
  assert.deepEqual(read, written);
  const sentences = parsed.replace(FORMULA, "").replace(DRAWING, "").replace(/<code>.*?<\/code>/g, "");
  assert.doesNotMatch(sentences.replace(/<\/?(p|h3)>/g, ""), /[<$@]|:\w+:/);
  assert.notEqual(parsed, "");
  return STYLE + parsed.replace(FORMULA, (_, tex) => typeset(unescaped(tex)));
}

// What a user writes comes out as it was written: as a sentence, as a quoted word, and in a formula.
function checkUsersText(paso) {
  const run = (input, ...command) => spawnSync(paso, [...command, "--format", "markdown"], { input, encoding: "utf8" });
  const shown = (markdown) => unescaped(html(markdown).replace(/<[^>]*>/g, ""));
  const words = String.raw`*a* **a** _a_ ~~a~~ <b>a</b> <!--a--> [a](b) ![a](b) [^1] &lt; \* a\ $a$ $$a$$ a|b
    www.example.com https://example.com a@example.com @a :smile: a:+1:b ${"a".repeat(55)}`.split(/\s+/);
  for (const sentence of [...words, "1. a", "2) a", "- a", "+ a", "> a", "---", "===", "a `b", "a `` b", "a #1"]) {
    const { stdout } = run(`format 2\nlanguage a\n"${sentence}"\nt ::= z\njudgment small: t → t'    gives t'`, "rules", "--rules", "-");
    page(stdout);
    assert(shown(stdout).split("\n").includes(sentence), `${sentence} is not in\n${stdout}`);
  }
  for (const word of [...words, "`", "a`b", "``a``", "`$"]) {
    const { stdout } = run(`S -> "${word}"`, "grammar", "-", word);
    page(stdout);
    assert(shown(stdout).startsWith(`${word} is in the language`), `${word} is not in\n${stdout}`);
  }
}

const [paso, ...files] = process.argv.slice(2);
for (const file of files) {
  try {
    fs.writeFileSync(file.replace(/\.md$/, ".html"), page(fs.readFileSync(file, "utf8")));
  } catch (error) {
    console.error(`failed: ${file}: ${error.message.slice(0, 1000)}`);
    process.exitCode = 1;
  }
}
checkUsersText(paso);
console.log(`read: ${files.length} documents by cmark-gfm, MathJax and KaTeX`);
