// A classifier's neighbourhood: supertypes above, subtypes below, users left, what it uses right.
const ROW = 32, BOX = 24, SIDE = 230, GAP = 170, MIDDLE = 250, MOST = 10;

const shortened = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);

function box(node, x, y, width, isCentre) {
  const text = typeof node === "string" ? node : nameOf(node);
  const label = svg("text", { x: x + width / 2, y: y + 4, "text-anchor": "middle", class: node.abstract ? "abstract" : null }, shortened(text, Math.floor(width / 7.4)));
  if (typeof node === "string") return label;
  const parts = [svg("title", {}, text), svg("rect", { x, y: y - BOX / 2, width, height: BOX, rx: 3 }), label];
  return isCentre ? svg("g", { class: "centre" }, parts) : svg("a", { href: address(node) }, parts);
}

/** At most MOST rows; the last says how many more there are. */
const capped = rows => (rows.length > MOST ? [...rows.slice(0, MOST - 1), { node: `and ${rows.length - MOST + 1} more` }] : rows);

function diagram(centre) {
  const row = (node, feature) => ({ node, feature });
  const left = capped(users(centre).map(({ holder, feature }) => row(holder, feature)));
  const right = capped(features(centre).filter(feature => associationOf(feature) && feature.type).map(feature => row(byId.get(feature.type), feature)));
  const [above, below] = [supertypes(centre), subtypes(centre)].map(nodes => capped(nodes.map(node => row(node))));
  if (!(left.length + right.length + above.length + below.length)) return null;

  const x = left.length ? SIDE + GAP : 1, width = x + MIDDLE + (right.length ? GAP + SIDE : 1);
  const reach = rows => ((rows.length - 1) * ROW) / 2, stack = rows => (rows.length ? rows.length * ROW + 20 : 0);
  const y = Math.max(reach(left), reach(right), stack(above)) + BOX / 2 + 4;
  const height = y + Math.max(reach(left), reach(right), stack(below)) + BOX / 2 + 4;
  const path = (d, kind) => svg("path", { d, class: kind });

  // Each association runs from `from` to `to`, and bends near the centre, at `bend`.
  const association = ({ feature }, from, fromY, bend, to, toY, labelX, labelY) => feature && [
    path(`M${from} ${fromY}H${bend}V${toY}H${to}m-7 -4l7 4l-7 4`),
    feature.aggregation && associationOf(feature) && path(`M${from} ${fromY}l7 -4l7 4l-7 4z`, feature.aggregation === "composite" ? "filled" : "tip"),
    svg("text", { x: labelX, y: labelY - 4, class: "role" }, `${shortened(featureName(feature), 18)} ${bounds(typed(feature))}`),
  ];
  const beside = (rows, draw) => rows.map((item, at) => draw(item, y - reach(rows) + at * ROW));
  const stacked = (rows, direction, draw) => rows.map(({ node }, at) => {
    const rowY = y + direction * ((at + 1) * ROW + 20);
    return [typeof node !== "string" && draw(rowY), box(node, x + 36, rowY, MIDDLE - 36)];
  });

  return html("div", { class: "scroll" }, svg("svg", { width, height, role: "group", "aria-label": `Neighbours of ${nameOf(centre)}` },
    beside(left, (item, rowY) => [association(item, SIDE, rowY, x - 22, x, y, SIDE + 17, rowY), box(item.node, 1, rowY, SIDE - 1)]),
    beside(right, (item, rowY) => [association(item, x + MIDDLE, y, x + MIDDLE + 22, x + MIDDLE + GAP, rowY, x + MIDDLE + 28, rowY), box(item.node, x + MIDDLE + GAP, rowY, SIDE - 1)]),
    stacked(above, -1, rowY => [path(`M${x + 14} ${y}V${rowY}h12`), path(`M${x + 36} ${rowY}l-11 -6v12z`, "tip")]),
    stacked(below, 1, rowY => path(`M${x + 14} ${y}V${rowY}h22`)),
    below.length > 0 && path(`M${x + 14} ${y + BOX / 2}l-6 11h12z`, "tip"),
    box(centre, x, y, MIDDLE, true)));
}
