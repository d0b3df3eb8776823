import { QAM16, TWO_CHANNELS, expect, linkTo, scenarioIn, test } from "./support/page.js";

const SQUARE = {
  ordering: "given",
  nodes: ["A", "B", "C", "D"].map((name) => ({ name })),
  links: ["AB", "BC", "CD", "DA"].map(([from, to]) => ({ from, to, spans: 2 })),
  demands: [
    { from: "A", to: "B", gbps: 200, format: "PM-16QAM", protection: "link" },
    { from: "A", to: "B", gbps: 100 },
  ],
};
const pins = ({ demand, role, links, format, center_ghz, psd_uw_ghz }) => [demand, role, links, format, center_ghz, psd_uw_ghz];

test("a plan is frozen, takes one more demand without moving, and shows what a cut does", async ({ app, page }) => {
  await app.open(linkTo(SQUARE));
  const before = await app.plan();
  const isSolid = async () => {
    const [{ x, y, height }] = await app.blocks("spectrum", QAM16);
    const box = await app.canvas("spectrum").boundingBox();
    const pixel = await app.canvas("spectrum").evaluate(
      (canvas, [across, down]) => {
        const copy = new OffscreenCanvas(1, 1).getContext("2d");
        copy.drawImage(canvas, -Math.round(across * canvas.width), -Math.round(down * canvas.height));
        return [...copy.getImageData(0, 0, 1, 1).data];
      },
      [(x - box.x) / box.width, (y - height / 2 + 4 - box.y) / box.height],
    );
    return QAM16.every((part, index) => Math.abs(pixel[index] - part) < 4);
  };
  expect(await isSolid()).toBe(true);
  await app.button("Freeze this plan").click();
  await expect(page.getByTestId("service")).toContainText("Lit: 3 of 3 channels. Planning afresh would take");
  await app.settled();
  expect(await isSolid()).toBe(false);

  await app.button("Network").click();
  await app.button("Add demand").click();
  await app.button("Plan").click();
  await app.settled();
  const after = await app.plan();
  expect(after.channels.filter((channel) => channel.lit).map(pins)).toEqual(before.channels.map(pins));
  expect(after.channels.filter((channel) => !channel.lit).map((channel) => channel.demand)).toEqual([2]);

  await app.button("Cut").click();
  await expect(page.getByTestId("cut")).toContainText("A – B is cut. Lost: 2 demands, 200 Gb/s. (1: A → B, 2: A → B) Saved by protection: 1. Untouched: 0.");
  await expect(page.locator("[data-testid=drawing] .cut")).toHaveCount(1);
  await expect(page).toHaveURL(/cut=0/);
  expect(scenarioIn(page.url()).demands[0].backup.route).toEqual(["A", "D", "C", "B"]);
  await app.open(new URL(page.url()).hash.replace("cut=0", "cut=2"));
  await expect(page.getByTestId("cut")).toContainText("C – D is cut. Nothing is lost.");

  await app.button("Plan afresh").click();
  expect((await app.plan()).channels.some((channel) => channel.lit)).toBe(false);
});

test("the narrowest plan takes no more traffic, and one with SNR to spare does", async ({ app, page }) => {
  await app.open("#preset=chain-6");
  await app.button("Freeze this plan").click();
  await expect(page.getByTestId("service")).toContainText("Of these, 16 have no SNR to spare");
  await expect(app.headline).not.toContainText("saves");
  await app.button("Replan with 0.5 dB to spare, and freeze").click();
  await expect(page.getByTestId("service")).toContainText("Lit: 16 of 16 channels. Planning afresh would take");
  await app.button("Network").click();
  await app.button("Add demand").click();
  await app.button("Plan").click();
  await app.settled();
  const plan = await app.plan();
  expect([plan.channels.length, plan.blocked]).toEqual([17, []]);
});

test("a plan that overflows is held to the band in one click, and the headline compares traffic", async ({ app, page }) => {
  const demands = Array(7).fill({ from: "A", to: "B", gbps: 300 });
  await app.open(linkTo({ ...TWO_CHANNELS, links: [{ from: "A", to: "B", spans: 1 }], limits: { band_ghz: 110 }, demands }));
  await app.button("Carry only what fits the band").click();
  await expect(app.headline).toContainText("3 of 7 demands are blocked. A flexible grid carries 1200 Gb/s in");
  await expect(app.headline).toContainText("A fixed 50 GHz grid carries 600 Gb/s, so flexibility carries 100% more.");
  await expect(app.status).toContainText("Proved: no plan carries more of the 2100 Gb/s offered.");
  await expect(page.getByTestId("problems")).toContainText("no room");
});

test("the editor reserves a range, protects a demand and refuses half a lit channel", async ({ app, page }) => {
  await app.open(`${linkTo({ ...SQUARE, demands: [SQUARE.demands[1]] })}&view=network`);
  await page.getByText("Settings", { exact: true }).click();
  await app.button("Add range").click();
  await app.type("Bottom of range 0", "0");
  await app.field("Protection of demand 0").selectOption("node");
  await app.settled();
  const plan = await app.plan();
  expect(plan.channels.map((channel) => [channel.role, channel.center_ghz > 100])).toEqual([["working", true], ["backup", true]]);
  await app.type("Lit carrier and PSD of demand 0", "150 10");
  await expect(page.getByTestId("demands").getByRole("alert")).toContainText("a lit channel needs its route");
});

test("a protected plan goes on by hand, with its backup", async ({ app, page }) => {
  await app.open(`${linkTo(SQUARE)}&view=hand`);
  await app.button("Close all gaps").click();
  await app.button("Best powers").click();
  await expect(page).toHaveURL(/hand=/);
  await app.open(new URL(page.url()).hash);
  await expect(app.headline).toContainText("and works");
  expect((await app.plan()).channels.map((channel) => channel.role)).toEqual(["working", "backup", undefined]);
});

test("the lesson on fragmentation refuses the wide demand until the link is replanned", async ({ app, page }) => {
  await app.open("#lesson=fragmentation");
  const notice = page.locator("[data-testid=lesson-notice]:not(.stale)");
  await app.field("Month").fill("6");
  await expect(notice).toContainText("125 GHz is free, in 4 pieces of at most 50 GHz. The demand of 600 Gb/s needs 75 GHz, and is refused.");
  await app.button("Make room").click();
  await expect(notice).toContainText("All 6 channels are carried. One channel had to move");
  expect((await app.plan()).channels.filter((channel) => channel.lit)).toHaveLength(4);
  await expect(page).toHaveURL(/&channel=\d/);
});

test("the capacity study runs on the open network, and a point opens with its hard band", async ({ app, page }) => {
  await app.load(`${linkTo({ ...SQUARE, demands: [SQUARE.demands[1]] })}&study=capacity&base=mine&band=100&loads=1,30`);
  await expect(page.getByTestId("study-status")).toContainText("6 of 6 solves");
  const rows = String(await app.saved(app.button("All points (CSV)"))).trim().split("\n");
  // 12 channels of PM-64QAM fit the one fibre of the shortest route, and 2 slots.
  expect(rows.filter((row) => row.includes(",30,")).map((row) => row.split(",").slice(0, 4).join()).sort()).toEqual([
    "fixed,30,3000,200",
    "flexible,30,3000,1200",
    "reach,30,3000,1200",
  ]);
  await page.getByText("All points", { exact: true }).click();
  await page.getByRole("row", { name: /^fixed 30/ }).click();
  await expect(app.headline).toContainText("18 of 30 demands are blocked.");
  await expect(page).toHaveURL(/&effort=0\.1\b/);
});

test("by hand, a frozen plan takes its pins, and its channels say that they cannot be changed", async ({ app, page }) => {
  await app.open("#view=hand");
  await app.button("Close all gaps").click();
  await app.button("Plan").click();
  await app.solved();
  await app.button("Freeze this plan").click();
  await app.button("By hand").click();
  await expect(app.headline).toContainText("and works");
  await app.field("Channel").selectOption("0");
  await expect(page.getByText("Lit channels cannot be changed.")).toBeVisible();
  await expect(app.field("Carrier")).toHaveCount(0);
});

test("a by-hand plan without some demands is not said to work, and a pin compares the traffic", async ({ app }) => {
  const demands = Array(3).fill({ from: "A", to: "B", gbps: 200, format: "PM-16QAM" });
  await app.open(`${linkTo({ ...SQUARE, demands, limits: { band_ghz: 50, enforce_band: true } })}&view=hand`);
  await expect(app.headline).toContainText("but leaves out 1 demand.");
  await app.button("Plan").click();
  await app.solved();
  await app.against("Pin this plan");
  await expect(app.headline).toContainText("The pinned plan carries 400 Gb/s in 50 GHz.");
});

test("lit channels that an edit has broken are not waited for, and a cut goes with its link", async ({ app, page }) => {
  await app.open("#preset=chain-6&cut=0");
  await app.button("Freeze this plan").click();
  await app.solved();
  await app.field("Distance").fill("9");
  await expect(page.getByTestId("service")).toContainText("There is no plan that keeps the lit channels.");
  await app.button("Plan afresh").click();
  await app.button("Network").click();
  await app.button("Remove link 0").click();
  await app.button("Plan").click();
  await app.solved();
  await expect(page.getByTestId("cut")).toHaveCount(0);
});
