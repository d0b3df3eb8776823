// Measures the built site in Chromium, and prints the figures as JSON.
//
//   scripts/test   # or scripts/build, once the browser tests' packages are installed
//   node benches/browser.mjs [--runs 21] [--solves-only] tests/scenarios/chain-*.json
//
// With --against FOLDER, visits to that other build of the site alternate with this one's, and only
// the first visit is measured.
import { readFile } from "node:fs/promises";
import { availableParallelism } from "node:os";
import { basename } from "node:path";
import { setTimeout } from "node:timers/promises";
import { parseArgs } from "node:util";
import { gzipSync } from "node:zlib";
import { launch } from "../tests/browser/support/chromium.js";
import { serve } from "../tests/browser/support/server.js";

const { values: flags, positionals: files } = parseArgs({
  allowPositionals: true,
  options: { runs: { type: "string", default: "21" }, "solves-only": { type: "boolean" }, against: { type: "string" } },
});
const runs = Number(flags.runs);
if (!Number.isInteger(runs) || runs < 1) throw new Error(`--runs is ${flags.runs}; enter a whole number from 1 up`);

const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
const rounded = (key, value) => (typeof value === "number" && !Number.isInteger(value) ? Number(value.toPrecision(6)) : value);
const [site, browser] = [await serve(), await launch()];

/** Runs `measure` in a fresh browser context, which has nothing cached. */
async function onFreshPage(measure) {
  // The last page's process takes a moment to end, and would share the cores.
  await setTimeout(500);
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  page.setDefaultTimeout(600_000);
  return measure(page).finally(() => page.close());
}

/** In the browser: solves on one of the page's workers, with no page beside it to share the cores. */
async function solveRepeatedly({ scenario, runs }) {
  const glue = await (await fetch("worker.js")).text();
  // The worker's helpers run this script too. They have a name, and must send only their own messages.
  const start = "onmessage = ({ data }) => { wasm_bindgen.initSync({ module: data }); if (!self.name) postMessage(null); };";
  const worker = new Worker(URL.createObjectURL(new Blob([glue, start], { type: "text/javascript" })));
  const ask = (message, hear) =>
    new Promise((resolve, reject) => {
      worker.onmessage = ({ data }) => hear(data, resolve, reject);
      worker.onerror = (event) => reject(new Error(event.message));
      worker.postMessage(message);
    });
  await ask(await WebAssembly.compileStreaming(fetch("worker_bg.wasm")), (_, resolve) => resolve());

  const results = [];
  for (let run = 0; run <= runs; run++) {
    const began = performance.now();
    let firstPlanMs;
    const plan = await ask({ Solve: { scenario, options: {} } }, ([isLast, reply], resolve, reject) => {
      if (reply.Solved || reply.Progress?.plan) firstPlanMs ??= performance.now() - began;
      if (reply.Refused) reject(new Error(`${reply.Refused.place}: ${reply.Refused.message}`));
      else if (isLast) resolve(reply.Solved.plan);
    });
    results.push({ seconds: plan.seconds, firstPlanMs, objective: plan.objective, status: plan.status, gap: plan.gap });
  }
  return results;
}

/** The fastest run is the one least disturbed. The first is given apart: the browser optimises the code only over the first several. */
async function solveTimes(file) {
  const scenario = JSON.parse(await readFile(file, "utf8"));
  const [cold, ...warm] = await onFreshPage(async (page) => {
    const folder = (await (await fetch(site.url)).text()).match(/"([^"]*)\bworker\.js"/)?.[1] ?? "";
    await page.goto(`${site.url}${folder}worker.js`);
    return page.evaluate(solveRepeatedly, { scenario, runs });
  });
  return {
    seconds: Math.min(...warm.map((run) => run.seconds)),
    first_plan_ms: median(warm.map((run) => run.firstPlanMs)),
    cold_seconds: cold.seconds,
    cold_first_plan_ms: cold.firstPlanMs,
    status: cold.status,
    objective: cold.objective,
    gap: cold.gap,
  };
}

/** What a first visit downloads, and how long it waits for a plan and for the finished one. */
async function firstVisit(page, url = site.url) {
  const bodies = [];
  page.on("response", (response) => response.url().startsWith("http") && bodies.push(response.url()));
  await page.addInitScript(() => {
    const has = (selector) => document.querySelector(selector) !== null;
    new MutationObserver(() => {
      if (has("[data-testid=spectrum-ghz]") && has("[data-testid=spectrum] [data-drawn=true]")) window.drawnMs ??= performance.now();
      if (window.drawnMs && has("[data-state=done]")) window.doneMs ??= performance.now();
    }).observe(document, { subtree: true, childList: true, attributes: true });
  });
  await page.goto(url);
  await page.waitForFunction(() => window.doneMs, null, { polling: 200 });
  const sizes = bodies.map(async (url) => gzipSync(Buffer.from(await (await fetch(url)).arrayBuffer())).length);
  const bytes = (await Promise.all(sizes)).reduce((sum, size) => sum + size);
  return { bytes, ...(await page.evaluate(() => ({ drawnMs: window.drawnMs, doneMs: window.doneMs }))) };
}

/** The browser reports only tasks of over 50 ms, so 0 means that there was none. */
async function longestTaskMs(page) {
  await page.goto(site.url);
  await page.waitForSelector("[data-state=done]");
  await page.evaluate(() => {
    window.tasksMs = [0];
    const note = (list) => window.tasksMs.push(...list.getEntries().map((task) => task.duration));
    new PerformanceObserver(note).observe({ type: "longtask" });
    location.hash = "#preset=ring-20";
  });
  const isDone = () => document.title.includes("20") && document.querySelector("[data-state=done]") !== null;
  await page.waitForFunction(isDone, null, { polling: 500 });
  return page.evaluate(() => Math.max(...window.tasksMs));
}

async function figure6Seconds(page) {
  await page.goto(`${site.url}#study=distance`);
  const isDone = () => document.querySelector("[data-testid=study-status] [data-word=Done]") !== null && performance.now();
  return (await (await page.waitForFunction(isDone, null, { polling: 100 })).jsonValue()) / 1000;
}

/** This build's first visit over that of the one in `folder`, as medians of alternating visits. */
async function firstVisitRatios(folder) {
  const other = await serve(folder);
  const pairs = [];
  for (let run = 0; run < runs; run++) {
    pairs.push([await onFreshPage(firstVisit), await onFreshPage((page) => firstVisit(page, other.url))]);
  }
  other.close();
  const compare = (key) => {
    const [own, theirs] = [0, 1].map((side) => median(pairs.map((pair) => pair[side][key])));
    return { own, theirs, ratio: own / theirs };
  };
  return { gzipped_bytes: compare("bytes"), first_drawn_plan_ms: compare("drawnMs"), finished_plan_ms: compare("doneMs") };
}

try {
  const figures = { chromium: browser.version(), cores: availableParallelism(), runs, solves: {} };
  for (const file of files) figures.solves[basename(file, ".json")] = await solveTimes(file);
  if (flags.against) {
    figures.against = await firstVisitRatios(flags.against);
  } else if (!flags["solves-only"]) {
    const visits = [];
    for (let run = 0; run < runs; run++) visits.push(await onFreshPage(firstVisit));
    figures.gzipped_bytes_to_first_plan = visits[0].bytes;
    figures.load_to_first_drawn_plan_ms = median(visits.map((visit) => visit.drawnMs));
    figures.load_to_finished_plan_ms = median(visits.map((visit) => visit.doneMs));
    figures.ring_20_longest_task_ms = await onFreshPage(longestTaskMs);
    figures.figure_6_seconds = await onFreshPage(figure6Seconds);
  }
  console.log(JSON.stringify(figures, rounded, 2));
} finally {
  await browser.close();
  site.close();
}
