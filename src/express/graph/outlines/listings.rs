//! What entities, selects and enumerations come to with their relatives. Each list shares that of a
//! relative, since repeating it would take quadratic space on a chain.

use super::Outlines;
use crate::{
    express::{
        model::{DeclarationId, ItemId, breadth_first},
        syntax::ast::AttributeForm,
    },
    graph::{NodeId, express as ex},
};

impl Outlines<'_, '_> {
    fn listing(&mut self, parts: &[Option<NodeId>], members: &[NodeId]) -> Option<NodeId> {
        let parts: Vec<_> = parts.iter().flatten().copied().collect();
        if members.is_empty() && parts.len() < 2 {
            return parts.first().copied();
        }
        let listing = self.add(ex::Listing);
        self.build.graph.set(listing, ex::PARTS, &parts[..]);
        self.build.graph.set(listing, ex::MEMBERS, members);
        Some(listing)
    }

    pub(super) fn add_heritages(&mut self) {
        let model = self.build.model;
        let [mut lineages, mut slots] = [(); 2].map(|()| vec![None; model.globals]);
        // Whether it or a supertype redeclares an attribute as derived.
        let mut derives = vec![false; model.globals];
        let is_made_derived = |it| {
            model.redeclared(it).is_some()
                && matches!(model.attribute(it).form, AttributeForm::Derived { .. })
        };
        for &id in model.top_down() {
            if id >= model.globals || model.entity(id).is_none() {
                continue;
            }
            let (node, supertypes) = (self.build.nodes.declarations[id], model.supertypes(id));
            let mut own: Vec<_> = model.attributes(id).map(|(it, _)| it).collect();
            derives[id] = supertypes.iter().any(|&it| derives[it])
                || own.iter().any(|&it| is_made_derived(it));
            // Where lines of supertypes meet, the last redeclaration need not be the one that holds.
            if derives[id] && supertypes.len() > 1 {
                let currents = model.slots(id).into_iter().map(|it| it.current);
                own.extend(currents.filter(|&it| it.entity != id && is_made_derived(it)));
            }
            let own: Vec<_> = own.into_iter().map(|it| self.build.nodes.attribute(it)).collect();
            let inherited = |all: &[_]| Vec::from_iter(supertypes.iter().map(|&it| all[it]));
            lineages[id] = self.listing(&inherited(&lineages), &[node]);
            slots[id] = self.listing(&inherited(&slots), &own);
            let outline = self.of(node);
            self.build.graph.set(outline, ex::LINEAGE, lineages[id]);
            self.build.graph.set(outline, ex::SLOTS, slots[id]);
        }
    }

    pub(super) fn add_values(&mut self) {
        let model = self.build.model;
        let is_root = |&id: &_| model.constructed(id).is_some() && model.based_on(id).is_none();
        let extensions = |id| model.backlinks(id).extensions.iter().copied();
        let bases_first = breadth_first((0..model.globals).filter(is_root), extensions);
        // By type: its own list, those of its bases, and its own with those of its extensions.
        let [mut own, mut upwards, mut downwards] = [(); 3].map(|()| vec![None; model.globals]);
        for &id in &bases_first {
            own[id] = self.own_list(id);
            upwards[id] =
                model.based_on(id).and_then(|it| self.listing(&[upwards[it], own[it]], &[]));
        }
        for &id in bases_first.iter().rev() {
            let below = extensions(id).filter(|&it| model.interfaced()[it]).map(|it| downwards[it]);
            downwards[id] = self.listing(&Vec::from_iter([own[id]].into_iter().chain(below)), &[]);
            let values = self.listing(&[upwards[id], downwards[id]], &[]);
            let outline = self.of(self.build.nodes.declarations[id]);
            self.build.graph.set(outline, ex::VALUES, values);
        }
    }

    fn own_list(&mut self, id: DeclarationId) -> Option<NodeId> {
        let (model, nodes) = (self.build.model, &self.build.nodes);
        let items = (0..model.listed(id).len()).filter(|_| model.is_enumeration(id));
        let items = items.map(|index| nodes.item(ItemId { enumeration: id, index }));
        // A select that the context does not have is shown as it is written.
        let counts = |it| it != id && (model.interfaced()[it] || !model.interfaced()[id]);
        let members = model.own_members(id).into_iter().filter(|&it| counts(it));
        let all: Vec<_> = members.map(|it| nodes.declarations[it]).chain(items).collect();
        let listing = self.listing(&[], &all)?;
        self.build.graph.set(listing, ex::OWNER, self.build.nodes.declarations[id]);
        Some(listing)
    }
}
