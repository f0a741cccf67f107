// The page's handles, for tests. Every test also fails on an uncaught error or a call to another host.
import { test as base, expect } from "@playwright/test";
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";

export class Treelab {
  constructor(page) {
    this.page = page;
    this.status = page.locator("[data-status]");
    this.summary = page.locator("[data-summary]");
    this.caption = page.locator("[data-caption]");
    this.notice = page.locator("[data-notice='']");
    this.guess = page.locator("[data-notice=guess]");
  }

  async open(bench) {
    await this.page.goto(`./#/${bench}`);
    await this.settled();
  }

  /** Opens a bench, and returns the gzipped kilobytes of all that was asked for before its first picture. */
  async firstLoad(bench) {
    // The page's clock says what came first. The test hears of the picture later, when more may be under way.
    await this.page.addInitScript(() => {
      const watcher = new MutationObserver(() => {
        if (!document.querySelector("[data-node]")) return;
        window.firstPictureAt = Date.now();
        watcher.disconnect();
      });
      watcher.observe(document, { childList: true, subtree: true });
    });
    const finished = [];
    this.page.context().on("requestfinished", (request) => finished.push(request));
    await this.open(bench);
    await this.page.locator("[data-node]").first().waitFor();
    const pictureAt = await this.page.evaluate(() => window.firstPictureAt);
    const early = finished.filter((request) => request.timing().startTime <= pictureAt);
    const files = new Set(early.map((request) => new URL(request.url()).pathname.split("/").at(-1) || "index.html"));
    return Math.round([...files].reduce((sum, file) => sum + gzipSync(readFileSync(`dist/${file}`)).length, 0) / 1000);
  }

  /** Waits until the engine has nothing left to do. */
  async settled() {
    await expect(this.status).toHaveAttribute("data-status", /ready|error|stopped/);
    await expect(this.page.locator("[aria-busy]")).toHaveCount(0);
  }

  button(name) {
    return this.page.getByRole("button", { name, exact: true });
  }

  /** Clicks a button and waits for the engine. */
  async press(name) {
    await this.button(name).click();
    await this.settled();
  }

  async example(title) {
    await this.button("Examples").click();
    await this.page.locator(".menu").getByRole("button", { name: title }).click();
    await this.settled();
  }

  editor(name) {
    return this.page.locator(`[data-editor=${name}] .cm-content`);
  }

  /** Replaces an editor's text, without waiting for the engine. */
  async paste(name, text) {
    await this.editor(name).focus();
    await this.page.keyboard.press("ControlOrMeta+a");
    await (text ? this.page.keyboard.insertText(text) : this.page.keyboard.press("Delete"));
  }

  async write(name, text) {
    await this.paste(name, text);
    await this.settled();
  }

  /** Goes to a step, counted from 1. */
  async step(number) {
    await this.page.getByRole("slider", { name: "Step" }).fill(String(number));
    await this.settled();
  }

  node(address, picture) {
    return this.page.locator(`[data-node="${address}"]${picture ? `[data-picture=${picture}]` : ""}`);
  }

  panel(title) {
    return this.page.locator(`[data-panel="${title}"]`);
  }

  /** The bytes of what an item of the Export menu downloads. */
  async exported(name) {
    await this.button("Export").click();
    const [download] = await Promise.all([this.page.waitForEvent("download"), this.button(name).click()]);
    return readFileSync(await download.path());
  }

  /** Opens a panel that is folded. */
  async unfold(title) {
    await this.panel(title).getByRole("button", { expanded: false }).click();
    return this.panel(title);
  }

  /** Drops files, given as `{ name: text or bytes }`, and waits until they are opened or refused. */
  async drop(files) {
    const before = await this.page.evaluate(() => history.state);
    const entries = Object.entries(files).map(([name, content]) => [name, Buffer.from(content).toString("base64")]);
    await this.page.evaluate((entries) => {
      const dataTransfer = new DataTransfer();
      for (const [name, data] of entries) dataTransfer.items.add(new File([Uint8Array.from(atob(data), (c) => c.charCodeAt(0))], name));
      document.querySelector(".canvas").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    }, entries);
    await expect.poll(async () => (await this.page.evaluate(() => history.state)) !== before || (await this.notice.count()) > 0).toBe(true);
    await this.settled();
  }
}

export const test = base.extend({
  lab: async ({ page }, use) => {
    const faults = [];
    page.on("pageerror", (error) => faults.push(String(error)));
    page.on("console", (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()));
    page.on("request", (request) => /^(http:\/\/127\.0\.0\.1:|blob:|data:)/.test(request.url()) || faults.push(request.url()));
    const lab = new Treelab(page);
    await use(lab);
    expect(faults.filter((fault) => fault !== lab.stagedFault)).toEqual([]);
  },
});

/** Waits until the service worker has kept the site. */
export const isKept = (page) => expect.poll(() => page.evaluate(async () => (await navigator.serviceWorker.getRegistrations())[0]?.active?.state)).toBe("activated");

export { expect };
