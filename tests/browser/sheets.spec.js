// Worksheets neither lose work, nor mix it, nor give answers away.
import { readFileSync } from "node:fs";
import { inflateSync } from "node:zlib";
import { EVEN, downloaded, dropOnSheet, exercise, sheetWithTask } from "./sheets.js";
import { Treelab, expect, test } from "./treelab.js";

const ODD = EVEN.replace("States even", "States odd");
const rowsOf = (page) => page.locator("[data-marks] tbody tr");
const linkOf = (page) => page.getByLabel("Link for students").inputValue();
const textOf = (link) => String(inflateSync(Buffer.from(link.split("#")[1], "base64url")));
const goOnFrom = (page, text) => page.getByLabel(/^Go on from my file/).setInputFiles({ name: "mine.treelab", mimeType: "text/plain", buffer: Buffer.from(text) });

async function handIn(lab, address, name, answer) {
  await lab.page.goto(address);
  await lab.page.getByLabel("Your name").fill(name);
  if (answer) await lab.write("rules", answer);
  return downloaded(lab.page, "Hand in");
}

async function startOver(lab) {
  lab.page.once("dialog", (question) => question.accept());
  await lab.button("Start over").click();
  await expect(lab.page.getByLabel("Your name")).toHaveValue("");
}

test("the tick for model answers holds for one sheet, and a solution in the second editor stays at home", async ({ page, lab }) => {
  await sheetWithTask(page);
  await page.getByLabel(/^Include the model answers/).check();
  expect(textOf(await linkOf(page))).toContain("s(odd)");
  await lab.button("New worksheet").click();
  await dropOnSheet(page, [["a.treelab", `${exercise("even", "Final States even", EVEN)}\n--- second\n${EVEN.replaceAll("odd", "other")}`]]);
  await expect(page.locator("[data-giveaway]")).toContainText("The second editor holds a right answer");
  await expect(page.getByLabel(/^Include the model answers/)).not.toBeChecked();
  expect(textOf(await linkOf(page))).not.toMatch(/s\(odd\)|s\(other\)/);
});

test("two sheets with one title and one task keep their own answers and marks", async ({ page, lab }) => {
  const first = await sheetWithTask(page);
  await lab.button("New worksheet").click();
  await page.getByLabel("Title").fill("Week 1");
  await dropOnSheet(page, [["even.treelab", exercise("even", "Final States even", EVEN)]]);
  const second = await linkOf(page);
  const handedIn = await handIn(lab, first, "Ada", EVEN);
  await page.goto(second);
  await expect(page.getByLabel("Your name")).toHaveValue("");
  await expect(lab.editor("rules")).toHaveText("Final States even");
  await lab.write("rules", ODD);
  await goOnFrom(page, handedIn);
  await expect(lab.notice).toContainText("another sheet of the same title");
  await page.goto(first);
  await expect(lab.editor("rules")).toContainText("Final States even");
  await expect(lab.editor("rules")).toContainText("s(odd) -> even");

  await page.goto("sheet.html");
  await page.getByLabel("Title").waitFor();
  await dropOnSheet(page, [["ada.treelab", handedIn]]);
  await expect(rowsOf(page)).toHaveText([/Not marked.*another sheet/]);
});

test("going on from a file leaves nothing of the previous student", async ({ page, lab }) => {
  const address = await sheetWithTask(page);
  const blank = await handIn(lab, address, "Ben");
  await startOver(lab);
  await handIn(lab, address, "Ada", EVEN);
  const asked = new Promise((resolve) => page.once("dialog", (question) => question.accept().then(() => resolve(question.message()))));
  await goOnFrom(page, blank);
  expect(await asked).toContain("1 answer of Ada");
  await expect(page.getByLabel("Your name")).toHaveValue("Ben");
  expect(await downloaded(page, "Hand in")).not.toContain("s(odd)");
});

test("namesakes get a row each, and the table follows the sheet through edits and a reload", async ({ page, lab }) => {
  const address = await sheetWithTask(page);
  const right = await handIn(lab, address, "Kim", EVEN);
  await startOver(lab);
  const wrong = await handIn(lab, address, "Kim", ODD);
  await page.goto("sheet.html");
  await page.getByLabel("Title").waitFor();
  for (const text of [right, wrong, right]) await dropOnSheet(page, [["kim.treelab", text]]);
  await expect(rowsOf(page)).toHaveText([/1 of 1/, /0 of 1/]);

  await page.getByLabel("Title").fill("Renamed");
  await page.getByLabel(/^Open a sheet/).setInputFiles({ name: "a.treelab", mimeType: "text/plain", buffer: Buffer.from(exercise("even", "Final States even", ODD)) });
  await lab.button("Replace the earlier one").click();
  await expect(rowsOf(page)).toHaveText([/0 of 1/, /1 of 1/]);
  await page.reload();
  await expect(rowsOf(page)).toHaveText([/0 of 1/, /1 of 1/]);
  await lab.button("Remove this file").first().click();
  await page.reload();
  await expect(rowsOf(page)).toHaveText([/1 of 1/]);
});

test("a model answer that is mistyped, or breaks its conditions, draws a warning", async ({ page }) => {
  await page.goto("sheet.html");
  await page.getByLabel("Title").waitFor();
  await dropOnSheet(page, [
    ["a.treelab", exercise("a", "", EVEN.replace("s(odd)", "s(odd"))],
    ["b.treelab", `${exercise("b", "", EVEN)}\n--- require\nstates <= 1`],
    ["c.treelab", exercise("c", "", EVEN)],
  ]);
  await expect(page.locator("[data-doubt]")).toHaveText([/line 4 of the model answer/, /does not meet its own conditions/]);
});

test("the backup has sheets, answers and marks, and the page asks the browser to keep them", async ({ browser, page, lab }) => {
  await page.addInitScript(() => (navigator.storage.persist = async () => (window.wasAsked = true)));
  const address = await sheetWithTask(page);
  await page.waitForFunction(() => window.wasAsked);
  const handedIn = await handIn(lab, address, "Ada", EVEN);
  await page.goto("sheet.html");
  await page.getByLabel("Title").waitFor();
  await dropOnSheet(page, [["ada.treelab", handedIn]]);
  await expect(rowsOf(page)).toHaveCount(1);
  await lab.open("ttt");
  await lab.press("Open");
  const all = await downloaded(page, "Download all workspaces");

  const other = new Treelab(await (await browser.newContext()).newPage());
  await other.open("ttt");
  await other.drop({ all });
  await expect(other.notice).toContainText("1 worksheet was added");
  await other.page.goto("sheet.html");
  await expect(rowsOf(other.page)).toHaveText([/Ada.*1 of 1/]);
  await other.page.goto(address);
  await expect(other.editor("rules")).toContainText("s(odd) -> even");
  await other.page.close();
});

// These fixtures must open for ever. Never regenerate them.
for (const version of [1, 2]) {
  test(`what worksheet ${version} stored opens whole`, async ({ page, lab }) => {
    const { link, storage, handedIn } = JSON.parse(readFileSync(`tests/fixtures/sheet-storage-${version}.json`, "utf8"));
    await page.goto("start.html");
    await page.evaluate((storage) => Object.assign(localStorage, storage) && null, storage);
    await page.goto("sheet.html");
    await expect(page.getByLabel("Title")).toHaveValue("Week 3");
    if (handedIn) await dropOnSheet(page, [["ada.treelab", handedIn]]);
    await expect(rowsOf(page)).toHaveText([/^Adaright, provedNot answered1 of 2$/]);
    await lab.button("Add text").click();
    for (const address of [await linkOf(page), link]) {
      await page.goto("start.html");
      await page.goto(address);
      await expect(page.getByLabel("Your name")).toHaveValue("Ada");
      await expect(lab.editor("rules")).toContainText("s(o) -> e");
    }
  });
}
