// The buttons, the timeline, the keys, and the fragment of the page's address.

import { UNITS } from "./player.js";

/**
 * @import { Page } from "./page.js"
 * @import { Player } from "./player.js"
 * @import { RecordedRun } from "./run.js"
 */

const FRAGMENT_DELAY = 350; // milliseconds; browsers limit how often an address may change
const MOST_TICKS = 200;
const THEME = "mmix-theme";

/** Where keys are not the player's. */
export const TEXT_FIELDS =
  "input:not([type=range], [type=checkbox]), textarea, select:not(#speed), " +
  "[contenteditable=true], .cm-panels, dialog:modal";

/** @type {Record<string, string>} The button that each key presses. */
const KEYS = {
  arrowright: "#forward",
  pagedown: "#forward",
  arrowleft: "#back",
  pageup: "#back",
  home: "#start",
  end: "#finish",
  " ": "#play",
  c: "#continue",
  r: "#reverse",
  o: "#over",
  u: "#out",
  i: "[data-unit=instruction]",
  m: "[data-unit=mem]",
  s: "[data-unit=step]",
  a: "#addresses",
  l: "#library",
  g: "#enlarge",
  z: "#zoom-in",
  x: "#zoom-out",
  0: "#fit",
  f: "#follow",
  p: "#present",
  d: "#theme",
  "?": "#help",
};
/** @type {Record<string, number>} */
const SPEED_KEYS = { "+": 1, "=": 1, "-": -1 };

const speed = /** @type {HTMLSelectElement} */ (byId("speed"));
const slider = /** @type {HTMLInputElement} */ (byId("time"));
const clock = /** @type {HTMLInputElement} */ (byId("clock"));
const unitButtons = [...byId("units").querySelectorAll("button")];

/**
 * Goes to the moment in a fragment such as `#t=120&by=mem` or `#t=end&present`.
 * @param {Page} page
 */
export function followFragment({ player, panels }) {
  const wanted = new URLSearchParams(location.hash.slice(1));
  const [unit, time] = [wanted.get("by") ?? "", wanted.get("t") ?? ""];
  player.onShow = () => {};
  player.unit = Object.hasOwn(UNITS, unit) ? unit : player.usualUnit;
  panels.present(wanted.has("present"));
  player.go(time === "end" ? Infinity : Number.parseInt(time, 10) || 0);
  player.onShow = fragmentWriter(player, panels);
}

/**
 * @param {Player} player
 * @param {Panels} panels
 */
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

/**
 * @param {KeyboardEvent} event
 * @param {Player} player
 */
function press(event, player) {
  const key = event.key.toLowerCase();
  const target = event.target instanceof Element ? event.target : document.body;
  if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
  if (target.closest(TEXT_FIELDS) || (key === " " && target.matches("button, [type=checkbox]")))
    return;
  if (Object.hasOwn(KEYS, key)) {
    const button = document.querySelector(KEYS[key]);
    if (button instanceof HTMLButtonElement && button.offsetParent && !button.disabled) {
      button.dispatchEvent(new MouseEvent("click", { shiftKey: event.shiftKey }));
    }
    event.preventDefault();
  } else if (Object.hasOwn(SPEED_KEYS, key)) {
    const index = speed.selectedIndex + SPEED_KEYS[key];
    speed.selectedIndex = Math.max(0, Math.min(index, speed.length - 1));
  } else if (key === "escape") {
    player.go(player.time);
  }
}

/** The colours follow the system's, until the reader chooses. */
function bindTheme() {
  const { style } = document.documentElement;
  try {
    style.colorScheme = localStorage.getItem(THEME) ?? "";
  } catch {
    // A notebook's frame has no storage.
  }
  byId("theme").onclick = () => {
    const usual = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
    const chosen = (style.colorScheme || usual) === "dark" ? "light" : "dark";
    style.colorScheme = chosen === usual ? "" : chosen;
    try {
      localStorage.setItem(THEME, style.colorScheme);
    } catch {
      // Then the choice lasts as long as the page.
    }
  };
}

/** @param {Page} page */
export function bindControls(page) {
  const { player } = page;
  /** @type {Record<string, (event: MouseEvent) => void>} */
  const actions = {
    start: () => player.go(0),
    reverse: () => player.resume(-1),
    back: () => player.move(-1),
    play: () => player.toggle(() => Number(speed.value)),
    forward: () => player.move(1),
    continue: () => player.resume(1),
    finish: () => player.go(Infinity),
    over: ({ shiftKey }) => player.leaveCall(true, shiftKey ? -1 : 1),
    out: ({ shiftKey }) => player.leaveCall(false, shiftKey ? -1 : 1),
    help: () => /** @type {HTMLDialogElement} */ (byId("keys")).showModal(),
    library() {
      player.entersLibrary = document.documentElement.classList.toggle("in-library");
      byId("library").ariaPressed = `${player.entersLibrary}`;
      player.refresh();
    },
    addresses() {
      byId("addresses").ariaPressed = `${document.documentElement.classList.toggle("addresses")}`;
      player.refresh();
    },
  };
  for (const [id, action] of Object.entries(actions)) byId(id).onclick = action;
  for (const button of unitButtons) {
    button.onclick = () => {
      player.unit = button.dataset.unit ?? player.unit;
      player.refresh();
    };
  }
  clock.onfocus = () => clock.select();
  slider.oninput = () => player.go(slider.valueAsNumber);
  byId("go-to").onsubmit = (event) => {
    event.preventDefault();
    const time = Number(clock.value.replace(/[\s,_]/g, "") || NaN);
    clock.blur();
    player.go(Number.isFinite(time) ? Math.round(time) : player.time);
  };
  bindTheme();
  addEventListener("keydown", (event) => press(event, player));
  // A button that the mouse has pressed gives up the focus, so that Space still means play.
  addEventListener("click", ({ detail, target }) => {
    if (detail && target instanceof Element) target.closest("button")?.blur();
  });
  addEventListener("hashchange", () => page.run && followFragment(page));
  addEventListener("resize", () => player.refresh());
}

/**
 * Ticks mark where components close, and where arithmetic goes wrong.
 * @param {RecordedRun} run
 * @param {Page} page
 * @returns {View}
 */
export function controlsView(run, { player }) {
  const showLength = whenChanged((/** @type {number} */ end) => {
    const ticks = ["closed", "exception"].flatMap((kind) =>
      run
        .timeline(kind)
        .times.slice(0, MOST_TICKS)
        .map((time) => {
          const tick = html("span", kind);
          tick.style.left = `${(100 * time) / end}%`;
          return tick;
        }),
    );
    byId("ticks").replaceChildren(...ticks);
    slider.max = `${end}`;
    byId("length").textContent = `/ ${grouped(end)}`;
    clock.style.width = `${grouped(end).length + 1.5}ch`;
  });
  byId("library").hidden = !Object.keys(run.symbols).some((name) => name.startsWith("io:"));

  return (time) => {
    showLength(run.end);
    if (!slider.matches(":active")) slider.value = `${time}`;
    if (document.activeElement !== clock) clock.value = grouped(time);
    byId("play").textContent = player.playing ? "Pause" : "Play";
    byId("out").toggleAttribute("disabled", !player.isInCall);
    byId("sentence").ariaLive = player.playing ? "off" : "polite";
    for (const button of unitButtons) button.ariaPressed = `${button.dataset.unit === player.unit}`;
  };
}
