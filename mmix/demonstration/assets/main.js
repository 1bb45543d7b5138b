// Makes the views that this run has need of, and shows its first moment.

function main() {
  const film = new Film(JSON.parse(byId("film").textContent));
  for (const element of document.querySelectorAll("[data-needs]")) {
    if (!film[element.dataset.needs]) element.remove();
  }
  document.body.className = film.graph ? "with-graph" : "without-graph";
  byId("subtitle").textContent = film.subtitle;

  const player = new Player(film);
  const own = film.graph ? [graphView, stacksView, findingsView, fieldsView] : [outputView];
  // Those that scroll or must fit come last, when the rest have taken their room.
  const last = [narrationView, sourceView, film.graph ? recordsView : memoryView];
  const views = [controlsView, registersView, costsView, ...own, ...last];
  player.views = [...views.map((view) => view(film, player)), fragmentView(player)];
  followFragment(player);
}

main();
