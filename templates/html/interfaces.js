// What a schema takes from others, and what they take from it.
const interfacer = clause => items.get(clause.schema);
const byInterfacer = (a, b) => byName(interfacer(a), interfacer(b));

function interfaceSections(schema) {
  const names = clause => pointing(clause, "interface").map((one, at) => [at > 0 && ", ", typeText(one.declaration), one.alias && ` AS ${one.alias}`]);
  const row = clause => [itemLink(interfacer(clause)), clause.mode === "reference" ? "REFERENCE" : "USE", names(clause).length ? names(clause) : html("small", {}, "the whole schema")];
  return [
    section("Interfaces", pointing(schema, "schema", "Interface"), all => all.map(clause => html("div", { class: "rule" }, codeOf(clause), remarks(clause)))),
    section("Interfaced by", pointing(schema, "foreign").sort(byInterfacer), all => table(["Schema", "By", "Takes"], all.map(row))),
  ];
}

/** The schemas that have a declaration in the list of an interface, also one to a schema that passes it on. */
function namingInterfaces(declaration) {
  const row = ([clause, { alias }]) => [
    itemLink(interfacer(clause)),
    [clause.mode === "reference" ? "REFERENCE FROM " : "USE FROM ", typeText(clause.foreign), alias && ` AS ${alias}`],
  ];
  const all = pointing(declaration, "declaration").map(one => [items.get(one.interface), one]).sort((a, b) => byInterfacer(a[0], b[0]));
  return section("Schemas that interface it by name", all, () => table(["Schema", "Interface"], all.map(row)));
}
