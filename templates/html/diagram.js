// The neighbourhood of a classifier or a declaration: supertypes above, subtypes below, users left, what it uses right.
// Where that is too wide for the screen, all are in one column.
const ROW = 32, BOX = 24, LINE = 15, LETTER = 7.6, MOST = 10;

/** The lines of a text in a box, broken between words if that can be done. */
function linesOf(text, width) {
  const upToFull = `[^]{1,${Math.floor((width - 8) / LETTER)}}`;
  return text.match(new RegExp(`${upToFull}(?:$|(?<=[_. ])|(?<=[a-z])(?=[A-Z]))|${upToFull}`, "gu")) ?? [""];
}

const widthOf = texts => Math.ceil(Math.max(8, ...texts.map(text => text.length)) * LETTER) + 16;
const heightOf = (row, width) => BOX + (linesOf(row.name, width).length - 1) * LINE;
const stroke = (d, kind) => svg("path", { d, class: kind });
const diamond = ({ feature }, x, y, step) => feature.aggregation && stroke(`M${x} ${y}l${step} -4l${step} 4l${-step} 4z`, feature.aggregation === "composite" ? "filled" : "tip");
const role = (text, x, y) => svg("text", { x, y, class: "role" }, text);

/** A box whose middle is at `y`. A row without a node is only a count. */
function box(row, x, y, width, isCentre) {
  const height = heightOf(row, width), top = y - height / 2;
  const line = (text, at) => svg("text", { x: x + width / 2, y: top + 16 + at * LINE, "text-anchor": "middle", class: row.node?.abstract ? "abstract" : null }, text);
  const label = linesOf(row.name, width).map(line);
  if (!row.node) return label;
  const parts = [svg("rect", { x, y: top, width, height, rx: 3 }), label];
  return isCentre ? svg("g", { class: "centre" }, parts) : svg("a", { href: address(row.node) }, parts);
}

/** At most MOST rows; the last says how many more there are. */
const capped = rows => (rows.length > MOST ? [...rows.slice(0, MOST - 1), { name: `and ${rows.length - MOST + 1} more` }] : rows);

function acrossLayout({ centre, left, right, above, below }) {
  const names = rows => widthOf(rows.map(row => row.name)), gap = rows => widthOf(rows.map(row => row.label ?? "")) * 0.9 + 34;
  const side = names(left), middle = names([centre, ...above, ...below]) + 36;
  const x = left.length ? side + gap(left) : 1, far = x + middle + gap(right), width = right.length ? far + names(right) + 1 : x + middle + 1;
  const reach = rows => ((rows.length - 1) * ROW) / 2, stack = rows => (rows.length ? rows.length * ROW + 20 : 0);
  const y = Math.max(reach(left), reach(right), stack(above)) + BOX / 2 + 4;
  const height = y + Math.max(reach(left), reach(right), stack(below)) + BOX / 2 + 4;

  // Each association runs from `from` to `to`, and bends near the centre, at `bend`.
  const association = (row, from, fromY, bend, to, toY, labelX, labelY) => row.feature && [
    stroke(`M${from} ${fromY}H${bend}V${toY}H${to}${row.isPlain ? "" : "m-7 -4l7 4l-7 4"}`), diamond(row, from, fromY, 7), role(row.label, labelX, labelY - 4),
  ];
  const beside = (rows, draw) => rows.map((row, at) => draw(row, y - reach(rows) + at * ROW));
  const stacked = (rows, direction, draw) => rows.map((row, at) => {
    const rowY = y + direction * ((at + 1) * ROW + 20);
    return [row.node && draw(rowY, row), box(row, x + 36, rowY, middle - 36)];
  });
  return { width, height, parts: [
    beside(left, (row, rowY) => [association(row, side + 1, rowY, x - 22, x, y, side + 18, rowY), box(row, 1, rowY, side)]),
    beside(right, (row, rowY) => [association(row, x + middle, y, x + middle + 22, far, rowY, x + middle + 28, rowY), box(row, far, rowY, names(right))]),
    stacked(above, -1, (rowY, row) => [stroke(`M${x + 14} ${y}V${rowY}h12`, row.line), stroke(`M${x + 36} ${rowY}l-11 -6v12z`, "tip")]),
    stacked(below, 1, (rowY, row) => stroke(`M${x + 14} ${y}V${rowY}h22`, row.line)),
    below.length > 0 && stroke(`M${x + 14} ${y + BOX / 2}l-6 11h12z`, "tip"),
    box(centre, x, y, middle, true),
  ] };
}

/** Generalizations run down the left, and associations down the right. */
function columnLayout({ centre, left, right, above, below }, width) {
  const inner = width - 72, edge = 36 + inner, trunk = width - 14, middles = new Map(), labels = [];
  let height = 1;
  for (const row of [...left, ...above, centre, ...below, ...right]) {
    const tall = heightOf(row, row === centre ? width - 2 : inner), margin = row === centre ? 14 : 0;
    for (const text of row.label ? linesOf(row.label, inner) : []) labels.push(role(text, 38, (height += LINE) - 4));
    middles.set(row, height + margin + tall / 2);
    height += tall + 2 * margin + 8;
  }
  const y = middles.get(centre), half = heightOf(centre, width - 2) / 2;
  const each = (rows, draw) => rows.map(row => [row.node && draw(middles.get(row), row), box(row, 36, middles.get(row), inner)]);
  return { width, height, parts: [
    labels,
    each(left, (rowY, row) => [stroke(`M${edge} ${rowY}H${trunk}V${y - half}m-4 -7l4 7l4 -7`), diamond(row, edge, rowY, 7)]),
    each(right, (rowY, row) => [stroke(`M${trunk} ${y}V${rowY}H${edge}${row.isPlain ? "" : "m7 -4l-7 4l7 4"}`), diamond(row, trunk, rowY, -6)]),
    each(above, (rowY, row) => [stroke(`M14 ${y}V${rowY}h12`, row.line), stroke(`M36 ${rowY}l-11 -6v12z`, "tip")]),
    each(below, (rowY, row) => stroke(`M14 ${y}V${rowY}h22`, row.line)),
    below.length > 0 && stroke(`M14 ${y + half}l-6 11h12z`, "tip"),
    box(centre, 1, y, width - 2, true),
  ] };
}

/** The rows around a classifier. An association that neither end can navigate has no arrow, and a realization is dashed. */
function umlNeighbours(centre, named) {
  const row = (node, feature) => ({ node, feature, name: named(node), label: feature && `${featureName(feature)} ${bounds(typed(feature))}` });
  const toType = feature => row(byId.get(feature.type), feature);
  const realizations = (near, far) => referring(centre, near, "Realization").filter(line => line[far]).map(line => ({ ...row(byId.get(line[far])), line: "dashed" }));
  const unnavigable = referring(centre, "type", "End").filter(end => !end.navigable).map(opposite).filter(far => far?.type && !isNavigable(far));
  return {
    centre: row(centre),
    left: users(centre).map(({ holder, feature }) => row(holder, feature)),
    right: [...features(centre).filter(feature => associationOf(feature) && feature.type).map(toType), ...unnavigable.map(far => ({ ...toType(far), isPlain: true }))],
    above: [...supertypes(centre).map(node => row(node)), ...realizations("client", "supplier")],
    below: [...subtypes(centre).map(node => row(node)), ...realizations("supplier", "client")],
  };
}

/** `counts` are further lines of text on the left. */
function diagram(centre, named = nameOf, neighbours = umlNeighbours(centre, named)) {
  const { left, right, above, below, counts = [] } = neighbours;
  const sides = { left: [...capped(left), ...counts.map(name => ({ name }))], right: capped(right), above: capped(above), below: capped(below) };
  if (!Object.values(sides).flat().length) return null;
  const rows = { ...sides, centre: neighbours.centre };
  const room = Math.max(document.getElementById("view").clientWidth - 32, 240), across = acrossLayout(rows);
  const { width, height, parts } = across.width * 0.8 <= room ? across : columnLayout(rows, Math.min(room, 640));
  return svg("svg", { width, height, viewBox: `0 0 ${width} ${height}`, role: "group", "aria-label": `Neighbours of ${rows.centre.name}` }, parts);
}
