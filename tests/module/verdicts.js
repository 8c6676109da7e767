// Holds the committed WebAssembly module to the sources, and to the binary's diagnostics on all of tests/cases.
//
//   node tests/module/verdicts.js target/release/mdbook-beluga

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { isMainThread, Worker, workerData } from "node:worker_threads";
import { gunzipSync } from "node:zlib";
import { instantiate } from "../../src/render/assets/live/module.js";

/**
 * @param {string} folder
 * @returns {string[]}
 */
function filesBelow(folder) {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? filesBelow(join(folder, entry.name)) : join(folder, entry.name),
  );
}

/**
 * @param {Ask} ask
 * @param {string} binary
 * @param {string} path A case, as tests/cases.rs describes it.
 * @returns {boolean} Whether the module is still usable.
 */
function compare(ask, binary, path) {
  const read = (/** @type {string} */ file) => readFileSync(file, "utf8");
  const flags = Array.from(read(path).matchAll(/^% flags: (.*)/gm)).flatMap((line) => line[1].trim().split(/\s+/));
  const native = spawnSync(binary, ["check", "--json", ...flags, path], { encoding: "utf8" });
  const expected = native.stdout
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));
  try {
    const { accepted, diagnostics } = ask("files", {
      path,
      files: (path.endsWith(".cfg") ? filesBelow(dirname(path)) : [path]).map((file) => [file, read(file)]),
      strict: flags.includes("--strict"),
      allow: flags.filter((_, index) => flags[index - 1] === "--allow").flatMap((checks) => checks.split(",")),
    });
    assert.deepEqual(
      { path, status: accepted ? 0 : 1, diagnostics },
      { path, status: native.status, diagnostics: expected },
    );
    return true;
  } catch (error) {
    // Where the binary gives up at a limit, the module's stack may end first. Neither accepts.
    const isAtLimit = native.status === 1 && expected.some(({ code }) => code === "limit");
    if (!(error instanceof WebAssembly.RuntimeError && isAtLimit)) throw new Error(path, { cause: error });
    console.log(`${path}: the module traps where the binary meets a limit`);
    return false;
  }
}

/** @param {string} binary */
async function compareAll(binary) {
  const module = gunzipSync(readFileSync("src/preprocessor/live/checker.wasm.gz"));
  let ask = await instantiate(new Uint8Array(module));
  const cases = filesBelow("tests/cases").filter((path) => path.endsWith(".bel") || basename(path) === "all.cfg");
  assert.ok(cases.length > 0);
  for (const path of cases) {
    if (!compare(ask, binary, path)) ask = await instantiate(new Uint8Array(module));
  }
  console.log(`the module agrees with the binary on ${cases.length} cases`);

  const book = { strict: true, allow_coverage: false, allow_termination: false, chapters: [] };
  const sources = execFileSync("scripts/module", ["--sources"], { encoding: "utf8" }).trim();
  assert.equal(ask("open", { book }).sources, sources, "the module is stale: run scripts/module, and commit it");
}

// Some cases go as deep as the checker allows, which is deeper than the stack of a main thread or of a browser.
if (isMainThread)
  new Worker(new URL(import.meta.url), { workerData: process.argv[2], resourceLimits: { stackSizeMb: 200 } });
else await compareAll(workerData);
