// The programs to choose from, and the one that this tab has open.
//
// An original is a built-in program, an example, or the file that the command named. What the user
// types is a draft, which the browser keeps for all tabs. Whenever two texts would have one name,
// one of them gets a new name, so that neither is lost.

/** @import { Store } from "./storage.js" */

/**
 * @typedef {object} Draft
 * @property {string} source
 * @property {string | null} base The original as it was when the draft was begun.
 * @property {string} [origin] The id of the program that it was made from.
 */

const PREFIX = "program ";

/** @param {string} id A program's name, or the whole path of a file. */
export const nameOf = (id) => id.replace(/.*[\\/]/s, "");

/** @param {string} id */
export const stemOf = (id) => nameOf(id).replace(/\.mms$/i, "");

export class Programs {
  id = "";
  /**
   * The open program's draft, as this tab last read or wrote it.
   * @type {Draft | null}
   */
  draft = null;
  #store;

  /**
   * @param {Store} store
   * @param {Map<string, string>} originals Their sources, by id.
   */
  constructor(store, originals) {
    this.#store = store;
    this.originals = originals;
  }

  get source() {
    return this.draft?.source ?? this.originals.get(this.id) ?? "";
  }

  /** The id of the program that the open one is a copy of, or else its own. */
  get origin() {
    return this.draft?.origin ?? this.id;
  }

  /** The ids of all the programs that have drafts. */
  get edited() {
    return this.#store.keys(PREFIX);
  }

  /** @param {string} id */
  has(id) {
    return this.originals.has(id) || this.#stored(id) !== null;
  }

  /** @param {string} id */
  open(id) {
    this.id = id;
    this.draft = this.#stored(id);
  }

  /**
   * Keeps a draft under this id if it is free, or else with a number added. Returns the id.
   * @param {string} wanted
   * @param {Draft} draft
   * @param {boolean} mayEditOriginal Whether the id of an unedited original counts as free.
   */
  add(wanted, draft, mayEditOriginal = false) {
    const stem = stemOf(wanted).replace(/ \(\d+\)$/, "");
    for (let number = 1; ; number += 1) {
      const id = number === 1 ? wanted : `${stem} (${number}).mms`;
      const stored = this.#stored(id);
      if ((stored?.source ?? this.originals.get(id)) === draft.source) return id;
      if (!stored && (!this.originals.has(id) || mayEditOriginal)) {
        this.#store.write(PREFIX + id, draft);
        return id;
      }
    }
  }

  /**
   * Keeps what was typed. If another tab has changed the program meanwhile, this tab's text
   * becomes a copy.
   * @param {string} source
   */
  edit(source) {
    const original = this.originals.get(this.id) ?? null;
    const draft = { base: original, origin: this.id, ...this.draft, source };
    if (this.#isChangedElsewhere()) {
      this.open(this.add(this.id, draft));
    } else {
      this.draft = source === original ? null : draft;
      this.#store.write(PREFIX + this.id, this.draft);
    }
  }

  /** Makes this tab's draft a copy, if another tab has written over it. */
  rescueDraft() {
    if (this.draft && this.#isChangedElsewhere()) this.open(this.add(this.id, this.draft));
  }

  /** Makes the draft a copy, if its original has changed. Then the id stands for the original. */
  uncoverOriginal() {
    const { id, draft } = this;
    if (draft && this.originals.has(id) && draft.base !== this.originals.get(id)) {
      this.removeDraft();
      this.open(this.add(id, draft));
    }
  }

  removeDraft() {
    if (!this.#isChangedElsewhere()) this.#store.write(PREFIX + this.id, null);
    this.draft = null;
  }

  #isChangedElsewhere() {
    return this.#stored(this.id)?.source !== this.draft?.source;
  }

  /**
   * @param {string} id
   * @returns {Draft | null}
   */
  #stored(id) {
    return this.#store.read(PREFIX + id);
  }
}
