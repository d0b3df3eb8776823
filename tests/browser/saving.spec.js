// The headline, the steps of the saving, and a newcomer's first minute.
import { execFileSync } from "node:child_process";
import { QAM16, TWO_CHANNELS, expect, isInSight, linkTo, test } from "./support/page.js";

/** The rows of the steps' table, once all are planned. */
async function steps(app) {
  await expect(app.canvas("steps")).toBeVisible();
  await app.settled();
  const rows = app.page.getByTestId("steps").locator("tbody tr");
  if ((await rows.count()) === 0) await (await app.chartItem("steps", "Table")).click();
  await expect(rows).toHaveCount(5);
  return rows.evaluateAll((all) => all.map((row) => [...row.cells].map((cell) => cell.textContent)));
}

async function pickBar(app, place) {
  const { width, height } = await app.canvas("steps").boundingBox();
  await app.canvas("steps").click({ position: { x: width / 3, y: ((place + 0.5) / 5) * height } });
}

test("the steps are those of the command line, and each bar opens its plan", async ({ app, page }) => {
  await app.open();
  const rows = await steps(app);
  const native = JSON.parse(execFileSync("cargo", ["run", "--quiet", "--locked", "--", "compare", "--preset", "chain-6", "--json"]));
  expect(rows.map(([title, plan]) => [title, parseFloat(plan)])).toEqual(native.steps.map((step) => [step.title, expect.closeTo(step.spectrum_ghz, 0.9)]));
  // Eleven slots of 50 and of 37.5 GHz; six channels of PM-8QAM and five of PM-16QAM.
  expect(rows.slice(0, 3).map(([, plan]) => parseFloat(plan))).toEqual([550, 412.5, 356.3]);
  await expect(page.getByTestId("steps-summary")).toContainText(/193\.7 GHz come from leaving the grid and 6\d(\.\d)? GHz from the optimiser/);

  for (const [place, words] of ["50 GHz grid needs 550", "37.5 GHz grid needs 412.5 GHz, so flexibility saves 29%", "reach table", "one PSD", "one PSD"].entries()) {
    await pickBar(app, place);
    await expect(app.headline).toContainText(words);
    expect(await isInSight(app.canvas("spectrum"))).toBe(true);
    const plan = await app.plan();
    expect(plan.spectrum_ghz).toBeCloseTo(native.steps[place].spectrum_ghz, 6);
    expect(new Set(plan.channels.map((channel) => channel.psd_uw_ghz)).size === 1, words).toBe(place === 2 || place === 3);
  }
  await pickBar(app, 1);
  await expect(page).toHaveURL(/method=fixed-37\.5/);
  await page.reload();
  expect((await app.plan()).spectrum_ghz).toBe(412.5);
});

test("the steps follow a slider, and one that gains nothing says so", async ({ app }) => {
  await app.open(linkTo({ ...TWO_CHANNELS, demands: TWO_CHANNELS.demands.slice(0, 1) }));
  expect((await steps(app)).slice(1).map(([, , gain]) => gain)).toEqual(Array(4).fill("gains nothing"));
  await app.field("Data rate").fill("100");
  await app.solved();
  await expect.poll(async () => (await steps(app)).map(([, , gain]) => gain).slice(1, 3)).toEqual(["saves 12.5 GHz", "saves 12.5 GHz"]);
});

test("no step is solved before the plan on the screen is finished, and a stopped search passes no verdict", async ({ app, page }) => {
  await page.addInitScript(() => {
    const send = Worker.prototype.postMessage;
    window.solves = 0;
    Worker.prototype.postMessage = function (message) {
      if (message.Solve) window.solves++;
      send.call(this, message);
    };
  });
  await app.load("#preset=nsfnet&effort=100000&gap=0");
  await expect(app.headline).toContainText("So far");
  await expect(app.canvas("spectrum")).toBeVisible();
  await app.button("Stop").click();
  await expect(app.status).toContainText("Stopped");
  await expect(app.headline).toHaveText(/^So far, a flexible grid carries 182 channels in [\d.]+\sGHz\.\s*$/);
  await expect(page.getByTestId("steps")).toHaveCount(0);
  expect(await app.svg("spectrum")).not.toContain("GHz less");
  expect(await page.evaluate(() => window.solves)).toBe(2);
});

test("the headline names its assumptions, and one switch makes the line realistic", async ({ app, page }) => {
  await app.open();
  const assumptions = page.getByTestId("assumptions");
  await expect(assumptions).toHaveText("Assumes ideal transceivers, no slots, no guard band, no margin and no self-channel interference.");
  await app.field("Realistic line").check();
  await expect(assumptions).toContainText("12.5 GHz slots, 5 GHz of guard band, 2 dB of margin and self-channel");
  expect(await app.widthGhz()).toBeGreaterThan(450);
  await app.field("Realistic line").uncheck();
  await expect(page).toHaveURL(/#preset=chain-6$/);
});

test("where no spectrum is saved the headline says why, and counts the transceivers", async ({ app }) => {
  await app.open("#preset=nsfnet-openroadm");
  await expect(app.headline).toContainText(/takes the same, 1000 GHz: on its fullest fibre, the channels need their whole slots\. The flexible plan has 2\d\d transceivers in place of 268\./);
});

test("the fixed grid's waste is drawn, with long channels marked and those out of sight counted", async ({ app }) => {
  await app.open();
  const svg = await app.svg("spectrum");
  for (const words of ["Wasted", "Long route", "with 11 of the 16 channels"]) expect(svg).toContain(words);
});

test("lesson 3 shows that merged demands fill the slots", async ({ app, page }) => {
  await app.open("#lesson=grids");
  await app.button("Demands merged").click();
  // On each link, 1,200 Gb/s in three slots of PM-16QAM and 1,250 Gb/s in three of PM-32QAM.
  await expect(page.getByTestId("lesson-notice")).toContainText("With demands merged, a fixed 50 GHz grid takes 300 GHz");
  await expect(app.canvas("spectrum")).toHaveAttribute("aria-label", /demands merged: 300 GHz/);
});

test("the first screen says what this is, leads to lesson 1, and has few controls", async ({ app, page }) => {
  await page.setViewportSize({ width: 1366, height: 768 });
  await app.open();
  await app.settled();
  const controls = await page.locator("button, select, input, summary").evaluateAll((all) =>
    all.filter((one) => one.checkVisibility({ visibilityProperty: true }) && one.getBoundingClientRect().top < innerHeight),
  );
  expect(controls.length).toBeLessThanOrEqual(22);
  await expect(app.field("Example").locator("optgroup")).toHaveCount(4);
  await app.status.locator("summary").click();
  expect(await isInSight(page.getByText(/^Proved: no plan is more than/))).toBe(true);
  await page.getByRole("link", { name: "lesson 1" }).click();
  await expect(page.locator("h2.headline")).toHaveText("One channel, one span");
  await app.field("Lesson").selectOption({ label: "6. Does order matter?" });
  await expect(page.locator("h2.headline")).toHaveText("Does order matter?");
});

test("dragging a channel on the first page offers to go on by hand", async ({ app }) => {
  await app.open(linkTo(TWO_CHANNELS));
  const block = (await app.blocks("spectrum", QAM16)).at(-1);
  await app.drag(block, { x: block.x + 60, y: block.y });
  await app.button("Go on by hand").click();
  await expect(app.headline).toContainText("Your plan takes 75 GHz, and works.");
});

test("splitting is offered only beside the fixed grid, and messages use the page's words", async ({ app, page }) => {
  await app.open("#preset=chain-20&method=fixed");
  await expect(page.getByTestId("problems")).toContainText("carriers for each demand, the fixed grid serves all");
  await app.button("Let both grids split demands").click();
  await app.solved();
  await expect(app.button("Let both grids split demands")).toHaveCount(0);
  await app.open("#lesson=order");
  await expect(page.getByRole("button", { name: /split demands|carriers for each/ })).toHaveCount(0);
  await app.open(linkTo({ ...TWO_CHANNELS, demands: [{ from: "A", to: "B", gbps: 900 }] }));
  await expect(app.headline).toContainText("carries none of them: they are too wide for its slots.");
});
