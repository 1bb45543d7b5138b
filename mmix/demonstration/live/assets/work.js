// What the reader has typed and drawn. The browser keeps it, so that it survives a reload.

const MOST_UNDOS = 50;

class Work {
  #key;
  #earlier = [];

  /** `start` is what the command line named; `originals` has each program's source, by name. */
  constructor(start, originals) {
    this.originals = originals;
    this.#key = `mmix demo ${start.key}`;
    this.name = start.name;
    /** By program: its source, if that has been edited, and any bound put in place of its own. */
    this.sources = {};
    this.bounds = { [start.name]: start.bound };
    /** `texts` has one for each kind of input; `places` has those of the vertices, by name. */
    this.input = {
      texts: start.inputs,
      places: [],
      undirected: start.undirected,
      garbage: "noise",
    };
    this.id = start.id;
    const kept = this.#kept();
    if (kept?.id === start.id) {
      Object.assign(this, kept);
    } else if (kept) {
      // After a new start the command line counts, and the earlier input is one Undo away.
      this.sources = kept.sources;
      this.#earlier = [kept.input];
    }
  }

  #kept() {
    try {
      return JSON.parse(localStorage.getItem(this.#key));
    } catch {
      return null; // with no storage the page works all the same
    }
  }

  get isEdited() {
    return Object.hasOwn(this.sources, this.name);
  }

  get source() {
    return this.isEdited ? this.sources[this.name] : this.originals.get(this.name);
  }

  set source(text) {
    if (text === this.originals.get(this.name)) delete this.sources[this.name];
    else this.sources[this.name] = text;
  }

  get canUndo() {
    return this.#earlier.length > 0;
  }

  /** Changes the input; `undo` goes back to the last one that was `remembered`. */
  changeInput(changes, remembered = true) {
    if (remembered) this.#earlier = [...this.#earlier.slice(-MOST_UNDOS), this.input];
    this.input = { ...this.input, ...changes, texts: { ...this.input.texts, ...changes.texts } };
  }

  undo() {
    this.input = this.#earlier.pop() ?? this.input;
  }

  /** Returns whether that was possible. */
  save() {
    const { id, name, sources, bounds, input } = this;
    try {
      localStorage.setItem(this.#key, JSON.stringify({ id, name, sources, bounds, input }));
      return true;
    } catch {
      return false;
    }
  }

  request() {
    return {
      name: this.name,
      source: this.source,
      bound: this.bounds[this.name] ?? "",
      ...this.input,
    };
  }
}
