// The overview of many schemas, and what a library is without.

/** What was typed last, so that Back returns to the same rows. */
let filterText = "";

/** A table with a row for each of `named`, under a box that hides those whose names do not match. */
function filtered(named, content) {
  if (named.length < 2) return content;
  const box = html("input", { type: "search", class: "filter", placeholder: "Filter by name", "aria-label": "Filter by name", autocomplete: "off", spellcheck: "false" });
  const status = html("small", { role: "status" }), rows = [...content.querySelectorAll("tr")].slice(1);
  const apply = () => {
    const words = lower((filterText = box.value)).split(/\s+/);
    rows.forEach((row, at) => (row.hidden = !words.every(word => lower(named[at].name).includes(word))));
    status.textContent = box.value && ` ${rows.filter(row => !row.hidden).length} of ${rows.length}`;
  };
  box.addEventListener("input", apply);
  box.value = filterText;
  apply();
  return [box, status, content];
}

function libraryView() {
  const number = count => count.toLocaleString("en"), entities = declarations.filter(item => item.kind === "Entity");
  const others = (clauses, end) => `${new Set(clauses.map(clause => clause[end])).size}`;
  const row = schema => [
    itemLink(schema),
    `${pointing(schema, "schema").filter(isDeclaration).length}`,
    others(pointing(schema, "schema", "Interface"), "foreign"),
    others(pointing(schema, "foreign"), "schema"),
  ];
  return [
    html("h1", {}, document.getElementById("home").textContent),
    html("p", {}, `${number(schemas.length)} schemas, with ${number(entities.length)} entities and ${number(declarations.length - entities.length)} other declarations. Press / to search them all.`),
    library.leftOut.length > 0 && html("p", {}, html("a", { href: "#!left-out" }, `Left out: ${library.leftOut.length}`), " that cannot be read, or that need one that cannot."),
    section("Schemas", [...schemas].sort(byName), all => filtered(all, table(["Name", "Declarations", "Interfaces", "Interfaced by"], all.map(row)))),
  ];
}

function leftOutView() {
  const why = text => text.split("`").map((part, at) => (at % 2 ? html("code", {}, part) : part));
  const row = ({ name, text }) => [html("span", { "data-item": `!left-out/${name}` }, wrapping(name)), why(text)];
  return [
    html("h1", {}, "Left out"),
    html("p", {}, "Nothing that these schemas declare, interface or add to a select is on this page."),
    table(["Schema", "Why"], library.leftOut.map(row)),
  ];
}
