// A stranger, a lecturer and a class, from the front door to the marks.
import AxeBuilder from "@axe-core/playwright";
import { readFileSync, readdirSync } from "node:fs";
import { serve } from "./server.js";
import { EVEN, downloaded, dropOnSheet, exercise, sheetWithTask } from "./sheets.js";
import { Treelab, expect, test } from "./treelab.js";

const link = (page, name) => page.getByRole("link", { name });

async function expectNoViolations(page) {
  for (const colorScheme of ["dark", "light"]) {
    await page.emulateMedia({ colorScheme, reducedMotion: "reduce" });
    const { violations } = await new AxeBuilder({ page }).analyze();
    expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 150)}`)).toEqual([]);
  }
}

test("a stranger gets the start page, and the course keeps their progress", async ({ page, lab }) => {
  await page.goto("./");
  await expect(page.getByRole("heading", { level: 1 })).toContainText("see step by step");
  await expect(page.locator("tree-lab [data-node]").first()).toBeVisible();
  const figure = await page.request.get("pictures/live.treelab");
  expect(await figure.text()).toContain(await page.getByRole("group", { name: "The rules" }).innerText());
  await expect(page.locator(".benches img")).toHaveCount(5);
  await expectNoViolations(page);

  await link(page, /^Learn/).click();
  await expect(page.locator("dialog")).toContainText("You have done 0 of");
  await expectNoViolations(page);
  await lab.press("Start");
  while (await lab.button("Continue").count()) await lab.press("Continue");
  await lab.press("Next in the course");
  await expect(page.locator("[data-exercise]")).toContainText("Required: deterministic, states ≤ 2");
  await expect(page.locator("[data-copy]")).toHaveCount(0);
  await lab.write("rules", "Final States e\na -> o\nf(o, o) -> e\nf(e, e) -> e\nf(o, e) -> o\nf(e, o) -> o");
  await expect(page.locator("[data-copy]")).toHaveText("My copy");
  await lab.press("Check my answer");

  await page.goto("./");
  await expect(lab.editor("rules")).toContainText("f(o, o) -> e");
  await lab.press("Course");
  await expect(page.locator("[data-done]")).toHaveCount(2);
});

test("the other two ways in, and New", async ({ page, lab }) => {
  await page.goto("start.html");
  await link(page, /^Open my files/).click();
  await expect(page.locator("dialog")).toContainText("Choose files");
  await page.goto("start.html");
  await link(page, /^Start blank/).click();
  await expect(page.getByLabel("Workspace name")).toHaveValue("Untitled");
  await expect(page.getByText("There are no rules yet.")).toBeVisible();
  await expect(page.locator("[data-problem]")).toHaveCount(0);
  await lab.open("ttt");
  await lab.press("New");
  await expect(page.getByLabel("Workspace name")).toHaveValue("Untitled");
});

test("a lecturer hands out a sheet without its answers, and marks thirty files", async ({ browser, page, lab }) => {
  await lab.open("automata");
  await lab.press("New");
  await lab.write("rules", EVEN);
  await lab.press("Edit notes and exercise");
  await page.getByLabel(/^Task/).fill("Accept $s^{2n}(z)$.");
  await page.getByLabel(/^Conditions/).fill("deterministic");
  await lab.press("Use my rules as the model answer");
  await lab.press("Close");
  await lab.write("rules", "Final States even\nz -> even");
  await lab.press("Share");
  await link(page, "Add to my worksheet").click();
  await page.getByLabel("Title").fill("Week 3");
  await lab.button("Add text").click();
  await page.getByLabel("Text", { exact: true }).fill("Now a **context**. <img src=x>");
  await page.getByLabel("Add an exercise from the course").selectOption({ label: "tell two states apart" });
  const address = await page.getByLabel("Link for students").inputValue();
  await expectNoViolations(page);

  const student = new Treelab(await (await browser.newContext()).newPage());
  await student.page.goto(address);
  await expect(student.page.locator("math")).toBeVisible();
  await expect(student.page.locator("strong")).toHaveText("context");
  await expect(student.page.locator(".rich img")).toHaveCount(0);
  await student.write("rules", EVEN);
  await student.press("Check my answer");
  await expect(student.page.locator("[data-judgement=open]")).toContainText("Only your teacher");
  await student.page.getByRole("button", { name: /^Task 2/ }).click();
  await student.paste("rules", "changed");
  await expect(student.editor("rules")).toContainText("Final States");
  await student.write("input", "s(_)");
  await student.press("Check my answer");
  await student.button("Hand in").click();
  await expect(student.page.locator("[data-progress]")).toHaveText("Enter your name first.");
  await student.page.getByLabel("Your name").fill("<b>Ada</b>");
  await page.getByLabel("Text", { exact: true }).fill("A correction.");
  await student.page.goto(await page.getByLabel("Link for students").inputValue());
  await student.page.reload();
  await expect(student.page.getByText("A correction.")).toBeVisible();
  await expect(student.page.locator("[data-task='2']")).toHaveAttribute("data-state", "solved");
  await expect(student.editor("rules")).toContainText("s(odd) -> even");
  await expectNoViolations(student.page);
  const handedIn = await downloaded(student.page, "Hand in");
  expect(handedIn).not.toContain("--- answer");
  await expect(student.page.locator("[data-receipt]")).toContainText("give that file to your teacher");
  await student.page.close();

  const wrong = (number) => [`${number}.treelab`, handedIn.replace("<b>Ada</b>", `Student ${number}`).replace("s(odd) -> even", "")];
  await page.reload();
  await expect(page.getByLabel("Title")).toHaveValue("Week 3");
  await dropOnSheet(page, [["ada.treelab", handedIn], ["photo.txt", "not an answer"], ...Array.from({ length: 29 }, (_, number) => wrong(number))]);
  const rows = page.locator("[data-marks] tbody tr");
  await expect(rows).toHaveCount(31);
  await expect(rows.first()).toHaveText(/^<b>Ada<\/b>right, provedright, proved2 of 2$/);
  await expect(rows.nth(1)).toContainText("fails on s(s(z))");
  await expect(rows.last()).toContainText("Not marked");
  await expectNoViolations(page);
  expect(await downloaded(page, "Download CSV")).toContain('"<b>Ada</b>","ada.treelab",1,1,2');
  await page.goto(await rows.nth(1).getByRole("link").first().getAttribute("href"));
  await expect(lab.editor("rules")).toHaveText(/s\(even\) -> odd$/);
  await expect(lab.summary).toContainText("rejected");
  await expect(lab.editor("input")).toContainText("s(s(z))");
});

test("students' copies of one exercise are marked, loose or in an archive, and never replace the task", async ({ page, lab }) => {
  await sheetWithTask(page);
  const before = await downloaded(page, "Download my copy");
  const rows = page.locator("[data-marks] tbody tr");
  await dropOnSheet(page, [["a.treelab", exercise("even", "Final States q\nz -> q", "Final States q\nz -> q")]]);
  await expect(rows).toHaveText([/fails on s\(s\(z\)\)/]);
  await dropOnSheet(page, [["class.zip", [...readFileSync("tests/fixtures/class.zip")]]]);
  await expect(rows).toHaveText([/^a\.treelab/, /^Student_2.*fails on/, /^Zoë_1.*1 of 1/, /Not marked/]);
  expect(await downloaded(page, "Download my copy")).toBe(before);

  const reworded = exercise("even", "", EVEN).replace("Accept even.", "Reworded.");
  await page.getByLabel(/^Open a sheet/).setInputFiles({ name: "even.treelab", mimeType: "text/plain", buffer: Buffer.from(reworded) });
  await expect(page.locator(".task:not([data-marks])")).toHaveText([/Accept even/, /Reworded/]);
  await lab.button("Replace the earlier one").click();
  await expect(page.locator(".task:not([data-marks])")).toHaveText([/Reworded/]);
  await page.getByLabel(/^Open a sheet/).setInputFiles("tests/fixtures/class.zip");
  await expect(lab.notice).toContainText("not a text file");
});

test("a teacher keeps several worksheets, and two tabs show the same one", async ({ context, page, lab }) => {
  await sheetWithTask(page);
  const other = await context.newPage();
  await other.goto("sheet.html");
  await page.getByLabel("Open a sheet or add").setInputFiles({ name: "new.treelab", mimeType: "text/plain", buffer: Buffer.from("treelab sheet 9") });
  await expect(page.locator("[data-notice]")).toContainText("newer Treelab");
  await other.getByRole("button", { name: "Add text" }).click();
  await expect(page.locator(".task")).toHaveCount(2);
  await expect(page.locator("[data-notice]")).toContainText("newer Treelab");
  await lab.button("New worksheet").click();
  await expect(page.locator(".task")).toHaveCount(0);
  await page.getByLabel("Title").fill("Week 2");
  await expect(other.getByLabel("Title")).toHaveValue("Week 1");
  await page.reload();
  await expect(page.getByLabel("Title")).toHaveValue("Week 2");
  await page.getByLabel("Your worksheets").selectOption("Week 1");
  await expect(page.locator(".task")).toHaveCount(2);
  const copy = await downloaded(page, "Download my copy");
  page.once("dialog", (question) => question.accept());
  await lab.button("Delete").click();
  await expect(page.getByLabel("Title")).toHaveValue("Week 2");
  await dropOnSheet(page, [["copy.treelab", copy]]);
  await expect(page.getByLabel("Your worksheets").locator("option")).toHaveText(["Week 2", "Week 1"]);
  await expect(page.getByLabel("Title")).toHaveValue("Week 1");
});

test("a student's second tab loses no work, and the next student at the machine can start over", async ({ context, page, lab }) => {
  const address = await sheetWithTask(page);
  await page.goto(address);
  await lab.settled();
  const other = new Treelab(await context.newPage());
  await other.page.goto(address);
  await other.write("rules", EVEN);
  await expect(page.locator("[data-task='1']")).toHaveAttribute("data-state", "answered");
  await other.page.close();
  await page.getByLabel("Your name").fill("Ada");
  expect(await downloaded(page, "Hand in")).toContain(EVEN);

  page.once("dialog", (question) => question.accept());
  await lab.button("Start over").click();
  await expect(lab.editor("rules")).toHaveText("Final States even");
  await page.reload();
  await expect(page.getByLabel("Your name")).toHaveValue("");
  await expect(lab.editor("rules")).toHaveText("Final States even");
});

test("a student's answers outlive a corrected task, and go on at another device", async ({ browser, page, lab }) => {
  await page.setViewportSize({ width: 390, height: 700 });
  await sheetWithTask(page);
  await dropOnSheet(page, [["odd.treelab", exercise("odd", "Final States odd", EVEN)]]);
  await expect(page.locator(".task")).toHaveCount(2);
  await page.goto(await page.getByLabel("Link for students").inputValue());
  await lab.write("rules", EVEN);
  await page.getByRole("button", { name: /^Task 2/ }).click();
  await expect(lab.button("Check my answer")).toBeInViewport();

  await page.goto("sheet.html");
  const corrected = exercise("even", "Final States e", EVEN).replace("Accept even.", "Corrected.");
  await page.getByLabel(/^Open a sheet/).setInputFiles({ name: "even.treelab", mimeType: "text/plain", buffer: Buffer.from(corrected) });
  await lab.button("Replace the earlier one").click();
  const address = await page.getByLabel("Link for students").inputValue();
  await page.goto(address);
  await expect(page.getByText("Corrected.")).toBeVisible();
  await expect(lab.editor("rules")).toContainText("s(odd) -> even");
  await page.getByLabel("Your name").fill("Ada");
  const handedIn = await downloaded(page, "Hand in");

  const elsewhere = await (await browser.newContext()).newPage();
  await elsewhere.goto(address);
  await elsewhere.getByLabel(/^Go on from my file/).setInputFiles({ name: "ada.treelab", mimeType: "text/plain", buffer: Buffer.from(handedIn) });
  await expect(elsewhere.getByLabel("Your name")).toHaveValue("Ada");
  await expect(elsewhere.locator("[data-progress]")).toHaveText("1 of 2 answered");
  expect(elsewhere.url()).toBe(address);

  const there = new Treelab(elsewhere);
  await there.write("rules", "Final States newer");
  const asked = new Promise((resolve) => elsewhere.once("dialog", (question) => question.dismiss().then(() => resolve(question.message()))));
  await elsewhere.getByLabel(/^Go on from my file/).setInputFiles({ name: "ada.treelab", mimeType: "text/plain", buffer: Buffer.from(handedIn) });
  expect(await asked).toContain("Replace 1 answer");
  await expect(there.editor("rules")).toHaveText("Final States newer");
  await elsewhere.close();
});

test("answers follow tasks without titles when those are moved and reworded, and the students' file opens as theirs", async ({ page, lab }) => {
  await page.goto("sheet.html");
  await page.getByLabel("Title").waitFor();
  const untitled = (name, answer) => [`${name}.treelab`, exercise(name, "Final States q", answer).replace(`title: ${name}`, "title: Untitled")];
  await dropOnSheet(page, [untitled("even", EVEN), untitled("odd", EVEN.replace("States even", "States odd"))]);
  await dropOnSheet(page, [["sheet.treelab", await downloaded(page, "Download the students' file")]]);
  await page.getByLabel("Your name").fill("Ada");
  await lab.write("rules", EVEN);
  const handedIn = await downloaded(page, "Hand in");

  await page.goto("sheet.html");
  await link(page, "Edit").first().click();
  await lab.press("Edit notes and exercise");
  await page.getByLabel(/^Task/).fill("Reworded.");
  await lab.press("Close");
  await lab.press("Share");
  await link(page, "Add to my worksheet").click();
  await lab.button("Move up").click();
  await expect(page.locator(".task")).toHaveText([/Accept odd/, /Reworded/]);
  await dropOnSheet(page, [["ada.treelab", handedIn]]);
  await expect(page.locator("[data-marks] tbody tr")).toHaveText(/^AdaNot answeredread with a warningright, proved1 of 2$/);
  await page.goto(await page.getByLabel("Link for students").inputValue());
  await expect(page.locator("[data-task='1']")).toHaveAttribute("data-state", "not answered");
  await expect(page.locator("[data-task='2']")).toHaveAttribute("data-state", "answered");
});

test("a new lesson sets its own first step, and its long formulas stay on the projector", async ({ page, lab }) => {
  await page.setViewportSize({ width: 1024, height: 768 });
  await lab.open("automata");
  await lab.press("New");
  await lab.write("rules", EVEN);
  await lab.write("input", "s(s(z))");
  await lab.press("Edit notes and exercise");
  await page.getByLabel(/^Lesson/).fill(String.raw`@step: 2
\[L(A) = \{ t \in T(F) \mid t \to_A q(t) \text{ for some } q \in Q_f \}\]
$$h(t) = \begin{cases} 0 & t \in F_0 \\ 1 + \max_i h(t_i) & \text{otherwise, for all } i \end{cases}$$`);
  await lab.press("Close");
  await expect(page.locator("[data-step]")).toHaveAttribute("data-step", "2");
  await lab.press("Present");
  await expect(page.locator(".presenter mtable")).toBeVisible();
  await expect.poll(() => page.locator(".presenter .rich p").evaluate((text) => text.scrollWidth - text.clientWidth)).toBe(0);
});

test("a task that would give its answer away gets a warning", async ({ page, lab }) => {
  await page.goto("sheet.html");
  await page.getByLabel("Title").waitFor();
  await dropOnSheet(page, [["even.treelab", `treelab workspace 1\nbench: automata\n--- task\nEven.\n--- rules\n${EVEN}\n--- answer\n${EVEN}`]]);
  await lab.button("Empty that editor").click();
  await expect(page.locator("[data-giveaway]")).toHaveCount(0);
  const address = await page.getByLabel("Link for students").inputValue();
  await dropOnSheet(page, [["tree.treelab", `treelab workspace 3\nbench: automata\ntitle: Tree\n--- task\nFind one.\n--- rules\n${EVEN}\n--- input\nz\n--- require\naccepted`]]);
  await expect(page.locator(".task", { has: page.locator("[data-giveaway]") })).toHaveText([/^Task 2/]);
  await page.goto(address);
  await expect(lab.editor("rules")).toContainText("Type rules here");
});

test("the model answer takes a deliberate step, is not shared unasked, and a lesson's mistake is shown at once", async ({ page, lab }) => {
  await lab.open("automata");
  await lab.example("Exercise: an even");
  await lab.press("Edit notes and exercise");
  await expect(page.getByLabel(/^Model answer/)).toHaveCount(0);
  await lab.press("Reveal the model answer");
  await expect(page.getByLabel(/^Model answer/)).toHaveValue(/f\(even, even\)/);
  await page.getByLabel(/^Lesson/).fill("One.\n\n@step: two\nTwo.");
  await expect(page.locator("[data-mistake]")).toContainText("In paragraph 2");
  await lab.press("Close");
  await lab.press("Share");
  await expect(page.getByLabel(/^Include the model answer/)).not.toBeChecked();
  const link = await page.getByLabel("Link", { exact: true }).inputValue();
  expect(await page.getByLabel("Embedding code").inputValue()).toContain(`src="${new URL(link).hash}"`);
  await page.goto(link);
  await expect(page.locator("dialog")).toHaveCount(0);
  await lab.press("Edit notes and exercise");
  await expect(page.getByLabel(/^Model answer/)).toHaveValue("");
});

test("on a phone, the verdict appears beside its button", async ({ page, lab }) => {
  await page.setViewportSize({ width: 360, height: 740 });
  await lab.open("automata");
  await lab.example("Exercise: an even");
  await lab.press("Check my answer");
  await expect(page.locator("[data-judgement] p").first()).toBeInViewport();
});

for (const viewport of [{ width: 1280, height: 720 }, { width: 1024, height: 768 }]) {
  test(`at ${viewport.width} pixels, a clicker goes through a lesson whose text and rules stay in view`, async ({ page, lab }) => {
    await page.setViewportSize(viewport);
    await lab.open("automata");
    await lab.example("Lesson: tree automata");
    await lab.press("Present");
    const click = async (key) => (await page.keyboard.press(key), lab.settled());
    await expect(page.locator("[data-shown-rules] li")).toHaveCount(6);
    await click("PageDown");
    await expect(page.locator("[data-lesson]")).toContainText("Lesson, 2 of 8");
    await expect(page.locator("[data-shown-rules] .is-current")).toHaveText("a -> any");
    await click("PageDown");
    await click("PageDown");
    await expect(page.locator("[data-lesson]")).toContainText("Lesson, 3 of 8");
    await expect(page.locator("[data-step]")).toHaveAttribute("data-step", "4");
    await click("PageUp");
    await click("PageUp");
    await expect(page.locator("[data-lesson]")).toContainText("Lesson, 2 of 8");
    const canvas = await page.locator(".canvas").boundingBox();
    expect(Math.min(canvas.width / viewport.width, canvas.height / viewport.height)).toBeGreaterThan(0.6);
    await expectNoViolations(page);
  });
}

test("a clicker's back key retraces the whole way that its forward key went", async ({ page, lab }) => {
  await lab.open("automata");
  await lab.example("Lesson: top-down determinism");
  await lab.press("Present");
  const click = async (key) => (await page.keyboard.press(key), lab.settled());
  const place = async () => `${/\d+ of \d+/.exec(await page.locator("[data-lesson]").textContent())}, step ${await page.locator("[data-step]").getAttribute("data-step")}`;
  const way = [await place()];
  while (!way.at(-1).startsWith("6 of 6")) {
    await click("PageDown");
    way.push(await place());
  }
  expect(way.length).toBeGreaterThan(10);
  for (const earlier of way.reverse().slice(1)) {
    await click("PageUp");
    expect(await place()).toBe(earlier);
  }
});

test("Help leads to the manual, whose links all lead somewhere and whose figures are live", async ({ page, lab }) => {
  await lab.open("gncn");
  await lab.press("Help");
  await page.goto(await link(page, "Read the manual").getAttribute("href"));
  await expect(page.locator("tree-lab [data-node]").first()).toBeVisible();
  await expectNoViolations(page);
  for (const name of readdirSync("dist/manual").filter((name) => name.endsWith(".html"))) {
    for (const [, file, anchor] of readFileSync(`dist/manual/${name}`, "utf8").matchAll(/href="([\w-]+\.html)?(?:#([\w-]+))?"/g)) {
      expect(readFileSync(`dist/manual/${file ?? name}`, "utf8"), `${name} to ${file}`).toContain(`id="${anchor ?? "treelab"}"`);
    }
  }
});

test.describe("offline", () => {
  test.use({ serviceWorkers: "allow" });

  test("the manual and the worksheets are there after one visit", async ({ page, lab }) => {
    const { server, url } = await serve();
    await page.goto(`${url}#/gncn`);
    await lab.settled();
    await page.evaluate(() => navigator.serviceWorker.ready);
    await page.waitForFunction(() => navigator.serviceWorker.controller);
    server.closeAllConnections();
    await new Promise((resolve) => server.close(resolve));
    await page.goto(`${url}manual/xtop.html`);
    await expect(page.locator("tree-lab [data-node]").first()).toBeVisible();
    await link(page, "Worksheets").click();
    await expect(page.getByRole("heading", { level: 1 })).toHaveText("Your worksheet");
  });
});
