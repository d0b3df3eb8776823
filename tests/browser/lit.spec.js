// Editing a network whose channels are lit, and cutting its links.
import { expect, isInSight, linkTo, test } from "./support/page.js";

const SQUARE = {
  ordering: "given",
  nodes: ["A", "B", "C", "D"].map((name) => ({ name })),
  links: ["AB", "BC", "CD", "DA"].map(([from, to]) => ({ from, to, spans: 2 })),
  demands: Array(2).fill({ from: "A", to: "B", gbps: 200, format: "PM-QPSK" }),
};

async function freeze(app, fragment) {
  await app.open(fragment);
  await app.button("Freeze this plan").click();
  await app.solved();
  return app.scenario();
}

test("a lit demand that is protected stays where it is, and gains a lit backup", async ({ app }) => {
  const before = await freeze(app, linkTo(SQUARE));
  await app.button("Network").click();
  await app.field("Protection of demand 1").selectOption("node");
  await expect(app.field("Protection of demand 1")).toHaveValue("node");
  const { backup, protection, ...working } = (await app.scenario()).demands[1];
  expect([working, protection, backup.route]).toEqual([before.demands[1], "node", ["A", "D", "C", "B"]]);
  expect((await app.plan()).channels.map((channel) => channel.lit)).toEqual([true, true, true]);
});

test("an edit that cannot keep a lit channel asks first", async ({ app, page }) => {
  const before = await freeze(app, linkTo({ ...SQUARE, links: SQUARE.links.slice(0, 3) }));
  const refuse = async (words) => {
    await expect(page.getByTestId("notice")).toContainText(words);
    await app.button("Cancel").click();
    expect(await app.scenario()).toEqual(before);
  };
  await app.field("Channel count").fill("1");
  await refuse("would remove 1 lit channel");
  await expect(app.field("Channel count")).toHaveValue("2");
  await app.drop({ "demands.csv": "from,to,gbps\nA,C,100" });
  await refuse("would remove 2 lit channels");
  await app.button("Network").click();
  await page.getByText("Settings", { exact: true }).click();
  await page.getByRole("group", { name: "Formats" }).getByLabel("Transceivers").selectOption("OpenROADM");
  await refuse("would turn off 2 lit channels");
  await app.field("Protection of demand 0").selectOption("link");
  await refuse("No backup was found: every other route meets its lit one");
  await app.button("Remove link 0").click();
  await refuse("would turn off 2 lit channels");

  await freeze(app, linkTo(SQUARE));
  await app.button("Network").click();
  await app.field("Route of demand 0").fill("A > D > C > B");
  await expect(page.getByTestId("notice")).toContainText("would change 1 lit channel");
  await app.button("Make the edit").click();
  expect((await app.scenario()).demands[0].route).toEqual(["A", "D", "C", "B"]);
});

test("a frozen chain has one lane, and shows its channels failing when it grows", async ({ app, page }) => {
  await freeze(app, "");
  await expect(app.canvas("spectrum")).toHaveAttribute("aria-label", /^Spectrum of A → B\. Lit channels: [\d.]+ GHz\. Page/);
  await app.field("Distance").fill("7");
  await expect(app.headline).toContainText("16 of 16 lit channels fail.");
  await expect(page.locator("tr.fails")).toHaveCount(16);
  expect(await app.svg("spectrum")).toContain("Fails");
  await expect(page.locator("main")).not.toContainText(/center_ghz|demands\[|Try again/);
  await page.evaluate(() => scrollTo(0, 0));
  expect(await isInSight(app.button("Plan afresh"))).toBe(true);
  await app.button("Plan afresh").click();
  expect((await app.plan()).channels.filter((channel) => channel.lit)).toEqual([]);
});

test("a cut tells a lost backup from a saved demand, in sight, and names its plan", async ({ app, page }) => {
  await page.setViewportSize({ width: 1366, height: 768 });
  await app.open(`${linkTo({ ...SQUARE, demands: [{ ...SQUARE.demands[0], protection: "link" }] })}&cut=2`);
  const cut = page.getByTestId("cut");
  await expect(cut).toHaveText("In the flexible plan, C – D is cut. Nothing is lost. Left without a backup: 1. Untouched: 0.");
  expect(await isInSight(cut)).toBe(true);
  for (const chart of ["spectrum", "fibre-map"]) expect(await app.svg(chart)).toMatch(/>\s*Cut\s*</);
  await app.button("Fixed").click();
  await expect(cut).toContainText("In the fixed-grid plan,");
  await expect(app.button("Freeze the fixed-grid plan")).toBeEnabled();
});

test("a split demand loses the same traffic to a cut before and after it is frozen", async ({ app, page }) => {
  await app.open(`${linkTo({ ...SQUARE, ordering: "optimize", limits: { max_carriers: 2 }, demands: [{ from: "A", to: "C", gbps: 800 }] })}&cut=0`);
  await expect(page.getByTestId("cut")).toContainText("Lost: 1 carrier, 400 Gb/s.");
  await app.button("Freeze this plan").click();
  await expect(page.getByTestId("cut")).toContainText("Lost: 1 demand, 400 Gb/s.");
});

test("a protected demand whose second route is full says so", async ({ app, page }) => {
  const limits = { enforce_band: true, band_ghz: 300, reserved: [{ low_ghz: 0, high_ghz: 300, link: 2 }] };
  await app.open(linkTo({ ...SQUARE, limits, demands: [{ from: "A", to: "B", gbps: 600, protection: "node" }] }));
  await expect(page.getByTestId("problems")).toContainText(/no room on a second route.*needs at least 50\.0 GHz, and the fibre from "D" to "C" has 0\.0 free/);
});
