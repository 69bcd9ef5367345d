// The web page as its readers use it. What is expected follows from the rules of each language.

const assert = require("node:assert/strict");
const fs = require("node:fs");
const { after, before, test } = require("node:test");
const { launch, make, makeMeanwhile, press, settled } = require("./browser.js");

const AXE = fs.readFileSync(require.resolve("axe-core/axe.min.js"), "utf8");
const PHONE = { viewport: { width: 360, height: 700 } };
const PROJECTOR = { viewport: { width: 1920, height: 1080 } };
const TERM = "if iszero (pred 1) then succ (pred 2) else 0";
const SUM = "benches/workloads/sum.imp";
const deep = makeMeanwhile("deep", ["trace", "--mode", "type", "-e", `${"pred (".repeat(600)}0${")".repeat(600)}`]);
const long = makeMeanwhile("long", ["trace", SUM, "--state", "n=40"]);
const run = make("run", ["trace", "-e", TERM]);
const factorial = make("factorial", ["trace", "--mode", "big", "examples/imp/factorial.imp"]);

let browser;
/** A new tab takes longer than most tests, so they share one. */
let tab;
let visits = 0;
before(async () => {
  browser = await launch();
  tab = await browser.newPage();
});
after(() => browser.close());

/** Uses a page, which must ask for nothing but itself and report no error. */
async function using(address, { viewport, colorScheme = "light", javaScriptEnabled = true }, use) {
  const page = javaScriptEnabled ? tab : await browser.newPage({ javaScriptEnabled });
  await page.setViewportSize(viewport);
  await page.emulateMedia({ media: "screen", colorScheme });
  const complaints = [];
  for (const event of ["pageerror", "console", "request"]) page.removeAllListeners(event);
  page.setDefaultTimeout(20_000);
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("console", (message) => complaints.push(message.text()));
  page.on("request", (request) => request.isNavigationRequest() || complaints.push(request.url()));
  // A new query makes the browser load afresh a file that it already shows.
  await page.goto(Object.assign(new URL(address), { search: `visit=${++visits}` }).href);
  if (javaScriptEnabled) await settled(page);
  await use(page);
  assert.deepEqual(complaints, []);
}

const tidy = (text) => text.replace(/\s+/g, " ").trim();
const read = async (page, selector) => (await page.locator(selector).allInnerTexts()).map(tidy).filter(Boolean);
const reads = async (page, selector, ...expected) => assert.deepEqual(await read(page, selector), expected);

async function click(page, target) {
  await (typeof target === "string" ? page.getByRole("button", { name: target, exact: true }) : target).click();
  await settled(page);
}

async function isAccessible(page) {
  await page.evaluate(AXE);
  const { violations } = await page.evaluate(() => axe.run({ resultTypes: ["violations"] }));
  assert.deepEqual(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`), []);
}

/** The parts that stick out of the window, or that scroll sideways. */
function tooWide(page, selector) {
  return page.locator(selector).evaluateAll((parts) => {
    const isOut = (part) => part.getBoundingClientRect().right > innerWidth + 1 || part.scrollWidth > part.clientWidth + 1;
    return parts.filter(isOut).map((part) => `${part.tagName} ${part.className}`);
  });
}

for (const [name, screen] of Object.entries({ phone: PHONE, projector: PROJECTOR })) {
  test(`keys and buttons step on a ${name}`, () =>
    using(run, { ...screen, colorScheme: name === "phone" ? "dark" : "light" }, async (page) => {
      await reads(page, ".place", "Step 1 of 4 E-PredSucc");
      await reads(page, ".terms mark", "pred 1", "0");
      await reads(page, ".rows .label", "E-If", "E-IsZero", "E-PredSucc");
      await press(page, "ArrowRight", "ArrowRight");
      await reads(page, ".found", "→ succ (pred 2)");
      assert.match(await page.getByRole("status").textContent(), /Step 3 of 4\. E-IfTrue/);
      await click(page, "Back");
      await reads(page, ".terms mark", "iszero 0", "true");
      assert.deepEqual(await tooWide(page, "html, .window"), []);
      await isAccessible(page);
      await press(page, "End", "ArrowRight");
      await reads(page, ".found", "value after 4 steps: 2");
      await click(page, "To the start");
      await click(page, "Next");
      await reads(page, ".place", "Step 2 of 4 E-IsZeroZero");
      const paper = await page.evaluate(() => getComputedStyle(document.body).backgroundColor.match(/\d+/)[0]);
      assert.equal(paper < 128, name === "phone");
    }));
}

test("only a narrow screen gets short names, with their legend", () => {
  const address = make("wide", ["trace", "-e", "(\\x. x) (\\y. y) (\\first. \\second. first (second first second))"]);
  return using(address, PROJECTOR, async (page) => {
    await reads(page, ".rows var");
    await page.setViewportSize(PHONE.viewport);
    await settled(page);
    await reads(page, ".legend p", "A = λfirst. λsecond. first (second first second)");
    await press(page, "v");
    await reads(page, ".rows var");
  });
});

test("a tree is built a rule at a time, and nothing moves", () =>
  using(make("built", ["trace", "--mode", "big", "-e", "if true then succ 0 else 0"]), PROJECTOR, async (page) => {
    const root = "if true then succ 0 else 0";
    const place = () => page.getByRole("treeitem").first().boundingBox();
    const start = await place();
    await reads(page, ".rows li", `${root} ⇓ ?`);
    await reads(page, ".found");
    await press(page, "ArrowRight");
    // B-IfTrue and B-IfFalse both start with the guard.
    await reads(page, ".rows li", `${root} ⇓ ?`, "true ⇓ ?");
    await press(page, "ArrowRight", "ArrowRight");
    await reads(page, ".rows li", `${root} ⇓ ? B-IfTrue`, "true ⇓ true B-Value", "succ 0 ⇓ ?");
    await press(page, "End");
    await reads(page, ".rows li", `${root} ⇓ succ 0 B-IfTrue`, "true ⇓ true B-Value", "succ 0 ⇓ succ 0 B-Value");
    assert.deepEqual(await place(), start);
  }));

test("a judgment shows its rule, and folds", () =>
  using(run, PHONE, async (page) => {
    await click(page, page.getByRole("treeitem").nth(1));
    await reads(page, ".rule .proof", "iszero t₁ → iszero t₁′ t₁ → t₁′");
    await reads(page, ".values li", "t₁ ↦ pred 1", "t₁′ ↦ 0");
    await press(page, "Enter");
    await reads(page, ".rows :is(.label, .rest)", "E-If", "E-IsZero", "⋮ 1 rule");
    await click(page, "Unfold");
    await press(page, "ArrowUp");
    await reads(page, ".rows li:focus .label", "E-PredSucc");
    await press(page, "b");
    await reads(page, ".rows mark, .found, .rows .label");
  }));

test("an address names a step of any term, and Back returns", () => {
  const address = make("two", ["trace", "-e", "pred (pred 2)", "-e", "succ (iszero 0)"]);
  return using(`${address}#run-2-end`, PROJECTOR, async (page) => {
    await reads(page, ".place a", "Step 1 of 2", "End");
    assert.ok((await page.locator(".terms").last().boundingBox()).y < PROJECTOR.viewport.height);
    assert.match((await read(page, ".found"))[1], /^stuck after 1 step: succ true/);
    await press(page, "ArrowLeft", "b", "ArrowRight");
    assert.equal(new URL(page.url()).hash, "#run-2-step-1-move-1");
    await page.reload();
    await settled(page);
    await reads(page, ".rows .label", "E-Pred", "E-PredSucc", "E-Succ");
    await page.goBack();
    await settled(page);
    await reads(page, ".place a", "Step 1 of 2", "End");
  });
});

test("a link to a later term leaves no other controls at the top", () =>
  using(`${make("terms", ["trace", "examples/arith/first-steps.arith"])}#run-2-step-3`, PHONE, async (page) => {
    const firstInSight = () =>
      page.locator(".controls").evaluateAll((all) => all.findIndex((own) => own.getBoundingClientRect().bottom > 0));
    assert.equal(await firstInSight(), 1);
    const links = page.locator("nav a");
    await click(page, links.last());
    assert.equal(await firstInSight(), (await links.count()) - 1);
  }));

test("on a phone the rule leaves room for the tree, and closes", () =>
  using(`${factorial}#tree-move-29`, PHONE, async (page) => {
    await press(page, "ArrowRight");
    await reads(page, ".legend p:visible", "σ₂ = {x ↦ 4, y ↦ 1}", "σ₄ = {x ↦ 3, y ↦ 4}");
    assert.match((await read(page, ".terms p:visible"))[0], /⇒ \?$/);
    await press(page, "End");
    assert.match((await read(page, ".terms p:visible"))[0], /⇒ \{x ↦ 1, y ↦ 24\}$/);
    await click(page, page.getByRole("treeitem").first());
    const foot = await page.locator(".foot").boundingBox();
    const fold = await page.getByRole("button", { name: "Fold" }).boundingBox();
    assert.ok(foot.height < 0.4 * PHONE.viewport.height);
    assert.ok(fold.y >= foot.y && fold.y + fold.height <= PHONE.viewport.height);
    await click(page, "Close the rule");
    await reads(page, ".rule:visible");
    await click(page, page.getByRole("treeitem").nth(2));
    await reads(page, ".rule:visible h3 cite", "Num");
  }));

test("a user's words stay text", () => {
  const sentence = "Ends </script><script>document.title = 'taken'</script> <img src=x> <!-- &amp; here.";
  const rules = `format 2\nextends arith\n\n--- E-Odd\nsucc true → 0\n"${sentence}"\n`;
  return using(make("words", ["trace", "--rules", "-", "-e", "succ true"], rules), PHONE, async (page) => {
    await reads(page, ".rule .card > p", sentence);
    assert.match(await page.title(), /^arith/);
    assert.equal(await page.locator("img").count(), 0);
  });
});

test("without JavaScript every step is there, with its tree", () =>
  using(run, { ...PHONE, javaScriptEnabled: false }, async (page) => {
    const titles = await page.locator(".run h3").allTextContents();
    assert.deepEqual(titles, ["Step 1 E-PredSucc", "Step 2 E-IsZeroZero", "Step 3 E-IfTrue", "Step 4 E-PredSucc", "End"]);
    assert.deepEqual(await page.locator("#step-4 .proof cite").allTextContents(), ["E-Succ", "E-PredSucc"]);
    assert.ok(await page.locator("#step-4 h3").isVisible());
    assert.equal(await page.getByRole("button").count(), 0);
  }));

test("a phone lists a tree as an outline, and paper as a tree", () =>
  using(factorial, PHONE, async (page) => {
    const box = (text) => page.locator(".sheet p", { hasText: text }).first().boundingBox();
    const boxes = () => Promise.all([box("(x := 4, σ₀) ⇒ σ₁"), box("(4, σ₀) ⇓ 4")]);
    await click(page, "Show all");
    await reads(page, "[aria-pressed=true]", "Show all");
    const [conclusion, premise] = await boxes();
    assert.ok(premise.y > conclusion.y && premise.x > conclusion.x);
    assert.ok(conclusion.height < 40, "a short judgment takes one line");
    assert.deepEqual(await tooWide(page, "html, .sheet .proof"), []);
    await page.emulateMedia({ media: "print" });
    const [below, above] = await boxes();
    assert.ok(above.y < below.y);
  }));

test("paper gets every step, with nothing clipped", () =>
  using(run, { viewport: { width: 700, height: 1000 } }, async (page) => {
    await page.emulateMedia({ media: "print" });
    assert.equal(await page.locator(".run > section:visible").count(), 5);
    assert.equal(await page.getByRole("button").count(), 0);
    assert.deepEqual(await tooWide(page, "html, .run > section"), []);
  }));

test("a solution waits to be asked for", () =>
  using(make("sheet", ["exercise", "--count", "2", "--steps", "2", "--solutions"]), PHONE, async (page) => {
    assert.equal(await page.locator(".player:visible, .card:visible").count(), 0);
    await click(page, page.getByText("Solution 2"));
    await press(page, "ArrowRight");
    await reads(page, ".place a", "Step 2 of 2");
    assert.ok(await page.getByRole("treeitem").first().isVisible());
  }));

test("an edge of a graph leads to its derivation", () => {
  const address = make("graph", ["graph", "--with", "funny1", "-e", "if true then pred 1 else 2"]);
  return using(address, PROJECTOR, async (page) => {
    assert.equal(await page.locator(".node.normal:visible").count(), 2);
    await click(page, page.locator(".edge:visible text", { hasText: "E-Funny1" }));
    await reads(page, ".rows li", "if true then pred 1 else 2 → 2 E-Funny1");
    await click(page, page.getByText("The graph as a list"));
    await click(page, page.locator(".nodes a", { hasText: "E-PredSucc" }));
    await reads(page, ".rows li", "pred 1 → 0 E-PredSucc");
    await isAccessible(page);
  });
});

test("a long run opens at its last step", async () =>
  // The loop takes five steps a turn, and one to end.
  using(`${await long}#step-201`, PHONE, async (page) => {
    await reads(page, ".place a", "Step 201 of 201");
    assert.ok((await page.locator("script[data-first]").count()) > 1, "the steps fill several packs");
    await press(page, "ArrowRight");
    assert.match((await read(page, ".found"))[0], /s ↦ 820/);
  }));

test("a tree that is deeper than HTML can nest is seen to its top", async () => {
  await using(`${await deep}#tree-move-601`, PROJECTOR, async (page) => {
    await reads(page, ".rows [aria-level='601']", "0 : Nat T-Zero");
    await click(page, page.locator(".below"));
    assert.equal(await page.locator(".rows [aria-level='580']").count(), 1);
  });
});
