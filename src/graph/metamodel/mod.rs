//! Metamodels: the kinds of node that a graph may hold, and their fields.
//! They are data, in `rules/metamodels` or in the `metamodels` folder of a mapping.

mod check;
mod file;
mod index;
mod language;
mod load;

use rustc_hash::FxHashMap;

pub(crate) use file::FocusPaths;
pub use language::Language;
pub(crate) use language::title_of;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct KindId(pub u8);

/// A field's name. Kinds that are not related may each have their own field of one name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct FieldId(pub(super) u8);

/// A set of kinds, one bit each, so a metamodel has at most 128.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct KindSet(u128);

impl KindSet {
    pub const ALL: KindSet = KindSet(u128::MAX);

    pub fn only(kind: KindId) -> KindSet {
        KindSet(1 << kind.0)
    }

    pub fn contains(self, kind: KindId) -> bool {
        self.0 >> kind.0 & 1 == 1
    }

    pub fn and(self, other: KindSet) -> KindSet {
        KindSet(self.0 & other.0)
    }

    pub fn or(self, other: KindSet) -> KindSet {
        KindSet(self.0 | other.0)
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }
}

pub(crate) struct Kind {
    pub name: String,
    pub doc: String,
    pub parents: Vec<String>,
    pub is_abstract: bool,
    /// Whether a mapping must account for each node of this kind.
    pub is_construct: bool,
    /// The edge to the node that contains this one.
    pub within: Option<FieldId>,
    /// This kind and all that specialise it.
    pub family: KindSet,
    /// Own and inherited. A field's position here is its slot in a node.
    pub fields: Vec<Field>,
    places: [Place; 256],
}

impl Kind {
    #[inline]
    pub(super) fn place(&self, id: FieldId) -> Place {
        self.places[usize::from(id.0)]
    }

    pub fn field(&self, id: FieldId) -> Option<(usize, &Field)> {
        let slot = usize::from(self.place(id).slot);
        Some((slot, self.fields.get(slot)?))
    }
}

/// Where and how a node keeps one field: all that reading it needs, in one small table.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub slot: u8,
    pub form: Form,
    pub opposite: Option<FieldId>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Absent,
    Flag {
        default: bool,
    },
    Integer,
    Text,
    /// A text that has a default, or one of a few values.
    Choice,
    One,
    Many,
}

impl Place {
    const ABSENT: Place = Place { slot: u8::MAX, form: Form::Absent, opposite: None };

    fn new(slot: u8, shape: Shape) -> Self {
        let (form, opposite) = match shape {
            Shape::Flag { default } => (Form::Flag { default }, None),
            Shape::Integer => (Form::Integer, None),
            Shape::Text { values: [], default: None } => (Form::Text, None),
            Shape::Text { .. } => (Form::Choice, None),
            Shape::Edge(edge) => (if edge.many { Form::Many } else { Form::One }, edge.opposite),
        };
        Place { slot, form, opposite }
    }
}

#[derive(Clone)]
pub(crate) struct Field {
    pub id: FieldId,
    pub name: &'static str,
    pub doc: &'static str,
    pub declared_by: KindId,
    pub required: bool,
    pub shape: Shape,
}

#[derive(Clone, Copy)]
pub(crate) enum Shape {
    Flag { default: bool },
    Integer,
    Text { values: &'static [String], default: Option<&'static str> },
    Edge(Edge),
}

#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub to: KindId,
    pub many: bool,
    /// The same edge as seen from its other end.
    pub opposite: Option<FieldId>,
    /// Reverse edges are only read; the graph keeps them from the forward ones.
    pub is_reverse: bool,
}

pub(crate) struct Metamodel {
    pub language: Language,
    pub name: String,
    pub doc: &'static str,
    pub focus: Option<&'static FocusPaths>,
    pub kinds: Vec<Kind>,
    /// The field that names a node, in any metamodel that has it.
    pub name_field: Option<FieldId>,
    kind_ids: FxHashMap<&'static str, KindId>,
    field_ids: FxHashMap<&'static str, FieldId>,
}

impl Metamodel {
    /// The name that messages use.
    pub fn title(&self) -> &str {
        title_of(&self.name)
    }

    pub fn kind(&self, id: KindId) -> &Kind {
        &self.kinds[usize::from(id.0)]
    }

    pub fn kind_id(&self, name: &str) -> Option<KindId> {
        self.kind_ids.get(name).copied()
    }

    pub fn field_id(&self, name: &str) -> Option<FieldId> {
        self.field_ids.get(name).copied()
    }

    /// The kind called `name` and all that specialise it.
    pub fn family(&self, name: &str) -> Option<KindSet> {
        self.kind_id(name).map(|id| self.kind(id).family)
    }

    pub fn kinds_in(&self, set: KindSet) -> impl Iterator<Item = &Kind> {
        (0..)
            .zip(&self.kinds)
            .filter(move |(at, _)| set.contains(KindId(*at)))
            .map(|(_, kind)| kind)
    }

    pub fn kinds_where(&self, accept: impl Fn(KindId) -> bool) -> KindSet {
        let accepted = (0..self.kinds.len() as u8).map(KindId).filter(|&kind| accept(kind));
        accepted.map(KindSet::only).fold(KindSet::default(), KindSet::or)
    }

    pub fn field_names(&self, kinds: KindSet) -> impl Iterator<Item = &str> {
        self.kinds_in(kinds).flat_map(|kind| kind.fields.iter().map(|field| field.name))
    }

    pub fn kind_names(&self) -> impl Iterator<Item = &str> {
        self.kinds.iter().map(|kind| &*kind.name)
    }
}
