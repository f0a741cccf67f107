// What a first visit costs. This holds for the optimised site only.
import { expect, test } from "./treelab.js";

test.use({ serviceWorkers: "block" });

for (const bench of ["automata", "gncn", "xtop", "ttt", "stcg"]) {
  test(`a link to ${bench} downloads at most 900 KB before its first picture`, async ({ lab }) => {
    const kilobytes = await lab.firstLoad(bench);
    expect(kilobytes).toBeGreaterThan(400);
    expect(kilobytes).toBeLessThanOrEqual(900);
  });
}
