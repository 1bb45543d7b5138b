// The recorded run. A timeline says what something is at each time; time t is the moment after
// t instructions. Every view is a function of the time alone, so going back needs no undoing.

/** The number of the sorted `times` that are at most `time`. */
function countUpTo(times, time) {
  let low = 0;
  let high = times.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}

class Timeline {
  constructor([gaps, numbers], values) {
    let time = 0;
    this.times = gaps.map((gap) => (time += gap));
    this.values = numbers.map((number) => values[number]);
  }

  /** The value at `time`; undefined before the first entry. */
  at(time) {
    return this.values[countUpTo(this.times, time) - 1];
  }

  /** The time of the entry that holds at `time`. */
  since(time) {
    return this.times[countUpTo(this.times, time) - 1] ?? 0;
  }

  timesBetween(first, last) {
    return this.times.slice(countUpTo(this.times, first - 1), countUpTo(this.times, last));
  }

  /** The values of the entries from time `first` to time `last`. */
  between(first, last) {
    return this.values.slice(countUpTo(this.times, first - 1), countUpTo(this.times, last));
  }
}

class RecordedRun {
  #timelines = new Map();

  constructor(data) {
    Object.assign(this, data);
  }

  timeline(key) {
    if (!this.#timelines.has(key)) {
      this.#timelines.set(key, new Timeline(this.timelines[key] ?? [[], []], this.values));
    }
    return this.#timelines.get(key);
  }

  /** The time of the first instruction of the step that is under way. */
  stepStart(time) {
    return Math.max(1, this.timeline("step").since(time));
  }

  /** A phrase is a list of texts and vertex numbers; this is the nodes that show it. */
  spell(phrase) {
    return phrase.map((part) => (typeof part === "string" ? part : this.vertexName(part)));
  }

  /** The number of characters in the longest of some phrases. */
  widest(phrases) {
    const length = (part) =>
      (typeof part === "string" ? part : this.graph.vertices[part].label).length;
    return phrases.reduce(
      (most, phrase) =>
        Math.max(
          most,
          phrase.reduce((sum, part) => sum + length(part), 0),
        ),
      0,
    );
  }

  vertexName(v) {
    const name = html("bdi", "name", this.graph.vertices[v].label);
    name.title = this.graph.names[v];
    return name;
  }

  /** Marks for the cells that the present step has touched; `find` gives the element of one. */
  touchMarks(time, find, key = "touch") {
    const touches = this.timeline(key);
    const latest = new Set(touches.between(touches.since(time), time));
    return [...new Set(touches.between(this.stepStart(time), time))].map((touch) => [
      find(...touch),
      touch.at(-1),
      ...(latest.has(touch) ? ["latest"] : []),
    ]);
  }
}
