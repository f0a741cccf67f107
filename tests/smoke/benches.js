// Each bench draws, steps, marks a mistake and keeps an edit, in the browsers that Playwright does not cover.
import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { after, before, describe, test } from "node:test";
import { serve } from "../browser/server.js";
import { eventually, firefox, webkit } from "./drivers.js";

const SUMMARIES = { automata: /accepted/i, gncn: /^cost 10,/, xtop: /output|rules/, ttt: /\d/, stcg: /analys/ };

for (const start of [firefox, webkit]) {
  describe(start.name, () => {
    let browser, site;
    before(async () => {
      [browser, site] = [await start(), await serve()];
      await browser.resize(1366, 860);
    });
    after(async () => {
      site?.server.close().closeAllConnections();
      await browser?.quit();
    });

    const text = (selector) => browser.evaluate((selector) => document.querySelector(selector)?.textContent ?? "", selector);
    const style = (selector, name) => browser.evaluate((selector, name) => getComputedStyle(document.querySelector(selector)).getPropertyValue(name), selector, name);
    const appears = (selector) => eventually(selector, () => browser.evaluate((selector) => document.querySelector(selector) !== null, selector));
    const click = (label) => browser.evaluate((label) => document.querySelector(`[aria-label="${label}"]`).click(), label);
    async function screenshot(name) {
      if (!process.env.SCREENSHOTS) return;
      mkdirSync(process.env.SCREENSHOTS, { recursive: true });
      writeFileSync(`${process.env.SCREENSHOTS}/${start.name}-${name}.png`, await browser.screenshot());
    }

    for (const [bench, summary] of Object.entries(SUMMARIES)) {
      test(bench, async () => {
        await browser.goto(`${site.url}?${bench}#/${bench}`);
        await appears("[data-status=ready] [data-node] text");
        assert.match(await text("[data-summary]"), summary);
        assert.equal(await style(".canvas text[fill='var(--text)']", "fill"), "rgb(29, 36, 48)");
        await screenshot(bench);

        const last = await text("[data-caption]");
        await click("First step");
        await eventually("the first step", async () => (await text("[data-caption]")) !== last);

        await browser.evaluate(() => document.querySelector("[data-editor=rules] .cm-content").focus());
        await browser.type("oops = (x ~ -> (\uE007");
        await appears("[data-status=error]");
        await appears(".cm-lintRange-error");
        assert.equal(await style(".cm-lintRange-error", "text-decoration-style"), "wavy");
        await click("Switch between light and dark");
        await eventually("the dark theme", async () => (await style(".stage", "background-color")) === "rgb(23, 27, 34)");
        await screenshot(`${bench}-mistake`);
        await click("Switch between light and dark");

        await browser.type("last");
        await browser.reload();
        await eventually("the edit", async () => /oops = .*last/.test(await text("[data-editor=rules]")));
        assert.equal(await text("[data-notice]"), "");
      });
    }

    test("an embedded figure", async () => {
      await browser.goto(`${site.url}demo/`);
      const summary = () => document.querySelector("tree-lab").shadowRoot.querySelector("[data-summary]").textContent;
      assert.equal(await eventually("the figure", () => browser.evaluate(summary)), "cost 4, 3 groups, 1 derivation");
    });
  });
}
