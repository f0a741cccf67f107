// Several files in an editor, and the ways back to disk. The origin's private file system stands in for the reader's.
import { readFile } from "node:fs/promises";
import { expect, test } from "./treelab.js";

const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");
const FIRST = "; tags\r\n(/ NNP NAME)\r\n";
const SECOND = "(/ NAME PERSON)";
const FRENCH = "(S (NNP Zoé) (V brûlé) (A très) (P déjà) (N été))\n";
const FILES = { "a.ttt": Buffer.from(FIRST), "b.ttt": utf16(SECOND), "one.mrg": Buffer.from(FRENCH, "latin1"), "two.mrg": Buffer.from("(S (NNP Ann))") };

const names = (page) => page.locator("[data-file]");
const result = (page, label) => page.locator("[data-node]", { hasText: label });
const answer = (lab, name) => lab.notice.getByRole("button", { name, exact: true }).click();
const comeBack = (page) => page.evaluate(() => dispatchEvent(new Event("focus")));

async function exported(lab, item) {
  await lab.button("Export").click();
  const [download] = await Promise.all([lab.page.waitForEvent("download"), lab.page.locator(".menu").getByRole("button", { name: item, exact: true }).click()]);
  return { name: download.suggestedFilename(), bytes: await readFile(await download.path()) };
}

async function append(lab, editor, text) {
  await lab.editor(editor).focus();
  await lab.page.keyboard.press("ControlOrMeta+End");
  await lab.page.keyboard.insertText(text);
  await lab.settled();
}

/** Writes files as another program would. */
const put = (page, files) =>
  page.evaluate(
    async (files) => {
      for (const [name, bytes] of files) {
        const stream = await (await (await navigator.storage.getDirectory()).getFileHandle(name, { create: true })).createWritable();
        await stream.write(Uint8Array.from(bytes));
        await stream.close();
      }
    },
    Object.entries(files).map(([name, content]) => [name, [...Buffer.from(content)]]),
  );

const onDisk = async (page, name) =>
  Buffer.from(await page.evaluate(async (name) => [...new Uint8Array(await (await (await (await navigator.storage.getDirectory()).getFileHandle(name)).getFile()).arrayBuffer())], name));

/** Puts files on disk, and has the picker choose them. */
async function nextPick(page, files) {
  await put(page, files);
  await page.evaluate(async (names) => {
    const folder = await navigator.storage.getDirectory();
    window.showOpenFilePicker = () => Promise.all(names.map((name) => folder.getFileHandle(name)));
  }, Object.keys(files));
}

async function pick(lab, files) {
  await nextPick(lab.page, files);
  await lab.press("Open");
  const before = await lab.page.evaluate(() => history.state);
  await lab.page.getByLabel("Choose files").click();
  await expect.poll(() => lab.page.evaluate(() => history.state)).not.toBe(before);
  await lab.settled();
}

/** Drops a file of the disk, with its handle. */
const dropFromDisk = (target, name) =>
  target.evaluate(async (target, name) => {
    const handle = await (await navigator.storage.getDirectory()).getFileHandle(name);
    DataTransferItem.prototype.getAsFileSystemHandle = async () => handle;
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(await handle.getFile());
    target.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  }, name);

test.beforeEach(({ lab }) => lab.open("ttt"));

test("several files are one rule set, and each comes back byte for byte, after a reload too", async ({ page, lab }) => {
  await lab.drop(FILES);
  await expect(result(page, "PERSON")).toBeVisible();
  await expect(lab.editor("rules")).toContainText("; ==== b.ttt ====");
  await page.reload();
  await lab.settled();
  await expect(names(page)).toHaveText(Object.keys(FILES));
  for (const [name, bytes] of Object.entries(FILES)) expect(await exported(lab, name)).toEqual({ name, bytes });

  await append(lab, "rules", "\n(/ (V");
  await expect(page.locator("[data-problem]")).toContainText("b.ttt, line 2 (6 here)");
  expect((await exported(lab, "b.ttt")).bytes).toEqual(utf16(`${SECOND}\n(/ (V`));
  await lab.button("b.ttt").click();
  await page.keyboard.insertText(";");
  await expect(lab.editor("rules")).toContainText(`;${SECOND}`);
});

test("a text from no file is exported too, and Save downloads the workspace", async ({ page, lab }) => {
  await expect(names(page)).toHaveCount(0);
  await lab.write("rules", SECOND);
  expect(await exported(lab, "Rules")).toEqual({ name: expect.stringMatching(/\.rules\.txt$/), bytes: Buffer.from(SECOND) });
  await lab.drop({ "a.ttt": FIRST });
  const [download] = await Promise.all([page.waitForEvent("download"), lab.button("Save").click()]);
  expect(await readFile(await download.path(), "utf8")).toContain("# file rules crlf: a.ttt");
});

test("two transducers fill the two editors, and a further file joins either", async ({ page, lab }) => {
  await lab.drop({ "m.xr": "p\np.f(x0:) -> g(p.x0)\n", "n.xr": "q\nq.g(b) -> c\n", trees: "f(a)" });
  await expect(lab.editor("second")).toContainText("q.g(b)");
  await page.getByLabel("Add files to Transducer M").and(page.locator("input")).setInputFiles({ name: "leaves.xr", mimeType: "text/plain", buffer: Buffer.from("p\np.a -> b\n") });
  await expect(names(page)).toHaveText(["m.xr", "leaves.xr", "n.xr", "trees"]);
  await expect(page.locator("[data-input='1']")).toContainText("1 output");
  await lab.press("Close leaves.xr");
  await expect(lab.editor("rules")).not.toContainText("p.a");
  await page.goBack();
  await expect(lab.editor("rules")).toContainText("p.a");
});

test("a newer copy updates this workspace, or starts another", async ({ page, lab }) => {
  await lab.drop({ "a.ttt": FIRST, "b.ttt": SECOND, "two.mrg": FILES["two.mrg"] });
  await lab.press("Pin result");
  await expect(page.locator("[data-tests=passed]")).toBeVisible();
  const workspace = await page.evaluate(() => history.state);
  await lab.drop({ "b.ttt": "(/ NAME WHO)" });
  await answer(lab, "Update this workspace");
  await expect(result(page, "WHO")).toBeVisible();
  await expect(page.locator("[data-tests=failed]")).toBeVisible();
  expect(await page.evaluate(() => history.state)).toBe(workspace);
  expect((await exported(lab, "a.ttt")).bytes).toEqual(FILES["a.ttt"]);

  await lab.drop({ "b.ttt": "(/ NNP ALONE)" });
  await answer(lab, "Open as a new workspace");
  await expect(result(page, "ALONE")).toBeVisible();
  await expect(names(page)).toHaveText(["b.ttt", "two.mrg"]);
});

test("Save writes the edited files back in their own form, and leaves the others alone", async ({ page, lab }) => {
  await pick(lab, FILES);
  await lab.button("a.ttt").click();
  await page.keyboard.insertText("; new\n");
  await lab.button("one.mrg").click();
  await page.keyboard.insertText("(S à)\n");
  await page.keyboard.press("ControlOrMeta+s");
  await expect(lab.notice).toHaveText("Saved a.ttt and one.mrg.");
  expect(await onDisk(page, "a.ttt")).toEqual(Buffer.from(`; new\r\n${FIRST}`));
  expect(await onDisk(page, "one.mrg")).toEqual(Buffer.from(`(S à)\n${FRENCH}`, "latin1"));

  await page.keyboard.insertText("(S α)\n");
  await lab.press("Save");
  await expect(lab.notice).toContainText("one.mrg is now in UTF-8");
  expect(String(await onDisk(page, "one.mrg"))).toBe(`(S à)\n(S α)\n${FRENCH}`);
  await lab.press("Save");
  await expect(lab.notice).toContainText("no edits to save");
  expect(String((await exported(lab, "Whole workspace")).bytes)).toContain("# file input: one.mrg");
});

test("a change outside is offered for reloading, and is never overwritten unasked", async ({ page, lab }) => {
  await pick(lab, { "b.ttt": SECOND, trees: "(S NAME)" });
  await put(page, { "b.ttt": "(/ NAME THEIRS)\n" });
  await comeBack(page);
  await expect(lab.notice).toContainText("b.ttt has changed on disk");
  await answer(lab, "Reload");
  await expect(result(page, "THEIRS")).toBeVisible();

  await lab.write("rules", "(/ NAME MINE)");
  for (const theirs of ["(/ NAME AGAIN)", "(/ NAME LATER)"]) {
    await put(page, { "b.ttt": theirs });
    await (theirs.includes("AGAIN") ? lab.button("Save").click() : answer(lab, "Overwrite"));
    await lab.settled();
    await expect(lab.notice).toContainText("Your edits there are not saved");
    expect(String(await onDisk(page, "b.ttt"))).toBe(theirs);
  }
  await answer(lab, "Overwrite");
  await expect(lab.notice).toContainText("Saved b.ttt");
  expect(String(await onDisk(page, "b.ttt"))).toBe("(/ NAME MINE)");
});

test("dropped files are linked, one on the rules joins them, and a lost heading stops Save", async ({ page, lab }) => {
  await put(page, FILES);
  await dropFromDisk(page.locator(".canvas"), "a.ttt");
  await expect(names(page)).toHaveText(["a.ttt"]);
  await dropFromDisk(lab.editor("rules"), "b.ttt");
  await expect(names(page)).toHaveText(["a.ttt", "b.ttt"]);
  await dropFromDisk(lab.editor("rules"), "two.mrg");
  await expect(names(page)).toHaveText(["a.ttt", "b.ttt", "two.mrg"]);

  await lab.write("rules", "(/ all gone)");
  await lab.press("Save");
  await expect(lab.notice).toContainText("Nothing was saved. The line that begins b.ttt is gone");
  expect(await onDisk(page, "a.ttt")).toEqual(FILES["a.ttt"]);
  await lab.editor("rules").press("ControlOrMeta+z");
  await append(lab, "rules", " ; more");
  await lab.press("Save");
  await expect(lab.notice).toHaveText("Saved b.ttt.");
  expect(await onDisk(page, "b.ttt")).toEqual(utf16(`${SECOND} ; more`));
});

test("a file that cannot be written is named, and the edit stays", async ({ page, lab }) => {
  await pick(lab, { "b.ttt": SECOND });
  await page.evaluate(() => (FileSystemFileHandle.prototype.createWritable = () => Promise.reject(new DOMException("", "NotAllowedError"))));
  await lab.write("rules", "(/ a b)");
  await lab.press("Save");
  await expect(lab.notice).toContainText("b.ttt could not be written");
  expect(String((await exported(lab, "b.ttt")).bytes)).toBe("(/ a b)");
});

test("a workspace's own file is saved in place", async ({ page, lab }) => {
  await pick(lab, { "mine.treelab": "treelab workspace 1\r\nbench: ttt\r\n--- rules\r\n(/ a b)\r\n" });
  await lab.write("input", "(S a)");
  await lab.press("Save");
  await expect(lab.notice).toHaveText("Saved mine.treelab.");
  expect(String(await onDisk(page, "mine.treelab"))).toContain("(/ a b)\r\n\r\n--- input\r\n(S a)\r\n");
});

/** Counts the stored links. It may also put them where release b7035b7 kept them. */
const storedLinks = (page, movesThem = false) =>
  page.evaluate(async (movesThem) => {
    const result = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    if (!(await indexedDB.databases()).some(({ name }) => name === "treelab")) return 0;
    const database = await result(indexedDB.open("treelab"));
    const records = () => database.transaction("records", "readwrite").objectStore("records");
    const keys = (await result(records().getAllKeys())).filter((key) => key.startsWith("links:"));
    for (const key of movesThem ? keys : []) {
      const links = await result(records().get(key));
      const opening = indexedDB.open("treelab-files", 1);
      opening.onupgradeneeded = () => opening.result.createObjectStore("links");
      await result((await result(opening)).transaction("links", "readwrite").objectStore("links").put(links, key.slice("links:".length)));
      await result(records().delete(key));
      localStorage.setItem("treelab:links", "yes");
    }
    return keys.length;
  }, movesThem);

test("the links to files that release b7035b7 stored are taken over", async ({ page, lab }) => {
  await pick(lab, { "b.ttt": SECOND, trees: "(S NAME)" });
  await expect.poll(() => storedLinks(page)).toBe(1);
  await storedLinks(page, true);
  await put(page, { trees: "(T NAME)" });
  await page.reload();
  await expect(lab.notice).toContainText("trees has changed on disk");
  await expect.poll(() => page.evaluate(async () => (await indexedDB.databases()).map(({ name }) => name))).toEqual(["treelab"]);
});

test("the links to files outlast a reload", async ({ page, lab }) => {
  await pick(lab, { "b.ttt": SECOND, trees: "(S NAME)" });
  await expect.poll(() => storedLinks(page)).toBe(1);
  await put(page, { trees: "(T NAME)" });
  await page.reload();
  await expect(lab.notice).toContainText("trees has changed on disk");
  await lab.write("rules", "(/ a b)");
  await lab.press("Save");
  await expect(lab.notice).toContainText("Saved b.ttt");
  expect([String(await onDisk(page, "b.ttt")), String(await onDisk(page, "trees"))]).toEqual(["(/ a b)", "(T NAME)"]);
});

test("where the picker is barred, the plain dialog takes its place", async ({ page, lab }) => {
  await page.evaluate(() => (window.showOpenFilePicker = () => Promise.reject(new DOMException("", "SecurityError"))));
  await lab.press("Open");
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), page.getByLabel("Choose files").click()]);
  await chooser.setFiles({ name: "b.ttt", mimeType: "text/plain", buffer: Buffer.from(SECOND) });
  await expect(names(page)).toHaveText(["b.ttt"]);
});
