// Unpacks the answers.
const outlineOf = item => outlines[item?.id] ?? {};

/** The `id` of each member of a listing, with the `owner` of the list that has it. */
function membersOf(listingId) {
  const all = [], seen = new Set(), pending = listingId ? [listingId] : [];
  for (let next; (next = pending.pop()); ) {
    if (typeof next !== "string") for (const id of next.members ?? []) all.push({ id, owner: next.owner });
    else if (!seen.has(next)) {
      seen.add(next);
      pending.push(listings[next], ...[...(listings[next].parts ?? [])].reverse());
    }
  }
  return all;
}

/** By offset: the id of what the name there means, or the offset of its variable. */
function linksOf(item) {
  const { links = {}, code = {}, locals = {} } = outlineOf(item);
  const spread = (groups, key) => Object.entries(groups).flatMap(([target, offsets]) => offsets.map(offset => [offset, key(target)]));
  return new Map([...spread(links, String), ...spread(code, String), ...spread(locals, Number)]);
}

/** A name that wraps as that of a link does. */
const wrapping = name => [...html("a", {}, name).childNodes];
let namesakes;

/** The name of a declaration's schema, if `isWanted` or if another declaration has the same name. */
function schemaNote(item, isWanted) {
  namesakes ??= new Set(declarations.map(one => lower(one.name)).filter((name, at, sorted) => name === sorted[at + 1]));
  return item.schema && (isWanted || namesakes.has(lower(item.name))) ? html("small", { class: "line" }, wrapping(items.get(item.schema).name)) : null;
}
