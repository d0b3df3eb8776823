// Finds Chromium. Run as a program, it prints the path, or fails if there is none.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "@playwright/test";

export const onPath = (name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name));

const executablePath = [
  process.env.CHROMIUM,
  chromium.executablePath(),
  ...["chromium", "chromium-browser", "google-chrome"].flatMap(onPath),
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  "/Applications/Chromium.app/Contents/MacOS/Chromium",
].find((path) => path && existsSync(path));

export const launchOptions = { executablePath };
export const launch = () => chromium.launch(launchOptions);

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  console.log(executablePath ?? "no Chromium was found; set CHROMIUM to its path");
  process.exitCode = executablePath ? 0 : 1;
}
