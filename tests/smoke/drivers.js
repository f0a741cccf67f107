// The few WebDriver commands that the smoke test needs. Playwright drives only its own builds of these
// browsers, and Debian has no geckodriver, so Firefox is spoken to through Marionette.
import { execSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

/** Tries until `attempt` neither throws nor gives something false. */
export async function eventually(what, attempt) {
  let last;
  for (const deadline = Date.now() + 60_000; Date.now() < deadline; await sleep(100)) {
    const outcome = await attempt().catch((error) => void (last = error));
    if (outcome) return outcome;
  }
  throw new Error(`gave up waiting for ${what}`, { cause: last });
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Starts a program with a home of its own, and returns how to end it. */
function launch(home, program, words, env = {}) {
  const child = spawn(program, words, { stdio: "ignore", detached: true, env: { ...process.env, HOME: home, ...env } });
  return async () => {
    process.kill(-child.pid, "SIGKILL");
    await once(child, "exit");
    rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  };
}

/** `send` takes a command's name in Marionette, its method and path in WebDriver, and its parameters. */
function commands(send, quit) {
  return {
    quit,
    goto: (url) => send("Navigate", "POST url", { url }),
    reload: () => send("Refresh", "POST refresh", {}),
    resize: (width, height) => send("SetWindowRect", "POST window/rect", { width, height }),
    screenshot: async () => Buffer.from(await send("TakeScreenshot", "GET screenshot", { full: false }), "base64"),
    evaluate: (action, ...args) => send("ExecuteScript", "POST execute/sync", { script: `return (${action})(...arguments)`, args }),
    type(text) {
      const actions = [...text].flatMap((value) => [{ type: "keyDown", value }, { type: "keyUp", value }]);
      return send("PerformActions", "POST actions", { actions: [{ type: "key", id: "keyboard", actions }] });
    },
  };
}

export async function firefox() {
  const [port, home] = [await freePort(), mkdtempSync(join(tmpdir(), "treelab-"))];
  // Without names to look up, it talks to nothing but the test's own server.
  writeFileSync(join(home, "user.js"), `user_pref("marionette.port", ${port});\nuser_pref("network.dns.disabled", true);\nuser_pref("network.trr.mode", 5);\n`);
  const program = String(execSync("command -v firefox-esr || command -v firefox")).trim();
  const quit = launch(home, program, ["--headless", "--marionette", "--no-remote", "--profile", home]);
  const socket = await eventually("Firefox", async () => {
    const socket = connect(port, "127.0.0.1");
    await once(socket, "connect");
    return socket.on("error", () => {});
  });

  // Each message is its length in bytes, a colon, and JSON.
  const chunks = socket[Symbol.asyncIterator]();
  let buffer = Buffer.alloc(0);
  async function receive() {
    const start = () => buffer.indexOf(":") + 1;
    const end = () => start() + Number(String(buffer.subarray(0, start() - 1)));
    while (!start() || buffer.length < end()) buffer = Buffer.concat([buffer, (await chunks.next()).value]);
    const message = JSON.parse(String(buffer.subarray(start(), end())));
    buffer = buffer.subarray(end());
    return message;
  }
  async function send(name, _route, parameters) {
    const message = JSON.stringify([0, 1, `WebDriver:${name}`, parameters]);
    socket.write(`${Buffer.byteLength(message)}:${message}`);
    const [, , error, result] = await receive();
    if (error) throw new Error(`${name}: ${error.message}`);
    return result?.value;
  }
  await receive();
  await send("NewSession", "", {});
  return commands(send, () => (socket.destroy(), quit()));
}

export async function webkit() {
  const [port, home] = [await freePort(), mkdtempSync(join(tmpdir(), "treelab-"))];
  const quit = launch(home, "WebKitWebDriver", [`--port=${port}`], { LIBGL_ALWAYS_SOFTWARE: "1" });
  async function request(method, path, parameters) {
    const body = method === "POST" ? JSON.stringify(parameters) : undefined;
    const { value } = await (await fetch(`http://127.0.0.1:${port}/${path}`, { method, body, signal: AbortSignal.timeout(90_000) })).json();
    if (value?.error) throw new Error(`${path}: ${value.error} ${value.message}`);
    return value;
  }
  await eventually("WebKitWebDriver", () => request("GET", "status"));
  const { sessionId } = await request("POST", "session", { capabilities: {} });
  return commands((_name, route, parameters) => request(route.split(" ")[0], `session/${sessionId}/${route.split(" ")[1]}`, parameters), quit);
}
