//! Gives a model to a graph that a mapping made. Its references are resolved already, so only its
//! code and its fragments are parsed. The graph may be unsound: what makes no sense in it is left out.

mod fragments;

use std::{
    mem::take,
    sync::{Arc, Mutex},
};

use rustc_hash::FxHashSet;

pub(super) use self::fragments::Fragments;
use super::Parts;
use crate::{
    express::{
        Loaded,
        model::Model,
        syntax::{
            ast::*,
            names::Names,
            parser::{DEEPEST_TYPE, Piece},
        },
    },
    graph::{
        Graph, NodeId, express as ex,
        typed::{AnyEdge, OneField, TextField},
    },
    source::{Problems, Sources, Span},
    system::threads::{lock, with_large_stack},
};

pub(crate) struct Lifted {
    pub model: Model,
    /// Each field of code, and where its text is in the model.
    pub code: Vec<(NodeId, TextField, Span)>,
    pub(super) fragments: Fragments,
    /// What is wrong with the model.
    pub(super) problems: Problems,
}

pub(crate) fn lift(graph: &Graph, parts: &Parts) -> Lifted {
    with_large_stack(|| {
        let (text, fragments) = (Text::default(), Fragments::of(graph));
        let mut lift = Lift { graph, parts, text, fragments, seen: FxHashSet::default() };
        let schemas = Vec::from_iter(parts.schemas.iter().map(|&it| lift.schema(it)));
        lift.renumber(&schemas);
        let Text { sources, names, code, .. } = lift.text;
        let mut names = take(&mut *lock(&names));
        // A former name that only strings mention has no symbol yet.
        let former = graph.nodes().iter().filter_map(|&it| graph.text(it, ex::FORMER_NAME));
        former.for_each(|it| _ = names.intern(it));
        let loaded =
            Loaded { schemas, names: Arc::new(names), is_library: true, ..Loaded::default() };
        let mut problems = Problems::default();
        let model = Model::new(loaded, Arc::new(sources), &mut problems);
        Lifted { model, code, fragments: lift.fragments, problems }
    })
}

/// What the spans point into: a file for each declaration, with its names and its code.
#[derive(Default)]
struct Text {
    sources: Sources,
    open: String,
    /// The offsets that the closed files take up.
    closed: u32,
    names: Mutex<Names>,
    tree: Tree,
    code: Vec<(NodeId, TextField, Span)>,
}

impl Text {
    fn here(&self) -> Span {
        Span::at(self.closed + 1, self.open.len()..self.open.len())
    }

    fn line(&mut self, text: &str) -> Span {
        let start = self.here().start;
        self.open.extend([text, "\n"]);
        Span::at(start, 0..text.len())
    }

    fn name(&mut self, text: &str) -> Name {
        Name { span: self.line(text), symbol: lock(&self.names).intern(text) }
    }

    fn piece<'a>(&'a mut self, node: NodeId, field: TextField, text: &'a str) -> Piece<'a> {
        let span = self.line(text);
        self.code.push((node, field, span));
        Piece { text, base: span.start, names: &self.names, tree: &mut self.tree, findings: None }
    }

    fn close(&mut self, names: &[&str]) {
        self.closed = self.here().end;
        _ = self.sources.add(format!("<{}>", names.join(".")), take(&mut self.open));
    }
}

struct Lift<'g> {
    graph: &'g Graph,
    parts: &'g Parts,
    text: Text,
    fragments: Fragments,
    /// The operators of the present supertype expression, which may run in a circle.
    seen: FxHashSet<NodeId>,
}

impl Lift<'_> {
    fn name(&mut self, node: NodeId) -> Name {
        self.text.name(self.graph.name(node).unwrap_or_default())
    }

    /// The name where it is declared.
    fn own_name(&mut self, node: NodeId) -> Name {
        let name = self.name(node);
        self.fragments.starts.push((name.span.start, node));
        name
    }

    fn optional_name(&mut self, node: NodeId, field: TextField) -> Option<Name> {
        self.graph.text(node, field).map(|it| self.text.name(it))
    }

    fn reference(&mut self, declaration: NodeId) -> Option<Name> {
        let symbol = lock(&self.text.names).reference(self.parts.declaration_at(declaration)?);
        Some(Name { symbol, ..self.name(declaration) })
    }

    fn references(&mut self, node: NodeId, edge: impl AnyEdge) -> Vec<Name> {
        self.graph.many(node, edge).iter().filter_map(|&it| self.reference(it)).collect()
    }

    fn keyword(&self, node: NodeId, field: TextField) -> Option<&'static str> {
        self.graph.chosen_text(node, field)
    }

    /// The code in a field, or else a number. It is `?` if there is neither, or it cannot be parsed.
    fn formula(&mut self, node: NodeId, field: TextField, number: Option<i64>) -> Option<Formula> {
        let number = number.map(|it| it.to_string());
        let code = self.graph.text(node, field).or(number.as_deref());
        let mut parse = |text| self.text.piece(node, field, text).formula();
        code.and_then(&mut parse).or_else(|| parse("?"))
    }

    fn schema(&mut self, node: NodeId) -> Schema {
        let (graph, name) = (self.graph, self.own_name(node));
        self.fragments.schema = self.parts.schema_at(node).unwrap_or_default();
        let interfaces = graph.many(node, ex::INTERFACES).iter();
        let interfaces = interfaces.filter_map(|&it| self.interface(it)).collect();
        self.text.close(&graph.names(node));
        let declarations = graph.many(node, ex::DECLARATIONS).iter();
        let mut declarations = Vec::from_iter(declarations.map(|&it| self.declaration(it)));
        self.add_parsed_declarations(node, &mut declarations);
        Schema {
            name,
            span: name.span.to(self.text.here()),
            version: None,
            interfaces,
            declarations,
            remarks: take(&mut self.fragments.findings.remarks),
            has_gaps: false,
            is_included: false,
        }
    }

    fn interface(&mut self, node: NodeId) -> Option<Interface> {
        let (graph, schema) = (self.graph, self.name(self.graph.one(node, ex::FOREIGN)?));
        let items = graph.many(node, ex::ITEMS).iter().filter_map(|&item| {
            let name = self.reference(graph.one(item, ex::DECLARATION)?)?;
            let alias = self.optional_name(item, ex::ALIAS);
            let alias = alias.or_else(|| self.optional_name(item, ex::FOREIGN_NAME));
            Some(InterfacedItem { name, alias })
        });
        let is_use = graph.text(node, ex::MODE) == Some("use");
        Some(Interface { is_use, schema, items: items.collect(), span: schema.span })
    }

    fn declaration(&mut self, node: NodeId) -> Declaration {
        let (graph, name) = (self.graph, self.own_name(node));
        let mut body = self.body(node).unwrap_or(Body::Broken);
        let where_rules = graph.many(node, ex::WHERE_RULES).iter().filter_map(|&rule| {
            let code = self.formula(rule, ex::CODE, None)?;
            Some(WhereRule { label: None, code, span: code.span })
        });
        let mut where_rules = where_rules.collect();
        self.add_parsed_parts(node, &mut body, &mut where_rules);
        let (span, tree) = (name.span.to(self.text.here()), take(&mut self.text.tree));
        self.text.close(&graph.names(node));
        Declaration { name, span, body, where_rules, tree }
    }

    fn body(&mut self, node: NodeId) -> Option<Body> {
        let (graph, nowhere) = (self.graph, self.text.here());
        let code = graph.text(node, ex::CODE).unwrap_or_default();
        self.seen.clear();
        let expression = graph.one(node, ex::SUPERTYPE_EXPRESSION).and_then(|it| self.term(it, 0));
        Some(if graph.is(node, ex::Entity) {
            Body::Entity(self.entity(node, expression)?)
        } else if graph.is(node, ex::SubtypeConstraint) {
            Body::SubtypeConstraint(SubtypeConstraint {
                entity: self.references(node, ex::ENTITY).pop()?,
                is_abstract: graph.flag(node, ex::SUBTYPE_CONSTRAINT_ABSTRACT),
                total_over: self.references(node, ex::TOTAL_OVER),
                expression,
            })
        } else if graph.is(node, ex::Alias) {
            Body::Alias(self.domain(node, ex::UNDERLYING, 0))
        } else if graph.is(node, ex::ConstructedType) {
            let mut items = self.references(node, ex::MEMBERS);
            items.extend(graph.many(node, ex::ITEMS).iter().map(|&it| self.name(it)));
            Body::Constructed(Constructed {
                is_select: graph.is(node, ex::Select),
                extensible: graph.flag(node, ex::EXTENSIBLE),
                generic_entity: graph.flag(node, ex::GENERIC_ENTITY),
                based_on: self.references(node, ex::BASED_ON).pop(),
                items,
            })
        } else if graph.is(node, ex::Constant) {
            Body::Constant(self.domain(node, ex::DOMAIN, 0), self.formula(node, ex::CODE, None)?)
        } else if graph.is(node, ex::GlobalRule) {
            let entities = self.references(node, ex::ENTITIES);
            let rule = self.text.piece(node, ex::CODE, code).global_rule(entities.clone());
            rule.unwrap_or(Body::GlobalRule { entities, code: nowhere, block: Box::default() })
        } else {
            let keyword = self.keyword(node, ex::KEYWORD)?;
            let algorithm = self.text.piece(node, ex::CODE, code).algorithm(keyword == "function");
            algorithm.unwrap_or(Body::Algorithm { keyword, code: nowhere, block: Box::default() })
        })
    }

    fn term(&mut self, node: NodeId, depth: usize) -> Option<SupertypeTerm> {
        let Some(operator) = self.keyword(node, ex::OPERATOR) else {
            return self.reference(node).map(SupertypeTerm::Entity);
        };
        (depth < DEEPEST_TYPE && self.seen.insert(node)).then_some(())?;
        let operands = self.graph.many(node, ex::OPERANDS).iter();
        let operands = operands.filter_map(|&it| self.term(it, depth + 1)).collect();
        Some(SupertypeTerm::Operation { operator, operands, span: self.text.here() })
    }

    fn entity(&mut self, node: NodeId, expression: Option<SupertypeTerm>) -> Option<Entity> {
        let graph = self.graph;
        let unique_rules = graph.many(node, ex::UNIQUE_RULES).iter().map(|&rule| {
            let members = graph.many(rule, ex::MEMBERS).iter();
            let members = members.filter_map(|&it| self.attribute_reference(it, ex::ATTRIBUTE));
            UniqueRule { label: None, members: members.collect(), span: self.text.here() }
        });
        let unique_rules = unique_rules.collect();
        let attributes = graph.many(node, ex::ATTRIBUTES).iter().map(|&it| self.attribute(it));
        Some(Entity {
            attributes: attributes.collect::<Option<_>>()?,
            abstractness: self.keyword(node, ex::ENTITY_ABSTRACT),
            supertype_expression: expression,
            supertypes: self.references(node, ex::SUPERTYPES),
            unique_rules,
            has_gaps: false,
        })
    }

    fn attribute_reference(&mut self, node: NodeId, edge: OneField) -> Option<AttributeReference> {
        let attribute = self.graph.one(node, edge)?;
        let entity = self.references(attribute, ex::ENTITY).pop();
        Some(AttributeReference { entity, attribute: self.name(attribute) })
    }

    fn attribute(&mut self, node: NodeId) -> Option<Attribute> {
        let (name, domain) = (self.own_name(node), self.domain(node, ex::DOMAIN, 0));
        let redeclares = self.attribute_reference(node, ex::REDECLARES);
        let form = match self.attribute_reference(node, ex::INVERTS) {
            Some(inverts) => AttributeForm::Inverse { inverts },
            None if self.graph.is(node, ex::DerivedAttribute) => {
                AttributeForm::Derived { code: self.formula(node, ex::CODE, None)? }
            }
            None => AttributeForm::Explicit { optional: self.graph.flag(node, ex::OPTIONAL) },
        };
        Some(Attribute { name, span: name.span.to(self.text.here()), redeclares, domain, form })
    }

    /// The type at the end of an edge. One that cannot be written is GENERIC.
    fn domain(&mut self, user: NodeId, edge: OneField, depth: usize) -> Type {
        let node = self.graph.one(user, edge).filter(|_| depth < DEEPEST_TYPE);
        let written = node.and_then(|it| self.written_type(it, depth));
        written.unwrap_or(Type::Generic { keyword: "generic", label: None, span: self.text.here() })
    }

    fn written_type(&mut self, node: NodeId, depth: usize) -> Option<Type> {
        if self.graph.is(node, ex::Fragment) {
            return self.parsed_type(node);
        }
        let (graph, Some(keyword)) = (self.graph, self.keyword(node, ex::KEYWORD)) else {
            return self.reference(node).map(Type::Named);
        };
        let (span, label) = (self.text.line(keyword), self.optional_name(node, ex::LABEL));
        if graph.is(node, ex::GenericType) {
            return Some(Type::Generic { keyword, label, span });
        }
        if graph.is(node, ex::SimpleType) {
            let width =
                graph.text(node, ex::WIDTH).and_then(|_| self.formula(node, ex::WIDTH, None));
            return Some(Type::Simple { keyword, width, fixed: graph.flag(node, ex::FIXED), span });
        }
        let lower =
            self.formula(node, ex::LOWER_CODE, graph.integer(node, ex::LOWER).or(Some(0)))?;
        let upper = self.formula(node, ex::UPPER_CODE, graph.integer(node, ex::UPPER))?;
        Some(Type::Aggregate(Box::new(Aggregate {
            keyword,
            bounds: Some([lower, upper]),
            optional: graph.flag(node, ex::OPTIONAL),
            unique: graph.flag(node, ex::UNIQUE),
            label,
            base: self.domain(node, ex::BASE, depth + 1),
            span,
        })))
    }
}
