// The address of an attribute or another member, on the page of one that has or inherits it.

/** `page.name`, or else `page\id` if the name does not tell it from `all` the others. */
function memberAddress(pageId, member, all) {
  const name = member.name?.toLowerCase(), isClear = /^[^.\\]+$/.test(name ?? "") && !all.some(other => other !== member && other.name?.toLowerCase() === name);
  return address({ id: isClear ? `${pageId}.${member.name}` : `${pageId}\\${member.id}` });
}
