// Builds elements. A string among the children becomes text, never markup.
function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) if (value != null) element.setAttribute(name, value);
  for (const child of children.flat(Infinity)) if (child != null && child !== false) element.append(child);
  return element;
}

/** The words of a name. Capitals part them only where it would not fit a narrow column. */
const wordsOfName = name => name.split(/(?<=[_./\\])(?=\w)/).flatMap(word => (word.length > 22 ? word.split(/(?<=[a-z\d])(?=[A-Z][a-z])/) : word));

/** A long name wraps between its words. Only a word that no column could hold is broken. */
function breakable(child) {
  if (typeof child !== "string" || child.length <= 16) return child;
  const piece = word => (word.length > 30 ? build(document.createElement("span"), { class: "overlong" }, [word]) : word);
  return child.split(/(\S{17,})/).map((part, at) => (at % 2 ? wordsOfName(part).map((word, index) => [index > 0 && document.createElement("wbr"), piece(word)]) : part || null));
}
const html = (tag, attributes, ...children) => build(document.createElement(tag), attributes, children.flat(Infinity).map(breakable));
const svg = (tag, attributes, ...children) => build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const address = node => `#${encodeURIComponent(node.id)}`;
const link = node => node && html("a", { href: address(node), class: node.abstract ? "abstract" : null }, nameOf(node));
const linkList = nodes => html("ul", {}, nodes.map(node => html("li", {}, link(node))));
const section = (title, items, show) => items.length > 0 && html("section", {}, html("h2", {}, `${title} `, html("small", {}, `${items.length}`)), show(items));

function table(headings, rows) {
  // On a narrow screen the cells are stacked, and each shows its own heading.
  const row = (tag, cells) => html("tr", { class: tag === "th" ? "headings" : null }, cells.map((cell, at) => html(tag, { "data-heading": headings[at] }, html("div", {}, cell))));
  return html("div", { class: "scroll" }, html("table", {}, row("th", headings), rows.map(cells => row("td", cells))));
}

/** The rule and the clause that made something. The rule's own words show on hover. */
const madeBy = ({ rule, clause }) => rule && html("small", { title: trace.rules[rule]?.doc }, clause ? `${rule} (${clause})` : rule);
