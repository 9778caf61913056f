// The sketch's drawing, as sketches.py describes it, and the edits that can be made to it.
/* global layoutOf */

export const CELL = 16; // points between the grid's dots
export const MOST_MEMBERS = 20;
const USUAL_P = 0.9;
const ELEMENT_LETTERS = "ABCDEFGHIJKLMNOPUVWXYZ"; // no Q, R or S: those are the formulas'

export const nodeOf = (drawing, name) => drawing.nodes.find((node) => node.name === name);
export const isEnd = (drawing, node) => [...drawing.sources, ...drawing.sinks].includes(node.name);
export const canFail = (drawing, node) => drawing.failing !== "links" && !isEnd(drawing, node);
export const distance = (one, other) => Math.hypot(one.x - other.x, one.y - other.y);
export const nodeNear = (drawing, at, except) =>
  drawing.nodes
    .filter((node) => node !== except && distance(node, at) < 2)
    .toSorted((one, other) => distance(one, at) - distance(other, at))[0];
const membersOf = (drawing) => drawing.links.flatMap((link) => link.members ?? []);
export const partsOf = (drawing) => [...drawing.links, ...membersOf(drawing), ...drawing.nodes];
export const elementsOf = (drawing) =>
  drawing.links.flatMap((link) => link.members ?? (link.name ? [link] : []));
export const linkOf = (drawing, part) =>
  drawing.links.find((link) => link === part || link.members?.includes(part));

export function repeatedNames(drawing) {
  const names = elementsOf(drawing).map((element) => element.name);
  return new Set(names.filter((name, i) => names.indexOf(name) < i));
}

function freshName(drawing, letters) {
  const taken = new Set(partsOf(drawing).map((each) => each.name));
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
  const name = drawing.failing === "nodes" ? null : freshName(drawing, ELEMENT_LETTERS);
  drawing.links.push({ name, tail, head, oneWay, p: USUAL_P });
  return drawing.links.at(-1);
}

// The new node goes where the link's box was, so the new element stays in the link's lane.
export function addInSeries(drawing, link) {
  const [tail, head] = [nodeOf(drawing, link.tail), nodeOf(drawing, link.head)];
  const { middle: [x, y], isUpright } = layoutOf(drawing).drawn[drawing.links.indexOf(link)];
  const at = { x: Math.round(x / CELL) || 0, y: Math.round(-y / CELL) || 0 };
  const along = isUpright ? "y" : "x";
  const [low, high] = [tail[along], head[along]].toSorted((one, other) => one - other);
  if (low <= at[along] && at[along] <= high) {
    const shortBy = Math.max(0, 10 - (high - low));
    for (const node of drawing.nodes) if (node[along] > (low + high) / 2) node[along] += shortBy;
    at[along] = Math.round((low + high + shortBy) / 2) || 0;
  }
  link.head = addNode(drawing, at).name;
  return addLink(drawing, link.head, head.name, link.oneWay);
}

export function addVote(drawing, link) {
  let block = link ?? addLink(drawing, drawing.sources[0], drawing.sinks[0]);
  if (block.members) block = addInSeries(drawing, block);
  Object.assign(block, { members: block.name ? [{ name: block.name, p: block.p }] : [], name: null });
  setVote(drawing, block, 2, 3);
  return block;
}

export function setVote(drawing, block, k, n) {
  if (![k, n].every(Number.isInteger) || k < 1 || k > n || n < 2 || n > MOST_MEMBERS) return false;
  Object.assign(block, { k, members: block.members.slice(0, n) });
  while (block.members.length < n) {
    const p = block.members.at(-1)?.p ?? USUAL_P;
    block.members.push({ name: freshName(drawing, ELEMENT_LETTERS), p });
  }
  return true;
}

function removeMember(block, member) {
  block.members = block.members.filter((each) => each !== member);
  block.k = Math.min(block.k, block.members.length);
  if (block.members.length > 1) return;
  Object.assign(block, block.members[0]);
  delete block.members;
  delete block.k;
}

export function remove(drawing, part) {
  const owner = linkOf(drawing, part);
  if (owner && owner !== part) return removeMember(owner, part);
  const touches = (link, node) => link.tail === node.name || link.head === node.name;
  drawing.links = drawing.links.filter((link) => (owner ? link !== part : !touches(link, part)));
  drawing.nodes = drawing.nodes.filter(
    (node) => isEnd(drawing, node) || drawing.links.some((link) => touches(link, node)));
}
