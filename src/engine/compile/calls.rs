//! Compiles functions, filters and tests. A definition can be used as any of the three.

use minijinja::machinery::ast::{CallArg, CompareOpKind, Expr};

use super::{Compiler, FAULTY, Type, Typed, hints, parameters};
use crate::{
    data::{Text, jinja},
    diagnostic::did_you_mean,
    engine::{
        foreign::{self, Foreign},
        program::{Expression, Function, Operator, TermOperation, Usage},
    },
    graph::KindSet,
    source::Span,
};

/// The filters and tests of minijinja and of templates to which none is the empty text.
const TAKE_TEXT: [&str; 14] = [
    "endingwith",
    "format",
    "indent",
    "lines",
    "matching",
    "replace",
    "split",
    "startingwith",
    "string",
    "substitute",
    "title",
    "trim",
    "uuid",
    "words",
];

/// A call with its arguments compiled. The subject of a filter or a test is the first.
struct Call<'t> {
    name: &'t str,
    positional: Vec<Typed>,
    named: Vec<(&'t str, Typed)>,
    span: Span,
}

impl Call<'_> {
    fn take_named(&mut self, name: &str) -> Option<Typed> {
        self.named.iter().position(|(known, _)| *known == name).map(|at| self.named.remove(at).1)
    }

    /// Removes the argument at `index` if it is a literal text.
    fn take_text(&mut self, index: usize) -> Option<String> {
        let (Expression::Text(text), _) = self.positional.get(index)? else { return None };
        let text = text.clone();
        self.positional.remove(index);
        Some(text)
    }

    fn take_all<const N: usize>(&mut self) -> Option<[Typed; N]> {
        let fits = self.positional.len() == N && self.named.is_empty();
        fits.then(|| std::mem::take(&mut self.positional).try_into().ok())?
    }
}

impl Compiler<'_> {
    pub(super) fn call(&mut self, tree: &Expr, text: &Text, span: Span) -> Typed {
        let (name, subject, arguments) = match tree {
            Expr::Filter(filter) => (filter.name, filter.expr.as_ref(), &filter.args),
            Expr::Test(test) => (test.name, Some(&test.expr), &test.args),
            Expr::Call(call) if let Expr::Var(function) = &call.expr => {
                (function.id, None, &call.args)
            }
            _ => {
                self.fault(
                    span,
                    "values have no methods",
                    Some("use a filter, as in `name | lower`".into()),
                );
                return FAULTY;
            }
        };
        let positional =
            subject.map(|subject| self.expression(subject, text)).into_iter().collect();
        let mut call = Call { name, positional, named: Vec::new(), span };
        for argument in arguments {
            match argument {
                CallArg::Pos(value) => call.positional.push(self.expression(value, text)),
                CallArg::Kwarg(name, value) => {
                    call.named.push((name, self.expression(value, text)))
                }
                _ => self.fault(span, "rules cannot spread arguments with `*`", None),
            }
        }
        match tree {
            Expr::Filter(_) => self.filter(call),
            Expr::Test(_) => (self.test(call), Type::Flag),
            _ => self.function(call),
        }
    }

    /// A call of the definition `name`, if there is one.
    pub(super) fn defined_call(
        &mut self,
        name: &str,
        arguments: &mut Vec<Typed>,
        span: Span,
    ) -> Option<Typed> {
        self.asked_for_definition(name, span);
        let (index, signature) = self.definition_named(name, span)?;
        if parameters(signature).len() != arguments.len() {
            self.fault(
                span,
                format!(
                    "the definition is `{signature}`, but {} values are given",
                    arguments.len()
                ),
                None,
            );
            return Some(FAULTY);
        }
        Some((
            Expression::Call(index, arguments.drain(..).map(|(value, _)| value).collect()),
            self.definition(index),
        ))
    }

    fn misused(&mut self, call: &Call, usage: &str) -> Typed {
        self.fault(
            call.span,
            format!("`{}` is not used like this", call.name),
            Some(format!("write {usage}")),
        );
        FAULTY
    }

    fn function(&mut self, mut call: Call) -> Typed {
        match call.name {
            "image" => self.image(&mut call).unwrap_or_else(|| {
                self.misused(
                    &call,
                    "image(x), image(x, 'role'), and then any of per=y, optional=true",
                )
            }),
            "nodes" => match (call.take_text(0), call.take_all::<0>()) {
                (Some(names), Some([])) => {
                    let kinds = self.kinds(&names, call.span);
                    (Expression::Nodes(kinds), Type::Node(kinds))
                }
                _ => self.misused(&call, "nodes('Kind')"),
            },
            "find" => self.find(&mut call).unwrap_or_else(|| {
                self.misused(
                    &call,
                    "find('Kind', 'definition', value), where the definition takes one node",
                )
            }),
            name => self.defined_call(name, &mut call.positional, call.span).unwrap_or_else(|| {
                self.leave_to_minijinja(
                    call,
                    "function",
                    foreign::has_function(name),
                    &["image", "nodes", "find", "range", "fail", "failure", "fresh"],
                )
            }),
        }
    }

    fn image(&mut self, call: &mut Call) -> Option<Typed> {
        let role = call.take_text(1).map_or(0, |name| self.role(&name, call.span));
        let per = call.take_named("per").map_or(Expression::None, |(per, _)| per);
        let optional = match call.take_named("optional") {
            None => false,
            Some((Expression::Flag(flag), _)) => flag,
            _ => return None,
        };
        let [(from, from_type)] = call.take_all()?;
        // An unknown origin may be a text, so nothing can be said of what it gives.
        let kinds =
            if matches!(from_type, Type::Node(_)) { from_type.kinds() } else { KindSet::default() };
        Some((
            Expression::Image { origin_and_per: Box::new([from, per]), role, optional },
            Type::Image(vec![(kinds, role)]),
        ))
    }

    /// The definition of one node that `name` means, unless that is a field.
    fn step(&mut self, name: &str, span: Span) -> Option<usize> {
        self.source.field_id(name).is_none().then(|| self.definition_of_one(name, span))?
    }

    fn definition_of_one(&mut self, name: &str, span: Span) -> Option<usize> {
        let (index, signature) = self.definition_named(name, span)?;
        (parameters(signature).len() == 1).then_some(index)
    }

    fn find(&mut self, call: &mut Call) -> Option<Typed> {
        let (kinds, name) = (self.kinds(&call.take_text(0)?, call.span), call.take_text(0)?);
        let definition = self.definition_of_one(&name, call.span)?;
        let [(value, _)] = call.take_all()?;
        Some((Expression::Find { kinds, definition, value: Box::new(value) }, Type::Node(kinds)))
    }

    fn test(&mut self, mut call: Call) -> Expression {
        self.asked_for_kind(call.name, call.span, self.source);
        if let Some(term) = self.term_named(call.name, call.span)
            && let Some([(value, _)]) = call.take_all()
        {
            return Expression::OfTerms(Box::new(TermOperation::Is(term)), vec![value]);
        }
        if let Some((value, _)) = self.defined_call(call.name, &mut call.positional, call.span) {
            return value;
        }
        let comparison = match call.name {
            "eq" | "equalto" | "==" => Some(CompareOpKind::Eq),
            "ne" | "!=" => Some(CompareOpKind::Ne),
            "in" => Some(CompareOpKind::In),
            _ => None,
        };
        if let Some(operator) = comparison
            && let Some(both) = call.take_all()
        {
            return self.comparison(&operator, both, call.span);
        }
        match (call.name, self.source.family(call.name)) {
            ("none", _) if let Some([(value, _)]) = call.take_all() => {
                Expression::Binary(Operator::Equal, Box::new([value, Expression::None]))
            }
            ("mapping", _) if let Some([(value, _)]) = call.take_all() => {
                Expression::Unary(Function::IsMap, Box::new(value))
            }
            ("defined", _) if let Some([(value, _)]) = call.take_all() => is_defined(value),
            ("undefined", _) if let Some([(value, _)]) = call.take_all() => {
                Expression::Not(Box::new(is_defined(value)))
            }
            (_, Some(kinds)) if let Some([(value, _)]) = call.take_all() => {
                Expression::Is(Box::new(value), kinds)
            }
            (name, _) => {
                let known: Vec<_> = self
                    .source
                    .kind_names()
                    .chain(["none", "matching", "startingwith", "endingwith"])
                    .collect();
                self.leave_to_minijinja(call, "test", foreign::has_test(name), &known).0
            }
        }
    }

    fn filter(&mut self, mut call: Call) -> Typed {
        if let Some(typed) = self.defined_call(call.name, &mut call.positional, call.span) {
            return typed;
        }
        if matches!(call.name, "sum" | "join")
            && let Some(attribute) = call.take_named("attribute")
        {
            let list = vec![call.positional.remove(0)];
            let mapped = self.each(Call {
                name: "map",
                positional: list,
                named: vec![("attribute", attribute)],
                span: call.span,
            });
            call.positional.insert(0, mapped);
        }
        let same = call.positional.first().map_or(Type::Unknown, |(_, of_type)| of_type.clone());
        let unary = match call.name {
            "lower" => Some((Function::Lower, Type::TEXT)),
            "upper" => Some((Function::Upper, Type::TEXT)),
            "capitalize" => Some((Function::Capitalize, Type::TEXT)),
            "length" | "count" => Some((Function::Length, Type::Integer)),
            "first" => Some((Function::First, same.clone())),
            "last" => Some((Function::Last, same.clone())),
            "unique" => Some((Function::Unique, same.clone())),
            "flatten" => Some((Function::Flatten, same.clone())),
            _ => None,
        };
        if let Some((function, of_type)) = unary
            && let Some([(value, _)]) = call.take_all()
        {
            return (Expression::Unary(function, Box::new(value)), of_type);
        }
        let name = call.name;
        match name {
            "default" if let Some([(value, _), (other, other_type)]) = call.take_all() => (
                Expression::Binary(Operator::Default, Box::new([value, other])),
                same.or(other_type),
            ),
            "join" if let Some([(list, _), (separator, _)]) = call.take_all() => {
                (Expression::Binary(Operator::Join, Box::new([list, separator])), Type::TEXT)
            }
            "position" if let Some([(list, _), (item, _)]) = call.take_all() => {
                (Expression::Binary(Operator::Position, Box::new([list, item])), Type::Integer)
            }
            "reachable" => match (call.take_text(1), call.take_all()) {
                (Some(name), Some([(start, _)]))
                    if let Some(step) = self.step(&name, call.span) =>
                {
                    (Expression::Closure(Box::new(start), step), self.definition(step))
                }
                (Some(path), Some([(start, _)])) => {
                    let (fields, reached) = self.repeated_paths(&path, call.span, same);
                    (Expression::Reachable(Box::new(start), fields), reached)
                }
                _ => self.misused(&call, "nodes | reachable('edge')"),
            },
            "select" | "reject" | "selectattr" | "rejectattr" | "map" | "sort" | "unique" => {
                self.each(call)
            }
            "fold" => match call.take_text(1).filter(|_| call.positional.len() > 1) {
                Some(step) => self.fold(Call { name: &step, ..call }),
                None => self.misused(&call, "list | fold('definition', start, values…)"),
            },
            "batch_by" => match (call.take_named("most"), call.take_text(1)) {
                (Some((most, _)), Some(needs)) => self.batches(Call { name: &needs, ..call }, most),
                _ => self.misused(&call, "list | batch_by('definition', values…, most=N)"),
            },
            name => {
                self.leave_to_minijinja(call, "filter", foreign::has_filter(name), jinja::FILTERS)
            }
        }
    }

    /// `step` is the filter to apply, with the list in place of an item and the start after it.
    fn fold(&mut self, mut step: Call) -> Typed {
        let slots = [self.scope.new_slot(), self.scope.new_slot()];
        let [list, start] = [0, 1].map(|at| {
            std::mem::replace(&mut step.positional[at].0, Expression::Variable(slots[at]))
        });
        step.positional[1].1 = Type::Unknown;
        (Expression::Fold(slots[0], Box::new([list, start, self.filter(step).0])), Type::Unknown)
    }

    /// One of the functions on terms, which are filters too.
    fn of_terms(&mut self, call: &mut Call) -> Option<Typed> {
        let (operation, count, usage, of_type) = match call.name {
            "fail" => (TermOperation::Fail, 1, "fail(reason)", Type::Unknown),
            "failure" => (TermOperation::Failure, 1, "failure(value)", Type::TEXT),
            "fresh" => (TermOperation::Fresh, 2, "fresh('word', [values…])", Type::Unknown),
            "occurrences" => {
                (TermOperation::Occurrences, 2, "term | occurrences(part)", Type::Integer)
            }
            _ => return None,
        };
        if call.positional.len() != count || !call.named.is_empty() {
            return Some(self.misused(call, usage));
        }
        let operands = call.positional.drain(..).map(|(value, _)| value).collect();
        Some((Expression::OfTerms(Box::new(operation), operands), of_type))
    }

    /// `needs` is the filter to apply to each item, with the list as its subject.
    fn batches(&mut self, mut needs: Call, most: Expression) -> Typed {
        let slot = self.scope.new_slot();
        let list = std::mem::replace(&mut needs.positional[0].0, Expression::Variable(slot));
        let parts = [list, self.filter(needs).0, most];
        (Expression::Batches(slot, Box::new(parts)), Type::Unknown)
    }

    /// A filter that applies a field, a test or another filter to each item.
    fn each(&mut self, mut call: Call) -> Typed {
        let (name, span, slot) = (call.name, call.span, self.scope.new_slot());
        let (list, mut item_type) = call.positional.remove(0);
        let path = match call.take_named("attribute") {
            Some((Expression::Text(path), _)) => Some(path),
            _ if name.ends_with("attr") => call.take_text(0),
            _ => None,
        };
        let item = (Expression::Variable(slot), item_type.clone());
        let mut body = path
            .iter()
            .flat_map(|path| path.split('.'))
            .fold(item, |of, field| self.field(of, field, span));
        let is_ordering = matches!(name, "sort" | "unique");
        let case_sensitive = is_ordering.then(|| call.take_named("case_sensitive")).flatten();
        let reverse = (name == "sort").then(|| call.take_named("reverse")).flatten();
        let otherwise =
            (name == "map" && path.is_some()).then(|| call.take_named("default")).flatten();
        let is_selection = name.starts_with("select") || name.starts_with("reject");
        if let Some(applied) = call.take_text(0) {
            if let (Some(kinds), "select") = (self.source.family(&applied), name) {
                item_type = Type::Node(kinds);
            }
            call.positional.insert(0, body);
            let inner = Call { name: &applied, ..call };
            body = if is_selection { (self.test(inner), Type::Flag) } else { self.filter(inner) };
        } else if call.take_all::<0>().is_none() {
            return self
                .misused(&call, &format!("{name}('name', values…) or {name}(attribute='field')"));
        }
        if name == "sort" && matches!(body.1, Type::Image(_)) {
            self.fault(
                span,
                "images have no order",
                Some("sort the nodes, and then take their images".into()),
            );
        }
        let is_reversed = matches!(reverse, Some((Expression::Flag(true), _)));
        if [&reverse, &case_sensitive]
            .into_iter()
            .flatten()
            .any(|(flag, _)| !matches!(flag, Expression::Flag(_)))
        {
            self.fault(span, "`reverse` and `case_sensitive` take `true` or `false` here", None);
        }
        if matches!(case_sensitive, Some((Expression::Flag(false), _))) {
            body.0 = Expression::Unary(Function::FoldCase, Box::new(body.0));
        }
        if let Some((otherwise, other_type)) = otherwise {
            body = (
                Expression::Binary(Operator::Default, Box::new([body.0, otherwise])),
                body.1.or(other_type),
            );
        }
        let (usage, body, of_type) = match name {
            "map" => (Usage::Map, body.0, body.1),
            "sort" => (Usage::SortBy { is_reversed }, body.0, item_type),
            "unique" => (Usage::UniqueBy, body.0, item_type),
            "select" | "selectattr" => (Usage::Select, body.0, item_type),
            _ => (Usage::Select, Expression::Not(Box::new(body.0)), item_type),
        };
        (Expression::Each { usage, slot, list_and_body: Box::new([list, body]) }, of_type)
    }

    fn leave_to_minijinja(
        &mut self,
        mut call: Call,
        noun: &str,
        exists: bool,
        known: &[&str],
    ) -> Typed {
        if let Some(typed) = self.of_terms(&mut call) {
            return typed;
        }
        let Call { name, mut positional, named, span } = call;
        if let (true, Some((subject, _))) = (TAKE_TEXT.contains(&name), positional.first_mut()) {
            let both =
                [std::mem::replace(subject, Expression::None), Expression::Text(String::new())];
            *subject = Expression::Binary(Operator::Default, Box::new(both));
        }
        if !exists {
            let defined = self.definitions_seen(span).map(|(name, _)| name);
            let help = (self.privacy_of(name).or_else(|| hints::for_word(name)))
                .or_else(|| did_you_mean(name, known.iter().copied().chain(defined)));
            self.fault(span, format!("there is no {noun} or definition `{name}`"), help);
            return FAULTY;
        }
        if named.is_empty() && noun != "function" {
            let direct = if noun == "test" { Foreign::Test } else { Foreign::Filter };
            let operands = positional.into_iter().map(|(value, _)| value).collect();
            return (Expression::Foreign(Box::new(direct(name.into())), operands), Type::Unknown);
        }
        let labels = positional
            .iter()
            .map(|_| String::new())
            .chain(named.iter().map(|(name, _)| format!("{name}=")));
        let written: Vec<_> =
            labels.enumerate().map(|(at, label)| format!("{label}a[{at}]")).collect();
        let source = match noun {
            "filter" => format!("a[0] | {name}({})", written[1..].join(", ")),
            "test" => format!("a[0] is {name}({})", written[1..].join(", ")),
            _ => format!("{name}({})", written.join(", ")),
        };
        self.foreign(
            source,
            positional
                .into_iter()
                .chain(named.into_iter().map(|(_, value)| value))
                .map(|(value, _)| value)
                .collect(),
            span,
        )
    }
}

/// What would be undefined in a template is none in a rule, so this asks the way that led to it.
fn is_defined(value: Expression) -> Expression {
    match value {
        Expression::Field(of, field) => Expression::HasField(of, field),
        Expression::Binary(Operator::Item, both) => Expression::Binary(Operator::HasItem, both),
        _ => Expression::Flag(true),
    }
}
