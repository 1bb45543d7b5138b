// Changing the digraph in its drawing. Each change is made on a copy, and handed to `onChange`.

const EDITING_HINT =
  "Drag between vertices for an arc. Click to select. Double-click for a vertex.";

/** The vertices' names and places, and the arcs as [tail, tip, length]. */
function editable({ given: [names, lengths], ends, vertices }) {
  return {
    names: [...names],
    places: vertices.map(({ x, y }) => [x, y]),
    arcs: ends.map((arc, a) => [...arc, lengths[a]]),
  };
}

/** The next number, or the next letter if the vertices have letters for names. */
function freshName(names) {
  const letters = [..."abcdefghijklmnopqrstuvwxyz"];
  const isLettered = names.length && names.every((name) => letters.includes(name));
  const least = names.length && !names.includes("0") ? 1 : 0;
  const numbers = range(names.length + 1).map((k) => `${k + least}`);
  return [...(isLettered ? letters : []), ...numbers].find((name) => !names.includes(name));
}

class GraphEditor {
  #camera;
  #onChange;
  #graph;
  #isSymmetric;
  /** {vertex} or {arc}, or neither. */
  #selected = {};
  #bar = Object.assign(html("div", "buttons"), { id: "edits" });

  constructor(camera, onChange) {
    [this.#camera, this.#onChange] = [camera, onChange];
    byId("graph").after(this.#bar);
    byId("graph").addEventListener("pointerdown", (event) => this.#press(event), { capture: true });
    byId("graph").addEventListener("dblclick", (event) => {
      if (!this.#graph || event.target.closest(".vertex, #handles")) return;
      const { x, y } = camera.pointAt(event);
      this.#change(({ names, places }) => (names.push(freshName(names)), places.push([x, y])));
    });
    addEventListener("keydown", ({ key, target }) => {
      if (target.closest(TEXT_FIELDS)) return;
      if (key === "Escape") this.#select({});
      if (key === "Delete" || key === "Backspace") this.#remove();
    });
  }

  /** Call this when the drawing has been made; with no graph, to stop all editing until then. */
  load(graph, isSymmetric) {
    [this.#graph, this.#isSymmetric] = [graph, isSymmetric];
    if (graph) {
      const handles = graph.arcs.map(({ path }) => svg("path", { d: path }));
      byId("vertices").before(svg("g", { id: "handles" }, ...handles));
      byId("world").append(svg("g", { id: "sketch" }));
    }
    this.#select({});
  }

  #change(edit) {
    const graph = editable(this.#graph);
    edit(graph);
    this.load();
    this.#onChange(graph);
  }

  #press(down) {
    if (!this.#graph || down.button) return;
    const indexIn = (id, element) => [...byId(id).children].indexOf(element);
    const v = indexIn("vertices", down.target.closest(".vertex"));
    const arc = indexIn("handles", down.target);
    if (v < 0)
      return drag(
        down,
        () => {},
        (_, moved) => moved || this.#select(arc < 0 ? {} : { arc }),
      );

    down.preventDefault(); // so that the drawing is not panned
    document.activeElement.blur();
    const node = this.#graph.vertices[v];
    const under = ({ x, y }) =>
      this.#graph?.vertices.findIndex(
        (u) => Math.abs(u.x - x) < u.rx + 6 && Math.abs(u.y - y) < u.ry + 6,
      );
    const sketch = (event) => {
      const point = this.#camera.pointAt(event);
      const target = this.#graph?.vertices[under(point)];
      const { x, y } = target ?? point;
      const line = svg("path", {
        d: `M${node.x} ${node.y}L${x} ${y}`,
        "stroke-dasharray": target ? "" : "2 5",
      });
      byId("sketch")?.replaceChildren(line, box(target ?? { ...node, x, y }, "", target ? 4 : 0));
    };
    drag(down, sketch, (event, moved) => {
      if (!this.#graph) return;
      const point = this.#camera.pointAt(event);
      const [tail, tip] = moved ? [v, under(point)] : [this.#selected.vertex ?? v, v];
      if (tip < 0) this.#change(({ places }) => (places[v] = [point.x, point.y]));
      else if (tail === tip) this.#select({ vertex: v });
      else this.#addArc(tail, tip);
    });
  }

  #addArc(tail, tip) {
    const mates = this.#isSymmetric && tail !== tip ? [[tip, tail, "1"]] : [];
    this.#change(({ arcs }) => arcs.push([tail, tip, "1"], ...mates));
  }

  /** The selected arc; in an undirected graph, its mate too. */
  #selectedArcs(arcs) {
    const arc = arcs[this.#selected.arc];
    const mate = arcs.find(
      ([tail, tip, length]) => tail === arc[1] && tip === arc[0] && length === arc[2],
    );
    return this.#isSymmetric && mate && arc[0] !== arc[1] ? [arc, mate] : [arc];
  }

  #remove() {
    const { vertex, arc } = this.#selected;
    if (vertex === undefined && arc === undefined) return;
    this.#change((graph) => {
      if (arc !== undefined) {
        const gone = this.#selectedArcs(graph.arcs);
        graph.arcs = graph.arcs.filter((each) => !gone.includes(each));
        return;
      }
      const renumbered = (v) => v - (v > vertex);
      graph.names.splice(vertex, 1);
      graph.places.splice(vertex, 1);
      graph.arcs = graph.arcs
        .filter(([tail, tip]) => tail !== vertex && tip !== vertex)
        .map(([tail, tip, length]) => [renumbered(tail), renumbered(tip), length]);
    });
  }

  #select(selected) {
    const graph = this.#graph;
    const { vertex, arc } = (this.#selected = graph ? selected : {});
    const button = (words, onclick) => Object.assign(html("button", "", words), { onclick });
    const remove = button("Remove", () => this.#remove());
    const name = (v) => html("b", "name", graph.vertices[v].label);
    if (vertex !== undefined) {
      byId("sketch").replaceChildren(box(graph.vertices[vertex], "selected", 5));
      const loop = button("Add a loop", () => this.#addArc(vertex, vertex));
      this.#bar.replaceChildren("Click the tip of a new arc from", name(vertex), loop, remove);
    } else if (arc !== undefined) {
      byId("sketch").replaceChildren(svg("path", { class: "selected", d: graph.arcs[arc].path }));
      const reverse = button("Reverse", () =>
        this.#change(({ arcs }) => {
          const [[tail, tip, length]] = arcs.splice(arc, 1);
          arcs.push([tip, tail, length]);
        }),
      );
      const length = Object.assign(html("input"), {
        type: "text",
        value: graph.lengths?.[arc],
        ariaLabel: "Length",
      });
      length.onchange = () =>
        this.#graph &&
        this.#change(({ arcs }) =>
          this.#selectedArcs(arcs).forEach((each) => (each[2] = length.value)),
        );
      const [tail, tip] = graph.ends[arc].map(name);
      this.#bar.replaceChildren(
        tail,
        "→",
        tip,
        ...(graph.lengths ? ["of length", length] : []),
        this.#isSymmetric ? "" : reverse,
        remove,
      );
    } else {
      byId("sketch")?.replaceChildren();
      this.#bar.replaceChildren(EDITING_HINT);
    }
  }
}
