//! Reads the expressions that a syntax error has left without a rule or a statement, so that an
//! editor knows their names and types while they are being written.

use super::{Constant, Reader};
use crate::express::{
    model::types::TypeId,
    syntax::ast::{Body, Role},
};

impl Reader<'_, '_> {
    pub(super) fn expect_leftovers(&mut self) {
        if !self.model.syntax_errors.is_empty() {
            self.was_read = vec![false; self.tree.expressions.len()];
        }
    }

    pub(super) fn leftovers(&mut self) {
        if matches!(self.model.body(self.id), Body::Broken) {
            for (index, variable) in (0..).zip(&self.tree.variables) {
                variable.domain.iter().for_each(|domain| self.type_in_code(domain));
                let of_type = variable.domain.as_ref().map(|it| self.types.written(self.id, it));
                if variable.role != Role::Query {
                    self.bind_variable(index, of_type.unwrap_or(TypeId::ANY));
                }
            }
        }
        let unread =
            (0..).zip(std::mem::take(&mut self.was_read)).filter(|(_, was_read)| !was_read);
        let unread = Vec::from_iter(unread.map(|(id, _)| id));
        unread.iter().for_each(|&id| self.part(id));
        for id in unread {
            if self.fact(id).constant == Constant::Text {
                self.string(id);
            }
        }
    }
}
