// The live page. After each change Python runs the program again, and the page shows that run.

import { Page } from "../../../assets/modules/page.js";
import { Editor } from "./editor.js";
import { InputFields } from "./input_fields.js";
import { makeLink, readLink } from "./links.js";
import { ProgramList } from "./program_list.js";
import { pyodide, server } from "./python.js";
import { VerdictPanel } from "./verdict.js";
import { closeNotice, download, notify } from "./widgets.js";
import { Work } from "./work.js";

/** @import { Answer } from "./python.js" */

/**
 * @typedef {object} PageData
 * @property {import("./program_list.js").Listed[]} programs
 * @property {import("./work.js").Start} start
 * @property {{worker: string, recorded: [name: string, address: string][]}} [site]
 */

const TYPING_PAUSE = 250; // milliseconds
const WATCHING_PAUSE = 500;

class LivePage {
  #page = new Page();
  #problem = Object.assign(html("pre"), { id: "problem", role: "alert" });
  #graphEditor = new GraphEditor(this.#page.camera, (graph) => this.#drawn(graph));
  #editor = new Editor(this.#page.breakpoints, (source) => {
    this.#list.edit(source);
    this.#changed(true);
  });
  #python;
  #work;
  #list;
  #fields;
  #verdict;
  /** How many changes there have been. An answer is shown only if it is about the latest. */
  #changes = 0;
  #isRunning = false;
  #isFirstRun = true;
  #timer = 0;
  /** Changes when a file given with --with or --problem is saved. */
  #stamps = "";

  /** @param {PageData} data */
  constructor({ programs, start, site }) {
    const python = (this.#python = site ? pyodide(site.worker) : server());
    const work = (this.#work = new Work(
      start,
      new Map(programs.map(([, id, text]) => [id, text])),
    ));
    this.#fields = new InputFields(work, python, (isTyping) => this.#changed(isTyping));
    this.#verdict = new VerdictPanel(python);
    this.#list = new ProgramList(programs, work.programs, this.#editor, python, (isAnother) => {
      if (isAnother) this.#page.player.go(0);
      this.#changed();
    });
    byId("narration").append(this.#problem);
    document.body.classList.add("empty"); // until there is a run to show
    byId("check").onclick = () => this.#analyse("check");
    byId("prove").onclick = () => this.#analyse("prove");
    byId("save-page").onclick = () => this.#savePage();
    addEventListener("keydown", (event) => this.#pressed(event));

    this.#list.keepBoth();
    this.#editor.open(work.programs.source);
    this.#changed();
    if (site) this.#beSite(site.recorded);
    else this.#watchFiles(start.key);
  }

  /** @param {KeyboardEvent} event */
  #pressed(event) {
    const target = /** @type {HTMLElement} */ (event.target);
    const isTyping = target.closest("textarea, input[type=text], .cm-editor");
    const command = (event.ctrlKey || event.metaKey) && !event.altKey && event.key.toLowerCase();
    if (event.key === "Escape") {
      if (target.closest("#toolbar")) target.blur();
      if (!isTyping) this.#verdict.close();
      return;
    }
    if (command === "s") byId("save-source").click();
    else if (isTyping) return;
    else if (command === "y" || (command === "z" && event.shiftKey)) this.#fields.redo();
    else if (command === "z") this.#fields.undo();
    else return;
    event.preventDefault();
  }

  /** @param {DrawnGraph} graph */
  #drawn({ names, arcs, places }) {
    this.#work.changeInput({
      texts: { graph: { names, arcs } },
      places: names.map((name, v) => [name, ...places[v]]),
    });
    this.#changed();
  }

  #changed(isTyping = false) {
    this.#changes += 1;
    document.body.classList.add("busy");
    if (document.getElementById("link")) closeNotice(); // it holds the earlier program
    this.#page.close();
    this.#graphEditor.load();
    this.#showWork();
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => this.#run(), isTyping ? TYPING_PAUSE : 0);
  }

  /** Brings the toolbar, and what the browser keeps, up to date. */
  #showWork() {
    this.#list.show();
    this.#fields.show();
    // Where the browser keeps nothing, it is to ask before edits are lost.
    onbeforeunload = this.#work.save() ? null : (event) => event.preventDefault();
  }

  /** One run is asked for at a time. */
  async #run() {
    if (this.#isRunning) return;
    const changes = this.#changes;
    const request = { ...this.#work.request(), stamps: this.#stamps };
    this.#isRunning = true;
    const answer = await this.#python("run", request);
    this.#isRunning = false;
    if (changes !== this.#changes) {
      this.#run();
      return;
    }
    document.body.classList.remove("loading");
    this.#fields.learn(answer);
    this.#editor.showDiagnostics(answer.diagnostics ?? []);
    if (answer.error) this.#showError(answer.error);
    else await this.#showRun(request, answer);
    this.#showWork();
    if (changes === this.#changes) document.body.classList.remove("busy");
  }

  /** @param {string} error */
  #showError(error) {
    this.#problem.textContent = error;
    this.#editor.forgetRun();
    document.body.classList.add("stale");
  }

  /**
   * @param {object} request
   * @param {Answer} answer
   */
  async #showRun(request, { data, given, diagnostics }) {
    const [page, changes] = [this.#page, this.#changes];
    // A run that is out of date can still be stepped through, but it has no hold on the editors.
    const isCurrent = () => changes === this.#changes;
    /** @param {object} view */
    const ask = async (view) => {
      const answer = await this.#python("run", { ...request, view });
      if (answer.error) throw new Error(answer.error);
      if (isCurrent() && answer.diagnostics.length > diagnostics.length) {
        diagnostics = answer.diagnostics; // the run has come to a fault
        this.#editor.showDiagnostics(diagnostics);
      }
      return answer.data;
    };
    document.body.classList.remove("stale", "empty");
    page.onDraw = () => isCurrent() && this.#letGraphBeEdited(given);
    await page.open(data, {
      ask,
      programView: (lines) => (isCurrent() ? this.#editor.runView(lines) : () => {}),
      onInput: (more, ended) => this.#fields.append(more, ended),
    });
    if (this.#isFirstRun) page.followFragment();
    this.#isFirstRun = false;
    byId("own-bound").setAttribute("placeholder", page.run?.bound?.formula ?? "a bound");
    byId("programs").title = page.run?.subtitle ?? "";
  }

  /** @param {[names: string[], lengths: string[]] | undefined} given */
  #letGraphBeEdited(given) {
    /** @type {{vertices: {x: number, y: number}[]} | undefined} */
    const graph = this.#page.run?.graph;
    if (!graph || !given) return this.#graphEditor.load();
    this.#graphEditor.load({ ...graph, given }, this.#fields.isSymmetric);
    const [names] = given;
    this.#work.changeInput(
      { places: graph.vertices.map(({ x, y }, v) => [names[v], x, y]) },
      false,
    );
  }

  /** @param {"check" | "prove"} job */
  async #analyse(job) {
    const changes = this.#changes;
    const answer = await this.#verdict.ask(job, this.#work.request());
    if (!answer) return;
    if (changes !== this.#changes) {
      this.#verdict.note("This is about the program and the bound as they were when you asked.");
      return;
    }
    this.#verdict.note(answer.note ?? "");
    if (answer.witness !== undefined) {
      this.#page.player.go(this.#page.player.end);
      this.#fields.set(answer.witness, answer.garbage);
    }
  }

  async #savePage() {
    // A run that may never end is saved only in part.
    const view = { unfinished: this.#page.run?.ending.status === "running" };
    notify("Making the page…");
    const { error, name, page } = await this.#python("page", { ...this.#work.request(), view });
    closeNotice();
    if (error) notify(error);
    else download(name, "text/html", page);
  }

  /**
   * Runs the program again whenever a file that the command named is saved.
   * @param {string} id That of the program that it named.
   */
  async #watchFiles(id) {
    let told = null;
    for (;;) {
      const { error, problem, source, inputs, stamps } = await this.#python("files");
      if (!error) {
        if (problem && problem !== told) notify(problem);
        told = problem;
        if (source !== null) this.#list.followFile(id, source);
        const isSaved = this.#stamps !== stamps.join();
        this.#stamps = stamps.join();
        if (this.#work.followInputs(inputs) || isSaved) this.#changed();
      }
      await new Promise((resolve) => setTimeout(resolve, WATCHING_PAUSE));
    }
  }

  /** @param {[name: string, address: string][]} recorded */
  #beSite(recorded) {
    this.#problem.textContent = "Loading Python. You can already type.";
    document.body.classList.add("loading", "stale");
    const links = recorded.map(([name, href]) => Object.assign(html("a", "", name), { href }));
    byId("recorded").append(...links);
    byId("recorded").hidden = !links.length;
    byId("share").hidden = false;
    byId("share").onclick = () => this.#share();
    addEventListener("hashchange", ({ newURL }) => this.#openLink(newURL));
    this.#openLink(location.href);
  }

  async #share() {
    const { name, source, texts, ended } = this.#work.request();
    const link = await makeLink({ name, source, input: `${texts.text ?? ""}`, ended });
    const field = Object.assign(document.createElement("input"), { type: "text", value: link });
    Object.assign(field, { id: "link", readOnly: true, ariaLabel: "The link" });
    const isCopied = await navigator.clipboard?.writeText(link).then(
      () => true,
      () => false,
    );
    notify([
      `This link holds the program and its input.${isCopied ? " It is copied." : ""}`,
      field,
    ]);
    field.select();
  }

  /** @param {string} address */
  async #openLink(address) {
    const code = address.match(/#program=(.*)/)?.[1];
    if (code === undefined) return;
    history.replaceState(null, "", "#"); // or a reload would open the link again
    try {
      const { name, source, input, ended } = await readLink(code);
      this.#work.changeInput({ texts: { text: input }, ended });
      this.#list.openText(name, source);
    } catch {
      notify("This link is damaged. Perhaps only a part of it was copied.");
    }
  }
}

new LivePage(JSON.parse(byId("data").textContent));
