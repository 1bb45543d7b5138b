// The ways of reading a few bytes, and the reader's choice among them.

const FORMATS = ["auto", "hex", "decimal", "binary", "float"];

/** @type {(bits: bigint, size: number) => string} */
function float(bits, size) {
  const view = new DataView(new ArrayBuffer(8));
  view.setBigUint64(0, bits);
  if (size === 8 && bits === 1n << 63n) return "-0.0";
  const value = size === 8 ? view.getFloat64(0) : Number(view.getFloat32(4).toPrecision(9));
  return `${value}`.replace(/^-?\d+$/, "$&.0").replace("Infinity", "Inf");
}

/**
 * Tetrabytes and octabytes are signed in decimal, and only they can be floating point numbers.
 * @param {bigint} bits
 * @param {number} size In bytes.
 * @param {string} format
 */
export function formatted(bits, size, format) {
  if (format === "hex") return `#${bits.toString(16).padStart(2 * size, "0")}`;
  if (format === "binary") {
    const digits = bits.toString(2);
    return digits.padStart(8 * Math.ceil(digits.length / 8), "0").replace(/\d{8}(?!$)/g, "$& ");
  }
  if (size < 4) return `${bits}`;
  const text = format === "float" ? float(bits, size) : `${BigInt.asIntN(8 * size, bits)}`;
  return text.replace(/^-/, "−");
}

/** A format for a whole panel, by its buttons, and another for each value that has been clicked. */
export class Formats {
  #common = "auto";
  /** @type {Map<string, string>} */
  #own = new Map();
  #onChange;

  /**
   * @param {HTMLElement} group Gets the buttons.
   * @param {() => void} onChange
   */
  constructor(group, onChange) {
    this.#onChange = onChange;
    const buttons = FORMATS.map((format) => {
      const button = html("button", "", format.replace(/imal|ary/, ""));
      button.title = format === "auto" ? "As each value seems to be meant" : `In ${format}`;
      button.ariaPressed = `${format === this.#common}`;
      button.onclick = () => {
        this.#common = format;
        this.#own.clear();
        for (const other of buttons) other.ariaPressed = `${other === button}`;
        onChange();
      };
      return button;
    });
    group.append(...buttons);
  }

  /** @param {string} key */
  of(key) {
    return this.#own.get(key) ?? this.#common;
  }

  /**
   * Lets a click on `element` give `key` its next format.
   * @param {HTMLElement} element
   * @param {string} key
   */
  bind(element, key) {
    element.onclick = () => {
      this.#own.set(key, FORMATS[(FORMATS.indexOf(this.of(key)) + 1) % FORMATS.length]);
      this.#onChange();
    };
  }
}
