// The routes that a bundle, which is all the links between two nodes, may take: the best first.
//
// Its boxes stand in rows between two bars. Places are [along, across], which is [x, y] unless the
// bundle is upright. A route is a claim, with how each link is `drawn`.
/* global CELL, BOX_HEIGHT, TEXT_HEIGHT, areaAt, boxWidth, doesCut, pieceOf, remarkWidth, textWidth */

const ARROW = 12;
const CLEAR = 8; // between a bar and a box
const LEADS = [[1, 1], [0, 0], [1, 0], [0, 1], [2, 2], [2, 1], [1, 2], [3, 3]]; // cells from a node to its bar
const SHARES = [0.5, 0.25, 0.75, 0, 1]; // how far the boxes are slid along
const ALONG = [0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8]; // and on a slanted wire
const OFF_CENTRE = [0.27, 0.73, 0.3, 0.7, 0.24, 0.76, 0.35, 0.65, 0.2, 0.8]; // and on one of an X

export const voteText = (link) => `${link.k}/${link.members.length}`;
export const voteRadius = (link) => Math.max(15, textWidth(voteText(link)) / 2 + 4);
const piecesOf = (end, points) =>
  points.slice(1).map((point, i) => pieceOf(points[i], point, end.net, i ? undefined : end.name));
const rowsOf = (link) => link.members ?? [link];
const turned = ([along, across], isUpright) => (isUpright ? [across, along] : [along, across]);

// Without repeated points, and those in the middle of a straight run.
function plain(points) {
  const kept = [];
  for (const [x, y] of points) {
    const [a, b] = [kept.at(-2), kept.at(-1)];
    if (b && b[0] === x && b[1] === y) continue;
    if (a && (b[0] - a[0]) * (y - a[1]) === (b[1] - a[1]) * (x - a[0])) kept.pop();
    kept.push([x, y]);
  }
  return kept;
}

function stackOf(links, isUpright) {
  const rows = links.flatMap(rowsOf);
  const most = (size) => Math.max(0, ...rows.filter((row) => row.name).map(size));
  const [width, remark] = [most((row) => boxWidth(row.name)), most(remarkWidth)];
  const box = Math.max(CELL, isUpright ? BOX_HEIGHT : Math.max(width, remark));
  const lengths = links.map((link) =>
    box + (link.members ? CLEAR + 2 * voteRadius(link) : 0) + (link.oneWay ? 2 * ARROW : 0));
  const pitch = isUpright ? CELL * Math.ceil((width + remark + 14) / CELL) : 3 * CELL;
  return { isUpright, box, pitch, length: Math.max(...lengths) + 2 * CLEAR, spread: (pitch * (rows.length - 1)) / 2 };
}

function boxAt(element, at, [right, down]) {
  if (!element.name) return { at, areas: [areaAt(at, 10, 10, 3)] };
  const [width, remark] = [boxWidth(element.name), remarkWidth(element)];
  const remarkAt = [at[0] + right * ((width + remark) / 2 + 2), at[1] + down * (BOX_HEIGHT + TEXT_HEIGHT + 2) / 2];
  const areas = [areaAt(at, width, BOX_HEIGHT, 4), areaAt(remarkAt, remark, TEXT_HEIGHT)];
  return { at, remarkAt, right, areas };
}

// The arrowhead just past a shape of this size, on the way from `at` to `to`.
function arrowAfter(at, to, width, height) {
  const angle = Math.atan2(to[1] - at[1], to[0] - at[0]);
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const far = Math.min(width / 2 / Math.abs(cos), height / 2 / Math.abs(sin)) + 7;
  return { at: [at[0] + far * cos, at[1] + far * sin], angle };
}

// `halves` are a link's wires, each from one of the bundle's ends to a box or a circle.
function routeOf(drawn) {
  const areas = drawn.flatMap(({ boxes, more = [], arrow }) =>
    [...boxes.flatMap((box) => box.areas), ...more, ...(arrow ? [areaAt(arrow.at, 8, 8)] : [])]);
  const pieces = drawn.flatMap(({ halves }) => halves.flatMap((half) => piecesOf(...half)));
  return { areas, pieces, drawn };
}

// `ways` lead from the two `ends` to their bars.
function stacked(links, stack, ends, ways, lane, share) {
  const { isUpright, pitch } = stack;
  const turn = (point) => turned(point, isUpright);
  const bars = ways.map((way) => way.at(-1)[0]);
  const centre = bars[0] + stack.length / 2 + share * (bars[1] - bars[0] - stack.length);
  const half = (side, along, across) =>
    [ends[side], plain([...ways[side], [bars[side], across], [along, across]].map(turn))];
  let next = lane - stack.spread;
  const band = areaAt(turn([(bars[0] + bars[1]) / 2, lane]), ...turn([bars[1] - bars[0], 2 * stack.spread + 2.6 * CELL]));
  const route = routeOf(links.map((link) => {
    const [tail, head, way] = link.tail === ends[0].name ? [0, 1, 1] : [1, 0, -1];
    const rows = rowsOf(link).map(() => (next += pitch) - pitch);
    const row = (rows[0] + rows.at(-1)) / 2;
    const radius = link.members ? voteRadius(link) : 0;
    const [first, last] = radius ? [centre - way * (radius + CLEAR / 2), centre + (way * (stack.box + CLEAR)) / 2] : [centre, centre];
    const boxes = rowsOf(link).map((each, i) => boxAt(each, turn([first, rows[i]]), turn([0, 1])));
    const halves = [...rows.map((across) => half(tail, first, across)), half(head, last, row)];
    const size = radius ? [2 * radius, 2 * radius] : link.name ? [boxWidth(link.name), BOX_HEIGHT] : [0, 0];
    const arrow = link.oneWay && arrowAfter(turn([last, row]), turn([last + way, row]), ...size.map((x) => x || 1));
    const drawn = { boxes, halves, arrow, isUpright, middle: turn([centre, row]) };
    if (!radius) return drawn;
    const feeds = rows.map((across) => [[first, across], ...(across === row
      ? [[last - way * radius, row]] : [[last, across], [last, row + Math.sign(across - row) * radius]])].map(turn));
    const inside = turn([Math.abs(last - first) + radius, rows.at(-1) - rows[0] + 6]);
    const more = [areaAt(turn([(first + last + way * radius) / 2, row]), ...inside), areaAt(turn([last, row]), ...size, 4)];
    return { ...drawn, feeds, more, circle: turn([last, row]) };
  }));
  return isUpright ? route : { ...route, band };
}

// Straight, an L, a Z or a U, according to the lane.
function* squared({ links, ends: given, claims }, stack, lanes, leads, shares) {
  const at = (end) => turned(end.at, stack.isUpright);
  const ends = given.toSorted((one, other) => at(one)[0] - at(other)[0]);
  const [a, b] = ends.map(at);
  const lead = (end, cells) => cells && cells * CELL + turned(end.size, stack.isUpright)[0] / 2;
  const loop = ends[0].name === ends[1].name && stack.length / 2;
  const fitting = leads
    .map(([before, after]) => (loop ? [a[0] - loop, a[0] + loop] : [a[0] + lead(ends[0], before), b[0] - lead(ends[1], after)]))
    .filter(([left, right]) => right - left >= stack.length);
  for (const lane of lanes) {
    // Most lanes cannot even be reached, which is quicker to find out first.
    const known = [new Map(), new Map()];
    const canReach = (bar, side) => {
      if (!known[side].has(bar)) {
        const start = side ? b : a;
        const way = [start, [bar, start[1]], [bar, lane]].map((point) => turned(point, stack.isUpright));
        known[side].set(bar, piecesOf(ends[side], plain(way)).every((piece) => claims.isClear(piece)));
      }
      return known[side].get(bar);
    };
    for (const bars of fitting.filter((each) => each.every(canReach))) {
      const ways = [[a, [bars[0], a[1]]], [b, [bars[1], b[1]]]];
      for (const share of shares) yield stacked(links, stack, ends, ways, lane, share);
    }
  }
}

function* slanted({ links, ends }, shares) {
  const [link] = links;
  if (links.length > 1 || link.members || link.tail === link.head) return;
  const [tail, head] = link.tail === ends[0].name ? ends : ends.toReversed();
  for (const share of shares) {
    const at = [0, 1].map((i) => ends[0].at[i] + share * (ends[1].at[i] - ends[0].at[i]));
    const arrow = link.oneWay && arrowAfter(at, head.at, ...(link.name ? [boxWidth(link.name), BOX_HEIGHT] : [1, 1]));
    for (const side of [[0, 1], [1, 0], [-1, 0], [0, -1]]) {
      const boxes = [boxAt(link, at, side)];
      const route = routeOf([{ boxes, arrow, middle: at, halves: [tail, head].map((end) => [end, [end.at, at]]) }]);
      if (!link.name || !route.pieces.some((piece) => doesCut(piece, boxes[0].areas[1]))) yield route;
    }
  }
}

// The last resort: boxes anywhere between the ends, with a slanted wire to each.
function* bent({ links, ends: given }, stack) {
  const at = (end) => turned(end.at, stack.isUpright);
  const ends = given.toSorted((one, other) => at(one)[0] - at(other)[0]);
  const [a, b] = ends.map(at);
  const spare = b[0] - a[0] - stack.length;
  if (spare < 2 * CELL) return;
  for (const aside of [0, -2, 2, -4, 4, -7, 7, -11, 11]) {
    for (const share of ALONG.slice(0, 5)) {
      const [left, lane] = [a[0] + share * spare, a[1] + share * (b[1] - a[1]) + aside * CELL].map(Math.round);
      yield stacked(links, stack, ends, [[a, [left, lane]], [b, [left + stack.length, lane]]], lane, 0.5);
    }
  }
}

// From the end of a wrapped chain's row, back over the next row, to that row's start.
function* returning({ links, ends }, stack) {
  const [upper, lower] = ends.toSorted((one, other) => one.at[1] - other.at[1]);
  const [[x0, y0], [x1, y1]] = [upper.at, lower.at];
  if (x0 - x1 < 4 * CELL || !upper.endsRow || !lower.startsRow) return;
  const [out, right] = [x0 + upper.size[0] / 2 + CELL, x1 - lower.size[0] / 2 - CELL];
  const left = right - stack.length;
  for (let y = y1 - stack.spread - 2 * CELL; y > y0 + CELL; y -= CELL / 2) {
    const ways = [[upper.at, [out, y0], [out, y], [left, y]], [lower.at, [right, y1]]];
    const route = stacked(links, stack, [upper, lower], ways, y1, 0.5);
    yield { ...route, areas: [...route.areas, areaAt([(left + out) / 2, y], out - left, TEXT_HEIGHT)] };
  }
}

// The ends' own lanes, and then the others from the nearest outwards, on the grid and with no small jog.
function lanesOf({ ends }, stack, reach) {
  const own = [...new Set(ends.map((end) => turned(end.at, stack.isUpright)[1]))];
  const others = [];
  for (let far = CELL / 2; far <= reach + stack.spread; far += CELL / 2) {
    for (const lane of [own[0] - far, own[0] + far]) {
      const jogs = own.some((across) => Math.abs(lane - across) < 1.5 * CELL);
      if ((lane - stack.spread) % CELL === 0 && !jogs) others.push(lane);
    }
  }
  return { own: ends[0].name === ends[1].name ? [] : own, others };
}

// `reach` is how far from its ends a lane may lie.
export function* routesOf(bundle, reach, preferStraight) {
  const stacks = [false, true].map((isUpright) => stackOf(bundle.links, isUpright));
  yield* returning(bundle, stacks[0]);
  if (bundle.isDiagonal) yield* slanted(bundle, OFF_CENTRE);
  if (preferStraight) yield* slanted(bundle, ALONG);
  for (const stack of stacks) {
    const { own, others } = lanesOf(bundle, stack, reach);
    // The lane of an end that has other branches is no better than any other.
    const best = own.slice(0, bundle.ends[1].fan > bundle.ends[0].fan ? 1 : 2);
    const rest = [...own.slice(best.length), ...others].toSorted((a, b) => Math.abs(a - own[0]) - Math.abs(b - own[0]));
    yield* squared(bundle, stack, best, LEADS.slice(0, 1), SHARES.slice(0, 3));
    yield* squared(bundle, stack, rest, LEADS.slice(0, 1), SHARES.slice(0, 1));
    yield* squared(bundle, stack, own, LEADS.slice(1, 4), SHARES);
  }
  yield* slanted(bundle, ALONG);
  for (const stack of stacks) {
    const { own, others } = lanesOf(bundle, stack, Math.min(reach, 12 * CELL));
    yield* squared(bundle, stack, [...own, ...others], LEADS, [0.5, 0, 1]);
  }
  for (const stack of stacks) yield* bent(bundle, stack);
}

// For a bundle that has no room at all, as while a node is dragged.
export function crampedRoute({ links, ends }) {
  const stack = stackOf(links, false);
  const [a, b] = ends.toSorted((one, other) => one.at[0] - other.at[0]);
  const [x, y] = [0, 1].map((i) => (a.at[i] + b.at[i]) / 2);
  const ways = [[a.at, [x - stack.length / 2, y]], [b.at, [x + stack.length / 2, y]]];
  return stacked(links, stack, [a, b], ways, y, 0.5);
}

// How many cells too close a bundle's ends are for its boxes, along the axis on which they lie.
export function shortfallOf({ links, ends, line }) {
  const isUpright = Math.abs(line.dy) > Math.abs(line.dx);
  const taken = ends.reduce((sum, end) => sum + turned(end.size, isUpright)[0] / 2 + CELL, 0);
  const lacking = stackOf(links, isUpright).length + taken - Math.abs(isUpright ? line.dy : line.dx);
  return { axis: isUpright ? "y" : "x", cells: Math.ceil(lacking / CELL) };
}
