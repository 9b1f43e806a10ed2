//! Reads XMI of any dialect without the product's help, and says what it holds, a line a fact.

use std::collections::{HashMap, HashSet};

use roxmltree::{Document, Node};

/// Sorted lines such as `attribute Wheel.spokes : Integer [1..1]`.
pub struct Facts(Vec<String>);

impl Facts {
    /// Panics unless ids are unique, no reference dangles, and no package has two classifiers of one name.
    #[track_caller]
    pub fn of(xmi: &str) -> Self {
        let xmi = super::without_records(xmi);
        let document = Document::parse(&xmi).unwrap();
        let reader = Reader::new(&document);
        reader.check_references();
        let mut names = HashSet::new();
        let mut facts = Vec::new();
        for &node in &reader.definitions {
            if CLASSIFIERS.contains(&metaclass(node)) {
                let place = (reader.owner(node).map(|owner| owner.id()), name(node));
                assert!(names.insert(place), "two classifiers are called {}", name(node));
            }
            facts.extend(reader.fact(node));
        }
        facts.sort();
        Self(facts)
    }

    /// Those that begin with `start`.
    pub fn starting(&self, start: &str) -> Vec<&str> {
        self.0.iter().map(String::as_str).filter(|fact| fact.starts_with(start)).collect()
    }

    pub fn count(&self, start: &str) -> usize {
        self.starting(start).len()
    }

    /// Those that begin with any of `starts`, as text.
    pub fn text(&self, starts: &[&str]) -> String {
        starts.iter().flat_map(|start| self.starting(start)).flat_map(|fact| [fact, "\n"]).collect()
    }

    /// Each line of `expected` is a fact.
    #[track_caller]
    pub fn include(&self, expected: &str) {
        for fact in expected.lines().map(str::trim).filter(|line| !line.is_empty()) {
            let alike = || self.starting(fact.split(' ').next().unwrap()).join("\n");
            assert!(
                self.0.iter().any(|known| known == fact),
                "`{fact}` is not among:\n{}",
                alike()
            );
        }
    }
}

const CLASSIFIERS: [&str; 4] = ["Class", "DataType", "PrimitiveType", "Enumeration"];

/// The XML attributes that hold ids in XMI 2.
const REFERENCES: &str = "type general association memberEnd navigableOwnedEnd generalization generalizationSet \
    constrainedElement annotatedElement redefinedProperty importedPackage importedElement \
    classifier client supplier contract appliedProfile metamodelReference \
    participant child parent stereotype referenceValue";

/// `xmi.id` in XMI 1, `xmi:id` in XMI 2.
fn xmi<'a>(node: Node<'a, '_>, key: &str) -> Option<&'a str> {
    let found = node.attributes().find(|attribute| match attribute.namespace() {
        Some(_) => attribute.name() == key,
        None => attribute.name().strip_prefix("xmi.") == Some(key),
    });
    found.map(|attribute| attribute.value())
}

fn last_word(name: &str) -> &str {
    name.rsplit(['.', ':']).next().unwrap()
}

fn metaclass<'a>(node: Node<'a, '_>) -> &'a str {
    last_word(xmi(node, "type").unwrap_or(node.tag_name().name()))
}

fn plain<'a>(node: Node<'a, '_>, key: &str) -> Option<&'a str> {
    let found = node.attributes().find(|one| one.namespace().is_none() && one.name() == key);
    found.map(|attribute| attribute.value())
}

fn features<'a, 'x>(node: Node<'a, 'x>, key: &'a str) -> impl Iterator<Item = Node<'a, 'x>> {
    node.children().filter(move |child| last_word(child.tag_name().name()) == key)
}

fn value<'a>(node: Node<'a, '_>, key: &'a str) -> Option<&'a str> {
    let nested =
        || features(node, key).next().and_then(|child| xmi(child, "value").or(child.text()));
    plain(node, key).or_else(nested)
}

fn name<'a>(node: Node<'a, '_>) -> &'a str {
    value(node, "name").unwrap_or("")
}

fn word_if(condition: bool, word: &str) -> &str {
    if condition { word } else { "" }
}

fn bounds(node: Node) -> String {
    let range = features(node, "multiplicity")
        .flat_map(|multiplicity| multiplicity.descendants())
        .find(|inner| metaclass(*inner) == "MultiplicityRange");
    let [lower, upper] = [("lower", "lowerValue"), ("upper", "upperValue")].map(|(old, new)| {
        let literal =
            || features(node, new).next().map(|bound| value(bound, "value").unwrap_or("0"));
        range.and_then(|range| value(range, old)).or_else(literal).unwrap_or("1").replace("-1", "*")
    });
    let is_ordered = value(node, "ordering") == Some("ordered")
        || value(node, "isOrdered") == Some("true")
        || features(node, "taggedValue")
            .flat_map(|tag| tag.descendants())
            .any(|inner| inner.text() == Some("ordered"));
    format!("[{lower}..{upper}]{}", word_if(is_ordered, " ordered"))
}

struct Reader<'a, 'x> {
    document: &'a Document<'x>,
    definitions: Vec<Node<'a, 'x>>,
    by_id: HashMap<&'a str, Node<'a, 'x>>,
}

impl<'a, 'x> Reader<'a, 'x> {
    fn new(document: &'a Document<'x>) -> Self {
        let (mut definitions, mut by_id) = (Vec::new(), HashMap::new());
        for node in document.descendants() {
            if let Some(id) = xmi(node, "id") {
                assert!(by_id.insert(id, node).is_none(), "the id {id} is used twice");
                definitions.push(node);
            }
        }
        Self { document, definitions, by_id }
    }

    fn check_references(&self) {
        let keys: HashSet<_> = REFERENCES.split_whitespace().collect();
        for node in self.document.descendants() {
            let listed = node.attributes().filter(|attribute| {
                attribute.namespace().is_none()
                    && (keys.contains(attribute.name()) || attribute.name().starts_with("base_"))
            });
            for id in listed.flat_map(|list| list.value().split(' ')).chain(xmi(node, "idref")) {
                assert!(self.by_id.contains_key(id), "the reference {id} dangles");
            }
        }
    }

    fn owner(&self, node: Node<'a, 'x>) -> Option<Node<'a, 'x>> {
        node.ancestors().skip(1).find(|outer| xmi(*outer, "id").is_some())
    }

    /// What the feature `key` refers to, or holds.
    fn targets(&self, node: Node<'a, 'x>, key: &'a str) -> Vec<Node<'a, 'x>> {
        let listed = plain(node, key).into_iter().flat_map(|list| list.split(' '));
        let nested = features(node, key).flat_map(|child| {
            match xmi(child, "idref").or(xmi(child, "type")) {
                Some(_) => vec![child],
                None => child.children().filter(Node::is_element).collect(),
            }
        });
        let resolved = nested.map(|one| xmi(one, "idref").map_or(one, |id| self.by_id[id]));
        listed.map(|id| self.by_id[id]).chain(resolved).collect()
    }

    /// The name of what the first of `keys` refers to, here or in a standard library.
    fn named(&self, node: Node<'a, 'x>, keys: &[&'a str]) -> &'a str {
        let target = keys.iter().flat_map(|key| self.targets(node, key)).next();
        let label = |target| {
            plain(target, "href").map_or(name(target), |href| href.rsplit('#').next().unwrap())
        };
        target.map_or("?", label)
    }

    fn generalization(&self, node: Node<'a, 'x>) -> String {
        let child = self.targets(node, "child").first().copied().or(self.owner(node));
        format!("{} -> {}", name(child.unwrap()), self.named(node, &["parent", "general"]))
    }

    /// Each end as `Type role [bounds]`; `>` marks a navigable end, and `<>` the whole.
    fn association(&self, node: Node<'a, 'x>) -> String {
        let old_ends = self.targets(node, "connection");
        let is_uml1 = !old_ends.is_empty();
        let ends = if is_uml1 { old_ends } else { self.targets(node, "memberEnd") };
        let end = |index: usize| {
            let (end, marked) = (ends[index], ends[if is_uml1 { index } else { 1 - index }]);
            let is_navigable = value(end, "isNavigable") == Some("true")
                || self.owner(end) != Some(node)
                || self.targets(node, "navigableOwnedEnd").contains(&end);
            let is_whole = value(marked, "aggregation").is_some_and(|kind| kind != "none");
            let marks = [word_if(is_navigable, ">"), word_if(is_whole, "<>")].concat();
            let role =
                format!("{marks}{} {}", self.named(end, &["participant", "type"]), name(end));
            format!("{} {}", role.trim_end(), bounds(end))
        };
        format!("{}: {} -- {}", name(node), end(0), end(1))
    }

    fn constraint(&self, node: Node<'a, 'x>) -> String {
        let label = |element: Node<'a, 'x>| match metaclass(element) {
            "Generalization" => self.generalization(element),
            "Association" => self
                .association(element)
                .rsplit("-- >")
                .next()
                .unwrap()
                .split(' ')
                .next()
                .unwrap()
                .to_owned(),
            _ => name(element).to_owned(),
        };
        let elements =
            [self.targets(node, "constrainedElement"), self.targets(node, "generalization")];
        format!(
            "{} on {}",
            name(node),
            elements.concat().into_iter().map(label).collect::<Vec<_>>().join(", ")
        )
    }

    fn fact(&self, node: Node<'a, 'x>) -> Option<String> {
        let owner = self.owner(node);
        let qualified = format!("{}.{}", owner.map_or("", name), name(node));
        let is_set = |key| value(node, key) == Some("true");
        Some(match metaclass(node) {
            "Model" => format!("model {}", name(node)),
            "Package" => format!("package {qualified}"),
            "Class" => format!("class {qualified}{}", word_if(is_set("isAbstract"), " abstract")),
            "DataType" | "PrimitiveType" => format!("datatype {qualified}"),
            "Enumeration" => {
                let literals = [self.targets(node, "literal"), self.targets(node, "ownedLiteral")];
                let literals: Vec<_> = literals.concat().into_iter().map(name).collect();
                format!("enumeration {qualified} ({})", literals.join(", "))
            }
            // UML 1.3 spells literals as static attributes.
            "Attribute" | "Property"
                if CLASSIFIERS.contains(&metaclass(owner?))
                    && self.targets(node, "association").is_empty()
                    && value(node, "ownerScope") != Some("classifier") =>
            {
                format!("attribute {qualified} : {} {}", self.named(node, &["type"]), bounds(node))
            }
            "Operation" => {
                let result =
                    [self.targets(node, "parameter"), self.targets(node, "ownedParameter")]
                        .concat()[0];
                format!(
                    "operation {qualified} : {}{}",
                    self.named(result, &["type"]),
                    word_if(is_set("isQuery"), " query")
                )
            }
            "Association" => format!("association {}", self.association(node)),
            "Generalization" => format!("generalization {}", self.generalization(node)),
            "Constraint" | "GeneralizationSet" => format!("constraint {}", self.constraint(node)),
            "ElementImport" | "PackageImport" => {
                let alias = value(node, "alias").map(|alias| format!(" as {alias}"));
                let imported = self.named(node, &["importedElement", "importedPackage"]);
                format!("import {imported} into {}{}", name(owner?), alias.unwrap_or_default())
            }
            _ => return None,
        })
    }
}
