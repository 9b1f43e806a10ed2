const [search, onlyBreaking, shown] = ["search", "only-breaking", "shown"].map(id => document.getElementById(id));
const sections = [...document.querySelectorAll("section")].map(section => [section, section.textContent.toLowerCase()]);

// The text of a section has the names that its changes reach, so a subtype finds what it inherits.
function filter() {
  const wanted = search.value.trim().toLowerCase();
  let count = 0;
  for (const [section, text] of sections) {
    section.hidden = !text.includes(wanted) || (onlyBreaking.checked && !section.matches(".breaking"));
    count += !section.hidden;
  }
  shown.value = `${count} of ${sections.length} declarations`;
}

search.oninput = onlyBreaking.onchange = filter;
filter();
