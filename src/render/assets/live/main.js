// The start of the generated file, which script/live.js loads when the reader first needs it.

import { around, make } from "../script/dom.js";
import { unpack } from "./checker.js";
import { Editor } from "./editor.js";
import { recheck } from "./recheck.js";

/** @type {Map<HTMLElement, Editor>} */
const editors = new Map();

/** @type {Live["edit"]} */
async function edit(slot, takesFocus) {
  const { book } = await unpack();
  const editor = editors.get(slot) ?? new Editor(slot, around(slot, ".bel-block") ?? slot, book);
  editors.set(slot, editor);
  editor.open(takesFocus);
}

document.head.append(make("style", "", shipment.style));
window.mdbookBelugaLive = { digest: shipment.digest, edit, recheck };
