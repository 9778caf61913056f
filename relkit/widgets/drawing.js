// The sketch's drawing, as sketches.py describes it, and the edits that can be made to it.

export const CELL = 16; // points between the grid's dots
const USUAL_P = 0.9;

export const nodeOf = (drawing, name) => drawing.nodes.find((node) => node.name === name);
export const isEnd = (drawing, node) => [...drawing.sources, ...drawing.sinks].includes(node.name);
export const canFail = (drawing, node) => drawing.failing !== "links" && !isEnd(drawing, node);
export const distance = (one, other) => Math.hypot(one.x - other.x, one.y - other.y);
export const nodeNear = (drawing, at, except) =>
  drawing.nodes
    .filter((node) => node !== except && distance(node, at) < 2)
    .toSorted((one, other) => distance(one, at) - distance(other, at))[0];
export const beside = (drawing, link) =>
  drawing.links.filter((other) =>
    [other.tail, other.head].toSorted().join("\n") === [link.tail, link.head].toSorted().join("\n"));

function freshName(drawing, letters) {
  const taken = new Set([...drawing.nodes, ...drawing.links].map((each) => each.name));
  for (let i = 0; ; i++) {
    const name = letters[i % letters.length] + (Math.floor(i / letters.length) || "");
    if (!taken.has(name)) return name;
  }
}

export function addNode(drawing, { x, y }) {
  const node = { name: freshName(drawing, "abcdefghijkmnpruvwxyz"), x, y, p: USUAL_P };
  while (nodeNear(drawing, node)) node.y += 1;
  drawing.nodes.push(node);
  return node;
}

export function addLink(drawing, tail, head, oneWay = false) {
  // No Q, R or S: those are the formulas' letters.
  const name = drawing.failing === "nodes" ? null : freshName(drawing, "ABCDEFGHIJKLMNOPUVWXYZ");
  drawing.links.push({ name, tail, head, oneWay, p: USUAL_P });
  return drawing.links.at(-1);
}

export function addInSeries(drawing, link) {
  const [tail, head] = [nodeOf(drawing, link.tail), nodeOf(drawing, link.head)];
  const [along, across] = Math.abs(head.x - tail.x) >= Math.abs(head.y - tail.y) ? "xy" : "yx";
  const middle = (tail[along] + head[along]) / 2;
  const shortBy = Math.max(0, 10 - Math.abs(head[along] - tail[along]));
  for (const node of drawing.nodes) if (node[along] > middle) node[along] += shortBy;
  const at = { x: Math.round((tail.x + head.x) / 2), y: Math.round((tail.y + head.y) / 2) };
  at[across] += 2 * (beside(drawing, link).length - 1); // clear of the links that stay
  link.head = addNode(drawing, at).name;
  return addLink(drawing, link.head, head.name, link.oneWay);
}

export function remove(drawing, part) {
  const touches = (link, node) => link.tail === node.name || link.head === node.name;
  const isNode = drawing.nodes.includes(part);
  drawing.links = drawing.links.filter((link) => (isNode ? !touches(link, part) : link !== part));
  drawing.nodes = drawing.nodes.filter(
    (node) => isEnd(drawing, node) || drawing.links.some((link) => touches(link, node)));
}
