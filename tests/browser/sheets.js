// Handles on the page of worksheets, for tests.
import { readFileSync } from "node:fs";

export const EVEN = "Final States even\nz -> even\ns(even) -> odd\ns(odd) -> even";

export async function downloaded(page, name, within = page) {
  const [download] = await Promise.all([page.waitForEvent("download"), within.getByRole("button", { name }).click()]);
  return readFileSync(await download.path(), "utf8");
}

export const dropOnSheet = (page, files) =>
  page.evaluate((files) => {
    const dataTransfer = new DataTransfer();
    for (const [name, text] of files) dataTransfer.items.add(new File([typeof text === "string" ? text : Uint8Array.from(text)], name));
    document.querySelector("main").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  }, files);

export const exercise = (title, rules, answer) =>
  `treelab workspace 1\nbench: automata\ntitle: ${title}\n--- task\nAccept ${title}.\n--- rules\n${rules}\n--- answer\n${answer}`;

export async function sheetWithTask(page) {
  await page.goto("sheet.html");
  await page.getByLabel("Title").fill("Week 1");
  await dropOnSheet(page, [["even.treelab", exercise("even", "Final States even", EVEN)]]);
  return page.getByLabel("Link for students").inputValue();
}
