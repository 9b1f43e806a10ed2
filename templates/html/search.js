// The list beside the view: all that matches the query, or else what surrounds the view.
const MOST_RESULTS = 300;

const searchable = text => text.toLowerCase().replace(/[\s_-]+/g, "");
const leftOut = (library?.leftOut ?? []).map(({ name }) => ({ id: `!left-out/${name}`, kind: "Omission", name }));
const entries = (declarations.length || library ? [...declarations, ...schemas, ...leftOut] : umlPages).map(node => ({ node, key: searchable(nameOf(node)) }));
let memberEntries;

/** Of entries with a `key`: those that are the query, those that start with it, and those that have it further on. */
function ranked(all, query) {
  const ranks = [[], [], []];
  for (const one of all) {
    const at = one.key.indexOf(query);
    if (at >= 0) ranks[one.key === query ? 0 : at === 0 ? 1 : 2].push(one);
  }
  return ranks;
}

const membersAsEntries = (node, members) => members.map(member => (isPage(member) ? { node: member, key: searchable(member.name) } : { node, member, key: searchable(member.name) }));

/** `entity.attribute` or `schema.entity`: the members, inherited ones too, of what best matches the part before the last dot. */
function qualifiedMatches(query) {
  const dot = query.lastIndexOf("."), outer = query.slice(0, dot);
  if (!outer) return [];
  const holders = (outer.includes(".") ? qualifiedMatches(outer) : ranked(entries, outer)).find(rank => rank.length) ?? [];
  const pages = holders.filter(({ node, member }) => !member && node.kind !== "Omission").slice(0, MOST_RESULTS);
  return ranked(pages.flatMap(({ node }) => membersAsEntries(node, allMembers(node))), query.slice(dot + 1));
}

function matches(query) {
  if (!query) return entries;
  memberEntries ??= entries.flatMap(({ node }) => (node.kind === "Omission" ? [] : membersAsEntries(node, ownMembers(node)))).filter(one => one.member);
  const [whole, start, further] = ranked(entries, query), [wholeMember, ...otherMembers] = ranked(memberEntries, query.replace(/^\./, ""));
  return [whole, query.includes(".") ? qualifiedMatches(query) : [], start, wholeMember, further, otherMembers].flat(2);
}

/** Until something is typed, a library lists the schema that is shown, or else all of them. */
function surroundings() {
  const schema = shown?.kind === "Schema" ? shown : items.get(shown?.schema);
  return (schema ? [schema, ...pointing(schema, "schema").filter(isDeclaration).sort(byName)] : [...schemas].sort(byName)).map(node => ({ node }));
}

const umlNamesakes = new Set(classifiers.map(nameOf).filter((name, at, sorted) => name === sorted[at + 1]));

/** What tells a result from others of its name. */
function resultNote(node, member) {
  const word = { Schema: "schema", Omission: "schema, left out", GlobalRule: "global rule" }[node.kind] ?? (isPackage(node) ? "package" : null);
  const line = text => text && html("small", { class: "line" }, text);
  if (isClassifier(node) && !isExpress(node)) return umlNamesakes.has(nameOf(node)) && line(nameOf(byId.get(node.owner)));
  return [line(member && isRule(member) ? "rule" : word), items.size > 0 && schemaNote(node, library)];
}

function resultLink({ node, member }, hasNote = true) {
  const href = member ? memberAddress(node.id, member, allMembers(node)) : address(node);
  const children = [member && [html("wbr", {}), html("small", {}, `.${member.name}`)], hasNote && resultNote(node, member)];
  return build(link(node), { href, "aria-current": node === shown && !member ? "page" : null }, children);
}

function list() {
  const query = searchable(search.value), isBrowsing = library && !query, found = isBrowsing ? surroundings() : matches(query);
  // The list is one stop for Tab, and the arrow keys move in it.
  const item = (one, at) => build(resultLink(one, !isBrowsing), { tabindex: at > 0 ? -1 : null }, []);
  const rest = found.length - MOST_RESULTS;
  results.replaceChildren(...found.slice(0, MOST_RESULTS).map(item), html("p", { role: "status" }, rest > 0 ? `${rest} more; type to narrow` : `${found.length} found`));
}
