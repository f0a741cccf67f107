// No edit is lost: not to a large file, a quick reload, a second tab, a full disk or an upgrade.
import { readFile } from "node:fs/promises";
import { deflateSync } from "node:zlib";
import { Treelab, expect, test } from "./treelab.js";

const MINE = "mine = (S (A a b) c) @7";

/** A workspace whose notes do not compress. */
function large(title, megabytes) {
  let state = 1;
  const word = () => (state = (state * 48271) % 2147483647).toString(36).padEnd(7);
  const lines = Array.from({ length: megabytes * 14_000 }, () => `# ${Array.from({ length: 10 }, word).join("")}\n`);
  return `treelab workspace 4\nbench: gncn\ntitle: ${title}\n--- rules\n${MINE}\n--- input\n(S (A a b) c)\n--- expect\n${lines.join("")}`;
}

/** The values in one of the database's stores. */
function stored(page, name, map = "String") {
  return page.evaluate(async ([name, map]) => {
    const result = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    if ((await indexedDB.databases()).length === 0) return [];
    const database = await result(indexedDB.open("treelab"));
    const values = await result(database.transaction(name).objectStore(name).getAll());
    database.close();
    return map === "length" ? values.map((text) => text.length) : values;
  }, [name, map]);
}

const isStored = (page, text) => expect.poll(() => stored(page, "texts")).toContain(text);
const workInLocalStorage = (page) => page.evaluate(() => Object.keys(localStorage).filter((key) => /:(work|version|time|unsaved):/.test(key)));

/** Reloads, and says whether the page asked first. */
async function reloadAsks(page) {
  let hasAsked = false;
  const agree = (dialog) => ((hasAsked = true), dialog.accept());
  page.on("dialog", agree);
  await page.reload();
  page.off("dialog", agree);
  return hasAsked;
}

async function downloaded(lab, name) {
  const [download] = await Promise.all([lab.page.waitForEvent("download"), lab.button(name).click()]);
  return readFile(await download.path(), "utf8");
}

test("an edit survives a reload in the same instant, without a question", async ({ page, lab }) => {
  await lab.open("gncn");
  for (const cost of [1, 2, 3, 4, 5]) {
    await lab.paste("rules", `t = (S (A a b) c) @${cost}`);
    expect(await reloadAsks(page)).toBe(false);
    await expect(lab.editor("rules")).toHaveText(`t = (S (A a b) c) @${cost}`);
  }
  await lab.press("Open");
  await expect(page.locator("[data-workspaces] li")).toHaveCount(1);
  expect(await workInLocalStorage(page)).toEqual([]);
});

test("a large text is stored once, however many workspaces and versions have it", async ({ page, lab }) => {
  await lab.open("gncn");
  for (const title of ["One", "Two", "Three"]) await lab.drop({ file: large(title, 6) });
  await expect.poll(() => stored(page, "records")).toHaveLength(3);
  for (const cost of [1, 2]) {
    await lab.paste("rules", `t = (S (A a b) c) @${cost}`);
    await page.reload();
    await expect(lab.summary).toContainText(`cost ${cost}`);
  }
  await expect(lab.notice).toHaveCount(0);
  expect((await stored(page, "texts", "length")).filter((length) => length > 1e6)).toHaveLength(1);

  await lab.press("Open");
  page.on("dialog", (dialog) => dialog.accept());
  for (const [i, title] of ["One", "Two", "Three"].entries()) {
    await expect(page.locator("[data-workspaces] li")).toHaveCount(3 - i);
    await lab.press(`Delete ${title}`);
  }
  await expect.poll(() => stored(page, "texts", "length")).toEqual([]);
});

test("typing in a large text is rescued if it fits, and leaving asks first if not", async ({ page, lab }) => {
  await lab.open("gncn");
  for (const [megabytes, asks] of [[1, false], [6, true]]) {
    await lab.drop({ file: large("Large", megabytes) });
    await expect.poll(() => stored(page, "records")).toHaveLength(asks ? 3 : 1);
    await page.getByRole("button", { name: /^Tests/ }).click();
    await lab.editor("expect").focus();
    await page.keyboard.insertText("# typed ");
    const dialogs = [];
    page.once("dialog", async (dialog) => (dialogs.push(dialog.type()), await dialog.dismiss()));
    await page.evaluate(() => location.reload()).catch(() => {});
    if (asks) {
      await expect.poll(() => dialogs).toEqual(["beforeunload"]);
      await expect.poll(() => page.evaluate(() => dispatchEvent(new Event("beforeunload", { cancelable: true })))).toBe(true);
      await page.reload();
    }
    await expect(page.getByRole("button", { name: "Tests", exact: true })).toHaveAttribute("aria-pressed", "false");
    await page.getByRole("button", { name: /^Tests/ }).click();
    await expect(lab.editor("expect")).toContainText("# typed #");
    expect(dialogs).toHaveLength(Number(asks));
    page.removeAllListeners("dialog");
  }
});

test("workspaces are listed by name, with their earlier versions", async ({ page, lab }) => {
  await lab.open("gncn");
  await lab.write("rules", MINE);
  await page.getByLabel("Workspace name").fill("Week 3");
  await page.reload();
  await lab.write("rules", "ruined = (S x)");
  await lab.press("Open");
  await isStored(page, "ruined = (S x)");
  await expect(page.locator("[data-workspaces]")).toContainText("Week 3");
  await expect(page.getByRole("dialog")).toContainText("seven days");
  await page.locator("[data-versions] button").first().click();
  await expect(lab.editor("rules")).toHaveText(MINE);
  await lab.press("Open");
  await expect(page.locator("[data-workspaces] li")).toHaveCount(2);
});

test("two tabs do not overwrite each other", async ({ context, page, lab }) => {
  await lab.open("gncn");
  await lab.write("rules", MINE);
  await isStored(page, MINE);
  const other = new Treelab(await context.newPage());
  await other.open("gncn");
  await expect(other.editor("rules")).toHaveText(MINE);
  await other.write("rules", "second = (S b)");
  await isStored(page, "second = (S b)");
  await lab.write("rules", "first = (S a)");
  await expect(lab.notice).toContainText("Another tab");
  await Promise.all([page.reload(), other.page.reload()]);
  await expect(lab.editor("rules")).toHaveText("first = (S a)");
  await expect(page.getByLabel("Workspace name")).toHaveValue(/^[^(]* \(copy\)$/);
  await expect(other.editor("rules")).toHaveText("second = (S b)");
});

test("the page asks the browser to keep its storage, once there is something in it", async ({ page, lab }) => {
  await page.addInitScript(() => (StorageManager.prototype.persist = async () => (window.hasAsked = true)));
  await lab.open("gncn");
  expect(await page.evaluate(() => window.hasAsked)).toBeUndefined();
  await lab.write("rules", MINE);
  await page.waitForFunction(() => window.hasAsked);
});

const refusals = {
  full: () => {
    Storage.prototype.setItem = IDBObjectStore.prototype.put = () => { throw new DOMException("full", "QuotaExceededError"); };
  },
  "failing at the last moment": () => {
    const { put } = IDBObjectStore.prototype;
    IDBObjectStore.prototype.put = function (...values) { put.apply(this, values).onsuccess = () => this.transaction.abort(); };
  },
  blocked: () => {
    for (const name of ["localStorage", "indexedDB"]) Object.defineProperty(window, name, { get() { throw new DOMException("denied", "SecurityError"); } });
  },
};
for (const [kind, refuse] of Object.entries(refusals)) {
  test(`storage that is ${kind} warns, offers a download, and asks before leaving`, async ({ page, lab }) => {
    await page.addInitScript(refuse);
    await lab.open("gncn");
    await lab.write("rules", MINE);
    await expect(lab.notice).toContainText("not being saved");
    await lab.example("Figure 9");
    expect(await downloaded(lab, "Download")).toContain(`--- rules\n${MINE}\n`);
    await page.goBack();
    await expect(lab.editor("rules")).toHaveText(MINE);
    expect(await reloadAsks(page)).toBe(true);
  });
}

test.describe("what version 1 left in localStorage", () => {
  test.beforeEach(async ({ page }) => {
    const file = await readFile("tests/fixtures/version-1.treelab", "utf8");
    const packed = `treelab workspace 1\nbench: ttt\ntitle: Packed\n--- rules\n(/ a b)\n--- input\n(S a)`;
    await page.goto("icon.svg");
    await page.evaluate((entries) => Object.assign(localStorage, entries), {
      "treelab:work:abc": `1790000000000\n${file}`,
      "treelab:time:abc": "1790000000000",
      "treelab:version:abc:1780000000000": `1780000000000\ntreelab workspace 1\nbench: gncn\n--- rules\n${MINE}`,
      "treelab:work:def": `1770000000000\n${packed.split("\n---")[0]}\n--- packed\n#/ttt/${deflateSync(packed).toString("base64url")}`,
      "treelab:last:gncn": "saved:abc",
      "treelab:bench": "gncn",
      "treelab:theme": "dark",
    });
  });

  async function expectAllOfIt(page, lab) {
    await page.goto("./");
    await expect(page.getByLabel("Workspace name")).toHaveValue("Every part of version 1");
    await expect(lab.summary).toHaveText("cost 4, 2 groups, 2 derivations");
    await expect(page.locator("html")).toHaveAttribute("data-theme", "dark");
    await lab.press("Open");
    await expect(page.locator("[data-versions] li")).toHaveText(/1 line of rules/);
    await page.getByRole("button", { name: /^Packed/ }).click();
    await expect(lab.editor("rules")).toHaveText("(/ a b)");
  }

  test("moves to the database", async ({ page, lab }) => {
    await expectAllOfIt(page, lab);
    expect(await workInLocalStorage(page)).toEqual([]);
    await isStored(page, MINE);
  });

  test("stays, and still opens, if the database refuses it", async ({ page, lab }) => {
    await page.addInitScript(refusals["failing at the last moment"]);
    await page.goto("./");
    await lab.press("Open");
    await expect(page.locator("[data-workspaces] li")).toHaveCount(2);
    await expect(lab.editor("rules")).toContainText("β");
    expect(await workInLocalStorage(page)).toHaveLength(4);
  });
});

test("what the first database held still opens", async ({ page, lab }) => {
  const stores = JSON.parse(await readFile("tests/fixtures/database-1.json", "utf8"));
  await page.goto("icon.svg");
  await page.evaluate((stores) => new Promise((onsuccess) => Object.assign(indexedDB.open("treelab", 1), {
    onsuccess,
    onupgradeneeded({ target }) {
      for (const [name, entries] of Object.entries(stores)) {
        const store = target.result.createObjectStore(name);
        for (const [key, value] of Object.entries(entries)) store.put(value, key);
      }
    },
  })).then(({ target }) => target.result.close()), stores);
  await lab.open("ttt");
  await lab.press("Open");
  await page.getByRole("button", { name: /^Week 3/ }).click();
  await expect(lab.summary).toContainText("cost 7");
  await lab.press("Open");
  await page.locator("[data-versions] button").click();
  await expect(lab.summary).toContainText("cost 5");
});

test("all workspaces go into one download, which opens in another browser", async ({ browser, page, lab }) => {
  await lab.open("gncn");
  for (const title of ["One", "Two"]) await lab.drop({ file: large(title, 1) });
  await page.getByRole("link", { name: "TTT" }).click();
  await lab.settled();
  await lab.write("rules", "(/ mine yours)");
  await lab.press("Open");
  const all = await downloaded(lab, "Download all workspaces");
  expect(all.length).toBeLessThan(1.1 * large("One", 1).length);

  const other = new Treelab(await (await browser.newContext()).newPage());
  await other.page.goto(page.url());
  await other.settled();
  for (const message of ["3 workspaces were added.", "0 workspaces were added, and 3 were here already."]) {
    await other.page.keyboard.press("Escape");
    await other.drop({ all });
    await expect(other.notice).toContainText(message);
    await expect(other.page.locator("[data-workspaces] li")).toHaveCount(3);
  }
  await other.page.getByRole("button", { name: /^One/ }).click();
  await other.settled();
  const words = (text) => text.split(/\s+/).filter(Boolean).join(" ");
  expect(words(await downloaded(other, "Save")) === words(large("One", 1))).toBe(true);
  await other.page.close();
});

test("Share offers the file where a link would not open", async ({ page, lab }) => {
  await lab.open("gncn");
  await lab.drop({ file: large("Large", 1) });
  await lab.press("Share");
  await expect(page.getByRole("dialog")).toContainText("too large for a link");
  await expect(page.getByLabel("Link", { exact: true })).toHaveCount(0);
  expect(await downloaded(lab, "Download the file")).toContain(MINE);
});
