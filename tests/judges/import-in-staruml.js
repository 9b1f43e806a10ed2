// Runs StarUML's XMI importer on a file, and prints what it makes: a line for each class,
// interface, generalization, realization and association. `>` marks a navigable end.
// Usage: node import-in-staruml.js IMPORTER FILE, with @xmldom/xmldom on NODE_PATH.
const path = require("path");
const [importer, file] = process.argv.slice(2);
const { DOMParser: Parser } = require("@xmldom/xmldom");

// A browser's parser makes no node of the XML declaration.
global.DOMParser = class {
  parseFromString(text, kind) {
    return new Parser().parseFromString(text.replace(/^<\?xml.*?\?>\s*/, ""), kind);
  }
};
// Each constant of the application stands for itself.
global.type = new Proxy({}, { get: () => new Proxy({}, { get: (_, name) => name }) });
let ids = 0;
global.app = {
  metamodels: { isKindOf: (kind, other) => kind === other },
  repository: { generateGuid: () => `made-${ids++}`, get() {} },
  project: { getProject() {}, importFromJson() {} },
  modelExplorer: { expand() {} },
};

const reader = require(path.resolve(importer, "xmi21-reader.js"));
require(path.resolve(importer, "uml2-import.js"));
reader.loadFromFile(file);

const name = (reference) => reader.get(reference.$ref).name;
const end = (one) => (one.navigable === true ? ">" : "") + name(one.reference);
for (const element of Object.values(reader.getIdMap())) {
  const kind = element._type;
  if (kind === "UMLClass" || kind === "UMLInterface") console.log(kind, element.name);
  else if (kind === "UMLAssociation") console.log(kind, end(element.end1), end(element.end2));
  else if (/Generalization$|Realization$/.test(kind)) console.log(kind, name(element.source), name(element.target));
}
