// The `app` fixture: the page on a server of its own. A console error, an uncaught exception or a
// request to another origin fails whichever test causes it.
import { readFile } from "node:fs/promises";
import { deflateRawSync, inflateRawSync } from "node:zlib";
import { test as base, expect } from "@playwright/test";
import { serve } from "./server.js";

export { expect };

/** A link's fragment, made by Node's zlib and not by the code under test. */
export const linkTo = (scenario) => `#v1.${deflateRawSync(JSON.stringify(scenario)).toString("base64url")}`;

export const scenarioIn = (url) => JSON.parse(inflateRawSync(Buffer.from(url.match(/#v1\.([\w-]+)/)[1], "base64url")));

/** A by-hand plan for a link, from the text that docs/teaching.md describes. */
export const handKey = (text) => `&hand=${deflateRawSync(text).toString("base64url")}`;

export const withoutTime = (plan) => ({ ...plan, seconds: 0 });

export class App {
  complaints = [];

  constructor(page, url) {
    Object.assign(this, { page, url, status: page.getByTestId("status"), headline: page.getByTestId("headline") });
    page.on("console", (message) => ["error", "warning"].includes(message.type()) && this.complaints.push(message.text()));
    page.on("pageerror", (error) => this.complaints.push(error.message));
    page.on("request", (request) => {
      const address = request.url().replace(/^blob:/, "");
      if (!address.startsWith(new URL(url).origin) && !address.startsWith("data:")) this.complaints.push(address);
    });
  }

  /** Loads the page afresh. */
  async load(fragment = "") {
    await this.page.goto("about:blank");
    await this.page.goto(this.url + fragment);
  }

  /** Waits until nothing is being computed or drawn. */
  async settled() {
    await expect(this.page.locator("main")).toBeVisible();
    const unfinished = "[aria-busy=true], .stale, [data-word=Searching], canvas[data-drawn=false]:visible";
    await expect(this.page.locator(unfinished)).toHaveCount(0);
  }

  async open(fragment) {
    await this.load(fragment);
    await this.solved();
  }

  solved = () => expect(this.status).toHaveAttribute("data-state", "done");
  button = (name, within = this.page) => within.getByRole("button", { name, exact: true });
  field = (label) => this.page.getByLabel(label, { exact: true });
  canvas = (chart) => this.page.getByTestId(chart).locator("canvas[data-drawn=true]");

  async widthGhz() {
    await this.solved();
    return Number(await this.page.getByTestId("spectrum-ghz").textContent());
  }

  async type(label, text) {
    await this.field(label).fill(text);
    await this.field(label).press("Enter");
  }

  async saved(button) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), button.click()]);
    return readFile(await download.path());
  }

  /** Opens the menu whose button says `face`, unless it is open, and returns its button `name`. */
  async item(face, name, within = this.page) {
    const menu = within.locator(".menu", { has: this.page.locator("summary", { hasText: face }) });
    if (!(await menu.evaluate((details) => details.open))) await menu.locator("summary").click();
    return this.button(name, menu);
  }

  fileItem = (name) => this.item("Open or download", name);
  chartItem = (chart, name) => this.item("Chart menu", name, this.page.getByTestId(chart));
  download = async (item) => String(await this.saved(await this.fileItem(item)));
  svg = async (chart) => String(await this.saved(await this.chartItem(chart, "Save as SVG")));
  against = (text) => this.field("Against").selectOption({ label: text });

  scenario = async () => JSON.parse(await this.download("Scenario (JSON)"));

  async plan() {
    await this.solved();
    return JSON.parse(await this.download("Plan (JSON)"));
  }

  /** Drops files, given as an object of names and texts, on the page. */
  async drop(files) {
    const dataTransfer = await this.page.evaluateHandle((files) => {
      const transfer = new DataTransfer();
      for (const [name, text] of Object.entries(files)) transfer.items.add(new File([text], name));
      return transfer;
    }, files);
    await this.page.dispatchEvent("main", "drop", { dataTransfer });
  }

  async drag(from, to) {
    await this.page.mouse.move(from.x, from.y);
    await this.page.mouse.down();
    await this.page.mouse.move(to.x, to.y, { steps: 5 });
    await this.page.mouse.up();
  }

  /** The blocks of one colour that a chart shows, as boxes on the screen, top row first. */
  async blocks(chart, color) {
    await this.canvas(chart).scrollIntoViewIfNeeded();
    return this.canvas(chart).evaluate((canvas, color) => {
      const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d", { willReadFrequently: true });
      copy.drawImage(canvas, 0, 0);
      const { data, width } = copy.getImageData(0, 0, canvas.width, canvas.height);
      const free = (at) => data[4 * at + 3] > 0 && color.every((part, k) => Math.abs(data[4 * at + k] - part) < 4);
      const [place, boxes] = [canvas.getBoundingClientRect(), []];
      const scale = place.width / width;
      for (let start = 0; start < data.length / 4; start++) {
        if (!free(start)) continue;
        let [left, right, bottom] = [width, 0, 0];
        for (const stack = [start]; stack.length > 0; ) {
          const at = stack.pop();
          if (!free(at)) continue;
          data[4 * at + 3] = 0;
          [left, right, bottom] = [Math.min(left, at % width), Math.max(right, at % width), Math.max(bottom, at / width)];
          stack.push(at - 1, at + 1, at - width, at + width);
        }
        const [w, h] = [(right + 1 - left) * scale, (bottom - start / width) * scale];
        boxes.push({ x: place.left + left * scale + w / 2, y: place.top + bottom * scale - h / 2, width: w, height: h });
      }
      // The legend's swatches and the insides of letters are smaller.
      return boxes.filter((box) => box.width > 13 && box.height > 13);
    }, color);
  }
}

export const disclose = (page, title) => page.locator("summary", { hasText: title }).click();

/** Resolves to the link that `student` hands in. */
export async function handIn(student, name, answer) {
  await student.solved();
  await student.button("Hand in").click();
  await student.field("Your name").fill(name);
  await student.field("Your answer").fill(answer);
  await student.field("Link to hand in").click();
  const link = await student.field("Link to hand in").inputValue();
  await student.button("Close").click();
  return link;
}

/** Whether all of `locator` lies on the screen, with nothing on top of its middle. */
export const isInSight = (locator) =>
  locator.evaluate((element) => {
    const { left, top, right, bottom } = element.getBoundingClientRect();
    const isInside = left >= 0 && top >= -1 && right <= innerWidth && bottom <= innerHeight + 1;
    return isInside && element.contains(document.elementFromPoint((left + right) / 2, (top + bottom) / 2));
  });

export const test = base.extend({
  // eslint-disable-next-line no-empty-pattern
  site: [async ({}, use) => serve().then((site) => use(site).finally(site.close)), { scope: "worker" }],
  app: async ({ page, site }, use) => {
    const app = new App(page, site.url);
    await use(app);
    expect(app.complaints).toEqual([]);
  },
});

/** Okabe and Ito's orange and bluish green, which stand for these formats. */
export const QPSK = [230, 159, 0];
export const QAM16 = [0, 158, 115];

/** One link with a PM-QPSK channel 50 GHz wide under a PM-16QAM one of 25 GHz, and SNR to spare. */
export const TWO_CHANNELS = {
  ordering: "given",
  model: { sci: true },
  nodes: [{ name: "A" }, { name: "B" }],
  links: [{ from: "A", to: "B", spans: 4 }],
  demands: ["PM-QPSK", "PM-16QAM"].map((format) => ({ from: "A", to: "B", gbps: 200, format })),
};
