// The page on a projector, on a phone and in another site's frame.
import { mkdirSync, writeFileSync } from "node:fs";
import jsQR from "jsqr";
import { QAM16, TWO_CHANNELS, expect, isInSight, linkTo, scenarioIn, test } from "./support/page.js";
import { serve } from "./support/server.js";

const LESSONS = ["signal", "power", "grids", "formats", "guard", "order", "continuity", "first-fit", "fragmentation", "protection"].map((name) => `#lesson=${name}`);
const VIEWS = [
  "#present=1",
  "#preset=chain-6&channel=3",
  "#view=network",
  "#view=hand&channel=3",
  "#exercise=share&channel=0",
  "#exercise=detour&channel=0",
  "#view=lessons",
  ...LESSONS,
  "#study=formats&spans=1-3&channels=2",
  "#study=rings&sizes=3-4",
];

/** In the browser: whatever reaches past the screen or out of its card, or is a chart too small to read. */
function misfits() {
  const shown = [...document.querySelectorAll("header button, main :is(canvas, .drawing, p, button, input, select, li)")];
  const isMisfit = (element) => {
    const box = element.getBoundingClientRect();
    const card = element.parentElement.closest(".card, .panel")?.getBoundingClientRect() ?? box;
    const isOut = box.bottom > Math.min(innerHeight, card.bottom) + 1 || box.right > Math.min(innerWidth, card.right) + 1;
    return isOut || (element.matches("canvas") && box.height < 150);
  };
  const { scrollWidth, scrollHeight } = document.documentElement;
  const scrolls = scrollWidth > innerWidth || scrollHeight > innerHeight ? ["the page scrolls"] : [];
  return scrolls.concat(shown.filter((element) => element.checkVisibility() && isMisfit(element)).map((element) => element.outerHTML.slice(0, 90)));
}

test("every presented view fits the screen", async ({ app, page }) => {
  test.slow();
  for (const view of VIEWS) {
    await app.load(`${view}&present=1`);
    for (const [width, height] of [[1024, 768], [1280, 720], [1920, 1080]]) {
      await page.setViewportSize({ width, height });
      await app.settled();
      await expect.poll(() => page.evaluate(misfits), { message: `${view} at ${width}`, timeout: 10_000 }).toEqual([]);
    }
    await expect(page.getByTestId("notice")).toHaveCount(0);
  }
});

test("every lesson's text and controls fit a laptop's screen, and only the optimiser's plan has a proof", async ({ app, page }) => {
  await page.setViewportSize({ width: 1280, height: 720 });
  for (const lesson of LESSONS) {
    await app.open(lesson);
    await app.settled();
    const parts = await page.locator(".lesson > .side :is(p, input, select, button.primary)").all();
    for (const part of [...parts, page.locator(".stage canvas").first()]) expect(await isInSight(part), lesson).toBe(true);
    await expect(app.status.locator(".proof"), lesson).toHaveCount(/grids|formats|guard|order|protection/.test(lesson) ? 1 : 0);
  }
});

test("nothing moves while a slider is dragged", async ({ app, page }) => {
  await page.setViewportSize({ width: 1280, height: 720 });
  const places = () => page.locator(".stage :is(canvas, input)").evaluateAll((all) => all.map((one) => JSON.stringify(one.getBoundingClientRect())));
  for (const view of ["#present=1", "#view=plan", "#lesson=grids&present=1"]) {
    await app.open(view);
    await app.settled();
    const before = await places();
    for (const [slider, value] of [["Data rate", "10"], ["Data rate", "600"], ["Distance", "50"]]) {
      await app.field(slider).fill(value);
      expect(await places(), `${view}, searching`).toEqual(before);
      await app.settled();
      expect(await places(), `${view}, ${slider} ${value}`).toEqual(before);
    }
  }
});

test("a clicker turns through the lessons, even from a slider, and F fills the screen", async ({ app, page }) => {
  await app.load("#view=lessons&present=1");
  await expect(app.button("Full screen")).toBeVisible();
  const title = page.locator("h2.headline");
  await page.keyboard.press("PageDown");
  await expect(title).toHaveText("One channel, one span");
  await app.field("Distance").press("PageDown");
  await expect(title).toHaveText("Why more power stops helping");
  await page.keyboard.press("ArrowRight");
  await app.canvas("spectrum").press("PageUp");
  await expect(title).toHaveText("Why more power stops helping");
  await page.keyboard.press("f");
  await expect.poll(() => page.evaluate(() => document.fullscreenElement !== null)).toBe(true);
});

test("a clicker's arrows still turn the lessons after a click on a chart or a slider", async ({ app, page }) => {
  await app.open("#lesson=grids&present=1");
  const title = page.locator("h2.headline");
  for (const [control, next] of [[app.canvas("spectrum"), "Formats and distance"], [app.field("Distance"), "Guard bands as a resource"]]) {
    await control.click();
    await expect(control).not.toBeFocused();
    await page.keyboard.press("ArrowRight");
    await expect(title).toHaveText(next);
  }
  await app.field("Guard band").press("ArrowRight");
  await expect(app.field("Guard band")).toHaveValue("1");
});

test("the QR code reads as the link to what is on the screen", async ({ app, page }) => {
  await app.open("#present=1");
  await app.field("Distance").fill("11");
  await page.keyboard.press("q");
  const png = await page.getByTestId("qr").screenshot();
  const { pixels, width, height } = await page.evaluate(async (bytes) => {
    const image = await createImageBitmap(new Blob([new Uint8Array(bytes)]));
    const context = new OffscreenCanvas(400, 400).getContext("2d");
    context.drawImage(image, 0, 0, 400, 400);
    return { pixels: [...context.getImageData(0, 0, 400, 400).data], width: 400, height: 400 };
  }, [...png]);
  const link = jsQR(Uint8ClampedArray.from(pixels), width, height).data;
  expect([link.startsWith(app.url), scenarioIn(link).links[0].spans, link.includes("present")]).toEqual([true, 11, false]);
});

test("the snippet embeds the page in another site, where Copy link shows the link in a field", async ({ app, browser }, info) => {
  await app.open();
  await (await app.fileItem("QR code and embedding")).click();
  const snippet = await app.field("For a course page").inputValue();
  const folder = info.outputPath("course");
  mkdirSync(folder);
  // Course sites often strip the permission.
  writeFileSync(`${folder}/index.html`, `<!doctype html><body style="margin: 0">${snippet.replace(/ allow="[^"]*"/, "")}`);
  const [course, visitor] = [await serve(folder), await browser.newPage()];
  try {
    await visitor.goto(course.url);
    const frame = visitor.frameLocator("iframe");
    await expect(frame.getByTestId("status")).toHaveAttribute("data-state", "done");
    await expect(frame.locator("[data-testid=spectrum] [data-drawn=true]")).toBeVisible();
    expect(await visitor.frames()[1].evaluate(misfits)).toEqual([]);
    const slider = frame.getByLabel("Distance", { exact: true });
    expect(await isInSight(slider)).toBe(true);
    await slider.fill("9");
    await frame.getByRole("button", { name: "Copy link" }).click();
    const link = await frame.getByLabel("Link", { exact: true }).inputValue();
    expect([link.startsWith(app.url), scenarioIn(link).links[0].spans, link.includes("embed")]).toEqual([true, 9, false]);
  } finally {
    await visitor.close();
    course.close();
  }
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true });

  test("the first screen has both plans above its sliders", async ({ app, page }) => {
    await app.open();
    await app.settled();
    const [picture, dock] = [await app.canvas("spectrum").boundingBox(), await page.locator(".dock").boundingBox()];
    // The canvas ends in three rows that are kept for the legend.
    expect(picture.y + picture.height - 54).toBeLessThanOrEqual(dock.y);
  });

  test("every slider is in sight together with its picture", async ({ app, page }) => {
    for (const view of ["", ...LESSONS]) {
      await app.open(view);
      await app.settled();
      for (const canvas of await page.locator(".stage canvas").all()) {
        await canvas.evaluate((element) => element.scrollIntoView());
        const controls = await page.locator(".dock :is(input, button):visible").all();
        expect(controls).not.toHaveLength(0);
        for (const one of [canvas, ...controls]) expect(await isInSight(one), view).toBe(true);
        const [picture, dock] = [await canvas.boundingBox(), await page.locator(".dock").boundingBox()];
        expect(picture.y + picture.height, view).toBeLessThanOrEqual(dock.y);
      }
    }
  });

  test("by hand, a swipe along moves one's own channel, and a swipe up scrolls", async ({ app, page }) => {
    await app.open(`${linkTo(TWO_CHANNELS)}&view=hand`);
    await app.settled();
    const session = await page.context().newCDPSession(page);
    const swipe = async ([right, up]) => {
      const [{ x, y }] = await app.blocks("spectrum", QAM16);
      const touch = (type, ...touchPoints) => session.send("Input.dispatchTouchEvent", { type, touchPoints });
      await touch("touchStart", { x, y });
      for (let step = 1; step <= 6; step++) await touch("touchMove", { x: x + step * right, y: y - step * up });
      await touch("touchEnd");
    };
    const own = async () => (await app.plan()).channels[1];
    const before = await own();
    await swipe([-5, 1]);
    const after = await own();
    expect([after.center_ghz < before.center_ghz, after.psd_uw_ghz]).toEqual([true, before.psd_uw_ghz]);
    await swipe([1, 10]);
    await expect.poll(() => page.evaluate(() => scrollY)).toBeGreaterThan(20);
    expect(await own()).toEqual(after);
  });

  test("a term explains itself to a finger", async ({ app, page }) => {
    await app.open("#lesson=signal");
    await app.button("constellation").tap();
    await expect(page.getByRole("tooltip")).toContainText("A picture of symbols");
    await page.locator("h2.headline").tap();
    await expect(page.getByRole("tooltip")).toHaveCount(0);
  });
});
