// A reader's texts, kept in the browser. One that keeps nothing loses them with the page.

/**
 * The root of the site, which tells this book from others at the same host.
 * @returns {URL}
 */
export function siteRoot() {
  return new URL((typeof path_to_root === "string" && path_to_root) || ".", document.baseURI);
}

/**
 * @param {HTMLElement} slot
 * @returns {string}
 */
function attemptKey(slot) {
  return "mdbook-beluga:" + siteRoot().pathname + ":" + slot.dataset.key;
}

/**
 * @param {HTMLElement} slot
 * @returns {string | null}
 */
export function keptAttempt(slot) {
  try {
    return localStorage.getItem(attemptKey(slot));
  } catch {
    return null;
  }
}

/**
 * @param {HTMLElement} slot
 * @param {string | null} text
 */
export function keepAttempt(slot, text) {
  try {
    if (text === null) localStorage.removeItem(attemptKey(slot));
    else localStorage.setItem(attemptKey(slot), text);
  } catch {
    // Storage is full or forbidden.
  }
}
