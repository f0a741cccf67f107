// Treelab in a sandboxed frame, as learning platforms show it.
import { serve } from "./server.js";
import { EVEN, sheetWithTask } from "./sheets.js";
import { expect, test } from "./treelab.js";

/** Shows `html` or `path` of the site in a frame on another origin, and runs `look` on that frame. */
async function framed(page, { sandbox, allowsCors, path, html }, look) {
  const intercept = (asked, response) => {
    if (allowsCors) response.setHeader("Access-Control-Allow-Origin", "*");
    return asked.endsWith("/notes.html") && response.writeHead(200, { "Content-Type": "text/html" }).end(html);
  };
  const site = await serve({ intercept });
  const frame = `<!doctype html><iframe sandbox="${sandbox}" src="${site.url}${path}" width="1200" height="700"></iframe>`;
  const platform = await serve({ intercept: (_, response) => response.writeHead(200, { "Content-Type": "text/html" }).end(frame) });
  await page.goto(platform.url);
  await look(page.frameLocator("iframe"));
  await page.goto("about:blank");
  for (const { server } of [site, platform]) server.close().closeAllConnections();
}

async function figure(lab) {
  await lab.open("gncn");
  await lab.press("Share");
  const code = await lab.page.getByLabel("Embedding code").inputValue();
  return { sandbox: "allow-scripts", path: "notes.html", html: `<!doctype html><meta charset="utf-8">${code.replace(/src="[^"]*embed/, 'src="embed')}` };
}

test("a figure runs without an origin, if its host allows CORS", async ({ page, lab }) => {
  await framed(page, { ...(await figure(lab)), allowsCors: true }, (frame) => expect(frame.locator("[data-summary]")).toContainText("cost 10"));
});

test("where it cannot run, a figure is a link and a sheet says why", async ({ page, lab }) => {
  await framed(page, await figure(lab), (frame) => expect(frame.getByRole("link", { name: "Open this figure in Treelab" })).toBeVisible());
  await framed(page, { sandbox: "allow-scripts", path: "sheet.html" }, (frame) => expect(frame.locator("body")).toContainText("must allow CORS"));
});

for (const sandbox of ["allow-scripts allow-same-origin", "allow-scripts"]) {
  test(`with ${sandbox}, Hand in claims no download and shows the file's text`, async ({ page }) => {
    const path = `sheet.html${new URL(await sheetWithTask(page)).hash}`;
    await framed(page, { sandbox, allowsCors: true, path }, async (frame) => {
      await frame.getByLabel("Your name").fill("Ada");
      await frame.locator("[data-editor=rules] .cm-content").fill(EVEN);
      await expect(frame.locator("[data-task='1']")).toHaveAttribute("data-state", "answered");
      await frame.getByRole("button", { name: "Hand in" }).click();
      await expect(frame.locator("[data-receipt]")).toContainText("may block downloads");
      await expect(frame.getByLabel("Your answers as text")).toHaveValue(/student: Ada[^]*s\(odd\) -> even/);
    });
  });
}
