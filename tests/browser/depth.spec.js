// The engines as wasm in a worker, where `usize` has 32 bits and the stack is small.
import { expect, test } from "./treelab.js";

const nested = (open, inside, depth) => open.repeat(depth) + inside + ")".repeat(depth);

/** Whether the one input is accepted, and the last step. */
const inWorker = (page, fields) =>
  page.evaluate(async (fields) => {
    const source = `import { load } from "${new URL("treelab/api.js", location)}";
      onmessage = ({ data }) => load().then(({ run, step }) => ({ ...step(data), ...run(data)[0] })).catch(String).then(postMessage);`;
    const worker = new Worker(URL.createObjectURL(new Blob([source], { type: "text/javascript" })), { type: "module" });
    worker.postMessage(fields);
    return new Promise((resolve) => (worker.onmessage = ({ data }) => resolve(data)));
  }, fields);

test.beforeEach(async ({ page }) => {
  await page.route("**/notes.html", (route) => route.fulfill({ contentType: "text/html", body: "<!doctype html>" }));
  await page.goto("../notes.html");
});

test("every bench that takes trees takes one 30,000 deep", async ({ page }) => {
  const benches = { gncn: "α = (A a)\nβ = (A A*)", automata: "Final States q\na -> q\nA(q) -> q", xtop: "q\nq.a -> b\nq.A(x0:) -> B(q.x0)", ttt: "(/ (A a) (B b))" };
  for (const [bench, rules] of Object.entries(benches)) {
    const { accepted, steps } = await inWorker(page, { bench, rules, input: nested("(A ", "a", 30_000) });
    expect([bench, accepted, steps > 1]).toEqual([bench, true, true]);
  }
});

test("every bench whose rules nest takes one 500 deep", async ({ page }) => {
  const tree = nested("(A ", "a", 500);
  for (const [bench, rules, input] of [
    ["gncn", `α = ${tree}`, tree],
    ["xtop", `q\nq.${nested("A(", "a", 500)} -> ${nested("B(", "b", 500)}`, tree],
    ["ttt", `(/ ${nested("(A ", "_!", 499)} ${nested("(B ", "_!", 499)})`, tree],
    ["stcg", `R: 1:a ~ ${nested("(A ", "1:a", 500)}`, "a"],
  ]) {
    expect(await inWorker(page, { bench, rules, input }), bench).toMatchObject({ accepted: true, caption: expect.stringMatching(/./) });
  }
});
