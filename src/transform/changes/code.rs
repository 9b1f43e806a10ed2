//! The tree of some code as a list of words. Layout, remarks, letter case, brackets, the names of
//! variables and the schema's own name in strings leave no trace in it.

use compact_str::{CompactString, format_compact};
use rustc_hash::FxHashMap;

use super::{
    change::Harm,
    edition::Edition,
    pairing::{Editions, Pair},
};
use crate::graph::{NodeId, Value};

/// Variables come before the code that uses them.
const PARTS_OF_ROUTINE: [&str; 6] = [
    "parameters",
    "local_variables",
    "local_declarations",
    "result_type",
    "bound_expressions",
    "statements",
];

/// What the reader works out about code, and the code does not say.
const FACTS: [&str; 6] = ["parent", "user", "integer", "denotes", "role_entity", "candidates"];

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Word {
    /// In lower case. It may be a part of a string such as `'SCHEMA.ENTITY.ATTRIBUTE'`.
    Name(CompactString),
    Other(CompactString),
}

impl Word {
    pub fn text(&self) -> &str {
        let (Word::Name(text) | Word::Other(text)) = self;
        text
    }
}

enum Step {
    Node(NodeId),
    Word(Word),
}

fn name(text: &str) -> Step {
    Step::Word(Word::Name(CompactString::new(text).to_ascii_lowercase()))
}

fn other(text: impl Into<CompactString>) -> Step {
    Step::Word(Word::Other(text.into()))
}

/// A walk with a stack of its own, since a chain of operators can be of any length.
struct Reading<'e> {
    edition: &'e Edition<'e>,
    variables: FxHashMap<NodeId, usize>,
    /// What the current node consists of, in order.
    parts: Vec<Step>,
    /// The strings and sums met so far. Code with the same words has them in the same places.
    strings: Vec<NodeId>,
    /// Likewise, what its names mean.
    targets: Vec<NodeId>,
}

impl Reading<'_> {
    fn words(&mut self) -> Vec<Word> {
        let (mut pending, mut words) = (Vec::new(), Vec::new());
        loop {
            pending.extend(self.parts.drain(..).rev());
            match pending.pop() {
                Some(Step::Node(node)) => self.take_apart(node),
                Some(Step::Word(word)) => words.push(word),
                None => return words,
            }
        }
    }

    fn add_nodes(&mut self, field: &'static str, nodes: &[NodeId]) {
        self.parts.extend((!nodes.is_empty()).then(|| other(field)));
        self.parts.extend(nodes.iter().copied().map(Step::Node));
    }

    fn add_routine(&mut self, routine: NodeId) {
        for field in PARTS_OF_ROUTINE {
            self.add_nodes(field, self.edition.many(routine, field));
        }
    }

    fn take_apart(&mut self, node: NodeId) {
        let edition = self.edition;
        let kind = edition.kind_name(node);
        let target = edition.one(node, "target").or_else(|| edition.one(node, "denotes"));
        self.targets.extend(target.filter(|_| kind != "GroupReference"));
        match (kind, edition.text(node, "keyword"), edition.text(node, "operator")) {
            ("Entity" | "Alias" | "Select" | "Enumeration", ..) => {
                return self.parts.push(name(edition.called(node)));
            }
            ("CompoundStatement", ..) => {
                return self
                    .parts
                    .extend(edition.many(node, "body").iter().copied().map(Step::Node));
            }
            ("Literal", Some(keyword), _) => {
                self.strings.extend((keyword == "string").then_some(node));
                return self.add_literal(keyword, edition.text(node, "text").unwrap_or_default());
            }
            (_, _, Some(operator @ ("and" | "or" | "xor" | "+"))) if kind == "BinaryOperation" => {
                self.strings.extend((operator == "+").then_some(node));
                return self.add_chain(node, operator);
            }
            ("LocalAlgorithm", ..) => {
                self.parts.extend([other(kind), name(edition.called(node))]);
                self.add_routine(node);
            }
            // The graph has only the outline of a local type or entity.
            ("LocalDeclaration", keyword, _) if keyword != Some("constant") => {
                let text = edition.sources.text(edition.span(node)).to_ascii_lowercase();
                self.parts.push(other(text.split_whitespace().collect::<String>()));
            }
            _ => self.add_fields(node),
        }
        self.parts.push(other(")"));
    }

    fn add_fields(&mut self, node: NodeId) {
        let edition = self.edition;
        let kind = edition.kind_name(node);
        let is_typed = matches!(kind, "Parameter" | "LocalVariable" | "LocalDeclaration");
        // The WHERE rules of a global rule are compared apart, and know its variables by name.
        let is_shared =
            edition.one(node, "parent").is_some_and(|it| edition.kind_name(it) == "GlobalRule");
        let is_numbered =
            matches!(kind, "Parameter" | "LocalVariable" | "ImplicitVariable") && !is_shared;
        if is_numbered {
            self.variables.insert(node, self.variables.len());
        }
        self.parts.push(other(kind));
        if edition.is_unresolved(node) {
            self.parts.push(name(edition.name_in_source(node)));
        }
        for (field, value) in edition.settings(node).filter(|(field, _)| !FACTS.contains(field)) {
            match (field, value) {
                ("type", _) if !is_typed => {}
                ("name", _) if is_numbered => {}
                ("subject", _) if edition.is_own_attribute(node) => {
                    self.parts.extend(edition.needed_qualifier(node).map(Step::Node))
                }
                ("name" | "text", Value::Text(text)) => self.parts.push(name(text)),
                ("target", Value::Node(target)) => {
                    self.parts.push(match self.variables.get(&target) {
                        Some(number) => other(format_compact!("#{number}")),
                        None => name(edition.called(edition.original(target))),
                    })
                }
                (_, Value::Node(part)) => self.add_nodes(field, &[part]),
                (_, Value::Nodes(parts)) => self.add_nodes(field, parts),
                (_, Value::Text(text)) => self.parts.push(other(text)),
                (_, value) => self.parts.push(other(format_compact!("{field} {value:?}"))),
            }
        }
    }

    fn add_literal(&mut self, keyword: &str, text: &str) {
        let lowered = text.to_ascii_lowercase();
        match (keyword, lowered.split_once('.'), text.parse::<f64>()) {
            ("string", Some((schema, rest)), _) if self.edition.schema_names.contains(schema) => {
                self.parts.push(other("schema"));
                self.parts.extend(rest.split('.').map(name));
            }
            ("string", ..) => self.parts.push(other(format_compact!("'{text}'"))),
            // `1.0` is `1`.
            ("real", _, Ok(value)) => self.parts.push(other(format_compact!("{value}"))),
            _ => self.parts.push(other(lowered)),
        }
    }

    /// `a AND (b AND c)` is `a AND b AND c`, and `'a' + 'b'` is `'ab'`.
    fn add_chain(&mut self, chain: NodeId, operator: &str) {
        let edition = self.edition;
        let (mut pending, mut operands) = (vec![chain], Vec::new());
        while let Some(node) = pending.pop() {
            let is_link = edition.text(node, "operator") == Some(operator)
                && (operator != "+" || operands.is_empty());
            match edition.one(node, "right").filter(|_| is_link) {
                Some(right) => pending.extend([right, edition.the(node, "left")]),
                None => operands.push(node),
            }
        }
        let is_string =
            |&&it: &&NodeId| operator == "+" && edition.text(it, "keyword") == Some("string");
        let (strings, rest) = operands.split_at(operands.iter().take_while(is_string).count());
        self.parts.extend((!rest.is_empty()).then(|| other(operator)));
        if !strings.is_empty() {
            let text: String = strings.iter().filter_map(|&it| edition.text(it, "text")).collect();
            self.add_literal("string", &text);
        }
        self.parts.extend(rest.iter().copied().map(Step::Node));
        self.parts.extend((!rest.is_empty()).then(|| other(")")));
    }
}

impl Edition<'_> {
    /// The code that the text `field` spells; none if that is not set.
    pub fn code_of(&self, node: NodeId, field: &str) -> Vec<Word> {
        self.reading(node, field).words()
    }

    fn strings_in(&self, node: NodeId) -> Vec<NodeId> {
        let mut reading = self.reading(node, "code");
        reading.words();
        reading.strings
    }

    fn reading(&self, node: NodeId, field: &str) -> Reading<'_> {
        let mut reading = Reading {
            edition: self,
            variables: FxHashMap::default(),
            parts: Vec::new(),
            strings: Vec::new(),
            targets: Vec::new(),
        };
        match self.expression_of(node, field) {
            Some(expression) => reading.parts.push(Step::Node(expression)),
            None if self.text(node, field).is_some() => reading.add_routine(node),
            None => {}
        }
        reading
    }

    /// The type or the role that a string names, and the declaration in that name.
    fn denoted(&self, string: NodeId) -> Option<(String, NodeId)> {
        let named = self.one(string, "denotes")?;
        Some(match self.one(string, "role_entity") {
            Some(entity) => (format!("{}.{}", self.called(entity), self.called(named)), entity),
            None => (self.called(named).to_owned(), named),
        })
    }

    fn expression_of(&self, node: NodeId, field: &str) -> Option<NodeId> {
        self.text(node, field)?;
        let bounds = || self.many(self.the(node, "user"), "bound_expressions").iter().copied();
        let mut own = bounds().filter(|&it| self.span(it).start >= self.span(node).start);
        match field {
            "width" => bounds().next_back(),
            "lower_code" => own.next(),
            "upper_code" => own.nth(1),
            _ => self.one(node, "expression"),
        }
    }

    /// With constants folded. None if there is none, or it is computed.
    pub fn width(&self, simple: NodeId) -> Option<i64> {
        self.integer(self.expression_of(simple, "width")?, "integer")
    }

    fn is_unresolved(&self, node: NodeId) -> bool {
        matches!(
            self.kind_name(node),
            "AttributeReference" | "GroupReference" | "ItemReference" | "AlgorithmCall"
        ) && self.one(node, "target").is_none()
    }

    /// The first name of a call, and the last of any other reference.
    fn name_in_source(&self, node: NodeId) -> &str {
        let text = self.sources.text(self.span(node));
        let mut names =
            text.split(|it: char| !it.is_alphanumeric() && it != '_').filter(|it| !it.is_empty());
        let found =
            if self.kind_name(node) == "AlgorithmCall" { names.next() } else { names.next_back() };
        found.unwrap_or_default()
    }

    /// Whether it is `SELF.a` or `SELF\e.a`, for an attribute that the entity has.
    fn is_own_attribute(&self, reference: NodeId) -> bool {
        let subject = self.the(reference, "subject");
        let is_self = |node| self.kind_name(node) == "SelfReference";
        let is_inherited = || {
            let entity = self.container(self.one(reference, "user")?)?;
            let owners = [self.one(subject, "target")?, self.owner(self.one(reference, "target")?)];
            let ancestry = self.ancestry(entity);
            Some(owners.iter().all(|it| ancestry.contains(it)))
        };
        self.kind_name(reference) == "AttributeReference"
            && (is_self(subject)
                || (self.kind_name(subject) == "GroupReference"
                    && is_self(self.the(subject, "subject"))
                    && is_inherited() == Some(true)))
    }

    /// The owner of an entity's own attribute, if the name alone does not say which is meant.
    fn needed_qualifier(&self, reference: NodeId) -> Option<NodeId> {
        let entity = self.container(self.one(reference, "user")?)?;
        let target = self.one(reference, "target")?;
        self.is_ambiguous(entity, target).then(|| self.owner(target))
    }
}

impl Editions<'_> {
    pub fn is_same_code(&self, (old, new): Pair, field: &str) -> bool {
        let (mut was, mut is) = (self.old.reading(old, field), self.new.reading(new, field));
        let (old, new) = (was.words(), is.words());
        old.len() == new.len()
            && !was.targets.into_iter().zip(is.targets).any(|it| self.is_replaced(it))
            && old.iter().zip(&new).all(|words| match words {
                (Word::Name(old), Word::Name(new)) => self.is_same_name(old, new),
                (old, new) => old == new,
            })
    }

    /// For code that is the same: a string in it that stops or starts matching stored data.
    pub fn harm_of_strings(&self, (old, new): Pair) -> Harm {
        let mut strings = self.old.strings_in(old).into_iter().zip(self.new.strings_in(new));
        strings.find_map(|(old, new)| match (self.old.denoted(old), self.new.denoted(new)) {
            (Some((name, _)), None) => {
                Some(format!("a string that named {name} now names nothing"))
            }
            (None, Some((name, declaration))) if self.predecessor(declaration).is_some() => {
                Some(format!("a string that named nothing now names {name}"))
            }
            _ => None,
        })
    }

    pub fn is_same_width(&self, (old, new): Pair) -> bool {
        let width = self.old.width(old);
        width == self.new.width(new) && (width.is_some() || self.is_same_code((old, new), "width"))
    }
}
