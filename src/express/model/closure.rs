//! The parts that must stay with some others. Implicit interfaces, long forms and both kinds of
//! focus are this one closure over [`Model::uses`], and differ only in the edges that they follow.

use std::{collections::VecDeque, sync::Arc};

use rustc_hash::FxHashSet;

use super::{AttributeId, DeclarationId, Declarations, How, Model, Part};

pub(crate) struct Closure<'m> {
    model: &'m Model,
    declarations: Declarations,
    others: FxHashSet<Part>,
    /// All that is kept, in the order of its coming.
    parts: Vec<Part>,
    /// How many of those have had their edges followed.
    followed: usize,
    reads: VecDeque<Arc<[AttributeId]>>,
}

impl<'m> Closure<'m> {
    pub fn new(model: &'m Model) -> Self {
        Self {
            model,
            declarations: Declarations::with_capacity(model.count()),
            others: FxHashSet::default(),
            parts: Vec::new(),
            followed: 0,
            reads: VecDeque::new(),
        }
    }

    pub fn declarations(&self) -> &Declarations {
        &self.declarations
    }

    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// The part whose edges are being followed.
    pub fn user(&self) -> Option<Part> {
        self.parts[..self.followed].last().copied()
    }

    pub fn has(&self, part: Part) -> bool {
        match part {
            Part::Declaration(id) => self.declarations[id],
            _ => self.others.contains(&part),
        }
    }

    /// Whether it has every entity that a global rule is FOR.
    pub fn has_entities_of(&self, rule: DeclarationId) -> bool {
        self.model.entities_after_for(rule).all(|it| self.declarations[it])
    }

    pub fn keep(&mut self, part: Part) {
        let is_new = match part {
            Part::Declaration(id) => !self.declarations.put(id),
            _ => self.others.insert(part),
        };
        self.parts.extend(is_new.then_some(part));
    }

    pub fn keep_all(&mut self, declarations: impl IntoIterator<Item = DeclarationId>) {
        declarations.into_iter().for_each(|id| self.keep(Part::Declaration(id)));
    }

    /// Follows each edge that `follows` accepts, from all that is kept, until nothing is added.
    pub fn grow(&mut self, mut follows: impl FnMut(&Self, How, Part) -> bool) {
        while let Some(&part) = self.parts.get(self.followed) {
            self.followed += 1;
            let uses = self.model.uses(part);
            for (how, used) in uses.edges {
                if follows(self, how, used) {
                    self.keep(used);
                }
            }
            self.reads.extend(uses.reads);
        }
    }

    /// An attribute that code reads must be somewhere. Keeps those whose entities are here, up to
    /// the first read that has none: for that, the likeliest that is `preferred`, or the likeliest.
    /// Gives whether there is anything new to [grow](Self::grow) from.
    pub fn answer_reads(&mut self, preferred: &Declarations) -> bool {
        let mut answered = FxHashSet::default();
        while let Some(all) = self.reads.pop_front() {
            // The model shares one list among all the reads of a name through a select.
            if !answered.insert(Arc::as_ptr(&all).cast::<()>()) {
                continue;
            }
            let present = Vec::from_iter(all.iter().filter(|it| self.declarations[it.entity]));
            present.iter().for_each(|&&it| self.keep(Part::Attribute(it)));
            if present.is_empty() {
                self.keep(Part::Attribute(
                    *all.iter().find(|it| preferred[it.entity]).unwrap_or(&all[0]),
                ));
                break;
            }
        }
        self.followed < self.parts.len()
    }
}
