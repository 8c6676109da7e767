// Opening what is collapsed, for a link that leads there and for print.

import { all, around } from "./dom.js";

export function revealTarget() {
  const target = document.querySelector(".bel :target");
  const closed = () => around(target, "details:not([open])");
  if (!closed()) return;
  for (let fold = closed(); fold; fold = closed()) fold.toggleAttribute("open", true);
  target?.scrollIntoView();
}

/** Our folds, and the author's own that hold something of ours. */
export function openFolds() {
  for (const fold of all(".bel-fold, details:has(.bel)")) fold.toggleAttribute("open", true);
}
