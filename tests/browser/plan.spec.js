import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { App, QAM16, QPSK, TWO_CHANNELS, expect, isInSight, linkTo, test, withoutTime } from "./support/page.js";

/** A search that would run for hours. */
const ENDLESS = "#preset=ring-20&effort=100000&gap=0";

test("the page opens from a subfolder with the paper's network planned and drawn", async ({ app }) => {
  await app.open();
  // BONMIN's best is 292.99 GHz, and the page stops within 1% of the optimum.
  expect(await app.widthGhz()).toBeGreaterThan(290);
  expect(await app.widthGhz()).toBeLessThan(296);
  await expect(app.headline).toContainText(/needs 550 GHz, so flexibility saves 4[67]%/);
  await expect(app.status).toContainText("Optimal");
  expect((await app.blocks("spectrum", QAM16)).length).toBeGreaterThan(2);
});

test("a block is as wide as its bandwidth and as tall as its PSD, sharp on a dense screen", async ({ browser, site }) => {
  const app = new App(await browser.newPage({ deviceScaleFactor: 3 }), site.url);
  await app.open(linkTo(TWO_CHANNELS));
  const lowest = async (color) => (await app.blocks("spectrum", color)).at(-1);
  const [wide, narrow, { channels }] = [await lowest(QPSK), await lowest(QAM16), await app.plan()];
  expect(wide.width / narrow.width).toBeCloseTo(2, 1);
  expect(wide.height / narrow.height).toBeCloseTo(channels[0].psd_uw_ghz / channels[1].psd_uw_ghz, 1);
  expect(await app.canvas("spectrum").evaluate((canvas) => canvas.width / canvas.clientWidth)).toBeCloseTo(3, 1);
  await app.page.close();
});

test("the page and the command line give the same plan, to the last bit", async ({ app }, info) => {
  await app.open("#preset=ring-7");
  const file = info.outputPath("ring-7.json");
  writeFileSync(file, await app.download("Scenario (JSON)"));
  const native = JSON.parse(execFileSync("cargo", ["run", "--quiet", "--locked", "--", "solve", file, "--json"]));
  expect(withoutTime(await app.plan())).toEqual(withoutTime(native));
});

test("each slider changes the result", async ({ app }) => {
  await app.open();
  let last = await app.widthGhz();
  for (const [slider, value] of [["Distance", "20"], ["Data rate", "400"], ["Channel count", "8"]]) {
    await app.field(slider).fill(value);
    const width = await app.widthGhz();
    expect(width, slider).toBeGreaterThan(1.15 * last);
    last = width;
  }
  await expect(app.headline).toContainText(/22 channels.*fixed 50 GHz grid fails by \d+\.\d\d dB/);
});

test("a long solve shows its progress, stops, and keeps a valid plan", async ({ app }) => {
  await app.load(ENDLESS);
  await expect(app.status).toContainText(/Best [\d.]+, bound [\d.]+, gap [\d.]+%/);
  await expect(app.headline).toHaveText(/^So far, a flexible grid carries 380 channels in [\d.]+\sGHz\.\s*$/);
  await expect(app.status).toHaveAttribute("data-state", "solving");
  await app.button("Stop").click();
  await expect(app.status).toContainText("Stopped");
  const plan = await app.plan();
  expect([plan.stop, plan.status, plan.channels.length]).toEqual(["request", "feasible", 380]);
  expect(plan.worst_margin_db).toBeGreaterThan(-1e-6);
});

test("a newer edit cancels the older solve, whose plan never passes for the new one", async ({ app, page }) => {
  await app.load(ENDLESS);
  await expect(app.headline).toContainText("380 channels");
  const atOnce = await app.field("Example").evaluate(async (select) => {
    select.value = "ring-5";
    select.dispatchEvent(new Event("change", { bubbles: true }));
    for (let turn = 0; turn < 200; turn++) await Promise.resolve();
    return [document.querySelector("[data-testid=status]").dataset.state, !!document.querySelector("[data-testid=spectrum-ghz]").closest(".stale")];
  });
  expect(atOnce).toEqual(["solving", true]);
  // Three channels of 100 Gb/s in PM-64QAM on each fibre.
  expect(await app.widthGhz()).toBe(25);
  await expect(page.locator(".stale")).toHaveCount(0);
});

test("keep searching never worsens the plan, and its link reproduces it", async ({ app, page }) => {
  await app.open();
  const first = await app.plan();
  await (await app.item("Valid", "Keep searching")).click();
  const second = await app.plan();
  expect(second.objective).toBeLessThanOrEqual(first.objective);
  expect(second.gap).toBeLessThan(first.gap);
  await expect(page).toHaveURL(/&effort=4&gap=0\.001/);
  await page.reload();
  expect(withoutTime(await app.plan())).toEqual(withoutTime(second));
});

test("the reach method is a click away, and slots show their cost and ITU numbers", async ({ app, page }) => {
  await app.open();
  await app.against("Reach table");
  await expect(app.headline).toContainText(/reach table takes [\d.]+ GHz/);
  await app.button("By reach").click();
  expect((await app.plan()).method).toBe("reach");
  await app.button("Flexible").click();
  await app.field("Slots").selectOption("12.5");
  expect((await app.widthGhz()) % 12.5).toBe(0);
  await expect(page.getByTestId("facts")).toContainText(/Cost of slots[\d.]+%.*Floor for any routing[\d.]+ GHz/);
  await expect(page.getByTestId("channels").locator("thead")).toContainText("ITU nITU m");
});

test("a selected channel is marked everywhere and explained", async ({ app, page }) => {
  await app.open(linkTo(TWO_CHANNELS));
  const block = (await app.blocks("spectrum", QAM16)).at(-1);
  await page.mouse.click(block.x, block.y);
  const explanation = page.getByTestId("explanation");
  // Table I: 32.6 is 15.13 dB.
  await expect(explanation).toContainText(/Channel 1, A → B.*400 km.*PM-16QAM, 25 GHz.*SNR needed15\.13 dB/);
  const text = await explanation.textContent();
  const after = (label) => Number(text.match(new RegExp(`${label}([\\d.]+)`))[1]);
  // 25 GHz is twice 0.1 nm.
  expect(after("OSNR in 0.1 nm") - after("dBmSNR")).toBeCloseTo(3.01, 1);
  expect(Math.abs(after("ASE\\)") + after("SCI\\)") + after("XCI\\)") - 100)).toBeLessThan(2);
  await expect(app.canvas("power-curve")).toBeVisible();
  await expect(page.locator("tr.selected")).toContainText("PM-16QAM");
  await expect(page.getByTestId("drawing").locator(".route")).toHaveCount(1);
  await app.button("Channel 0, A → B").click();
  await expect(page.locator("tr.selected")).toContainText("PM-QPSK");
});

test("a link in the drawing shows its spectrum, and charts zoom, pan and have tables", async ({ app, page }) => {
  await app.open();
  const drawing = await page.getByTestId("drawing").boundingBox();
  await page.mouse.click(drawing.x + 0.7 * drawing.width, drawing.y + drawing.height / 2);
  await expect(app.canvas("spectrum")).toHaveAttribute("aria-label", /Spectrum of B → C/);

  const zoom = () => page.url().match(/zoom=([\d.]+),([\d.]+)/)?.slice(1).map(Number) ?? [];
  await (await app.chartItem("spectrum", "Zoom in")).click();
  await page.keyboard.press("Escape");
  await expect.poll(() => zoom()[1] - zoom()[0]).toBeLessThan(400);
  const [[low], box] = [zoom(), await app.canvas("spectrum").boundingBox()];
  await app.drag({ x: box.x + 500, y: box.y + 100 }, { x: box.x + 400, y: box.y + 100 });
  await expect.poll(() => zoom()[0]).toBeGreaterThan(low + 20);

  for (const [name, rows] of [["spectrum", 20], ["fibre-map", 2]]) {
    await (await app.chartItem(name, "Table")).click();
    await expect(page.getByTestId(name).locator("tbody tr")).toHaveCount(rows);
  }
  await expect(page.getByTestId("gap")).toContainText(/no plan with these routes and this order scores under 29\d/);
});

test("a demand without a route is named, and the rest are planned", async ({ app, page }) => {
  const { nodes, demands } = TWO_CHANNELS;
  await app.open(linkTo({ ...TWO_CHANNELS, nodes: [...nodes, { name: "Island" }], demands: [...demands, { from: "A", to: "Island", gbps: 100 }] }));
  await expect(app.headline).toContainText(/^1 of 3 demands is blocked\. A flexible grid carries 2 channels in 75\.0/);
  await expect(page.getByTestId("problems")).toContainText("Demand 2, A → Island, is blocked");
});

test("a worker that fails to load gives a message and can be tried again", async ({ app, page }) => {
  await page.route("**/worker_bg.wasm", (route) => route.fulfill({ body: "not WebAssembly" }));
  await app.load();
  await expect(app.status).toHaveAttribute("data-state", "error");
  await expect(app.status).toContainText("The solver could not run");
  await page.unrouteAll();
  await app.button("Try again").click();
  expect(await app.widthGhz()).toBeLessThan(296);
});

test("a worker that crashes gives a message and is restarted", async ({ app, page }) => {
  const crash = `addEventListener("message", ({ data }) => { if (data.Solve) throw new Error("out of memory"); });`;
  await page.route("**/worker.js", async (route) => route.fulfill({ body: crash + (await (await route.fetch()).text()) }), { times: 1 });
  await app.open();
  await expect(page.getByTestId("notice")).toContainText(/out of memory.*was restarted/);
  expect(await app.widthGhz()).toBeLessThan(296);
  app.complaints = app.complaints.filter((complaint) => !complaint.includes("out of memory"));
});

test("the headline leads with a plan that overflows the band, or with demands too small to be real", async ({ app }) => {
  await app.open(linkTo({ ...TWO_CHANNELS, limits: { band_ghz: 60 } }));
  await expect(app.headline).toContainText(/^This plan does not fit the band of 60 GHz\./);
  await app.open(linkTo({ ...TWO_CHANNELS, demands: Array(4).fill({ from: "A", to: "B", gbps: 2 }) }));
  await expect(app.headline).toContainText(/^Most of these demands are far smaller than any real carrier\..*needs 200 GHz/);
  await expect(app.headline).not.toContainText("%");
});

test("a wider plan looks wider", async ({ app }) => {
  await app.open(linkTo(TWO_CHANNELS));
  const pixels = async () => {
    await app.settled();
    return (await app.blocks("spectrum", QPSK)).at(-1).width;
  };
  // Both plans shrink with the rate, so an axis that followed them would show no change.
  await app.against("Reach table");
  await app.solved();
  const wide = await pixels();
  await app.field("Data rate").fill("100");
  await app.solved();
  
  expect((await pixels()) / wide).toBeCloseTo(0.5, 1);
});

test("a selected channel is summed up beside the chart, and covers nothing", async ({ app, page }) => {
  await page.setViewportSize({ width: 1280, height: 720 });
  await app.open("#preset=chain-6&channel=3");
  const gist = page.getByTestId("gist");
  await expect(gist).toContainText(/Channel 3, A → C.*SNR of [\d.]+ dB/);
  expect(await isInSight(gist)).toBe(true);
  const [chart, box] = [await app.canvas("spectrum").boundingBox(), await gist.boundingBox()];
  expect(box.x).toBeGreaterThan(chart.x + chart.width);
  await app.button("More").click();
  expect(await isInSight(page.getByTestId("explanation"))).toBe(true);
});
