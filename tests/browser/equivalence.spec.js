// Comparing two transducers on all inputs.
import { expect, test } from "./treelab.js";

const LATE = "r\nr.list(x0:) -> list(s.x0)\ns.item(x0:) -> m(item(s.x0))\ns.end -> m(end)";

test("a small proof has steps, and a slip gets an input and the two rules at fault", async ({ page, lab }) => {
  await lab.open("xtop");
  await lab.example("Are they equivalent?");
  await expect(lab.summary).toContainText("equivalent: proved");
  await lab.step(1);
  await expect(lab.caption).toContainText("which leaves m(q(t)) = s(t) for the subtree t1");
  await lab.write("other", LATE.replace("m(end)", "n(end)"));
  await expect(lab.summary).toContainText("they differ on list(end)");
  await page.getByRole("slider", { name: "Step" }).press("End");
  await expect(lab.caption).toContainText("They first part where p.list(x0:) -> list(m(q.x0)) writes m, but s.end -> n(end) writes n.");
  await expect(page.locator("[data-picture=second]").first()).toBeVisible();
  await lab.write("other", `${LATE}\ns.end -> m(end)`);
  await expect(lab.summary).toContainText("but no proof");
});

test("a cascade is compared with a transducer written by hand", async ({ page, lab }) => {
  await page.goto("./#/xtop");
  await lab.write("rules", "p\np.a(x0:) -> s(p.x0)\np.e -> e");
  await lab.write("second", "q\nq.s(s(x0:)) -> d(q.x0)\nq.e -> e");
  await lab.press("Compare with other rules…");
  await lab.write("other", "r\nr.a(a(x0:)) -> d(r.x0)\nr.e -> e");
  await expect(lab.caption).toContainText("M then N and R give the same output");
});

test("one click compares the rules with an earlier version", async ({ page, lab }) => {
  await lab.open("xtop");
  await lab.write("second", "");
  await lab.write("rules", "q\nq.g(x0:) -> g(q.x0)\nq.a -> a");
  await page.reload();
  await lab.write("rules", "p\np.g(x0:) -> g(p.x0)\np.a -> b");
  await lab.press("Open");
  await page.locator("[data-versions]").getByRole("button", { name: "Compare" }).first().click();
  await expect(lab.summary).toContainText("they differ on a");
});
