//! Code relies on more than it names: that a select has some member, or that two entities can be one
//! instance. A witness is the few declarations by which that is so, and a subset must keep one.

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Renames, Shape, TypeId, Types};
use crate::express::{
    model::{AttributeId, Closure, DeclarationId, Declarations, Model, Part, code::Meaning},
    syntax::ast::Form,
};

pub(crate) struct Witnesses<'m> {
    types: Types<'m>,
    context: Declarations,
    /// The entities that SUBTYPE OF connects among the first `joined` parts of the closure.
    families: UnionFind<DeclarationId>,
    joined: usize,
    met: FxHashSet<(TypeId, TypeId)>,
    sorted: FxHashSet<TypeId>,
}

impl<'m> Witnesses<'m> {
    pub fn new(model: &'m Model, renames: &'m Renames, context: Declarations) -> Self {
        let mut types = Types::new(model, renames);
        model.code().shapes.made.iter().for_each(|shape| _ = types.intern(shape.clone()));
        let (families, met, sorted) =
            (UnionFind::new(model.count()), FxHashSet::default(), FxHashSet::default());
        Self { types, context, families, joined: 0, met, sorted }
    }

    /// Keeps a witness for all that the code and the redeclarations of a declaration rely on.
    pub fn keep_for(&mut self, id: DeclarationId, closure: &mut Closure) {
        let model = self.types.model;
        for (new, _) in model.attributes(id) {
            let Some(old) = model.redeclared(new) else { continue };
            let members = self.types.covering_members(model.domain(new), model.domain(old));
            closure.keep_all(members.into_iter().filter(|&it| self.context[it]));
        }
        for within in model.with_locals(id) {
            let facts = &model.code().facts[within];
            for (part, fact) in
                model.declaration(within).tree.expressions.iter().zip(&facts.expressions)
            {
                if let (Form::Dot(subject, _), Meaning::Attributes(all)) =
                    (part.form, &fact.meaning)
                {
                    self.keep_readable(
                        facts.expressions[subject as usize].of_type,
                        all,
                        fact.of_type,
                        closure,
                    );
                }
                self.keep_sorts(fact.of_type, closure);
            }
            facts.meetings.iter().for_each(|&(one, other)| self.keep_meeting(one, other, closure));
        }
    }

    /// The types that a value of it can have, none of which is a select.
    fn alternatives(&self, id: TypeId) -> Vec<TypeId> {
        match self.types.shape(id) {
            Shape::Named(named) => Vec::from_iter(
                self.types.model.choices(named, &self.context).into_iter().map(TypeId::named),
            ),
            Shape::Union(all) | Shape::Complex(all) => {
                all.iter().flat_map(|&it| self.alternatives(it)).collect()
            }
            _ => vec![id],
        }
    }

    /// A local declaration is there with its algorithm.
    fn global(&self, id: TypeId) -> Option<DeclarationId> {
        let Shape::Named(named) = self.types.shape(id) else { return None };
        Some(named).filter(|&it| it < self.types.model.globals)
    }

    fn is_absent(&self, id: TypeId, closure: &Closure) -> bool {
        self.global(id).is_some_and(|it| !closure.declarations()[it])
    }

    /// A select must go on having a number, an aggregate and so on, if it had one.
    fn keep_sorts(&mut self, id: TypeId, closure: &mut Closure) {
        if !self.sorted.insert(id) {
            return;
        }
        let (mut all, mut had) = (self.alternatives(id), Vec::new());
        all.sort_by_key(|&it| self.is_absent(it, closure));
        for one in all {
            let sorts = self.types.values(one).sorts;
            if !had.contains(&sorts) {
                had.push(sorts);
                closure.keep_all(self.global(one));
            }
        }
    }

    /// `subject` must have one of `attributes`, and one of each type that they give the value.
    fn keep_readable(
        &mut self,
        subject: TypeId,
        attributes: &[AttributeId],
        value: TypeId,
        closure: &mut Closure,
    ) {
        let mut owners = Vec::<(TypeId, Vec<TypeId>)>::new();
        for &attribute in attributes.iter().filter(|it| self.context[it.entity]) {
            let domain = if value == TypeId::ANY { value } else { self.types.domain(attribute) };
            match owners.iter_mut().find(|(known, _)| *known == domain) {
                Some((_, all)) => all.push(TypeId::named(attribute.entity)),
                None => owners.push((domain, vec![TypeId::named(attribute.entity)])),
            }
        }
        for (_, entities) in owners {
            self.keep_pair(&self.alternatives(subject), &entities, true, closure);
        }
    }

    fn keep_meeting(&mut self, one: TypeId, other: TypeId, closure: &mut Closure) {
        if one != other && self.met.insert((one, other)) {
            self.keep_pair(&self.alternatives(one), &self.alternatives(other), false, closure);
        }
    }

    /// Keeps one of each list that can be the same value, and adds as little as it can for that.
    fn keep_pair(
        &mut self,
        left: &[TypeId],
        right: &[TypeId],
        prefers_lineal: bool,
        closure: &mut Closure,
    ) {
        let model = self.types.model;
        for &part in &closure.parts()[std::mem::replace(&mut self.joined, closure.parts().len())..]
        {
            if let Part::Declaration(id) = part {
                model.supertypes(id).iter().for_each(|&it| _ = self.families.union(id, it));
            }
        }
        let mut best = None;
        'search: for &one in left {
            for &other in right {
                let entities = self
                    .global(one)
                    .zip(self.global(other))
                    .filter(|&(a, b)| model.entity(a).and(model.entity(b)).is_some());
                let apart = entities.filter(|&(a, b)| !self.families.equiv(a, b));
                let absent = [one, other].iter().filter(|&&it| self.is_absent(it, closure)).count();
                let is_lineal = |(a, b)| a == b || model.is_subtype(a, b) || model.is_subtype(b, a);
                let is_far = (prefers_lineal || apart.is_some())
                    && entities.is_some_and(|it| !is_lineal(it));
                let cost = (is_far && prefers_lineal, absent + usize::from(is_far));
                if best.is_none_or(|(least, _)| cost < least) && self.types.overlap(one, other) {
                    best = Some((cost, (one, other, apart.filter(|_| is_far))));
                    if cost == (false, 0) {
                        break 'search;
                    }
                }
            }
        }
        let Some((_, (one, other, apart))) = best else { return };
        closure.keep_all([one, other].into_iter().filter_map(|it| self.global(it)));
        closure.keep_all(apart.map(|(a, b)| self.bridge(a, b, closure)).unwrap_or_default());
        if let [Some(one), Some(other)] = [one, other].map(|it| self.types.only_collection(it)) {
            self.keep_meeting(one.base, other.base, closure);
        }
    }

    /// The entities along the way by SUBTYPE OF, up or down, that has the fewest that are absent.
    fn bridge(
        &self,
        from: DeclarationId,
        to: DeclarationId,
        closure: &Closure,
    ) -> Vec<DeclarationId> {
        let (model, mut before) = (self.types.model, FxHashMap::from_iter([(from, from)]));
        let mut pending = std::collections::VecDeque::from([from]);
        while let Some(entity) = pending.pop_front().filter(|_| !before.contains_key(&to)) {
            for &next in model.supertypes(entity).iter().chain(&model.backlinks(entity).subtypes) {
                if self.context[next] && !before.contains_key(&next) {
                    before.insert(next, entity);
                    if closure.declarations()[next] {
                        pending.push_front(next)
                    } else {
                        pending.push_back(next)
                    }
                }
            }
        }
        std::iter::successors(Some(to), |it| before.get(it).copied().filter(|_| *it != from))
            .collect()
    }
}
