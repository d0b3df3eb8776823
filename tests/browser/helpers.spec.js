// The nested workers among which a solve shares its tasks.
import { cpSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { ENGINES } from "./support/engines.js";
import { App, TWO_CHANNELS, expect, linkTo, test as base, withoutTime } from "./support/page.js";
import { SITE, serve } from "./support/server.js";

/** Its order is free, so it has several epochs of several tasks. */
const FREE = "#preset=cost239&effort=0.1";

/** In each of the solver's workers: sets the number of cores, and has helpers tell the page of their work. */
function spy(cores) {
  Object.defineProperty(navigator, "hardwareConcurrency", { value: cores });
  const [channel, send] = [new BroadcastChannel("helpers"), self.postMessage.bind(self)];
  if (!self.name) return;
  channel.postMessage("started");
  self.postMessage = (message) => {
    if (message[0]) channel.postMessage("outcome");
    send(message);
  };
}

/** In the page: counts what the helpers tell it. */
function count() {
  window.heard = { started: 0, outcome: 0, fault: 0 };
  window.channel = new BroadcastChannel("helpers");
  window.channel.onmessage = ({ data }) => window.heard[data]++;
}

/** In any browser: resolves to the finished plan and the counts. */
async function result() {
  while (!document.querySelector("[data-testid=status][data-state=done]")) await new Promise((resolve) => setTimeout(resolve, 100));
  const href = await new Promise((resolve) => {
    HTMLAnchorElement.prototype.click = function () {
      resolve(this.href);
    };
    [...document.querySelectorAll(".menu button")].find((button) => button.textContent === "Plan (JSON)").click();
  });
  return { file: await (await fetch(href)).text(), ...window.heard };
}

const planOf = ({ file }) => withoutTime(JSON.parse(file));

const test = base.extend({
  /** Serves a copy of the site that sees so many cores, and whose solver's workers first run `fault`. */
  // eslint-disable-next-line no-empty-pattern
  siteWith: async ({}, use, info) => {
    const sites = [];
    await use(async (cores, fault = () => {}) => {
      const folder = info.outputPath(`site-${sites.length}`);
      cpSync(SITE, folder, { recursive: true });
      const edit = (file, change) => writeFileSync(`${folder}/${file}`, change(readFileSync(`${folder}/${file}`, "utf8")));
      const workers = readdirSync(folder).find((name) => name.startsWith("workers-"));
      const tell = `() => new BroadcastChannel("helpers").postMessage("fault")`;
      edit(`${workers}/worker.js`, (glue) => `(${spy})(${cores}); (${fault})(${tell});\n${glue}`);
      edit("index.html", (html) => html.replace("<head>", `<head><script>(${count})()</script>`));
      sites.push(await serve(folder));
      return sites.at(-1).url;
    });
    for (const site of sites) site.close();
  },
});

async function solved(page, url, fragment = FREE) {
  const app = new App(page, url);
  await app.open(fragment);
  const found = await page.evaluate(result);
  await expect(page.getByTestId("notice").filter({ hasText: "restarted" })).toHaveCount(0);
  return { ...found, complaints: [...app.complaints] };
}

let alone;

/** The plan on one core, which is found only once. */
async function planAlone(page, siteWith) {
  alone ??= await solved(page, await siteWith(1));
  expect(alone.started).toBe(0);
  return planOf(alone);
}

test("helpers run the tasks, and the plan is that of one core, to the last bit", async ({ page, siteWith }) => {
  const expected = await planAlone(page, siteWith);
  const found = await solved(page, await siteWith(4));
  expect(planOf(found)).toEqual(expected);
  expect(found.complaints).toEqual([]);
  // A helper is ended if its outcome cannot be read, so helpers that ran several tasks were understood.
  expect(found.outcome).toBeGreaterThan(found.started);
});

test("a short solve of a small network starts no helpers", async ({ page, siteWith }) => {
  const two = { ...TWO_CHANNELS, ordering: "optimize" };
  // On a busy machine, even this solve would last long enough to get some.
  const stopClock = () => (performance.now = () => 0);
  expect((await solved(page, await siteWith(4, stopClock), linkTo(two))).started).toBe(0);
});

const FAULTS = {
  "nested workers are missing": (tell) => {
    Object.defineProperty(self, "Worker", { get: () => void tell() });
  },
  "helpers fail to start": (tell) => {
    if (!self.name) return;
    tell();
    throw new Error("out of memory");
  },
  "helpers never come up": (tell) => {
    if (!self.name) return;
    tell();
    addEventListener("message", (event) => event.stopImmediatePropagation());
  },
  "helpers crash in their second task": (tell) => {
    if (!self.name) return;
    const send = self.postMessage;
    let outcomes = 0;
    self.postMessage = (message) => {
      if (!message[0] || ++outcomes < 2) return send(message);
      tell();
      throw new Error("out of memory");
    };
  },
};

for (const [name, fault] of Object.entries(FAULTS)) {
  test(`the plan is the same when ${name}`, async ({ page, siteWith }) => {
    const expected = await planAlone(page, siteWith);
    const found = await solved(page, await siteWith(2, fault));
    expect(found.fault).toBeGreaterThan(0);
    expect(planOf(found)).toEqual(expected);
  });
}

test("Stop ends the helpers", async ({ page, siteWith }) => {
  // Only a worker that is alive holds a lock, however busy it is.
  const holdLock = () => self.name && navigator.locks.request("helper", { mode: "shared" }, () => new Promise(() => {}));
  const living = () => page.evaluate(async () => (await navigator.locks.query()).held.length);
  const app = new App(page, await siteWith(2, holdLock));
  await app.load("#preset=nsfnet&effort=100000&gap=0");
  await expect.poll(living).toBeGreaterThan(1);
  await app.button("Stop").click();
  await expect(app.status).toContainText("Stopped");
  await expect.poll(living).toBe(0);
});

for (const { name, isInstalled, run } of ENGINES) {
  test(`${name}'s helpers give Chromium's plan, and may crash`, async ({ page, siteWith }) => {
    test.skip(!isInstalled, `${name} is not installed; scripts/test installs it on Debian`);
    const expected = await planAlone(page, siteWith);
    const found = await run((await siteWith(2, FAULTS["helpers crash in their second task"])) + FREE, result);
    expect(Math.min(found.outcome, found.fault), JSON.stringify(found).slice(0, 200)).toBeGreaterThan(0);
    expect(planOf(found)).toEqual(expected);
  });
}
