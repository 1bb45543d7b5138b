// The legend of the digraph, with the number of arcs of each kind so far.

/** The states of vertices and the kinds of arcs that this run can have, each with its words. */
function legendEntries(run) {
  const settled = run.components ? [["settled"]] : [];
  const finished = ["finished", run.components ? "inactive" : "finished"];
  const unvisited = ["unvisited", "not yet"];
  return {
    depth_first: [
      [["unseen"], ["active"], finished, ...settled],
      [unvisited, ["tree"], ["back"], ["forward"], ["cross"], ["loop"]],
    ],
    search: [
      [["unseen"], ["waiting"], ["active"], finished, ...settled],
      [unvisited, ["tree", "to a new vertex"], ["visited", "to an old one"]],
    ],
    none: [[...(run.graph.scans ? [["scanned"]] : []), ...settled], [unvisited, ["visited"]]],
  }[run.graph.order];
}

function legendView(run) {
  const node = { x: 0, y: 0, rx: 12, ry: 12 };
  const curve = { path: "M0 0H30", head: "M29 -5L40 0L29 5Z" };
  const sample = (kind, name, viewBox, ...shapes) => {
    const group = svg("g", { class: `${kind} ${name}`, style: `--hue:${hue(0)}` }, ...shapes);
    return svg("svg", { class: `${kind}-sample`, viewBox }, group);
  };
  const vertex = (name, ...under) =>
    sample("vertex", name, "-19 -19 38 38", ...under, ...vertexShapes(node));
  const arc = (name) => sample("arc", name, "0 -9 42 18", ...arcShapes(curve));

  const [states, kinds] = legendEntries(run);
  const counts = kinds.map(() => html("small"));
  const current = html(
    "span",
    "",
    vertex("plain", ringShape(node)),
    arc("unvisited current"),
    "current",
  );
  byId("legend").replaceChildren(
    html(
      "p",
      "",
      ...states.map(([name, words = name]) => html("span", "", vertex(name), words)),
      current,
    ),
    html(
      "p",
      "",
      ...kinds.map(([name, words = name], k) => html("span", "", arc(name), words, counts[k])),
    ),
  );
  return (kindsNow) =>
    kinds.forEach(([name], k) => {
      if (name !== "unvisited")
        counts[k].textContent = kindsNow.filter((kind) => kind === name).length;
    });
}
