// Pop-ups, proof states, the graph's highlighting and the index's filter.
// Every comment here is a line of its own, so that it can be left out of the pages.
(() => {
  "use strict";
  // print.html holds one copy of this script for each chapter.
  if ("belReady" in document.documentElement.dataset) return;
  document.documentElement.dataset.belReady = "";

  const LABELS = {
    here: "Here",
    instances: "With",
    implicit: "Implicit",
    users: "Used by",
    call: "Induction hypothesis",
    learned: "The match gives",
    context: "Context",
    hypotheses: "Hypotheses",
    goal: "Goal",
  };
  const HOVER_DELAY = 120;
  const GAP = 4;
  const MARGIN = 8;

  const all = (selector, within = document) => Array.from(within.querySelectorAll(selector));
  const tokenAt = (event) => event.target.closest?.("[data-t]");

  function make(tag, className, ...children) {
    const element = document.createElement(tag);
    element.className = className;
    element.append(...children);
    return element;
  }

  // The table of each chapter, whose layout popups.rs describes.
  const tables = new Map();

  function tableOf(token) {
    const chapter = token.closest("[data-bel]").dataset.bel;
    if (!tables.has(chapter)) {
      const holder = document.querySelector(`[data-bel-table="${chapter}"]`);
      const [names, lines, sections, popups] = JSON.parse(holder.querySelector("script").textContent);
      tables.set(chapter, { names, lines, sections, popups, links: all("a", holder) });
    }
    return tables.get(chapter);
  }

  function makeLine(table, parts) {
    const line = make("span", "bel-line");
    parts.forEach((part, index) => {
      if (typeof part === "string") return line.append(part);
      if (typeof parts[index - 1] === "number") line.append(" ");
      const [spelling, className, link] = table.names[part];
      const name = make("a", className, spelling);
      if (link !== undefined) name.setAttribute("href", table.links[link].getAttribute("href"));
      line.append(name);
    });
    return line;
  }

  function makeSections(token) {
    const table = tableOf(token);
    return table.popups[token.dataset.t].map((number) => {
      const [role, ...lines] = table.sections[number];
      const label = LABELS[role] ? [make("span", "bel-label", LABELS[role])] : [];
      const content = make("span", "bel-lines", ...lines.map((line) => makeLine(table, table.lines[line])));
      return make("span", `bel-section bel-${role}`, ...label, content);
    });
  }

  // The one pop-up, and the token that it describes.
  const popup = make("div", "bel bel-popup bel-facts");
  popup.id = "bel:popup";
  popup.setAttribute("role", "tooltip");
  popup.hidden = true;
  let described = null;
  let timer;

  function show(token) {
    clearTimeout(timer);
    if (token === described) return;
    described?.removeAttribute("aria-describedby");
    described = token;
    popup.hidden = !token || panels.has(token);
    if (popup.hidden) return;
    popup.replaceChildren(...makeSections(token));
    const subject = popup.querySelector(".bel-type a");
    if (subject && token.hasAttribute("href")) subject.setAttribute("href", token.getAttribute("href"));
    token.setAttribute("aria-describedby", popup.id);
    place();
  }

  // Below the token if it fits there, and always inside the window.
  function place() {
    if (popup.hidden) return;
    const { clientWidth, clientHeight } = document.documentElement;
    const around = described.getBoundingClientRect();
    if (around.bottom < 0 || around.top > clientHeight) return show(null);
    Object.assign(popup.style, { left: "0", maxHeight: "" });
    const below = clientHeight - around.bottom - GAP - MARGIN;
    const above = around.top - GAP - MARGIN;
    const goesBelow = popup.offsetHeight <= below || below >= above;
    popup.style.maxHeight = `${goesBelow ? below : above}px`;
    popup.style.top = `${goesBelow ? around.bottom + GAP : around.top - GAP - popup.offsetHeight}px`;
    popup.style.left = `${Math.max(MARGIN, Math.min(around.left - 12, clientWidth - MARGIN - popup.offsetWidth))}px`;
  }

  // A variable is known by the anchor of its binder.
  let lit = [];

  function light(token) {
    lit.forEach((each) => each.classList.remove("b-lit"));
    lit = token?.closest("pre") ? [token] : [];
    const anchor = token?.matches(".b-m, .b-g, .b-v, .b-x") && (token.id || token.getAttribute("href")?.slice(1));
    if (anchor) lit = all(`.bel a[id="${CSS.escape(anchor)}"], .bel pre a[href="#${CSS.escape(anchor)}"]`);
    lit.forEach((each) => each.classList.add("b-lit"));
  }

  // Dims all of a graph but what a node rests on and what rests on it.
  function trace(target) {
    all(".bel-aside").forEach((each) => each.classList.remove("bel-aside"));
    const node = target.closest?.("[data-node]");
    if (!node) return;
    const edges = all("path", node.parentNode);
    const related = new Set([node]);
    const nodes = all("[data-node]", node.parentNode);
    for (const [near, far] of [["from", "to"], ["to", "from"]]) {
      const reached = new Set([node.dataset.node]);
      for (const number of reached) {
        for (const edge of edges.filter((each) => each.dataset[near] === number)) {
          reached.add(edge.dataset[far]);
          related.add(edge).add(nodes[edge.dataset[far]]);
        }
      }
    }
    [...edges, ...nodes].forEach((each) => each.classList.toggle("bel-aside", !related.has(each)));
  }

  // The proof states that are open, each under the line of its marker.
  const panels = new Map();

  function toggleState(marker) {
    show(null);
    marker.setAttribute("aria-expanded", !panels.has(marker));
    if (panels.has(marker)) {
      panels.get(marker).remove();
      return panels.delete(marker);
    }
    const panel = make("span", "bel-panel bel-facts", ...makeSections(marker));
    panels.set(marker, panel);
    const code = marker.closest("code");
    const texts = document.createTreeWalker(code, NodeFilter.SHOW_TEXT);
    texts.currentNode = marker;
    while (texts.nextNode()) {
      const text = texts.currentNode;
      const end = text.data.indexOf("\n");
      if (end >= 0 && !text.parentNode.closest(".bel-panel")) return text.splitText(end + 1).before(panel);
    }
    code.append(panel);
  }

  // Copying reads the visible text of a block, so open states step aside until it is done.
  function hidePanelsBriefly() {
    panels.forEach((panel) => (panel.hidden = true));
    setTimeout(() => panels.forEach((panel) => (panel.hidden = false)));
  }

  // A listing is one stop for Tab, and the arrow keys move inside it.
  function neighbour(token, key) {
    const tokens = all("[data-t]", token.closest("pre"));
    const index = tokens.indexOf(token);
    const start = (each) => each.getClientRects()[0];
    const nearestInNextLine = (candidates) => {
      const others = candidates.filter((each) => Math.abs(start(each).top - start(token).top) > 6);
      const line = others.filter((each) => Math.abs(start(each).top - start(others[0]).top) <= 6);
      const distance = (each) => Math.abs(start(each).left - start(token).left);
      return line.sort((one, other) => distance(one) - distance(other))[0] ?? token;
    };
    switch (key) {
      case "ArrowRight": return tokens[index + 1] ?? token;
      case "ArrowLeft": return tokens[index - 1] ?? token;
      case "ArrowDown": return nearestInNextLine(tokens.slice(index + 1));
      case "ArrowUp": return nearestInNextLine(tokens.slice(0, index).reverse());
      case "Home": return tokens[0];
      case "End": return tokens.at(-1);
    }
  }

  function onKey(event) {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    const token = tokenAt(event);
    if (event.key === "Escape") {
      if (popup.contains(event.target)) described.focus();
      return show(null);
    }
    if (!token) return;
    const next = token.closest("pre") && neighbour(token, event.key);
    if (next) {
      all('[data-t][tabindex="0"]', token.closest("pre")).forEach((each) => (each.tabIndex = -1));
      next.tabIndex = 0;
      next.focus();
    } else if (token.matches(".b-s") && (event.key === "Enter" || event.key === " ")) {
      toggleState(token);
    } else if (event.key === " ") {
      show(token);
      popup.querySelector("a[href]")?.focus();
    } else {
      return;
    }
    // mdBook would turn the page on an arrow key.
    event.preventDefault();
    event.stopPropagation();
  }

  // The first tap on a link shows its pop-up, and the second follows it.
  let firstTap = null;

  function onClick(event) {
    const token = tokenAt(event);
    const isFirstTap = token && token === firstTap;
    firstTap = null;
    if (event.target.closest(".clip-button")) return hidePanelsBriefly();
    if (event.target.closest(".bel-panel")) return;
    if (token?.matches(".b-s")) return toggleState(token);
    if (isFirstTap) event.preventDefault();
    if (!isFirstTap && event.target.closest("a[href]")) return show(null);
    if (popup.contains(event.target)) return;
    light(token);
    show(token);
  }

  function onHover(event) {
    if (event.pointerType === "touch") return;
    clearTimeout(timer);
    if (popup.contains(event.target)) return;
    const token = event.buttons || event.target.closest(".bel-panel") ? null : tokenAt(event);
    light(token);
    trace(event.target);
    timer = setTimeout(() => show(token), token ? HOVER_DELAY : 2 * HOVER_DELAY);
  }

  function onFocus(event) {
    if (popup.contains(event.target) || !event.target.matches?.(":focus-visible")) return;
    const token = event.target.matches("[data-t]") ? event.target : null;
    light(token);
    trace(event.target);
    show(token);
  }

  function filter(index) {
    const words = index.querySelector("input").value.toLowerCase().split(/\s+/).filter(Boolean);
    const entries = all(".bel-entry", index);
    for (const entry of entries) {
      const text = entry.textContent.toLowerCase();
      entry.hidden = !words.every((word) => text.includes(word));
    }
    all(".bel-group", index).forEach((group) => (group.hidden = !group.querySelector(".bel-entry:not([hidden])")));
    const shown = entries.filter((entry) => !entry.hidden).length;
    index.querySelector("output").value = words.length ? `${shown} of ${entries.length}` : "";
  }

  function revealTarget() {
    const target = document.querySelector(":target");
    const fold = target?.closest(".bel details:not([open])");
    if (!fold) return;
    fold.open = true;
    target.scrollIntoView();
  }

  document.addEventListener("DOMContentLoaded", () => {
    document.body.append(popup);
    for (const listing of all(".bel pre")) {
      all("[data-t]", listing).forEach((token, index) => (token.tabIndex = index === 0 ? 0 : -1));
    }
    all(".bel-reference:not([href])").forEach((reference) => (reference.tabIndex = 0));
    for (const marker of all(".b-s")) {
      marker.setAttribute("role", "button");
      marker.setAttribute("aria-label", `${marker.textContent}: proof state`);
      marker.setAttribute("aria-expanded", false);
    }
    all(".bel-index").forEach((index) => index.addEventListener("input", () => filter(index)));
    revealTarget();

    document.addEventListener("pointerover", onHover);
    document.addEventListener("pointerdown", (event) => {
      firstTap = event.pointerType === "touch" && tokenAt(event) !== described ? tokenAt(event) : null;
    });
    document.addEventListener("click", onClick, true);
    document.addEventListener("focusin", onFocus);
    document.addEventListener("keydown", onKey, true);
    document.addEventListener("scroll", (event) => event.target !== popup && place(), true);
    window.addEventListener("resize", place);
    window.addEventListener("hashchange", revealTarget);
    window.addEventListener("beforeprint", () => all(".bel-fold").forEach((fold) => (fold.open = true)));
  });
})();
