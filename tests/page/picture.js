// The picture of the page in the README.

const { launch, make, press } = require("./browser.js");

async function main() {
  const browser = await launch();
  const page = await browser.newPage({ viewport: { width: 1000, height: 555 } });
  await page.goto(make("picture", ["trace", "-e", "if iszero (pred 1) then succ (pred 2) else 0"]));
  await press(page, "ArrowDown");
  await page.screenshot({ path: "docs/page.png" });
  await browser.close();
}

main();
