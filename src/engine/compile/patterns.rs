//! Compiles the patterns of a `match`.

use super::{Compiler, DEEPEST, Type, is_identifier, parameters, types::describe_kinds};
use crate::{
    data::Text,
    diagnostic::{did_you_mean, one_of},
    engine::{
        load::name_in,
        program::{Action, Expression, Formula, Operator, Start, Step},
        syntax::Pattern,
    },
    graph::KindSet,
    source::Span,
};

/// The kind that a `Wanted` names to be made from a text.
const TEXT: &str = "Text";

/// How many steps one list of patterns may have once named patterns are expanded.
const MOST_STEPS: usize = 500;

impl From<Formula> for Step {
    fn from(Formula { expression, span }: Formula) -> Self {
        Step { action: Action::Test(expression), span }
    }
}

impl Compiler<'_> {
    pub(super) fn match_list(&mut self, patterns: &[Pattern]) -> (Start, Vec<Step>) {
        let (start, variable, of_type) = match patterns.first() {
            Some(Pattern::Wanted { variable, kind }) if kind.value == TEXT => {
                (Start::WantedText, variable, Type::TEXT)
            }
            Some(
                first @ (Pattern::Wanted { variable, kind } | Pattern::Node { variable, kind }),
            ) => {
                let kinds = self.kinds(kind, kind.span);
                let start = if matches!(first, Pattern::Node { .. }) {
                    Start::Every
                } else {
                    Start::WantedNode
                };
                (start(kinds), variable, Type::Node(kinds))
            }
            _ => return (Start::Once, self.steps(patterns)),
        };
        self.declare(variable, of_type);
        (start, self.steps(&patterns[1..]))
    }

    /// So that a mistake shows even in a named pattern that no rule uses.
    pub(super) fn check_named_pattern(&mut self, signature: &Text, patterns: &[Pattern]) {
        self.enter(signature);
        self.steps(patterns);
    }

    fn steps(&mut self, patterns: &[Pattern]) -> Vec<Step> {
        let mut steps = Vec::new();
        patterns.iter().for_each(|pattern| self.pattern(pattern, &mut steps));
        steps
    }

    pub(super) fn declare(&mut self, variable: &Text, of_type: Type) -> usize {
        if !is_identifier(variable) || variable.value == "options" {
            self.fault(
                variable.span,
                format!("`{variable}` cannot be the name of a variable"),
                None,
            );
        }
        self.scope.declare(variable, of_type)
    }

    fn pattern(&mut self, pattern: &Pattern, steps: &mut Vec<Step>) {
        let first_slot = self.scope.slots;
        let outer_variables = self.scope.variables.len();
        let (action, span) = match pattern {
            Pattern::Wanted { variable, .. } => {
                self.declare(variable, Type::Unknown);
                return self.fault(
                    variable.span,
                    "`Wanted` can only be the first pattern of a rule",
                    None,
                );
            }
            Pattern::Node { variable, kind } => {
                let kinds = self.kinds(kind, kind.span);
                let span = variable.literal.to(kind.literal);
                match self.scope.find(variable) {
                    Some((slot, _)) => (self.narrow(slot, kinds, kind.span), span),
                    None => (
                        self.bind(variable, (Expression::Nodes(kinds), Type::Node(kinds)), None),
                        span,
                    ),
                }
            }
            Pattern::Edge { from, path, to, kind, repeated } => {
                let start = self.variable(from, from.span);
                let (items, reached) = if *repeated {
                    let (paths, reached) = self.repeated_paths(path, path.span, start.1);
                    (Expression::Reachable(Box::new(start.0), paths), reached)
                } else {
                    let (fields, reached) = self.path(path, path.span, start.1);
                    (
                        fields
                            .into_iter()
                            .fold(start.0, |of, field| Expression::Field(Box::new(of), field)),
                        reached,
                    )
                };
                (
                    self.bind(to, (items, reached), kind.as_ref()),
                    from.literal.to(kind.as_ref().unwrap_or(to).literal),
                )
            }
            Pattern::Each { variable, list, kind } => {
                let (items, of_type) = self.formula(list);
                (self.bind(variable, (items.expression, of_type), kind.as_ref()), list.span)
            }
            Pattern::Let { variable, value } => {
                let (formula, of_type) = self.formula(value);
                (
                    Action::Let {
                        slot: self.declare(variable, of_type),
                        value: formula.expression,
                    },
                    value.span,
                )
            }
            Pattern::Where(condition) => {
                return steps
                    .extend(self.conditions(condition).into_iter().map(|(part, _)| part.into()));
            }
            Pattern::Not(patterns) => {
                let inner = self.steps(patterns);
                self.scope.variables.truncate(outer_variables);
                let span = span_of(&inner);
                (Action::Not(inner), span)
            }
            Pattern::Optional(patterns) => {
                let inner = self.steps(patterns);
                let span = span_of(&inner);
                (Action::Optional { steps: inner, binds: first_slot..self.scope.slots }, span)
            }
            Pattern::Collect { variable, value, patterns } => {
                let inner = self.steps(patterns);
                let (formula, of_type) = self.formula(value);
                self.scope.variables.truncate(outer_variables);
                (
                    Action::Collect {
                        slot: self.declare(variable, of_type),
                        value: formula.expression,
                        steps: inner,
                    },
                    value.span,
                )
            }
            Pattern::Use(call) => return self.expand(call, steps),
        };
        steps.push(Step { action, span });
    }

    /// Tests the kind of a variable that is bound already.
    fn narrow(&mut self, slot: usize, kinds: KindSet, span: Span) -> Action {
        let known = self.scope.variables.iter().rev().find(|(_, known, _)| *known == slot).cloned();
        if let Some((name, _, of_type)) = known {
            let narrowed = self.intersect(&of_type, kinds, span);
            self.scope.variables.push((name, slot, narrowed));
        }
        Action::Test(Expression::Is(Box::new(Expression::Variable(slot)), kinds))
    }

    fn intersect(&mut self, of_type: &Type, kinds: KindSet, span: Span) -> Type {
        if of_type.kinds().and(kinds).is_empty() {
            let found = if of_type.kinds().is_empty() {
                of_type.sort().into()
            } else {
                describe_kinds(of_type.kinds(), self.source)
            };
            self.fault(
                span,
                format!("this is always {found}, never {}", describe_kinds(kinds, self.source)),
                None,
            );
            return Type::Node(kinds);
        }
        Type::Node(of_type.kinds().and(kinds))
    }

    /// Binds `variable` to each of `items` or, if it is bound already, looks for it among them.
    fn bind(
        &mut self,
        variable: &Text,
        (items, of_type): super::Typed,
        kind: Option<&Text>,
    ) -> Action {
        let kinds = kind.map(|kind| self.kinds(kind, kind.span));
        let of_type = kinds
            .zip(kind)
            .map_or(of_type.clone(), |(kinds, kind)| self.intersect(&of_type, kinds, kind.span));
        let Some((slot, _)) = self.scope.find(variable) else {
            return Action::Bind { slot: self.declare(variable, of_type), items, kinds };
        };
        let is_among =
            Expression::Binary(Operator::In, Box::new([Expression::Variable(slot), items]));
        let is_of_kind = kinds.map_or(Expression::Flag(true), |kinds| {
            Expression::Is(Box::new(Expression::Variable(slot)), kinds)
        });
        Action::Test(Expression::And(Box::new([is_among, is_of_kind])))
    }

    /// Writes out a named pattern. An argument that is not bound yet is bound by the pattern.
    fn expand(&mut self, call: &Text, steps: &mut Vec<Step>) {
        let (set, name, arguments) = (self.set, name_in(call), parameters(call));
        self.asked_for_pattern(name, call.span);
        let Some((signature, patterns)) = set.patterns.get(name) else {
            arguments
                .iter()
                .for_each(|argument| _ = self.scope.declare(argument.name, Type::Unknown));
            return self.fault(
                call.span,
                format!("there is no pattern `{name}`"),
                one_of(name, set.patterns.keys().map(String::as_str)),
            );
        };
        let parameters = parameters(signature);
        if parameters.len() != arguments.len() {
            return self.fault(
                call.span,
                format!(
                    "the pattern is `{signature}`, but {} variables are given",
                    arguments.len()
                ),
                None,
            );
        }
        if self.nesting >= DEEPEST / 10 || steps.len() > MOST_STEPS || self.problems.is_full() {
            return self.fault(
                call.span,
                format!("the pattern `{name}` expands without end"),
                None,
            );
        }
        let passed = parameters.iter().zip(&arguments).filter_map(|(parameter, argument)| {
            self.scope
                .find(argument.name)
                .map(|(slot, of_type)| (parameter.name.to_owned(), slot, of_type))
        });
        let passed = passed.collect();
        let mut outer = std::mem::replace(&mut self.scope.variables, passed);
        self.nesting += 1;
        patterns.iter().for_each(|pattern| self.pattern(pattern, steps));
        self.nesting -= 1;
        for (parameter, argument) in parameters.iter().zip(&arguments) {
            match self.scope.find(parameter.name) {
                Some((slot, of_type)) => outer.push((argument.name.to_owned(), slot, of_type)),
                None => {
                    let help = did_you_mean(argument.name, outer.iter().map(|(name, ..)| &**name));
                    self.fault(call.span, format!("nothing binds `{}`", argument.name), help);
                }
            }
        }
        self.scope.variables = outer;
    }
}

fn span_of(steps: &[Step]) -> Span {
    steps.first().map(|step| step.span).unwrap_or_default()
}
