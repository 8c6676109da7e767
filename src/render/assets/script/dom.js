// Finding and making elements. assets.rs joins these modules into one scope, and says what they must avoid.

/**
 * @param {string} selector
 * @param {ParentNode} [within]
 * @returns {HTMLElement[]}
 */
export function all(selector, within = document) {
  return Array.from(within.querySelectorAll(selector));
}

/**
 * The target of an event, or the nearest element around it, that matches.
 * @param {EventTarget | null} target
 * @param {string} selector
 * @returns {HTMLElement | null}
 */
export function around(target, selector) {
  return target instanceof Element ? target.closest(selector) : null;
}

/**
 * @param {string} tag
 * @param {string} className
 * @param {...(Node | string)} children
 * @returns {HTMLElement}
 */
export function make(tag, className, ...children) {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

/**
 * A selector for the elements whose attribute has this value.
 * @param {string} attribute
 * @param {string | number} value
 * @returns {string}
 */
export function having(attribute, value) {
  return "[" + attribute + '="' + CSS.escape(String(value)) + '"]';
}
