// Shows the view of each address, and answers the keys. The address alone says what is shown, so Back and sharing work.
{# A page.html from an earlier release does not include them. #}
{% if has_answers is undefined %}
{% include "answers.js" %}
{% endif %}
{% include "schema.js" %}
{% include "variables.js" %}
{% include "source.js" %}
{% include "inheritance.js" %}
{% include "declarations.js" %}

const [search, results, view] = ["search", "results", "view"].map(id => document.getElementById(id));
const modelName = document.title;
let shown;
{% include "addresses.js" %}
{% include "search.js" %}
{% include "places.js" %}

/** The `content` at an address, what it is the `page` of, and the id of the part to `aim` at. */
function find(id) {
  if (!id) return { content: library ? libraryView() : [overview(), contents()] };
  if (/^!set-aside$/i.test(id)) return { content: setAsideView() };
  if (/^!inheritance$/i.test(id)) return { content: treeView() };
  if (library && /^!left-out/i.test(id)) return { content: leftOutView(), aim: leftOut.find(one => lower(one.id) === lower(id))?.id };
  const { page, aim, candidates = [] } = located(id);
  if (candidates.length) return { content: [html("h1", {}, id), section("With this name", candidates, all => html("ul", {}, all.map(node => html("li", {}, resultLink({ node })))))] };
  if (!page) return { content: [html("h1", {}, "Not found"), html("p", {}, `This model has nothing with the id ${id}.`)] };
  if (isExpress(page)) return { page, aim, content: page.kind === "Schema" ? schemaView(page) : declarationView(page) };
  // A views.js from an earlier release has no view of a package.
  const declaration = declarationOf(page), content = isClassifier(page) ? classifierView(page) : (globalThis.packageView ?? overview)(page);
  return { page: declaration ?? page, aim, content: [content, declaration && html("p", {}, itemLink(declaration, "In EXPRESS"))] };
}

/** Returns to `place`, if the reader has been here. A link within a view keeps the place that was `left`. */
function show(place, left) {
  let id = location.hash.slice(1);
  try { id = decodeURIComponent(id); } catch { /* It is then no id, and the view says so. */ }
  const { page, content, aim } = find(id), isWithin = left && aim && page === shown;
  shown = page;
  view.replaceChildren(html("div", {}, content));
  document.title = page ? `${nameOf(page)} · ${modelName}` : modelName;
  document.body.className = id ? "" : "listing";
  list();
  const aimed = aim && [...view.querySelectorAll("[data-item]")].find(element => element.dataset.item === aim);
  (aimed?.closest("tr, .rule") ?? aimed)?.classList.add("aimed");
  // The keyboard goes on from what the address names.
  (aimed ? build(aimed, { tabindex: -1 }, []) : view).focus({ preventScroll: true });
  returnTo(place ?? (isWithin ? { ...left, link: -1 } : START));
  if (!aimed || place) return;
  for (let fold; (fold = aimed.closest("details:not([open])")); ) fold.open = true;
  aimed.scrollIntoView({ block: isWithin ? "nearest" : "center" });
  aimed.focus({ preventScroll: true });
}

if (declarations.some(item => item.kind === "Entity")) search.after(html("a", { href: "#!inheritance" }, "Inheritance"));

search.addEventListener("input", () => {
  document.body.classList.toggle("searching", search.value !== "");
  list();
  results.scrollTop = 0;
});

document.addEventListener("keydown", event => {
  const links = [search, ...results.querySelectorAll("a")], at = links.indexOf(document.activeElement);
  if (event.key === "/" && !event.target.matches?.("input")) search.select();
  else if (event.key === "Enter" && at === 0) links[1]?.click();
  else if (event.key === "ArrowDown" && at >= 0) links[at + 1]?.focus();
  else if (event.key === "ArrowUp" && at > 0) links[at - 1].focus();
  else return;
  if (event.key === "/") search.focus();
  event.preventDefault();
});

// The browser would scroll before the place is noted, and would take an entity named `search` for the box.
document.addEventListener("click", event => {
  const href = event.target.closest("a")?.getAttribute("href");
  if (!href?.startsWith("#") || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
  event.preventDefault();
  const left = leave(event.target.closest("a"));
  history[href === (location.hash || "#") ? "replaceState" : "pushState"](null, "", href);
  show(arrive(), left);
});

addEventListener("popstate", () => {
  leave();
  show(arrive());
});
addEventListener("pagehide", () => leave());
show(arrive());
