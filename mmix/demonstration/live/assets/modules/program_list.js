// The list of programs and its buttons. It also tells the user when a text has got a new name.

import { nameOf, stemOf } from "./programs.js";
import { closeNotice, control, download, notify, onChoice, openFile } from "./widgets.js";

/** @import { Editor } from "./editor.js" */
/** @import { Programs } from "./programs.js" */
/** @import { Python } from "./python.js" */

/** @typedef {[group: string, id: string, source: string]} Listed */

const OWN = "Your own";

export class ProgramList {
  #select = control(HTMLSelectElement, "programs");
  #listed;
  #programs;
  #editor;
  #onChange;
  /** The options as they were last made, in JSON. */
  #shown = "";

  /**
   * @param {Listed[]} listed
   * @param {Programs} programs
   * @param {Editor} editor
   * @param {Python} python
   * @param {(isAnother: boolean) => void} onChange Called when the open program has become
   *   another, or has only got another name.
   */
  constructor(listed, programs, editor, python, onChange) {
    this.#listed = listed;
    this.#programs = programs;
    this.#editor = editor;
    this.#onChange = onChange;
    onChoice(this.#select, (id) => this.open(id));
    byId("revert").onclick = () => this.#revert();
    byId("open").onclick = () => openFile(python, (source, name) => this.openText(name, source));
    byId("save-source").onclick = () =>
      download(`${stemOf(programs.id)}.mms`, "text/plain", programs.source);
    addEventListener("storage", () => this.keepBoth());
  }

  /** @param {string} id */
  open(id) {
    closeNotice();
    this.#programs.open(id);
    this.keepBoth();
    this.#editor.open(this.#programs.source);
    this.#onChange(true);
  }

  /**
   * Opens a program from a file or a link. It never takes the place of another.
   * @param {string} name
   * @param {string} source
   */
  openText(name, source) {
    this.open(this.#programs.add(`${stemOf(name)}.mms`, { source, base: null }));
  }

  /** @param {string} source What the editor now holds. */
  edit(source) {
    const { id } = this.#programs;
    if (source !== this.#programs.source) this.#programs.edit(source);
    this.#tellOfOtherTab(id);
  }

  /**
   * Takes note that a file has been saved.
   * @param {string} id
   * @param {string} source
   */
  followFile(id, source) {
    const programs = this.#programs;
    if (programs.originals.get(id) === source) return;
    programs.originals.set(id, source);
    if (programs.id !== id) {
      notify(`${nameOf(id)} has been saved.`, { "Show it": () => this.open(id), Close() {} });
    } else if (programs.draft) {
      this.keepBoth();
    } else {
      this.#editor.replace(source);
    }
  }

  /** Gives the draft a new name, if another tab or a newer original has its name too. */
  keepBoth() {
    const programs = this.#programs;
    const { id: before, draft } = programs;
    programs.rescueDraft();
    this.#tellOfOtherTab(before);

    const { id } = programs;
    programs.uncoverOriginal();
    if (programs.id !== id) {
      const question =
        `${nameOf(id)} and your edits here differ. Both are kept, and your edits are now ` +
        `called ${programs.id}. Which do you want to see?`;
      notify(question, { [nameOf(id)]: () => this.open(id), "My edits"() {} });
    }
    if (programs.id !== before || programs.draft !== draft) this.#onChange(false);
    this.show();
  }

  /** @param {string} before The id that the open program had. */
  #tellOfOtherTab(before) {
    const { id } = this.#programs;
    if (id === before) return;
    notify(`Another tab has changed ${nameOf(before)}. This tab's text is kept as ${nameOf(id)}.`);
  }

  #revert() {
    const programs = this.#programs;
    const { id, draft, origin } = programs;
    const original = programs.originals.get(id);
    if (original !== undefined) {
      this.#editor.replace(original);
    } else if (draft) {
      programs.removeDraft();
      this.open(programs.has(origin) ? origin : "new.mms");
      const Undo = () => this.open(programs.add(id, draft));
      notify(`${nameOf(id)} is removed.`, { Undo, Close() {} });
    }
  }

  show() {
    const { id, draft, edited, originals } = this.#programs;
    const options = [
      ...this.#listed.map(([group, each]) => {
        const remark = edited.includes(each) ? " (edited)" : "";
        return [group, each, nameOf(each) + remark];
      }),
      ...edited.filter((each) => !originals.has(each)).map((each) => [OWN, each, each]),
    ];
    if (JSON.stringify(options) !== this.#shown) this.#fill(options);
    this.#select.value = id;

    const revert = control(HTMLButtonElement, "revert");
    revert.disabled = !draft;
    [revert.textContent, revert.title] = originals.has(id)
      ? ["Revert", "Go back to the program as it was; Ctrl-Z in the editor takes that back"]
      : ["Remove", "Take this program out of the list"];
  }

  /** @param {string[][]} options Each has a group, an id and a text. */
  #fill(options) {
    this.#shown = JSON.stringify(options);
    const groups = [...new Set(options.map(([group]) => group))].map((label) => {
      const members = options.filter(([group]) => group === label);
      const group = html("optgroup", "", ...members.map(([, id, text]) => new Option(text, id)));
      return Object.assign(group, { label });
    });
    this.#select.replaceChildren(...groups);
  }
}
