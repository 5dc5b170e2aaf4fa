// Which part of the city the map shows, and the gestures that change it.

/** @param {Box} box */
function diagonal(box) {
  return Math.hypot(box.right - box.left, box.bottom - box.top);
}

class Camera {
  /** @param {Spot[]} spots Everything on the map. */
  constructor(spots) {
    this.whole = boxAround(spots);
    // A few stray points must not shrink the city to a speck.
    const core = boxAround(spots, 0.01);
    this.home = diagonal(core) > 0 && diagonal(this.whole) > 2 * diagonal(core) ? core : this.whole;
    const full = diagonal(this.home) || 60;
    /** The width that marks share: less than the city's own where its middle is crowded. */
    this.spread = Math.sqrt(full * (diagonal(boxAround(spots, 0.25)) || full));
    this.width = this.height = 1;
    this.centre = { x: 0, y: 0 };
    /** Pixels in a map unit. */
    this.scale = 1;
    /** What to keep in view when the map changes size; null once the reader has moved it.
     * @type {?Box} */
    this.framed = this.home;
  }

  /** @param {number} width @param {number} height */
  resize(width, height) {
    Object.assign(this, { width, height });
    if (this.framed) this.frame(this.framed);
  }

  /** @param {Box} box */
  scaleToFit(box) {
    const margin = Math.min(this.width, this.height) * (box === this.home ? 0.12 : 0.34) + 16;
    const upright = Math.max(margin, Math.min(140, this.height / 4)); // Clear of the controls.
    const across = Math.max(this.width - margin, 1) / Math.max(box.right - box.left, 60);
    const down = Math.max(this.height - upright, 1) / Math.max(box.bottom - box.top, 60);
    return Math.min(across, down);
  }

  /** @param {Box} box */
  frame(box) {
    this.framed = box;
    this.centre = { x: (box.left + box.right) / 2, y: (box.top + box.bottom) / 2 };
    this.scale = Math.min(this.scaleToFit(box), 40 * this.scaleToFit(this.home));
  }

  /** @param {Spot} spot @returns {Spot} */
  toScreen({ x, y }) {
    return {
      x: (x - this.centre.x) * this.scale + this.width / 2,
      y: (y - this.centre.y) * this.scale + this.height / 2,
    };
  }

  /** @param {Spot} pixel */
  shows({ x, y }, margin = 0) {
    return x > -margin && y > -margin && x < this.width + margin && y < this.height + margin;
  }

  /** Drags the map by some pixels. @param {number} dx @param {number} dy */
  pan(dx, dy) {
    this.framed = null;
    this.centre = { x: this.centre.x - dx / this.scale, y: this.centre.y - dy / this.scale };
  }

  /** Zooms about a pixel, which stays where it is. @param {number} factor */
  zoom(factor, { x, y } = { x: this.width / 2, y: this.height / 2 }) {
    const farthest = this.scaleToFit(this.whole) / 2;
    this.pan(this.width / 2 - x, this.height / 2 - y);
    this.scale = clamp(this.scale * factor, farthest, 500 * this.scaleToFit(this.home));
    this.pan(x - this.width / 2, y - this.height / 2);
  }
}

/**
 * Steers `camera` by mouse, touch and keyboard.
 * @param {HTMLElement} surface @param {Camera} camera
 * @param {{moved(): void, tapped(pixel: Spot): void, hovered(pixel: ?Spot): void}} on
 */
function steer(surface, camera, on) {
  /** @type {Map<number, Spot>} */
  const pressed = new Map();
  let dragged = 0;
  /** @param {MouseEvent} event */
  const pixelOf = (event) => {
    const frame = surface.getBoundingClientRect();
    return { x: event.clientX - frame.left, y: event.clientY - frame.top };
  };
  /** @param {Spot} a @param {Spot} b */
  const gap = (a, b) => Math.max(Math.hypot(a.x - b.x, a.y - b.y), 1);

  surface.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    surface.setPointerCapture(event.pointerId);
    dragged = pressed.size ? Infinity : 0;
    pressed.set(event.pointerId, pixelOf(event));
  });
  surface.addEventListener("pointermove", (event) => {
    const [before, now] = [pressed.get(event.pointerId), pixelOf(event)];
    if (!before) return on.hovered(now);
    pressed.set(event.pointerId, now);
    dragged += Math.hypot(now.x - before.x, now.y - before.y);
    const other = [...pressed.values()].find((pixel) => pixel !== now);
    if (other) camera.zoom(gap(now, other) / gap(before, other), other);
    else camera.pan(now.x - before.x, now.y - before.y);
    on.moved();
  });
  surface.addEventListener("pointerup", (event) => {
    if (pressed.delete(event.pointerId) && dragged < 6) on.tapped(pixelOf(event));
  });
  surface.addEventListener("pointercancel", (event) => pressed.delete(event.pointerId));
  // One finger up or down scrolls the page. Two belong to the map.
  surface.addEventListener("touchmove", (event) => event.touches.length > 1 && event.preventDefault(), { passive: false });
  surface.addEventListener("pointerleave", () => on.hovered(null));
  surface.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
      camera.zoom(2 ** clamp(-pixels / 250, -1, 1), pixelOf(event));
      on.moved();
    },
    { passive: false },
  );
  /** @type {Record<string, () => void>} */
  const keys = {
    ArrowLeft: () => camera.pan(80, 0),
    ArrowRight: () => camera.pan(-80, 0),
    ArrowUp: () => camera.pan(0, 80),
    ArrowDown: () => camera.pan(0, -80),
    "+": () => camera.zoom(1.6),
    "=": () => camera.zoom(1.6),
    "-": () => camera.zoom(1 / 1.6),
  };
  surface.addEventListener("keydown", (event) => {
    if (!Object.hasOwn(keys, event.key) || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    keys[event.key]();
    on.moved();
  });
}
