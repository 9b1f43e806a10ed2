// All that the UML model says of one element, as the cells of a table.

/** Where there is EXPRESS too, the plain address leads to that. */
const umlId = node => (graph.mapping ? `!uml/${node.id}` : node.id);
const umlLink = node => build(link(node), { href: address({ id: umlId(node) }) }, []);
const smallLine = (...children) => html("small", { class: "line" }, children);
const commas = list => list.map((one, at) => [at > 0 && ", ", one]);
const keywordsOf = node => referring(node, "element", "Application").map(applied => `«${applied.name}» `);
const tagValue = tag => (tag.elements ? commas(tag.elements.map(id => link(byId.get(id)))) : tag.value);
const codeBlock = (text, language) => text && html("div", {}, language && html("small", {}, `${language} `), html("code", {}, text));
const translationsOf = node => referring(node, "original").map(one => codeBlock(one.body, one.language));

const isFilled = content => [content].flat(Infinity).some(Boolean);

/** A table without the columns that no row fills. */
function sparseTable(headings, rows) {
  const isKept = headings.map((_, at) => rows.some(cells => isFilled(cells[at])));
  const kept = cells => cells.filter((_, at) => isKept[at]);
  return table(kept(headings), rows.map(kept));
}

/** Its notes, its stereotypes with their tags, and what it depends on. */
function annotations(node) {
  const tags = applied => commas(referring(applied, "application").map(tag => [`${tag.name} = `, tagValue(tag)]));
  const needed = referring(node, "client", "Dependency").filter(line => line.supplier);
  return [
    comments(node),
    referring(node, "element", "Application").map(applied => smallLine(`«${applied.name}» `, tags(applied))),
    needed.map(line => smallLine("depends on ", link(byId.get(line.supplier)))),
  ];
}

function multiplicity(value) {
  const flags = [value.ordered && "ordered", value.unique === false && "nonunique"].filter(Boolean);
  return bounds(value) + (flags.length ? ` {${flags.join(", ")}}` : "");
}

/** The classifier that has a feature or a literal. */
const holderOf = feature => byId.get(feature.owner ?? opposite(feature)?.type);

/** What a feature has besides its name, its type and its multiplicity. */
function featureDetails(feature) {
  const words = [feature.visibility, feature.static && "static", feature.read_only && "read-only", feature.query && "query", feature.aggregation].filter(Boolean);
  const redefined = (feature.redefines ?? []).map(id => byId.get(id));
  const parameter = one => [
    smallLine(`${one.direction ?? "in"} ${one.name ?? ""}`, one.type && [" : ", link(byId.get(one.type))], ` [${multiplicity(one)}]`),
    annotations(one),
  ];
  return [
    words.length > 0 && smallLine(words.join(", ")),
    redefined.map(one => smallLine("redefines ", html("a", { href: address({ id: umlId(one) }) }, [holderOf(one), one].filter(Boolean).map(nameOf).join(".")))),
    referring(feature, "operation").map(one => (one.direction === "return" ? annotations(one) : parameter(one))),
    codeBlock(feature.default && `= ${feature.default}`, feature.language),
    codeBlock(feature.body, feature.language),
    translationsOf(feature),
    annotations(feature),
  ];
}

function featureCells(feature, href) {
  const value = typed(feature), name = featureName(feature);
  return [
    html("span", { "data-item": feature.id }, name && html("a", { href }, name)),
    link(byId.get(value.type)),
    value.kind && multiplicity(value),
    featureDetails(feature),
    madeBy(feature.trace),
  ];
}

function endCell(end) {
  return html("div", { "data-item": end.id },
    end.name && [html("a", { href: address({ id: umlId(end) }) }, featureName(end)), " : "], link(byId.get(end.type)), ` [${multiplicity(end)}]`,
    smallLine(isNavigable(end) ? "navigable" : "not navigable"), featureDetails(end));
}

/** `near` is the end that the classifier in view is the type of. */
function associationCells({ association, near }) {
  const others = association.ends.map(id => byId.get(id)).filter(end => end !== near);
  const name = association.name && html("strong", { "data-item": association.id }, association.name);
  const half = association.class && smallLine("association class ", link(byId.get(association.class)));
  return [[name, half, annotations(association)], near && endCell(near), others.map(endCell), madeBy(association.trace)];
}

function constraintCells(constraint) {
  const setText = () => [constraint.disjoint ? "disjoint" : "overlapping", constraint.covering && "complete"].filter(Boolean).join(", ");
  const members = (constraint.generalizations ?? []).map(id => link(byId.get(byId.get(id).child)));
  const says = constraint.kind === "GeneralizationSet" ? [`{${setText()}} `, commas(members)] : codeBlock(constraint.body, constraint.language);
  const subjects = (constraint.constrained ?? []).map(id => byId.get(id)).filter(one => one.name && one.id !== constraint.owner);
  return [
    constraint.name && html("span", { "data-item": constraint.id }, constraint.name),
    [says, translationsOf(constraint), subjects.length > 0 && smallLine(`on ${subjects.map(nameOf).join(", ")}`), annotations(constraint)],
    madeBy(constraint.trace),
  ];
}
