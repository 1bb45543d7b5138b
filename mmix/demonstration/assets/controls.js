// The buttons, the timeline, the keys, and the fragment of the page's address.

const FRAGMENT_DELAY = 350; // milliseconds; browsers limit how often an address may change
const BUTTON_KEYS = {
  g: "enlarge",
  z: "zoom-in",
  x: "zoom-out",
  0: "fit",
  f: "follow",
  p: "present",
};
const TEXT_FIELDS = "textarea, input[type=text], [contenteditable], header select";

/** Goes to the moment in a fragment such as `#t=120&by=mem` or `#t=end&present`. */
function followFragment({ player, panels }) {
  const wanted = new URLSearchParams(location.hash.slice(1));
  player.unit = Object.hasOwn(player.stops, wanted.get("by")) ? wanted.get("by") : player.usualUnit;
  player.time = wanted.get("t") === "end" ? player.end : Number.parseInt(wanted.get("t"), 10) || 0;
  player.playing = false;
  panels.present(wanted.has("present"));
  player.onShow = fragmentWriter(player, panels);
}

function fragmentWriter(player, panels) {
  let resting = false;
  return function write() {
    const unit = player.unit === player.usualUnit ? "" : `&by=${player.unit}`;
    const fragment = `#t=${player.time}${unit}${panels.presenting ? "&present" : ""}`;
    // A page that is embedded in a notebook has no address of its own.
    if (resting || fragment === (location.hash || "#t=0") || window !== top) return;
    history.replaceState(null, "", fragment);
    resting = true;
    setTimeout(() => {
      resting = false;
      write();
    }, FRAGMENT_DELAY);
  };
}

function bindKeys(player) {
  const press = (button) => button.offsetParent && button.click();
  const changeSpeed = (by) => {
    const speed = byId("speed");
    speed.selectedIndex = Math.max(0, Math.min(speed.selectedIndex + by, speed.length - 1));
  };
  const actions = new Map(
    [
      [["arrowright", "pagedown"], () => player.move(1)],
      [["arrowleft", "pageup"], () => player.move(-1)],
      [["home"], () => player.go(0)],
      [["end"], () => player.go(player.end)],
      [[" "], () => player.toggle()],
      [["i"], () => player.setUnit("instruction")],
      [["m"], () => player.setUnit("mem")],
      [["s"], () => player.setUnit("step")],
      [["+", "="], () => changeSpeed(1)],
      [["-"], () => changeSpeed(-1)],
      ...Object.entries(BUTTON_KEYS).map(([key, id]) => [[key], () => press(byId(id))]),
      [["?"], () => byId("keys").showModal()],
    ].flatMap(([keys, action]) => keys.map((key) => [key, action])),
  );

  addEventListener("keydown", (event) => {
    const action = actions.get(event.key.toLowerCase());
    const pressesButton = event.key === " " && event.target.matches("button");
    if (!action || pressesButton || event.ctrlKey || event.metaKey || event.altKey) return;
    if (byId("keys").open || event.target.closest(TEXT_FIELDS)) return;
    event.preventDefault();
    action();
  });
  // A button that the mouse has pressed gives up the focus, so that Space still means play.
  addEventListener("click", (event) => event.detail && event.target.closest("button")?.blur());
}

function bindControls(page) {
  const { player } = page;
  for (const button of document.querySelectorAll("[data-unit]")) {
    button.onclick = () => player.setUnit(button.dataset.unit);
  }
  byId("start").onclick = () => player.go(0);
  byId("back").onclick = () => player.move(-1);
  byId("play").onclick = () => player.toggle();
  byId("forward").onclick = () => player.move(1);
  byId("finish").onclick = () => player.go(player.end);
  byId("help").onclick = () => byId("keys").showModal();
  byId("time").oninput = () => player.go(byId("time").valueAsNumber);
  bindKeys(player);
  addEventListener("hashchange", () => followFragment(page));
  addEventListener("resize", () => player.refresh());
}

function controlsView(run, { player }) {
  const units = document.querySelectorAll("[data-unit]");
  const ticks = run.timeline("closed").times.map((time) => {
    const tick = html("span");
    tick.style.left = `${(100 * time) / run.end}%`;
    return tick;
  });
  byId("ticks").replaceChildren(...ticks);
  byId("time").max = run.end;
  byId("clock").style.minWidth = `${2 * grouped(run.end).length + 2}ch`;

  return (time) => {
    byId("time").value = time;
    byId("clock").textContent = `${grouped(time)} / ${grouped(run.end)}`;
    byId("play").textContent = player.playing ? "Pause" : "Play";
    byId("sentence").ariaLive = player.playing ? "off" : "polite";
    for (const button of units) button.ariaPressed = button.dataset.unit === player.unit;
  };
}
