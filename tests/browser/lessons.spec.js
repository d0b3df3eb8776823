import { expect, test } from "./support/page.js";

/** Opens a lesson from the list, and returns a function that gives the numbers in its live text. */
async function begin(app, title) {
  await app.load("#view=lessons");
  await app.button(title).click();
  const notice = app.page.locator("[data-testid=lesson-notice]:not(.stale)");
  return async (pattern) => {
    await app.solved();
    await expect(notice).toContainText(pattern);
    return (await notice.textContent()).replaceAll("−", "-").match(pattern).slice(1).map(Number);
  };
}

test("the first lesson's symbols blur as the power falls, and a more robust format saves them", async ({ app }) => {
  const read = await begin(app, "One channel, one span");
  const now = () => read(/SNR is ([\d.]+) dB.*shown, (\d+) (?:is|are) misread/);
  expect((await now())[1]).toBe(0);
  await app.field("Power").fill("-18");
  await read(/channel fails/);
  const [weakDb, wrong] = await now();
  // In each polarisation: 0.317 µW/GHz of signal, and 1.58 · hν · (10^2.2 − 1) of the amplifier's noise.
  expect(weakDb).toBeCloseTo(10 * Math.log10(0.317 / 0.0319), 0);
  expect(wrong).toBeGreaterThan(200);
  await app.field("Power").fill("-15");
  await app.field("Format").selectOption({ label: "PM-QPSK" });
  await read(/PM-QPSK needs.*channel works/);
  await expect(app.canvas("constellation")).toBeVisible();

  // Ten amplifiers make ten times the noise of one, and at this power little else counts.
  const [nearDb] = await now();
  await app.field("Distance").fill("10");
  await expect.poll(async () => (await now())[0]).toBeCloseTo(nearDb - 10, 0);
});

test("a term explains itself to the pointer and to the keyboard", async ({ app, page }) => {
  await app.open();
  const [term, tip] = [app.button("PSD", page.getByLabel("Spectrum", { exact: true })), page.getByRole("tooltip")];
  await term.hover();
  await expect(tip).toContainText("Power spectral density");
  await page.mouse.move(0, 0);
  await expect(tip).toHaveCount(0);
  await term.focus();
  await page.keyboard.press("Tab");
  await expect(tip).toContainText("Quadrature amplitude modulation");
  await page.keyboard.press("Escape");
  await expect(tip).toHaveCount(0);
});

test("the lesson on order marks long and short channels", async ({ app }) => {
  await app.open("#lesson=order");
  await app.settled();
  const svg = await app.svg("spectrum");
  expect(["long", "short"].map((word) => svg.match(new RegExp(`>\\s*${word}\\s*<`, "g")).length)).toEqual([4, 4]);
});

test("more power stops helping where the amplifiers make two thirds of the noise", async ({ app }) => {
  const read = await begin(app, "Why more power stops helping");
  const now = () => read(/SNR of ([\d.]+) dB, and (\d+)%/);
  const [peakDb, peakShare] = await now();
  expect(Math.abs(peakShare - 67)).toBeLessThan(8);
  await app.field("Power").fill("5");
  await expect.poll(async () => (await now())[1]).toBeLessThan(25);
  expect((await now())[0]).toBeLessThan(peakDb - 2);
  await app.field("Power").fill("-5");
  await expect.poll(async () => (await now())[1]).toBeGreaterThan(90);
  expect((await now())[0]).toBeLessThan(peakDb - 2);
});

test("the fixed grid keeps its width at a lower rate, and fails at a distance", async ({ app }) => {
  const read = await begin(app, "Fixed against flexible");
  const widths = () => read(/flexible grid: ([\d.]+) GHz.*needs (\d+) GHz/);
  const before = await widths();
  await app.field("Data rate").fill("100");
  const after = await widths();
  expect([before[1], after[1]]).toEqual([550, 550]);
  expect(after[0]).toBeLessThan(0.7 * before[0]);
  await app.field("Data rate").fill("200");
  await app.field("Distance").fill("30");
  const [ghz, empty] = await read(/(?:needs|takes) (\d+) GHz.*has (\d+) slots left empty/);
  // Eleven channels share each fibre.
  expect(ghz / 50 - empty).toBe(11);
  await app.field("Distance").fill("60");
  expect((await read(/fails by ([\d.]+) dB/))[0]).toBeGreaterThan(0);
});

test("formats grow more robust with distance, and the optimiser beats the table", async ({ app }) => {
  const read = await begin(app, "Formats and distance");
  const widths = () => read(/table: ([\d.]+) GHz.*Optimised: ([\d.]+) GHz/);
  const near = await widths();
  await app.field("Distance").fill("30");
  const far = await widths();
  expect(near[1]).toBeLessThan(near[0]);
  expect(far[1]).toBeGreaterThan(near[1]);
  await read(/Optimised.*PM-QPSK/);
});

test("the optimiser leaves gaps that nobody required", async ({ app }) => {
  const read = await begin(app, "Guard bands as a resource");
  const gaps = () => read(/([\d.]+) GHz lies empty.*require ([\d.]+) GHz/);
  const [chosen, required] = await gaps();
  expect([chosen > 5, required]).toEqual([true, 0]);
  await app.field("Guard band").fill("10");
  // Seven gaps between eight channels.
  expect((await gaps())[1]).toBe(70);
});

test("order matters little, unless the links disagree", async ({ app }) => {
  const read = await begin(app, "Does order matter?");
  const [grouped] = await read(/This order: ([\d.]+) GHz\. That is the order to beat/);
  await app.button("Interleaved").click();
  const [interleaved] = await read(/This order: ([\d.]+) GHz\. Grouped/);
  expect(Math.abs(interleaved / grouped - 1)).toBeLessThan(0.06);
  await app.button("Links disagree").click();
  expect((await read(/That is (\d+)% more/))[0]).toBeGreaterThan(15);
});

test("a newcomer is refused for lack of continuity, and then of contiguity", async ({ app }) => {
  const read = await begin(app, "Continuity and contiguity");
  expect(await read(/starts at ([\d.]+) GHz/)).toEqual([25]);
  await app.button("A to D").click();
  expect(await read(/starts at (87[\d.]+) GHz/)).toEqual([87.5]);
  await app.field("Data rate").fill("300");
  expect(await read(/widest that they share has (\d) slots.*continuity/)).toEqual([2]);
  await app.field("Data rate").fill("500");
  expect(await read(/A → B has (\d) slots free, but at most (\d).*contiguity/)).toEqual([7, 4]);
});

test("first fit is stepped through, and gains from another order and from more routes", async ({ app, page }) => {
  const read = await begin(app, "First fit against the optimum");
  await read(/Demand 0, B → D at 400 Gb\/s, takes the lowest gap, from 0 GHz. In the end first fit takes 13 slots/);
  await app.button("Next demand").click();
  await read(/Demand 1, A → C at 300 Gb\/s, takes the lowest gap, from 50 GHz/);
  await app.field("Routes").fill("2");
  await read(/Demand 1.*takes route 2 from 0 GHz.*first fit takes 8 slots/);
  await expect(page.locator("[data-testid=turn-map] .route:not(.other)")).toHaveCount(3);
  await expect(page).toHaveURL(/&step=2/);
  await page.reload();
  await read(/Demand 1.*takes route 2/);
  await app.button("Wide first").click();
  await read(/first fit takes 7 slots/);
});

test("protection saves what a cut would lose, for twice the transceivers", async ({ app }) => {
  const read = await begin(app, "Protection");
  await app.field("Cut").selectOption({ label: "A – C" });
  await read(/5 transceivers. Lost: /);
  await app.button("Protected").click();
  await read(/10 transceivers, against .* 5 transceivers without protection. Nothing is lost/);
});

test("Undo brings back the last lesson whole, and an exercise that is opened by key keeps a focus", async ({ app, page }) => {
  await begin(app, "Formats and distance");
  await app.button("Next lesson").click();
  await app.button("Undo").click();
  await expect(page.locator("h2.headline")).toHaveText("Formats and distance");
  await expect(app.canvas("spectrum")).toHaveAttribute("aria-label", /Reach table/);
  await app.button("Undo").click();
  await expect(app.headline).toContainText("16 channels");
  await app.button("Lessons").click();
  await app.button("Take a detour").press("Enter");
  await expect(page.locator("main")).toBeFocused();
});

test("the presentation view enlarges the chart and hides the editors", async ({ app, page }) => {
  await app.open("#view=network");
  const height = async () => (await app.canvas("spectrum").boundingBox()).height;
  const usual = await height();
  await app.button("Present").click();
  await expect.poll(height).toBeGreaterThan(1.2 * usual);
  await expect(page.getByTestId("demands")).toBeHidden();
  await expect(app.button("Start empty")).toBeHidden();
  await page.keyboard.press("Escape");
  await expect(page.getByTestId("demands")).toBeVisible();
});
