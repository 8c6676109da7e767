// Times a reader's checks of the last exercise of a live book, in the JavaScript engine of Chromium.
//
//   mdbook-beluga build book && node benches/live.js book/book

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { gunzipSync } from "node:zlib";
import { instantiate } from "../src/render/assets/live/module.js";
import { bytesOf } from "../src/render/assets/live/packing.js";

const LATER_CHECKS = 21;

/**
 * @param {string} name
 * @param {() => unknown} work
 * @param {number} runs
 */
async function report(name, work, runs) {
  const times = [];
  for (let run = 0; run < runs; run++) {
    const start = performance.now();
    await work();
    times.push(performance.now() - start);
  }
  console.log(`${name}: ${times.sort((one, other) => one - other)[runs >> 1].toFixed(0)} ms`);
}

const file = readFileSync(join(process.argv[2], "mdbook-beluga-live.js"));
/** @type {typeof shipment} */
const packed = runInNewContext(/^const (shipment = .*)$/m.exec(file.toString())?.[1] ?? "");
const inflate = (/** @type {string} */ text) => gunzipSync(bytesOf(text));
/** @type {Bundle} */
const book = JSON.parse(inflate(packed.book).toString());
const parts = book.chapters.flatMap(({ parts }, chapter) => parts.map((part) => ({ chapter, ...part })));
const [exercise, solution] = parts.filter(({ task }) => task).slice(-2);
const block = { chapter: exercise.chapter, piece: exercise.piece };

/** @type {Ask} */
let ask;
let edits = 0;
const check = (/** @type {string} */ code) => ask("check", { block, text: `% ${edits++}\n${code}` }).verdict;
const start = async () => {
  ask = await instantiate(new Uint8Array(inflate(packed.module)));
  ask("open", { book });
  assert.equal(check(exercise.code), "unfinished");
};

console.log(`download: ${Math.round(file.length / 1000)} kB`);
await report("first check, with unpacking and compiling", start, 1);
await report("a later check of the solution", () => assert.equal(check(solution.code), "solved"), LATER_CHECKS);
const slip = solution.code.replace(/;\s*$/, " unbound;");
await report("a later check of a slip", () => assert.equal(check(slip), "rejected"), LATER_CHECKS);
await report("the whole book", () => assert.ok(ask("book", {}).accepted), 1);
