import { App, TWO_CHANNELS, disclose, expect, handIn, linkTo, scenarioIn, test } from "./support/page.js";

test("an exercise goes from its author through three students to the class table", async ({ app, page, browser }) => {
  const demands = TWO_CHANNELS.demands.map((demand) => ({ ...demand, format: undefined }));
  await app.open(`${linkTo({ ...TWO_CHANNELS, demands })}&view=hand`);
  await app.button("Copy the solver's").click();
  await disclose(page, "Set an exercise");
  await app.field("Task").fill("Fit <b>both</b> in 50 GHz.");
  await app.type("Target", "50");
  await app.field("Hide the solver's plan").check();
  await expect(app.field("Hide the solver's plan")).toHaveAccessibleDescription(/no secret from a determined student/);
  const task = await app.field("Link for the students").inputValue();
  expect(scenarioIn(task).exercise).toEqual({ text: "Fit <b>both</b> in 50 GHz.", target_ghz: 50, hide_solution: true });
  expect(task).not.toContain("hand=");

  const student = new App(await browser.newPage(), task);
  await student.open();
  await expect(student.page.getByTestId("task")).toContainText("Fit <b>both</b> in 50 GHz.");
  await expect(student.headline).toContainText("Your plan takes 100 GHz, and works. That is 50 GHz over the target");
  for (const tab of ["Plan", "Network", "By hand"]) {
    await student.button(tab).click();
    await student.solved();
    await expect(student.page.locator("[data-testid=spectrum-ghz], canvas[aria-label*=Flexible], [data-testid=facts]")).toHaveCount(0);
  }
  const idle = await handIn(student, "Student 1", "");
  await student.field("Channel").selectOption({ label: "All on this fibre" });
  await student.field("Format").selectOption({ label: "PM-16QAM" });
  await student.button("Close all gaps").click();
  await expect(student.headline).toContainText("Your plan takes 50 GHz, and works. That meets the target");
  const good = await handIn(student, "=Student 2", "Denser, then closer.");

  // With one span in place of four, a power works that fails on the lecturer's link.
  await student.type("PSD", "2");
  await student.button("Network").click();
  await student.type("Spans of link 0", "1");
  await student.button("By hand").click();
  await expect(student.headline).toContainText("meets the target");
  const shortened = await handIn(student, "Student 3", "");
  expect(student.complaints).toEqual([]);
  await student.page.close();

  await disclose(page, "Mark a class");
  await app.field("The students' links").fill(`late: ${idle}\n${good}, ${shortened}\n${good.slice(0, -9)}`);
  const table = page.getByTestId("class");
  await expect(table).toContainText("4 links: 2 valid, 1 within the target.");
  const rows = await table.locator("tbody tr").evaluateAll((all) => all.map((row) => [...row.cells].map((cell) => cell.textContent)));
  expect(rows).toEqual([
    ["Student 1", "100.00", "yes", "no", "", ""],
    ["=Student 2", "50.00", "yes", "yes", "Denser, then closer.", ""],
    ["Student 3", "50.00", "no", "no", "", expect.stringMatching(/differ from the exercise's.*SNR/)],
    ["=Student 2", "", "no", "no", "Denser, then closer.", expect.stringContaining("cut off")],
  ]);
  const csv = String(await app.saved(app.button("Class (CSV)"))).split("\n");
  expect(csv[2]).toBe(`'=Student 2,50,true,true,"Denser, then closer.",`);
  await app.button("Student 1", table).click();
  await expect(app.headline).toContainText("Your plan takes 100 GHz");
  await expect(table).toContainText("4 links: 2 valid");
});

test("the first exercise is solved in four moves", async ({ app }) => {
  await app.load("#view=lessons");
  await app.button("Pack one link").click();
  await expect(app.headline).toContainText("75 GHz over the target");
  await app.field("Channel").selectOption({ label: "All on this fibre" });
  await app.field("Format").selectOption({ label: "PM-16QAM" });
  await app.button("Close all gaps").click();
  await app.button("Best powers").click();
  await app.solved();
  await expect(app.headline).toContainText("That meets the target");
});

test("an exercise that the fixed grid cannot serve does not start from the solver's plan", async ({ app }) => {
  // 800 Gb/s fit no slot. They take 66.7 GHz in the densest format, and 80 in the next.
  const scenario = { ...TWO_CHANNELS, links: [{ from: "A", to: "B", spans: 1 }], demands: [{ from: "A", to: "B", gbps: 800 }] };
  await app.open(`${linkTo({ ...scenario, exercise: { text: "Go", target_ghz: 70 } })}&view=hand`);
  await expect(app.headline).toContainText("That is 10 GHz over the target");
});

test("an exercise that is opened again still has the student's work", async ({ app }) => {
  await app.open("#exercise=pack");
    await app.field("Channel").selectOption("0");
  await app.type("Carrier", "400");
  await expect(app.headline).toContainText(/takes 4\d\d/);
  const standing = await app.headline.innerText();
  await app.button("Lessons").click();
  await app.button("Pack one link").click();
  await app.solved();
  await expect(app.headline).toHaveText(standing);
  await app.button("Start over").click();
  await expect(app.headline).not.toHaveText(standing);
});
