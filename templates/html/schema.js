// The EXPRESS behind the model, with the reverse edges that the views need. It is empty if the input was UML.
const items = new Map((document.getElementById("schema") ? readJson("schema") : []).map(({ fields, ...item }) => [item.id, { ...fields, ...item }]));
items.delete(library?.id);
const itemsOf = ids => (ids ?? []).map(id => items.get(id)).filter(Boolean);
const lower = text => text.toLowerCase();
const byName = (a, b) => (lower(a.name) < lower(b.name) ? -1 : 1);

const TITLES = {
  Entity: "Entities", Select: "Selects", Enumeration: "Enumerations", Alias: "Defined types",
  Algorithm: "Functions and procedures", GlobalRule: "Global rules", SubtypeConstraint: "Subtype constraints", Constant: "Constants",
};
const isDeclaration = item => item?.kind in TITLES;
const isAttribute = item => item.kind.endsWith("Attribute");
const declarations = [...items.values()].filter(isDeclaration).sort(byName);
const schemas = [...items.values()].filter(item => item.kind === "Schema");

/** The declaration or the schema on whose page an item is shown. */
const pageOf = item => (!item || isDeclaration(item) || item.kind === "Schema" ? item : items.get(item.entity ?? item.enumeration ?? item.owner ?? item.schema));

// What items.json leaves out, to keep the page small.
for (const [id, { text, place }] of sources) {
  const item = items.get(byId.get(id).trace.source);
  if (isDeclaration(item) && !item.written) Object.assign(item, { written: text, place });
}
for (const item of items.values()) {
  if (item.at) item.place = { file: items.get(pageOf(item).schema ?? item.schema)?.place?.file, line: item.at[0], column: item.at[1] };
}

const pointers = new Map();
for (const item of items.values()) {
  for (const edge of ["schema", "interface", "foreign", "declaration", "entity", "enumeration", "owner", "subject", "supertypes", "members", "based_on", "entities"]) {
    if (item[edge]) for (const id of [].concat(item[edge])) point(edge, id, item);
  }
  const { base = item.domain, code } = outlineOf(item);
  if (base) point("type", base, item);
  for (const id in code) point("code", id, item);
}

function point(edge, id, item) {
  if (!pointers.has(id)) pointers.set(id, {});
  (pointers.get(id)[edge] ??= []).push(item);
}

/** The items, of `kinds` if any are given, whose `edge` leads to `item`. */
const pointing = (item, edge, ...kinds) => (pointers.get(item.id)?.[edge] ?? []).filter(other => !kinds.length || kinds.includes(other.kind));
const attributesOf = entity => pointing(entity, "entity").filter(isAttribute);
const subtypesOf = entity => pointing(entity, "supertypes").sort(byName);
const isAbstract = item => Boolean(outlineOf(item).abstract);
const listed = listingId => itemsOf(membersOf(listingId).map(member => member.id));
const lineage = entity => listed(outlineOf(entity).lineage);

/** Each attribute that an entity has: as `first` declared, its `redeclarations`, and the one that is `current`. */
function slotsOf(entity) {
  const currents = new Map(listed(outlineOf(entity).slots).map(one => [one.original ?? one.id, one]));
  const changes = lineage(entity).flatMap(attributesOf).filter(one => one.original);
  return [...currents].map(([id, current]) => ({ first: items.get(id), redeclarations: changes.filter(one => one.original === id), current }));
}

// The classifier that stands for each declaration: of those made from it, the one with its name.
const classifierOf = new Map(classifiers
  .filter(node => isDeclaration(items.get(node.trace?.source)) && lower(nameOf(node)) === lower(items.get(node.trace.source).name))
  .map(node => [node.trace.source, node]));
const declarationOf = node => (node && classifierOf.get(node.trace?.source) === node ? items.get(node.trace.source) : undefined);
