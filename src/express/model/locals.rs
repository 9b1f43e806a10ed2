//! Declarations inside algorithms. An algorithm that has any is a scope, inside that of its own name.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{DeclarationId, Resolved};
use crate::source::Problems;

#[derive(Default)]
pub(super) struct Locals {
    /// For each scope past the schemas, the one round it.
    outer: Vec<usize>,
    /// The scope of an algorithm, and the declarations in it.
    inside: FxHashMap<DeclarationId, (usize, Range<DeclarationId>)>,
}

impl Resolved<'_> {
    /// Returns whether there are any.
    pub fn add_locals(&mut self, problems: &mut Problems) -> bool {
        let mut id = 0;
        while let Some(&(outer, declaration)) = self.declarations.get(id) {
            if !declaration.locals().is_empty() {
                let (scope, first) =
                    (self.schemas.len() + self.locals.outer.len(), self.declarations.len());
                self.locals.outer.push(outer);
                for local in declaration.locals() {
                    self.declarations.push((scope, local));
                    self.bind(
                        scope,
                        local.name,
                        Some(self.declarations.len() - 1),
                        false,
                        problems,
                    );
                }
                self.locals.inside.insert(id, (scope, first..self.declarations.len()));
            }
            id += 1;
        }
        let has_any = id > self.globals;
        if has_any {
            self.build_inheritance(problems);
        }
        has_any
    }

    pub fn locals_of(&self, id: DeclarationId) -> Range<DeclarationId> {
        self.locals.inside.get(&id).map_or(0..0, |(_, locals)| locals.clone())
    }

    /// The scope in which the code of a declaration looks for other declarations.
    pub fn scope_inside(&self, id: DeclarationId) -> usize {
        self.locals.inside.get(&id).map_or(self.schema_of(id), |&(scope, _)| scope)
    }

    /// `scope` and those round it, ending with a schema.
    pub(super) fn outwards(&self, scope: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(scope), |scope| {
            scope.checked_sub(self.schemas.len()).map(|local| self.locals.outer[local])
        })
    }

    pub fn schema_around(&self, scope: usize) -> usize {
        self.outwards(scope).last().unwrap_or(scope)
    }
}
