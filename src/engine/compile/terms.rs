//! Compiles the declarations of terms, and what looks into them.

use super::{Compiler, FAULTY, Type, Typed, parameters};
use crate::{
    data::Text,
    diagnostic::one_of,
    engine::{
        load::name_in,
        program::{Expression, Formula, TermOperation},
        syntax::{Form, Piece, Term},
        terms::{Mark, Shape, TIGHTEST},
    },
    source::Span,
};

/// Every node has these, so no term can.
const RESERVED_FIELDS: [&str; 4] = ["id", "kind", "file", "line"];

impl<'c> Compiler<'c> {
    /// The body of the definition that makes a term of its parameters.
    pub(super) fn term(&mut self, index: usize, written: &Term, span: Span) -> (Formula, Type) {
        let signature = &self.written[index].1.0;
        let names = self.fields_of_term(index);
        if let Some(name) = names.iter().find(|name| RESERVED_FIELDS.contains(name)) {
            self.fault(signature.span, format!("a term cannot have the field `{name}`"), None);
        }
        if written.is_grouping && names.len() != 1 {
            self.fault(signature.span, "a grouping has one field", None);
        }
        let layout = match &written.layout {
            Some(layout) => self.layout(layout, &names),
            None => record_layout(name_in(signature), names.len()),
        };
        let shape = Shape {
            definition: Some(index),
            fields: names.iter().map(|&name| (name.into(), self.source.field_id(name))).collect(),
            layout,
            between: Mark::all_in(written.between.as_deref().unwrap_or(", \n")),
            binds: written.binds.unwrap_or(TIGHTEST),
            breaks: written.breaks,
            is_grouping: written.is_grouping,
        };
        let fields = (0..names.len()).map(Expression::Variable).collect();
        let expression = Expression::OfTerms(Box::new(TermOperation::Build(shape)), fields);
        (Formula { expression, span }, Type::Term(vec![index]))
    }

    fn layout(&mut self, text: &Text, names: &[&str]) -> Vec<Mark> {
        let pieces = Piece::all_in(text).unwrap_or_else(|brace| {
            let help = "a hole is `{field}`; for a brace itself, write two".to_owned();
            self.fault(brace, "this brace has no partner", Some(help));
            Vec::new()
        });
        let mut marks = Vec::new();
        for piece in pieces {
            match piece {
                Piece::Plain(plain) => marks.extend(Mark::all_in(&plain)),
                Piece::Hole(hole) => marks.extend(self.hole(&hole, names)),
            }
        }
        marks
    }

    /// `field` or `field:7`.
    fn hole(&mut self, hole: &Text, names: &[&str]) -> Option<Mark> {
        let (name, needs) = hole.split_once(':').unwrap_or((hole, "0"));
        let Some(field) = names.iter().position(|own| *own == name.trim()) else {
            let help = one_of(name, names.iter().copied());
            self.fault(hole.span, format!("this term has no field `{name}`"), help);
            return None;
        };
        let needs = needs.trim().parse().ok();
        if needs.is_none() {
            self.fault(hole.span, "a number from 0 to 255 must follow the colon", None);
        }
        Some(Mark::Hole { field, needs: needs? })
    }

    fn fields_of_term(&self, index: usize) -> Vec<&'c str> {
        parameters(&self.written[index].1.0).iter().map(|it| it.name).collect()
    }

    fn is_term(&self, index: usize) -> bool {
        matches!(self.written[index].1.1.form, Form::Term(_))
    }

    /// The term that `name` means at `span`, if it means one.
    pub(super) fn term_named(&mut self, name: &str, span: Span) -> Option<usize> {
        self.asked_for_definition(name, span);
        let index = self.index_of_definition(name, span).filter(|&index| self.is_term(index))?;
        self.definition_named(name, span).map(|_| index)
    }

    /// The type that a node's field has, unless its owner may as well be a term with such a field.
    pub(super) fn or_of_term(&self, found: Type, owner: &Type, name: &str) -> Type {
        let has_it = |index| self.is_term(index) && self.fields_of_term(index).contains(&name);
        let may_be_term = *owner == Type::Unknown && (0..self.written.len()).any(has_it);
        if may_be_term { Type::Unknown } else { found }
    }

    /// The field `name`, if the value is a term, or if it may be one and no node has such a field.
    pub(super) fn field_of_term(
        &mut self,
        of: &mut Typed,
        name: &str,
        span: Span,
    ) -> Option<Typed> {
        let terms = match &of.1 {
            Type::Term(terms) => terms.clone(),
            Type::Unknown if self.source.field_id(name).is_none() => {
                (0..self.written.len()).filter(|&index| self.is_term(index)).collect()
            }
            _ => return None,
        };
        let known: Vec<_> = terms.iter().flat_map(|&index| self.fields_of_term(index)).collect();
        self.asked_for_field_of_term(name, span, &known);
        if known.contains(&name) {
            let operation = Box::new(TermOperation::Field(name.into()));
            let of = std::mem::replace(&mut of.0, Expression::None);
            return Some((Expression::OfTerms(operation, vec![of]), Type::Unknown));
        }
        matches!(of.1, Type::Term(_)).then(|| {
            let names: Vec<_> = terms.iter().map(|&index| &*self.written[index].0.0).collect();
            let message = format!("there is no field `{name}` in {}", names.join(" or "));
            self.fault(span, message, one_of(name, known));
            FAULTY
        })
    }
}

/// `Name(first, second)`
fn record_layout(name: &str, fields: usize) -> Vec<Mark> {
    let mut marks = Mark::all_in(&format!("{name}("));
    for field in 0..fields {
        marks.extend(Mark::all_in(if field > 0 { ", \n  " } else { "\n  " }));
        marks.push(Mark::Hole { field, needs: 0 });
    }
    marks.extend(Mark::all_in(")"));
    marks
}
