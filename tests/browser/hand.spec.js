import { QAM16, QPSK, TWO_CHANNELS, expect, handKey, linkTo, test } from "./support/page.js";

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
  // Its label stands on the failing block, on the solver's, and in the legend.
  const svg = await app.svg("spectrum");
  expect(svg.match(/>\s*16QAM\s*</g)).toHaveLength(3);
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

test("the status is that of the student's plan, and an empty network is no draw", async ({ app }) => {
  await app.open(`${linkTo(TWO_CHANNELS)}&view=hand${handKey("0,1,25,10,0;1,3,100,0.1,0")}`);
  await expect(app.status).toContainText(/^Fails Channel 1: the SNR/);
  await app.button("Best powers").click();
  await expect(app.status).toContainText(/^Works/);
  await app.open(`${linkTo({ ...TWO_CHANNELS, demands: [] })}&view=hand`);
  await expect(app.headline).toHaveText(/^This network has no traffic yet\. Add some under Network\.\s*$/);
});

test("a by-hand plan outlasts more channels, fewer channels and a new demand", async ({ app }) => {
  await app.open(`${linkTo(free)}&view=hand${handKey("0,1,31,11,0;1,3,107,12,0")}`);
  const carriers = async () => {
    await app.button("By hand").click();
    await expect(app.status).toContainText(/Works|Fails/);
    return (await app.plan()).channels.map((channel) => channel.center_ghz);
  };
  await app.button("Plan").click();
  for (const count of ["1", "3"]) await app.field("Channel count").fill(count);
  const [first, second, added] = await carriers();
  expect([first, second, added > 120]).toEqual([31, 107, true]);
  await app.button("Network").click();
  await app.button("Add demand").click();
  await app.button("Remove demand 2").click();
  expect((await carriers()).slice(0, 2)).toEqual([31, 107]);
});

test("several channels are selected by Shift and a click, and move together", async ({ app, page }) => {
  const three = { ...free, demands: [...free.demands, free.demands[0]] };
  await app.open(`${linkTo(three)}&view=hand${handKey("0,1,25,15,0;1,1,85,15,0;2,1,145,15,0")}`);
  await app.settled();
  const [, middle, top] = (await app.blocks("spectrum", QPSK)).slice(0, 3).sort((a, b) => a.x - b.x);
  await page.mouse.click(middle.x, middle.y);
  await page.keyboard.down("Shift");
  await page.mouse.click(top.x, top.y);
  await page.keyboard.up("Shift");
  await app.drag(top, { x: top.x - top.width / 5 + 2, y: top.y });
  const carriers = (await app.plan()).channels.map((channel) => channel.center_ghz);
  expect(carriers).toEqual([25, expect.closeTo(75, 0), expect.closeTo(135, 0)]);
  expect(carriers[2] - carriers[1]).toBeCloseTo(60, 6);
});

test("a failing channel is told whether it needs power or room, and a hidden fibre is pointed out", async ({ app, page }) => {
  const far = linkTo({ ...free, links: [{ from: "A", to: "B", spans: 10 }] });
  await app.open(`${far}&view=hand&channel=0${handKey("0,3,12.5,5,0;1,3,500,5,0")}`);
  await expect(page.getByTestId("advice")).toContainText("more power");
  await app.open(`${far}&view=hand&channel=0${handKey("0,3,12.5,20,0;1,3,37.5,60,0")}`);
  await expect(page.getByTestId("advice")).toContainText("more room");

  const both = { ...free, demands: [free.demands[0], { from: "B", to: "A", gbps: 200 }] };
  await app.open(`${linkTo(both)}&view=hand&fiber=0${handKey("0,1,25,15,0;1,1,200,15,0")}`);
  await expect(page.getByTestId("cue")).toContainText("Another fibre sets the width");
  await app.button("Show B → A").click();
  await expect(page.getByTestId("cue")).toHaveCount(0);
});

test("the carriers of a split demand are planned by hand one by one", async ({ app }) => {
  const demands = [{ from: "A", to: "B", gbps: 800 }];
  await app.open(`${linkTo({ ...free, transceivers: "openzr+", limits: { max_carriers: 2 }, demands })}&view=hand&channel=0.1`);
  const before = await app.plan();
  await app.type("Carrier", "400");
  const after = await app.plan();
  expect(after.channels.map((channel) => channel.center_ghz)).toEqual([before.channels[0].center_ghz, expect.closeTo(400, -1.2)]);
  await expect(app.headline).toContainText("and works");
});
