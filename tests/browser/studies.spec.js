import { TWO_CHANNELS, expect, linkTo, test } from "./support/page.js";

const finished = (page) => expect(page.getByTestId("study-status")).toContainText("Done");

async function points(app) {
  await finished(app.page);
  const [header, ...rows] = String(await app.saved(app.button("All points (CSV)"))).trim().split("\n").map((row) => row.split(","));
  return rows.map((row) => Object.fromEntries(row.map((cell, column) => [header[column], cell])));
}

test("a study draws its points, and picking one opens its scenario", async ({ app, page }) => {
  await app.load("#study=distance&rates=200&spans=2,10,40&channels=2");
  const all = await points(app);
  const width = (method, spans) => all.find((point) => point.method === method && point.spans === spans).spectrum_ghz;
  // Four channels share each fibre: four slots of 50 GHz, until the distance calls for empty ones between them.
  expect([width("fixed", "2"), width("fixed", "40") > 200]).toEqual(["200", true]);
  expect(String(await app.saved(app.button("Whole figure (SVG)")))).toContain("200 Gb/s, flexible");

  // The last flexible point lies near the plot's right edge.
  const box = await app.canvas("study-1").boundingBox();
  const tooltip = page.locator(".tooltip", { hasText: /flexible\sSpans per link: 40/ });
  for (let y = 40; y < box.height && !(await tooltip.isVisible()); y += 6) await page.mouse.move(box.x + box.width - 26, box.y + y);
  await page.mouse.down();
  await page.mouse.up();
  await expect(app.field("Distance")).toHaveValue("40");
  expect((await app.plan()).spectrum_ghz).toBeCloseTo(Number(width("flexible", "40")), 3);
  await page.goBack();
  await expect(page.getByTestId("study-status")).toContainText("6 of 6");
});

test("a study shows progress, stops and goes on", async ({ app, page }) => {
  await app.load("#study=orderings&channels=8");
  const status = page.getByTestId("study-status");
  const done = async () => Number((await status.textContent()).match(/(\d+) of/)[1]);
  await expect.poll(done).toBeGreaterThan(0);
  await app.button("Stop").click();
  await expect(status).toContainText("Stopped");
  const stopped = await done();
  await page.locator("summary", { hasText: "All points" }).click();
  await expect(page.locator("tbody tr")).toHaveCount(Math.min(stopped, 20));
  await app.button("Go on").click();
  await expect.poll(done).toBeGreaterThan(stopped);
});

test("a study runs on the paper's set-up or on the user's parameters", async ({ app }) => {
  await app.load(`${linkTo({ ...TWO_CHANNELS, grid: { fixed_spacing_ghz: 37.5 } })}&study=rings&sizes=5`);
  const fixedWidth = async () => (await points(app)).find((point) => point.method === "fixed").spectrum_ghz;
  // Each fibre of a ring of five carries three channels.
  expect(await fixedWidth()).toBe("150");
  await app.button("My parameters").click();
  expect(await fixedWidth()).toBe("112.5");
  await app.type("Nodes in the ring", "1-2");
  await expect(app.field("Nodes in the ring")).toHaveAccessibleDescription(/from 3 to/);
});

test("the study of formats has a chart for each method", async ({ app, page }) => {
  await app.load("#study=formats&rates=200&spans=1,20&channels=2");
  await finished(page);
  await expect(app.canvas("study-1")).toHaveAttribute("aria-label", "By reach, 200 Gb/s");
  await (await app.chartItem("study-2", "Table")).click();
  await expect(page.getByRole("row", { name: "PM-64QAM 1 100" })).toBeVisible();
});

test("fixed-grid lines that coincide all show", async ({ app, page }) => {
  await app.load("#study=distance&rates=50,100,200&spans=1-4&channels=2");
  await finished(page);
  await app.settled();
  // The three series' colours, counted along the top of the plot, where all fixed grids need 200 GHz.
  const counts = await app.canvas("study-1").evaluate((canvas) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height / 4);
    const count = (color) => data.filter((_, at) => at % 4 === 0 && color.every((part, k) => data[at + k] === part)).length;
    return [[0, 114, 178], [230, 159, 0], [0, 158, 115]].map((color) => count(color) / canvas.width);
  });
  for (const pixelsPerColumn of counts) expect(pixelsPerColumn).toBeGreaterThan(1);
});
