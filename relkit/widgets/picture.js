// The picture of a sketch's drawing, after rk.draw's.

export function make(tag, attributes = {}, ...children) {
  const isSvg = "svg g rect circle polyline polygon text pattern".split(" ").includes(tag);
  const made = document.createElementNS(`http://www.w3.org/${isSvg ? "2000/svg" : "1999/xhtml"}`, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

export const place = ({ x, y }) => [x * CELL, -y * CELL];
const boxWidth = (name) => Math.max(34, 7 * name.length + 16);
const rectangle = (kind, [x, y], width, height) =>
  make("rect", { class: kind, x: x - width / 2, y: y - height / 2, width, height });

function box([x, y], name, remark, isUpright) {
  const aside = isUpright ? { x: x + boxWidth(name) / 2 + 16, y: y + 3 } : { x, y: y + 24 };
  return [
    rectangle("box", [x, y], boxWidth(name), 24),
    rectangle("grip", [x, y], boxWidth(name) + 8, 32),
    make("text", { x, y: y + 4 }, name),
    make("text", { class: "aside", ...aside }, remark),
  ];
}

// Four points, with the box between the middle two. Links between the same nodes fan out.
export function wireOf(drawing, link) {
  const bundle = beside(drawing, link);
  const [[x0, y0], [x1, y1]] = [link.tail, link.head].map((end) => place(nodeOf(drawing, end)));
  if (link.tail === link.head) {
    const top = y0 - 40 * (bundle.indexOf(link) + 1);
    return [[x0, y0], [x0 - 30, top], [x0 + 30, top], [x0, y0]];
  }
  const angle = Math.atan2(y1 - y0, x1 - x0) + (link.tail === bundle[0].tail ? 0 : Math.PI);
  const [dx, dy] = [-Math.sin(angle), Math.cos(angle)];
  const widest = Math.max(...bundle.map((each) => boxWidth(each.name ?? "")));
  const pitch = Math.abs(dx) * widest + Math.abs(dy) * 30 + 9;
  const aside = pitch * (bundle.indexOf(link) - (bundle.length - 1) / 2);
  const bend = (share) => [x0 + (x1 - x0) * share + dx * aside, y0 + (y1 - y0) * share + dy * aside];
  return [[x0, y0], bend(0.25), bend(0.75), [x1, y1]];
}

export function linkParts(drawing, link, remark) {
  const wire = wireOf(drawing, link);
  const [x, y] = [0, 1].map((i) => (wire[1][i] + wire[2][i]) / 2);
  const parts = [make("polyline", { class: "wire", points: wire.join(" ") })];
  if (link.oneWay) {
    const angle = Math.atan2(wire[2][1] - y, wire[2][0] - x);
    const halfWidth = link.name ? boxWidth(link.name) / 2 : 0;
    const clear = Math.min(halfWidth / Math.abs(Math.cos(angle)), 12 / Math.abs(Math.sin(angle)));
    const transform = `translate(${x} ${y}) rotate(${(angle * 180) / Math.PI}) translate(${clear})`;
    parts.push(make("polygon", { class: "arrow", points: "11,0 3,-3.4 3,3.4", transform }));
  }
  if (!link.name) return [...parts, rectangle("grip", [x, y], 16, 16)];
  const isUpright = Math.abs(wire[2][1] - y) > 1.5 * Math.abs(wire[2][0] - x);
  return [...parts, ...box([x, y], link.name, remark, isUpright)];
}

export function nodeParts(drawing, node, remark) {
  const [cx, cy] = place(node);
  if (canFail(drawing, node)) return box([cx, cy], node.name, remark);
  // The name goes on the side that has fewer wires.
  const rise = drawing.links
    .filter((link) => link.tail === node.name || link.head === node.name)
    .flatMap((link) => [link.tail, link.head])
    .reduce((sum, end) => sum + Math.sign(nodeOf(drawing, end).y - node.y), 0);
  return [
    make("circle", { class: "grip", cx, cy, r: 14 }),
    make("circle", { class: "dot", cx, cy, r: isEnd(drawing, node) ? 4 : 2.2 }),
    make("text", { class: "aside", x: cx, y: cy + (rise > 0 ? 15 : -9) }, node.name),
  ];
}
