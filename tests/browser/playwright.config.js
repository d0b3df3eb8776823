import { defineConfig } from "@playwright/test";
import { launchOptions } from "./support/chromium.js";

export default defineConfig({
  // The page keeps every core busy by itself.
  workers: 1,
  // Generous, because no test here is about speed.
  timeout: 180_000,
  expect: { timeout: 60_000 },
  forbidOnly: true,
  reporter: "list",
  use: { launchOptions, viewport: { width: 1440, height: 1000 }, actionTimeout: 30_000 },
});
