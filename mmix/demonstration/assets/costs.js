// What the run has cost so far: μ and υ, and the mems by field against the bound.

const MOST_MARKS = 4;

/** A mark for each access from time `first` to time `last`: the cache that had it, or a miss. */
function cacheMarks(run, first, last) {
  return run
    .timeline("found")
    .between(first, last)
    .slice(-MOST_MARKS)
    .map((level) => {
      const missed = level === run.caches.length;
      const words = missed ? "miss" : run.caches.length > 1 ? `L${level + 1}` : "hit";
      return html("span", `cache ${missed ? "miss" : level ? "far" : "hit"}`, words);
    });
}

function costsView(run) {
  const at = (key, time) => run.timeline(key).at(time);
  return (time) => {
    const costs = [
      ["mems", "μ"],
      ["oops", "υ"],
    ].map(([key, unit]) => html("b", key, grouped(at(key, time)), unit));
    const spills = at("spills", run.end) ? [`, ${grouped(at("spills", time))} spills`] : [];
    byId("costs").replaceChildren("Cost so far: ", costs[0], " + ", costs[1], ...spills);
    byId("mems-so-far").textContent = `${grouped(at("mems", time))}μ`;
    byId("caches").replaceChildren(
      ...(run.caches ?? []).map((shape, k) => {
        const [accesses, misses] = at(`cache:${k}`, time);
        const words = ` ${grouped(misses)} of ${grouped(accesses)} missed`;
        return html("p", "", html("b", "", `L${k + 1}`), html("small", "", ` ${shape}`), words);
      }),
    );
  };
}

function fieldsView(run) {
  const percent = (part, whole) => `${(100 * Math.max(part, 0)) / Math.max(whole, 1)}%`;
  const timelines = run.fields.map((field) => run.timeline(`mems:${field}`));
  const most = Math.max(
    ...timelines.map((timeline) => timeline.at(run.end) ?? [0, 0]).map(([r, w]) => r + w),
  );
  byId("fields").replaceChildren();
  const rows = run.fields.map((field) => {
    const bars = [html("span", "reads"), html("span", "writes")];
    const figures = html("td", "figures");
    const row = html("tr", "", html("th", "", field), html("td", "bar", ...bars), figures);
    byId("fields").append(row);
    return whenChanged((counts = [0, 0], isLatest) => {
      counts.forEach((count, k) => (bars[k].style.width = percent(count, most)));
      figures.textContent = counts.map(grouped).join(" + ");
      row.className = isLatest ? "latest" : "";
    });
  });

  const mems = run.timeline("mems");
  const scale = Math.max(mems.at(run.end), run.bound?.value ?? 0);
  byId("limit").hidden = !run.bound;
  if (run.bound) byId("limit").style.left = percent(run.bound.value, scale);

  return (time) => {
    const spent = mems.at(time);
    const latest = mems.since(time) >= run.stepStart(time) ? mems.since(time) : -1;
    rows.forEach((show, k) => show(timelines[k].at(time), timelines[k].since(time) === latest));
    byId("total").textContent = grouped(spent);
    byId("spent").style.width = percent(spent, scale);
    const over = Boolean(run.bound) && spent > run.bound.value;
    byId("bound").classList.toggle("over", over);
    byId("claim").textContent = run.bound
      ? `${over ? ">" : "≤"} ${run.bound.formula} = ${grouped(run.bound.value)}`
      : "in all";
  };
}
