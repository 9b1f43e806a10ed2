//! Builds the graph of the new schema.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    extensions::{Extensions, is_one_of},
    naming::{Naming, unused},
    selection::Selection,
    source::Source,
    supertypes::{Term, pruned},
};
use crate::{
    express::tidy,
    graph::{Builder, Graph, NodeId, Value},
    source::Span,
};

/// The order of declarations that come from several schemas.
const ORDER: [&str; 5] = ["Constant", "DefinedType", "Entity", "GlobalRule", "Algorithm"];
/// What is worked out anew for a declaration.
const REWRITTEN: [&str; 7] =
    ["name", "schema", "abstract", "extensible", "generic_entity", "based_on", "members"];

struct Writer<'s> {
    source: &'s Source<'s>,
    selection: &'s Selection<'s>,
    naming: &'s Naming<'s>,
    extensions: Extensions<'s>,
    builder: Builder,
    schema: NodeId,
    copies: FxHashMap<NodeId, NodeId>,
    /// Each part of a declaration, and its copy, in order.
    copied: Vec<(NodeId, NodeId)>,
}

pub(super) fn write(source: &Source, selection: &Selection, naming: &Naming) -> Graph {
    let (graph, context) = (source.graph, source.schemas[0]);
    let mut builder =
        Builder::new(graph.metamodel, graph.sources.clone(), naming.declarations.len() * 12);
    let schema = builder.add("Schema", graph.id(context), graph.span(context));
    builder.set(schema, "name", &*naming.schema);
    builder.set(schema, "version", source.text(context, "version"));
    builder.set(schema, "context", true);
    let mut writer = Writer {
        source,
        selection,
        naming,
        extensions: Extensions { source, selection, naming },
        builder,
        schema,
        copies: FxHashMap::from_iter([(context, schema)]),
        copied: Vec::new(),
    };
    let mut declarations = naming.declarations.clone();
    if source.schemas.len() > 1 {
        declarations.sort_by_cached_key(|&it| {
            (ORDER.iter().position(|kind| source.is(it, kind)), naming.of(it).to_ascii_lowercase())
        });
    }
    source.contents(context).iter().for_each(|&remark| writer.add_copy(remark));
    declarations.iter().for_each(|&declaration| writer.add_declaration(declaration));
    std::mem::take(&mut writer.copied).into_iter().for_each(|(node, copy)| writer.fill(node, copy));
    declarations.iter().for_each(|&declaration| writer.complete(declaration));
    writer.name_origins();
    writer.builder.finish()
}

impl Writer<'_> {
    fn add_copy(&mut self, node: NodeId) {
        let graph = self.source.graph;
        let is_extension = self.source.one(node, "based_on").is_some();
        let kind: &str = if is_extension { "Alias" } else { &graph.kind(node).name };
        let copy = self.builder.add(kind, graph.id(node), graph.span(node));
        self.copies.insert(node, copy);
        self.copied.push((node, copy));
    }

    fn add_new(&mut self, kind: &str) -> NodeId {
        let id = format!("new-{}", self.builder.graph().len());
        self.builder.add(kind, &id, Span::default())
    }

    fn add_declaration(&mut self, declaration: NodeId) {
        let (source, graph) = (self.source, self.source.graph);
        let items = source.family("EnumerationItem");
        let left_out = source.family("Code").or(source.family("SupertypeExpression")).or(items);
        for &part in source.contents(declaration) {
            let is_in_item = || graph.container(part).is_some_and(|outer| graph.is(outer, items));
            if !graph.is(part, left_out) && !is_in_item() && !self.selection.drops(part) {
                self.add_copy(part);
            }
        }
        if source.is(declaration, "Enumeration") && source.one(declaration, "based_on").is_none() {
            for item in self.extensions.listed(declaration) {
                self.add_copy(item);
                self.builder.set(self.copies[&item], "enumeration", self.copies[&declaration]);
                source.many(item, "remarks").iter().for_each(|&remark| self.add_copy(remark));
            }
        }
    }

    fn link(&mut self, copy: NodeId, edge: &str, originals: &[NodeId]) {
        originals
            .iter()
            .for_each(|far| self.builder.set(copy, edge, self.copies.get(far).copied()));
    }

    fn fill(&mut self, node: NodeId, copy: NodeId) {
        let (graph, is_declaration) = (self.source.graph, self.source.is(node, "Declaration"));
        for (field, value) in graph.settings(node) {
            match value {
                _ if field == "schema" => self.builder.set(copy, field, self.schema),
                _ if field == "enumeration" || (is_declaration && REWRITTEN.contains(&field)) => {}
                Value::Node(far) => self.link(copy, field, &[far]),
                Value::Nodes(all) => self.link(copy, field, all),
                _ => {
                    let code = graph.source_of(node, field);
                    let code =
                        code.and_then(|(span, tidy)| Some(tidy(&self.naming.respelt(span)?)));
                    self.builder.set(copy, field, code.as_deref().map_or(value, Value::Text));
                }
            }
        }
    }

    fn complete(&mut self, declaration: NodeId) {
        let (source, copy) = (self.source, self.copies[&declaration]);
        self.builder.set(copy, "name", self.naming.of(declaration));
        self.builder.set(copy, "visible", true);
        if source.is(declaration, "Entity") {
            self.complete_entity(declaration, copy);
        } else if let Some(base) = self.extensions.underlying(declaration) {
            self.link(copy, "underlying", &[base]);
            let rule = self.extensions.restriction(declaration);
            self.add_rules(declaration, rule.map(|code| ("in_extension".to_owned(), code)));
        } else if source.is(declaration, "ConstructedType") {
            let listed = self.extensions.listed(declaration);
            // No closed type is empty.
            self.builder.set(copy, "extensible", listed.is_empty());
            if source.is(declaration, "Select") {
                self.link(copy, "members", &listed);
                let is_generic = listed.is_empty() && source.flag(declaration, "generic_entity");
                self.builder.set(copy, "generic_entity", is_generic);
            }
        }
    }

    fn complete_entity(&mut self, entity: NodeId, copy: NodeId) {
        let (source, naming) = (self.source, self.naming);
        let (constraints, written) =
            (source.many(entity, "subtype_constraints"), source.text(entity, "abstract"));
        let is_generic = |&part: &NodeId| {
            source.is(part, "GenericType")
                || (source.is(part, "Aggregate")
                    && source.text(part, "keyword") == Some("aggregate"))
        };
        if written.is_some() && source.contents(entity).iter().any(is_generic) {
            self.builder.set(copy, "abstract", written);
        } else if written.is_some() || constraints.iter().any(|&it| source.flag(it, "abstract")) {
            self.builder.set(copy, "abstract", "supertype");
        }
        source.many(entity, "attributes").iter().for_each(|&it| _ = self.undo_renaming(it, copy));
        let pruned = pruned(source, self.selection, entity);
        let expression = pruned.expression.map(|term| self.add_term(&term, copy));
        self.builder.set(copy, "supertype_expression", expression);

        let mut rules = Vec::new();
        for &constraint in constraints {
            let mut subtypes = source.many(constraint, "total_over").to_vec();
            if !subtypes.is_empty() {
                subtypes.retain(|&it| self.selection.keeps(it));
                rules.push((
                    format!("total_over_{}", source.name(constraint)),
                    is_one_of(&subtypes, naming),
                ));
            }
        }
        rules.extend(pruned.stranded.iter().map(|&it| {
            (format!("never_{}", naming.of(it)), format!("NOT ({})", is_one_of(&[it], naming)))
        }));
        self.add_rules(entity, rules);
    }

    /// The first edition has no RENAMED, so the new name goes to a derived attribute.
    fn undo_renaming(&mut self, attribute: NodeId, entity: NodeId) -> Option<()> {
        let source = self.source;
        let (original, name) = (source.before_renaming(attribute)?, source.name(attribute));
        self.builder.set(*self.copies.get(&attribute)?, "name", source.name(original));
        if !source.name(source.one(attribute, "redeclares")?).eq_ignore_ascii_case(name) {
            let owner = self.naming.of(source.one(original, "entity")?);
            let derived = self.add_new("DerivedAttribute");
            self.builder.set(derived, "name", name);
            self.builder.set(derived, "entity", entity);
            self.builder.set(derived, "code", &*format!("SELF\\{owner}.{}", source.name(original)));
            self.link(derived, "domain", source.many(attribute, "domain"));
        }
        Some(())
    }

    fn add_term(&mut self, term: &Term, user: NodeId) -> NodeId {
        let (operator, operands) = match term {
            Term::Entity(entity) => return self.copies[entity],
            Term::Operation(operator, operands) => (*operator, operands),
        };
        let node = self.add_new("SupertypeExpression");
        self.builder.set(node, "operator", operator);
        self.builder.set(node, "user", user);
        for operand in operands {
            let operand = self.add_term(operand, user);
            self.builder.set(node, "operands", operand);
        }
        node
    }

    /// Each rule is a label and its code.
    fn add_rules(&mut self, owner: NodeId, rules: impl IntoIterator<Item = (String, String)>) {
        let source = self.source;
        let parts = ["where_rules", "unique_rules", "attributes"].map(|it| source.many(owner, it));
        let names = parts.into_iter().flatten().map(|&it| source.name(it).to_ascii_lowercase());
        let mut taken: FxHashSet<_> = names.collect();
        for (label, code) in rules {
            let rule = self.add_new("WhereRule");
            self.builder.set(rule, "name", &*unused(&label, &mut taken));
            self.builder.set(rule, "code", &*tidy::expression(&code));
            self.link(rule, "owner", &[owner]);
        }
    }

    /// A remark that lists the schemas which were merged.
    fn name_origins(&mut self) {
        let source = self.source;
        if source.schemas.len() == 1 {
            return;
        }
        let line = |&schema: &NodeId| {
            let version = source.text(schema, "version").map(|it| format!(" '{it}'"));
            format!("  {}{}", source.name(schema), version.unwrap_or_default())
        };
        let mut lines: Vec<_> = source.schemas.iter().map(line).collect();
        lines.sort_by_key(|line| line.to_ascii_lowercase());
        let remark = self.add_new("Remark");
        self.builder.set(remark, "subject", self.schema);
        self.builder.set(
            remark,
            "text",
            &*format!("Made from these schemas:\n{}", lines.join("\n")),
        );
    }
}
