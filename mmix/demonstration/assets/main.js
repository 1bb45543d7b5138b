// Makes the views that a run has need of.

/** Replaces all that the page shows. `programView` is the view of the source. */
function showRun(page, run, programView = sourceView) {
  for (const element of document.querySelectorAll("[data-needs]")) {
    const needed = run[element.dataset.needs];
    element.hidden = !needed || needed.length === 0;
  }
  document.title = byId("title").textContent = run.title;
  byId("subtitle").textContent = byId("subtitle").title = run.subtitle;

  // Those that scroll or must fit come last, when the rest have taken their room.
  const views = [
    [controlsView, registersView, costsView, findingsView, stacksView, outputView],
    run.fields ? [fieldsView] : [],
    run.history ? [historyView] : [],
    [narrationView, programView, arraysView],
    run.graph ? [recordsView, graphView] : [memoryView],
  ];
  page.player.load(
    run,
    views.flat().map((view) => view(run, page)),
  );
  page.panels.load(run);
}

function makePage() {
  const player = new Player();
  const page = { player, panels: new Panels(player), camera: new Camera(player) };
  bindControls(page);
  return page;
}
