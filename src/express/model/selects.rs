//! What the values of a select or an enumeration can be: ISO 10303-11, 8.4.
//!
//! That depends on the context. An extension or a member counts only if it is `within` the set of
//! declarations that is asked about, which is most often [`Model::interfaced`].

use rustc_hash::FxHashSet;

use super::{DeclarationId, Declarations, ItemId, Model, breadth_first};
use crate::express::syntax::ast::Name;

impl Model {
    pub fn is_enumeration(&self, id: DeclarationId) -> bool {
        self.constructed(id).is_some_and(|it| !it.is_select)
    }

    pub fn is_select(&self, id: DeclarationId) -> bool {
        self.constructed(id).is_some_and(|it| it.is_select)
    }

    /// Whether the items of an enumeration can be compared with `<` (8.4.1 d and e).
    pub fn has_order(&self, enumeration: DeclarationId) -> bool {
        !self.constructed(enumeration).is_some_and(|it| it.extensible || it.based_on.is_some())
    }

    /// The type whose items those of an enumeration are, or of a name for one (8.4.1 h and i).
    pub fn home_of_items(&self, enumeration: DeclarationId) -> DeclarationId {
        let own = self.fundamental(enumeration);
        self.bases(own).last().unwrap_or(own)
    }

    /// The select that a type is, or is another name for.
    pub fn select_under(&self, id: DeclarationId) -> Option<DeclarationId> {
        Some(self.fundamental(id)).filter(|&it| self.is_select(it))
    }

    /// The names in the list of an enumeration or a select.
    pub fn listed(&self, id: DeclarationId) -> &[Name] {
        self.constructed(id).map_or(&[], |it| &it.items)
    }

    pub fn item(&self, item: ItemId) -> Name {
        self.listed(item.enumeration)[item.index]
    }

    /// The types in a select's own list, each once.
    pub fn own_members(&self, id: DeclarationId) -> Vec<DeclarationId> {
        self.find_all(id, if self.is_select(id) { self.listed(id) } else { &[] })
    }

    pub fn based_on(&self, id: DeclarationId) -> Option<DeclarationId> {
        self.find(self.scope_of(id), self.constructed(id)?.based_on?)
    }

    /// What it is BASED_ON, nearest first.
    pub fn bases(&self, id: DeclarationId) -> impl Iterator<Item = DeclarationId> {
        // Among local declarations, the chain may be a circle.
        let most = if id < self.globals { self.globals } else { self.count() };
        std::iter::successors(self.based_on(id), |&base| self.based_on(base)).take(most)
    }

    /// The types whose own lists make up its values: its bases from the first, itself, and its
    /// extensions, nearest first.
    pub fn relatives(&self, id: DeclarationId, within: &Declarations) -> Vec<DeclarationId> {
        let mut all: Vec<_> = self.bases(id).collect();
        all.reverse();
        all.extend(breadth_first([id], |base| {
            self.backlinks(base).extensions.iter().copied().filter(|&it| within[it])
        }));
        all
    }

    /// The types that a select or its relatives list, each once. It is never its own member.
    pub fn members(&self, select: DeclarationId, within: &Declarations) -> Vec<DeclarationId> {
        let lists = self.relatives(select, within);
        let mut seen = FxHashSet::from_iter(lists.iter().copied());
        let all = lists.into_iter().flat_map(|list| self.own_members(list));
        all.filter(|&it| within[it] && seen.insert(it)).collect()
    }

    /// The entities and other types that it offers, with each select replaced by its members.
    /// Any other type offers itself.
    pub fn choices(&self, id: DeclarationId, within: &Declarations) -> Vec<DeclarationId> {
        let mut seen = FxHashSet::default();
        let mut all = breadth_first([id], |it| {
            let select = self.select_under(it).filter(|&select| seen.insert(select));
            let lists = select.map(|it| self.relatives(it, within)).unwrap_or_default();
            lists.into_iter().flat_map(|list| self.own_members(list)).filter(|&it| within[it])
        });
        all.retain(|&it| self.select_under(it).is_none());
        all
    }

    /// The items that an enumeration or its relatives list, each name once.
    pub fn items(&self, enumeration: DeclarationId, within: &Declarations) -> Vec<ItemId> {
        let (lists, mut seen) = (self.relatives(enumeration, within), FxHashSet::default());
        let own = |enumeration| {
            (0..self.listed(enumeration).len()).map(move |index| ItemId { enumeration, index })
        };
        lists.into_iter().flat_map(own).filter(|&it| seen.insert(self.item(it).symbol)).collect()
    }
}

/// The types that have [choices](Model::choices) among a set of types that only grows. It answers
/// for all selects at once, in linear time.
pub(crate) struct Inhabited<'m> {
    model: &'m Model,
    types: Declarations,
    /// The selects that have a value from their own list, or from that of a base.
    fed: Declarations,
    /// Those that have one from their own list, or from that of an extension.
    extended: Declarations,
}

impl<'m> Inhabited<'m> {
    pub fn new(model: &'m Model) -> Self {
        let none = || Declarations::with_capacity(model.count());
        Self { model, types: none(), fed: none(), extended: none() }
    }

    pub fn contains(&self, id: DeclarationId) -> bool {
        self.types[id]
    }

    /// Adds a type that is no select. Gives it and the selects that it is the first choice of.
    pub fn add(&mut self, id: DeclarationId, within: &Declarations) -> Vec<DeclarationId> {
        let (model, mut pending, mut gained) = (self.model, vec![id], Vec::new());
        while let Some(next) = pending.pop() {
            if self.types.put(next) {
                continue;
            }
            gained.push(next);
            let links = model.backlinks(next);
            pending.extend(links.aliases.iter().filter(|_| model.select_under(next).is_some()));
            for &list in links.listed_in.iter().filter(|_| within[next]) {
                let mut below = vec![list];
                while let Some(select) = below.pop() {
                    if !self.fed.put(select) {
                        pending.push(select);
                        below.extend(&model.backlinks(select).extensions);
                    }
                }
                let bases = model.bases(list).filter(|_| within[list]);
                pending.extend(bases.take_while(|&base| !self.extended.put(base)));
            }
        }
        gained
    }
}
