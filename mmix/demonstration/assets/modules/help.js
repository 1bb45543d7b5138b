// What a word of the program means: an opcode or special register by the manual, a symbol by the run.

import { registersInScope } from "./registers.js";

/** @import { RecordedRun } from "./run.js" */

/** @type {Record<string, {usage: string, meaning: string, cost: string}>} */
const MANUAL = JSON.parse(byId("manual").textContent ?? "{}");
const WORDS = ".word, .tok-labelName, .tok-keyword, .tok-variableName, .tok-atom";

/**
 * Whether `word` is an opcode, or a directive such as GREG.
 * @param {string} word
 */
export const isOperation = (word) => /^\d*[A-Z]{2,}$/.test(word) && Object.hasOwn(MANUAL, word);

/**
 * A few lines about `word`, or null if there is nothing to say.
 * @param {string} word
 * @param {RecordedRun | undefined} run There is none until a program has assembled.
 * @param {number} time
 */
export function explain(word, run, time) {
  const name = word.replace(/^:/, "");
  const symbol = run && Object.hasOwn(run.symbols, name) ? run.symbols[name] : undefined;
  if (Object.hasOwn(MANUAL, name) && !symbol) {
    const { usage, meaning, cost } = MANUAL[name];
    return [usage.replace(/\s{2,}/g, "   or   "), meaning, cost && `Cost: ${cost}`]
      .filter(Boolean)
      .join("\n");
  }
  if (!run) return null;
  const register = registersInScope(run, time).find(
    (each) => each.name === name || `$${each.number}` === name,
  );
  if (register?.value.length) {
    const value = html("span", "", ...run.spell(register.value)).textContent;
    return `${name.startsWith("$") ? name : `${name} is $${register.number}, which`} holds ${value}`;
  }
  if (!symbol) return null;
  const isSmall = symbol.startsWith("#") && symbol.length < 10;
  return `${name} is ${symbol}${isSmall ? ` = ${Number.parseInt(symbol.slice(1), 16)}` : ""}`;
}

/**
 * Explains each word of the listing, the editor or the registers while the pointer is on it.
 * @param {(word: string) => string | null} explainWord
 */
export function bindHover(explainWord) {
  const tip = byId("tip");
  addEventListener("pointerover", ({ target }) => {
    const word = target instanceof Element ? target.closest(WORDS) : null;
    const text = word && explainWord(word.textContent ?? "");
    tip.hidden = !text;
    if (!word || !text) return;
    tip.textContent = text;
    tip.style.left = "0"; // so that it takes its full width
    const { left, top, bottom } = word.getBoundingClientRect();
    const fitsBelow = bottom + tip.offsetHeight < innerHeight;
    tip.style.left = `${Math.max(0, Math.min(left, innerWidth - tip.offsetWidth))}px`;
    tip.style.top = `${fitsBelow ? bottom : top - tip.offsetHeight}px`;
  });
  addEventListener("keydown", () => (tip.hidden = true));
}
