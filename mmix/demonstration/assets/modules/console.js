// What the program has read and written so far, what is still to come, and a line to type input in.

import { TEXT_FIELDS } from "./controls.js";

/**
 * @import { Page } from "./page.js"
 * @import { RecordedRun } from "./run.js"
 */

const field = /** @type {HTMLInputElement} */ (byId("typing"));

/** @param {Page} page */
export function bindConsole(page) {
  /** @param {boolean} ends Whether no more input is to come. */
  function send(ends) {
    page.supplyInput(ends ? field.value : `${field.value}\n`, ends);
    field.value = "";
  }
  byId("prompt").onsubmit = (event) => {
    event.preventDefault();
    send(false);
  };
  byId("end-input").onclick = () => send(true);
  field.onkeydown = (event) => {
    if (event.key === "Escape") field.blur();
    if (event.key !== "d" || !event.ctrlKey) return;
    event.preventDefault();
    send(true);
  };
}

/**
 * @param {RecordedRun} run
 * @returns {View}
 */
export function consoleView(run) {
  const output = byId("output");
  const show = whenChanged(
    (/** @type {RecordedRun["transcript"]} */ transcript, /** @type {number} */ printed) => {
      const past = html("span", "past");
      const future = html("span", "future");
      for (const [text, stream] of transcript) {
        const characters = [...text]; // as Python counts them
        if (printed > 0) past.append(html("span", stream, characters.slice(0, printed).join("")));
        future.append(characters.slice(Math.max(printed, 0)).join(""));
        printed -= characters.length;
      }
      output.replaceChildren(past, future);
      const lines = (output.textContent ?? "").split("\n").length;
      byId("output-panel").style.setProperty("--lines", `${lines}`);
      byId("to-come").hidden = !future.textContent;
      const shown = run.ending.status === "waiting" ? output.scrollHeight : past.offsetHeight;
      output.scrollTop = shown - 0.7 * output.clientHeight;
    },
  );
  const askForInput = whenChanged((/** @type {boolean} */ isDue) => {
    if (isDue && !document.activeElement?.closest(`${TEXT_FIELDS}, #time`)) field.focus();
  });

  return (time) => {
    const waits = run.ending.status === "waiting";
    byId("prompt").hidden = !waits;
    byId("output-panel").hidden = !waits && !run.transcript.length;
    const hasEnded = time === run.end && run.ending.status !== "running";
    show(run.transcript, hasEnded ? Infinity : (run.timeline("printed").at(time) ?? 0));
    askForInput(waits && time === run.end);
  };
}
