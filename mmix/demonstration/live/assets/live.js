// The live page. After each change the server runs the program again, and the page shows that run.

const TYPING_PAUSE = 250; // milliseconds
const MOST_INPUT_LINES = 16;
const INPUT_HINTS = {
  graph: "A name, a generator, or arcs such as “a b”, one to a line",
  array: "Numbers, or a generator",
  integers: "Such as u=544,v=119",
  text: "The program's standard input",
};

/** The server's answer, which has an `error` if there is no other. */
async function ask(job, request = {}) {
  const token = new URLSearchParams(location.search).get("token");
  const headers = { Authorization: `Bearer ${token}`, "Content-Type": "application/json" };
  try {
    return await (
      await fetch(job, { method: "POST", headers, body: JSON.stringify(request) })
    ).json();
  } catch {
    return {
      error: "The server does not answer. Start `mmix demo --serve` again; your edits are kept.",
    };
  }
}

function download(name, type, text) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  Object.assign(html("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

class LivePage {
  #page = makePage();
  #editor = new Editor(
    () => ((this.#work.source = this.#editor.text), this.#changed(TYPING_PAUSE)),
  );
  #graphEditor = new GraphEditor(this.#page.camera, (graph) => this.#drawn(graph));
  #problem = Object.assign(html("pre"), { id: "problem", role: "alert" });
  #work;
  #examples = [];
  /** The kind of input that the program last declared. */
  #kind = "graph";
  #needsSymmetry = false;
  #changes = 0;
  #isRunning = false;
  #timer;
  #analyses = 0;

  constructor({ programs, start }) {
    this.#work = new Work(start, new Map(programs.map(([, name, source]) => [name, source])));
    for (const label of new Set(programs.map(([group]) => group))) {
      const options = programs
        .filter(([group]) => group === label)
        .map(([, name]) => new Option(name, name));
      byId("programs").append(Object.assign(html("optgroup", "", ...options), { label }));
    }
    const outcome = Object.assign(html("button"), { id: "outcome", title: "Go to the end (End)" });
    outcome.onclick = () => byId("finish").click();
    byId("narration").append(this.#problem, outcome);
    for (const element of document.querySelectorAll("[data-needs], #findings"))
      element.hidden = true;
    this.#bind();
    this.#editor.open(this.#work.source);
    this.#changed();
  }

  #bind() {
    const work = this.#work;
    const act = (id, type, action) =>
      byId(id).addEventListener(type, ({ target }) => action(target));
    act("programs", "change", (select) => {
      work.name = select.value;
      select.blur();
      this.#editor.open(work.source);
      this.#page.player.go(0);
      this.#changed();
    });
    act("examples", "change", (select) => (select.blur(), this.#setInput(select.value)));
    let isFirstKey = true;
    act("input", "focus", () => (isFirstKey = true));
    act("input", "blur", (area) => area.scrollTo(0, 0));
    act("input", "input", ({ value }) => {
      // A list of arcs that is being edited keeps its drawing; a name stands for another graph.
      const places = value.includes("\n") ? work.input.places : [];
      work.changeInput({ texts: { [this.#kind]: value }, places, garbage: "noise" }, isFirstKey);
      isFirstKey = false;
      this.#changed(TYPING_PAUSE);
    });
    byId("toolbar").addEventListener("keydown", ({ key, target }) => {
      if (key === "Escape" || (key === "Enter" && target.id === "own-bound")) target.blur();
    });
    act(
      "undirected",
      "change",
      (box) => (box.blur(), work.changeInput({ undirected: box.checked }), this.#changed()),
    );
    act(
      "own-bound",
      "input",
      ({ value }) => ((work.bounds[work.name] = value), this.#changed(TYPING_PAUSE)),
    );
    act("undo", "click", () => (work.undo(), this.#changed()));
    act("revert", "click", () => this.#editor.replace(work.originals.get(work.name)));
    act("check", "click", () => this.#analyse("check", "Checking"));
    act("prove", "click", () => this.#analyse("prove", "Proving"));
    act("close-verdict", "click", () => this.#closeVerdict());
    act("save-source", "click", () =>
      download(`${work.name.replace(/\.mms$/, "")}.mms`, "text/plain", work.source),
    );
    act("save-page", "click", async () => {
      const { error, name, page } = await ask("page", work.request());
      if (error) this.#showError(error);
      else download(name, "text/html", page);
    });
  }

  #setInput(text, garbage = "noise") {
    this.#work.changeInput({ texts: { [this.#kind]: text }, places: [], garbage });
    this.#changed();
  }

  #drawn({ names, arcs, places }) {
    this.#work.changeInput({
      texts: { graph: { names, arcs } },
      places: names.map((name, v) => [name, ...places[v]]),
    });
    this.#changed();
  }

  #changed(pause = 0) {
    this.#changes += 1;
    document.body.classList.add("busy");
    this.#graphEditor.load();
    this.#showWork();
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#run(), pause);
  }

  /** One run is asked for at a time, and only the answer to the latest change is shown. */
  async #run() {
    if (this.#isRunning) return;
    const changes = this.#changes;
    this.#isRunning = true;
    const answer = await ask("run", this.#work.request());
    this.#isRunning = false;
    if (changes !== this.#changes) return this.#run();

    this.#kind = answer.kind ?? this.#kind;
    this.#needsSymmetry = answer.needs_symmetry ?? this.#needsSymmetry;
    this.#examples = answer.examples ?? this.#examples;
    if (answer.input !== undefined)
      this.#work.changeInput({ texts: { [this.#kind]: answer.input } }, false);
    if (answer.error) this.#showError(answer.error);
    else this.#showRun(answer);
    this.#editor.showDiagnostics(answer.diagnostics ?? []);
    this.#showWork();
    document.body.classList.remove("busy");
  }

  #showError(error) {
    this.#problem.textContent = error;
    this.#page.player.go(this.#page.player.time);
    this.#editor.forgetRun();
    document.body.classList.add("stale");
  }

  #showRun({ data }) {
    const run = new RecordedRun(data);
    const isFirst = !this.#page.player.stops;
    document.body.classList.remove("stale");
    showRun(this.#page, run, (...given) => this.#editor.runView(...given));
    if (isFirst) followFragment(this.#page);
    this.#graphEditor.load(run.graph, this.#work.input.undirected || this.#needsSymmetry);
    const places = run.graph?.vertices.map(({ x, y }, v) => [run.graph.given[0][v], x, y]);
    if (places) this.#work.changeInput({ places }, false);
    byId("own-bound").placeholder = run.bound?.formula ?? "a bound";
    byId("programs").title = run.subtitle;
    const mems = `${grouped(run.timeline("mems").at(run.end))}μ in all`;
    byId("outcome").className = run.ending.status;
    byId("outcome").textContent = { good: mems, bad: "✗ This run fails", cut: "… No end in sight" }[
      run.ending.status
    ];
  }

  /** Brings the toolbar, and what the browser keeps, up to date. */
  #showWork() {
    const [work, kind] = [this.#work, this.#kind];
    const show = (id, value) => byId(id).value === value || (byId(id).value = value);
    const text = work.input.texts[kind] ?? "";
    if (typeof text === "string") show("input", text);
    byId("input").placeholder = byId("input").title = INPUT_HINTS[kind];
    byId("input").style.setProperty(
      "--lines",
      Math.min(byId("input").value.split("\n").length, MOST_INPUT_LINES),
    );
    show("programs", work.name);
    for (const option of byId("programs").options) {
      option.text = option.value + (Object.hasOwn(work.sources, option.value) ? " (edited)" : "");
    }
    show("own-bound", work.bounds[work.name] ?? "");
    byId("examples").replaceChildren(...this.#examples.map((example) => new Option(example)));
    byId("examples").selectedIndex = -1;
    byId("examples").hidden = byId("claims").hidden = kind === "text";
    byId("symmetric").hidden = kind !== "graph";
    byId("undirected").checked = work.input.undirected || this.#needsSymmetry;
    byId("undirected").disabled = this.#needsSymmetry;
    byId("undo").disabled = !work.canUndo;
    byId("revert").disabled = !work.isEdited;
    // Where the browser keeps nothing, it is to ask before edits are lost.
    onbeforeunload = work.save() ? null : (event) => event.preventDefault();
  }

  async #analyse(job, doing) {
    const [analysis, name, kind] = [++this.#analyses, this.#work.name, this.#kind];
    const show = (title, report, witness, button) => {
      byId("verdict-title").textContent = title;
      byId("report").textContent = report;
      byId("witness").textContent = witness;
      byId("close-verdict").textContent = button;
    };
    show(`${doing} ${name}…`, "", "", "Stop");
    byId("verdict").open = true;
    const changes = this.#changes;
    const answer = await ask(job, this.#work.request());
    if (analysis !== this.#analyses) return;
    const isCurrent = changes === this.#changes;
    const note = isCurrent
      ? (answer.note ?? "")
      : "This is about the program and the bound as they were when you asked.";
    show(`mmix ${job} ${name}`, answer.error ?? answer.report, note, "Close");
    byId("report").scrollTop = byId("report").scrollHeight; // the verdict comes last
    if (answer.witness !== undefined && isCurrent && kind === this.#kind) {
      this.#page.player.go(this.#page.player.end);
      this.#setInput(answer.witness, answer.garbage);
    }
  }

  #closeVerdict() {
    if (byId("close-verdict").textContent === "Stop") ask("stop");
    this.#analyses += 1;
    byId("verdict").open = false;
  }
}

new LivePage(JSON.parse(byId("data").textContent));
