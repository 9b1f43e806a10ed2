// Builds elements. A string among the children becomes text, never markup.
function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) if (value != null) element.setAttribute(name, value);
  for (const child of children.flat(Infinity)) if (child != null && child !== false) element.append(child);
  return element;
}
/** A long name in a link or a heading wraps between its words. */
const breakable = child => (typeof child === "string" ? child.split(/(?<=[_.])/).map((word, at) => [at > 0 && document.createElement("wbr"), word]) : child);
const html = (tag, attributes, ...children) => build(document.createElement(tag), attributes, ["a", "h1"].includes(tag) ? children.map(breakable) : children);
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
