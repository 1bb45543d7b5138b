// What the plain scripts in this folder declare, as far as the modules use it.

type View = (time: number) => void;
type Mark = [Element | undefined, ...string[]];
type ViewMaker = (
  run: import("./modules/run.js").RecordedRun,
  page: import("./modules/page.js").Page,
) => View;

declare function byId(id: string): HTMLElement;
declare function grouped(number: number): string;
declare function range(length: number): number[];
declare function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className?: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag];
declare function whenChanged<Given extends unknown[]>(
  paint: (...given: Given) => void,
): (...given: Given) => boolean;
declare function reveal(element: Element): void;
declare function marker(): (marks: Mark[]) => void;
declare function cacheMarks(run: Parameters<ViewMaker>[0], first: number, last: number): Node[];

declare const arraysView: ViewMaker;
declare const costsView: ViewMaker;
declare const fieldsView: ViewMaker;
declare const findingsView: ViewMaker;
declare const graphView: ViewMaker;
declare const recordsView: ViewMaker;
declare const stacksView: ViewMaker;

declare class Camera {
  constructor(player: import("./modules/player.js").Player);
}

declare class Panels {
  constructor(player: import("./modules/player.js").Player);
  presenting: boolean;
  load(run: Parameters<ViewMaker>[0]): void;
  present(presenting: boolean): void;
}
