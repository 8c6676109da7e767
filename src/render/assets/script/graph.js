// Tracing a node of a graph.

import { all, around } from "./dom.js";

/**
 * Dims all of a graph but what a node rests on and what rests on it.
 * @param {EventTarget | null} target
 */
export function trace(target) {
  for (const each of all(".bel-aside")) each.classList.remove("bel-aside");
  const node = around(target, "[data-node]");
  if (!node?.parentNode) return;
  const edges = all("path", node.parentNode);
  const nodes = all("[data-node]", node.parentNode);
  const related = new Set([node]);
  const follow = (/** @type {string} */ near, /** @type {string} */ far) => {
    const reached = new Set([node.dataset.node]);
    for (const number of reached) {
      for (const edge of edges.filter((each) => each.dataset[near] === number)) {
        reached.add(edge.dataset[far]);
        related.add(edge).add(nodes[Number(edge.dataset[far])]);
      }
    }
  };
  follow("from", "to");
  follow("to", "from");
  for (const each of [...edges, ...nodes]) each.classList.toggle("bel-aside", !related.has(each));
}
