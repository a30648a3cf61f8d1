// The site, served on loopback and driven in Chromium. LAMSTAR_SCREENSHOTS names a folder for pictures of it.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { createServer } from "node:http";
import { extname } from "node:path";
import { test } from "node:test";

import { chromium } from "playwright-core";

import { ROOT, native } from "./support.js";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".wasm": "application/wasm" };
const FILES = readdirSync(`${ROOT}build-web/site`);
const FLAGS = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"];

async function visit(context, browser, site, values = {}, viewport = { width: 1280, height: 800 }) {
  const page = await browser.newPage({ viewport });
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("dialog", (dialog) => faults.push(dialog.message()));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("request", (request) => !/^(data|about):/.test(request.url()) && !request.url().startsWith(site) && faults.push(request.url()));
  context.after(async () => {
    if (process.env.LAMSTAR_SCREENSHOTS) await page.screenshot({ path: `${process.env.LAMSTAR_SCREENSHOTS}/${context.name}.png` });
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(`${site}#${new URLSearchParams(values)}`);
  return page;
}

async function outputOf(page) {
  await page.locator("#status").filter({ hasText: /Done|Not finished/ }).waitFor();
  return page.locator("#output").textContent();
}

test("the playground", async (all) => {
  const server = createServer((request, response) => {
    const name = request.url.slice(1) || "index.html";
    if (FILES.includes(name)) response.setHeader("Content-Type", TYPES[extname(name)]).end(readFileSync(`${ROOT}build-web/site/${name}`));
    else response.writeHead(404).end();
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
  const browser = await chromium.launch({ executablePath, args: FLAGS });
  all.after(() => browser.close().then(() => server.close()));
  const site = `http://127.0.0.1:${server.address().port}/`;
  const check = (name, values, body, viewport) =>
    all.test(name, async (context) => body(await visit(context, browser, site, values, viewport), context));

  await check("starts with a result and its statistics", {}, async (page) => {
    assert.equal(await outputOf(page), "6\n");
    assert.match(await page.locator("#statistics").textContent(), /steps/);
  });

  await check("has an example for each language that is text, and all engines", {}, async (page) => {
    const help = native("run", "", { help: true }).output;
    for (const [name, others] of [["lang", ["blc8"]], ["engine", []]]) {
      const offered = await page.locator(`[name=${name}] option`).allTextContents();
      assert.deepEqual([...offered, ...others].sort(), new RegExp(`--${name} NAME +(.*)`).exec(help)[1].match(/\w+/g).filter((word) => word !== "or" && word !== "default").sort());
    }
    for (let index = 1; index < (await page.locator("#example option").count()); index++) {
      await page.selectOption("#example", { index });
      assert.ok((await outputOf(page)) || (await page.locator("iframe").count()), `example ${index}`);
      assert.equal(await page.locator("#status").textContent(), "Done.", await page.locator("#messages").textContent());
    }
  });

  await check("works by keyboard, and its link carries the program", { program: "" }, async (page, context) => {
    while (!(await page.evaluate(() => document.activeElement.ariaLabel === "Program"))) await page.keyboard.press("Tab");
    await page.keyboard.insertText("(λx y. y x) a (K b) -- 100% & more");
    await page.keyboard.press("Control+Enter");
    assert.equal(await outputOf(page), "b\n");
    for (let count = 0; count < 9 && !(await page.evaluate(() => document.activeElement.name === "view")); count++) await page.keyboard.press("Tab");
    await page.keyboard.press("ArrowRight");
    const steps = await outputOf(page);
    assert.deepEqual(await page.locator("#output mark").allTextContents(), ["(\\x.\\y.y x) a", "(\\y.y a) (K b)", "K b", "(\\y.b) a"]);
    assert.equal(await outputOf(await visit(context, browser, site, new URL(page.url()).hash.slice(1))), steps);
  });

  await check("points at an error", { program: "f\n 𝔸 é ) b" }, async (page) => {
    await outputOf(page);
    assert.equal(await page.locator(".cm-lintRange-error").textContent(), ")");
    await page.getByRole("button", { name: "line 2, column 6" }).click();
    await page.keyboard.press("Delete");
    await page.keyboard.press("Control+Enter");
    assert.equal(await outputOf(page), "f 𝔸 é b\n");
  });

  await check("stops an endless run, by its button or its limit", { program: "omega" }, async (page) => {
    await page.click("#stop");
    await outputOf(page);
    assert.equal(await page.locator("#messages").textContent(), "Stopped.");
    await page.click("summary");
    await page.fill("[name=steps]", "1000");
    await page.keyboard.press("Enter");
    await page.locator("#messages").filter({ hasText: "1000 steps" }).waitFor();
  });

  const nasty = "</script><img src=x onerror=alert(1)>";
  await check("keeps text as text", { program: `-- ${nasty}\na`, view: "machine", lang: nasty, engine: nasty }, async (page) => {
    assert.equal(await page.frameLocator("iframe").locator("#source").textContent(), `-- ${nasty}\na`);
    await page.goto(`${site}#${new URLSearchParams({ lang: "regex", program: "</script><img src=x>" })}`);
    await page.locator("#output").filter({ hasText: "<img" }).waitFor();
    assert.equal(await page.locator("#output img, #messages img").count(), 0);
  });

  for (const [engine, viewport] of [["stream", undefined], ["sharing", { width: 360, height: 740 }]])
    await check(`steps the ${engine} machine`, { program: "plus 2 3", view: "machine", engine }, async (page) => {
      const frame = page.frameLocator("iframe");
      for (let count = 0; count < 9; count++) await frame.locator("#next").click();
      assert.equal(await frame.locator("#caption").textContent(), `${engine}, step 9`);
      assert.ok((await frame.locator("#picture .edge:not(.later)").count()) > 5);
      assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
    }, viewport);

  const corpus = `${ROOT}../shared/corpus/lambda-n-ways/`;
  await all.test("gives the native results on the corpus", { skip: !existsSync(corpus) && "there is no ../shared" }, async (context) => {
    const page = await visit(context, browser, site);
    for (const name of readdirSync(corpus).filter((name) => name.endsWith(".lam") && !name.endsWith(".nf.lam"))) {
      const request = { command: "run", text: readFileSync(corpus + name, "utf8"), options: name === "lennart.lam" ? {} : { "each-line": true } };
      const { status, output } = await page.evaluate((request) => new Promise((resolve) => {
        window.worker ??= new Worker("worker.js", { type: "module" });
        window.worker.onmessage = (event) => resolve(event.data);
        window.worker.postMessage(request);
      }), request);
      assert.deepEqual({ status, output }, native("run", request.text, request.options), name);
    }
  });
});
