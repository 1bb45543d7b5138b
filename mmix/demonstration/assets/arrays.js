// Arrays: the input as bars, others as rows of cells, and a heap as a tree besides.

const MOST_LABELLED_BARS = 32;
const MOST_HEAP_NODES = 63;
const USUAL_DIGITS = 4; // a longer key is set in smaller type, by itself

/** What the present step has done to array j: pairs of an element and its classes. */
const arrayMarks = (run, j, time, elements) =>
  run.touchMarks(time, (k) => elements[k], `touch:${j}`);

/** For each position, the names of the registers that point there. */
function indexNames(run, j, time) {
  const names = new Map();
  for (const [name, k] of run.timeline(`marks:${j}`).at(time) ?? [])
    names.set(k, [...(names.get(k) ?? []), name]);
  return names;
}

/** Positions −1 and `length` have no cell, but an index may point there. */
function cellsView(run, { number: j, first, length, root }, figure) {
  const phrases = range(length).flatMap((k) =>
    run.timeline(`array:${j}:${k}`).values.map(([, phrase]) => phrase),
  );
  const widest = Math.max(run.widest(phrases), 2);
  const usual = Math.min(widest, USUAL_DIGITS);
  const columns = range(length + 2).map((at) => {
    const k = at - 1;
    const [value, bar, names] = [html("span", "value"), html("div", "bar"), html("div", "indices")];
    const isOutside = k < 0 || k === length;
    const isNumbered =
      !isOutside &&
      (length <= MOST_LABELLED_BARS || !figure.matches(".bars") || (first + k) % 10 === 0);
    const cell = html("div", "cell", value, bar);
    const column = html(
      "div",
      isOutside ? "outside" : "element",
      cell,
      html("small", "", isNumbered ? `${first + k}` : ""),
      names,
    );
    const show = whenChanged(([height, phrase] = [0, []], words, isBeyond) => {
      value.replaceChildren(...run.spell(phrase));
      cell.title = value.textContent;
      value.style.setProperty("--length", Math.max(value.textContent.length, usual));
      bar.style.height = `${height}%`;
      names.textContent = words && `▲\n${words}`;
      column.classList.toggle("beyond", isBeyond);
    });
    return { k, column, cell, show };
  });
  const row = figure.appendChild(html("div", "cells", ...columns.map(({ column }) => column)));
  row.style.setProperty("--characters", widest);
  row.style.setProperty("--count", length + 1);
  row.classList.toggle("many", length > MOST_LABELLED_BARS);
  const cells = Object.fromEntries(columns.map(({ k, cell }) => [k, cell]));

  const mark = marker();
  return (time) => {
    const names = indexNames(run, j, time);
    const end = root === null ? length : root + run.timeline(`heap:${j}`).at(time);
    for (const { k, show } of columns) {
      show(run.timeline(`array:${j}:${k}`).at(time), names.get(k)?.join("\n") ?? "", k >= end);
    }
    mark(arrayMarks(run, j, time, cells));
  };
}

function heapView(run, { number: j, root }, figure) {
  const sizes = run.timeline(`heap:${j}`);
  const count = Math.min(Math.max(1, ...sizes.values), MOST_HEAP_NODES);
  const levels = 32 - Math.clz32(count);
  const phrases = range(count).flatMap((k) =>
    run.timeline(`array:${j}:${root + k}`).values.map(([, phrase]) => phrase),
  );
  const rx = Math.max(14, 4.6 * run.widest(phrases) + 5);
  const gap = run.records?.fields.includes("DIST") ? 56 : 8;
  const [width, height] = [Math.max(2 ** (levels - 1) * (2 * rx + gap), 200), 42 * levels + 4];
  const place = (number) => {
    const level = 31 - Math.clz32(number);
    return {
      x: (width * (number + 0.5 - 2 ** level)) / 2 ** level,
      y: 42 * level + 30,
      rx,
      ry: 13,
    };
  };
  const [edges, layer] = [svg("g"), svg("g")];
  figure.append(
    svg("svg", { class: "heap", viewBox: `0 0 ${width} ${height}`, role: "img" }, edges, layer),
  );

  return (time) => {
    const names = indexNames(run, j, time);
    const shown = range(Math.min(sizes.at(time), count));
    const nodes = shown.map((k) => {
      const node = place(k + 1);
      const phrase = run.timeline(`array:${j}:${root + k}`).at(time)?.[1] ?? [];
      const words = html("span", "", ...run.spell(phrase)).textContent;
      const text = svg("text", { x: node.x, y: node.y }, words);
      const key = svg(
        "text",
        { class: "badge distance", x: node.x + rx + 3, y: node.y },
        typeof phrase[0] === "number" ? distance(run, phrase[0], time) : "",
      );
      const tags = svg(
        "text",
        { class: "tags", x: node.x, y: node.y - 20 },
        names.get(root + k)?.join(" ") ?? "",
      );
      return svg("g", {}, box(node, ""), text, tags, key);
    });
    const edge = (k) =>
      [place(k + 1), place((k + 1) >> 1)].map(({ x, y }) => `${x} ${y}`).join("L");
    edges.replaceChildren(...shown.slice(1).map((k) => svg("path", { d: `M${edge(k)}` })));
    layer.replaceChildren(...nodes);
    marker()(arrayMarks(run, j, time, [...range(root).map(() => null), ...nodes]));
  };
}

function arraysView(run) {
  const views = ["bars", "arrays"].flatMap((sort) => {
    const panel = byId(`${sort}-panel`);
    panel.replaceChildren(...panel.querySelectorAll(".fold"));
    return (run[sort] ?? []).flatMap((array) => {
      const keys = ["read", "write"].map((kind) =>
        html("span", `key ${kind} latest`, kind === "read" ? kind : "written"),
      );
      const heading = html(
        "h2",
        "",
        array.name,
        html("small", "", array.note),
        html("span", "aside", keys[0], " ", keys[1]),
      );
      const figure = panel.appendChild(html("figure", sort, heading));
      return [...(array.root === null ? [] : [heapView]), cellsView].map((view) =>
        view(run, array, figure),
      );
    });
  });
  return (time) => views.forEach((show) => show(time));
}
