// The page that holds its run.

import { Page } from "./page.js";

const page = new Page();
page.open(JSON.parse(byId("data").textContent ?? ""));
page.followFragment();
