import { ENGINES } from "./support/engines.js";
import { expect, scenarioIn, test, withoutTime } from "./support/page.js";

/** In any browser: moves a slider, and resolves to the plan file and the share of the chart that is painted in colour. */
async function smoke() {
  const until = async (selector) => {
    while (!document.querySelector(selector)) await new Promise((resolve) => setTimeout(resolve, 100));
    return document.querySelector(selector);
  };
  await until("[data-state=done]");
  const slider = await until(".dock input");
  slider.value = 11;
  slider.dispatchEvent(new Event("input", { bubbles: true }));
  await until("[aria-valuetext^='11 spans']");
  await new Promise((resolve) => setTimeout(resolve, 0));
  await until("[data-state=done]");

  const canvas = await until("[data-testid=spectrum] [data-drawn=true]");
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  let coloured = 0;
  for (let at = 0; at < data.length; at += 4) coloured += Math.abs(data[at] - data[at + 2]) > 80;

  const href = await new Promise((resolve) => {
    HTMLAnchorElement.prototype.click = function () {
      resolve(this.href);
    };
    [...document.querySelectorAll(".menu button")].find((button) => button.textContent === "Plan (JSON)").click();
  });
  return { file: await (await fetch(href)).text(), coloured: (4 * coloured) / data.length };
}

/** In any browser: edits, copies the link, goes Back and Forward, and reloads. It resolves only after the reload. */
async function travel() {
  const until = async (selector) => {
    while (!document.querySelector(selector)) await new Promise((resolve) => setTimeout(resolve, 100));
    return document.querySelector(selector);
  };
  const distance = async () => (await until(".dock input[aria-valuetext]")).getAttribute("aria-valuetext");
  await until("[data-state=done]");
  if (sessionStorage.copied) return { copied: sessionStorage.copied, address: location.href, distance: await distance() };

  const slider = await until(".dock input");
  slider.value = 11;
  slider.dispatchEvent(new Event("input", { bubbles: true }));
  await until("[aria-valuetext^='11 spans']");
  // A script's click may not write to the clipboard, so the page falls back on showing the link.
  const written = new Promise((resolve) => {
    const write = navigator.clipboard.writeText.bind(navigator.clipboard);
    navigator.clipboard.writeText = (text) => write(text).then(() => resolve(text));
  });
  (await until("button.copy")).click();
  const copied = await Promise.race([written, until("dialog input").then((field) => field.value)]);
  document.querySelector("dialog[open]")?.close();
  history.back();
  await until("[aria-valuetext^='6 spans']");
  history.forward();
  await until("[aria-valuetext^='11 spans']");
  sessionStorage.copied = copied;
  location.reload();
  return new Promise(() => {});
}

for (const { name, isInstalled, run } of ENGINES) {
  test(`${name} copies the link, goes Back and Forward, and reloads`, async ({ site }) => {
    test.skip(!isInstalled, `${name} is not installed; scripts/test installs it on Debian`);
    const found = await run(site.url, travel);
    expect(found).toEqual({ copied: found.address, address: expect.stringContaining("#v1."), distance: expect.stringMatching(/^11 spans/) });
    expect(scenarioIn(found.copied).links[0].spans).toBe(11);
  });
  test(`${name} draws the page and gives Chromium's plan, to the last bit`, async ({ app, page }) => {
    test.skip(!isInstalled, `${name} is not installed; scripts/test installs it on Debian`);
    await app.load();
    const [expected, found] = [await page.evaluate(smoke), await run(app.url, smoke)];
    expect(found.coloured, JSON.stringify(found).slice(0, 200)).toBeGreaterThan(0.05);
    const [plan, chromiums] = [found, expected].map(({ file }) => withoutTime(JSON.parse(file)));
    expect(plan.channels).toHaveLength(16);
    expect(plan).toEqual(chromiums);
  });
}
