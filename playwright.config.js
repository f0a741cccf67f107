import { defineConfig } from "@playwright/test";
import { launchOptions } from "./tests/browser/chromium.js";

const port = Number(process.env.PORT ?? 8117);

export default defineConfig({
  testDir: "tests/browser",
  timeout: 90_000,
  expect: { timeout: 20_000 },
  workers: 2,
  // A test that passes only sometimes has found a fault, in the page or in itself.
  retries: 0,
  forbidOnly: true,
  reporter: "list",
  // Under a sub-path, as on most static hosts. Only the offline test wants the service worker.
  use: { baseURL: `http://127.0.0.1:${port}/course/treelab/`, viewport: { width: 1366, height: 768 }, serviceWorkers: "block", launchOptions },
  webServer: { command: `node tests/browser/server.js ${port}`, port },
});
