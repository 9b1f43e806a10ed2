// The graph, with the reverse edges that the views need.
const readJson = id => JSON.parse(document.getElementById(id).textContent);
const graph = readJson("graph");
const trace = readJson("trace");
const byId = new Map(graph.nodes.map(node => [node.id, node]));
const sources = new Map(Object.entries(trace.sources));

const REVERSED = [
  "owner", "type", "child", "parent", "element", "operation", "ends", "constrained", "generalizations",
  "client", "supplier", "application", "original", "redefines", "class",
];
const reverse = new Map();
for (const node of graph.nodes) {
  for (const edge of REVERSED) {
    if (!node[edge]) continue;
    for (const id of [].concat(node[edge])) {
      if (!reverse.has(id)) reverse.set(id, {});
      (reverse.get(id)[edge] ??= []).push(node);
    }
  }
}

/** The nodes, of `kinds` if any are given, whose `edge` leads to `node`. */
const referring = (node, edge, ...kinds) =>
  (reverse.get(node.id)?.[edge] ?? []).filter(other => !kinds.length || kinds.includes(other.kind));

const isClassifier = node => ["Class", "DataType", "PrimitiveType", "Enumeration"].includes(node?.kind);
const nameOf = node => node.name ?? "(unnamed)";
const classifiers = graph.nodes.filter(isClassifier).sort((a, b) => (nameOf(a).toLowerCase() < nameOf(b).toLowerCase() ? -1 : 1));
const supertypes = node => referring(node, "child").map(line => byId.get(line.parent));
const subtypes = node => referring(node, "parent").map(line => byId.get(line.child));
const associationOf = end => referring(end, "ends")[0];
const opposite = end => byId.get(associationOf(end)?.ends.find(id => id !== end.id));
const isNavigable = property => property.kind === "Attribute" || property.navigable;

/** Nearest first, each once. */
function ancestors(node) {
  const found = new Set(supertypes(node));
  for (const ancestor of found) supertypes(ancestor).forEach(next => found.add(next));
  return [...found];
}

/** Attributes, operations, and the far ends that can be reached from `node`. */
function features(node) {
  const ends = referring(node, "type").map(opposite).filter(end => end?.kind === "End" && end.navigable);
  return [...referring(node, "owner", "Attribute"), ...ends, ...referring(node, "owner", "Operation")];
}

/** The property or the result that gives a feature its type. */
const typed = feature => (feature.kind === "Operation" ? referring(feature, "operation").find(one => one.direction === "return") ?? {} : feature);

/** Each feature elsewhere that is typed by `node`, with the classifier that has it. */
function users(node) {
  const all = referring(node, "type", "Attribute", "End", "Parameter").map(property => (property.kind === "Parameter" ? byId.get(property.operation) : property));
  return [...new Set(all)]
    .filter(feature => feature.kind !== "End" || feature.navigable)
    .map(feature => ({ feature, holder: byId.get(feature.owner ?? opposite(feature)?.type) }))
    .filter(({ holder }) => holder)
    .sort((a, b) => !a.feature.name - !b.feature.name);
}

function bounds({ lower = 0, upper }) {
  return lower === upper ? `${lower}` : `${lower}..${upper ?? "*"}`;
}

function featureName(feature) {
  const name = feature.name ?? associationOf(feature)?.name ?? "";
  return feature.kind === "Operation" ? `${name}()` : (feature.derived ? "/" : "") + name;
}
