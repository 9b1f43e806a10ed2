// Trees of entities. A branch is built only when it is opened, since one entity may be in many.
function branch(entity) {
  const below = subtypesOf(entity), schema = library && html("small", {}, ` in ${items.get(entity.schema).name}`);
  if (!below.length) return html("li", {}, itemLink(entity), schema);
  const details = html("details", {}, html("summary", {}, itemLink(entity), " ", html("small", {}, `${below.length}`), schema));
  details.addEventListener("toggle", () => details.append(html("ul", {}, below.map(branch))), { once: true });
  return html("li", {}, details);
}

/** A long one is folded, or it would push the attributes out of sight. */
function subtypeList(below) {
  const list = html("ul", {}, below.map(branch));
  return below.length > 20 ? html("details", { class: "many" }, html("summary", {}, `${below.length} subtypes`), list) : list;
}

/** Its supertypes from the top down, the entity itself, and its subtypes. */
function inheritance(entity) {
  const line = lineage(entity), below = subtypesOf(entity), depths = new Map();
  if (line.length + below.length === 1) return null;
  for (const one of line) depths.set(one, Math.max(-1, ...itemsOf(one.supertypes).map(supertype => depths.get(supertype) ?? 0)) + 1);
  // Indentation alone says whose subtype each is only while there is one line of descent.
  const isBranched = line.some(one => one.supertypes?.length > 1);
  const row = one => html("li", { style: `--depth: ${depths.get(one)}`, class: depths.get(one) ? null : "top" },
    one === entity ? html("mark", {}, one.name) : itemLink(one),
    isBranched && one.supertypes && html("small", {}, ` subtype of ${itemsOf(one.supertypes).map(nameOf).join(", ")}`),
    one === entity && below.length > 0 && subtypeList(below));
  return html("section", {}, html("h2", {}, "Inheritance"), html("ul", { class: "tree" }, line.map(row)));
}

function treeView() {
  const tops = declarations.filter(item => item.kind === "Entity" && !item.supertypes);
  const families = tops.filter(top => subtypesOf(top).length), singles = tops.filter(top => !subtypesOf(top).length);
  return [
    html("h1", {}, "Inheritance"),
    section("Entities with subtypes", families, all => html("ul", { class: "tree" }, all.map(branch))),
    section("Entities on their own", singles, itemList),
  ];
}
