// What the parts of the toolbar share: lists, the bar for notices, and files in and out.

import { base64 } from "./links.js";

/** @import { Python } from "./python.js" */

const LARGEST_FILE = 1 << 19; // as in jobs.py

/**
 * The element with this id, which must be of this class.
 * @template {HTMLElement} T
 * @param {new () => T} kind
 * @param {string} id
 */
export const control = (kind, id) => /** @type {T} */ (byId(id));

/**
 * A choice with the mouse gives up the focus, so that the arrow keys step through the run again.
 * One with the keys keeps it, so that they can go on down the list.
 * @param {HTMLSelectElement} select
 * @param {(value: string) => void} action
 */
export function onChoice(select, action) {
  let isByKey = false;
  select.onkeydown = () => (isByKey = true);
  select.onpointerdown = () => (isByKey = false);
  select.onchange = () => {
    if (!isByKey) select.blur();
    action(select.value);
  };
}

/**
 * Shows a message under the toolbar, until one of its buttons is pressed.
 * @param {string | (string | Node)[]} message
 * @param {Record<string, () => void>} choices By the words on their buttons.
 */
export function notify(message, choices = { Close() {} }) {
  const buttons = Object.entries(choices).map(([words, action]) => {
    const button = html("button", "", words);
    button.onclick = () => {
      closeNotice();
      action();
    };
    return button;
  });
  byId("notice").replaceChildren(html("p", "", ...[message].flat()), ...buttons);
  byId("notice").hidden = false;
  dispatchEvent(new Event("resize"));
}

export function closeNotice() {
  if (byId("notice").hidden) return;
  byId("notice").hidden = true;
  dispatchEvent(new Event("resize"));
}

/**
 * @param {string} name
 * @param {string} type
 * @param {string} text
 */
export function download(name, type, text) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  Object.assign(html("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * Lets the user choose a file. Python decodes it, as it would one named in a command.
 * @param {Python} python
 * @param {(text: string, name: string) => void} action
 */
export function openFile(python, action) {
  const chooser = Object.assign(document.createElement("input"), { type: "file" });
  chooser.onchange = async () => {
    const file = chooser.files?.[0];
    if (!file) return;
    const bytes = new Uint8Array(await file.slice(0, LARGEST_FILE + 1).arrayBuffer());
    const { error, text } = await python("read", { name: file.name, base64: base64(bytes) });
    if (error) notify(error);
    else action(text, file.name);
  };
  chooser.click();
}
