//! Finds the declarations that the new schema must have.

use crate::express::model::{
    AttributeId, Closure, DeclarationId, Declarations, How, Inhabited, Model, Part,
};

pub(super) struct Selection<'m> {
    pub model: &'m Model,
    pub is_focused: bool,
    pub closure: Closure<'m>,
    /// What is asked for or named. Any other extension only lives on in its base.
    named: Declarations,
}

impl<'m> Selection<'m> {
    /// Annex G.4: what the context declares or has by USE, and as much of what it interfaces in
    /// other ways as that leads to.
    pub fn of_context(model: &'m Model) -> Self {
        let (interfaced, mut inhabited) = (model.interfaced(), Inhabited::new(model));
        for id in interfaced.ones().filter(|&it| model.select_under(it).is_none()) {
            inhabited.add(id, interfaced);
        }
        let is_there = |id| interfaced[id] && inhabited.contains(id);
        let mut this = Self::new(model, false);
        this.closure.keep_all(model.used_by(0).ones().filter(|&id| is_there(id)));
        this.grow(interfaced, |_, how, used| match how {
            How::Quotes | How::Lists | How::Divides => is_there(used.owner()),
            How::IsExtendedBy | How::IsRuledBy => interfaced[used.owner()],
            _ => how == How::Holds,
        });
        this
    }

    pub fn new(model: &'m Model, is_focused: bool) -> Self {
        let named = Declarations::with_capacity(model.count());
        Self { model, is_focused, closure: Closure::new(model), named }
    }

    pub fn name_all(&mut self, all: impl IntoIterator<Item = DeclarationId>) {
        self.closure.keep_all(all.into_iter().inspect(|&id| self.named.insert(id)));
    }

    /// Follows what nothing can do without, and what else `follows` accepts.
    pub fn grow(
        &mut self,
        context: &Declarations,
        mut follows: impl FnMut(&Closure, How, Part) -> bool,
    ) {
        loop {
            self.closure.grow(|closure, how, used| {
                let is_followed = matches!(how, How::Needs | How::DrawsOn | How::IsConstrainedBy)
                    || follows(closure, how, used);
                if is_followed && matches!(how, How::Needs | How::Quotes | How::Lists) {
                    self.named.insert(used.owner());
                }
                is_followed
            });
            if !self.closure.answer_reads(context) {
                return;
            }
        }
    }

    /// All that has a bearing on the new schema, written there or not.
    pub fn all(&self) -> &Declarations {
        self.closure.declarations()
    }

    /// Whether it is a declaration of the new schema.
    pub fn keeps(&self, id: DeclarationId) -> bool {
        self.all()[id]
            && self.model.subtype_constraint(id).is_none()
            && (self.named[id] || self.model.based_on(id).is_none())
    }

    pub fn keeps_attribute(&self, attribute: AttributeId) -> bool {
        self.closure.has(Part::Attribute(attribute))
    }

    pub fn members(&self, select: DeclarationId) -> Vec<DeclarationId> {
        let mut members = self.model.members(select, self.all());
        let is_intruder =
            |id| self.is_extra(id) && self.model.entity(id).is_none() && !self.is_extra(select);
        members.retain(|&it| self.keeps(it) && !is_intruder(it));
        members
    }

    /// Whether it is in a long form only so that code can read an attribute, and may have no data.
    pub fn is_extra(&self, id: DeclarationId) -> bool {
        !self.is_focused && !self.model.interfaced()[id]
    }
}
