// The sentence on the step so far, the one on the last instruction, and how the run ends.

/**
 * @import { Page } from "./page.js"
 * @import { Phrase, RecordedRun } from "./run.js"
 */

/** @type {Record<string, string>} */
const ENDING_MARKS = { good: "✓", bad: "✗", endless: "∞" };
const MOST_CLAUSES = 12;
const LONGEST_UNBROKEN = 45; // characters

/** @type {(run: RecordedRun, time: number) => void} */
function showStep(run, time) {
  const sentence = byId("sentence");
  const [label] = run.timeline("step").at(time);
  const start = run.stepStart(time);
  const times = run.timeline("clause").timesBetween(start, time);
  /** @type {[link: string, phrase: Phrase][]} */
  const clauses = run.timeline("clause").between(start, time);
  if (!clauses.length) clauses.push(["", run.timeline("sentence").at(time)]);
  /** @param {number} k */
  const marks = (k) => cacheMarks(run, k ? times[k - 1] + 1 : start, times[k] ?? time);
  // Drop the oldest clauses until the rest fit.
  for (let from = Math.max(0, clauses.length - MOST_CLAUSES); from < clauses.length; from++) {
    const words = clauses.slice(from).flatMap(([link, phrase], k) => {
      const className = run.widest([phrase]) <= LONGEST_UNBROKEN ? "unbroken" : "";
      const clause = html("span", className, ...run.spell(phrase), ...marks(from + k));
      return [k || !from ? link : "… ", clause];
    });
    sentence.replaceChildren(html("b", "label", label && `${label}: `), ...words, ".");
    if (sentence.scrollHeight <= sentence.clientHeight + 2) break;
  }
}

/**
 * A call of the library that has been stepped over counts as one instruction.
 * @type {(run: RecordedRun, time: number, entersLibrary: boolean) => (Node | string)[]}
 */
function instructionWords(run, time, entersLibrary) {
  const isSteppedOver = !entersLibrary && !run.row(time + 1)?.library;
  const call = isSteppedOver ? Math.max(run.outsideLibrary(time), run.first + 1) : time;
  const { place = "", code = "", library = false } = run.row(call) ?? {};
  const instruction = html("code", "", code.replace(/^\S*/, "").trim().replace(/\s+/, " "));
  const where = place.startsWith("#")
    ? `At ${place}`
    : `${library ? "Library line" : "Line"} ${place}`;
  const sentences = run.timeline("sentence");
  const phrase =
    call < time ? [...sentences.at(call), "; ", ...sentences.at(time)] : sentences.at(time);
  return [`${where}, `, instruction, ": ", ...run.spell(phrase), ...cacheMarks(run, time, time)];
}

/**
 * A few words on the whole run.
 * @type {(run: RecordedRun, page: Page) => string}
 */
function outcomeWords({ end, totals, ending }, { isRunningOn, canRunOn }) {
  const length = `${grouped(end)} instruction${end === 1 ? "" : "s"}`;
  const offer = isRunningOn ? " · Stop" : " · Run on";
  /** @type {Record<string, string>} */
  const words = {
    good: `In all: ${length}, ${grouped(totals.mems)}μ + ${grouped(totals.oops)}υ`,
    bad: "✗ This run fails",
    endless: "∞ This run is endless",
    waiting: "The program waits for input",
    running: `Still running after ${length}${canRunOn ? offer : ""}`,
    cut: `The first ${length}`,
  };
  return words[ending.status];
}

/**
 * @param {RecordedRun} run
 * @param {Page} page
 * @returns {View}
 */
export function narrationView(run, page) {
  const { player } = page;
  const [detail, outcome] = [byId("detail"), byId("outcome")];

  return (time) => {
    const { status, text, caveats } = run.ending;
    const [label, title] = run.timeline("step").at(time) ?? ["", ""];
    byId("step").textContent = title ? `${label}. ${title}` : label;
    const isException = time > 0 && run.timeline("exception").since(time) === time;
    detail.className = isException ? "exception" : "";
    if (time) {
      showStep(run, time);
      detail.replaceChildren(...instructionWords(run, time, player.entersLibrary));
    } else {
      byId("sentence").textContent = "Nothing has run yet.";
      detail.textContent = "Press → for the next move, C to continue, or ? for all the keys.";
    }
    if (time && player.isAtBreakpoint) {
      detail.append(html("span", "breakpoint", " ● A breakpoint is next."));
    }
    if (time === run.end) {
      detail.className = `ending ${status}`;
      detail.textContent = `${ENDING_MARKS[status] ?? "…"} ${text}`;
    }
    byId("caveats").textContent =
      player.notice || [...(time === run.end ? caveats : []), page.lackOfPictures].join(" ");
    const isOffer = status === "running" && page.canRunOn;
    outcome.hidden = time === run.end && !isOffer;
    outcome.className = status;
    outcome.textContent = outcomeWords(run, page);
    outcome.title = isOffer ? "" : "Go to the end (End)";
    outcome.onclick = () => (isOffer ? page.toggleRunningOn() : player.go(run.end));
  };
}
