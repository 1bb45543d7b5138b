// The digraph. A state is told by shape or line as well as by colour.

const HUES = [140, 275, 195, 335, 75, 20, 230, 170];
const KIND_LETTERS = { back: "B", forward: "F", cross: "C" };
const MOST_ROOMY_ARCS = 60;
const FEW_VERTICES = 16;
const MOST_ROOMY_VERTICES = 40;
const LEAST_MAGNIFICATION = 1.4;

const hue = (component) => HUES[component % HUES.length];

const componentLabel = (k) => `S${k + 1}`;

/** Weak components are numbered I, II, III, ..., since vertices often have digits for names. */
function weakLabel(k) {
  const digit = (d, [one, five, ten]) =>
    d % 5 === 4 ? one + (d > 4 ? ten : five) : (d > 4 ? five : "") + one.repeat(d % 5);
  return [...`${k + 1}`.padStart(3, "0")]
    .map((d, at) => digit(+d, ["CDM", "XLC", "IVX"][at]))
    .join("");
}

function box({ x, y, rx, ry }, className, grow = 0, radius = ry + grow) {
  const size = { width: 2 * (rx + grow), height: 2 * (ry + grow), rx: radius };
  return svg("rect", { class: className, x: x - rx - grow, y: y - ry - grow, ...size });
}

/** A settled vertex is square; the others are round. */
const vertexShapes = (node) => [box(node, "round"), box(node, "square", -1, 3)];
const ringShape = (node, isSquare) => box(node, "ring", 6, isSquare ? 8 : undefined);

function arcShapes({ path, head }) {
  return [
    ["glow", path],
    ["shaft", path],
    ["head", head],
  ].map(([name, d]) => svg("path", { class: name, d }));
}

function drawArcs(run, bands, layer) {
  const { arcs, ends, names, lengths } = run.graph;
  const isRoomy = arcs.length <= MOST_ROOMY_ARCS;
  return arcs.map((curve, a) => {
    const text = svg("text", { x: curve.x, y: curve.y });
    const length = lengths?.[a] ?? "";
    const title = svg(
      "title",
      {},
      ends[a].map((v) => names[v]).join(" → "),
      length && `, of length ${length}`,
    );
    const group = svg("g", {}, ...arcShapes(curve), text, title);
    const band = svg("path", { d: curve.path });
    layer.append(group);
    bands.append(band);
    return whenChanged((kind = "unvisited", isCurrent, isNear, component) => {
      group.setAttribute(
        "class",
        `arc ${kind}${isCurrent ? " current" : ""}${isNear ? " near" : ""}`,
      );
      text.textContent = isRoomy || isNear ? `${KIND_LETTERS[kind] ?? ""} ${length}`.trim() : "";
      band.setAttribute(
        "style",
        component === undefined ? "display:none" : `--hue:${hue(component)}`,
      );
    });
  });
}

function drawVertices(run, layer) {
  return run.graph.vertices.map((node, v) => {
    const label = svg("text", { class: "label", x: node.x, y: node.y }, node.label);
    const group = svg("g", {}, ...vertexShapes(node), label, svg("title", {}, run.graph.names[v]));
    layer.append(group);
    return whenChanged((state, component) => {
      group.setAttribute("class", `vertex ${state}`);
      group.setAttribute("style", component === undefined ? "" : `--hue:${hue(component)}`);
    });
  });
}

/** What the field DIST of vertex v holds, in words; "" if that is garbage, or there is none. */
function distance(run, v, time) {
  const field = run.records.fields.indexOf("DIST");
  const words = run.timeline(`field:${v}:${field}`).at(time)?.join("") ?? "";
  return /^(−?\d+|∞)$/.test(words) ? `d=${words}` : "";
}

/** Beside each vertex, its components, its distance and the registers that point to it. */
function labelsView(run, bounds, badgeLayer, tagLayer) {
  const nodes = run.graph.vertices;
  const labels = new Labels(run.graph, bounds);
  let badges = [];
  const write = (v, lines, taken, attributes) => {
    taken.push(labels.place(v, lines, taken));
    return labelShapes(nodes[v], lines, taken.at(-1), attributes);
  };
  const showBadges = whenChanged((components, distances, weak = []) => {
    const weakOf = new Map(weak.flatMap((members, k) => members.map((v) => [v, weakLabel(k)])));
    badges = [];
    const shapes = JSON.parse(components).flatMap((k, v) => {
      if (k === null) return [];
      const text = `${componentLabel(k)} ${weakOf.get(v) ?? ""}`.trim();
      return write(v, [text], badges, { class: "badge", style: `--hue:${hue(k)}` });
    });
    JSON.parse(distances).forEach((words, v) => {
      if (words) shapes.push(...write(v, [words], badges, { class: "badge distance" }));
    });
    badgeLayer.replaceChildren(...shapes);
  });

  return (time, components) => {
    // In a large graph the colours suffice.
    if (nodes.length <= MOST_ROOMY_VERTICES)
      showBadges(
        JSON.stringify(components),
        JSON.stringify(nodes.map((_, v) => distance(run, v, time))),
        run.timeline("weak").at(time),
      );
    const names = new Map();
    for (const { name, value, lastUse } of registersInScope(run, time)) {
      const [v, ...more] = value;
      if (name === "Vertices" || typeof v !== "number" || more.length) continue;
      if (name === "v" || lastUse >= run.stepStart(time))
        names.set(v, [...(names.get(v) ?? []), name]);
    }
    const taken = [...badges];
    tagLayer.replaceChildren(
      ...[...names].flatMap(([v, words]) => write(v, wrapped(words), taken, { class: "tags" })),
    );
  };
}

function magnified({ x, y }, by, ...shapes) {
  return svg(
    "g",
    { transform: `translate(${x} ${y}) scale(${by}) translate(${-x} ${-y})` },
    ...shapes,
  );
}

/** The box that holds a drawing and its labels. A tiny one is not blown up to fill the panel. */
function boundsOf({ left, top, width, height }) {
  const [x, y] = [
    Math.max(LABEL_ROOM, (360 - width) / 2),
    Math.max(LABEL_ROOM / 2, (260 - height) / 2),
  ];
  return { x: left - x, y: top - y, width: width + 2 * x, height: height + 2 * y };
}

function graphView(run, { camera }) {
  const { font_size: fontSize, ends, vertices: nodes } = run.graph;
  const layers = ["bands", "ring", "arcs", "vertices", "badges", "tags", "lens"].map((id) =>
    svg("g", { id }),
  );
  const [bands, ring, arcLayer, vertexLayer, badgeLayer, tagLayer, lens] = layers;
  const picture = byId("graph");
  const isCrowded = ends.length > MOST_ROOMY_ARCS;
  picture.style.fontSize = `${fontSize}px`;
  picture.classList.toggle("crowded", isCrowded);
  byId("world").replaceChildren(...layers);
  camera.load(boundsOf(run.graph), run.graph.edited && run.graph);
  const arcs = drawArcs(run, bands, arcLayer);
  const vertices = drawVertices(run, vertexLayer);
  const labels = labelsView(run, boundsOf(run.graph), badgeLayer, tagLayer);
  const legend = legendView(run);

  // Where vertices are too small to read, those that matter just now are drawn again, larger.
  const inFocus = (current, arc) =>
    [...new Set([ends[arc]?.[1], ends[arc]?.[0], current])].filter((v) => nodes[v]);
  const showFocus = whenChanged((current, arc, by) => {
    const shapes = (v) => vertexLayer.children[v];
    const rings = (v) =>
      v === current ? [ringShape(nodes[v], shapes(v).matches(".settled"))] : [];
    picture.style.setProperty("--lens", by);
    ring.replaceChildren(...inFocus(current, arc).flatMap(rings));
    lens.replaceChildren(
      ...(by > 1 ? inFocus(current, arc) : []).map((v) =>
        magnified(nodes[v], by, ...rings(v), shapes(v).cloneNode(true)),
      ),
    );
  });

  let repainted = 0;
  return (time) => {
    const at = (key) => run.timeline(key).at(time);
    const [current, arc] = [at("vertex"), at("arc")];
    const components = vertices.map((_, v) => at(`component:${v}`));
    const kinds = arcs.map((_, a) => at(`kind:${a}`));
    vertices.forEach((show, v) => (repainted += show(at(`state:${v}`), components[v])));
    arcs.forEach((show, a) => {
      const [tail, tip] = ends[a].map((v) => components[v]);
      const inside = tail === tip && kinds[a] !== "loop" && !isCrowded;
      show(kinds[a], arc === a, isCrowded && ends[a][0] === current, inside ? tail : undefined);
    });
    labels(time, components);
    legend(kinds);
    camera.show(
      inFocus(current, arc).map((v) => nodes[v]),
      nodes.length > MOST_ROOMY_VERTICES,
    );
    const by = (LEGIBLE_SCALE * rem()) / camera.scale;
    showFocus(
      current,
      arc,
      by > LEAST_MAGNIFICATION && nodes.length > FEW_VERTICES ? by : 1,
      repainted,
    );
  };
}
