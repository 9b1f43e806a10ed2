//! The links between declarations that are written at their other end.

use rustc_hash::FxHashMap;

use super::{AttributeId, DeclarationId, Model, Part};
use crate::express::syntax::ast::Body;

#[derive(Default, Clone)]
pub(crate) struct Backlinks {
    pub subtypes: Vec<DeclarationId>,
    /// The subtype constraints and the global rules that are FOR it.
    pub constraints: Vec<DeclarationId>,
    pub rules: Vec<DeclarationId>,
    /// Entities that an AND ties it to. Following these on reaches all under that AND.
    pub partners: Vec<DeclarationId>,
    /// The selects that have it in their own list.
    pub listed_in: Vec<DeclarationId>,
    /// The types that are BASED_ON it.
    pub extensions: Vec<DeclarationId>,
    /// The types that are only another name for it.
    pub aliases: Vec<DeclarationId>,
    /// The attributes, constants and types that are of it, or of an aggregate of it.
    pub typed: Vec<Part>,
}

pub(crate) struct Links {
    back: Vec<Backlinks>,
    redeclarations: FxHashMap<AttributeId, Vec<AttributeId>>,
}

impl Model {
    /// What points at a declaration, in document order. Nothing local is among it.
    pub fn backlinks(&self, id: DeclarationId) -> &Backlinks {
        &self.links().back[id]
    }

    /// The attributes that redeclare this very one.
    pub fn redeclarations(&self, attribute: AttributeId) -> &[AttributeId] {
        self.links().redeclarations.get(&attribute).map_or(&[], |all| all)
    }

    fn links(&self) -> &Links {
        self.links.get_or_init(|| {
            let mut back = vec![Backlinks::default(); self.count()];
            let mut redeclarations = FxHashMap::<_, Vec<_>>::default();
            for id in 0..self.globals {
                self.supertypes(id).iter().for_each(|&it| back[it].subtypes.push(id));
                self.own_members(id).into_iter().for_each(|it| back[it].listed_in.push(id));
                self.based_on(id).into_iter().for_each(|it| back[it].extensions.push(id));
                self.renamed_type(id).into_iter().for_each(|it| back[it].aliases.push(id));
                for entity in self.constrained_entities(id) {
                    match self.body(id) {
                        Body::GlobalRule { .. } => back[entity].rules.push(id),
                        _ => back[entity].constraints.push(id),
                    }
                }
                for joined in self.supertype_expression(id).iter().flat_map(|it| it.conjunctions())
                {
                    let ring = self.find_all(id, &joined.entities());
                    for (&one, &next) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                        back[one].partners.push(next);
                    }
                }
                for part in [id.into()].into_iter().chain(self.parts(id)) {
                    let named = self.domain_of(part).and_then(|it| it.named_base());
                    named.into_iter().for_each(|it| back[it].typed.push(part));
                }
                for (new, _) in self.attributes(id) {
                    self.redeclared(new)
                        .inspect(|&it| redeclarations.entry(it).or_default().push(new));
                }
            }
            Links { back, redeclarations }
        })
    }
}
