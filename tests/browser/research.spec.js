import { expect, linkTo, test } from "./support/page.js";

test("a pinned plan stays above the next, and its link holds both", async ({ app, page }) => {
  await app.open();
  const before = await app.widthGhz();
  await app.against("Pin this plan");
  await app.field("Distance").fill("20");
  const after = await app.widthGhz();
  const check = async () => {
    await expect(app.headline).toContainText(`The pinned plan carries 16 channels in ${before} GHz`);
    const percent = Number((await app.headline.textContent()).match(/([\d.]+)% wider/)[1]);
    expect(percent).toBeCloseTo(100 * (after / before - 1), 0);
    await expect(page.getByTestId("pinned")).toContainText("differ in their links.");
  };
  await check();
  await expect(page).toHaveURL(/#v1\..*&pin=/);
  await page.reload();
  await app.solved();
  await check();
  await app.against("Fixed grid");
  await expect(app.headline).toContainText("A fixed 50 GHz grid");
});

test("the channel table is sorted and searched, and a row still selects its own channel", async ({ app, page }) => {
  await app.open();
  const table = page.getByTestId("channels");
  const { channels } = await app.plan();
  const numbers = async () => (await table.locator("tbody td:first-child").allTextContents()).map(Number);
  for (let click = 0; click < 2; click++) await app.button("Carrier (GHz)", table).click();
  await app.field("Search the channels").fill("b > c");
  const expected = channels.filter((channel) => channel.route.join("").includes("BC")).sort((a, b) => b.center_ghz - a.center_ghz);
  await expect.poll(numbers).toEqual(expected.map((channel) => channel.demand));
  // As many rows, but others.
  await app.field("Search the channels").fill("a > b");
  await expect.poll(async () => Math.max(...(await numbers()))).toBe(10);
  await app.field("Search the channels").fill("b > c");
  await expect.poll(numbers).toEqual(expected.map((channel) => channel.demand));
  await table.locator("tbody button").first().click();
  await expect(page.getByTestId("explanation")).toContainText(`Channel ${expected[0].demand},`);
});

test("a large network has a large map, and every row of its fibre chart has a label", async ({ app, page }) => {
  const nodes = Array.from({ length: 70 }, (_, index) => ({ name: `N${index}` }));
  const hops = nodes.map((node, index) => ({ from: node.name, to: `N${(index + 1) % 70}` }));
  await app.open(linkTo({ nodes, links: hops.map((hop) => ({ ...hop, spans: 1 })), demands: hops.map((hop) => ({ ...hop, gbps: 100 })) }));
  const labels = async () => {
    await app.settled();
    return (await app.svg("fibre-map")).match(/N\d+ → N\d+/g);
  };
  const first = await labels();
  await app.button("Later fibres").click();
  expect([...first, ...(await labels())]).toEqual(hops.map(({ from, to }) => `${from} → ${to}`));

  await app.button("Enlarge the map").click();
  await expect(page.getByTestId("large-map").locator("text")).toHaveCount(70);
  expect((await page.getByTestId("large-map").boundingBox()).height).toBeGreaterThan(700);
});
