// Routing and spectrum assignment: first fit, routes by hand, their exercises, and the working.
import { App, TWO_CHANNELS, disclose, expect, handIn, handKey, linkTo, test } from "./support/page.js";

/** Two demands of 50 GHz from A to C, which fit 50 GHz only if one goes by B. */
const TRIANGLE = {
  formats: [{ name: "PM-16QAM", efficiency: 8, snr_threshold: 32.6 }],
  nodes: ["A", "B", "C"].map((name) => ({ name })),
  links: [["A", "B"], ["B", "C"], ["A", "C"]].map(([from, to]) => ({ from, to, spans: 2 })),
  demands: Array(2).fill({ from: "A", to: "C", gbps: 400 }),
};

async function drawVia(student, act) {
  await student.button("Draw")[act]();
  for (const node of [1, 2]) {
    await expect(student.page.getByTestId("drawn")).toContainText(node === 1 ? "A → …" : "A → B → …");
    await student.page.locator(`[data-testid=drawing] [data-node="${node}"] circle`)[act]({ force: true });
  }
}

/** Each places both demands, and sends the second by B in its lowest gap. */
const WAYS = {
  async pointer(student) {
    for (const placed of ["leaves out 1 demand", "100 GHz, and works"]) {
      await student.button("Place").click();
      await expect(student.headline).toContainText(placed);
    }
    await drawVia(student, "click");
    await student.button("Lowest gap").click();
  },
  async touch(student) {
    for (let demand = 0; demand < 2; demand++) await student.button("Place").tap();
    await drawVia(student, "tap");
    await student.button("Lowest gap").tap();
  },
  async keyboard({ page, ...student }) {
    await student.button("Place").focus();
    for (let demand = 0; demand < 2; demand++) await page.keyboard.press("Enter");
    await expect(student.field("Channel")).toBeFocused();
    await student.field("Route").press("ArrowDown");
    await student.button("Lowest gap").press("Enter");
  },
};

test("a routing exercise goes from its author, through students by pointer, touch and keyboard, to the class table", async ({ app, page, browser }) => {
  await app.open(`${linkTo(TRIANGLE)}&view=hand`);
  await disclose(page, "Set an exercise");
  const form = page.getByTestId("exercise");
  await app.field("Task").fill("Halve it.");
  for (const [target, warning] of [["40", "none is narrower than 50 GHz"], ["100", "meets the target already"]]) {
    await app.button("Copy the solver's").click();
    await app.type("Target", target);
    await expect(form).toContainText(warning);
  }
  await app.button("Start empty").click();
  await app.field("Start from my plan").check();
  await app.type("Target", "50");
  await expect(form.locator(".cue")).toHaveCount(0);
  await app.field("Hide the solver's plan").check();
  const [task, links] = [await app.field("Link for the students").inputValue(), []];

  for (const [way, solve] of Object.entries(WAYS)) {
    const phone = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };
    const student = new App(await browser.newPage(way === "touch" ? phone : {}), task);
    await student.open();
    await expect(student.headline).toContainText("Your spectrum is empty.");
    await solve(student);
    await expect(student.headline).toContainText("That meets the target");
    await expect(student.page.getByTestId("fibre-map")).toContainText("The selected channel's route");
    links.push(await handIn(student, way, ""));
    if (way === "keyboard") {
      await student.button("Remove").click();
      links.push(await handIn(student, "half", ""));
      await student.page.reload();
      await expect(student.headline).toContainText("leaves out 1 demand");
      await student.button("Start over").click();
      await expect(student.headline).toContainText("Your spectrum is empty.");
    }
    expect(student.complaints).toEqual([]);
    await student.page.close();
  }

  await disclose(page, "Mark a class");
  const mailed = [links[0].replace(/.{76}/g, "$&\n> "), links[1].replaceAll("&", "&amp;"), `https://x.safelinks.example/?url=${encodeURIComponent(links[2])}&data=1`];
  await app.field("The students' links").fill([...mailed, links[3], links[0]].join("\nThanks\n"));
  const table = page.getByTestId("class");
  await expect(table).toContainText("4 links: 3 valid, 3 within the target.");
  await expect(table.getByRole("row", { name: /^pointer/ })).toContainText("there 2 times");
  await app.button("half", table).click();
  await expect(app.headline).toContainText("leaves out 1 demand");
  await (await app.fileItem("QR code and embedding")).click();
  expect(await app.field("For a course page").inputValue()).not.toMatch(/name=|hand=/);
});

test("a channel is split over two routes, and the list of channels is gone through by key", async ({ app }) => {
  await app.open(`${linkTo({ ...TRIANGLE, limits: { max_carriers: 2 }, demands: TRIANGLE.demands.slice(1) })}&view=hand&channel=0${handKey("0,0,25,12,2")}`);
  await app.button("Split").click();
  await app.type("This carrier's rate", "300");
  await app.field("Channel").press("ArrowDown");
  await expect(app.field("This carrier's rate")).toHaveValue("100");
  await app.field("Route").selectOption({ label: "A → B → C, 400 km" });
  await app.button("Lowest gap").click();
  const { channels } = await app.plan();
  expect(channels.map(({ gbps, route, center_ghz }) => [gbps, route.join(""), center_ghz])).toEqual([[300, "AC", 18.75], [100, "ABC", 6.25]]);
  await app.button("Remove").click();
  expect((await app.plan()).channels.map(({ gbps }) => gbps)).toEqual([400]);
});

test("an overlap is counted alike in the chart and in the headline", async ({ app }) => {
  await app.open(`${linkTo(TRIANGLE)}&view=hand${handKey("0,0,25,12,2;1,0,74,12,2")}`);
  await expect(app.headline).toContainText("2 channels fail");
  await expect(app.canvas("spectrum")).toHaveAttribute("aria-label", /Your plan: fails on 2 of 2 channels/);
});

test("an answer that is too long is kept, and gives no link", async ({ app, page }) => {
  await app.open("#exercise=detour");
  await app.button("Hand in").click();
  await app.field("Your answer").fill("x".repeat(4010));
  await expect(page.getByRole("alert")).toContainText("Shorten your answer by 10 characters");
  await expect(app.field("Link to hand in")).toHaveCount(0);
  await expect(page).toHaveURL(/answer=/);
  await page.reload();
  await app.button("Hand in").click();
  await expect(app.field("Your answer")).toHaveValue("x".repeat(4010));
});

test("the plan is compared against first fit, whose steps follow an edit", async ({ app, page }) => {
  await app.open(linkTo(TRIANGLE));
  await app.against("First fit");
  await expect(app.headline).toContainText("First fit with a reach table takes 100 GHz, so the optimiser saves 50%");
  await app.button("Next demand").click();
  const turn = page.getByTestId("turn");
  await expect(turn).toContainText("Demand 1, A → C at 400 Gb/s, takes the lowest gap, from 50 GHz.");
  await app.field("Routes").fill("2");
  await expect(turn).toContainText("takes route 2 from 0 GHz");
  await expect(turn.getByRole("listitem")).toHaveText([/A → C, 200 km.*fits from 50 GHz/, /A → B → C, 400 km.*fits from 0 GHz/]);
  expect(await app.svg("first-fit")).toMatch(/Fits.*Free on route 1.*Taken/s);
});

test("the working ends in the channel's SNR, and follows the selection", async ({ app, page }) => {
  await app.open(`${linkTo(TWO_CHANNELS)}&channel=0`);
  await disclose(page, "Show the working");
  const result = page.getByTestId("working").locator("math").last();
  for (const { snr_db } of (await app.plan()).channels) {
    await expect.poll(async () => parseFloat((await result.textContent()).slice(1))).toBeCloseTo(snr_db, 2);
    await app.button("Next channel up").click();
  }
  expect(await result.evaluate((element) => element instanceof MathMLElement)).toBe(true);
});
