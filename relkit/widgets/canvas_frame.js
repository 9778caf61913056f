// The window onto a sketch. A drawing shrinks until its lettering is 11 px, and then it scrolls.
/* global CELL, h, make */

const LEAST = 1, USUAL = 1.3, MOST = 3; // pixels to a point; all lettering has 11 points
const MARGIN = 2 * CELL;
const LOWEST = 350, HIGHEST = 520; // the window's height
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

/** `resized` is called when the window's width has changed. */
export function canvasFrame(label, resized) {
  const id = `grid-${Math.random().toString(36).slice(2)}`;
  const grid = make("rect", { fill: `url(#${id})` });
  const picture = make("g");
  const svg = make("svg", { role: "application", "aria-label": label },
    make("pattern", { id, x: -CELL / 2, y: -CELL / 2, width: CELL, height: CELL, patternUnits: "userSpaceOnUse" },
      make("circle", { cx: CELL / 2, cy: CELL / 2, r: 0.6, fill: "#bbb" })),
    grid, picture);
  const element = h("div.window", { tabindex: -1 }, svg);
  let scale = USUAL, zoomed = null, width = 0;
  let sheet = null; // all that can be scrolled to, in points

  const view = () => ({
    x: sheet.x + element.scrollLeft / scale, y: sheet.y + element.scrollTop / scale,
    width: element.offsetWidth / scale, height: element.offsetHeight / scale,
  });
  const spaceOf = (part, margin = MARGIN) => {
    const box = part.getBBox();
    return { x: box.x - margin, y: box.y - margin, width: box.width + 2 * margin, height: box.height + 2 * margin };
  };

  /** Put this point in the top left corner. The sheet grows to reach it. */
  function lookFrom(left, top) {
    const drawn = spaceOf(picture);
    const [across, down] = [element.offsetWidth / scale, element.offsetHeight / scale];
    const [x, y] = [Math.min(left, drawn.x), Math.min(top, drawn.y)];
    sheet = { x, y, width: Math.max(left + across, drawn.x + drawn.width) - x,
      height: Math.max(top + down, drawn.y + drawn.height) - y };
    svg.setAttribute("viewBox", Object.values(sheet).join(" "));
    for (const [key, value] of Object.entries(sheet)) grid.setAttribute(key, value);
    Object.assign(svg.style, { width: `${sheet.width * scale}px`, height: `${sheet.height * scale}px` });
    element.style.overflowX = sheet.width > across + 1 ? "scroll" : "hidden";
    element.style.overflowY = sheet.height > down + 1 ? "scroll" : "hidden";
    element.scrollTo(Math.round((left - x) * scale), Math.round((top - y) * scale));
  }

  /** Move as little as will show all of the drawing, or else as much as fits, with this group. */
  function show(group, isAfresh = false) {
    if (!element.offsetWidth) return;
    const drawn = spaceOf(picture);
    const before = sheet && !isAfresh ? view() : drawn;
    const fitting = Math.min(element.offsetWidth / drawn.width, HIGHEST / drawn.height);
    scale = zoomed ?? clamp(fitting, LEAST, USUAL);
    const height = clamp(Math.ceil(drawn.height * scale), isAfresh ? LOWEST : element.offsetHeight, HIGHEST);
    element.style.height = `${height}px`;
    const wanted = group && spaceOf(group.querySelector(".grip") ?? group, 2 * MARGIN);
    const start = (axis, length, room) => {
      const ends = [drawn[axis], drawn[axis] + drawn[length] - room].toSorted((a, b) => a - b);
      const centred = before[axis] + (before[length] - room) / 2;
      const at = clamp(before === drawn && drawn[length] > room && axis === "x" ? drawn.x : centred, ...ends);
      return wanted && wanted[length] < room ? clamp(at, wanted[axis] + wanted[length] - room, wanted[axis]) : at;
    };
    lookFrom(start("x", "width", element.offsetWidth / scale), start("y", "height", height / scale));
  }

  const observer = new ResizeObserver(() => {
    if (element.offsetWidth !== width) resized((width = element.offsetWidth));
  });
  observer.observe(element);

  return {
    element, svg, picture, show,
    close: () => observer.disconnect(),
    canZoom: (factor) => (factor > 1 ? scale < MOST : scale > LEAST),
    zoom(factor, group) {
      zoomed = clamp(scale * factor, LEAST, MOST);
      show(group);
    },
    slide(right, down) {
      const { x, y } = view();
      lookFrom(x + right / scale, y + down / scale);
    },
    /** How many pixels a pointer is past the window's edges, rightwards and downwards. */
    overshoot({ clientX, clientY }) {
      const { left, top } = element.getBoundingClientRect();
      return [clientX - clamp(clientX, left, left + element.clientWidth),
        clientY - clamp(clientY, top, top + element.clientHeight)].map((by) => clamp(by, -24, 24));
    },
    gridPoint({ clientX, clientY }) {
      const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(svg.getScreenCTM().inverse());
      return { x: Math.round(x / CELL) || 0, y: Math.round(-y / CELL) || 0 };
    },
  };
}
