// Firefox and WebKit as the system installs them. Each opens `url`, and resolves to what `script`
// resolves to there. Playwright drives only its own builds of the two.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";
import { createProfile } from "@puppeteer/browsers";
import { onPath } from "./chromium.js";

const PATIENCE_MS = 150_000;
const find = (name) => onPath(name).find(existsSync);
const miniBrowser = () =>
  (existsSync("/usr/lib") ? readdirSync("/usr/lib") : [])
    .flatMap((platform) => ["4.1", "4.0"].map((version) => `/usr/lib/${platform}/webkit2gtk-${version}/MiniBrowser`))
    .find(existsSync);

/** Passes the site at `url` on, with `script` added to its page, which runs again after a reload. */
async function relay(url, script) {
  let report;
  const result = new Promise((resolve) => (report = resolve));
  const send = `(result) => fetch("/result", { method: "POST", body: JSON.stringify(result) })`;
  const server = createServer(async (request, response) => {
    if (request.url === "/result") return report(await json(request).finally(() => response.end()));
    const answer = await fetch(new URL(request.url, url));
    const type = answer.headers.get("content-type");
    response.writeHead(answer.status, { "content-type": type }).write(Buffer.from(await answer.arrayBuffer()));
    response.end(type === "text/html" ? `<script>(${script})().catch(String).then(${send})</script>` : "");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const address = Object.assign(new URL(url), { port: server.address().port }).href;
  return { address, result, close: () => server.close().closeAllConnections() };
}

/** Without a driver: under WebDriver BiDi, `new Worker` in a worker hangs about one time in ten. */
async function inFirefox(url, script) {
  const profile = mkdtempSync(join(tmpdir(), "gridless-firefox-"));
  await createProfile("firefox", { path: profile, preferences: {} });
  const { address, result, close } = await relay(url, script);
  const flags = ["--headless", "--no-remote", "--profile", profile];
  const firefox = spawn(process.env.FIREFOX ?? find("firefox-esr"), [...flags, address], { stdio: "ignore" });
  const ended = once(firefox, "close");
  try {
    return await Promise.race([result, ended.then(() => "Firefox quit"), setTimeout(PATIENCE_MS, "Firefox gave no result", { ref: false })]);
  } finally {
    firefox.kill();
    await ended;
    close();
    rmSync(profile, { recursive: true, maxRetries: 5 });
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
  const [port, relayed] = [await freePort(), await relay(url, script)];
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
    const alwaysMatch = { "webkitgtk:browserOptions": options};
    const session = `/session/${(await send("POST", "/session", { capabilities: { alwaysMatch } })).sessionId}`;
    await send("POST", `${session}/url`, { url: relayed.address });
    const result = await Promise.race([relayed.result, setTimeout(PATIENCE_MS, "WebKit gave no result", { ref: false })]);
    await send("DELETE", session);
    return result;
  } finally {
    process.kill(-driver.pid);
    relayed.close();
  }
}

export const ENGINES = [
  { name: "Firefox", isInstalled: Boolean(process.env.FIREFOX ?? find("firefox-esr")), run: inFirefox },
  { name: "WebKit", isInstalled: Boolean(find("WebKitWebDriver") && find("xvfb-run") && miniBrowser()), run: inWebKit },
];
