// The picture of a sketch's drawing, after rk.draw's.
/* global BOX_HEIGHT, TEXT_HEIGHT, areaAt, around, boxWidth, canFail, isEnd, layoutOf, partsOf, pieceOf,
   place, remarkWidth, repeatedNames, textWidth, voteRadius, voteText */

const HOP = 4;

export function make(tag, attributes = {}, ...children) {
  const isSvg = "svg g rect circle polyline polygon text pattern".split(" ").includes(tag);
  const made = document.createElementNS(`http://www.w3.org/${isSvg ? "2000/svg" : "1999/xhtml"}`, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

const rectangle = (kind, [x, y], width, height) =>
  make("rect", { class: kind, x: x - width / 2, y: y - height / 2, width, height });
const lettering = (kind, [x, y], text) => make("text", { class: kind, x, y: y + 4 }, text);

// Where wires cross without joining, the more level one hops. Two slanted ones need not.
function hopsOn(piece, claims) {
  const { a: [x, y], dx, dy, length } = piece;
  const reaches = claims.crossedBy(piece)
    .filter((other) => (!dy || !other.dx) && Math.abs(dy) / length < Math.abs(other.dy) / other.length)
    .map((other) => (length * ((other.a[0] - x) * other.dy - (other.a[1] - y) * other.dx)) / (dx * other.dy - dy * other.dx));
  const arc = (reach) => [0, 1, 2, 3, 4].map((step) => {
    const [along, up] = [reach - HOP * Math.cos((step * Math.PI) / 4), Math.sign(dx) * HOP * Math.sin((step * Math.PI) / 4)];
    return [x + (along * dx + up * dy) / length, y + (along * dy - up * dx) / length];
  });
  return [...new Set(reaches.map(Math.round))].toSorted((one, other) => one - other).flatMap(arc);
}

function wireShape(points, net, claims) {
  const path = points.flatMap((point, i) => (i ? [...hopsOn(pieceOf(points[i - 1], point, net), claims), point] : [point]));
  return make("polyline", { class: "wire", points: path.join(" ") });
}

// Each part's SVG `shapes` and `bounds`, and the bounds of them all.
export function pictureOf(drawing, remarkOf) {
  const { drawn, labels, claims } = layoutOf(drawing);
  const repeated = repeatedNames(drawing);
  const groups = new Map(partsOf(drawing).map((part) => [part, { part, shapes: [], areas: [] }]));

  function add(part, areas, ...shapes) {
    groups.get(part).areas.push(...areas);
    groups.get(part).shapes.push(...shapes);
  }

  function addWire(part, points, net) {
    add(part, points.map((point) => areaAt(point, 0, 0)), wireShape(points, net, claims));
  }

  // A remark beside its box keeps close to it, though there is room for a longer one.
  function addBox(part, { at, remarkAt: [x, y], right }) {
    const [width, remark] = [boxWidth(part.name), remarkOf(part)];
    const spare = Math.max(0, remarkWidth(part) - textWidth(remark) - 4) / 2;
    add(part, [areaAt(at, width, BOX_HEIGHT), areaAt([x, y], remarkWidth(part), TEXT_HEIGHT)],
      rectangle("box", at, width, BOX_HEIGHT),
      ...(repeated.has(part.name) ? [rectangle("wire", at, width - 6, BOX_HEIGHT - 6)] : []),
      rectangle("grip", at, width + 8, BOX_HEIGHT + 8),
      lettering("", at, part.name),
      lettering("aside", [x - right * spare, y], remark));
  }

  drawing.links.forEach((link, i) => {
    const { boxes, halves, feeds, arrow, circle } = drawn[i];
    halves.forEach(([end, points], j) => addWire(link.members?.[j] ?? link, points, end.net));
    if (arrow) {
      const transform = `translate(${arrow.at}) rotate(${(arrow.angle * 180) / Math.PI})`;
      add(link, [], make("polygon", { class: "arrow", points: "4,0 -4,-3.4 -4,3.4", transform }));
    }
    if (link.members) {
      const [[cx, cy], r] = [circle, voteRadius(link)];
      add(link, [areaAt(circle, 2 * r, 2 * r)], make("circle", { class: "box", cx, cy, r }),
        make("circle", { class: "grip", cx, cy, r: r + 4 }), lettering("", circle, voteText(link)));
      link.members.forEach((member, j) => {
        addWire(member, feeds[j], halves[j][0].net);
        addBox(member, boxes[j]);
      });
    } else if (link.name) {
      addBox(link, boxes[0]);
    } else {
      add(link, [], rectangle("grip", boxes[0].at, 16, 16));
    }
  });

  drawing.nodes.forEach((node, i) => {
    const [at, { areas, centre, right }] = [place(node), labels[i]];
    if (canFail(drawing, node)) return addBox(node, { at, remarkAt: centre, right });
    const [cx, cy] = at;
    add(node, [areaAt(at, 24, 24), ...areas], make("circle", { class: "grip", cx, cy, r: 12 }),
      make("circle", { class: "dot", cx, cy, r: isEnd(drawing, node) ? 4 : 2.6 }), lettering("aside", centre, node.name));
  });

  const all = [...groups.values()].map(({ part, shapes, areas }) => ({ part, shapes, bounds: around(areas) }));
  return { groups: all, bounds: around(all.map((group) => group.bounds)) };
}
