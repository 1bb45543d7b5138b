// Bundles the parts of CodeMirror that the live page uses, and lists their versions and licences.
// To renew the bundle, change the versions in package.json, and run `npm install && npm run editor`.

import { build } from "esbuild";
import { readFileSync, writeFileSync } from "node:fs";

const TARGET = "mmix/demonstration/live/vendor";

const { metafile } = await build({
  entryPoints: ["tools/editor/parts.js"],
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
