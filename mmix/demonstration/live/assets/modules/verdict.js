// The panel for Check and Prove. The verdict comes first, and the details are folded under it.

import { control } from "./widgets.js";

/** @import { Answer, Python } from "./python.js" */

export class VerdictPanel {
  #dialog = control(HTMLDialogElement, "verdict");
  #python;
  /**
   * The answer that the panel is waiting for.
   * @type {Promise<Answer> | undefined}
   */
  #awaited;

  /** @param {Python} python */
  constructor(python) {
    this.#python = python;
    byId("close-verdict").onclick = () => this.close();
  }

  /**
   * Shows the answer when it comes, and returns it, unless the user has stopped waiting by then.
   * @param {"check" | "prove"} job
   * @param {{name: string}} request
   */
  async ask(job, request) {
    const doing = job === "check" ? "Checking" : "Proving";
    const awaited = (this.#awaited = this.#python(job, request));
    this.#show(`${doing} ${request.name}…`, {});
    const answer = await awaited;
    if (awaited !== this.#awaited) return undefined;
    this.#awaited = undefined;
    this.#show(`${answer.ok ? "✓" : "✗"} mmix ${job} ${request.name}`, answer);
    return answer;
  }

  /** @param {string} text */
  note(text) {
    byId("witness").textContent = text;
  }

  close() {
    if (this.#awaited) this.#python("stop");
    this.#awaited = undefined;
    this.#dialog.open = false;
  }

  /**
   * @param {string} title
   * @param {Answer} answer
   */
  #show(title, { error, ok, verdict, details }) {
    byId("verdict-title").textContent = title;
    byId("verdict-text").textContent = error ?? verdict ?? "";
    byId("verdict-text").className = ok ? "good" : "bad";
    byId("report").textContent = details ?? "";
    byId("details").hidden = !details?.includes("\n");
    byId("close-verdict").textContent = this.#awaited ? "Stop" : "Close";
    this.note("");
    this.#dialog.open = true;
  }
}
