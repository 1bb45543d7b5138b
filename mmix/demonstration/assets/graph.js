// The digraph. A state is told by shape or line as well as by colour.

const HUES = [140, 275, 195, 335, 75, 20, 230, 170];
const KIND_LETTERS = { back: "B", forward: "F", cross: "C" };
const MOST_ROOMY_ARCS = 60;
const MOST_TAGS = 3;
const LEAST_MAGNIFICATION = 1.4;
const LEGIBLE_SCALE = 0.055; // rems to a unit of the drawing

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

/** Two directions from a vertex, as far as can be from its arcs and from each other. */
function freeDirections(node, v, graph, curves) {
  const taken = graph.ends.flatMap(([tail, tip], a) => {
    if (tail !== v && tip !== v) return [];
    const length = curves[a].getTotalLength();
    const near = Math.min(16, length / 2);
    return [
      ...(tail === v ? [near] : []),
      ...(tip === v ? [length - near] : []),
      ...(tail === tip ? [length / 2] : []),
    ]
      .map((at) => curves[a].getPointAtLength(at))
      .map(({ x, y }) => Math.atan2(y - node.y, x - node.x));
  });
  const room = (angle) =>
    Math.min(1.2, ...taken.map((other) => Math.acos(Math.cos(angle - other))));
  const angles = range(16).map((k) => -Math.PI / 2 + (k * Math.PI) / 8);
  return range(2).map(() => {
    const best = angles.reduce((one, other) => (room(other) > room(one) + 0.01 ? other : one));
    taken.push(best);
    return best;
  });
}

function beside(node, angle, distance, className) {
  const [dx, dy] = [Math.cos(angle), Math.sin(angle)];
  const anchor = dx > 0.5 ? "start" : dx < -0.5 ? "end" : "middle";
  const x = node.x + dx * (node.rx + (anchor === "middle" ? distance : distance - 6));
  return svg("text", {
    class: className,
    x,
    y: node.y + dy * (node.ry + distance),
    "text-anchor": anchor,
  });
}

function drawArcs(run, bands, layer) {
  const { arcs, ends, names } = run.graph;
  return arcs.map((curve, a) => {
    const letter = svg("text", { x: curve.x, y: curve.y });
    const title = svg("title", {}, ends[a].map((v) => names[v]).join(" → "));
    const group = svg("g", {}, ...arcShapes(curve), letter, title);
    const band = svg("path", { d: curve.path });
    layer.append(group);
    bands.append(band);
    return whenChanged((kind = "unvisited", isCurrent, component) => {
      group.setAttribute("class", `arc ${kind}${isCurrent ? " current" : ""}`);
      letter.textContent = (arcs.length <= MOST_ROOMY_ARCS && KIND_LETTERS[kind]) || "";
      band.setAttribute(
        "style",
        component === undefined ? "display:none" : `--hue:${hue(component)}`,
      );
    });
  });
}

function drawVertices(run, layer, curves) {
  return run.graph.vertices.map((node, v) => {
    const [first, second] = freeDirections(node, v, run.graph, curves);
    const tags = beside(node, first, 16, "tags");
    const badge = beside(node, second, 13, "badge");
    const label = svg("text", { class: "label", x: node.x, y: node.y }, node.label);
    const group = svg(
      "g",
      {},
      ...vertexShapes(node),
      label,
      badge,
      tags,
      svg("title", {}, run.graph.names[v]),
    );
    layer.append(group);
    return whenChanged((state, component, weak, registers) => {
      group.setAttribute("class", `vertex ${state}`);
      group.setAttribute("style", component === undefined ? "" : `--hue:${hue(component)}`);
      badge.textContent =
        component === undefined ? "" : `${componentLabel(component)} ${weak}`.trim();
      tags.textContent = registers;
    });
  });
}

/** How much the vertices of the picture would have to grow to be read. */
function magnification(picture) {
  const rem = Number.parseFloat(getComputedStyle(document.documentElement).fontSize);
  return Math.max(1, (LEGIBLE_SCALE * rem) / (picture.getScreenCTM().a || 1));
}

function magnified({ x, y }, by, ...shapes) {
  return svg(
    "g",
    { transform: `translate(${x} ${y}) scale(${by}) translate(${-x} ${-y})` },
    ...shapes,
  );
}

function graphView(run) {
  const { width, height, font_size: fontSize, ends, vertices: nodes } = run.graph;
  const layers = ["bands", "ring", "arcs", "vertices", "lens"].map((id) => svg("g", { id }));
  const [bands, ring, arcLayer, vertexLayer, lens] = layers;
  const picture = byId("graph");
  const [spareX, spareY] = [Math.max(30, (360 - width) / 2), Math.max(14, (260 - height) / 2)];
  picture.setAttribute(
    "viewBox",
    `${-spareX} ${-spareY} ${width + 2 * spareX} ${height + 2 * spareY}`,
  );
  picture.style.fontSize = `${fontSize}px`;
  picture.classList.toggle("crowded", ends.length > MOST_ROOMY_ARCS);
  picture.append(...layers);
  const arcs = drawArcs(run, bands, arcLayer);
  const vertices = drawVertices(run, vertexLayer, arcLayer.querySelectorAll(".shaft"));
  const legend = legendView(run);

  // In a large graph, the vertices that matter just now are drawn again, large enough to read.
  const showFocus = whenChanged((current, arc, by) => {
    const shapes = (v) => vertexLayer.children[v];
    const rings = (v) =>
      v === current ? [ringShape(nodes[v], shapes(v).matches(".settled"))] : [];
    const inFocus = [...new Set([ends[arc]?.[1], ends[arc]?.[0], current])].filter((v) => nodes[v]);
    picture.style.setProperty("--lens", by);
    ring.replaceChildren(...inFocus.flatMap(rings));
    lens.replaceChildren(
      ...(by > LEAST_MAGNIFICATION ? inFocus : []).map((v) =>
        magnified(nodes[v], by, ...rings(v), shapes(v).cloneNode(true)),
      ),
    );
  });

  let repainted = 0;
  return (time) => {
    const at = (key) => run.timeline(key).at(time);
    const components = vertices.map((_, v) => at(`component:${v}`));
    const states = vertices.map((_, v) => at(`state:${v}`));
    const kinds = arcs.map((_, a) => at(`kind:${a}`));
    const weak = new Map(
      (at("weak") ?? []).flatMap((members, k) => members.map((v) => [v, weakLabel(k)])),
    );
    const pointers = registersInScope(run, time).filter(
      ({ name, value }) => name !== "Vertices" && value.length === 1,
    );
    vertices.forEach((show, v) => {
      const names = pointers.filter(({ value }) => value[0] === v).map(({ name }) => name);
      const tags = names.slice(0, MOST_TAGS).join(" ") + (names.length > MOST_TAGS ? "…" : "");
      repainted += show(states[v], components[v], weak.get(v) ?? "", tags);
    });
    arcs.forEach((show, a) => {
      const [tail, tip] = ends[a].map((v) => components[v]);
      show(kinds[a], at("arc") === a, tail === tip && kinds[a] !== "loop" ? tail : undefined);
    });
    legend(kinds);

    showFocus(at("vertex"), at("arc"), magnification(picture), repainted);
  };
}
