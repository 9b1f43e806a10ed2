//! Small random modules, and all that is valid in them, listed without the program's help.

use std::collections::BTreeSet;

const ENTITIES: usize = 6;
const TYPES: usize = 5;

pub struct Dice(pub u64);

impl Dice {
    pub fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % limit
    }

    fn some(&mut self, all: impl Iterator<Item = usize>, one_in: usize) -> Vec<usize> {
        all.filter(|_| self.below(one_in) == 0).collect()
    }
}

/// One bit for each entity.
type Set = usize;

#[derive(Clone)]
enum Term {
    Entity(usize),
    Operation(&'static str, Vec<Term>),
}

#[derive(Clone, Default)]
struct Entity {
    supertypes: Vec<usize>,
    is_abstract: bool,
    term: Option<Term>,
    total: Vec<usize>,
    /// `USE`, `REFERENCE` or nothing.
    interface: &'static str,
}

#[derive(Clone, Copy, Default)]
enum Rule {
    #[default]
    None,
    /// One of two functions, which any value may pass or fail.
    Calls(usize),
    Excludes(usize),
}

#[derive(Clone, Default)]
struct Select {
    base: Option<usize>,
    /// Past the entities come the selects.
    members: Vec<usize>,
    rule: Rule,
}

#[derive(Clone, Default)]
pub struct World {
    entities: [Entity; ENTITIES],
    selects: [Select; TYPES],
    /// The types of the attributes of `holder`.
    attributes: [usize; 4],
}

fn name(at: usize) -> String {
    if at < ENTITIES { format!("e{at}") } else { format!("t{}", at - ENTITIES) }
}

fn names(all: impl IntoIterator<Item = usize>) -> String {
    Vec::from_iter(all.into_iter().map(name)).join(", ")
}

impl Term {
    fn random(dice: &mut Dice, entities: &[usize]) -> Self {
        if let [only] = entities {
            return Term::Entity(*only);
        }
        let operands = match dice.below(2) {
            0 => entities.iter().map(|&it| Term::Entity(it)).collect(),
            _ => {
                let (left, right) = entities.split_at(1 + dice.below(entities.len() - 1));
                vec![Self::random(dice, left), Self::random(dice, right)]
            }
        };
        Term::Operation(["ONEOF", "ONEOF", "AND", "ANDOR"][dice.below(4)], operands)
    }

    fn named(&self) -> Set {
        match self {
            Term::Entity(it) => 1 << it,
            Term::Operation(_, all) => all.iter().fold(0, |set, it| set | it.named()),
        }
    }

    /// The evaluated set of B.2.
    fn sets(&self) -> Vec<Set> {
        let Term::Operation(operator, operands) = self else { return vec![self.named()] };
        let combine = |a: Vec<Set>, b: Vec<Set>| {
            let both = Vec::from_iter(a.iter().flat_map(|x| b.iter().map(move |y| x | y)));
            match *operator {
                "ONEOF" => [a, b].concat(),
                "AND" => both,
                _ => [a, b, both].concat(),
            }
        };
        operands.iter().map(Self::sets).reduce(combine).unwrap()
    }

    fn text(&self) -> String {
        match self {
            Term::Entity(it) => name(*it),
            Term::Operation(operator, all) => {
                let all = Vec::from_iter(all.iter().map(Self::text));
                match *operator {
                    "ONEOF" => format!("ONEOF ({})", all.join(", ")),
                    _ => format!("({})", all.join(&format!(" {operator} "))),
                }
            }
        }
    }
}

impl World {
    pub fn random(dice: &mut Dice) -> Self {
        let mut world = Self::default();
        for kind in 0..Self::EDITS {
            (0..ENTITIES).for_each(|at| world.edit(dice, kind, at));
        }
        world
    }

    const EDITS: usize = 9;

    pub fn edited(&self, dice: &mut Dice) -> Self {
        let mut world = self.clone();
        for _ in 0..1 + dice.below(2) {
            let before = world.text();
            while world.text() == before {
                let (kind, at) = (dice.below(Self::EDITS), dice.below(ENTITIES));
                world.edit(dice, kind, at);
            }
        }
        world
    }

    fn subtypes(&self, of: usize) -> impl Iterator<Item = usize> {
        (0..ENTITIES).filter(move |&it| self.entities[it].supertypes.contains(&of))
    }

    fn edit(&mut self, dice: &mut Dice, kind: usize, at: usize) {
        let mut subtypes = Vec::from_iter(self.subtypes(at).filter(|_| dice.below(5) > 0));
        let (entity, place) = (&mut self.entities[at], at % TYPES);
        match kind {
            0 => {
                entity.supertypes = Vec::from_iter((at > 0).then(|| dice.below(at.min(3))));
                entity.supertypes.extend(dice.some(0..at, 7));
                entity.supertypes.retain(|_| dice.below(8) > 0);
                entity.supertypes = Vec::from_iter(BTreeSet::from_iter(entity.supertypes.clone()));
            }
            1 => entity.is_abstract = dice.below(5) == 0,
            2 if subtypes.len() > 1 => {
                let turn = dice.below(subtypes.len());
                subtypes.rotate_left(turn);
                entity.term = Some(Term::random(dice, &subtypes));
            }
            2 => entity.term = None,
            3 => entity.total = if dice.below(5) == 0 { subtypes } else { Vec::new() },
            4 => entity.interface = ["USE", "USE", "USE", "USE", "REFERENCE", ""][dice.below(6)],
            5 => {
                let extra = dice.some(0..ENTITIES + place, 5).into_iter();
                let members = BTreeSet::from_iter(extra.chain([dice.below(ENTITIES)]));
                self.selects[place].members = Vec::from_iter(members);
            }
            6 => self.selects[place].base = dice.some(0..place, 4).pop(),
            7 => {
                let rules = [Rule::Calls(dice.below(2)), Rule::Excludes(dice.below(ENTITIES))];
                self.selects[place].rule = rules.get(dice.below(7)).copied().unwrap_or_default();
            }
            _ => self.attributes[at % 4] = ENTITIES - 2 + dice.below(TYPES + 2),
        }
        for at in 0..ENTITIES {
            let subtypes = self.subtypes(at).fold(0, |set, it| set | 1 << it);
            self.entities[at].term.take_if(|it| it.named() & !subtypes != 0);
            self.entities[at].total.retain(|it| subtypes >> it & 1 == 1);
        }
    }

    pub fn text(&self) -> String {
        let mut text = format!(
            "SCHEMA root; USE FROM parts (holder, {});\n",
            names(ENTITIES..ENTITIES + TYPES)
        );
        for (at, entity) in self.entities.iter().enumerate().filter(|it| !it.1.interface.is_empty())
        {
            text += &format!("{} FROM parts (e{at});\n", entity.interface);
        }
        text += "END_SCHEMA; SCHEMA parts;\nENTITY holder;";
        for (at, &domain) in self.attributes.iter().enumerate() {
            text += &format!(" a{at} : OPTIONAL {};", name(domain));
        }
        text += " END_ENTITY;\n";
        let list = |head: &str, all: &[usize], tail: &str| match all {
            [] => String::new(),
            _ => format!("{head} ({}){tail}", names(all.iter().copied())),
        };
        for (at, entity) in self.entities.iter().enumerate() {
            text += &format!(
                "ENTITY e{at}{}; END_ENTITY; SUBTYPE_CONSTRAINT k{at} FOR e{at};{}{}{} END_SUBTYPE_CONSTRAINT;\n",
                list(" SUBTYPE OF", &entity.supertypes, ""),
                if entity.is_abstract { " ABSTRACT SUPERTYPE;" } else { "" },
                list(" TOTAL_OVER", &entity.total, ";"),
                entity.term.as_ref().map_or(String::new(), |it| format!(" {};", it.text())),
            );
        }
        for (at, select) in self.selects.iter().enumerate() {
            let base = select.base.map_or(String::new(), |it| format!(" BASED_ON t{it} WITH"));
            let rule = match select.rule {
                Rule::None => String::new(),
                Rule::Calls(it) => format!("WHERE w : f{it}(SELF);"),
                Rule::Excludes(it) => format!("WHERE w : NOT ('PARTS.E{it}' IN TYPEOF(SELF));"),
            };
            let members = list(&base, &select.members, ";");
            text += &format!("TYPE t{at} = EXTENSIBLE SELECT{members} {rule} END_TYPE;\n");
        }
        for at in 0..2 {
            text += &format!(
                "FUNCTION f{at}(x : GENERIC) : BOOLEAN; RETURN (SIZEOF(USEDIN(x, '')) > {at}); END_FUNCTION;\n"
            );
        }
        text + "END_SCHEMA;"
    }

    fn with_supertypes(&self, set: Set) -> Set {
        (0..ENTITIES).rev().fold(set, |set, at| {
            let above = self.entities[at].supertypes.iter().filter(|_| set >> at & 1 == 1);
            above.fold(set, |set, it| set | 1 << it)
        })
    }

    fn interfaced(&self, is_wanted: impl Fn(&str) -> bool) -> Set {
        (0..ENTITIES).filter(|&it| is_wanted(self.entities[it].interface)).map(|it| 1 << it).sum()
    }

    fn is_valid(&self, set: Set) -> bool {
        let typed = self.attributes.iter().filter(|&&it| it < ENTITIES);
        let named = typed.fold(self.interfaced(|it| !it.is_empty()), |set, it| set | 1 << it);
        let (pool, has) = (self.with_supertypes(named), |it: usize| set >> it & 1 == 1);
        let mut connected = 1 << set.trailing_zeros();
        for at in (0..ENTITIES * ENTITIES).map(|it| it % ENTITIES).filter(|&it| has(it)) {
            let lineage = self.with_supertypes(1 << at);
            connected |= if lineage & connected != 0 { lineage } else { 0 };
        }
        let is_content = |at: usize| {
            let entity = &self.entities[at];
            let total = Vec::from_iter(entity.total.iter().filter(|&it| pool >> it & 1 == 1));
            let fits = |it: &Term| set & it.named() == 0 || it.sets().contains(&(set & it.named()));
            (!entity.is_abstract || self.subtypes(at).any(has))
                && (total.is_empty() || total.into_iter().any(|&it| has(it)))
                && entity.term.iter().all(fits)
        };
        set & !pool == 0 && connected == set && (0..ENTITIES).filter(|&it| has(it)).all(is_content)
    }

    /// `passes` has a bit for each function. `open` has one for each select that is being asked.
    fn admits(&self, domain: usize, set: Set, passes: usize, open: usize) -> bool {
        let Some(at) = domain.checked_sub(ENTITIES) else { return set >> domain & 1 == 1 };
        let bases = |at| std::iter::successors(Some(at), |&it: &usize| self.selects[it].base);
        let holds = |it: usize| match self.selects[it].rule {
            Rule::None => true,
            Rule::Calls(function) => passes >> function & 1 == 1,
            Rule::Excludes(entity) => set >> entity & 1 == 0,
        };
        let lists =
            (0..TYPES).filter(|&it| bases(at).any(|x| x == it) || bases(it).any(|x| x == at));
        let mut members = lists.flat_map(|it| &self.selects[it].members);
        open >> at & 1 == 0
            && bases(at).all(holds)
            && members.any(|&it| self.admits(it, set, passes, open | 1 << at))
    }

    /// Each instance as a file has it, standing alone or as the value of an attribute.
    pub fn valid(&self) -> BTreeSet<String> {
        let mut all = BTreeSet::new();
        for set in (1..1 << ENTITIES).filter(|&it| self.is_valid(it)) {
            let leaf = (0..ENTITIES).find(|it| self.with_supertypes(1 << it) == set);
            let written =
                leaf.map_or_else(|| names((0..ENTITIES).filter(|it| set >> it & 1 == 1)), name);
            if set & self.interfaced(|it| it == "USE") != 0 {
                all.insert(written.clone());
            }
            for (at, &domain) in self.attributes.iter().enumerate() {
                let outcomes = (0..4).filter(|&it| self.admits(domain, set, it, 0));
                all.extend(outcomes.map(|it| format!("a{at} = {written} that passes {it:02b}")));
            }
        }
        all
    }
}
