// The present moment, and moving from it by instruction, by memory access or by step.

class Player {
  time = 0;
  playing = false;
  /** Called after the views, whatever the run. */
  onShow = () => {};
  #views = [];
  #frame = 0;

  /** Takes another run. One that was at its end stays so. */
  load(run, views) {
    const usualUnit = run.fields ? "step" : "instruction";
    if (usualUnit !== this.usualUnit) this.unit = this.usualUnit = usualUnit;
    this.time = this.time && this.time === this.end ? run.end : Math.min(this.time, run.end);
    this.end = run.end;
    this.#views = views;
    const stops = (times) => [...new Set([0, ...times, run.end])];
    this.stops = {
      instruction: range(run.end + 1),
      mem: stops(run.timeline("mems").times),
      step: stops(run.timeline("step").times.map((first) => first - 1)),
    };
  }

  /** Show a moment, and stop playing. */
  go(time) {
    this.playing = false;
    this.#show(time);
  }

  move(count) {
    this.go(this.#after(count));
  }

  setUnit(unit) {
    this.unit = unit;
    this.refresh();
  }

  refresh() {
    this.#show(this.time);
  }

  toggle() {
    cancelAnimationFrame(this.#frame);
    this.playing = !this.playing;
    this.#show(this.playing && this.time === this.end ? 0 : this.time);
    let before = null;
    let owed = 1;
    const tick = (now) => {
      if (!this.playing) return;
      owed += (Math.min(now - (before ?? now), 250) / 1000) * byId("speed").value;
      before = now;
      if (owed >= 1) {
        const time = this.#after(Math.floor(owed));
        owed %= 1;
        this.playing = time < this.end;
        this.#show(time);
      }
      this.#frame = requestAnimationFrame(tick);
    };
    this.#frame = requestAnimationFrame(tick);
  }

  /** The time `count` moves from now; from between two stops, either is one move away. */
  #after(count) {
    if (!this.stops) return 0;
    const stops = this.stops[this.unit];
    const here = count > 0 ? countUpTo(stops, this.time) - 1 : countUpTo(stops, this.time - 1);
    return stops[Math.max(0, Math.min(here + count, stops.length - 1))];
  }

  #show(time) {
    if (!this.stops) return;
    this.time = Math.max(0, Math.min(time, this.end));
    for (const view of this.#views) view(this.time);
    this.onShow();
  }
}
