// How the tests start Chromium.
import { execSync } from "node:child_process";

const executablePath = process.env.CHROMIUM || execSync("command -v chromium").toString().trim();
// It should talk to nothing but the tests' own server.
const args = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"];
if (process.getuid?.() === 0) args.push("--no-sandbox");

export const launchOptions = { executablePath, args };
