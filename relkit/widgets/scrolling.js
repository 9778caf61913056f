// Pictures too large for their place: they scroll and zoom, and show the part that has changed.
/* global h */

const TALLEST = 62; // per cent of the window, so that the controls and the text stay in sight
const ZOOMS = [1, 1.4, 2, 3];
const MOST_PAIRS = 2e7; // of marks to compare, past which the whole stretch counts as changed
const SCROLLING_KEYS = /^(Arrow|Page|Home|End)/;

/** Which of the new marks are not in a longest common subsequence, and where old ones were. */
function differences(old, now) {
  let [start, n, m] = [0, old.length, now.length];
  while (start < Math.min(n, m) && old[start] === now[start]) start++;
  while (start < Math.min(n, m) && old[n - 1] === now[m - 1]) [n, m] = [n - 1, m - 1];
  const [a, b] = [old.slice(start, n), now.slice(start, m)];
  if (a.length * b.length > MOST_PAIRS) return b.map((_, j) => start + j);

  const common = Array.from({ length: a.length + 1 }, () => new Uint16Array(b.length + 1));
  for (let i = a.length - 1; i >= 0; i--)
    for (let j = b.length - 1; j >= 0; j--)
      common[i][j] =
        a[i] === b[j] ? common[i + 1][j + 1] + 1 : Math.max(common[i + 1][j], common[i][j + 1]);
  const [added, removed] = [[], []];
  for (let i = 0, j = 0; i < a.length || j < b.length;) {
    if (a[i] === b[j]) [i, j] = [i + 1, j + 1];
    else if (i === a.length || (j < b.length && common[i][j + 1] >= common[i + 1][j]))
      added.push(start + j++);
    else {
      removed.push(Math.min(start + j, now.length - 1));
      i++;
    }
  }
  return added.length ? added : removed;
}

/** A picture's marks, without their places: one new part may push all the others aside. */
const looks = (svg) =>
  [...svg.children].map((mark) => mark.outerHTML.replace(/ (x|y|points|transform)="[^"]*"/g, ""));

function changedMarks(old, svg) {
  const places = (picture) => [...picture.children].map((mark) => mark.outerHTML);
  let found = differences(looks(old), looks(svg));
  if (!found.length) found = differences(places(old), places(svg));
  return found.map((index) => svg.children[index]);
}

/** The notebook's lower edge may cut a scroller short. A mere strip of it is no guide. */
function heightInSight(scroller) {
  let bottom = innerHeight;
  for (let box = scroller.parentElement; box; box = box.parentElement)
    if (getComputedStyle(box).overflowY !== "visible")
      bottom = Math.min(bottom, box.getBoundingClientRect().bottom);
  const seen = bottom - scroller.getBoundingClientRect().top;
  return seen > scroller.clientHeight / 3
    ? Math.min(seen, scroller.clientHeight)
    : scroller.clientHeight;
}

/** Scroll as little as will show the marks, or else the middle one of them. */
function reveal(scroller, marks) {
  if (!marks.length) return;
  const boxes = marks.map((mark) => mark.getBoundingClientRect());
  const frame = scroller.getBoundingClientRect();
  const shift = (low, high, room) => {
    const from = Math.min(...boxes.map((box) => box[low])) - frame[low];
    const to = Math.max(...boxes.map((box) => box[high])) - frame[low];
    if (to - from > room) {
      const middles = boxes.map((box) => (box[low] + box[high]) / 2).sort((x, y) => x - y);
      return middles[middles.length >> 1] - frame[low] - room / 2;
    }
    if (from >= 0 && to <= room) return 0;
    const margin = Math.min(24, (room - (to - from)) / 2);
    return from < 0 ? from - margin : to + margin - room;
  };
  scroller.scrollBy(
    shift("left", "right", scroller.clientWidth),
    shift("top", "bottom", heightInSight(scroller)),
  );
}

const overflows = (box) => box.scrollWidth > box.clientWidth || box.scrollHeight > box.clientHeight;

/** Give a picture's scroller its size, its keys and its buttons. */
export function zoomable(scroller, words) {
  const svg = scroller.querySelector("svg");
  const { width, height } = svg.viewBox.baseVal;
  const least = svg.style.minWidth; // it outranks any max-width, and keeps the labels legible
  let level = 0;

  const offer = () => {
    const shrunk = svg.getBoundingClientRect().width < 0.9 * svg.getAttribute("width");
    tools.hidden = !level && !shrunk && !overflows(scroller);
    scroller.tabIndex = overflows(scroller) ? 0 : -1;
    smaller.ariaDisabled = level === 0;
    larger.ariaDisabled = level === ZOOMS.length - 1;
  };
  const zoom = (wanted) => {
    const { scrollLeft, scrollTop, scrollWidth, scrollHeight, clientWidth, clientHeight } =
      scroller;
    level = Math.max(0, Math.min(wanted, ZOOMS.length - 1));
    svg.style.minWidth = least;
    if (level) svg.style.minWidth = `${svg.getBoundingClientRect().width * ZOOMS[level]}px`;
    scroller.scrollTo(
      ((scrollLeft + clientWidth / 2) / scrollWidth) * scroller.scrollWidth -
        scroller.clientWidth / 2,
      ((scrollTop + clientHeight / 2) / scrollHeight) * scroller.scrollHeight -
        scroller.clientHeight / 2,
    );
    offer();
  };
  const smaller = h("button", { onclick: () => zoom(level - 1) }, words.smaller);
  const larger = h("button", { onclick: () => zoom(level + 1) }, words.larger);
  const tools = h("div.zoom", { hidden: "" }, larger, smaller);

  svg.style.aspectRatio = width / height; // its own width and height are rounded
  svg.style.maxWidth = `min(100%, ${(TALLEST * width) / height}vh)`;
  scroller.style.maxHeight = `calc(${TALLEST}vh + 2em)`;
  Object.assign(scroller, { role: "group", ariaLabel: words.picture });
  scroller.after(tools);
  // A notebook would take these keys to move between its cells.
  scroller.addEventListener("keydown", (event) => {
    if (SCROLLING_KEYS.test(event.key) && overflows(scroller)) event.stopPropagation();
  });
  offer();

  return {
    offer,
    /** What a later picture needs, measured while this one is on the page. */
    left: () => ({ svg, level, x: scroller.scrollLeft, y: scroller.scrollTop }),
    /** Take over from the likest of the pictures that were there, and show what is new. */
    follow(earlier, clicked) {
      if (!earlier.length || !(overflows(scroller) || earlier.some((each) => each.level))) return;
      const own = new Set(looks(svg));
      const shared = (old) => new Set(looks(old.svg).filter((look) => own.has(look))).size;
      const old = earlier.reduce((best, each) => (shared(each) > shared(best) ? each : best));
      zoom(old.level);
      scroller.scrollTo(old.x, old.y);
      // What was clicked stays under the pointer, however far its effects reach.
      const spots = [...svg.children].filter((mark) => clicked && mark.dataset.key === clicked);
      const seen = spots.find((spot) => isSeen(spot, scroller)) ?? spots[0];
      reveal(scroller, seen ? [seen] : changedMarks(old.svg, svg));
    },
  };
}

function isSeen(mark, scroller) {
  const [box, frame] = [mark.getBoundingClientRect(), scroller.getBoundingClientRect()];
  return (
    box.right > frame.left &&
    box.left < frame.right &&
    box.bottom > frame.top &&
    box.top < frame.bottom
  );
}
