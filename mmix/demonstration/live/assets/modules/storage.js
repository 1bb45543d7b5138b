// Values that the browser keeps, as JSON. Two sites on one host keep theirs apart.

const PREFIX = `mmix ${new URL(".", location.href).pathname} `;

export class Store {
  #area;
  /**
   * What the browser refused to keep, because it is full or keeps nothing.
   * @type {Map<string, unknown>}
   */
  #refused = new Map();

  /** @param {"localStorage" | "sessionStorage"} area */
  constructor(area) {
    this.#area = area;
  }

  /** Whether all that was written will outlast the page. */
  get isSafe() {
    return this.#refused.size === 0;
  }

  /** @param {string} prefix Only the keys that begin with it are listed, and without it. */
  keys(prefix) {
    const all = [...storedKeys(this.#area, PREFIX), ...this.#refused.keys()];
    const wanted = [...new Set(all)].filter((key) => key.startsWith(prefix));
    return wanted.map((key) => key.slice(prefix.length)).sort();
  }

  /**
   * @param {string} key
   * @returns {any} The value, or null.
   */
  read(key) {
    return this.#refused.get(key) ?? storedValue(this.#area, PREFIX + key);
  }

  /**
   * @param {string} key
   * @param {unknown} value Null removes the key.
   */
  write(key, value) {
    try {
      this.#refused.delete(key);
      if (value === null) window[this.#area].removeItem(PREFIX + key);
      else window[this.#area].setItem(PREFIX + key, JSON.stringify(value));
    } catch {
      if (value !== null) this.#refused.set(key, value);
    }
  }
}

/**
 * @param {"localStorage" | "sessionStorage"} area
 * @param {string} prefix Only the keys that begin with it are listed, and without it.
 */
export function storedKeys(area, prefix) {
  try {
    const keys = Object.keys(window[area]).filter((key) => key.startsWith(prefix));
    return keys.map((key) => key.slice(prefix.length));
  } catch {
    return [];
  }
}

/**
 * @param {"localStorage" | "sessionStorage"} area
 * @param {string} key
 */
export function storedValue(area, key) {
  try {
    return JSON.parse(window[area].getItem(key) ?? "null");
  } catch {
    return null;
  }
}
