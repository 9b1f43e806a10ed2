// The filters are in the address, as ?find=name&breaking=1, so Back, reloading and sharing keep them.
const [search, onlyBreaking, shown] = ["search", "only-breaking", "shown"].map(id => document.getElementById(id));
const main = document.querySelector("main");
const exactHeading = Object.assign(document.createElement("h2"), { textContent: "With this name" });
const sections = [...document.querySelectorAll("section")].map(section => ({
  section,
  name: section.querySelector("h3").textContent.toLowerCase(),
  text: section.textContent.toLowerCase(),
  // Marks its place, while it stands first for its name.
  home: section.parentNode.insertBefore(new Comment(), section),
}));
main.prepend(exactHeading);

// The text of a section has the names that its changes reach, so a subtype finds what it inherits.
function filter() {
  const wanted = search.value.trim().toLowerCase();
  for (const { section, name, text, home } of sections) {
    section.hidden = !text.includes(wanted) || (onlyBreaking.checked && !section.matches(".breaking"));
    const before = name === wanted ? exactHeading : home;
    if (before.nextSibling !== section) before.after(section);
  }
  let isFilled = false;
  for (const child of [...main.children].reverse()) {
    if (child.matches("h2")) [child.hidden, isFilled] = [!isFilled, false];
    else isFilled ||= !child.hidden;
  }
  shown.value = `${sections.filter(({ section }) => !section.hidden).length} of ${sections.length} declarations`;
}

function readAddress() {
  const query = new URLSearchParams(location.search);
  search.value = query.get("find") ?? "";
  onlyBreaking.checked = query.has("breaking");
  filter();
}

function writeAddress(hash) {
  const address = Object.assign(new URL(location), { hash });
  for (const [name, value] of [["find", search.value], ["breaking", onlyBreaking.checked && "1"]]) {
    if (value) address.searchParams.set(name, value);
    else address.searchParams.delete(name);
  }
  history.replaceState(null, "", address);
}

/** A link to what the filters hide lifts them. */
function revealTarget() {
  const target = document.getElementById(location.hash.slice(1));
  if (!target?.hidden) return;
  [search.value, onlyBreaking.checked] = ["", false];
  filter();
  writeAddress(location.hash);
  target.scrollIntoView();
}

/** A long path wraps after a dot. A long name moves to the next line whole, or else wraps between its words. */
function markWords() {
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), texts = [];
  while (walker.nextNode()) if (/\S{24}/.test(walker.currentNode.data) && !walker.currentNode.parentElement.matches("script")) texts.push(walker.currentNode);
  const parted = parts => parts.flatMap((part, at) => (at ? [document.createElement("wbr"), part] : part));
  const name = text => {
    const span = Object.assign(document.createElement("span"), { className: "name" });
    span.append(...parted(text.split(/(?<=_)|(?<=[a-z\d])(?=[A-Z][a-z])/)));
    return span;
  };
  const marked = (part, at) => (at % 2 ? name(part) : parted(part.split(/(?<=[.\\(])(?=[A-Za-z])/)));
  for (const text of texts) text.replaceWith(...text.data.split(/(\w{20,})/).flatMap(marked));
}

search.oninput = onlyBreaking.onchange = () => {
  filter();
  writeAddress("");
  // The first result is then in sight, below the filters.
  if (main.getBoundingClientRect().top < 0) main.scrollIntoView();
};
addEventListener("popstate", readAddress);
addEventListener("pageshow", readAddress);
addEventListener("hashchange", revealTarget);
markWords();
readAddress();
revealTarget();
