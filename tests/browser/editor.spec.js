import { expect, isInSight, linkTo, test } from "./support/page.js";

const disclose = (page, title) => page.locator("summary", { hasText: title }).click();

test("a four-node network is built by pointer and solved", async ({ app, page }) => {
  await app.open("#view=network");
  await app.button("Start empty").click();
  await expect(app.headline).toContainText("no traffic yet");
  const box = await page.getByTestId("drawing").boundingBox();
  const at = (x, y) => ({ x: box.x + x * box.width, y: box.y + y * box.height });
  const [a, b, c, d] = [at(0.2, 0.2), at(0.8, 0.2), at(0.8, 0.8), at(0.2, 0.8)];
  for (const node of [a, b, c, d]) await page.mouse.click(node.x, node.y);
  await app.button("Link").click();
  for (const [from, to] of [[a, b], [b, c], [c, d]]) await app.drag(from, to);
  await app.button("Demand").click();
  for (const node of [a, d, b, c]) await page.mouse.click(node.x, node.y);
  expect((await app.plan()).channels.map((channel) => channel.route.join(""))).toEqual(["ABCD", "BC"]);
  await expect(app.status).toContainText("Optimal");

  await app.button("Move").click();
  await app.drag(d, at(0.5, 0.5));
  const { nodes } = await app.scenario();
  expect(nodes[3].x).toBeCloseTo((nodes[0].x + nodes[1].x) / 2, 0);
  await app.button("Remove").click();
  await page.mouse.click(b.x, b.y);
  await expect(page.getByTestId("tally")).toHaveText("3 nodes, 1 link, 1 demand");
});

test("nodes are linked and removed by keyboard", async ({ app, page }) => {
  await app.open("#view=network");
  await app.button("Link").click();
  await app.button("Node A").press("Enter");
  await app.button("Node C").press("Enter");
  await app.button("Node B").press("Delete");
  await expect(page.getByTestId("tally")).toHaveText("2 nodes, 1 link, 6 demands");
});

test("undo and redo take back a whole slide, by button and by key", async ({ app, page }) => {
  await app.open();
  const before = await app.widthGhz();
  await expect(app.button("Undo")).toBeHidden();
  await app.field("Distance").evaluate((slider) => {
    for (slider.value = 7; slider.value < 15; slider.stepUp()) slider.dispatchEvent(new Event("input", { bubbles: true }));
  });
  const after = await app.widthGhz();
  expect(after).toBeGreaterThan(before);
  await app.button("Undo").click();
  expect(await app.widthGhz()).toBe(before);
  await expect(app.field("Distance")).toHaveValue("6");
  await page.keyboard.press("Control+Shift+Z");
  expect(await app.widthGhz()).toBe(after);
});

test("fields take decimal commas and exponents, and an error leaves the last good plan", async ({ app, page }) => {
  await app.open("#view=network");
  await disclose(page, "Settings");
  await app.type("Attenuation", "0,2");
  await expect(app.field("Power weight")).toBeHidden();
  await page.getByText("Advanced").click();
  await app.type("Power weight", "1e-3");
  const good = await app.widthGhz();
  for (const [label, text, error] of [
    ["Attenuation", "-1", /from 0\.01 to 1000 dB\/km/],
    ["Guard band", "wide", /Enter a number/],
    ["Name of node 1", "A", /also named "A"/],
    ["Route of demand 0", "A > X > C", /No node named "X"/],
  ]) {
    await app.type(label, text);
    await expect(app.field(label)).toHaveAttribute("aria-invalid", "true");
    await expect(app.field(label)).toHaveAccessibleDescription(error);
  }
  expect(await app.widthGhz()).toBe(good);
  expect(await app.scenario()).toMatchObject({ fiber: { attenuation_db_km: 0.2 }, weights: { power: 0.001 } });
});

test("generators make a ring and seeded traffic", async ({ app, page }) => {
  await app.open("#view=network");
  await disclose(page, "Generate");
  await app.type("Spans per link", "2");
  await app.button("Make a ring").click();
  expect(await app.widthGhz()).toBe(25);
  const draw = async (seed) => {
    await app.type("Seed of the draw", seed);
    await app.button("Random pairs").click();
    return (await app.scenario()).demands;
  };
  const [first, other, again] = [await draw("7"), await draw("8"), await draw("7")];
  expect(first).toHaveLength(20);
  expect(again).toEqual(first);
  expect(other).not.toEqual(first);
});

test("editing keeps span lists, parallel and one-way links, and coordinates", async ({ app }) => {
  const links = [
    { from: "A", to: "B", spans: [{ length_km: 80, noise_figure_db: 6 }, { length_km: 50, loss_db: 14 }] },
    { from: "A", to: "B", spans: 3, one_way: true, fiber: { n_sp: 2 } },
  ];
  const nodes = [{ name: "A", latitude: 57.7, longitude: 12 }, { name: "B" }];
  await app.open(`${linkTo({ nodes, links, demands: [{ name: "gold", from: "A", to: "B", gbps: 100, links: [1] }] })}&view=network`);
  await app.type("Name of node 1", "Oslo");
  await app.type("Rate of demand 0", "400");
  await app.button("Node A").press("ArrowLeft");
  const edited = await app.scenario();
  expect(edited.links).toEqual(links.map((link) => ({ ...link, to: "Oslo" })));
  expect(edited.nodes[0]).toMatchObject(nodes[0]);
  expect(edited.demands).toEqual([{ name: "gold", from: "A", to: "Oslo", gbps: 400, links: [1] }]);
});

test("thousands of demands are edited a page at a time", async ({ app, page }) => {
  const nodes = Array.from({ length: 100 }, (_, index) => ({ name: `N${index}` }));
  const links = nodes.map((node, index) => ({ from: node.name, to: `N${(index + 1) % 100}`, spans: 1 }));
  const demands = Array.from({ length: 3000 }, (_, index) => ({ ...links[index % 100], spans: undefined, gbps: 100 }));
  await app.load(`${linkTo({ nodes, links, demands })}&view=network`);
  await expect(page.getByTestId("demands").locator("tbody tr")).toHaveCount(10);
  await app.field("Page of demands").fill("299");
  await app.type("End of demand 2999", "N50");
  expect((await app.scenario()).demands[2999]).toEqual({ from: "N99", to: "N50", gbps: 100 });
});

const UNEQUAL = {
  nodes: ["A", "B", "C"].map((name) => ({ name })),
  links: [{ from: "A", to: "B", spans: 2 }, { from: "B", to: "C", spans: 10 }],
  demands: [{ from: "A", to: "C", gbps: 200 }],
};

test("links come back to their own lengths, whatever was touched between two slides", async ({ app }) => {
  await app.open(linkTo(UNEQUAL));
  await app.field("Distance").fill("1");
  await app.field("Data rate").fill("300");
  await app.field("Slots").selectOption("12.5");
  await app.field("Distance").fill("10");
  expect((await app.scenario()).links).toEqual(UNEQUAL.links);
});

test("Back and Forward lose no edit, neither one that was undone nor one just made", async ({ app, page }) => {
  await app.open();
  await app.field("Distance").fill("9");
  await app.field("Data rate").fill("300");
  await app.button("Undo").click();
  await page.goBack();
  await expect(app.field("Distance")).toHaveValue("6");
  await page.goForward();
  await app.button("Redo").click();
  await expect(app.field("Data rate")).toHaveValue("300");

  await app.open();
  await app.field("Distance").evaluate(async (slider) => {
    // More steps than the address follows at once.
    for (let spans = 40; spans >= 9; spans--) {
      slider.value = spans;
      slider.dispatchEvent(new Event("input", { bubbles: true }));
      await new Promise((resolve) => setTimeout(resolve));
    }
    history.back();
  });
  await expect(app.field("Distance")).toHaveValue("6");
  await page.goForward();
  await expect(app.field("Distance")).toHaveValue("9");
});

test("a node keeps the focus, and moves with each press of a key", async ({ app, page }) => {
  await app.open("#view=network");
  const node = app.button("Node B");
  const left = async () => (await node.locator("circle").boundingBox()).x;
  const before = await left();
  await node.focus();
  for (let press = 0; press < 3; press++) await page.keyboard.press("ArrowLeft");
  await expect(node).toBeFocused();
  expect(before - (await left())).toBeCloseTo(36, 0);
});

test("parallel links have their own names, a zoom ends with its plan, and a row's explanation comes into sight", async ({ app, page }) => {
  await app.open(`${linkTo({ ...UNEQUAL, links: [...UNEQUAL.links, UNEQUAL.links[0]] })}&zoom=5,15`);
  await expect(app.field("Fibre").locator("option")).toHaveText(["A → B (link 0)", "B → A (link 0)", "B → C", "C → B", "A → B (link 2)", "B → A (link 2)"]);
  await expect(app.button("Show all", page.getByTestId("spectrum"))).toBeVisible();
  await app.field("Data rate").fill("400");
  await expect(page).not.toHaveURL(/zoom=/);
  await app.open();
  await app.button("15", page.getByTestId("channels")).click();
  await expect.poll(() => isInSight(page.getByTestId("explanation"))).toBe(true);
});

test("a catalogue's table and a ring's labels are not clipped", async ({ app, page }) => {
  await app.open(`${linkTo({ ...UNEQUAL, transceivers: "openroadm" })}&view=network`);
  await disclose(page, "Settings");
  const table = page.getByRole("group", { name: "Table of modes" });
  await expect(table.locator("tbody tr")).toHaveCount(10);
  expect(await table.evaluate((box) => box.scrollWidth - box.clientWidth)).toBe(0);
  await app.open("#preset=ring-5");
  const drawing = await page.getByTestId("drawing").boundingBox();
  const bottoms = await page.getByTestId("drawing").locator(".length").evaluateAll((all) => all.map((text) => text.getBoundingClientRect().bottom));
  expect(bottoms).toHaveLength(5);
  expect(Math.max(...bottoms)).toBeLessThanOrEqual(drawing.y + drawing.height + 0.5);
});
