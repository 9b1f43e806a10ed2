//! The values that selects, enumerations and entities admitted as types, and no longer do.

use std::{collections::BTreeMap, rc::Rc};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    change::{Harm, undecided},
    edition::{Edition, Ids},
    editions::{Editions, Pair, parts},
};
use crate::express::model::{Condition, DeclarationId, Essence, Instance, Part, Wanted, Way};

#[derive(Clone)]
pub(super) struct Loss {
    /// An entity or a type of the old edition. None for an item, or if nothing could be decided.
    pub choice: Option<DeclarationId>,
    pub name: String,
    pub reason: String,
    /// As in [`Way`].
    length: usize,
}

/// By new type.
#[derive(Default)]
pub(super) struct Losses {
    all: FxHashMap<DeclarationId, Vec<Loss>>,
    /// The names of those that a type does not merely have from a nearer one.
    own: FxHashSet<(DeclarationId, String)>,
}

impl Losses {
    pub fn of(&self, new: DeclarationId) -> &[Loss] {
        self.all.get(&new).map_or(&[], |all| all)
    }

    pub fn is_own(&self, new: DeclarationId, loss: &Loss) -> bool {
        self.own.contains(&(new, loss.name.clone()))
    }
}

/// For each choice, the types with rules on each way to it.
pub(super) type Offer = FxHashMap<DeclarationId, Vec<Vec<DeclarationId>>>;

impl Edition<'_> {
    fn paid_ways(
        &self,
        id: DeclarationId,
        is_asked_for: impl Fn(DeclarationId) -> bool,
    ) -> Option<Vec<Way>> {
        let mut steps = 0;
        let ways = self.spend(1).then(|| self.ways(id, is_asked_for, &mut steps))?;
        self.spend(steps);
        ways
    }

    fn has_rules(&self, id: DeclarationId) -> bool {
        self.where_rules(id).next().is_some()
    }

    fn rules_on(&self, types: &[DeclarationId]) -> impl Iterator<Item = Part> {
        types.iter().flat_map(|&it| self.where_rules(it))
    }

    fn offer(&self, id: DeclarationId) -> Rc<Option<Offer>> {
        self.offers.of(id, || {
            let mut offer = Offer::default();
            for way in self.paid_ways(id, |it| self.has_rules(it))? {
                offer.entry(way.choice).or_default().push(way.through);
            }
            Some(offer)
        })
    }

    /// Whether a value of `choice` is one of the type, whatever else it is and holds.
    pub fn surely_admits(&self, id: DeclarationId, choice: DeclarationId) -> bool {
        let (offer, types) = (self.offer(id), Ids::from_iter(self.ancestry(choice)));
        let holds = |test: Condition| test.value(&|it| types.contains(&it).then_some(true));
        let mut ways = types.iter().filter_map(|it| (*offer).as_ref()?.get(it)).flatten();
        ways.any(|way| {
            self.rules_on(way).all(|it| self.type_test(it).and_then(holds) == Some(true))
        })
    }

    /// The types that offer what the given ones list, or what they are.
    pub fn enclosing(&self, types: impl IntoIterator<Item = DeclarationId>) -> Vec<DeclarationId> {
        let relatives = |&it: &DeclarationId| self.paid(|| self.relatives(it, self.interfaced()));
        let start = Vec::from_iter(types);
        self.walk(start.iter().copied().chain(start.iter().flat_map(relatives)), |it| {
            let links = self.backlinks(it);
            let lists = Vec::from_iter(self.seen(&links.listed_in));
            Vec::from_iter(lists.iter().flat_map(relatives).chain(self.seen(&links.aliases)))
        })
    }
}

impl Editions<'_> {
    /// None if the two are not of a sort whose values are listed.
    pub fn lost_values(&self, types: Pair) -> Option<Vec<Loss>> {
        use Essence::{Entity, Enumeration, Select};
        match self.both(types, |edition, it| edition.essence(it)) {
            (Entity(_) | Select(_), Entity(_) | Select(_)) => Some(self.lost_choices(types)),
            (Enumeration(_), Enumeration(_)) => Some(self.lost_items(types)),
            _ => None,
        }
    }

    fn lost_items(&self, types: Pair) -> Vec<Loss> {
        let (had, has) = self.both(types, |edition, id| {
            let items = edition.paid(|| edition.admitted_items(id)).into_iter();
            Vec::from_iter(items.map(|it| (edition.text(edition.item(it)), it.enumeration == id)))
        });
        let has = FxHashSet::from_iter(has.iter().map(|it| it.0.to_ascii_lowercase()));
        let lost = had.into_iter().filter(|it| !has.contains(&it.0.to_ascii_lowercase()));
        let loss = |(name, is_own): (&str, bool)| Loss {
            choice: None,
            name: name.to_owned(),
            reason: format!("{name} is no longer a value"),
            length: usize::from(!is_own) + self.old.ancestry(types.0).len(),
        };
        lost.map(loss).collect()
    }

    fn lost_choices(&self, (old, new): Pair) -> Vec<Loss> {
        let (was, is) = (&self.old, &self.new);
        let has_rules =
            |it| was.has_rules(it) || self.successor(it).is_some_and(|it| is.has_rules(it));
        let offer = is.offer(new);
        let (Some(ways), Some(offer)) = (was.paid_ways(old, has_rules), &*offer) else {
            let reason = undecided("its many nested selects with rules admit all that they did");
            let (name, reason) = (was.called(old).to_owned(), reason.unwrap_or_default());
            return vec![Loss { choice: None, name, reason, length: 0 }];
        };
        let (mut lost, aliases) = (Ids::default(), was.ancestry(old).len());
        let losses = ways.iter().filter_map(|way| {
            let reason = (!lost.contains(&way.choice)).then(|| self.harm_to_way(way, offer))??;
            lost.insert(way.choice);
            let (choice, name) = (Some(way.choice), was.called(way.choice).to_owned());
            Some(Loss { choice, name, reason, length: way.length + aliases })
        });
        losses.collect()
    }

    /// Looks for a value that came by an old way, and that the new offer has none for.
    fn harm_to_way(&self, way: &Way, offer: &Offer) -> Harm {
        let (was, is) = (&self.old, &self.new);
        let tests = |edition: &Edition, types: &[DeclarationId]| {
            Condition::all(edition.rules_on(types).filter_map(|it| edition.type_test(it)))
        };
        // A type that is on both ways tells of its own rules.
        let new_rule = |types: &[DeclarationId]| {
            let is_met = |it| self.predecessor(it).is_some_and(|it| way.through.contains(&it));
            let others = Vec::from_iter(types.iter().copied().filter(|&it| !is_met(it)));
            self.with_new_rule(&way.through, &others)
        };
        let ways_to = |choice| offer.get(&choice).into_iter().flatten();
        let open_ways = |choice| ways_to(choice).filter(|it| new_rule(it).is_none());
        let types_now = |old| self.successor(old).map(|it| is.ancestry(it)).unwrap_or_default();
        let (types, passed) = (types_now(way.choice), tests(was, &way.through));
        let passes = |types: &[DeclarationId], known: &dyn Fn(DeclarationId) -> Option<bool>| {
            let mut ways = types.iter().flat_map(|&it| open_ways(it));
            ways.any(|it| tests(is, it).value(&known) == Some(true))
        };
        if passes(&types, &|it| types.contains(&it).then_some(true)) {
            return None;
        }
        let lost =
            |name: &str| match types.iter().flat_map(|&it| ways_to(it)).find_map(|it| new_rule(it))
            {
                Some(ruled) => format!("{name} must now meet the rules of {}", is.called(ruled)),
                None => format!("{name} is no longer admitted"),
            };
        if was.entity(way.choice).is_none() {
            // A type that is defined on the choice comes under its own name.
            let all = was.walk([way.choice], |it| was.seen(&was.backlinks(it).aliases));
            let is_lost = |&old: &DeclarationId| {
                let (had, has) = (was.ancestry(old), types_now(old));
                let is_told_there =
                    old != way.choice && !types.first().is_some_and(|it| has.contains(it));
                passed.holds(|it| had.contains(&it))
                    && !is_told_there
                    && !passes(&has, &|it| Some(has.contains(&it)))
            };
            return all.into_iter().find(is_lost).map(|it| lost(was.called(it)));
        }
        let entities = offer.keys().copied().filter(|&it| is.entity(it).is_some() && is.spend(1));
        // A long form's rule may list hundreds of types, so each way has its tests only once.
        let mut by_way = BTreeMap::<_, Vec<_>>::new();
        for choice in entities {
            open_ways(choice)
                .for_each(|it| by_way.entry(it).or_default().push(Condition::Is(choice)));
        }
        let admitted = Condition::any(
            by_way
                .into_iter()
                .map(|(way, all)| Condition::all([Condition::any(all), tests(is, way)])),
        );
        let admitted = admitted.map(&|it| self.in_old_terms(it));
        let condition = Condition::all([Condition::Is(way.choice), passed, !admitted]);
        match was.find_instance(&Wanted { condition, is_complex: false, without: &|_| false }) {
            Instance::None => None,
            Instance::Of(leaves) => Some(lost(&was.spell_instance(&leaves))),
            Instance::Undecided => {
                undecided(&format!("{} is still admitted", was.called(way.choice)))
            }
        }
    }

    /// That an old instance is now of a new entity. One that has left it is told where it left.
    fn in_old_terms(&self, new: DeclarationId) -> Condition {
        let joiners = self.joiners.get_or_init(|| {
            let mut all = FxHashMap::<_, Vec<_>>::default();
            for pair in self.pairs().filter(|it| self.moved().contains(&it.0)) {
                let gained = self.lost_and_gained(self.both(pair, Edition::ancestry)).1;
                gained.into_iter().for_each(|it| all.entry(it).or_default().push(pair.0));
            }
            all
        });
        let all = joiners.get(&new).into_iter().flatten().copied().chain(self.predecessor(new));
        Condition::any(all.map(Condition::Is))
    }

    /// Whether an old declaration may give a select or an enumeration less than it did.
    fn may_give_less(&self, old: DeclarationId) -> bool {
        let Some(new) = self.successor(old) else { return true };
        let pair = (old, new);
        let members = self.both(pair, |it, id| it.seen(&it.own_members(id)).collect());
        let (had, has) = self.both(pair, |it, id| Vec::from_iter(it.where_rules(id)));
        self.old.category(old) == Some("type")
            && (!self.has_same_definition(pair)
                || !self.lost_and_gained(members).0.is_empty()
                || !self.own_items(pair).1.0.is_empty()
                || had.len() != has.len()
                || had.into_iter().zip(has).any(|it| !self.is_unchanged_code(parts(it))))
    }

    pub fn losses(&self) -> &Losses {
        self.losses.get_or_init(|| {
            let (was, mut losses, mut nearest) = (&self.old, Losses::default(), Vec::new());
            let (mut compared, mut idle) = (Vec::new(), Vec::new());
            for old in was.enclosing(was.declarations().filter(|&it| self.may_give_less(it))) {
                let Some(new) = self.successor(old).filter(|_| was.entity(old).is_none()) else {
                    continue;
                };
                let all = self.lost_values((old, new)).unwrap_or_default();
                if was.only_extends(old) {
                    idle.push((old, new, all))
                } else {
                    compared.push((old, new, all))
                }
            }
            // What only extends matters by what it takes from the types that are in use.
            let missed =
                compared.iter().flat_map(|it| it.2.iter().map(|loss| (it.1, loss.name.clone())));
            let missed = FxHashSet::from_iter(missed);
            for (_, new, all) in &mut idle {
                all.retain(|loss| {
                    self.reached_from(*new)
                        .iter()
                        .any(|&it| missed.contains(&(it, loss.name.clone())))
                });
            }
            for (old, new, all) in compared.into_iter().chain(idle) {
                nearest.extend(all.iter().map(|it| (it.length, old, new, it.name.clone())));
                losses.all.insert(new, all);
            }
            nearest.sort();
            let mut reached = FxHashSet::default();
            for (_, _, new, name) in nearest {
                if reached.insert((new, name.clone())) {
                    reached.extend(self.reached_from(new).iter().map(|&it| (it, name.clone())));
                    losses.own.insert((new, name));
                }
            }
            losses
        })
    }

    /// The other types of both editions that offer what a new one lists.
    pub fn reached_from(&self, new: DeclarationId) -> Rc<Vec<DeclarationId>> {
        self.enclosers.of(new, || {
            let all = self.new.enclosing([new]).into_iter().skip(1);
            all.filter(|&it| self.predecessor(it).is_some()).collect()
        })
    }
}
