// The site on the hosts that people use, offline, and in browsers that lack something.
import { readFileSync, readdirSync } from "node:fs";
import { BASE, RELEASE, serve, stop } from "./server.js";
import { expect, isKept, test } from "./treelab.js";

const MINE = "mine = (S (A a b) c) @7";

const answer = (response, status, body, headers = { "Content-Type": "text/html" }) => Boolean(response.writeHead(status, headers).end(body));
const cleanAddresses = (to) => (path, response) => path === `${BASE}index.html` && answer(response, 308, "", { Location: to });

test.describe("with the service worker", () => {
  test.use({ serviceWorkers: "allow" });

  for (const folder of [BASE, BASE.slice(0, -1)]) {
    test(`a host that redirects index.html to ${folder} works on every visit, and offline`, async ({ page, lab }) => {
      const { server, url } = await serve({ intercept: cleanAddresses(folder) });
      await page.goto(`${url}index.html#/ttt`);
      await isKept(page);
      for (const address of [url, `${url}index.html`, "offline", url, `${url}index.html`]) {
        if (address === "offline") await stop(server);
        else await page.goto(`${address}?again#/gncn`).then(() => page.reload());
        await expect(lab.summary).toContainText("cost 10");
      }
    });
  }

  test("a browser that holds the first release's worker recovers on such a host", async ({ page, lab }) => {
    const release = { id: "first", files: readdirSync("dist").filter((name) => /\.(html|js|css|wasm|svg)$/.test(name) && name !== "offline.js") };
    let oldWorker = `const RELEASE = ${JSON.stringify(release)};\n${readFileSync("tests/fixtures/version-1-offline.js")}`;
    const { server, url } = await serve({ intercept: cleanAddresses(BASE), alter: (name, bytes) => (name === "offline.js" && oldWorker) || bytes });
    await page.goto(`${url}#/gncn`);
    await lab.write("rules", MINE);
    await isKept(page);
    await expect(page.reload()).rejects.toThrow("ERR_FAILED");

    oldWorker = undefined;
    await expect(() => page.goto(url)).toPass({ intervals: [3_000], timeout: 60_000 });
    await expect(lab.editor("rules")).toHaveText(MINE);
    await stop(server);
  });

  for (const [what, status] of [["another project", 200], ["nothing", 404]]) {
    test(`it gives way once its address holds ${what}`, async ({ page, lab }) => {
      let hasMoved = false;
      const other = (path, response) => (path.endsWith("/main.js") ? answer(response, 200, "document.title = 'Other'", { "Content-Type": "text/javascript" }) : answer(response, status, "<script src=main.js></script>Hello"));
      const { server, url } = await serve({ intercept: (path, response) => hasMoved && other(path, response) });
      await page.goto(`${url}#/gncn`);
      await lab.settled();
      await isKept(page);

      hasMoved = true;
      for (const address of [`${url}about.html`, url]) {
        await page.goto(address);
        await expect(page).toHaveTitle("Other");
      }
      expect(await page.evaluate(async () => [await navigator.serviceWorker.getRegistrations(), await caches.keys()])).toEqual([[], []]);
      await stop(server);
    });
  }

  test("it stays through a host's faults and silences", async ({ page, lab }) => {
    let intercept = () => false;
    const { server, url } = await serve({ intercept: (path, response) => intercept(path, response) });
    await page.goto(`${url}#/gncn`);
    await isKept(page);
    for (intercept of [(_path, response) => answer(response, 503, "Back soon"), () => true]) {
      await page.reload();
      await expect(lab.summary).toContainText("cost 10");
    }
    await stop(server);
  });
});

test("the styles have nothing that Safari 16 or Firefox 115 would drop", () => {
  const styles = readFileSync(`dist/treelab-${RELEASE}.css`, "utf8");
  expect(styles.match(/light-dark\(|:has\(|text-decoration: ?[\w-]+ [^;}]*/g)).toBeNull();
});

const lacks = {
  "container queries": [() => (CSS.supports = () => false), "needs Safari 16, Firefox 115"],
  "module workers": [() => (window.Worker = class {}), "needs Safari 16, Firefox 115"],
  WebAssembly: [() => delete window.WebAssembly, "needs WebAssembly"],
};
for (const [feature, [remove, message]] of Object.entries(lacks)) {
  test(`a browser without ${feature} gets a plain message`, async ({ page }) => {
    await page.addInitScript(remove);
    await page.goto("./");
    await expect(page.locator("#treelab")).toContainText(message);
    await page.goto("demo/");
    await expect(page.locator("tree-lab").first()).toContainText(message);
  });
}
