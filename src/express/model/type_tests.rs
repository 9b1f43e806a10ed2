//! The rules that only test which types a value is of, or which item it is. A long form says in
//! such rules what its modules say by BASED_ON, TOTAL_OVER, AND and REFERENCE (annex G).

use super::{Condition, DeclarationId, Essence, Folded, Model, Part, breadth_first, code::Meaning};
use crate::express::syntax::{
    ast::{Action, Body, ExpressionId, Form},
    lexer::Token,
};

/// A test that is nested deeper is left as any other rule.
const DEEPEST: usize = 500;

struct Reader<'m> {
    model: &'m Model,
    id: DeclarationId,
    /// The variable that is tested, or else SELF.
    subject: Meaning,
}

impl Model {
    /// What a WHERE rule asks of the types of SELF, if it asks nothing else.
    pub fn type_test(&self, rule: Part) -> Option<Condition> {
        let (reader, root) = self.reader_of(rule)?;
        reader.logic(root, 0, &|it| reader.type_test(it))
    }

    /// The same for the items of an enumeration, each by the index of its symbol.
    pub fn item_test(&self, rule: Part) -> Option<Condition<usize>> {
        let (reader, root) = self.reader_of(rule)?;
        reader.logic(root, 0, &|it| reader.item_test(it))
    }

    /// Whether a rule is wholly told by the combinations of an entity, or by the values of a type.
    pub fn is_test(&self, rule: Part) -> bool {
        match self.essence(rule.owner()) {
            Essence::Entity(_) | Essence::Select(_) => self.type_test(rule).is_some(),
            Essence::Enumeration(_) => self.item_test(rule).is_some(),
            _ => self.rule_for_each(rule).is_some_and(|it| it.1.is_some()),
        }
    }

    /// For `SIZEOF(QUERY(x <* entity | …)) = 0` in a global rule: the entity, and what each
    /// instance must be, if that is only a matter of its types.
    pub fn rule_for_each(&self, rule: Part) -> Option<(DeclarationId, Option<Condition>)> {
        let (reader, root) = self.reader_of(rule)?;
        let Body::GlobalRule { block, .. } = self.body(reader.id) else { return None };
        let Form::Binary(Token::Equal, size, zero) = reader.form(root) else { return None };
        let Form::Query(draw, fault) = reader.form(reader.argument(size, "sizeof")?) else {
            return None;
        };
        let Form::Draw(variable, source) = reader.form(draw) else { return None };
        let &Meaning::Declaration(entity) = reader.meaning(source) else { return None };
        let is_plain = block.statements.is_empty() && reader.count(zero) == Some(0);
        (is_plain && self.constrained_entities(reader.id).contains(&entity)).then_some(())?;
        let reader = Reader { subject: Meaning::Variable(reader.id, variable), ..reader };
        Some((entity, reader.logic(fault, 0, &|it| reader.type_test(it)).map(|it| !it)))
    }

    /// If this is the rule by which our long forms keep what was only referenced from standing
    /// alone: those entities, and the ones that exempt an instance.
    pub fn dependence_rule(&self, id: DeclarationId) -> Option<[Vec<DeclarationId>; 2]> {
        let Body::GlobalRule { block, .. } = self.body(id) else { return None };
        let declaration = self.declaration(id);
        let ([left, found, each, user], [rule]) =
            (&declaration.tree.variables[..], &declaration.where_rules[..])
        else {
            return None;
        };
        let bare = |text: &str| String::from_iter(text.split_whitespace()).to_ascii_lowercase();
        let written = |span| bare(self.sources.text(span)).trim_end_matches(';').to_owned();
        let starts_empty = [left, found].iter().all(|it| {
            it.initial.is_some_and(|it| written(it.span) == "[]")
                && it.domain.as_ref().is_some_and(|it| written(it.span()) == "setofgeneric")
        });
        let [left, found, each, user] = [left, found, each, user].map(|it| written(it.name.span));
        let (repeat, steps) = block.statements.split_last()?;
        let expected = format!(
            "REPEAT UNTIL SIZEOF({found}) = 0; {found} := QUERY({each} <* {left} |
             SIZEOF(QUERY({user} <* USEDIN({each}, '') | NOT ({user} IN {left}))) > 0);
             {left} := {left} - {found}; END_REPEAT"
        );
        let is_ours = written(repeat.span) == bare(&expected)
            && written(rule.code.span) == format!("sizeof({left})=0");
        (starts_empty && is_ours).then_some(())?;
        let (reader, mut lists) = (self.reader_of(Part::WhereRule(id, 0))?.0, [vec![], vec![]]);
        for step in steps {
            let Action::Assign { target, value } = step.action else { return None };
            let Form::Binary(sign, first, second) = reader.form(value.root) else { return None };
            let &Meaning::Declaration(entity) = reader.meaning(second) else { return None };
            let places = [target.span, declaration.tree.at(first).span];
            (places.iter().all(|&it| written(it) == left) && self.entity(entity).is_some())
                .then_some(())?;
            match sign {
                Token::Plus if lists[1].is_empty() => lists[0].push(entity),
                Token::Minus => lists[1].push(entity),
                _ => return None,
            }
        }
        Some(lists)
    }

    fn reader_of(&self, rule: Part) -> Option<(Reader<'_>, ExpressionId)> {
        let Part::WhereRule(id, _) = rule else { return None };
        Some((Reader { model: self, id, subject: Meaning::Nothing }, self.formula_of(rule)?.root))
    }
}

impl Reader<'_> {
    fn form(&self, at: ExpressionId) -> Form {
        self.model.declaration(self.id).tree.at(at).form
    }

    fn meaning(&self, at: ExpressionId) -> &Meaning {
        &self.model.code().facts[self.id].expressions[at as usize].meaning
    }

    fn argument(&self, at: ExpressionId, function: &str) -> Option<ExpressionId> {
        let Form::Call(name, list) = self.form(at) else { return None };
        let &[only] = self.model.declaration(self.id).tree.list(list) else { return None };
        (name.symbol.built_in() == Some(function)).then_some(only)
    }

    fn count(&self, at: ExpressionId) -> Option<usize> {
        let Form::Literal(Token::IntegerLiteral, span) = self.form(at) else { return None };
        let formula = crate::express::syntax::ast::Formula { first: at, root: at, span };
        let Folded::Integer(count) = self.model.fold(self.id, formula) else { return None };
        u32::try_from(count).ok().map(|it| it as usize)
    }

    fn is_subject(&self, at: ExpressionId) -> bool {
        match self.subject {
            Meaning::Nothing => matches!(self.form(at), Form::SelfValue),
            _ => *self.meaning(at) == self.subject,
        }
    }

    fn logic<T: Copy + Ord>(
        &self,
        at: ExpressionId,
        depth: usize,
        test: &impl Fn(ExpressionId) -> Option<Condition<T>>,
    ) -> Option<Condition<T>> {
        let inner = |at| (depth < DEEPEST).then(|| self.logic(at, depth + 1, test))?;
        match self.form(at) {
            Form::Unary(Token::Not, operand) => Some(!inner(operand)?),
            Form::Binary(Token::And, a, b) => Some(Condition::all([inner(a)?, inner(b)?])),
            Form::Binary(Token::Or, a, b) => Some(Condition::any([inner(a)?, inner(b)?])),
            _ if self.argument(at, "exists").is_some_and(|it| self.is_subject(it)) => {
                Some(Condition::constant(true))
            }
            _ => test(at),
        }
    }

    /// Each element of `[a, b]`, once.
    fn listed<T: Copy + Ord>(
        &self,
        at: ExpressionId,
        element: impl Fn(ExpressionId) -> Option<T>,
    ) -> Option<Vec<Condition<T>>> {
        let Form::Initializer(list) = self.form(at) else { return None };
        let all = self.model.declaration(self.id).tree.list(list).iter().map(|&it| element(it));
        let all: std::collections::BTreeSet<T> = all.collect::<Option<_>>()?;
        Some(all.into_iter().map(Condition::Is).collect())
    }

    /// A select is left out: what is of it depends on its members.
    fn named_type(&self, at: ExpressionId) -> Option<DeclarationId> {
        let model = self.model;
        let &(Meaning::Declaration(named), _) = model.code().facts[self.id].denotations.get(&at)?
        else {
            return None;
        };
        let text = model.sources.text(model.declaration(self.id).tree.at(at).span);
        let is_plain = match model.essence(named) {
            Essence::Entity(entity) => entity == named,
            other => !matches!(other, Essence::Select(_)),
        };
        // A constant can change while the rule stays the same.
        let operands = |it| match self.form(it) {
            Form::Binary(_, left, right) => vec![left, right],
            _ => Vec::new(),
        };
        let is_spelt_out = (breadth_first([at], operands).into_iter())
            .all(|it| matches!(self.form(it), Form::Literal(..) | Form::Binary(..)));
        (is_plain && is_spelt_out && !text.contains(char::is_lowercase)).then_some(named)
    }

    fn type_test(&self, at: ExpressionId) -> Option<Condition> {
        let Form::Binary(operator, left, right) = self.form(at) else { return None };
        let is_typeof = |at| self.argument(at, "typeof").is_some_and(|it| self.is_subject(it));
        if operator == Token::In {
            return is_typeof(right).then(|| self.named_type(left).map(Condition::Is))?;
        }
        let Form::Binary(Token::Star, a, b) = self.form(self.argument(left, "sizeof")?) else {
            return None;
        };
        let names = if is_typeof(a) { b } else { is_typeof(b).then_some(a)? };
        let (types, count) = (self.listed(names, |it| self.named_type(it))?, self.count(right)?);
        let [enough, more] = [count, count + 1].map(|it| Condition::at_least(it, types.clone()));
        match operator {
            Token::Greater => Some(more),
            Token::GreaterOrEqual => Some(enough),
            Token::Less => Some(!enough),
            Token::LessOrEqual => Some(!more),
            Token::Equal => Some(Condition::all([enough, !more])),
            Token::NotEqual => Some(Condition::any([!enough, more])),
            _ => None,
        }
    }

    fn item_test(&self, at: ExpressionId) -> Option<Condition<usize>> {
        let Form::Binary(operator, left, right) = self.form(at) else { return None };
        let item = |at| match *self.meaning(at) {
            Meaning::Item(item) => Some(self.model.item(item).symbol.index()),
            _ => None,
        };
        match self.is_subject(left).then_some(operator)? {
            Token::In => Some(Condition::any(self.listed(right, item)?)),
            Token::Equal => Some(Condition::Is(item(right)?)),
            Token::NotEqual => Some(!Condition::Is(item(right)?)),
            _ => None,
        }
    }
}
