// Paints a drawing, edits it at random, and finds faults from the SVG alone.
/* global addInSeries, addLink, addNode, addVote, elementsOf, isEnd, make, makeRoom, nodeNear, pictureOf, remove,
   setVote */

function show(drawing) {
  const { groups, bounds: { left, top, right, bottom } } = pictureOf(drawing, (part) => String(part.p));
  const [width, height] = [right - left + 20, bottom - top + 20];
  const shown = groups.map(({ part, shapes }) => Object.assign(make("g", {}, ...shapes), { owner: part }));
  const style = `width: ${width}px; height: ${height}px`;
  const svg = make("svg", { viewBox: `${left - 10} ${top - 10} ${width} ${height}`, style }, ...shown);
  document.body.replaceChildren(make("div", { class: "relkit-sketch" }, svg));
  return shown;
}

const boxOf = (shape) => DOMRect.fromRect(shape.getBBox()).toJSON();
const isIn = ([x, y], box) => x > box.x && x < box.x + box.width && y > box.y && y < box.y + box.height;
const meet = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;

// A point for every second pixel of a wire, with the wire's direction there.
function* walk(points) {
  for (const [i, to] of points.slice(1).entries()) {
    const [dx, dy] = [to.x - points[i].x, to.y - points[i].y];
    const length = Math.hypot(dx, dy);
    for (let far = 0; far <= length; far += 2) {
      yield { at: [to.x - (dx * far) / length, to.y - (dy * far) / length], way: [dx / length, dy / length] };
    }
  }
}

export function faults(drawing) {
  const [found, solids, wires] = [new Set(), [], []];
  for (const group of show(drawing)) {
    const part = group.owner;
    const link = drawing.links.find((each) => each === part || each.members?.includes(part));
    for (const shape of group.querySelectorAll(".box, .dot, .aside")) {
      solids.push({ part, link, box: boxOf(shape), isLabel: shape.matches(".aside") });
    }
    const [box, name] = [group.querySelector(".box"), group.querySelector("text:not(.aside)")];
    if (box && name.getBBox().width > box.getBBox().width) found.add(`${part.name} is wider than its box`);
    for (const line of group.querySelectorAll("polyline")) {
      const points = [...line.points].map(({ x, y }) => ({ x, y }));
      const node = drawing.nodes.find(({ x, y }) => points[0].x === 16 * x && points[0].y === -16 * y);
      if (node && ![link.tail, link.head].includes(node.name)) found.add(`a stray wire at ${node.name}`);
      wires.push({ link, node, points, box: boxOf(line) });
    }
  }
  for (const [i, one] of solids.entries()) {
    for (const other of solids.slice(0, i)) {
      if (meet(one.box, other.box)) found.add(`${one.part.name} covers ${other.part.name}`);
    }
  }
  const pixels = new Map();
  let crossings = 0;
  for (const wire of wires) {
    const near = solids.filter(({ box }) => meet(box, wire.box));
    for (const { at, way } of walk(wire.points)) {
      const under = near.filter(({ box }) => isIn(at, box));
      for (const { part, link, isLabel } of under) {
        if (isLabel || (link !== wire.link && part !== wire.node)) found.add(`a wire runs through ${part.name}`);
      }
      if (under.length) continue;
      const key = Math.round(at[0] / 3) * 1e5 + Math.round(at[1] / 3);
      if (!pixels.has(key)) pixels.set(key, []);
      for (const other of pixels.get(key)) {
        if (other.wire.node === wire.node || (other.wire.link === wire.link && (!wire.node || !wire.link.name))) continue;
        crossings++;
        const isAlong = Math.abs(way[0] * other.way[0] + way[1] * other.way[1]) > 0.98;
        const isEndOn = [wire, other.wire].some(({ points }) => points.length < 7 &&
          points.some(({ x, y }) => Math.hypot(x - at[0], y - at[1]) < 1));
        const isHop = [wire, other.wire].some(({ points }) => points.some(({ x, y }) => x % 0.25 && Math.hypot(x - at[0], y - at[1]) < 7));
        if ((isAlong || isEndOn) && !isHop) found.add(`wires of ${wire.node?.name} and ${other.wire.node?.name} join`);
      }
      pixels.get(key).push({ wire, way });
    }
  }
  const isSquare = wires.every(({ points }) => points.slice(1).every((to, i) =>
    to.x === points[i].x || to.y === points[i].y || Math.hypot(to.x - points[i].x, to.y - points[i].y) < 4));
  return { faults: [...found], isSquare, crosses: crossings > 0 };
}

// As the widget does after an edit. Returns how many cells each node was pushed.
export function settle(drawing, keep) {
  const before = structuredClone(drawing.nodes);
  makeRoom(drawing, keep);
  return drawing.nodes.map(({ x, y }, i) => Math.hypot(x - before[i].x, y - before[i].y));
}

export function editAtRandom(drawing, seed, count) {
  const below = (n) => Math.floor(((seed = (seed * 48271) % 2147483647) / 2147483647) * n);
  const any = (list) => list[below(list.length)];
  const near = ({ x, y }) => ({ x: x + below(21) - 10, y: y + below(17) - 8 });
  const edits = {
    join: (node) => {
      const other = any(drawing.nodes.filter((each) => each !== node));
      return addLink(drawing, node.name, other.name);
    },
    branch: (node) => addLink(drawing, node.name, addNode(drawing, near(node)).name),
    drag: (node) => {
      const to = near(node);
      return nodeNear(drawing, to, node) ? node : Object.assign(node, to);
    },
    series: (_, link) => link && addInSeries(drawing, link),
    parallel: (_, link) => link && addLink(drawing, link.tail, link.head),
    oneWay: (_, link) => link && Object.assign(link, { oneWay: !link.oneWay }),
    rename: (_, __, element) => element && Object.assign(element, { name: any(["A", "Main feed pump 2", "W".repeat(25)]) }),
    value: (_, __, element) => element && Object.assign(element, { p: 0.999999123456789 }),
    remove: (node, link, element) => remove(drawing, any([link, element, isEnd(drawing, node) ? link : node]) ?? link),
    block: (_, link) => drawing.failing !== "nodes" &&
      (link?.members ? setVote(drawing, link, 2, 2 + below(4)) : addVote(drawing, link)),
  };
  const steps = [];
  for (let i = 0; i < count; i++) {
    const edit = any([...Object.keys(edits), "series", "join", "drag"]);
    const part = edits[edit](any(drawing.nodes), any(drawing.links), any(elementsOf(drawing)));
    const pushed = settle(drawing, part);
    const isKept = !pushed[drawing.nodes.indexOf(part)];
    steps.push({ edit, pushed, isKept, faults: faults(drawing).faults });
    if (steps.at(-1).faults.length) break;
  }
  return { steps, drawing };
}
