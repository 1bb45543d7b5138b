// Bundles the parts of CodeMirror that the live page uses, and lists their versions and licences.

import { build } from "esbuild";
import { readFileSync, writeFileSync } from "node:fs";

const TARGET = "../../mmix/demonstration/live/vendor";
const PARTS = `
  export { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
  export { StreamLanguage, syntaxHighlighting } from "@codemirror/language";
  export { setDiagnostics } from "@codemirror/lint";
  export { searchKeymap } from "@codemirror/search";
  export { EditorState, StateEffect, StateField } from "@codemirror/state";
  export { Decoration, EditorView, GutterMarker, WidgetType } from "@codemirror/view";
  export { gutter, keymap, lineNumbers } from "@codemirror/view";
  export { classHighlighter } from "@lezer/highlight";
`;

const { metafile } = await build({
  stdin: { contents: PARTS, resolveDir: "." },
  outfile: `${TARGET}/codemirror.min.js`,
  globalName: "CodeMirror",
  banner: { js: "/* CodeMirror 6, copyright by Marijn Haverbeke and others; see LICENSE.txt. */" },
  bundle: true,
  minify: true,
  metafile: true,
});

const folders = Object.keys(metafile.inputs).map((file) =>
  file.match(/.*node_modules\/(@.*?\/)?[^/]*/),
);
const byLicence = new Map();
for (const folder of [...new Set(folders.filter(Boolean).map(([path]) => path))].sort()) {
  const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`));
  const licence = readFileSync(`${folder}/LICENSE`, "utf8").trim();
  byLicence.set(licence, [...(byLicence.get(licence) ?? []), `${name} ${version}`]);
}
const notices = [...byLicence].map(([licence, names]) => `${names.join("\n")}\n\n${licence}\n`);
const heading = "codemirror.min.js is made from these npm packages by tools/editor/build.mjs.\n";
writeFileSync(`${TARGET}/LICENSE.txt`, [heading, ...notices].join("\n--------\n\n"));
