// Files and links.
import { readFile } from "node:fs/promises";
import { deflateSync } from "node:zlib";
import { Treelab, expect, test } from "./treelab.js";

const MINE = "mine = (S (A a b) c) @7";
const linkTo = (text) => `./#/gncn/${deflateSync(text).toString("base64url")}`;

test("a link opens at the teacher's step in another browser", async ({ browser, page, lab }) => {
  await lab.open("gncn");
  await lab.step(7);
  const caption = await lab.caption.textContent();
  await lab.press("Share");
  const link = await page.getByLabel("Link", { exact: true }).inputValue();
  const student = new Treelab(await (await browser.newContext()).newPage());
  await student.page.goto(link);
  await expect(student.page.locator("[data-step]")).toHaveText("7 / 12");
  await expect(student.caption).toHaveText(caption);
  await student.page.close();
});

test("the version 1 link and autosave still open", async ({ page, lab }) => {
  await page.goto(`./#${(await readFile("tests/fixtures/version-1.link", "utf8")).split("#")[1].trim()}`);
  await expect(lab.summary).toHaveText("cost 4, 2 groups, 2 derivations");
  const file = await readFile("tests/fixtures/version-1.treelab", "utf8");
  await page.evaluate((file) => localStorage.setItem("treelab:work:abc", `1790000000000\n${file.replace("Every part", "Autosaved")}`), file);
  await lab.press("Open");
  await page.getByRole("button", { name: /^Autosaved of version 1/ }).click();
  await expect(page.getByLabel("Workspace name")).toHaveValue("Autosaved of version 1");
});

test("a link that is truncated, too large or too new says so", async ({ page, lab }) => {
  const whole = linkTo(`treelab workspace 1\nbench: gncn\n--- rules\n${MINE}`);
  for (const [link, message] of [[whole.slice(0, -9), "truncated"], [linkTo(" ".repeat(17 << 20)), "limit of 16 MB"], [linkTo("treelab workspace 99"), "newer Treelab"]]) {
    await page.goto(link);
    await expect(lab.notice).toContainText(message);
    await expect(lab.summary).toContainText("cost 10");
  }
});

test("opening an example, a file or a link never destroys work, and Back returns to it", async ({ page, lab }) => {
  await lab.open("gncn");
  await lab.write("rules", MINE);
  const openers = [() => lab.example("Figure 9"), () => lab.drop({ "other.txt": "other = (S a)" }), () => page.goto(linkTo("treelab workspace 1\nbench: gncn\n--- rules\nlinked = (S a)"))];
  for (const open of openers) {
    await open();
    await expect(lab.editor("rules")).not.toHaveText(MINE);
    const opened = await lab.editor("rules").textContent();
    await page.goBack();
    await expect(lab.editor("rules")).toHaveText(MINE);
    await page.goForward();
    await expect(lab.editor("rules")).toHaveText(opened);
    await page.goBack();
    await expect(lab.editor("rules")).toHaveText(MINE);
  }
});

test("a saved file opens by dialog or paste, and content decides the bench", async ({ page, lab }) => {
  await lab.open("gncn");
  await lab.write("rules", MINE);
  const [download] = await Promise.all([page.waitForEvent("download"), lab.button("Save").click()]);
  const text = await readFile(await download.path(), "utf8");

  await lab.drop({ "wrong-name.tag": "Final States q\na -> q\nf(q) -> q", "trees": "f(f(a))" });
  await expect(page).toHaveURL(/#\/automata$/);
  await expect(lab.node("1.1")).toHaveText("a");

  await lab.press("Open");
  await page.getByLabel("Choose files").setInputFiles({ name: "windows.txt", mimeType: "text/plain", buffer: Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le") });
  await expect(lab.editor("rules")).toHaveText(MINE);

  await lab.editor("rules").evaluate((editor, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    editor.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  }, text.replace("mine", "pasted"));
  await expect(lab.editor("rules")).toHaveText(MINE.replace("mine", "pasted"));
});

test("a file that cannot be opened is refused by name, and changes nothing", async ({ lab }) => {
  await lab.open("gncn");
  for (const [content, message] of [["treelab workspace 7\nbench: gncn", "newer Treelab"], [[0x89, 0x50, 0, 0, 0, 0, 0xff], "not a text file"], ["", "is empty"]]) {
    await lab.drop({ "odd.treelab": content });
    await expect(lab.notice).toContainText(new RegExp(`odd.treelab.*${message}`));
    await expect(lab.summary).toContainText("cost 10");
    await lab.press("Dismiss");
  }
});
