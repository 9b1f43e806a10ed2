//! The nodes of expressions.

use super::CodeBuild;
use crate::{
    express::{
        model::{
            code::{Constant, Meaning},
            types::TypeId,
        },
        syntax::{
            ast::{Body, ExpressionId, Form, Name},
            lexer::{Token, spelling, string_value},
        },
    },
    graph::NodeId,
    source::Span,
};

impl CodeBuild<'_, '_, '_> {
    /// Its operands have been made. A type's name before an item gets no node.
    pub(super) fn expression(&mut self, id: ExpressionId) -> Option<NodeId> {
        let tree = &self.build.resolved.declaration(self.id).tree;
        let (span, form) = (tree.at(id).span, tree.at(id).form);
        let fact = self.typed.facts[self.id].expressions[id as usize].clone();
        let node = match form {
            Form::Draw(variable, _) => return Some(self.add_variable(variable)),
            Form::Literal(token, literal) => self.literal(token, literal, span),
            Form::SelfValue => self.add("SelfReference", span),
            Form::Name(_) if self.is_type_name(id) => return None,
            Form::Name(name) => self.named(name, &fact.meaning, span, None),
            Form::Call(name, arguments) => {
                self.named(name, &fact.meaning, span, Some(tree.list(arguments)))
            }
            Form::Dot(subject, _) if self.is_type_name(subject) => {
                self.reference("ItemReference", span, &fact.meaning)
            }
            Form::Dot(subject, _) => {
                let node = self.reference("AttributeReference", span, &fact.meaning);
                self.with(node, &[("subject", subject)])
            }
            Form::Group(subject, _) => {
                let node = self.reference("GroupReference", span, &fact.meaning);
                self.with(node, &[("subject", subject)])
            }
            Form::Index(subject, index, last) => {
                let node =
                    self.composed("Indexing", span, &[("subject", subject), ("index", index)]);
                self.with(node, last.map(|last| ("last_index", last)).as_slice())
            }
            Form::Unary(_, operand) => {
                self.composed("UnaryOperation", span, &[("operand", operand)])
            }
            Form::Binary(_, left, right) => {
                self.composed("BinaryOperation", span, &[("left", left), ("right", right)])
            }
            Form::Initializer(elements) => {
                let parts: Vec<_> =
                    tree.list(elements).iter().map(|&it| ("elements", it)).collect();
                self.composed("Initializer", span, &parts)
            }
            Form::Repetition(element, count) => {
                self.composed("Repetition", span, &[("element", element), ("count", count)])
            }
            Form::Interval([low, subject, high], operators) => {
                let node = self.composed(
                    "Interval",
                    span,
                    &[("low", low), ("subject", subject), ("high", high)],
                );
                self.build.graph.set(node, "includes_low", operators[0] == Token::LessOrEqual);
                self.build.graph.set(node, "includes_high", operators[1] == Token::LessOrEqual);
                node
            }
            Form::Query(draw, condition) => {
                let Form::Draw(_, source) = tree.at(draw).form else { return None };
                self.composed(
                    "Query",
                    span,
                    &[("variable", draw), ("source", source), ("condition", condition)],
                )
            }
        };
        self.set_type(node, "type", fact.of_type);
        if let Form::Unary(operator, _) | Form::Binary(operator, ..) = form {
            self.build.graph.set(node, "operator", &*spelling(operator).to_lowercase());
        }
        if let Constant::Integer(integer) = fact.constant {
            self.build.graph.set(node, "integer", integer);
        }
        if let Some((named, entity)) = self.typed.facts[self.id].denotations.get(&id) {
            let (named, entity) = (self.targets(named), entity.map(|it| self.declaration_node(it)));
            self.build.graph.set(node, "denotes", named.first().copied());
            self.build.graph.set(node, "role_entity", entity);
        }
        Some(node)
    }

    fn is_type_name(&self, id: ExpressionId) -> bool {
        let (resolved, fact) =
            (self.build.resolved, &self.typed.facts[self.id].expressions[id as usize]);
        matches!(resolved.declaration(self.id).tree.at(id).form, Form::Name(_))
            && matches!(fact.meaning, Meaning::Declaration(it) if fact.of_type == TypeId::named(it))
    }

    fn with(&mut self, node: NodeId, parts: &[(&str, ExpressionId)]) -> NodeId {
        parts.iter().for_each(|&(field, id)| self.contain(node, field, self.made[id as usize]));
        node
    }

    fn composed(&mut self, kind: &str, span: Span, parts: &[(&str, ExpressionId)]) -> NodeId {
        let node = self.add(kind, span);
        self.with(node, parts)
    }

    fn literal(&mut self, token: Token, literal: Span, span: Span) -> NodeId {
        let written = self.build.resolved.sources.text(literal);
        let (keyword, text) = match token {
            Token::IntegerLiteral => ("integer", written.into()),
            Token::RealLiteral => ("real", written.into()),
            Token::BinaryLiteral => ("binary", written.into()),
            Token::Question => ("indeterminate", written.into()),
            Token::True | Token::False | Token::Unknown => ("logical", written.to_lowercase()),
            _ => ("string", string_value(written)),
        };
        let node = self.add("Literal", span);
        self.build.graph.set(node, "keyword", keyword);
        self.build.graph.set(node, "text", &*text);
        node
    }

    fn reference(&mut self, kind: &str, span: Span, meaning: &Meaning) -> NodeId {
        let (node, targets) = (self.add(kind, span), self.targets(meaning));
        self.build.graph.set(node, "target", targets.first().copied());
        self.build.graph.set(
            node,
            "candidates",
            (kind == "AttributeReference").then_some(&targets[..]),
        );
        node
    }

    /// A name alone, or with `arguments`.
    fn named(
        &mut self,
        name: Name,
        meaning: &Meaning,
        span: Span,
        arguments: Option<&[ExpressionId]>,
    ) -> NodeId {
        let (resolved, is_call) = (self.build.resolved, arguments.is_some());
        let kind = match (meaning, name.symbol.built_in()) {
            (Meaning::Variable(..), _) => "VariableReference",
            (Meaning::Attributes(_), _) => "AttributeReference",
            (Meaning::Item(_), _) => "ItemReference",
            (&Meaning::Declaration(id), _) => match resolved.declaration(id).body {
                Body::Constant(..) => "ConstantReference",
                Body::Algorithm { .. } => "AlgorithmCall",
                Body::Entity(_) if is_call => "Constructor",
                Body::Entity(_) => "Population",
                _ => "UnresolvedName",
            },
            (_, Some("pi" | "const_e")) if !is_call => "Literal",
            (_, Some("pi" | "const_e") | None) if is_call => "AlgorithmCall",
            (_, Some(_)) => "BuiltInCall",
            _ => "UnresolvedName",
        };
        let node = match kind {
            "Literal" | "BuiltInCall" | "UnresolvedName" => self.add(kind, span),
            _ => self.reference(kind, span, meaning),
        };
        let graph = &mut self.build.graph;
        graph.set(node, "function", name.symbol.built_in().filter(|_| kind == "BuiltInCall"));
        graph.set(node, "keyword", name.symbol.built_in().filter(|_| kind == "Literal"));
        graph.set(
            node,
            "text",
            matches!(kind, "Literal" | "UnresolvedName").then(|| resolved.text(name)),
        );
        for &argument in arguments.unwrap_or_default() {
            self.with(node, &[("arguments", argument)]);
        }
        node
    }
}
