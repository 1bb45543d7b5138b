// The parts of CodeMirror that the live page uses. It knows them as `CodeMirror`.

export { defaultKeymap, history, historyKeymap, insertNewline } from "@codemirror/commands";
export { StreamLanguage, codeFolding, foldEffect, syntaxHighlighting } from "@codemirror/language";
export { searchKeymap } from "@codemirror/search";
export { EditorState, StateEffect, StateField, countColumn } from "@codemirror/state";
export { Decoration, EditorView, GutterMarker, WidgetType } from "@codemirror/view";
export { gutter, keymap, lineNumbers } from "@codemirror/view";
export { classHighlighter } from "@lezer/highlight";
