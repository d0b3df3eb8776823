import { execFileSync } from "node:child_process";
import { appendFileSync, cpSync, readFileSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { App, expect, test } from "./support/page.js";
import { SITE, serve } from "./support/server.js";

const LINKS = { "links.csv": "from,to,length_km\nOslo,Bergen,460" };
const workersIn = (folder) => readdirSync(folder).find((name) => name.startsWith("workers-"));
const isKept = (page, build) =>
  page.evaluate(async (build) => {
    const { active, installing, waiting } = (await navigator.serviceWorker.getRegistration()) ?? {};
    return active?.state === "activated" && !installing && !waiting && (await caches.keys()).some((name) => name.endsWith(build));
  }, build);

/** Turns the site in `folder` into a later release, whose importer differs. */
function release(folder) {
  const old = workersIn(folder);
  for (const name of readdirSync(`${folder}/${old}`)) renameSync(`${folder}/${old}/${name}`, `${folder}/${name}`);
  for (const name of [old, "service-worker.js"]) rmSync(`${folder}/${name}`, { recursive: true });
  writeFileSync(`${folder}/index.html`, readFileSync(`${folder}/index.html`, "utf8").replaceAll(old, "WORKERS_FOLDER"));
  appendFileSync(`${folder}/importer.js`, "\n// A later release.\n");
  const cwd = fileURLToPath(new URL("../..", import.meta.url));
  execFileSync("scripts/seal-site", { cwd, env: { ...process.env, TRUNK_STAGING_DIR: folder } });
}

/** Imports a file, and returns the folder that the importer came from. */
async function importLinks(app) {
  const request = app.page.waitForRequest(/importer_bg\.wasm/);
  await app.drop(LINKS);
  await expect(app.page.getByTestId("import")).toContainText("Opened links.csv");
  return (await request).url().split("/").at(-2);
}

test("after one visit the page reloads, plans and imports with its host gone", async ({ page }) => {
  const site = await serve();
  const app = new App(page, site.url);
  await app.open();
  await expect.poll(() => isKept(page, workersIn(SITE))).toBe(true);
  site.close();
  await expect(fetch(site.url)).rejects.toThrow();
  await app.open("#preset=ring-5");
  expect(await app.widthGhz()).toBe(25);
  await importLinks(app);
});

test("the manual is linked from the page, and opens with its host gone", async ({ page }) => {
  const site = await serve();
  await new App(page, site.url).open();
  await expect.poll(() => isKept(page, workersIn(SITE))).toBe(true);
  site.close();
  const [manual] = await Promise.all([page.context().waitForEvent("page"), page.getByRole("link", { name: "the manual" }).click()]);
  await manual.getByRole("main").getByRole("link", { name: "paper.md" }).last().click();
  await expect(manual.getByRole("heading", { level: 1 })).toHaveText("The paper's claims, recomputed");
  await expect.poll(() => manual.locator("img").evaluateAll((all) => all.map((image) => image.naturalWidth > 0))).toEqual(Array(5).fill(true));
  await manual.getByRole("link", { name: "Open the planner" }).click();
  await expect(manual.getByTestId("status")).toHaveAttribute("data-state", "done");
});

test("a new release replaces the kept one whole, and a page that is open keeps its own workers", async ({ page }, info) => {
  const folder = info.outputPath("site");
  cpSync(SITE, folder, { recursive: true });
  const [site, first] = [await serve(folder), workersIn(folder)];
  const old = new App(page, site.url);
  await old.open();
  await expect.poll(() => isKept(page, first)).toBe(true);

  release(folder);
  const second = workersIn(folder);
  expect(second).not.toBe(first);
  const fresh = new App(await page.context().newPage(), site.url);
  await fresh.open();
  await expect.poll(() => isKept(fresh.page, second)).toBe(true);
  site.close();
  await fresh.open();
  expect([await importLinks(old), await importLinks(fresh)]).toEqual([first, second]);
});

test("the first plan takes a download of at most 1.6 MB, gzipped", async ({ app, page }) => {
  const urls = new Set();
  page.on("request", (request) => request.url().startsWith("http") && urls.add(request.url()));
  await app.open();
  await expect(app.canvas("spectrum")).toBeVisible();
  const names = [...urls].map((url) => url.slice(app.url.length) || "index.html");
  expect(names.filter((name) => name.endsWith(".wasm"))).toHaveLength(2);
  const bytes = names.reduce((sum, name) => sum + gzipSync(readFileSync(`${SITE}/${name}`)).length, 0);
  expect(bytes).toBeLessThanOrEqual(1_600_000);
});
