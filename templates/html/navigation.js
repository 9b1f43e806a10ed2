// Search, keys and addresses. The address alone says what is shown, so Back and sharing work.
const [search, results, view] = ["search", "results", "view"].map(id => document.getElementById(id));
const modelName = document.title;
const MOST_RESULTS = 300;

const searchable = text => text.toLowerCase().replace(/[\s_-]+/g, "");
const entries = classifiers.map(node => ({ node, key: searchable(nameOf(node)), features: features(node).map(feature => feature.name).filter(Boolean) }));

/** The whole name first, then its start, then any part, then the name of a feature. */
function matches(query) {
  const ranks = [[], [], [], []];
  for (const { node, key, features } of entries) {
    const at = key.indexOf(query), feature = at < 0 && features.find(name => searchable(name).includes(query));
    if (at >= 0) ranks[key === query ? 0 : at === 0 ? 1 : 2].push({ node });
    else if (feature) ranks[3].push({ node, feature });
  }
  return ranks.flat();
}

function list() {
  const found = matches(searchable(search.value));
  const item = ({ node, feature }) => build(link(node), { "aria-current": address(node) === location.hash ? "page" : null }, [feature && html("small", {}, `.${feature}`)]);
  const rest = found.length - MOST_RESULTS;
  results.replaceChildren(...found.slice(0, MOST_RESULTS).map(item), html("p", { role: "status" }, rest > 0 ? `${rest} more; type to narrow` : `${found.length} found`));
}

function show() {
  let id = location.hash.slice(1);
  try { id = decodeURIComponent(id); } catch { /* It is then no id, and the view says so. */ }
  const node = isClassifier(byId.get(id)) ? byId.get(id) : null;
  const missing = () => [html("h1", {}, "Not found"), html("p", {}, `This model has no classifier with the id ${id}.`)];
  view.replaceChildren(html("div", {}, node ? classifierView(node) : id === "!set-aside" ? setAsideView() : id ? missing() : overview()));
  document.title = node ? `${nameOf(node)} · ${modelName}` : modelName;
  document.body.className = id ? "" : "listing";
  view.scrollTop = 0;
  list();
}

search.addEventListener("input", () => {
  document.body.classList.toggle("searching", search.value !== "");
  list();
});

document.addEventListener("keydown", event => {
  const links = [search, ...results.querySelectorAll("a")], at = links.indexOf(document.activeElement);
  if (event.key === "/" && at !== 0) search.select();
  else if (event.key === "Enter" && at === 0) links[1]?.click();
  else if (event.key === "ArrowDown" && at >= 0) links[at + 1]?.focus();
  else if (event.key === "ArrowUp" && at > 0) links[at - 1].focus();
  else return;
  if (event.key === "/") search.focus();
  event.preventDefault();
});

addEventListener("hashchange", () => {
  show();
  view.focus();
});
show();
