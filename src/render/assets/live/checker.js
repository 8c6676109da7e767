// The checker, in a worker that is replaced whenever it fails or takes too long. All blocks of a page share it.

import { bytesOf } from "./packing.js";

/** In milliseconds. A check may take this long, and so much longer for each character of the book's code. */
const PATIENCE = 10_000;
const PATIENCE_PER_CHARACTER = 0.02;

/** @type {Promise<{ module: ArrayBuffer, book: Bundle, patience: number }> | undefined} */
let unpacked;
/** @type {Worker | undefined} */
let worker;
/** @type {Promise<unknown>} */
let lastInLine = Promise.resolve();

/** Its message is for the reader. */
class Interruption extends Error {}

/**
 * @param {string} packed
 * @returns {Response}
 */
function inflate(packed) {
  return new Response(new Blob([bytesOf(packed)]).stream().pipeThrough(new DecompressionStream("gzip")));
}

export function unpack() {
  unpacked ??= Promise.all([inflate(shipment.module).arrayBuffer(), inflate(shipment.book).text()]).then(
    ([module, book]) => ({ module, book: JSON.parse(book), patience: PATIENCE + PATIENCE_PER_CHARACTER * book.length }),
  );
  return unpacked;
}

/**
 * @template T
 * @param {Worker} thread
 * @param {object} message
 * @param {number} patience
 * @returns {Promise<T>}
 */
function exchange(thread, message, patience) {
  return new Promise((resolve, reject) => {
    const fail = (/** @type {string} */ reason, /** @type {unknown} */ cause) => {
      clearTimeout(timer);
      thread.terminate();
      worker = undefined;
      reject(new Interruption(reason, { cause }));
    };
    const timer = setTimeout(fail, patience, "the checker took too long, and was stopped. Does something loop?");
    thread.onerror = (event) => fail("this browser does not let the checker run.", event);
    thread.onmessage = ({ data }) => {
      if (data.isOverflow) return fail("this is nested, or recurses, too deeply for a browser.", data.failure);
      if (data.failure) return fail("the checker broke down, perhaps for want of memory.", data.failure);
      clearTimeout(timer);
      resolve(data.answer);
    };
    thread.postMessage(message);
  });
}

/**
 * Questions wait in line. One that is no longer wanted when its turn comes is not asked.
 * @template {keyof Questions} K
 * @param {K} kind
 * @param {Questions[K]} question
 * @param {() => boolean} isWanted
 * @returns {Promise<Answers[K] | undefined>}
 */
export function ask(kind, question, isWanted) {
  const answer = lastInLine.then(async () => {
    if (!isWanted()) return undefined;
    const { module, book, patience } = await unpack();
    if (!worker) {
      // A page from `file://` may not start a worker from a file.
      const address = URL.createObjectURL(new Blob([shipment.worker], { type: "text/javascript" }));
      worker = new Worker(address);
      const opening = exchange(worker, { module, kind: "open", question: { book } }, patience);
      await opening.finally(() => URL.revokeObjectURL(address));
    }
    return exchange(worker, { kind, question }, patience);
  });
  lastInLine = answer.catch(() => {});
  return answer;
}

/**
 * @param {unknown} error What `ask` has thrown.
 * @returns {string}
 */
export function excuse(error) {
  return "Not checked: " + (error instanceof Interruption ? error.message : "this browser cannot run the checker.");
}
