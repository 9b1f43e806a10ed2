// EXPRESS text in which each name is a link, and keywords, strings and remarks have their colours.
const TOKEN = /--.*|\(\*|'[^']*'|"[^"]*"|\d\w*|[A-Za-z]\w*|\s+|\|\||[^]/gu;
const KEYWORDS = new Set(`abstract aggregate alias and andor array as bag based_on begin binary boolean by case constant derive div else end
  end_alias end_case end_constant end_entity end_function end_if end_local end_procedure end_repeat end_rule end_subtype_constraint end_type entity
  enumeration escape extensible false fixed for from function generic generic_entity if in integer inverse like list local logical mod not number of
  oneof optional or otherwise procedure query real reference renamed repeat return rule select self set skip string subtype subtype_constraint
  supertype then to total_over true type unique unknown until use var where while with xor`.split(/\s+/));

const itemLink = (item, text = item.name) => html("a", { href: address(item), title: schemas.length > 1 ? items.get(pageOf(item).schema)?.name : null, class: isAbstract(item) ? "abstract" : null }, text);

/** Where the remark that opens at `start` ends. Remarks nest. */
function remarkEnd(text, start) {
  const marks = /\(\*|\*\)/g;
  marks.lastIndex = start;
  for (let depth = 0, mark; (mark = marks.exec(text)); ) if ((depth += mark[0] === "(*" ? 1 : -1) === 0) return marks.lastIndex;
  return text.length;
}

/** Each token with its offset, and its line and column in the file. A string is cut at its names, since they may be links too. */
function* tokens({ written, place }) {
  let line = place?.line ?? 1, column = (place?.column ?? 1) - written.search(/[^ \t]|$/);
  for (let at = 0, offset = 0; at < written.length; ) {
    TOKEN.lastIndex = at;
    const [first] = TOKEN.exec(written), whole = first === "(*" ? written.slice(at, remarkEnd(written, at)) : first;
    const style = /^(--|\(\*)/.test(whole) ? "remark" : /^['"]/.test(whole) ? "string" : null;
    for (const text of style === "string" ? whole.split(/([A-Za-z]\w*)/) : [whole]) {
      if (text) yield { text, style, offset, line, column };
      offset += [...text].length;
      const lines = text.split(/\r\n?|\n/);
      line += lines.length - 1;
      column = (lines.length > 1 ? 1 : column) + [...lines.at(-1)].length;
    }
    at += whole.length;
  }
}

/** The text of a declaration, an interface or a rule. The links of a rule are among those of its declaration. */
function linkedText(piece) {
  const whole = piece.kind === "Interface" ? piece : pageOf(piece), links = linksOf(whole);
  const start = whole === piece ? 0 : outlineOf(whole).links?.[piece.id]?.[0] - piece.written.search(/[^ \t]/);
  const all = new Map([...tokens(piece)].map(token => [start + token.offset, token]));
  const idOf = ({ line, column }) => `${piece.id}@${line}.${column}`;
  return [...all].map(([offset, token]) => {
    const link = links.get(offset), target = items.get(link), declarer = all.get(link);
    if (declarer === token) return html("span", { "data-item": idOf(token) }, token.text);
    if (declarer) return html("a", { href: address({ id: idOf(declarer) }), class: "variable" }, token.text);
    const style = token.style ?? (KEYWORDS.has(lower(token.text)) && "keyword");
    return target?.name ? itemLink(target, token.text) : style ? html("span", { class: style }, token.text) : token.text;
  });
}

/** The name of a type, or how it is spelt where it is used. A focus may have left out the type that is named. */
function typeText(id) {
  const type = items.get(id);
  if (!type || type.name) return type ? itemLink(type) : id.split(".").pop();
  const { spelling = "", base } = outlineOf(items.get(type.user));
  return base ? [spelling.replace(/\w+$/, ""), typeText(base)] : spelling;
}
