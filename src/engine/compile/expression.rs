//! Compiles minijinja's syntax tree, checking each name on the way.

use minijinja::machinery::{
    ast::{BinOpKind, CompareOpKind, Expr, UnaryOpKind},
    parse_expr,
};

use super::{
    Compiler, DEEPEST, FAULTY, Type, Typed, hints, parameters, range_of, types::describe_kinds,
};
use crate::{
    data::{Text, jinja},
    diagnostic::{Code, did_you_mean, one_of},
    engine::{
        foreign::Foreign,
        program::{Expression, Formula, Function, Operator},
        syntax::Setting,
    },
    graph::FieldId,
    source::{Problem, Span},
};

impl Compiler<'_> {
    fn parse<'t>(&mut self, text: &'t Text) -> Option<Expr<'t>> {
        let fault = |error: minijinja::Error| {
            let span = error
                .range()
                .filter(|range| !range.is_empty())
                .map_or(text.span, |range| text.span_of(range));
            self.problems.push(
                Problem::error(Code::RuleSyntax, span, jinja::reason(&error))
                    .help(hints::for_syntax(text)),
            );
        };
        parse_expr(text).map_err(fault).ok()
    }

    pub(super) fn written_expression(&mut self, text: &Text) -> Typed {
        let Some(tree) = self.parse(text) else { return FAULTY };
        self.probe(&tree, text, text.span);
        self.expression(&tree, text)
    }

    /// The parts of `a and b and c`, so that `explain` can name the one that fails; and for each,
    /// whether it reads a variable.
    pub(super) fn conjuncts(&mut self, text: &Text) -> Vec<(Formula, bool)> {
        let Some(tree) = self.parse(text) else { return Vec::new() };
        let (mut parts, mut rest) = (Vec::new(), &tree);
        while let Expr::BinOp(both) = rest
            && matches!(both.op, BinOpKind::ScAnd)
        {
            parts.push(&both.right);
            rest = &both.left;
        }
        let ranges = conjunct_ranges(text).filter(|ranges| ranges.len() == parts.len() + 1);
        let compile = |(index, part): (usize, &Expr)| {
            let reads = self.scope.reads;
            let span =
                ranges.as_ref().map_or(text.span, |ranges| text.span_of(ranges[index].clone()));
            self.probe(part, text, span);
            (Formula { expression: self.expression(part, text).0, span }, self.scope.reads > reads)
        };
        std::iter::once(rest).chain(parts.into_iter().rev()).enumerate().map(compile).collect()
    }

    pub(super) fn expression(&mut self, tree: &Expr, text: &Text) -> Typed {
        if self.nesting >= DEEPEST {
            self.fault(text.span, "this expression is nested too deeply", None);
            return FAULTY;
        }
        self.nesting += 1;
        let typed = self.translate(tree, text, text.span_of(range_of(tree.span())));
        self.nesting -= 1;
        typed
    }

    fn translate(&mut self, tree: &Expr, text: &Text, span: Span) -> Typed {
        match tree {
            Expr::Var(variable) => self.variable(variable.id, span),
            Expr::Const(constant) => {
                match (&constant.value, constant.value.as_str(), constant.value.as_i64()) {
                    (value, ..) if value.is_none() => (Expression::None, Type::Nothing),
                    (_, Some(text), _) => (Expression::Text(text.to_owned()), Type::TEXT),
                    (value, _, Some(integer)) if value.is_integer() => {
                        (Expression::Integer(integer), Type::Integer)
                    }
                    (value, ..) if value.is_number() => {
                        self.foreign(value.to_string(), Vec::new(), span)
                    }
                    (value, ..) => (Expression::Flag(value.is_true()), Type::Flag),
                }
            }
            Expr::List(list) => self.list(&list.items, text),
            Expr::Tuple(tuple) => self.list(&tuple.items, text),
            Expr::Map(map) if let Some(constant) = map.as_const() => {
                (Expression::Map(constant.into()), Type::Unknown)
            }
            Expr::Map(map) => {
                let operands =
                    map.keys.iter().zip(&map.values).flat_map(|(key, value)| [key, value]);
                let operands = operands.map(|tree| self.expression(tree, text).0).collect();
                (Expression::Foreign(Box::new(Foreign::Map), operands), Type::Unknown)
            }
            Expr::GetAttr(access) => {
                let end = range_of(tree.span()).end;
                let span = text.span_of(end.saturating_sub(access.name.len())..end);
                match &access.expr {
                    Expr::Var(variable) if variable.id == "options" => {
                        self.option(access.name, span)
                    }
                    of => {
                        let of = self.expression(of, text);
                        self.field(of, access.name, span)
                    }
                }
            }
            Expr::GetItem(access) => {
                let [(of, of_type), (index, _)] =
                    [&access.expr, &access.subscript_expr].map(|tree| self.expression(tree, text));
                (Expression::Binary(Operator::Item, Box::new([of, index])), of_type)
            }
            Expr::Slice(slice) => {
                let (of, of_type) = self.expression(&slice.expr, text);
                let limits = [&slice.start, &slice.stop, &slice.step].map(|limit| {
                    limit.as_ref().map_or(Expression::None, |limit| self.expression(limit, text).0)
                });
                let of_type = if matches!(of_type, Type::Text(_) | Type::Term(_)) {
                    Type::TEXT
                } else {
                    of_type
                };
                let operands = std::iter::once(of).chain(limits).collect();
                (Expression::Slice(operands), of_type)
            }
            Expr::UnaryOp(unary) => match (&unary.op, self.expression(&unary.expr, text).0) {
                (UnaryOpKind::Not, operand) => (Expression::Not(Box::new(operand)), Type::Flag),
                (UnaryOpKind::Neg, operand) => (
                    Expression::Binary(
                        Operator::Minus,
                        Box::new([Expression::Integer(0), operand]),
                    ),
                    Type::Integer,
                ),
            },
            Expr::BinOp(binary) => {
                let both = [&binary.left, &binary.right].map(|tree| self.expression(tree, text));
                self.binary(&binary.op, both, span)
            }
            Expr::Compare(chain) => {
                let lefts =
                    std::iter::once(&chain.expr).chain(chain.ops.iter().map(|link| &link.expr));
                let links = lefts.zip(&chain.ops).map(|(left, link)| {
                    let both = [left, &link.expr].map(|tree| self.expression(tree, text));
                    self.comparison(&link.op, both, span)
                });
                (
                    links
                        .reduce(|a, b| Expression::And(Box::new([a, b])))
                        .unwrap_or(Expression::None),
                    Type::Flag,
                )
            }
            Expr::IfExpr(choice) => {
                let [(condition, _), (yes, yes_type)] =
                    [&choice.test_expr, &choice.true_expr].map(|tree| self.expression(tree, text));
                let (no, no_type) = choice
                    .false_expr
                    .as_ref()
                    .map_or((Expression::None, Type::Nothing), |no| self.expression(no, text));
                (Expression::If(Box::new([condition, yes, no])), yes_type.or(no_type))
            }
            Expr::Filter(_) | Expr::Test(_) | Expr::Call(_) => self.call(tree, text, span),
        }
    }

    fn list(&mut self, items: &[Expr], text: &Text) -> Typed {
        let (items, types): (_, Vec<_>) =
            items.iter().map(|item| self.expression(item, text)).unzip();
        (Expression::List(items), types.into_iter().fold(Type::Nothing, Type::or))
    }

    pub(super) fn foreign(
        &mut self,
        source: String,
        operands: Vec<Expression>,
        span: Span,
    ) -> Typed {
        let operation = Foreign::written(source).map_err(|reason| self.fault(span, reason, None));
        operation.map_or(FAULTY, |operation| {
            (Expression::Foreign(Box::new(operation), operands), Type::Unknown)
        })
    }

    pub(super) fn variable(&mut self, name: &str, span: Span) -> Typed {
        self.asked_for_variable(name, span);
        if let Some((slot, of_type)) = self.scope.find(name) {
            self.scope.reads += 1;
            let local = self.scope.locals.iter().find(|(own, _)| *own == slot);
            let read = local.map_or(Expression::Variable(slot), |(_, value)| {
                Expression::Local(slot, value.clone())
            });
            return (read, of_type);
        }
        if let Some(call) = self.defined_call(name, &mut Vec::new(), span) {
            return call;
        }
        let constants =
            self.definitions_seen(span).filter(|(_, signature)| parameters(signature).is_empty());
        let variables = self.scope.variables.iter().map(|(name, ..)| &**name);
        let help = (self.privacy_of(name))
            .or_else(|| hints::for_word(name).filter(|_| name.contains(char::is_uppercase)))
            .or_else(|| did_you_mean(name, variables.chain(constants.map(|(name, _)| name)).chain(["options"])))
            .unwrap_or_else(|| {
                format!("a pattern must bind it first; for the text itself, write '{name}' or Text(\"{name}\")")
            });
        self.fault(span, format!("there is no variable `{name}`"), Some(help));
        FAULTY
    }

    fn option(&mut self, name: &str, span: Span) -> Typed {
        self.asked_for_option(name, span);
        let options = &self.description.options;
        let Some(index) = options.iter().position(|(known, _)| known == name) else {
            self.fault(
                span,
                format!("the mapping has no option `{name}`"),
                one_of(name, options.iter().map(|(name, _)| &**name)),
            );
            return FAULTY;
        };
        let of_type = match &options[index].1 {
            Setting::Choice { values, .. } => Type::Text(values.clone()),
            Setting::Flag { .. } => Type::Flag,
            Setting::Text { .. } => Type::TEXT,
        };
        (Expression::Option(index), of_type)
    }

    pub(super) fn field(&mut self, mut of: Typed, name: &str, span: Span) -> Typed {
        if let Some(field) = self.field_of_term(&mut of, name, span) {
            return field;
        }
        let (of, of_type) = (Box::new(of.0), of.1);
        match name {
            "id" => (Expression::Unary(Function::Id, of), Type::TEXT),
            "file" => (Expression::Unary(Function::File, of), Type::TEXT),
            "line" => (Expression::Unary(Function::Line, of), Type::Integer),
            "kind" => (
                Expression::Unary(Function::Kind, of),
                Type::Text(self.source.kind_names().map(str::to_owned).collect()),
            ),
            _ => self.field_id(&of_type, name, span).map_or(FAULTY, |(id, found)| {
                (Expression::Field(of, id), self.or_of_term(found, &of_type, name))
            }),
        }
    }

    fn field_id(&mut self, of_type: &Type, name: &str, span: Span) -> Option<(FieldId, Type)> {
        let (source, kinds) = (self.source, of_type.kinds());
        self.asked_for_field(name, span, source, kinds, |_| true);
        let found =
            source.field_id(name).and_then(|id| Some((id, Type::of_field_in(kinds, id, source)?)));
        self.vocabulary.1.extend(source.field_id(name));
        if found.is_none() {
            let owner = if kinds.is_empty() {
                of_type.sort().into()
            } else {
                describe_kinds(kinds, source)
            };
            self.fault(
                span,
                format!("there is no field `{name}` in {owner}"),
                one_of(name, source.field_names(kinds)),
            );
        }
        found
    }

    /// The edges of a path such as `a.b`, and what they lead to.
    pub(super) fn path(
        &mut self,
        path: &str,
        span: Span,
        mut reached: Type,
    ) -> (Vec<FieldId>, Type) {
        let mut fields = Vec::new();
        for name in path.split('.') {
            let Some((id, next)) = self.field_id(&reached, name, span) else {
                return (fields, Type::Unknown);
            };
            if next.kinds().is_empty() {
                self.fault(
                    span,
                    format!("`{name}` is a property, not an edge"),
                    Some("test it in `when`".into()),
                );
                return (fields, Type::Unknown);
            }
            fields.push(id);
            reached = next;
        }
        (fields, reached)
    }

    /// Paths such as `a | b.c`. With several, each may start where another ends.
    pub(super) fn repeated_paths(
        &mut self,
        paths: &str,
        span: Span,
        start: Type,
    ) -> (Vec<Vec<FieldId>>, Type) {
        let start = if paths.contains('|') { Type::Unknown } else { start };
        let (paths, types): (_, Vec<_>) =
            paths.split('|').map(|path| self.path(path.trim(), span, start.clone())).unzip();
        (paths, types.into_iter().fold(Type::Nothing, Type::or))
    }

    fn binary(&mut self, operator: &BinOpKind, both: [Typed; 2], span: Span) -> Typed {
        let comparison = match operator {
            BinOpKind::Eq => CompareOpKind::Eq,
            BinOpKind::Ne => CompareOpKind::Ne,
            BinOpKind::Lt => CompareOpKind::Lt,
            BinOpKind::Lte => CompareOpKind::Lte,
            BinOpKind::Gt => CompareOpKind::Gt,
            BinOpKind::Gte => CompareOpKind::Gte,
            BinOpKind::In => CompareOpKind::In,
            _ => return self.arithmetic(operator, both, span),
        };
        (self.comparison(&comparison, both, span), Type::Flag)
    }

    fn arithmetic(
        &mut self,
        operator: &BinOpKind,
        [(left, left_type), (right, right_type)]: [Typed; 2],
        span: Span,
    ) -> Typed {
        let either = left_type.or(right_type);
        let symbol = match (operator, left) {
            (BinOpKind::ScAnd, left) => return (Expression::And(Box::new([left, right])), either),
            (BinOpKind::ScOr, left) => return (Expression::Or(Box::new([left, right])), either),
            (BinOpKind::Add, left) => {
                return (Expression::Binary(Operator::Plus, Box::new([left, right])), either);
            }
            (BinOpKind::Sub, left) => {
                return (
                    Expression::Binary(Operator::Minus, Box::new([left, right])),
                    Type::Integer,
                );
            }
            (BinOpKind::Concat, Expression::Concatenate(mut parts)) => {
                parts.push(right);
                return (Expression::Concatenate(parts), Type::TEXT);
            }
            (BinOpKind::Concat, left) => {
                return (Expression::Concatenate(vec![left, right]), Type::TEXT);
            }
            (BinOpKind::Mul, left) => ("*", left),
            (BinOpKind::Div, left) => ("/", left),
            (BinOpKind::FloorDiv, left) => ("//", left),
            (BinOpKind::Rem, left) => ("%", left),
            (_, left) => ("**", left),
        };
        self.foreign(format!("a[0] {} a[1]", symbol.0), vec![symbol.1, right], span)
    }

    pub(super) fn comparison(
        &mut self,
        operator: &CompareOpKind,
        [(left, left_type), (right, right_type)]: [Typed; 2],
        span: Span,
    ) -> Expression {
        use CompareOpKind::{Eq, Gt, Gte, In, Lt, Lte, Ne, NotIn};
        if let (Type::Text(allowed), Eq | Ne | In | NotIn) = (&left_type, operator) {
            self.check_values(allowed, &right, span);
        }
        if let (Type::Text(allowed), Eq | Ne) = (&right_type, operator) {
            self.check_values(allowed, &left, span);
        }
        if matches!(
            (&left_type, &right_type),
            (Type::Flag, Type::Text(_)) | (Type::Node(_), Type::Text(_))
        ) && matches!(right, Expression::Text(_))
        {
            self.fault(span, format!("this compares {} with text", left_type.sort()), None);
        }
        let positive = match operator {
            Eq | Ne => Expression::Binary(Operator::Equal, Box::new([left, right])),
            In | NotIn => Expression::Binary(Operator::In, Box::new([left, right])),
            Lt | Gte => Expression::Binary(Operator::Less, Box::new([left, right])),
            Gt | Lte => Expression::Binary(Operator::Less, Box::new([right, left])),
        };
        if matches!(operator, Ne | NotIn | Gte | Lte) {
            Expression::Not(Box::new(positive))
        } else {
            positive
        }
    }

    /// Checks the literal texts that `value` can give, where only some are `allowed`.
    pub(super) fn check_values(&mut self, allowed: &[String], value: &Expression, span: Span) {
        match value {
            Expression::Text(text) if !allowed.is_empty() && !allowed.contains(text) => {
                self.fault(
                    span,
                    format!("'{text}' is never the value here"),
                    one_of(text, allowed.iter().map(String::as_str)),
                );
            }
            Expression::List(items) => {
                items.iter().for_each(|item| self.check_values(allowed, item, span))
            }
            Expression::If(parts) => {
                parts[1..].iter().for_each(|part| self.check_values(allowed, part, span))
            }
            Expression::Placed(formula) => {
                self.check_values(allowed, &formula.expression, formula.span)
            }
            Expression::WithLocals(_, body) => self.check_values(allowed, body, span),
            _ => {}
        }
    }
}

/// Where the parts of `a and b` lie. The tree's own spans leave out brackets and operands.
fn conjunct_ranges(text: &str) -> Option<Vec<std::ops::Range<usize>>> {
    use minijinja::machinery::{Token, tokenize};
    let (mut ranges, mut depth) = (vec![None::<std::ops::Range<usize>>], 0);
    for token in tokenize(text, true, Default::default()) {
        let (token, span) = token.ok()?;
        match token {
            Token::Ident("and") if depth == 0 => {
                ranges.push(None);
                continue;
            }
            Token::ParenOpen | Token::BracketOpen | Token::BraceOpen => depth += 1,
            Token::ParenClose | Token::BracketClose | Token::BraceClose => depth -= 1,
            _ => {}
        }
        ranges.last_mut()?.get_or_insert(range_of(span)).end = range_of(span).end;
    }
    ranges.into_iter().collect()
}
