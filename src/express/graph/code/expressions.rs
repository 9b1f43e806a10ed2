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
    graph::{KindId, NodeId, express as ex, typed::Takes},
    source::Span,
};

impl CodeBuild<'_, '_> {
    /// Its operands have been made. A type's name before an item gets no node.
    pub(super) fn expression(&mut self, id: ExpressionId) -> Option<NodeId> {
        let tree = &self.build.model.declaration(self.id).tree;
        let (span, form) = (tree.at(id).span, tree.at(id).form);
        let fact = self.typed.facts[self.id].expressions[id as usize].clone();
        let node = match form {
            Form::Draw(variable, _) => return Some(self.add_variable(variable)),
            Form::Literal(token, literal) => self.literal(token, literal, span),
            Form::SelfValue => self.add(ex::SelfReference, span),
            Form::Name(_) if self.is_type_name(id) => return None,
            Form::Name(name) => self.named(name, &fact.meaning, span, None),
            Form::Call(name, arguments) => {
                self.named(name, &fact.meaning, span, Some(tree.list(arguments)))
            }
            Form::Dot(subject, _) if self.is_type_name(subject) => {
                self.reference(ex::ItemReference, span, &fact.meaning)
            }
            Form::Dot(subject, _) => {
                let node = self.reference(ex::AttributeReference, span, &fact.meaning);
                self.with(node, &[(ex::SUBJECT, subject)])
            }
            Form::Group(subject, _) => {
                let node = self.reference(ex::GroupReference, span, &fact.meaning);
                self.with(node, &[(ex::SUBJECT, subject)])
            }
            Form::Index(subject, index, last) => {
                let node = self.composed(
                    ex::Indexing,
                    span,
                    &[(ex::SUBJECT, subject), (ex::INDEX, index)],
                );
                self.with(node, last.map(|last| (ex::LAST_INDEX, last)).as_slice())
            }
            Form::Unary(_, operand) => {
                self.composed(ex::UnaryOperation, span, &[(ex::OPERAND, operand)])
            }
            Form::Binary(_, left, right) => {
                self.composed(ex::BinaryOperation, span, &[(ex::LEFT, left), (ex::RIGHT, right)])
            }
            Form::Initializer(elements) => {
                let parts: Vec<_> =
                    tree.list(elements).iter().map(|&it| (ex::ELEMENTS, it)).collect();
                self.composed(ex::Initializer, span, &parts)
            }
            Form::Repetition(element, count) => {
                self.composed(ex::Repetition, span, &[(ex::ELEMENT, element), (ex::COUNT, count)])
            }
            Form::Interval([low, subject, high], operators) => {
                let node = self.composed(
                    ex::Interval,
                    span,
                    &[(ex::LOW, low), (ex::SUBJECT, subject), (ex::HIGH, high)],
                );
                self.build.graph.set(node, ex::INCLUDES_LOW, operators[0] == Token::LessOrEqual);
                self.build.graph.set(node, ex::INCLUDES_HIGH, operators[1] == Token::LessOrEqual);
                node
            }
            Form::Query(draw, condition) => {
                let Form::Draw(_, source) = tree.at(draw).form else { return None };
                self.composed(
                    ex::Query,
                    span,
                    &[(ex::VARIABLE, draw), (ex::SOURCE, source), (ex::CONDITION, condition)],
                )
            }
        };
        self.set_type(node, ex::TYPE, fact.of_type);
        if let Form::Unary(operator, _) | Form::Binary(operator, ..) = form {
            self.build.graph.set(node, ex::OPERATOR, &*spelling(operator).to_lowercase());
        }
        if let Constant::Integer(integer) = fact.constant {
            self.build.graph.set(node, ex::INTEGER, integer);
        }
        if let Some((named, entity)) = self.typed.facts[self.id].denotations.get(&id) {
            let (named, entity) = (self.targets(named), entity.map(|it| self.declaration_node(it)));
            self.build.graph.set(node, ex::DENOTES, named.first().copied());
            self.build.graph.set(node, ex::ROLE_ENTITY, entity);
        }
        Some(node)
    }

    fn is_type_name(&self, id: ExpressionId) -> bool {
        let (model, fact) = (self.build.model, &self.typed.facts[self.id].expressions[id as usize]);
        matches!(model.declaration(self.id).tree.at(id).form, Form::Name(_))
            && matches!(fact.meaning, Meaning::Declaration(it) if fact.of_type == TypeId::named(it))
    }

    fn with(&mut self, node: NodeId, parts: &[(impl Takes<NodeId>, ExpressionId)]) -> NodeId {
        parts.iter().for_each(|&(field, id)| self.contain(node, field, self.made[id as usize]));
        node
    }

    fn composed(
        &mut self,
        kind: KindId,
        span: Span,
        parts: &[(impl Takes<NodeId>, ExpressionId)],
    ) -> NodeId {
        let node = self.add(kind, span);
        self.with(node, parts)
    }

    fn literal(&mut self, token: Token, literal: Span, span: Span) -> NodeId {
        let written = self.build.model.sources.text(literal);
        let (keyword, text) = match token {
            Token::IntegerLiteral => ("integer", written.into()),
            Token::RealLiteral => ("real", written.into()),
            Token::BinaryLiteral => ("binary", written.into()),
            Token::Question => ("indeterminate", written.into()),
            Token::True | Token::False | Token::Unknown => ("logical", written.to_lowercase()),
            _ => ("string", string_value(written)),
        };
        let node = self.add(ex::Literal, span);
        self.build.graph.set(node, ex::KEYWORD, keyword);
        self.build.graph.set(node, ex::TEXT, &*text);
        node
    }

    fn reference(&mut self, kind: KindId, span: Span, meaning: &Meaning) -> NodeId {
        let (node, targets) = (self.add(kind, span), self.targets(meaning));
        self.build.graph.set(node, ex::TARGET, targets.first().copied());
        self.build.graph.set(
            node,
            ex::CANDIDATES,
            (kind == ex::AttributeReference).then_some(&targets[..]),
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
        let (model, is_call) = (self.build.model, arguments.is_some());
        let kind = match (meaning, name.symbol.built_in()) {
            (Meaning::Variable(..), _) => ex::VariableReference,
            (Meaning::Attributes(_), _) => ex::AttributeReference,
            (Meaning::Item(_), _) => ex::ItemReference,
            (&Meaning::Declaration(id), _) => match model.declaration(id).body {
                Body::Constant(..) => ex::ConstantReference,
                Body::Algorithm { .. } => ex::AlgorithmCall,
                Body::Entity(_) if is_call => ex::Constructor,
                Body::Entity(_) => ex::Population,
                _ => ex::UnresolvedName,
            },
            (_, Some("pi" | "const_e")) if !is_call => ex::Literal,
            (_, Some("pi" | "const_e") | None) if is_call => ex::AlgorithmCall,
            (_, Some(_)) => ex::BuiltInCall,
            _ => ex::UnresolvedName,
        };
        let node = match kind {
            ex::Literal | ex::BuiltInCall | ex::UnresolvedName => self.add(kind, span),
            _ => self.reference(kind, span, meaning),
        };
        let graph = &mut self.build.graph;
        graph.set(node, ex::FUNCTION, name.symbol.built_in().filter(|_| kind == ex::BuiltInCall));
        graph.set(node, ex::KEYWORD, name.symbol.built_in().filter(|_| kind == ex::Literal));
        graph.set(
            node,
            ex::TEXT,
            matches!(kind, ex::Literal | ex::UnresolvedName).then(|| model.text(name)),
        );
        for &argument in arguments.unwrap_or_default() {
            self.with(node, &[(ex::ARGUMENTS, argument)]);
        }
        node
    }
}
