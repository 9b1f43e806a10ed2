// The views of the UML model as a whole: the overview, and what was set aside.
const comments = node => referring(node, "owner", "Comment").map(comment => html("p", { class: "comment" }, comment.body));
const placeText = place => (place?.file ? `${place.file.split(/[\\/]/).pop()}:${place.line}` : "");
{% include "features.js" %}
{% include "classifier.js" %}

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
  const packages = graph.nodes.filter(node => node.kind === "Package").map(node => [[umlLink(node), comments(node)], `${referring(node, "owner").filter(isClassifier).length}`]);
  return [
    html("h1", {}, document.getElementById("home").textContent),
    html("p", {}, `${classifiers.length} classifiers, ${count("Association")} associations and ${count("Generalization")} generalizations.`),
    graph.mapping && html("p", {}, `The mapping ${graph.mapping} mapped ${trace.summary.mapped} constructs, and `, html("a", { href: "#!set-aside" }, `set ${trace.summary.set_aside} aside`), ". ", html("small", {}, options)),
    html("p", {}, "Press / to search, the arrow keys to move among the results, and Enter to open one."),
    section("Packages", packages, rows => table(["Name", "Classifiers"], rows)),
  ];
}
