//! The expressions that make terms and look into them.

use super::Evaluator;
use crate::engine::{
    fault::{Fault, Outcome},
    foreign::Foreign,
    program::{Expression, TermOperation},
    terms::{self, Term},
    value::Value,
};

impl<'a> Evaluator<'a> {
    pub(super) fn term_operation(
        &mut self,
        operation: &'a TermOperation,
        operands: &'a [Expression],
    ) -> Outcome<Value<'a>> {
        let start = self.push_all(operands)?;
        let mut operands = self.stack.split_off(start);
        self.spend(operands.iter().map(Value::len).sum())?;
        match (operation, &mut operands[..]) {
            (TermOperation::Build(shape), _) => Term::build(shape, operands, self.graph),
            (TermOperation::Is(index), [value]) => Ok(Value::Flag(
                matches!(value, Value::Term(term) if term.shape.definition == Some(*index)),
            )),
            (TermOperation::Field(name), [value]) => field_of(value, name),
            (TermOperation::Fail, [reason]) => terms::failure(reason.clone(), self.graph),
            (TermOperation::Failure, [value]) => {
                Ok(terms::failure_in(value).map_or(Value::None, Value::Text))
            }
            (TermOperation::Fresh, [word, scope]) => terms::fresh(word.clone(), scope, self.graph),
            (TermOperation::Occurrences, [whole, Value::Term(part)]) => {
                let mut steps = 0;
                let count = terms::occurrences(whole, part, &mut steps);
                self.spend(steps).map(|()| Value::Integer(count as i64))
            }
            // What is no term is no part of one.
            _ => Ok(Value::Integer(0)),
        }
    }

    /// An operation of minijinja, to which a term is its text; but a term is replaced as a whole.
    pub(super) fn foreign(&mut self, operation: &Foreign, start: usize) -> Outcome<Value<'a>> {
        let operands = &self.stack[start..];
        if let (Foreign::Filter(name), [whole @ Value::Term(_), Value::Term(old), new]) =
            (operation, operands)
            && name == "replace"
        {
            let mut steps = 0;
            let result = terms::replaced(whole, (old, new), self.graph, &mut steps)?;
            let result = result.unwrap_or_else(|| whole.clone());
            return self.spend(steps).map(|()| result);
        }
        let result = operation.apply(operands, self.graph).map_err(Fault::new)?;
        terms::keeping_failure(result, operands, self.graph)
    }

    /// The rest of a concatenation, from its first term on. What came before is in the scratch.
    pub(super) fn concatenate_terms(
        &mut self,
        start: usize,
        term: Value<'a>,
        rest: &'a [Expression],
    ) -> Outcome<Value<'a>> {
        let mut parts = vec![Value::Text(self.scratch[start..].into()), term];
        self.scratch.truncate(start);
        for part in rest {
            parts.push(self.value(part)?);
        }
        self.spend(parts.len())?;
        terms::joined(parts, self.graph)
    }
}

fn field_of<'a>(value: &Value<'a>, name: &str) -> Outcome<Value<'a>> {
    match value {
        Value::Term(term) => Ok(term.field_called(name)),
        Value::None | Value::Node(_) => Ok(Value::None),
        Value::Nodes(_) | Value::List(_) => {
            let mut all = Vec::new();
            for item in value.items() {
                field_of(&item, name)?.flatten_into(&mut all);
            }
            Ok(all.into())
        }
        _ => Err(Fault::new(format!("{} has no fields", value.sort()))),
    }
}
