// The package, as npm installs it outside the checkout.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { extname, join } from "node:path";
import { test } from "node:test";

import { ROOT, native } from "./support.js";

const folder = mkdtempSync(join(tmpdir(), "lamstar-"));
process.on("exit", () => rmSync(folder, { recursive: true }));
writeFileSync(join(folder, "package.json"), '{"type": "module"}');
const archive = readdirSync(`${ROOT}build-web`).find((name) => name.endsWith(".tgz"));
execFileSync("npm", ["install", "--offline", "--no-audit", "--no-fund", `${ROOT}build-web/${archive}`], { cwd: folder });
writeFileSync(join(folder, "use.js"), 'export * from "lamstar";');
const lamstar = await (await import(join(folder, "use.js"))).load();

function assertAsNative(command, text, options) {
  const { status, output } = lamstar[command](text, options);
  assert.deepEqual({ status, output }, native(command, text, options), `${text.slice(0, 200)} ${JSON.stringify(options)}`);
}

test("the module is under 2 MB", () => assert.ok(statSync(`${ROOT}build-web/lamstar.wasm`).size < 2e6));

test("the declarations give a program its types", () => {
  writeFileSync(join(folder, "typed.ts"), `import { load } from "lamstar";
    const output: string = (await load()).run("2 2", { print: "nat" }).output;
    // @ts-expect-error: a status is a number
    export const wrong: string = (await load()).steps(output).status;`);
  execFileSync(`${ROOT}web/node_modules/.bin/tsc`, ["--strict", "--noEmit", "--module", "nodenext", "typed.ts"], { cwd: folder });
});

test("each example gives the native result on each engine", () => {
  const languages = { ".lam": "lambda", ".bohm": "bohm", ".plcr": "pelcr", ".in": "inet", ".rho": "rho", ".fun": "fun", ".fa": "automaton" };
  const names = readdirSync(`${ROOT}examples`).filter((name) => languages[extname(name)]);
  assert.ok(names.length > 15);
  for (const name of names)
    for (const engine of lamstar.choices("engines"))
      assertAsNative("run", readFileSync(`${ROOT}examples/${name}`, "utf8"), { lang: languages[extname(name)], engine, "max-steps": 2e6, "max-size": 500 });
});

test("large integers, random numbers, deep terms and units give the native result", () => {
  for (const engine of ["lazy", "sharing", "stream"]) {
    assertAsNative("run", "[9223372036854775807 - 1, 4294967296 * 4, 0 - 4611686018427387905, 1 div 0]", { lang: "bohm", engine });
    assertAsNative("run", "(rec f = \\n.if n == 0 then 0 else 1 + (f n-1) 200000)", { lang: "bohm", engine });
    assertAsNative("run", "2 2 2 2", { engine, print: "nat" });
  }
  assertAsNative("run", "f(r) >< (int n) => r ~ [rand(n), rand(n), rand(n)]; f(r) ~ 1000000; r;", { lang: "inet" });
  assertAsNative("run", "3 3", { units: 3, seed: 1 });
  assertAsNative("run", "1000 2 (\\b t f.b f t) true", { prelude: true, print: "named" });
  assertAsNative("steps", "plus 2 3", { prelude: true, order: "applicative" });
  assertAsNative("draw", "2 2", { format: "json", frames: 5 });
});

test("the corpus gives the native results", { skip: !existsSync(`${ROOT}../shared/corpus`) && "there is no ../shared" }, () => {
  const corpus = `${ROOT}../shared/corpus/lambda-n-ways/`;
  const names = readdirSync(corpus).filter((name) => name.endsWith(".lam") && !name.endsWith(".nf.lam"));
  assert.ok(names.length > 20);
  for (const path of [...names.map((name) => corpus + name), `${ROOT}../shared/cases/hard.lam`]) {
    const isWhole = path.endsWith("lennart.lam");
    for (const engine of ["auto", "lazy", "sharing", "net", ...(isWhole ? [] : ["stream"])])
      assertAsNative("run", readFileSync(path, "utf8"), { engine, ...(!isWhole && { "each-line": true }) });
  }
});

test("a failure has its status and its position, and the next call works", () => {
  assert.deepEqual(lamstar.run("a\r\n λ.. b").error?.line, 2);
  assert.equal(lamstar.run("omega", { prelude: true, timeout: 0.05 }).status, 3);
  assert.equal(lamstar.run("a", { zebra: 1 }).status, 2);
  for (const engine of ["auto", "sharing", "stream"])
    assert.match(lamstar.run("(rec f = \\n.1 + (f n + 1) 0)", { lang: "bohm", engine, maxMemory: "16M" }).error.text, /max-memory/);
  for (const options of [{ units: 2 }, { server: "ipc://none" }, { io: "bytes", input: "none" }, { format: "svg", tree: true }])
    assert.ok(lamstar[options.format ? "draw" : "run"]("\\x.x", options).error, JSON.stringify(options));
  assert.throws(() => lamstar.run("a\0b"), RangeError);
  assert.deepEqual(lamstar.steps("f ((\\x.x) é)").steps[0], { before: "f (", redex: "(\\x.x) é", after: ")" });
  assert.match(lamstar.run("2 a", { engine: "sam", trace: true }).trace, /beta/);
});
