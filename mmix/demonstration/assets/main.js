// Makes the views that this run has need of, and shows its first moment.

function main() {
  const run = new RecordedRun(JSON.parse(byId("data").textContent));
  for (const element of document.querySelectorAll("[data-needs]")) {
    if (!run[element.dataset.needs]) element.remove();
  }
  document.body.className = run.graph ? "with-graph" : "without-graph";
  byId("subtitle").textContent = run.subtitle;

  const player = new Player(run);
  const own = run.graph ? [graphView, stacksView, findingsView, fieldsView] : [outputView];
  // Those that scroll or must fit come last, when the rest have taken their room.
  const last = [narrationView, sourceView, run.graph ? recordsView : memoryView];
  const views = [controlsView, registersView, costsView, ...own, ...last];
  player.views = [...views.map((view) => view(run, player)), fragmentView(player)];
  followFragment(player);
}

main();
