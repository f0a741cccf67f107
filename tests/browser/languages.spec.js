import { expect, test } from "./treelab.js";

const mode = async (lab, name) => {
  await lab.page.locator("[data-control=mode]").getByRole("button", { name, exact: true }).click();
  await lab.settled();
};

test("languages are asked for with one button, and the verdict follows the typing", async ({ lab, page }) => {
  // The small engine alone cannot read languages, so this also shows that the page changes engines.
  await lab.open("xtop");
  await expect(lab.editor("to")).toHaveCount(0);
  await lab.write("second", "");
  await lab.write("rules", "h(f(x1, x2)) = f(x2, x1)\nh(a) = a");
  await lab.write("input", "f(a, a)");
  await lab.press("Check all inputs…");
  await expect(lab.editor("to")).toBeFocused();
  await lab.write("to", "T -> a | f(T, T)");
  await expect(lab.summary).toContainText("holds");
  await lab.write("to", "T -> a | f(a, T)");
  await lab.write("from", "T -> a | f(a, T)");
  await expect(lab.summary).toContainText("fails on f(a, f(a, a))");
  await expect(lab.panel("Guilty rule")).toContainText("line 1");

  await expect(lab.caption.locator(".address").first()).toHaveAttribute("data-tags", /form:0$/);

  await lab.press("Add to my trees");
  await expect(page.locator("[data-input]").last()).toContainText("ill formed");
  await lab.press("Add this check to my tests");
  await expect(lab.editor("expect")).toContainText("typecheck holds");
  await lab.write("from", "T -> a | f(T, a)");
  await expect(lab.summary).toContainText("holds");
  await lab.write("to", "T -> a | f(a, T");
  await expect(page.locator("[data-problem]")).toContainText("Line 1");
});

test("an image opens on the Automata bench, and one that need not be regular is refused", async ({ lab, page }) => {
  await lab.open("xtop");
  await lab.example("A homomorphism that copies");
  await mode(lab, "Image");
  await expect(page.locator(".stage")).toContainText("the image need not be regular");
  await lab.example("Mirroring does not");
  await mode(lab, "Image");
  await lab.press("Open on the Automata bench");
  await expect(page).toHaveURL(/#\/automata/);
  await expect(lab.summary).toContainText("accepted");
});

test("a sentence is parsed, and an unknown word is named", async ({ lab }) => {
  await lab.open("xtop");
  await lab.example("Decoding");
  await expect(lab.caption).toContainText("S(NP(he) VP(does not see NP(the cat)))");
  await lab.write("input", "Le chien ne dort pas.");
  await expect(lab.summary).toContainText("no rule writes dort");
});
