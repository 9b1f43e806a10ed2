// The three views: one classifier, the overview, and what was set aside.
const comments = node => referring(node, "owner", "Comment").map(comment => html("p", { class: "comment" }, comment.body));
const placeText = place => (place?.file ? `${place.file.split(/[\\/]/).pop()}:${place.line}` : "");

function featureCells(feature) {
  const value = typed(feature);
  const flags = [value.ordered && "ordered", value.unique === false && "nonunique"].filter(Boolean);
  const name = [featureName(feature), comments(feature)];
  return [name, link(byId.get(value.type)), bounds(value) + (flags.length ? ` {${flags.join(", ")}}` : ""), madeBy(feature.trace)];
}

function constraintCells(constraint) {
  const setText = () => [constraint.disjoint ? "disjoint" : "overlapping", constraint.covering && "complete"].filter(Boolean).join(", ");
  return [constraint.name ?? "", constraint.kind === "GeneralizationSet" ? `{${setText()}} subtypes` : constraint.body && html("code", {}, constraint.body), madeBy(constraint.trace)];
}

function constraintsOf(node) {
  const related = [node, ...features(node).flatMap(feature => [feature, associationOf(feature) ?? feature])];
  const sets = referring(node, "parent").flatMap(line => referring(line, "generalizations"));
  return [...new Set([...referring(node, "owner", "Constraint"), ...related.flatMap(one => referring(one, "constrained")), ...sets])];
}

function classifierView(node) {
  const source = sources.get(node.id), sourceId = node.trace.source;
  const inherited = ancestors(node).flatMap(ancestor => features(ancestor).map(feature => [link(ancestor), ...featureCells(feature)]));
  const isInside = entry => entry.id === sourceId || entry.id.startsWith(`${sourceId}.`);
  const keywords = referring(node, "element", "Application").map(applied => `«${applied.name}» `);
  const kind = node.stand_in ? `stand-in for a missing ${node.kind}` : node.interface ? "Interface" : node.signal ? "Signal" : node.kind;
  const lineRows = (edge, far) => referring(node, edge).map(line => [link(byId.get(line[far])), madeBy(line.trace)]);
  return [
    html("h1", { class: node.abstract ? "abstract" : null }, nameOf(node)),
    html("small", {}, keywords, `${node.abstract ? "abstract " : ""}${kind} in ${nameOf(byId.get(node.owner))}`, node.trace.rule && ", by "), madeBy(node.trace),
    comments(node),
    diagram(node),
    html("div", { class: "beside" },
      html("div", {},
        section("Supertypes", lineRows("child", "parent"), rows => table(["Name", "Rule"], rows)),
        section("Realises", lineRows("client", "supplier"), rows => table(["Name", "Rule"], rows)),
        section("Features", features(node).map(featureCells), rows => table(["Name", "Type", "Multiplicity", "Rule"], rows)),
        section("Inherited features", inherited, rows => table(["From", "Name", "Type", "Multiplicity", "Rule"], rows)),
        section("Literals", referring(node, "owner", "Literal"), all => html("ul", {}, all.map(literal => html("li", {}, nameOf(literal))))),
        section("Constraints", constraintsOf(node).map(constraintCells), rows => table(["Name", "Says", "Rule"], rows)),
        section("Subtypes", subtypes(node), linkList),
        section("Realised by", referring(node, "supplier").map(line => byId.get(line.client)), linkList),
        section("Used by", users(node), all => table(["Classifier", "Feature", "Rule"], all.map(({ holder, feature }) => [link(holder), featureName(feature), madeBy(feature.trace)])))),
      html("div", {},
        source && html("section", {}, html("h2", {}, "Source ", html("small", {}, placeText(source.place))), html("pre", { tabindex: 0 }, source.text)),
        section("Set aside", trace.set_aside.filter(isInside), fateTable),
        section("Notes", trace.notes.filter(isInside), fateTable))),
  ];
}

function fateTable(entries) {
  const cells = entry => [[`${entry.kind} `, html("code", {}, entry.id)], placeText(entry), [entry.reason, " ", madeBy(entry)]];
  return table(["Construct", "Place", "Why"], entries.map(cells));
}

/** A group is built only when it is opened, since there may be thousands of entries. */
function setAsideView() {
  const groups = new Map();
  const add = (title, entry) => (groups.has(title) ? groups.get(title).push(entry) : groups.set(title, [entry]));
  trace.unaccounted.forEach(entry => add("No rule accounts for these", entry));
  trace.set_aside.forEach(entry => add(`${entry.clause}: ${entry.reason}`, entry));
  trace.notes.forEach(entry => add("Mapped, with a note", entry));
  const group = ([title, entries]) => {
    const details = html("details", {}, html("summary", {}, `${title} `, html("small", {}, `${entries.length}`)));
    details.addEventListener("toggle", () => details.append(fateTable(entries)), { once: true });
    return details;
  };
  const unread = (trace.unread ?? []).map(entry => [html("code", {}, entry.kind), `${entry.count}`, placeText(entry)]);
  return [
    html("h1", {}, "Set aside"),
    groups.size ? [...groups].map(group) : html("p", {}, "No rule set anything aside."),
    section("In the XMI, but not read", unread, rows => table(["Feature", "Count", "First at"], rows)),
  ];
}

function overview() {
  const count = kind => graph.nodes.filter(node => node.kind === kind).length;
  const options = Object.entries(graph.options).map(([name, value]) => `${name}=${value}`).join(", ");
  const packages = graph.nodes.filter(node => node.kind === "Package").map(node => [[nameOf(node), comments(node)], `${referring(node, "owner").filter(isClassifier).length}`]);
  return [
    html("h1", {}, document.getElementById("home").textContent),
    html("p", {}, `${classifiers.length} classifiers, ${count("Association")} associations and ${count("Generalization")} generalizations.`),
    graph.mapping && html("p", {}, `The mapping ${graph.mapping} mapped ${trace.summary.mapped} constructs, and `, html("a", { href: "#!set-aside" }, `set ${trace.summary.set_aside} aside`), ". ", html("small", {}, options)),
    html("p", {}, "Press / to search, the arrow keys to move among the results, and Enter to open one."),
    section("Packages", packages, rows => table(["Name", "Classifiers"], rows)),
  ];
}
