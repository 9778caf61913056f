// The room that a sketch's parts take, in points with y downwards.
//
// A claim is some `areas` and some `pieces` of wire. Each piece belongs to a `net`: wires of one net
// are joined anyway, so they may run together. Those of different nets may only cross, and plainly.
/* global CELL */

export const BOX_HEIGHT = 24;
export const TEXT_HEIGHT = 14;
const SQUARE = 96; // the side of the squares by which claims are looked up
const APART = 7; // wires of different nets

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
export const areaAt = ([x, y], width, height, more) =>
  ({ left: x - width / 2, top: y - height / 2, right: x + width / 2, bottom: y + height / 2, ...more });

export function around(areas) {
  const all = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (const area of areas) {
    for (const side of ["left", "top"]) all[side] = Math.min(all[side], area[side]);
    for (const side of ["right", "bottom"]) all[side] = Math.max(all[side], area[side]);
  }
  return all;
}

export const pieceOf = (a, b, net, from) => ({ a, b, net, from,
  left: Math.min(a[0], b[0]), top: Math.min(a[1], b[1]), right: Math.max(a[0], b[0]), bottom: Math.max(a[1], b[1]) });

const areNear = (one, other, gap) =>
  one.left < other.right + gap && other.left < one.right + gap &&
  one.top < other.bottom + gap && other.top < one.bottom + gap;
const lengthOf = ({ a, b }) => Math.hypot(b[0] - a[0], b[1] - a[1]);
// How far a point is to one side of a piece's line, and how far along it.
const sideOf = ({ a, b }, [x, y]) => ((b[0] - a[0]) * (y - a[1]) - (b[1] - a[1]) * (x - a[0])) / lengthOf({ a, b });
const reachOf = ({ a, b }, [x, y]) => ((b[0] - a[0]) * (x - a[0]) + (b[1] - a[1]) * (y - a[1])) / lengthOf({ a, b });

export const doCross = (one, other) =>
  sideOf(one, other.a) * sideOf(one, other.b) < 0 && sideOf(other, one.a) * sideOf(other, one.b) < 0;

function isBeside(piece, point) {
  const reach = reachOf(piece, point);
  return Math.hypot(sideOf(piece, point), Math.max(0, -reach, reach - lengthOf(piece))) < APART;
}

function doWiresClash(one, other) {
  if (one.net === other.net) return false;
  const cosine = (reachOf(one, other.b) - reachOf(one, other.a)) / lengthOf(other);
  if (one.from !== undefined && one.from === other.from) return cosine > 0.97; // both leave one box
  return isBeside(one, other.a) || isBeside(one, other.b) || isBeside(other, one.a) || isBeside(other, one.b) ||
    (Math.abs(cosine) > 0.97 && doCross(one, other));
}

export function doesCut(piece, area) {
  if (area.node !== undefined && (area.node === piece.net || area.node === piece.from)) return false;
  if (!areNear(piece, area, 2)) return false;
  const sides = [area.left - 2, area.right + 2].flatMap((x) =>
    [area.top - 2, area.bottom + 2].map((y) => sideOf(piece, [x, y])));
  return Math.min(...sides) < 0 && Math.max(...sides) > 0;
}

function doClash(one, other) {
  if (one.a && other.a) return doWiresClash(one, other);
  if (one.a || other.a) return one.a ? doesCut(one, other) : doesCut(other, one);
  // What can be clicked has a `grip` round it, which only a label may enter.
  return areNear(one, other, one.grip && other.grip ? one.grip + other.grip : 2);
}

// All that has been claimed so far.
export class Claims {
  squares = new Map();
  checks = 0; // a measure of the work done

  static keys({ left, top, right, bottom }, margin) {
    const keys = [];
    for (let i = Math.floor((left - margin) / SQUARE); i * SQUARE <= right + margin; i++) {
      for (let j = Math.floor((top - margin) / SQUARE); j * SQUARE <= bottom + margin; j++) keys.push(i * 4096 + j);
    }
    return keys;
  }

  add({ areas, pieces = [] }) {
    for (const each of [...areas, ...pieces]) {
      for (const key of Claims.keys(each, CELL)) {
        if (!this.squares.has(key)) this.squares.set(key, []);
        this.squares.get(key).push(each);
      }
    }
  }

  near(shape) {
    const found = new Set();
    for (const key of Claims.keys(shape, 0)) {
      for (const other of this.squares.get(key) ?? []) if (areNear(shape, other, CELL)) found.add(other);
    }
    return [...found];
  }

  // How many nets a claim would cross; Infinity if it is not clear.
  crossings({ areas, pieces = [] }) {
    const crossed = new Set();
    for (const each of [...areas, ...pieces]) {
      this.checks++;
      for (const other of this.near(each)) {
        if (doClash(each, other)) return Infinity;
        if (each.a && other.a && each.net !== other.net && doCross(each, other)) crossed.add(other.net);
      }
    }
    return crossed.size;
  }
}
