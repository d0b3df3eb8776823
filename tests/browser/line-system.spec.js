import { expect, test } from "./support/page.js";

test("a fixed grid that fails says what it loses, and one click lets both grids split", async ({ app }) => {
  await app.open();
  await app.field("Distance").fill("60");
  await app.settled();
  await expect(app.headline).toContainText(/fails by [\d.]+ dB.*loses \d+ of 16 channels/);
  const [, promised] = (await app.headline.textContent()).match(/works in (\d+)\sGHz/);
  await app.button("Let both grids split demands").click();
  await app.settled();
  await expect(app.headline).toContainText(new RegExp(`50 GHz grid (needs|takes)\\D+${promised}\\sGHz`));
  expect((await app.scenario()).limits.max_carriers).toBeGreaterThan(1);
});

test("the fixed grid's spacing is beside the chart", async ({ app }) => {
  await app.open();
  await app.field("Fixed spacing").selectOption("75");
  // Eleven channels share each fibre.
  await expect(app.headline).toContainText(/fixed 75 GHz grid needs 825\sGHz/);
});

test("ROADMs, span powers and modes are set in the editor, and explained along the route", async ({ app, page }) => {
  await app.open("#view=network");
  await page.locator("summary", { hasText: "Settings" }).click();
  await app.field("ROADMs").check();
  await app.type("ROADM loss", "22");
  await app.type("Add and drop OSNR", "38");
  await app.type("Power offsets of link 0", "1.5");
  await app.field("Transceivers").selectOption("OpenROADM");
  await app.field("Transceivers").selectOption("My own modes");
  await app.type("Cost of transceiver 0", "3");
  const { roadm, model, links, transceivers } = await app.scenario();
  expect([roadm.loss_db, model.add_drop_osnr_db, transceivers[0].cost]).toEqual([22, 38, 3]);
  expect(new Set(links[0].spans.map((span) => span.power_offset_db))).toEqual(new Set([1.5]));

  await app.open("#preset=nsfnet-openroadm&channel=0&effort=0.1");
  await expect(page.getByTestId("explanation")).toContainText(/ROADMs' boosters \(ASE\)[1-9]/);
  await expect(app.canvas("route-profile")).toHaveAttribute("data-drawn", "true");
  await expect(page.getByTestId("facts")).toContainText("Transceivers");
});

test("what a fixed grid loses includes the demands that fit no slot", async ({ app }) => {
  await app.open("");
  await app.field("Data rate").fill("600");
  await expect(app.headline).toContainText(/loses 1[1-6] of 16 demands/);
});
