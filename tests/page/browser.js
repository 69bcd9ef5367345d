// Makes pages with paso, and opens them in a browser that reaches nothing else. `.ci/page` sets the environment.

const assert = require("node:assert/strict");
const { execFile, spawnSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { pathToFileURL } = require("node:url");
const { promisify } = require("node:util");
const { chromium } = require("playwright-core");

const QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"];

function launch() {
  return chromium.launch({ executablePath: process.env.CHROMIUM, args: QUIET });
}

/** Writes the page of a command, and gives its address. */
function make(name, args, input = "") {
  const { stdout, stderr, status } = spawnSync(process.env.PASO, [...args, "--format", "html"], { input, maxBuffer: 1e8 });
  assert.equal(status, 0, String(stderr));
  return save(name, stdout);
}

/** As `make`, for a page that takes so long that other tests should run meanwhile. */
async function makeMeanwhile(name, args) {
  const { stdout } = await promisify(execFile)(process.env.PASO, [...args, "--format", "html"], { maxBuffer: 1e8 });
  return save(name, stdout);
}

function save(name, html) {
  const file = path.resolve("target/page", `${name}.html`);
  fs.writeFileSync(file, html);
  return pathToFileURL(file).href;
}

/** Waits until the page has done all that it was asked to. */
async function settled(page) {
  await page.evaluate(() => new Promise(requestAnimationFrame).then(() => (typeof turn === "undefined" ? null : turn)));
}

async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
  await settled(page);
}

module.exports = { launch, make, makeMeanwhile, press, settled };
