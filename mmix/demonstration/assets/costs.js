// What the run has cost so far: μ and υ, and the mems by field against the bound.

function costsView(film) {
  const at = (key, time) => film.track(key).at(time);
  return (time) => {
    const costs = [
      ["mems", "μ"],
      ["oops", "υ"],
    ].map(([key, unit]) => html("b", key, grouped(at(key, time)), unit));
    const spills = at("spills", film.end) ? [`, ${grouped(at("spills", time))} spills`] : [];
    byId("costs").replaceChildren("Cost so far: ", costs[0], " + ", costs[1], ...spills);
  };
}

function fieldsView(film) {
  const percent = (part, whole) => `${(100 * Math.max(part, 0)) / Math.max(whole, 1)}%`;
  const tracks = film.fields.map((field) => film.track(`mems:${field}`));
  const most = Math.max(
    ...tracks.map((track) => track.at(film.end) ?? [0, 0]).map(([r, w]) => r + w),
  );
  const rows = film.fields.map((field) => {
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

  const mems = film.track("mems");
  const scale = Math.max(mems.at(film.end), film.bound?.value ?? 0);
  byId("limit").hidden = !film.bound;
  if (film.bound) byId("limit").style.left = percent(film.bound.value, scale);

  return (time) => {
    const spent = mems.at(time);
    const latest = mems.since(time) >= film.stepStart(time) ? mems.since(time) : -1;
    rows.forEach((show, k) => show(tracks[k].at(time), tracks[k].since(time) === latest));
    byId("total").textContent = grouped(spent);
    byId("spent").style.width = percent(spent, scale);
    const over = Boolean(film.bound) && spent > film.bound.value;
    byId("bound").classList.toggle("over", over);
    byId("claim").textContent = film.bound
      ? `${over ? ">" : "≤"} ${film.bound.formula} = ${grouped(film.bound.value)}`
      : "in all";
  };
}
