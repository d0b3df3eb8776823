// Firefox and WebKit as the system installs them. Each opens `url`, and resolves to what `script`
// resolves to there. Playwright drives only its own builds of the two.
import { spawn } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { createServer } from "node:net";
import { setTimeout } from "node:timers/promises";
import puppeteer from "puppeteer-core";
import { onPath } from "./chromium.js";

const PATIENCE_MS = 150_000;
const find = (name) => onPath(name).find(existsSync);
const miniBrowser = () =>
  (existsSync("/usr/lib") ? readdirSync("/usr/lib") : [])
    .flatMap((platform) => ["4.1", "4.0"].map((version) => `/usr/lib/${platform}/webkit2gtk-${version}/MiniBrowser`))
    .find(existsSync);

async function inFirefox(url, script) {
  const executablePath = process.env.FIREFOX ?? find("firefox-esr");
  const browser = await puppeteer.launch({ browser: "firefox", executablePath, timeout: PATIENCE_MS });
  try {
    const page = await browser.newPage();
    await page.goto(url, { timeout: PATIENCE_MS });
    return await page.evaluate(script);
  } finally {
    await browser.close();
  }
}

const freePort = () =>
  new Promise((resolve) => {
    const server = createServer().listen(0, "127.0.0.1", () => {
      const { port } = server.address();
      server.close(() => resolve(port));
    });
  });

async function inWebKit(url, script) {
  const port = await freePort();
  // In a process group of its own, so that the X server and the browser end with it.
  const driver = spawn("xvfb-run", ["--auto-servernum", "WebKitWebDriver", `--port=${port}`], { detached: true, stdio: "ignore" });
  const send = async (method, path, body) => {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, { method, body: body && JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebKit: ${value.error}: ${value.message}`);
    return value;
  };
  try {
    for (const end = Date.now() + PATIENCE_MS; Date.now() < end && !(await send("GET", "/status").catch(() => null)); ) await setTimeout(200);
    const options = { binary: miniBrowser(), args: ["--automation"] };
    const alwaysMatch = { "webkitgtk:browserOptions": options, timeouts: { script: PATIENCE_MS } };
    const session = `/session/${(await send("POST", "/session", { capabilities: { alwaysMatch } })).sessionId}`;
    await send("POST", `${session}/url`, { url });
    const result = await send("POST", `${session}/execute/async`, { script: `(${script})().then(arguments[0], (error) => arguments[0](String(error)))`, args: [] });
    await send("DELETE", session);
    return result;
  } finally {
    process.kill(-driver.pid);
  }
}

export const ENGINES = [
  { name: "Firefox", isInstalled: Boolean(process.env.FIREFOX ?? find("firefox-esr")), run: inFirefox },
  { name: "WebKit", isInstalled: Boolean(find("WebKitWebDriver") && find("xvfb-run") && miniBrowser()), run: inWebKit },
];
