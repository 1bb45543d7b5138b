// The stacks, and what the run has found: components, or the orders of a search.

const STACK_ROWS = 6;
const STACKS_WIDTH = 24; // characters, for all together
const WIDEST_STACK = 12; // characters

function stacksView(run) {
  byId("stacks").replaceChildren(...byId("stacks").querySelectorAll(".fold"));
  const painters = (run.stacks ?? []).map(({ name, note, kind }, k) => {
    const list = html("ol");
    const base = html("div", "base");
    const caption = html("figcaption", "", html("b", "", name), html("small", "", note));
    const figure = byId("stacks").appendChild(html("figure", kind, list, base, caption));
    const widest = run.widest(
      run.timeline(`stack:${k}`).values.flatMap((stack) => stack?.[1] ?? []),
    );
    figure.style.setProperty(
      "--characters",
      Math.min(widest, Math.max(WIDEST_STACK, STACKS_WIDTH / run.stacks.length)),
    );
    return whenChanged((stack) => {
      figure.classList.toggle("unused", !stack);
      const [height, items, end] = stack ?? [0, [], "not in use"];
      const shown = items.slice(0, height > STACK_ROWS ? STACK_ROWS - 1 : STACK_ROWS);
      list.replaceChildren(...shown.map((item) => html("li", "", ...run.spell(item))));
      if (height > shown.length) list.append(html("li", "more", `+${height - shown.length}`));
      base.textContent = kind === "queue" ? "queue" : end;
    });
  });
  return (time) => painters.forEach((show, k) => show(run.timeline(`stack:${k}`).at(time)));
}

function findingsView(run) {
  byId("findings").replaceChildren(...byId("findings").querySelectorAll(".fold"));
  const separator = run.graph?.names.some((name) => name.includes(" ")) ? ", " : " ";
  const names = (vertices) => vertices.flatMap((v) => [separator, run.vertexName(v)]).slice(1);
  const section = (title, id) => {
    const list = Object.assign(html("div", "found scroll"), { id });
    byId("findings").append(html("h2", "", title), list);
    return list;
  };
  const growing = (key, paint) => {
    const timeline = run.timeline(key);
    const show = whenChanged((count) => paint(timeline.values.slice(0, count)));
    return (time) => show(countUpTo(timeline.times, time));
  };
  const chip = (label, members) =>
    html("span", "chip", html("i", "", label), " ", ...names(members));

  const views = (run.orders ?? []).map((title) => {
    const list = section(title, title.toLowerCase());
    return growing(`order:${title}`, (vertices) =>
      list.replaceChildren(html("p", "", ...names(vertices))),
    );
  });
  if (run.components) {
    const list = section(run.components, "components");
    views.push(
      growing("closed", (closed) => {
        const chips = closed.map((members, k) => chip(componentLabel(k), members));
        chips.forEach((each, k) => each.style.setProperty("--hue", hue(k)));
        list.replaceChildren(...chips);
        if (chips.length) reveal(chips.at(-1));
      }),
    );
  }
  if (run.timelines.weak) {
    const list = section("Weak components", "weak");
    const show = whenChanged((weak) =>
      list.replaceChildren(
        ...weak.flatMap((members, k) => [k ? "⇒" : "", chip(weakLabel(k), members)]),
      ),
    );
    views.push((time) => show(run.timeline("weak").at(time)));
  }
  const isAlwaysShown = views.length > 0;
  const answer = section("Answer", "answer");
  answer.append(...(run.answer ?? []).map((line) => html("p", "", line)));
  return (time) => {
    answer.hidden = answer.previousSibling.hidden = time < run.end || !run.answer?.length;
    byId("findings").hidden = !isAlwaysShown && answer.hidden;
    for (const show of views) show(time);
  };
}
