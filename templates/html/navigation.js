// Search, keys and addresses. The address alone says what is shown, so Back and sharing work.
{# A page.html from an earlier release does not include them. #}
{% if has_answers is undefined %}
{% include "answers.js" %}
{% endif %}
{% include "schema.js" %}
{% include "variables.js" %}
{% include "source.js" %}
{% include "inheritance.js" %}
{% include "declarations.js" %}

const [search, results, view] = ["search", "results", "view"].map(id => document.getElementById(id));
const modelName = document.title;
const MOST_RESULTS = 300;
let shown;

const searchable = text => text.toLowerCase().replace(/[\s_-]+/g, "");
const entry = (node, parts) => ({ node, key: searchable(nameOf(node)), features: parts.map(part => part.name).filter(Boolean) });
const leftOut = (library?.leftOut ?? []).map(({ name }) => ({ id: `!left-out/${name}`, kind: "Omission", name }));
const entries = declarations.length || library
  ? [...declarations, ...schemas, ...leftOut].map(item => entry(item, [...attributesOf(item), ...pointing(item, "enumeration")]))
  : classifiers.map(node => entry(node, features(node)));

/** The whole name first, then its start, then any part, then the name of a feature. */
function matches(query) {
  const ranks = [[], [], [], []];
  for (const { node, key, features } of entries) {
    const at = key.indexOf(query), feature = at < 0 && features.find(name => searchable(name).includes(query));
    if (at >= 0) ranks[key === query ? 0 : at === 0 ? 1 : 2].push({ node });
    else if (feature) ranks[3].push({ node, feature });
  }
  return ranks.flat();
}

/** Until something is typed, a library lists the schema that is shown, or else all of them. */
function surroundings() {
  const schema = shown?.kind === "Schema" ? shown : items.get(shown?.schema);
  return (schema ? [schema, ...pointing(schema, "schema").filter(isDeclaration).sort(byName)] : [...schemas].sort(byName)).map(node => ({ node }));
}

function list() {
  const query = searchable(search.value), isBrowsing = library && !query, found = isBrowsing ? surroundings() : matches(query);
  const line = text => text && html("small", { class: "line" }, text);
  const note = node => !isBrowsing && items.size > 0 && (line({ Schema: "schema", Omission: "schema, left out" }[node.kind]) ?? schemaNote(node, library));
  const item = ({ node, feature }) => build(link(node), { "aria-current": node === shown ? "page" : null }, [feature && html("small", {}, `.${feature}`), note(node)]);
  const rest = found.length - MOST_RESULTS;
  results.replaceChildren(...found.slice(0, MOST_RESULTS).map(item), html("p", { role: "status" }, rest > 0 ? `${rest} more; type to narrow` : `${found.length} found`));
}

/** The `content` at an address, and what it is the `page` of. A classifier's address shows its declaration, if it has one. */
function find(id) {
  if (!id) return { content: library ? libraryView() : [overview(), contents()] };
  if (id === "!set-aside") return { content: setAsideView() };
  if (id === "!inheritance") return { content: treeView() };
  if (library && id.startsWith("!left-out")) return { content: leftOutView() };
  const page = pageOf(items.get(id.split("@")[0])) ?? declarationOf(byId.get(id)), node = byId.get(id.replace(/^!uml\//, ""));
  if (page) return { page, content: page.kind === "Schema" ? schemaView(page) : declarationView(page) };
  if (!isClassifier(node)) return { content: [html("h1", {}, "Not found"), html("p", {}, `This model has nothing with the id ${id}.`)] };
  const declaration = declarationOf(node);
  return { page: declaration ?? node, content: [classifierView(node), declaration && html("p", {}, itemLink(declaration, "In EXPRESS"))] };
}

function show() {
  let id = location.hash.slice(1);
  try { id = decodeURIComponent(id); } catch { /* It is then no id, and the view says so. */ }
  const { page, content } = find(id);
  shown = page;
  view.replaceChildren(html("div", {}, content));
  document.title = page ? `${nameOf(page)} · ${modelName}` : modelName;
  document.body.className = id ? "" : "listing";
  view.scrollTop = 0;
  scrollTo(0, 0);
  const aimed = [...view.querySelectorAll("[data-item]")].find(element => element.dataset.item === id);
  (id.includes("@") ? aimed : aimed?.closest("tr, .rule"))?.classList.add("aimed");
  aimed?.scrollIntoView({ block: "center" });
  list();
}

if (declarations.some(item => item.kind === "Entity")) search.after(html("a", { href: "#!inheritance" }, "Inheritance"));

search.addEventListener("input", () => {
  document.body.classList.toggle("searching", search.value !== "");
  list();
});

document.addEventListener("keydown", event => {
  const links = [search, ...results.querySelectorAll("a")], at = links.indexOf(document.activeElement);
  if (event.key === "/" && !event.target.matches?.("input")) search.select();
  else if (event.key === "Enter" && at === 0) links[1]?.click();
  else if (event.key === "ArrowDown" && at >= 0) links[at + 1]?.focus();
  else if (event.key === "ArrowUp" && at > 0) links[at - 1].focus();
  else return;
  if (event.key === "/") search.focus();
  event.preventDefault();
});

addEventListener("hashchange", () => {
  show();
  view.focus({ preventScroll: true });
});
show();
