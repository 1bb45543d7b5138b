// Small helpers for making elements. Text only ever becomes text nodes.

const byId = (id) => document.getElementById(id);
const grouped = (number) => number.toLocaleString("en-US");
const range = (length) => Array.from({ length }, (_, k) => k);

function html(tag, className = "", ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

function svg(tag, attributes = {}, ...children) {
  const element = document.createElementNS(byId("graph").namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

/** Wraps `paint`, so that it runs only when an argument differs from the time before; and says so. */
function whenChanged(paint) {
  let before = null;
  return (...now) => {
    if (before && now.every((value, k) => value === before[k])) return false;
    before = now;
    paint(...now);
    return true;
  };
}

/** Scrolls the panel around `element`, unless that is already well in view. */
function reveal(element) {
  const panel = element.closest(".scroll");
  const outer = panel.getBoundingClientRect();
  const inner = element.getBoundingClientRect();
  const margin = Math.min(1.5 * inner.height, outer.height / 4);
  if (inner.top < outer.top + margin || inner.bottom > outer.bottom - margin) {
    panel.scrollTop += inner.top - outer.top - outer.height / 3;
  }
}

/** Returns a function that gives classes to some elements, and takes back those it gave before. */
function marker() {
  let given = [];
  return (marks) => {
    for (const [element, ...classes] of given) element.classList.remove(...classes);
    given = marks.filter(([element]) => element);
    for (const [element, ...classes] of given) element.classList.add(...classes);
  };
}
