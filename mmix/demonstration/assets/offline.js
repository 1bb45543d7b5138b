// The page that holds its run.

const page = makePage();
showRun(page, new RecordedRun(JSON.parse(byId("data").textContent)));
followFragment(page);
