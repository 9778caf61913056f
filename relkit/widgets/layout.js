// Where a sketch's wires, boxes and labels go. That follows from the nodes' places alone, so a
// saved sketch needs nothing else. Only when some part finds no room are nodes pushed apart.
/* global BOX_HEIGHT, CELL, Claims, TEXT_HEIGHT, areaAt, around, boxWidth, canFail, crampedRoute, doCross,
   isEnd, pieceOf, place, remarkWidth, routesOf, shortfallOf, textWidth */

const MORE_ROUTES = 80; // routes tried after a clear one that crosses a wire
const MOST_CHECKS = 400_000; // for one edit, so that a hopeless tangle does not hang the page
const SIDES = [[0, -1], [0, 1], [1, -1], [-1, -1], [1, 1], [-1, 1], [-1, 0], [1, 0]];

function spotsOf(drawing) {
  const spots = new Map(drawing.nodes.map((node) => {
    const size = canFail(drawing, node) ? [boxWidth(node.name), BOX_HEIGHT] : [0, 0];
    return [node.name, { node, name: node.name, at: place(node), size, neighbours: new Set() }];
  }));
  for (const { tail, head } of drawing.links) {
    spots.get(tail).neighbours.add(spots.get(head));
    spots.get(head).neighbours.add(spots.get(tail));
  }
  return spots;
}

function bundlesOf(drawing, spots) {
  const bundles = new Map();
  for (const link of drawing.links) {
    const key = JSON.stringify([link.tail, link.head].toSorted());
    if (!bundles.has(key)) bundles.set(key, { links: [], key });
    bundles.get(key).links.push(link);
  }
  const level = spots.get(drawing.sources[0]).at[1];
  for (const bundle of bundles.values()) {
    const pair = JSON.parse(bundle.key).map((name) => spots.get(name));
    const ends = pair.map((spot, i) => {
      const sideOf = (other) => Math.sign(other.at[0] - spot.at[0]);
      const sides = [...spot.neighbours].filter((other) => other !== pair[1 - i]).map(sideOf);
      return { ...spot,
        // Wires that met outside a node that can fail would seem to get round it.
        net: spot.size[0] ? Symbol() : spot.name,
        fan: sides.filter((side) => side === sideOf(pair[1 - i])).length,
        endsRow: sides.length > 0 && sides.every((side) => side < 0) && !drawing.sinks.includes(spot.name),
        startsRow: sides.every((side) => side > 0) && (sides.length > 0 || drawing.sinks.includes(spot.name)) &&
          !drawing.sources.includes(spot.name) };
    });
    // A branch keeps to the lane of the end at which it has less company.
    bundle.ends = ends.toSorted((a, b) => a.fan - b.fan || Math.abs(b.at[1] - level) - Math.abs(a.at[1] - level));
    bundle.line = pieceOf(pair[0].at, pair[1].at);
    bundle.nodes = pair.map((spot) => spot.node);
  }
  const sloping = [...bundles.values()].filter(({ line }) => line.left < line.right && line.top < line.bottom);
  const makeAnX = (a, b) => doCross(a, b) && Math.max(a.length, b.length) < 2 * Math.min(a.length, b.length);
  for (const one of sloping) one.isDiagonal = sloping.some((other) => makeAnX(one.line, other.line));
  // The short ones first, so that a bypass goes round them.
  const span = ({ line }) => line.right - line.left + line.bottom - line.top;
  return [...bundles.values()].toSorted((one, other) => span(one) - span(other));
}

// The places for a node's name, or for the value of a node that can fail.
function* labelsOf(drawing, { node, at, size: [width, height] }) {
  const text = width ? remarkWidth(node) : textWidth(node.name);
  const outwards = drawing.sources.includes(node.name) ? [-1, 0] : [1, 0];
  const first = width ? [[0, 1]] : isEnd(drawing, node) ? [outwards] : [];
  for (const gap of [2, 7, 14, 22]) {
    for (const [right, down] of [...first, ...SIDES]) {
      const centre = [at[0] + right * (((width || 10) + text) / 2 + gap), at[1] + down * (((height || 10) + TEXT_HEIGHT) / 2 + gap)];
      yield { areas: [areaAt(centre, text, TEXT_HEIGHT)], centre, right };
    }
  }
}

// The first option that is clear and crosses nothing, or else the one that crosses least.
function bestOf(options, claims, mayCross) {
  let [best, least, patience] = [null, Infinity, MORE_ROUTES];
  for (const option of options) {
    const cost = claims.cost(option);
    if (cost < least) [best, least] = [option, cost];
    if (best && (!least || mayCross || !patience--)) break;
  }
  return [best, least];
}

// Each job takes the best room that those before it have left.
function settled(spots, jobs, preferStraight) {
  const [claims, taken, stuck] = [new Claims(), new Map(), []];
  let crossings = 0;
  for (const { node, name, at, size: [width, height] } of spots.values()) {
    const body = { areas: [areaAt(at, width || 10, height || 10, width ? 4 : 7, name)] };
    if (claims.cost(body)) stuck.push({ nodes: [node] });
    claims.add(body);
  }
  for (const job of jobs) {
    const [best, cost] = bestOf(job.options(claims, preferStraight), claims, job.isDiagonal || preferStraight);
    taken.set(job, best ?? job.cramped());
    if (!best) {
      stuck.push(job);
      continue;
    }
    claims.add(best);
    crossings += Math.floor(cost);
  }
  return { claims, taken, stuck, crossings };
}

function laidOut(drawing) {
  const spots = spotsOf(drawing);
  const { left, top, right, bottom } = around([...spots.values()].map(({ at }) => areaAt(at, 0, 0)));
  const reach = Math.min(Math.max(right - left, bottom - top), bottom - top + 20 * CELL) + 12 * CELL;
  const bundles = bundlesOf(drawing, spots).map((bundle) =>
    ({ ...bundle, options: (claims, preferStraight) => routesOf({ ...bundle, claims }, reach, preferStraight), cramped: () => crampedRoute(bundle) }));
  const labels = [...spots.values()].map((spot) =>
    ({ nodes: [spot.node], options: () => labelsOf(drawing, spot), cramped: () => labelsOf(drawing, spot).next().value }));
  let jobs = [...bundles, ...labels];
  let last = settled(spots, jobs);
  let [best, checks] = [last, last.claims.checks];
  // What found no room chooses first next time.
  for (let again = 0; again < 2 && best.stuck.length && checks < MOST_CHECKS / 20; again++) {
    jobs = [...new Set([...last.stuck.filter((job) => job.options), ...jobs])];
    last = settled(spots, jobs);
    checks += last.claims.checks;
    if (last.stuck.length < best.stuck.length) best = last;
  }
  // Right angles are not worth crossings that straight wires would not have.
  if (best.crossings || best.stuck.length) {
    const straight = settled(spots, [...bundles, ...labels], true);
    checks += straight.claims.checks;
    if ((straight.stuck.length - best.stuck.length || straight.crossings - best.crossings) < 0) best = straight;
  }
  const drawn = new Map(bundles.flatMap((job) => job.links.map((link, i) => [link, best.taken.get(job).drawn[i]])));
  return { drawn: drawing.links.map((link) => drawn.get(link)), labels: labels.map((job) => best.taken.get(job)),
    claims: best.claims, stuck: best.stuck, checks };
}

let remembered = {};

// How each link is `drawn` and where the nodes' `labels` go, in the drawing's own order.
export function layoutOf(drawing) {
  const key = JSON.stringify(drawing);
  if (remembered.key !== key) remembered = { key, layout: laidOut(drawing) };
  return remembered.layout;
}

// The gaps that can be opened about these nodes, as pushes: [nodes, axis, way]. A gap across the
// whole drawing keeps its rows and columns in line.
function gapsAbout(drawing, cramped, keep) {
  return [..."xy"].flatMap((axis) => {
    const places = cramped.map((node) => node[axis]);
    const [low, high] = [Math.min(...places), Math.max(...places)];
    const gaps = new Map();
    for (const cut of [high - 0.5, low + 0.5, low - 0.5, high + 0.5]) {
      const [before, after] = [-1, 1].map((side) => drawing.nodes.filter((node) => side * (node[axis] - cut) > 0));
      const backwards = after.includes(keep) || (!before.includes(keep) && before.length < after.length);
      if (before.length && after.length) gaps.set(before.length, backwards ? [before, axis, -1] : [after, axis, 1]);
    }
    return [...gaps.values()];
  });
}

// Ways to make room, the plainest and smallest first: some pushes, and by how many cells.
function* remediesOf(drawing, job, keep) {
  const gaps = gapsAbout(drawing, job.nodes, keep);
  const short = job.links && shortfallOf(job);
  if (short?.cells > 0) yield [gaps.filter(([, axis]) => axis === short.axis).slice(0, 1), short.cells];
  const steps = job.nodes.filter((node) => node !== keep)
    .flatMap((node) => [..."yx"].flatMap((axis) => [[[node], axis, 1], [[node], axis, -1]]));
  for (const cells of [1, 2, 3, 5, 8, 13, 21, 34, 55]) {
    for (const push of cells <= 5 ? [...gaps, ...steps] : gaps) yield [[push], cells];
    yield [gaps, Math.ceil(cells / 2)];
  }
}

// Pushes nodes apart until every part has room. The node `keep` stays where it is.
export function makeRoom(drawing, keep) {
  if (!layoutOf(drawing).stuck.length) return;
  let { stuck, checks } = laidOut(drawing); // afresh, as the remembered nodes may be a copy's
  const push = (pushes, cells) => {
    for (const [nodes, axis, way] of pushes) for (const node of nodes) node[axis] += way * cells;
  };
  const helps = () => {
    const tried = laidOut(drawing);
    checks += tried.checks;
    return tried.stuck.length < stuck.length && (stuck = tried.stuck);
  };
  const mend = (job) => {
    for (const [pushes, cells] of remediesOf(drawing, job, keep)) {
      if (checks > MOST_CHECKS) return false;
      push(pushes, cells);
      if (helps()) return true;
      push(pushes, -cells);
    }
    return false;
  };
  while (stuck.length && stuck.some(mend));
  // Too much is cramped to mend piece by piece, so the whole drawing grows.
  const centre = { ...(drawing.nodes.includes(keep) ? keep : drawing.nodes[0]) };
  const start = drawing.nodes.map(({ x, y }) => ({ x, y }));
  let best = start;
  for (const scale of [1.25, 1.5, 2, 3, 4, 6]) {
    if (!stuck.length || checks > 3 * MOST_CHECKS) break;
    const grown = start.map(({ x, y }) =>
      ({ x: centre.x + Math.round((x - centre.x) * scale), y: centre.y + Math.round((y - centre.y) * scale) }));
    drawing.nodes.forEach((node, i) => Object.assign(node, grown[i]));
    if (helps()) best = grown;
  }
  drawing.nodes.forEach((node, i) => Object.assign(node, best[i]));
}
