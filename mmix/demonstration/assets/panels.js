// Which panels are open, and where they stand. A column with no open panel gives up its room.

const BESIDE_THE_PICTURE = [
  "source-panel",
  "records-panel",
  "registers-panel",
  "calls-panel",
  "costs-panel",
];

class Panels {
  presenting = false;
  #player;
  #run;
  /** For working and for presenting, the panels that the reader has folded (true) or opened. */
  #chosen = [new Map(), new Map()];
  #all = [...document.querySelectorAll("main .panel")];

  constructor(player) {
    this.#player = player;
    for (const panel of this.#all) {
      const button = html("button", "fold", "–");
      button.title = button.ariaLabel = `Fold: ${panel.ariaLabel}`;
      button.onclick = () => this.fold([panel.id], true);
      panel.append(button);
    }
    byId("present").onclick = () => this.present(!this.presenting);
    byId("enlarge").onclick = () => {
      if (!this.#enlarged) return this.fold(BESIDE_THE_PICTURE, true);
      for (const id of BESIDE_THE_PICTURE) this.#chosen[+this.presenting].delete(id);
      this.#arrange();
    };
  }

  load(run) {
    this.#run = run;
    this.#arrange();
  }

  present(presenting) {
    this.presenting = byId("present").ariaPressed = presenting;
    document.documentElement.classList.toggle("presenting", presenting);
    this.#arrange();
  }

  fold(ids, isFolded) {
    for (const id of ids) this.#chosen[+this.presenting].set(id, isFolded);
    this.#arrange();
  }

  get #enlarged() {
    return BESIDE_THE_PICTURE.every((id) => this.#isFolded(id));
  }

  /** Until the reader says otherwise, a picture that needs room gets it. */
  #isFolded(id) {
    const { graph, bars, fields, blocks } = this.#run;
    if (id === "memory-panel")
      return this.#chosen[+this.presenting].get(id) ?? Boolean(fields || !blocks.length);
    const usual =
      this.presenting && (graph || bars?.length)
        ? BESIDE_THE_PICTURE.includes(id) && id !== "source-panel"
        : id === "records-panel" && graph?.vertices.length > MOST_ROOMY_VERTICES;
    return this.#chosen[+this.presenting].get(id) ?? usual;
  }

  #arrange() {
    if (!this.#run) return;
    const { graph, bars, arrays } = this.#run;
    for (const panel of this.#all) panel.classList.toggle("folded", this.#isFolded(panel.id));
    const folded = this.#all.filter(
      ({ id, hidden }) => (!hidden || id === "findings") && this.#isFolded(id),
    );
    byId("folded").replaceChildren(
      ...folded.map(({ id, ariaLabel }) =>
        Object.assign(html("button", "", ariaLabel), {
          title: "Open this panel",
          onclick: () => this.fold([id], false),
        }),
      ),
    );
    byId("enlarge").ariaPressed = this.#enlarged;

    const hasPicture = Boolean(graph || bars?.length || arrays?.length);
    const put = (id, column) => byId(id).parentNode.id === column || byId(column).append(byId(id));
    // What goes with a digraph stands under it, unless the vertices have left their room free.
    const column = hasPicture && !(graph && this.#isFolded("records-panel")) ? "left" : "middle";
    put("arrays-panel", column);
    put("structures", column);
    // In large type the program's column has room for the stacks, but not for the findings too.
    const isCrowded = this.presenting && graph && !this.#isFolded("source-panel");
    put("findings", isCrowded && column === "middle" ? "left" : "structures");
    put("memory-panel", hasPicture ? "middle" : "far-right");
    document.documentElement.classList.toggle("pictureless", !hasPicture);
    this.#player.refresh();
  }
}
