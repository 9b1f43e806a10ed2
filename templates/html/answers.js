// What the names mean, what entities inherit and what types can be, as the reader of EXPRESS has worked it out.
{% from "shown.json" import items %}
{% set outlined = (items + items | follow("remarks")) | selectattr("outline", "defined") | selectattr("outline") | list %}
{% set lists = outlined | follow("outline.lineage | outline.slots | outline.values") %}
{% set context = outlined | selectattr("outline.library") | first | default(none) %}
const outlines = { __proto__: null,
{{ chunked("outlines.json", listed=outlined) -}}
};
const listings = {
{{ chunked("listings.json", listed=(lists + lists | reachable("parts")) | unique(attribute="id", case_sensitive=true) | list) -}}
};
/** For a library: the `id` of its made-up context, and the name and the fault of each schema that is `leftOut`. */
const library = document.getElementById("schema") && {{ (context and {"id": context.id, "leftOut": context.outline.omissions | map(attribute="fields") | list}) | tojson }};
{% include "outlines.js" %}
{% include "library.js" %}
{% include "members.js" %}
