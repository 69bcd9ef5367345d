// The web page as its readers use it. What is expected follows from the rules of each language.

const assert = require("node:assert/strict");
const { after, before, test } = require("node:test");
const axe = require("axe-core");
const { launch, make, press, settled } = require("./browser.js");

const PHONE = { viewport: { width: 360, height: 700 } };
const PROJECTOR = { viewport: { width: 1920, height: 1080 } };
const TERM = "if iszero (pred 1) then succ (pred 2) else 0";
const SUM = "benches/workloads/sum.imp";
const run = make("run", ["trace", "-e", TERM]);

let browser;
before(async () => (browser = await launch()));
after(() => browser.close());

/** Uses a page, which must ask for nothing but itself and report no error. */
async function using(address, options, use) {
  const page = await browser.newPage(options);
  const complaints = [];
  page.setDefaultTimeout(20_000);
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("console", (message) => complaints.push(message.text()));
  page.on("request", (request) => request.isNavigationRequest() || complaints.push(request.url()));
  await page.goto(address);
  if (options.javaScriptEnabled !== false) await settled(page);
  await use(page);
  await page.close();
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
  await page.evaluate(axe.source);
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

test("a long run opens at its last step", () =>
  // The loop takes five steps a turn, and one to end.
  using(`${make("long", ["trace", SUM, "--state", "n=60"])}#step-301`, PHONE, async (page) => {
    await reads(page, ".place a", "Step 301 of 301");
    await press(page, "ArrowRight");
    assert.match((await read(page, ".found"))[0], /s ↦ 1830/);
  }));

test("a tree that is deeper than HTML can nest is seen to its top", () => {
  const address = make("deep", ["trace", "--mode", "type", "-e", `${"pred (".repeat(600)}0${")".repeat(600)}`]);
  return using(`${address}#tree-move-601`, PROJECTOR, async (page) => {
    await reads(page, ".rows [aria-level='601']", "0 : Nat T-Zero");
    await click(page, page.locator(".below"));
    assert.equal(await page.locator(".rows [aria-level='580']").count(), 1);
  });
});
