// The diagram of a declaration. It is made of the lists that the rest of its view has, in the words of EXPRESS.

/** All that is written before the name of the type, as in `OPTIONAL SET [1:?] OF`. */
function roleText(user) {
  const section = { DerivedAttribute: "DERIVE", InverseAttribute: "INVERSE" }[user.kind];
  const words = [user.optional && "OPTIONAL", outlineOf(user).spelling?.replace(/\s*\w+$/, "")].filter(Boolean).join(" ");
  return [section, isAttribute(user) && user.name + (words && " :"), words].filter(Boolean).join(" ");
}

function expressNeighbours(item) {
  const row = (node, label) => ({ node: { id: node.id, abstract: isAbstract(node) }, name: node.name, label, feature: {} });
  const rows = nodes => nodes.map(node => row(node, ""));
  const toType = user => itemsOf([outlineOf(user).base ?? user.domain]).filter(isDeclaration).map(type => row(type, roleText(user)));
  const members = item.kind === "Select" ? itemsOf([...new Set(membersOf(outlineOf(item).values).map(member => member.id))]) : [];
  const selects = pointing(item, "members").length;
  return {
    centre: row(item),
    left: pointing(item, "type").map(user => row(pageOf(user), roleText(user))).sort(byName),
    counts: selects ? [`listed in ${selects} select${selects > 1 ? "s" : ""}`] : [],
    right: [...[item, ...attributesOf(item)].flatMap(toType), ...rows(members)],
    above: rows(itemsOf(item.supertypes ?? [item.based_on])),
    below: rows([...subtypesOf(item), ...pointing(item, "based_on").sort(byName)]),
  };
}
