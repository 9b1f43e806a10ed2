// The views of one classifier and of one package, with all that the UML model says of it.

/** Each association that has `node` at an end, once, whether or not it can be navigated. */
function associationsOf(node) {
  const ends = referring(node, "type", "Attribute", "End").filter(associationOf);
  const found = new Map([...referring(node, "class").map(association => [association]), ...ends.map(end => [associationOf(end), end])]);
  return [...found].map(([association, near]) => ({ association, near }));
}

function constraintsOf(node) {
  const associations = associationsOf(node).flatMap(({ association }) => [association, ...association.ends.map(id => byId.get(id))]);
  const related = [node, ...features(node), ...associations];
  const sets = [...referring(node, "parent"), ...referring(node, "child")].flatMap(line => referring(line, "generalizations"));
  return [...new Set([...referring(node, "owner", "Constraint"), ...related.flatMap(one => referring(one, "constrained")), ...sets])];
}

/** A section of the lines of `kind` that have `node` at their `near` end. */
function lineSection(title, node, kind, near, far) {
  const other = line => byId.get(line[far]), lines = referring(node, near, kind).filter(other);
  const word = line => line.kind === "Dependency" && line.metaclass !== "Dependency" && line.metaclass;
  const details = line => [[word(line), line.name].filter(Boolean).map(text => smallLine(text)), annotations(line)];
  const rows = lines.map(line => [link(other(line)), details(line), madeBy(line.trace)]);
  const isBare = rows.every(cells => !isFilled(cells.slice(1)));
  return section(title, rows, () => (isBare ? linkList(lines.map(other)) : sparseTable(["Name", "Details", "Rule"], rows)));
}

function tagSection(node) {
  const row = applied => tag => [`«${applied.name}»`, tag.name, tagValue(tag)];
  const rows = referring(node, "element", "Application").flatMap(applied => referring(applied, "application").map(row(applied)));
  return section("Tagged values", rows, () => table(["Stereotype", "Tag", "Value"], rows));
}

/** What both a classifier and a package may have. */
function commonSections(node, constraints) {
  const others = referring(node, "owner", "Other", "Behavior", "Instance");
  const otherCells = one => [html("span", { "data-item": one.id }, one.metaclass ?? one.kind), one.name, [codeBlock(one.body, one.language), annotations(one)]];
  return [
    section("Constraints", constraints.map(constraintCells), rows => sparseTable(["Name", "Says", "Rule"], rows)),
    tagSection(node),
    lineSection("Depends on", node, "Dependency", "client", "supplier"),
    lineSection("Needed by", node, "Dependency", "supplier", "client"),
    section("Also holds", others.map(otherCells), rows => sparseTable(["Kind", "Name", "Details"], rows)),
  ];
}

function featureSections(node) {
  const all = [node, ...ancestors(node)].flatMap(features), headings = ["Name", "Type", "Multiplicity", "Details", "Rule"];
  const cells = feature => featureCells(feature, memberAddress(umlId(node), feature, all));
  const inherited = ancestors(node).flatMap(ancestor => features(ancestor).map(feature => [link(ancestor), ...cells(feature)]));
  const literalCells = one => [html("span", { "data-item": one.id }, html("a", { href: address({ id: umlId(one) }) }, nameOf(one))), annotations(one)];
  return [
    section("Features", features(node).map(cells), rows => sparseTable(headings, rows)),
    section("Inherited features", inherited, rows => sparseTable(["From", ...headings], rows)),
    section("Literals", referring(node, "owner", "Literal").map(literalCells), rows => sparseTable(["Name", "Details"], rows)),
    section("Associations", associationsOf(node).map(associationCells), rows => sparseTable(["Association", "This end", "Other end", "Rule"], rows)),
  ];
}

function classifierView(node) {
  const source = sources.get(node.id), sourceId = node.trace.source;
  const isInside = entry => entry.id === sourceId || entry.id.startsWith(`${sourceId}.`);
  const kind = node.stand_in ? `stand-in for a missing ${node.kind}` : node.interface ? "Interface" : node.signal ? "Signal" : node.kind;
  const userCells = ({ holder, feature }) => [link(holder), featureName(feature) && html("a", { href: address({ id: umlId(feature) }) }, featureName(feature)), madeBy(feature.trace)];
  return [
    html("h1", { class: node.abstract ? "abstract" : null }, nameOf(node)),
    html("small", {}, keywordsOf(node), `${node.abstract ? "abstract " : ""}${kind} in `, umlLink(byId.get(node.owner)), node.trace.rule && ", by "), madeBy(node.trace),
    comments(node),
    diagram(node),
    lineSection("Supertypes", node, "Generalization", "child", "parent"),
    lineSection("Subtypes", node, "Generalization", "parent", "child"),
    lineSection("Realises", node, "Realization", "client", "supplier"),
    lineSection("Realised by", node, "Realization", "supplier", "client"),
    featureSections(node),
    commonSections(node, constraintsOf(node)),
    section("Used by", users(node).map(userCells), rows => sparseTable(["Classifier", "Feature", "Rule"], rows)),
    source && html("section", {}, html("h2", {}, "Source ", html("small", {}, placeText(source.place))), html("pre", {}, source.text)),
    section("Set aside", trace.set_aside.filter(isInside), fateTable),
    section("Notes", trace.notes.filter(isInside), fateTable),
  ];
}

function packageView(node) {
  const list = all => html("ul", {}, all.map(one => html("li", {}, umlLink(one))));
  const importCells = one => [link(byId.get(one.element)), one.alias];
  return [
    html("h1", {}, nameOf(node)),
    html("small", {}, keywordsOf(node), node.kind, node.owner && [" in ", umlLink(byId.get(node.owner))], node.uri && ` · ${node.uri}`),
    comments(node),
    section("Packages", referring(node, "owner", "Package", "Model", "Profile"), list),
    section("Classifiers", classifiers.filter(one => one.owner === node.id), list),
    section("Imports", referring(node, "owner", "Import").map(importCells), rows => sparseTable(["Name", "As"], rows)),
    commonSections(node, referring(node, "owner", "Constraint")),
  ];
}
