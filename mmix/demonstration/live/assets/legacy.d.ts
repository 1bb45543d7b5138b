// What the live page's plain scripts define, for its modules.

declare const CodeMirror: typeof import("../../../../tools/editor/parts.js");
