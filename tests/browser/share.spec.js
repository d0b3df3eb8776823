import { readFileSync } from "node:fs";
import { deflateRawSync } from "node:zlib";
import { App, TWO_CHANNELS, expect, linkTo, scenarioIn, test, withoutTime } from "./support/page.js";

test("a copied link gives the identical plan and view in a fresh browser", async ({ app, page, browser }) => {
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await app.open();
  await app.field("Distance").fill("11");
  await app.solved();
  await app.button("12", page.getByTestId("channels")).click();
  await app.button("Copy link").click();
  await expect(app.button("Copied")).toBeVisible();
  const link = await page.evaluate(() => navigator.clipboard.readText());
  expect(scenarioIn(link).links[0].spans).toBe(11);

  const other = new App(await browser.newPage(), link);
  await other.open();
  expect(withoutTime(await other.plan())).toEqual(withoutTime(await app.plan()));
  await expect(other.page.getByTestId("explanation")).toContainText("Channel 12, B → C");
  await other.page.close();
});

// Links like this one are in people's course notes. It must never be changed to suit the code.
test("a version 1 link still opens, with its by-hand plan and view", async ({ app, page }) => {
  await app.open(readFileSync(new URL("files/version-1-link.txt", import.meta.url), "utf8").trim());
  await expect(page).toHaveTitle("Göteborg to Oslo · Gridless");
  await expect(app.headline).toContainText("Your plan takes 112.5 GHz, and works. The solver's takes 75.0");
  await expect(page.getByTestId("explanation")).toContainText("Channel 1, Oslo → Göteborg");
  await expect(app.field("PSD")).toHaveValue("17.5");
  await expect(app.button("Show all", page.getByTestId("spectrum"))).toBeEnabled();
});

const whole = linkTo(TWO_CHANNELS);
for (const [kind, fragment, message] of [
  ["cut-off", whole.slice(0, 60), /cut off/],
  ["corrupt", "#v1.____!!!!", /damaged/],
  ["newer", whole.replace("v1", "v2"), /version 2, from a newer Gridless/],
  ["oversized", `#v1.${deflateRawSync(Buffer.alloc(64 << 20, " ")).toString("base64url")}`, /unpacks to over \d+ MB/],
  ["invalid", linkTo({ ...TWO_CHANNELS, links: [{ from: "A", to: "b", spans: 1 }] }), /links\[0\]: no node named "b"/],
]) {
  test(`a link that is ${kind} gets a clear message`, async ({ app, page }) => {
    await app.load(fragment);
    await expect(page.getByTestId("notice")).toContainText(message);
    await expect(app.status).toHaveAttribute("data-state", "error");
    expect(page.url()).toBe(app.url + fragment);
    await app.button("Dismiss").click();
    await app.solved();
  });
}

test("edits make one entry in the history, and Back, Forward and reload work", async ({ app, page }) => {
  await app.open();
  const entries = () => page.evaluate(() => history.length);
  const [first, before] = [await app.widthGhz(), await entries()];
  for (let spans = 7; spans <= 16; spans++) await app.field("Distance").fill(String(spans));
  await expect.poll(() => scenarioIn(page.url()).links[0].spans).toBe(16);
  expect(await entries()).toBe(before + 1);
  const edited = await app.widthGhz();
  await app.button("Network").click();
  await page.goBack();
  await expect(app.field("Distance")).toHaveValue("16");
  await page.goBack();
  await expect(app.field("Distance")).toHaveValue("6");
  expect(await app.widthGhz()).toBe(first);
  await page.goForward();
  await page.reload();
  expect(await app.widthGhz()).toBe(edited);
});

test("names stay text in the page, in SVG and in CSV", async ({ app, page }) => {
  const [markup, formula] = ["<img src=x onerror=alert(1)>", "=1+1"];
  page.on("dialog", (dialog) => app.complaints.push(dialog.message()));
  await app.open(`${linkTo(TWO_CHANNELS)}&view=network&channel=0`);
  await app.type("Name of node 0", formula);
  await app.type("Name of node 1", markup);
  for (const tab of ["By hand", "Plan"]) {
    await app.button(tab).click();
    await expect(page.getByTestId("explanation")).toContainText(`${formula} → ${markup}`);
    await expect(page.locator("img")).toHaveCount(0);
  }
  const svg = await app.svg("spectrum");
  expect(svg).toContain("&lt;img src=x onerror=alert(1)&gt;");
  expect(svg).not.toContain("<img");
  const csv = await app.download("Channels (CSV)");
  expect(csv).toContain(`,'${formula},`);
  expect(csv).not.toContain(",=");
});

test("the scenario, the plan, the channels and a fibre for GNPy download", async ({ app }) => {
  await app.open(linkTo(TWO_CHANNELS));
  expect(await app.scenario()).toMatchObject(TWO_CHANNELS);
  expect(await app.plan()).toMatchObject({ version: 1, status: "optimal", channels: [{ bandwidth_ghz: 50 }, { bandwidth_ghz: 25 }] });
  const rows = (await app.download("Channels (CSV)")).trim().split("\n").map((row) => row.split(","));
  expect(rows.map((row) => row[rows[0].indexOf("format")])).toEqual(["format", "PM-QPSK", "PM-16QAM"]);
  const { spectrum } = JSON.parse(await app.download("This fibre for GNPy (JSON)"));
  expect(spectrum.map((carrier) => carrier.baud_rate / 1e9)).toEqual([expect.closeTo(50, 4), expect.closeTo(25, 4)]);
});

test("every chart downloads as PNG and SVG", async ({ app, page }) => {
  await app.open("#preset=chain-6&channel=0");
  for (const [name, text] of [["spectrum", "PSD"], ["fibre-map", "B → C"], ["search", "Lower bound"], ["power-curve", "dBm"]]) {
    const box = await app.canvas(name).boundingBox();
    const png = await app.saved(await app.chartItem(name, "Save as PNG"));
    expect(png.toString("latin1", 1, 4)).toBe("PNG");
    expect(png.readUInt32BE(16) / box.width).toBeCloseTo(3, 1);
    const svg = await app.svg(name);
    const parse = (svg) => new DOMParser().parseFromString(svg, "image/svg+xml").querySelector(":root:not(:has(parsererror))").textContent;
    expect(await page.evaluate(parse, svg)).toContain(text);
  }
});
