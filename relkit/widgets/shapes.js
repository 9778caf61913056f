// The room that a sketch's parts take, in points with y downwards.
//
// A claim is some `areas` and some `pieces` of wire. Each piece belongs to a `net`: wires of one net
// are joined anyway, so they may run together. Those of different nets may only cross, and plainly.
/* global CELL */

export const BOX_HEIGHT = 24;
export const TEXT_HEIGHT = 14;
const SQUARE = 96; // the side of the squares by which claims are looked up
const APART = 7; // wires of different nets
const BERTH = 4.5; // a wire and an area: enough for a hop

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = '11px "DejaVu Sans", Verdana, sans-serif';
const measured = new Map();

export function textWidth(text) {
  if (!measured.has(text)) measured.set(text, Math.ceil(ruler.measureText(text).width));
  return measured.get(text);
}

export const place = ({ x, y }) => [x * CELL, -y * CELL || 0];
export const boxWidth = (name) => Math.max(34, textWidth(name) + 16);
export const remarkWidth = (part) => Math.max(44, textWidth(String(part.p)));
export const areaAt = ([x, y], width, height, grip = 0, node = null) =>
  ({ left: x - width / 2, top: y - height / 2, right: x + width / 2, bottom: y + height / 2, grip, node });

export function around(areas) {
  const all = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (const area of areas) {
    for (const side of ["left", "top"]) all[side] = Math.min(all[side], area[side]);
    for (const side of ["right", "bottom"]) all[side] = Math.max(all[side], area[side]);
  }
  return all;
}

// `from` is the node that it leaves, if any.
export function pieceOf(a, b, net, from) {
  const [dx, dy] = [b[0] - a[0], b[1] - a[1]];
  return { a, b, net, from, dx, dy, length: Math.sqrt(dx * dx + dy * dy),
    left: Math.min(a[0], b[0]), top: Math.min(a[1], b[1]), right: Math.max(a[0], b[0]), bottom: Math.max(a[1], b[1]) };
}

const areNear = (one, other, gap) =>
  one.left < other.right + gap && other.left < one.right + gap &&
  one.top < other.bottom + gap && other.top < one.bottom + gap;
// How far a point is to one side of a piece's line, and how far along it.
const sideOf = ({ a, dx, dy, length }, x, y) => (dx * (y - a[1]) - dy * (x - a[0])) / length;
const reachOf = ({ a, dx, dy, length }, x, y) => (dx * (x - a[0]) + dy * (y - a[1])) / length;
const straddles = (line, { a, b }) => sideOf(line, a[0], a[1]) * sideOf(line, b[0], b[1]) < 0;

export const doCross = (one, other) => straddles(one, other) && straddles(other, one);

function isBeside(piece, [x, y]) {
  const reach = reachOf(piece, x, y);
  return sideOf(piece, x, y) ** 2 + Math.max(0, -reach, reach - piece.length) ** 2 < APART ** 2;
}

function doWiresClash(one, other) {
  if (one.net === other.net) return false;
  const cosine = (one.dx * other.dx + one.dy * other.dy) / (one.length * other.length);
  if (one.from !== undefined && one.from === other.from) return cosine > 0.97; // both leave one box
  return isBeside(one, other.a) || isBeside(one, other.b) || isBeside(other, one.a) || isBeside(other, one.b) ||
    (Math.abs(cosine) > 0.97 && doCross(one, other));
}

export function doesCut(piece, area) {
  if (area.node !== null && (area.node === piece.net || area.node === piece.from)) return false;
  if (!areNear(piece, area, BERTH)) return false;
  const { left, top, right, bottom } = area;
  const across = (Math.abs(piece.dy) * (right - left + 2 * BERTH) + Math.abs(piece.dx) * (bottom - top + 2 * BERTH)) / piece.length;
  return Math.abs(sideOf(piece, (left + right) / 2, (top + bottom) / 2)) < across / 2;
}

function doClash(one, other) {
  if (one.a && other.a) return doWiresClash(one, other);
  if (one.a || other.a) return one.a ? doesCut(one, other) : doesCut(other, one);
  // What can be clicked has a `grip` round it, which only a label may enter.
  return areNear(one, other, one.grip && other.grip ? one.grip + other.grip : 2);
}

function squaresUnder({ left, top, right, bottom }, margin) {
  const keys = [];
  for (let i = Math.floor((left - margin) / SQUARE); i * SQUARE <= right + margin; i++) {
    for (let j = Math.floor((top - margin) / SQUARE); j * SQUARE <= bottom + margin; j++) keys.push(i * 4096 + j);
  }
  return keys;
}

// All that has been claimed so far.
export class Claims {
  squares = new Map();
  bands = [];
  checks = 0; // a measure of the work done

  add({ areas, pieces = [], band }) {
    if (band) this.bands.push(band);
    for (const each of [...areas, ...pieces]) {
      for (const key of squaresUnder(each, CELL)) {
        if (!this.squares.has(key)) this.squares.set(key, []);
        this.squares.get(key).push(each);
      }
    }
  }

  // Whether something near the shape passes the test. One thing may be put to it twice.
  some(shape, test) {
    this.checks++;
    return squaresUnder(shape, 0).some((key) =>
      this.squares.get(key)?.some((other) => areNear(shape, other, CELL) && test(other)));
  }

  isClear(shape) {
    return !this.some(shape, (other) => doClash(shape, other));
  }

  crossedBy(piece) {
    const crossed = [];
    this.some(piece, (other) => void (other.a && other.net !== piece.net && doCross(piece, other) && crossed.push(other)));
    return crossed;
  }

  // One for each net that a claim crosses, a little if its `band` of lanes is close to another's,
  // and Infinity if it is not clear.
  cost({ areas, pieces = [], band }) {
    if (![...areas, ...pieces].every((shape) => this.isClear(shape))) return Infinity;
    const nets = new Set(pieces.flatMap((piece) => this.crossedBy(piece)).map((other) => other.net));
    return nets.size + (band && this.bands.some((other) => areNear(band, other, 0)) ? 0.01 : 0);
  }
}
