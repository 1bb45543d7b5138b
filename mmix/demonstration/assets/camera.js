// Which part of the drawing is in view: zooming, panning, and following the current vertex.

const LEGIBLE_SCALE = 0.055; // rems to a unit of the drawing
const CLOSE_SCALE = 0.068; // what a large graph is first shown at
const LARGEST_SCALE = 0.3;
const ZOOM_STEP = 1.3;
const LEAST_DRAG = 4; // pixels

const rem = () => Number.parseFloat(getComputedStyle(document.documentElement).fontSize);
const clamp = (value, low, high) => Math.max(low, Math.min(value, high));

/** Calls `move` while the pointer that went down is dragged, and then `end`, with whether it was. */
function drag(down, move, end = () => {}) {
  const over = new AbortController();
  let moved = false;
  const listen = (type, action) => addEventListener(type, action, { signal: over.signal });
  listen("pointermove", (event) => {
    moved ||= Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) > LEAST_DRAG;
    if (moved) move(event);
  });
  listen("pointerup", (event) => (over.abort(), end(event, moved)));
  listen("pointercancel", () => over.abort());
}

class Camera {
  #player;
  #picture = byId("graph");
  /** The box {x, y, width, height} that holds the whole drawing. */
  #bounds;
  /** The point of the drawing at the centre of the panel. */
  #centre;
  /** In rems to a unit; 0 shows all, and undefined is for the size of the drawing to decide. */
  #zoom;
  #following = true;
  #fitting = 1;
  #before = 0;
  /** Pixels to a unit of the drawing. */
  scale = 1;

  constructor(player) {
    this.#player = player;
    byId("zoom-in").onclick = () => this.#zoomBy(ZOOM_STEP);
    byId("zoom-out").onclick = () => this.#zoomBy(1 / ZOOM_STEP);
    byId("fit").onclick = () => this.#zoomBy(0);
    byId("follow").onclick = () => {
      this.#following = byId("follow").ariaPressed !== "true";
      if (this.#following && this.scale <= this.#fitting) {
        this.#zoom = Math.max(CLOSE_SCALE, (ZOOM_STEP * this.#fitting) / rem());
      }
      player.refresh();
    };
    this.#picture.addEventListener(
      "wheel",
      (event) => {
        event.preventDefault();
        const pixels = event.deltaY * (event.deltaMode ? 30 : event.ctrlKey ? 6 : 1);
        this.#zoomBy(ZOOM_STEP ** clamp(-pixels / 100, -1, 1), this.pointAt(event));
      },
      { passive: false },
    );
    this.#picture.addEventListener("pointerdown", (down) => {
      if (down.button || down.defaultPrevented) return;
      const held = this.pointAt(down);
      drag(down, (event) => {
        const now = this.pointAt(event);
        this.#moveTo(this.#centre.x + held.x - now.x, this.#centre.y + held.y - now.y);
      });
    });
  }

  /** Takes another drawing. If it is the last one edited, the view stays while it holds all. */
  load(bounds, edited) {
    if (edited && this.#bounds) {
      const panel = this.#picture.getBoundingClientRect();
      const along = (axis, size, start) => {
        const half = this.#bounds[size] / 2;
        const middle = this.#bounds[axis] + half;
        const reach = Math.max(middle - edited[start], edited[start] + edited[size] - middle);
        const room = panel[size] / this.#fitting / 2;
        const kept = reach > room ? reach + LABEL_ROOM : Math.max(half, reach);
        return { [axis]: middle - kept, [size]: 2 * kept };
      };
      this.#bounds = { ...along("x", "width", "left"), ...along("y", "height", "top") };
    } else {
      [this.#bounds, this.#zoom, this.#following] = [bounds, undefined, true];
      this.#centre = { x: bounds.x + bounds.width / 2, y: bounds.y + bounds.height / 2 };
    }
  }

  /** The point of the drawing that is under the pointer. */
  pointAt({ clientX, clientY }) {
    const { left, top, width, height } = this.#picture.getBoundingClientRect();
    return {
      x: this.#centre.x + (clientX - left - width / 2) / this.scale,
      y: this.#centre.y + (clientY - top - height / 2) / this.scale,
    };
  }

  /** Sets the view. While it follows, these points are kept in it, the last above all. */
  show(points, isLarge) {
    const { width, height } = this.#picture.getBoundingClientRect();
    if (!width || !height) return;
    const bounds = this.#bounds;
    this.#fitting = Math.min(width / bounds.width, height / bounds.height);
    const usual = isLarge && this.#fitting < LEGIBLE_SCALE * rem() ? CLOSE_SCALE : 0;
    this.scale = Math.max(this.#fitting, (this.#zoom ?? usual) * rem());
    const along = (axis, pixels, length) => {
      const half = pixels / this.scale / 2;
      if (2 * half >= length - 1) return bounds[axis] + length / 2;
      let at = this.#centre[axis];
      for (const point of this.#following ? points : []) {
        at = clamp(at, point[axis] - half / 2, point[axis] + half / 2);
      }
      return clamp(at, bounds[axis] + half, bounds[axis] + length - half);
    };
    this.#centre = { x: along("x", width, bounds.width), y: along("y", height, bounds.height) };
    const [x, y] = [
      width / 2 - this.scale * this.#centre.x,
      height / 2 - this.scale * this.#centre.y,
    ];
    byId("world").style.transform = `translate(${x}px, ${y}px) scale(${this.scale})`;
    const isClose = this.scale > this.#fitting;
    this.#picture.classList.toggle("close", isClose);
    // Only a move from one vertex to another glides; a change of scale is made at once.
    this.#picture.classList.toggle("gliding", this.#following && this.scale === this.#before);
    this.#before = this.scale;
    byId("fit").ariaPressed = !isClose;
    byId("follow").ariaPressed = isClose && this.#following;
  }

  #moveTo(x, y) {
    if (this.scale <= this.#fitting) return;
    [this.#centre, this.#following] = [{ x, y }, false];
    this.#player.refresh();
  }

  /** A `fixed` point keeps its place on the screen. */
  #zoomBy(factor, fixed) {
    const scale = clamp(this.scale * factor, this.#fitting, LARGEST_SCALE * rem());
    if (fixed) {
      const toward = (axis) =>
        fixed[axis] + ((this.#centre[axis] - fixed[axis]) * this.scale) / scale;
      [this.#centre, this.#following] = [{ x: toward("x"), y: toward("y") }, false];
    }
    this.#zoom = scale > this.#fitting ? scale / rem() : 0;
    this.#player.refresh();
  }
}
