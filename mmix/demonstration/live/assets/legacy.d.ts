// What the live page's plain scripts define, for its modules.

declare const CodeMirror: typeof import("../../../../tools/editor/parts.js");

declare const MMIXAL: import("@codemirror/state").Extension;

interface DrawnGraph {
  names: string[];
  arcs: [number, number, string][];
  places: [number, number][];
}

declare class GraphEditor {
  constructor(camera: unknown, onChange: (graph: DrawnGraph) => void);
  load(graph?: object, isSymmetric?: boolean): void;
}
