import { readFileSync } from "node:fs";
import { TWO_CHANNELS, expect, handKey, linkTo, test } from "./support/page.js";

const GNPY = readFileSync(new URL("files/gnpy-topology.json", import.meta.url), "utf8");

test("a dropped GNPy topology gets traffic and a plan", async ({ app, page }) => {
  const fetched = [];
  page.on("request", (request) => fetched.push(request.url()));
  await app.open();
  expect(fetched.filter((url) => url.includes("importer"))).toEqual([]);
  await app.drop({ "network.json": GNPY });
  await expect(page.getByTestId("import")).toContainText(/Opened network\.json.*GNPy/);
  await app.button("Generate traffic").click();
  await expect(app.headline).toContainText(/carries \d+ channels in/);
  await app.field("Traffic").selectOption("all_pairs");
  await expect(app.headline).toContainText("carries 6 channels in");
  const routes = (await app.plan()).channels.map((channel) => channel.route.join(" "));
  expect(routes).toContainEqual(expect.stringMatching(/Arendal.*Bergen.*Cork/));
});

test("an assumption of the import can be changed", async ({ app, page }) => {
  await app.open();
  // One degree along the equator is 111.2 km.
  await app.drop({ "zoo.gml": 'graph [ node [ id 0 label "P" Longitude 10 Latitude 0 ] node [ id 1 label "Q" Longitude 11 Latitude 0 ] edge [ source 0 target 1 ] ]' });
  await expect(page.getByTestId("import")).toContainText("assumed");
  await app.type("Length over great-circle distance", "2");
  await app.solved();
  expect((await app.scenario()).links[0].length_km).toBeCloseTo(222.4, 0);
});

test("a scenario saved as UTF-16 opens through the file picker", async ({ app, page }) => {
  await app.open();
  const buffer = Buffer.from(`\ufeff${JSON.stringify({ ...TWO_CHANNELS, name: "Ålesund" })}`, "utf16le");
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), (await app.fileItem("Open")).click()]);
  await chooser.setFiles({ name: "mine.json", mimeType: "application/json", buffer });
  await expect(page).toHaveTitle(/Ålesund/);
  expect(await app.widthGhz()).toBe(75);
});

test("demands pasted from a spreadsheet go on the open network", async ({ app, page }) => {
  await app.open(linkTo(TWO_CHANNELS));
  await page.evaluate(() => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", "From\tTo\tGb/s\r\nB\tA\t300\r\n");
    document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
  });
  await expect(app.headline).toContainText("carries 1 channel in");
  expect((await app.scenario()).demands).toMatchObject([{ from: "B", to: "A", gbps: 300 }]);
});

test("a bad file is named with its fault, and nothing is lost", async ({ app, page }) => {
  await app.open(linkTo(TWO_CHANNELS));
  await app.drop({ "typo.json": JSON.stringify({ ...TWO_CHANNELS, limits: { gaurd_ghz: 5 } }) });
  await expect(page.getByTestId("import")).toContainText(/Could not open typo\.json.*did you mean "guard_ghz"/);
  await expect(app.status).toHaveAttribute("data-state", "error");
  await app.button("Close the import's notes").click();
  expect(await app.widthGhz()).toBe(75);
});

test("our own downloads open as what they are", async ({ app, page }) => {
  await app.open(`${linkTo(TWO_CHANNELS)}&view=hand${handKey("0,1,31,11,0;1,3,107,12,0")}`);
  const items = ["Scenario (JSON)", "Plan (JSON)", "Channels (CSV)", "Everything, as a link (text)"];
  const texts = [];
  for (const item of items) texts.push(await app.download(item));
  const [scenario, plan, channels, link] = texts;
  for (const [start, files] of [
    [linkTo(TWO_CHANNELS), { "plan.json": plan }],
    [linkTo(TWO_CHANNELS), { "channels.csv": channels }],
    ["", { "plan.json": plan, "scenario.json": scenario }],
    ["", { "link.txt": link }],
  ]) {
    await app.open(start);
    await app.drop(files);
    await expect(app.headline, Object.keys(files).join()).toContainText("Your plan takes 119.5 GHz, and works");
  }
  await app.open();
  await app.drop({ "channels.csv": channels });
  await expect(page.getByTestId("import")).toContainText(/channels\.csv: it is a plan for another network/);
  await expect(app.headline).toContainText("16 channels");
});

test("a column with two readings is settled by a choice", async ({ app, page }) => {
  await app.open(linkTo(TWO_CHANNELS));
  await app.drop({ "links.csv": "From,To,Spans,Length\nP,Q,12,80\nQ,R,20,75\n" });
  await expect(page.getByTestId("import")).toContainText(/Could not open links\.csv.*could be each span's/);
  await app.field("Length").selectOption("span_length");
  await expect(page.getByTestId("import")).toContainText("Opened links.csv");
  expect((await app.scenario()).links).toMatchObject([{ length_km: 960, spans: 12 }, { length_km: 1500, spans: 20 }]);
});

test("a symmetric matrix is traffic for the open network, until it is said to hold lengths", async ({ app, page }) => {
  await app.open(linkTo(TWO_CHANNELS));
  await app.drop({ "matrix.csv": ",A,B\nA,0,300\nB,300,0\n" });
  await expect(page.getByTestId("import")).toContainText("the matrix holds traffic", { ignoreCase: true });
  expect((await app.scenario()).demands).toMatchObject([{ from: "A", gbps: 300 }, { from: "B", gbps: 300 }]);
  await app.field("Matrix").selectOption("length");
  await expect(page.getByTestId("import")).toContainText("This network has no traffic");
  expect((await app.scenario()).links).toMatchObject([{ from: "A", to: "B", length_km: 300 }]);
});
