// The views of a declaration and of a schema, in EXPRESS's own terms.
{% include "interfaces.js" %}
{% include "neighbours.js" %}

const itemList = list => html("ul", {}, list.map(item => html("li", {}, itemLink(item), schemaNote(item))));
const plainList = list => html("ul", {}, list.map(item => html("li", {}, itemLink(item))));
const anchor = (item, ...children) => html("span", { "data-item": item.id }, children);
const fullName = item => (pageOf(item) === item || !item.name ? pageOf(item).name : `${pageOf(item).name}.${item.name}`);
const codeOf = piece => html("code", { class: "written" }, linkedText(piece));

/** Annotated schemas refer to things as <<express:schema.entity,words>>. */
function prose(remark) {
  const links = linksOf(remark);
  let offset = 0;
  return remark.text.split(/(<<express:[\w.]+(?:,[^<>]*)?>>)/).map((part, at) => {
    const target = items.get(links.get(offset)), [, path, words = path] = part.match(/:([\w.]+)(?:,\s*([^<>]*))?/) ?? [];
    offset += [...part].length;
    return at % 2 === 0 ? part : target ? itemLink(target, words) : words;
  });
}

/** Definitions first, and then notes, examples and the like, each under its label. */
function remarks(item) {
  const all = pointing(item, "subject"), purposes = { note: "Note", example: "Example", proposition: "Informal proposition", parameter: "Parameter" };
  // A tag that names nothing is all that says what its remark is about.
  const label = ({ purpose, part, tag, tagged }) => [purposes[purpose], part, !tagged && tag].filter(Boolean).join(" ");
  const show = remark => html("p", { class: `comment ${remark.purpose ?? ""}` }, label(remark) && html("strong", {}, `${label(remark)} `), prose(remark));
  return [...all.filter(remark => !remark.purpose), ...all.filter(remark => remark.purpose)].map(show);
}

/** A table that has the column of definitions only if there is any. */
function describedTable(headings, rows) {
  const isDescribed = rows.some(cells => cells.at(-1).length);
  return table(isDescribed ? [...headings, "Definition"] : headings, rows.map(cells => (isDescribed ? cells : cells.slice(0, -1))));
}

function slotCells({ first, redeclarations, current }, href) {
  const origin = attribute => itemLink(attribute, pageOf(attribute).name), inverted = items.get(current.inverts);
  const change = attribute => html("small", { class: "line" }, attribute.kind === first.kind ? "redeclared in " : "derived in ", origin(attribute));
  return [
    [anchor(current, html("a", { href }, current.name)), lower(current.name) !== lower(first.name) && html("small", { class: "line" }, `renames ${first.name}`)],
    [current.optional && "OPTIONAL ", typeText(current.domain), inverted && [" FOR ", itemLink(inverted)]],
    [origin(first), redeclarations.map(change)],
    [first, ...redeclarations].flatMap(remarks),
  ];
}

function entitySections(entity) {
  const slots = slotsOf(entity), ofKind = kind => slots.filter(slot => slot.first.kind === kind), headings = ["Name", "Type", "From"];
  const isStarred = slot => slot.current.kind === "DerivedAttribute";
  const attributes = slots.map(slot => slot.current), cells = slot => slotCells(slot, memberAddress(entity.id, slot.current, attributes));
  const numbered = (slot, at) => [`${at + 1}${isStarred(slot) ? " *" : ""}`, ...cells(slot)];
  return [
    inheritance(entity),
    section("Attributes in exchange order", ofKind("ExplicitAttribute"), all => [
      describedTable(["#", ...headings], all.map(numbered)),
      all.some(isStarred) && html("small", {}, "* Derived here, so an exchange file has an asterisk in its place."),
    ]),
    section("Derived attributes", ofKind("DerivedAttribute"), all => describedTable(headings, all.map(cells))),
    section("Inverse attributes", ofKind("InverseAttribute"), all => describedTable(headings, all.map(cells))),
  ];
}

/** Where other types add to a select, it has a row for each. */
function memberTable(type, members) {
  const list = all => html("ul", {}, all.map(({ id }) => html("li", {}, typeText(id)))), byOwner = new Map();
  for (const member of members) {
    if (!byOwner.has(member.owner)) byOwner.set(member.owner, []);
    byOwner.get(member.owner).push(member);
  }
  if (byOwner.size === 1 && byOwner.has(type.id)) return list(members);
  const origin = (id, owner = items.get(id)) => [typeText(id), owner && schemas.length > 1 && html("small", { class: "line" }, "in ", itemLink(items.get(owner.schema)))];
  return table(["Listed by", "Members"], [...byOwner].map(([id, all]) => [origin(id), list(all)]));
}

function typeSections(type) {
  const values = membersOf(outlineOf(type).values), count = new Set(values.map(value => value.id)).size;
  const origin = one => [itemLink(pageOf(one)), pageOf(one).schema !== type.schema && html("small", { class: "line" }, "in ", itemLink(items.get(pageOf(one).schema)))];
  const literalTable = all => describedTable(["Name", "From"], all.map(one => [anchor(one, itemLink(one)), origin(one), remarks(one)]));
  return [
    (type.underlying ?? type.domain) && html("p", {}, "Type: ", typeText(type.underlying ?? type.domain)),
    items.has(type.based_on) && html("p", {}, "Based on ", itemLink(items.get(type.based_on)), schemaNote(items.get(type.based_on))),
    type.kind === "Select"
      ? section("Members", { length: count }, () => memberTable(type, values))
      : section("Items", itemsOf(values.map(value => value.id)), literalTable),
    section("Extended by", pointing(type, "based_on").sort(byName), itemList),
  ];
}

/** Its own rules, and behind a fold those that it inherits. */
function ruleSections(item) {
  const rulesOf = one => [...pointing(one, "entity", "UniqueRule"), ...pointing(one, "owner", "WhereRule")];
  const show = rule => html("div", { class: "rule" },
    pageOf(rule) !== item && html("small", { class: "line" }, "From ", itemLink(pageOf(rule))),
    anchor(rule, rule.kind === "UniqueRule" && html("small", {}, "UNIQUE "), codeOf(rule)), remarks(rule));
  const inherited = lineage(item).slice(0, -1).flatMap(rulesOf);
  return [
    section("Rules", rulesOf(item), all => all.map(show)),
    section("Inherited rules", inherited, all => html("details", {}, html("summary", {}, "Show them"), all.map(show))),
    section("Global rules and subtype constraints", [...pointing(item, "entities"), ...pointing(item, "entity", "SubtypeConstraint")], itemList),
  ];
}

function userSections(item) {
  const qualified = all => html("ul", {}, all.map(one => html("li", {}, itemLink(one, fullName(one)), schemaNote(pageOf(one)))));
  return [
    section("Used by", pointing(item, "type").sort((a, b) => byName({ name: fullName(a) }, { name: fullName(b) })), qualified),
    section("Listed in selects", pointing(item, "members").sort(byName), itemList),
    section("Named in the code of", [...new Set(pointing(item, "code").map(pageOf))].filter(page => page !== item).sort(byName), itemList),
    namingInterfaces(item),
  ];
}

function declarationView(item) {
  const node = classifierOf.get(item.id), schema = items.get(item.schema);
  const kind = { Alias: "defined type", SubtypeConstraint: "subtype constraint" }[item.kind] ?? item.keyword ?? lower(item.kind);
  const picture = diagram(node ?? item, nameOf, expressNeighbours(item));
  return [
    html("h1", { class: isAbstract(item) ? "abstract" : null }, item.name),
    html("small", {}, isAbstract(item) && "abstract ", item.extensible && "extensible ", `${kind} in `, itemLink(schema),
      node && [" · ", html("a", { href: `#!uml/${encodeURIComponent(node.id)}` }, "In UML")]),
    remarks(item),
    item.kind === "Entity" ? entitySections(item) : typeSections(item),
    ruleSections(item),
    picture && html("section", {}, html("h2", {}, "Diagram"), picture),
    html("section", {}, html("h2", {}, "Source ", html("small", {}, placeText(item.place))), html("pre", {}, linkedText(item))),
    userSections(item),
  ];
}

function schemaView(schema) {
  const ofKind = kind => pointing(schema, "schema", kind);
  return [
    html("h1", {}, schema.name),
    html("small", {}, ["schema", schema.version, schema.place?.file.split(/[\\/]/).slice(library ? -2 : -1).join("/")].filter(Boolean).join(" · ")),
    remarks(schema),
    Object.entries(TITLES).map(([kind, title]) => section(title, ofKind(kind).sort(byName), plainList)),
    interfaceSections(schema),
  ];
}

/** What the overview adds for EXPRESS. */
function contents() {
  const row = schema => [itemLink(schema), `${pointing(schema, "schema").filter(isDeclaration).length}`, remarks(schema)];
  return section("Schemas", schemas, all => filtered(all, describedTable(["Name", "Declarations"], all.map(row))));
}
