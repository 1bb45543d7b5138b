// Where to write beside a vertex, so that the words lie on no arc, vertex or other label.

const LABEL_ROOM = 36; // round the drawing
const LINE_HEIGHT = 14;
const LONGEST_LINE = 9; // characters
const GAPS = [3, 10, 20, 34, 50, 70];
const DIRECTIONS = 24;

/** Points along an arc, a few units apart. */
function pointsAlong({ path, head }) {
  const points = (d) =>
    [...d.matchAll(/(-?[\d.]+) (-?[\d.]+)/g)].map(([, x, y]) => ({ x: +x, y: +y }));
  const controls = points(path);
  const between = (p, q, t) => ({ x: p.x + t * (q.x - p.x), y: p.y + t * (q.y - p.y) });
  const at = (ps, t) =>
    ps.length > 1
      ? at(
          ps.slice(1).map((q, k) => between(ps[k], q, t)),
          t,
        )
      : ps[0];
  const length = controls
    .slice(1)
    .reduce((sum, q, k) => sum + Math.hypot(q.x - controls[k].x, q.y - controls[k].y), 0);
  const count = Math.ceil(length / 6);
  return [...range(count + 1).map((k) => at(controls, k / count)), ...points(head)];
}

/** Words set in short lines. */
function wrapped(words) {
  const lines = [];
  for (const word of words) {
    if (lines.length && lines.at(-1).length + word.length < LONGEST_LINE)
      lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

/** The area that two boxes {x, y, rx, ry} share. */
function overlap(a, b) {
  const shared = (p, r, q, s) => Math.max(0, Math.min(p + r, q + s) - Math.max(p - r, q - s));
  return shared(a.x, a.rx, b.x, b.rx) * shared(a.y, a.ry, b.y, b.ry);
}

class Labels {
  #graph;
  #bounds;
  #ink;
  #places = new Map();
  #ruler = document.createElement("canvas").getContext("2d");

  constructor(graph, bounds) {
    this.#graph = graph;
    const { x, y, width, height } = bounds;
    this.#bounds = { x: x + width / 2, y: y + height / 2, rx: width / 2, ry: height / 2 };
    this.#ruler.font = `bold 13px ${getComputedStyle(byId("graph")).fontFamily}`;
  }

  /** The best box for some lines beside vertex v, given the boxes that are `taken`. */
  place(v, lines, taken) {
    const rx = Math.ceil(Math.max(...lines.map((line) => this.#ruler.measureText(line).width)) / 2);
    const ry = (lines.length * LINE_HEIGHT) / 2;
    const key = `${v} ${rx} ${ry}`;
    if (!this.#places.has(key)) this.#places.set(key, this.#candidates(v, rx, ry));
    let best = { price: Infinity };
    for (const box of this.#places.get(key)) {
      if (box.price >= best.price) break;
      const price = taken.reduce((sum, other) => sum + overlap(box, other), box.price);
      if (price < best.price) best = { ...box, price };
    }
    return best;
  }

  /** Boxes all round v, each with a price for what it covers, the cheapest first. */
  #candidates(v, rx, ry) {
    const { arcs, vertices } = this.#graph;
    const node = vertices[v];
    const isNear = (p) =>
      Math.abs(p.x - node.x) < node.rx + 2 * rx + 110 && Math.abs(p.y - node.y) < 2 * ry + 120;
    this.#ink ??= arcs.flatMap(pointsAlong);
    const ink = this.#ink.filter(isNear);
    const solid = [...vertices, ...arcs.map(({ x, y }) => ({ x, y, rx: 7, ry: 7 }))].filter(isNear);
    const isCrowded = arcs.length > MOST_ROOMY_ARCS;
    const boxes = GAPS.slice(0, isCrowded ? 2 : undefined).flatMap((gap) =>
      range(DIRECTIONS).map((k) => {
        const angle = 2 * Math.PI * (k / DIRECTIONS - 0.25);
        const [dx, dy] = [Math.cos(angle), Math.sin(angle)];
        const reach = (d, size) => clamp(1.6 * d, -1, 1) * size;
        const x = node.x + dx * (node.rx + 4 + gap) + reach(dx, rx);
        const y = node.y + dy * (node.ry + 4 + gap) + reach(dy, ry);
        const box = { x, y, rx, ry, gap, dx, dy };
        const covered = ink.filter((p) => Math.abs(p.x - x) < rx + 3 && Math.abs(p.y - y) < ry + 2);
        const outside = 4 * rx * ry - overlap(box, this.#bounds);
        const hidden = solid.reduce(
          (sum, other) => sum + overlap({ ...box, rx: rx + 4, ry: ry + 4 }, other),
          0,
        );
        return {
          ...box,
          price: (isCrowded ? 2 : 150) * covered.length + 6 * (outside + hidden) + gap + k / 100,
        };
      }),
    );
    return boxes.sort((a, b) => a.price - b.price);
  }
}

/** The lines in their box, with a thread to their vertex if it is not close by. */
function labelShapes(node, lines, { x, y, ry, gap, dx, dy }, attributes) {
  const text = svg("text", attributes);
  lines.forEach((line, k) =>
    text.append(svg("tspan", { x, y: y - ry + (k + 0.5) * LINE_HEIGHT }, line), " "),
  );
  const end = (extra) => `${node.x + dx * (node.rx + extra)} ${node.y + dy * (node.ry + extra)}`;
  return gap > GAPS[1]
    ? [svg("path", { class: "thread", d: `M${end(1)}L${end(gap + 3)}` }), text]
    : [text];
}
