// What an address names: an id in any letter case, a member of something after a dot, or a name that only one thing has.
const isExpress = node => items.get(node.id) === node;
const isPackage = node => ["Package", "Model", "Profile"].includes(node?.kind);
const isRule = item => ["WhereRule", "UniqueRule"].includes(item.kind);
const umlPages = [...classifiers, ...graph.nodes.filter(node => isPackage(node) && node.name)];

/** What has a name on the page of `node`, and is declared there. */
function ownMembers(node) {
  if (node.kind === "Schema") return pointing(node, "schema").filter(isDeclaration);
  if (isPackage(node)) return referring(node, "owner").filter(one => isClassifier(one) || isPackage(one));
  const all = isExpress(node)
    ? [...attributesOf(node), ...pointing(node, "enumeration"), ...pointing(node, "entity", "UniqueRule"), ...pointing(node, "owner", "WhereRule")]
    : [...features(node), ...referring(node, "owner", "Literal", "Constraint")];
  return all.filter(member => member.name);
}

/** The same with what it inherits, its own first where two have one name. */
function allMembers(node) {
  if (isClassifier(node) && !isExpress(node)) return [node, ...ancestors(node)].flatMap(ownMembers);
  if (node.kind === "Entity") return [...slotsOf(node).map(slot => slot.current), ...lineage(node).reverse().flatMap(ownMembers).filter(isRule)];
  return [...new Set([...ownMembers(node), ...(node.kind === "Enumeration" ? listed(outlineOf(node).values) : [])])];
}

/** The classifier or the package on whose page an element of UML is shown. */
function umlPageOf(node) {
  if (!node || isClassifier(node) || isPackage(node)) return node;
  const end = node.kind === "Association" ? byId.get(node.ends[0]) : node;
  return umlPageOf(byId.get(node.owner && end === node ? node.owner : (end.operation ?? opposite(end)?.type ?? end.type)));
}

const lowerIds = new Map();
function inAnyCase(nodes, id) {
  if (nodes.has(id)) return nodes.get(id);
  if (!lowerIds.has(nodes)) lowerIds.set(nodes, new Map([...nodes].map(([key, node]) => [lower(key), node])));
  return lowerIds.get(nodes).get(lower(id));
}

/** Those with the very name, or else those that have it in another case. */
function withName(all, name) {
  const alike = all.filter(one => lower(one.name ?? "") === lower(name)), same = alike.filter(one => one.name === name);
  return same.length ? same : alike;
}

const isPage = node => (isExpress(node) ? pageOf(node) : umlPageOf(node)) === node;

/** The `page` at `path` and the id to `aim` at there, or else the `candidates`, if several have that name. */
function placeOf(path, isUml) {
  const node = (!isUml && inAnyCase(items, path)) || inAnyCase(byId, path);
  // The context of a library is made up, and is a package only in UML.
  if (!isUml && library && node?.id === library.id) return {};
  if (node && isPage(node)) return { page: (!isUml && declarationOf(node)) || node };
  if (node && isExpress(node)) return { page: pageOf(node), aim: node.id };
  const [, outer, mark, inner] = path.match(/^([^\\]+)(\\)(.+)$/) ?? path.match(/^(.+)(\.)([^.]+)$/) ?? [];
  const page = outer && placeOf(outer, isUml).page;
  if (page) {
    const member = mark === "." ? withName(allMembers(page), inner)[0] ?? renamed(page, inner) : inAnyCase(isExpress(page) ? items : byId, inner);
    if (member) return isPage(member) ? { page: member } : { page, aim: member.id };
  }
  if (node) return { page: umlPageOf(node), aim: node.id };
  const named = withName(isUml || !items.size ? umlPages : [...declarations, ...schemas], path);
  return named.length === 1 ? { page: named[0] } : { candidates: named };
}

/** The attribute that takes the place of one that was declared as `name`. */
const renamed = (page, name) => page.kind === "Entity" && slotsOf(page).find(slot => lower(slot.first.name) === lower(name))?.current;

/** After `@` come the line and the column of a variable. */
function located(id) {
  const [, code, position] = id.match(/^(.+)(@\d+\.\d+)$/) ?? [], item = code && inAnyCase(items, code);
  return item ? { page: pageOf(item), aim: item.id + position } : placeOf(id.replace(/^!uml\//i, ""), /^!uml\//i.test(id));
}
