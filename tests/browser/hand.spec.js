import { QAM16, TWO_CHANNELS, expect, linkTo, test } from "./support/page.js";

/** The light theme's red, at 85% over white. */
const FAILING = [207, 69, 84];
const free = { ...TWO_CHANNELS, demands: TWO_CHANNELS.demands.map((demand) => ({ ...demand, format: undefined })) };

test("dragging a channel moves its carrier and PSD, and every SNR with them", async ({ app, page }) => {
  await app.open(`${linkTo(TWO_CHANNELS)}&view=hand`);
  // The fixed grid's carriers are at 25 and 75 GHz.
  await expect(app.headline).toContainText("Your plan takes 87.5 GHz, and works. The solver's takes 75.0");
  const [before, [block]] = [await app.plan(), await app.blocks("spectrum", QAM16)];
  // A little short of touching its neighbour, which it then snaps to.
  await app.drag(block, { x: block.x - block.width / 2 + 3, y: block.y - 8 });
  const after = await app.plan();
  expect(after.channels[1].center_ghz).toBe(62.5);
  expect(after.channels[1].psd_uw_ghz).toBeGreaterThan(before.channels[1].psd_uw_ghz);
  expect(after.channels[0].snr_db).toBeLessThan(before.channels[0].snr_db);
  await expect(app.headline).toContainText("It is a draw.");

  const [moved] = await app.blocks("spectrum", QAM16);
  await app.drag(moved, { x: moved.x - moved.width / 2, y: moved.y });
  await expect(page.getByTestId("faults")).toContainText("Channels 0 and 1: overlap");
  await expect(app.headline).toContainText("2 channels fail");
  expect(await app.blocks("spectrum", FAILING)).not.toHaveLength(0);
});

test("a plan is made by keyboard, kept in the address, and undone", async ({ app, page }) => {
  await app.open(`${linkTo(free)}&view=hand`);
  const before = (await app.plan()).channels[1];
  await app.canvas("spectrum").focus();
  for (const key of ["]", "]", "ArrowRight", "ArrowRight", "d", ...Array(5).fill("ArrowDown")]) await page.keyboard.press(key);
  const after = (await app.plan()).channels[1];
  expect([before.format, after.format, after.center_ghz]).toEqual(["PM-QPSK", "PM-8QAM", before.center_ghz + 2]);
  expect(10 * Math.log10(after.psd_uw_ghz / before.psd_uw_ghz)).toBeCloseTo(-1, 6);

  await app.type("PSD", "0,1");
  await expect(page.getByTestId("faults")).toContainText(/Channel 1: the SNR is [\d.]+ dB short/);
  await expect(page.locator("tr.fails")).toHaveCount(1);
  await app.button("Close all gaps").click();
  const closed = await app.plan();
  expect(closed.spectrum_ghz).toBeCloseTo(50 + 200 / 6, 6);
  await app.button("Undo").click();
  expect((await app.plan()).channels[1].center_ghz).toBe(after.center_ghz);
  await app.button("Redo").click();

  await page.context().grantPermissions(["clipboard-write"]);
  await app.button("Copy link").click();
  await page.reload();
  expect(await app.plan()).toEqual(closed);
});
