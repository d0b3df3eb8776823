import AxeBuilder from "@axe-core/playwright";
import { QAM16, TWO_CHANNELS, expect, linkTo, test } from "./support/page.js";

const VIEWS = [
  "#preset=chain-6&channel=3",
  "#view=network",
  "#view=hand&channel=3",
  "#view=lessons",
  "#exercise=pack&channel=1",
  "#lesson=signal",
  "#lesson=power",
  "#embed=1",
  "#lesson=order&present=1",
  "#study=rings&sizes=3-4",
  "#v1.broken",
];

for (const [colorScheme, width] of [["light", 1440], ["dark", 390]]) {
  test(`every view passes axe and fits the screen, ${colorScheme} at ${width} px`, async ({ app, page }) => {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 900 });
    for (const view of VIEWS) {
      await app.load(view);
      await app.settled();
      await page.locator(".disclosure").evaluateAll((all) => all.forEach((details) => (details.open = true)));
      const { violations } = await new AxeBuilder({ page }).analyze();
      const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
      expect(serious.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html}`)), view).toEqual([]);
      expect(await page.evaluate(() => document.documentElement.scrollWidth), view).toBeLessThanOrEqual(width);
    }
  });
}

test("the manual passes axe and fits a phone", async ({ app, page }) => {
  await page.setViewportSize({ width: 390, height: 844 });
  for (const name of ["index", "solver"]) {
    await app.load(`manual/${name}.html`);
    const { violations } = await new AxeBuilder({ page }).analyze();
    expect(violations.filter(({ impact }) => ["serious", "critical"].includes(impact)).map(({ id }) => id), name).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth), name).toBeLessThanOrEqual(390);
  }
});

test("the theme follows the system until it is switched, charts included", async ({ app, page }) => {
  await page.emulateMedia({ colorScheme: "dark" });
  await app.open(linkTo(TWO_CHANNELS));
  const whites = async () => (await app.blocks("spectrum", [255, 255, 255])).length;
  expect(await whites()).toBe(0);
  await app.button("Switch between light and dark").click();
  await page.reload();
  await expect(page.locator("html")).toHaveAttribute("data-theme", "light");
  expect(await whites()).toBeGreaterThan(0);
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true });

  test("a channel is selected, and a node added, by touch", async ({ app, page }) => {
    await app.open(linkTo(TWO_CHANNELS));
    const block = (await app.blocks("spectrum", QAM16)).at(-1);
    await page.touchscreen.tap(block.x, block.y);
    await expect(page.getByTestId("explanation")).toContainText("Channel 1");
    await app.button("Network").tap();
    await app.button("Node").tap();
    await page.getByTestId("drawing").tap({ position: { x: 170, y: 50 } });
    await expect(page.getByTestId("tally")).toContainText("3 nodes");
  });
});
