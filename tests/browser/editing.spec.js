// What a programmer expects of the editors: finding, comments, brackets, completion and definitions.
import AxeBuilder from "@axe-core/playwright";
import { expect, test } from "./treelab.js";

const TOOLS = "**/tools-*.js";
const TTT = "(defwords day? monday friday)\n(defrule dated (/ (NN day?) (DATE day?)))\n(/ (NNP _!) (NAME _!))";

const lines = (lab, editor) => lab.editor(editor).locator(".cm-line").allTextContents();
const holds = (lab, editor, text) => expect.poll(async () => (await lines(lab, editor)).join("\n")).toBe(text);
const selected = (page) => page.evaluate(() => `${getSelection().anchorNode.parentElement.closest(".cm-line")?.textContent}: ${getSelection()}`);
const offers = (page) => page.getByRole("listbox").getByRole("option");

/** Leaves the caret at the end of the text, once the tools have arrived. */
async function equipped(lab, editor, text) {
  await lab.write(editor, text);
  await lab.page.keyboard.press("ControlOrMeta+f");
  await expect(lab.page.locator(".cm-search [name=search]")).toBeFocused();
  await lab.page.keyboard.press("Escape");
  await expect(lab.editor(editor)).toBeFocused();
}

test("find and replace fit the editor, and the picture follows", async ({ page, lab }) => {
  await lab.open("ttt");
  await lab.write("input", "(S (NNP Ann))");
  await equipped(lab, "rules", TTT);
  await page.keyboard.press("ControlOrMeta+f");
  await page.keyboard.type("day?");
  await expect(page.locator(".cm-searchMatch")).toHaveCount(3);
  const panel = page.locator(".cm-search");
  expect(await panel.evaluate((it) => it.scrollWidth <= it.clientWidth && it.clientHeight < 70)).toBe(true);
  expect((await new AxeBuilder({ page }).include(".cm-panels").analyze()).violations).toEqual([]);

  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.type("name");
  await panel.getByRole("checkbox", { name: "match case" }).check();
  await expect(page.locator(".cm-searchMatch")).toHaveCount(0);
  await panel.getByRole("checkbox", { name: "match case" }).uncheck();
  await panel.getByRole("textbox", { name: "Replace" }).pressSequentially("PERSON");
  await panel.getByRole("button", { name: "replace all" }).click();
  await holds(lab, "rules", TTT.replace("NAME", "PERSON"));
  await expect(page.locator("[data-node]", { hasText: "PERSON" })).toBeVisible();
});

test("the picture does not wait for the tools, and keys pressed before they arrive are not lost", async ({ page, lab }) => {
  let arrive;
  const arrival = new Promise((resolve) => (arrive = resolve));
  await page.route(TOOLS, (route) => arrival.then(() => route.continue()));
  await lab.open("ttt");
  await lab.write("rules", TTT);
  await page.keyboard.press("ControlOrMeta+f");
  await page.keyboard.type("fridx");
  await page.keyboard.press("Backspace");
  await page.keyboard.press("Enter");
  await expect(page.locator(".cm-search")).toHaveCount(0);
  arrive();
  await expect(page.locator(".cm-search [name=search]")).toHaveValue("frid");
  await expect(page.locator(".cm-searchMatch")).toHaveText("frid");
  await holds(lab, "rules", TTT);
});

test("without the tools the page says so, and the editor still types", async ({ page, lab }) => {
  await page.route(TOOLS, (route) => route.abort());
  await lab.open("ttt");
  await lab.write("rules", "(/ a");
  await page.keyboard.press("ControlOrMeta+f");
  await expect(lab.notice).toContainText("could not be downloaded");
  await page.keyboard.type(" b)");
  await holds(lab, "rules", "(/ a b)");
});

test("go to line", async ({ page, lab }) => {
  await lab.open("ttt");
  await equipped(lab, "rules", Array.from({ length: 300 }, (_, i) => `(/ a${i + 1} b)`).join("\n"));
  await page.keyboard.press("Control+g");
  await page.keyboard.type("120");
  await page.keyboard.press("Enter");
  await expect(page.locator(".cm-goto-line")).toHaveCount(0);
  await page.keyboard.type(";");
  await expect(lab.editor("rules").getByText(";(/ a120 b)")).toBeInViewport();
});

test("the line being typed stays in view when a mistake's message takes room", async ({ page, lab }) => {
  await lab.open("ttt");
  await equipped(lab, "rules", "(/ a b)\n".repeat(40));
  await page.keyboard.insertText("(/ lonely)");
  await expect(page.locator("[data-problem]").first()).toBeVisible();
  await expect(lab.editor("rules").locator(".cm-line", { hasText: "lonely" })).toBeInViewport({ ratio: 0.9 });
});

test("a comment has the sign of its text, and takes the line out of the run", async ({ page, lab }) => {
  for (const [bench, editor, first, last, sign] of [
    ["ttt", "rules", "(/ a b)", "(/ c d)", ";"],
    ["ttt", "input", "(S a)", "(S b)", ";"],
    ["xtop", "rules", "q\nq.a -> b", "q.a -> c", "%"],
    ["automata", "rules", "Final States q\na -> q", "b -> q", "#"],
    ["automata", "rules", "s\ns -> f(a)", "s -> b", "%"],
    ["gncn", "rules", "α = (S a)", "β = (S b)", "#"],
    ["stcg", "input", "dogs run", "cats run", "#"],
  ]) {
    await lab.open(bench);
    await expect(page.locator("nav [aria-current]")).toHaveAttribute("href", `#/${bench}`);
    await lab.write(editor, `${first}\n${last}`);
    await page.keyboard.press("ControlOrMeta+/");
    await holds(lab, editor, `${first}\n${sign} ${last}`);
    await lab.settled();
    await expect(lab.status).toHaveAttribute("data-status", "ready");
    await page.keyboard.press("ControlOrMeta+/");
    await holds(lab, editor, `${first}\n${last}`);
  }
});

test("brackets close, and rules typed key by key come out as typed", async ({ page, lab }) => {
  await lab.open("ttt");
  await equipped(lab, "rules", "");
  await page.keyboard.type("(/ (NP");
  await holds(lab, "rules", "(/ (NP))");
  for (const text of [
    "(/ (NP (NP _*[2]) (PP _+))\n(NP _* (\nPP _+)))\n(/ NP NP)",
    '; a smile :( and [\n(defregex open? "[(]\\(")\n(/ (|(| \\( [) (-LRB- [))',
    'q.A(x0: "(") -> B(q.x0 ")")\nS: <N (N[num=$n] $A)> ~ (S $A)',
  ]) {
    await lab.write("rules", "");
    await page.keyboard.type(text);
    await holds(lab, "rules", text);
  }
});

test("names are offered while typing, and only Tab or a choice takes one", async ({ page, lab }) => {
  await lab.open("ttt");
  await lab.write("input", "(S (NNS cats) (NNS dogs) (NNP Ann))");
  await equipped(lab, "rules", `${TTT}\n`);
  await page.keyboard.type("(/ da");
  await expect(offers(page)).toHaveText(["day?predicate", "datedrule", "DATElabel"]);
  await page.keyboard.press("Tab");
  await page.keyboard.type(" NN");
  await expect(offers(page)).toHaveText(["NNPlabel", "NNSlabel"]);
  await page.keyboard.press("Enter");
  await holds(lab, "rules", `${TTT}\n(/ day? NN\n)`);

  await page.keyboard.type("c");
  await page.keyboard.press("Control+Space");
  await expect(page.getByRole("listbox").getByRole("option", { selected: true })).toHaveText("catslabel");
  await page.keyboard.press("Enter");
  await holds(lab, "rules", `${TTT}\n(/ day? NN\ncats)`);
});

test("F12 and a click with Ctrl go to the definition, even in broken rules and from a tree", async ({ page, lab }) => {
  await lab.open("xtop");
  await lab.write("input", "S(NP(a))");
  await lab.write("rules", "q\nnp.NP(a) -> b\nnp.NP(c) -> d(\nq.S(x0:) -> np.x0");
  await expect(lab.status).toHaveAttribute("data-status", "error");
  for (let i = 0; i < 4; i++) await page.keyboard.press("ArrowLeft");
  await page.keyboard.press("F12");
  await expect.poll(() => selected(page)).toBe("np.NP(a) -> b: np");

  await lab.editor("input").locator(".cm-line").click({ modifiers: ["ControlOrMeta"], position: { x: 6, y: 10 } });
  await expect.poll(() => selected(page)).toBe("q.S(x0:) -> np.x0: S");
  await expect(lab.editor("rules")).toBeFocused();
});

test("an embedded figure has the tools too", async ({ page }) => {
  await page.goto("./demo/");
  const figure = page.locator("tree-lab[editable]").first();
  await figure.locator("[data-editor=rules] .cm-content").focus();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText("alpha = (S a)\nal");
  await page.keyboard.press("Control+Space");
  await expect(offers(figure)).toHaveText(["alpharule"]);
  await page.keyboard.press("ControlOrMeta+f");
  await expect(figure.locator(".cm-search [name=search]")).toBeFocused();
});

test.describe("offline", () => {
  test.use({ serviceWorkers: "allow" });

  test("the tools come from the kept release", async ({ page, context, lab }) => {
    await lab.open("ttt");
    await page.waitForFunction(() => navigator.serviceWorker.controller);
    await context.setOffline(true);
    await page.reload();
    await lab.settled();
    await equipped(lab, "rules", `${TTT}\n`);
    await page.keyboard.type("mon");
    await expect(offers(page)).toHaveText(["mondaylabel"]);
  });
});
