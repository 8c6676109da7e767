// The thread of the checker. Its first message brings the module and the book, and each later one a question.

import { instantiate } from "./module.js";

/** @type {Ask} */
let askModule;

self.onmessage = async ({ data }) => {
  try {
    if (data.module) askModule = await instantiate(data.module);
    self.postMessage({ answer: askModule(data.kind, data.question) });
  } catch (error) {
    // Firefox has a class of its own for a full stack.
    const isOverflow = error instanceof RangeError || (error instanceof Error && error.name === "InternalError");
    self.postMessage({ isOverflow, failure: String(error) });
  }
};
