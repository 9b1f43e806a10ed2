//! Finds what a few declarations need in order to mean what they did.

use rustc_hash::{FxHashMap, FxHashSet};

use super::selection::Selection;
use crate::express::{
    model::{
        DeclarationId, Declarations, Essence, Folded, How, Inhabited, Model, Part, breadth_first,
        types::{Renames, Witnesses},
    },
    syntax::ast::{AttributeForm, Body},
};

impl<'m> Selection<'m> {
    /// With `prunes`, a select that the focus does not hold lists only what is there anyway.
    pub fn around(model: &'m Model, focus: &[DeclarationId], prunes: bool) -> Self {
        let mut context = model.interfaced().clone();
        if !focus.iter().all(|&id| context[id]) {
            context.insert_range(..model.globals);
        }
        let renames = Renames::default();
        let mut cut = Focus {
            witnesses: Witnesses::new(model, &renames, context.clone()),
            selection: Self::new(model, true),
            inhabited: Inhabited::new(model),
            offered: Declarations::with_capacity(model.count()),
            context,
            prunes,
            noted: 0,
            settled: 0,
        };
        for &id in focus {
            let subtypes = model.uses(Part::Declaration(id)).edges.into_iter();
            let subtypes =
                subtypes.filter(|&(how, _)| how == How::Divides && model.entity(id).is_none());
            cut.selection.name_all([id].into_iter().chain(subtypes.map(|(_, it)| it.owner())));
            cut.keep_whole(selects_of(model, id));
        }
        cut.complete();
        let wanting = cut.wanting_entities();
        let is_rule = |&id: &DeclarationId| matches!(model.body(id), Body::GlobalRule { .. });
        let rules =
            Vec::from_iter(cut.context.ones().filter(is_rule).filter(|it| !wanting.contains(it)));
        cut.selection.name_all(rules);
        cut.complete();
        cut.selection
    }
}

/// The selects whose values a type holds, or the explicit attributes that an entity has.
fn selects_of(model: &Model, id: DeclarationId) -> Vec<DeclarationId> {
    let attributes = model.lineage(id).into_iter().flat_map(|it| model.attributes(it));
    let explicit = attributes.filter(|(_, it)| matches!(it.form, AttributeForm::Explicit { .. }));
    let domains = explicit.map(|(it, _)| model.domain(it)).chain(model.underlying(id));
    let select = |essence| if let Essence::Select(select) = essence { Some(select) } else { None };
    domains.map(|it| it.element()).chain([model.essence(id)]).filter_map(select).collect()
}

/// For an inverse that may be empty: the entity that it would hold.
fn spare_inverse(model: &Model, part: Part) -> Option<DeclarationId> {
    let Part::Attribute(attribute) = part else { return None };
    let is_spare = model.inverted(attribute).is_some()
        && model.redeclared(attribute).is_none()
        && model.domain(attribute).bounds()?[0] == Folded::Integer(0);
    model.domain(attribute).named_base().filter(|_| is_spare)
}

struct Focus<'m, 'w> {
    selection: Selection<'m>,
    witnesses: Witnesses<'w>,
    context: Declarations,
    prunes: bool,
    inhabited: Inhabited<'m>,
    /// The members of selects that are kept as soon as they have a value.
    offered: Declarations,
    /// How many parts of the closure have been given to `inhabited`, and to [`Focus::settle`].
    noted: usize,
    settled: usize,
}

impl Focus<'_, '_> {
    fn keep_whole(&mut self, selects: Vec<DeclarationId>) {
        let model = self.selection.model;
        let members = |id| model.select_under(id).map(|it| model.members(it, &self.context));
        self.selection.name_all(breadth_first(
            Vec::from_iter(selects.into_iter().filter_map(members).flatten()),
            |id| members(id).unwrap_or_default(),
        ));
    }

    fn complete(&mut self) {
        let model = self.selection.model;
        let mut spare = Vec::new();
        loop {
            let Self { context, prunes, inhabited, offered, .. } = self;
            self.selection.grow(context, |closure, how, used| match how {
                How::Holds if *prunes && spare_inverse(model, used).is_some() => {
                    spare.push(used);
                    false
                }
                How::Lists if context[used.owner()] => {
                    offered.insert(used.owner());
                    !*prunes || inhabited.contains(used.owner())
                }
                How::IsRuledBy => {
                    !*prunes && context[used.owner()] && closure.has_entities_of(used.owner())
                }
                How::Quotes | How::IsExtendedBy => context[used.owner()],
                _ => matches!(how, How::Holds | How::Joins),
            });
            let count = self.selection.closure.parts().len();
            self.note_values();
            while self.selection.closure.parts().len() == count && self.settled < count {
                self.settle(self.selection.closure.parts()[self.settled]);
                self.settled += 1;
            }
            if self.selection.closure.parts().len() == count {
                let closure = &mut self.selection.closure;
                let is_filled = |it: &mut Part| {
                    spare_inverse(model, *it).is_some_and(|it| closure.declarations()[it])
                };
                Vec::from_iter(spare.extract_if(.., is_filled))
                    .into_iter()
                    .for_each(|it| closure.keep(it));
                if closure.parts().len() == count {
                    return;
                }
            }
        }
    }

    fn note_values(&mut self) {
        while let Some(&part) = self.selection.closure.parts().get(self.noted) {
            self.noted += 1;
            if let Part::Declaration(id) = part
                && self.selection.model.select_under(id).is_none()
            {
                let gained = self.inhabited.add(id, &self.context);
                self.selection.name_all(gained.into_iter().filter(|&it| self.offered[it]));
            }
        }
    }

    /// A select must have a member, and a TOTAL_OVER a subtype, or there could be no instance.
    /// Code must still be able to do what it did.
    fn settle(&mut self, part: Part) {
        let (model, Part::Declaration(id)) = (self.selection.model, part) else { return };
        if model.is_select(id) && self.selection.keeps(id) && !self.inhabited.contains(id) {
            self.selection.name_all(model.members(id, &self.context));
        }
        self.witnesses.keep_for(id, &mut self.selection.closure);
        let subtypes = model.total_over(id);
        if !subtypes.iter().any(|&it| self.selection.all()[it]) {
            self.selection.name_all(subtypes.into_iter().find(|&it| self.context[it]));
        }
    }

    /// The declarations that would bring in an entity, by their own code or by what that names.
    fn wanting_entities(&self) -> FxHashSet<DeclarationId> {
        let model = self.selection.model;
        let absent = (0..model.globals).filter(|&it| !self.selection.all()[it]);
        let (entities, others): (Vec<_>, Vec<_>) =
            absent.partition(|&it| model.entity(it).is_some());
        let mut users = FxHashMap::<_, Vec<_>>::default();
        for user in others {
            for uses in model.parts(user).chain([Part::Declaration(user)]).map(|it| model.uses(it))
            {
                let named =
                    uses.edges.iter().filter(|(how, _)| matches!(how, How::Needs | How::Quotes));
                let read = uses.reads.iter().map(|all| all[0].entity);
                for used in named.map(|(_, it)| it.owner()).chain(read) {
                    users.entry(used).or_default().push(user);
                }
            }
        }
        breadth_first(entities, |id| users.remove(&id).unwrap_or_default()).into_iter().collect()
    }
}
