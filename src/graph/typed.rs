//! The types of the constants that `build.rs` makes of the built-in metamodels.
//!
//! A kind is spelt as in its metamodel, `express::Entity`, and a field in capitals, `express::NAME`.
//! A name that has several shapes comes after that of its kind: `express::ENTITY_ABSTRACT`.

use super::{FieldId, KindId, KindSet, Metamodel, NodeId};

pub(crate) trait FieldName: Copy {
    fn id_in(self, metamodel: &Metamodel) -> FieldId;
}

/// An edge of either shape.
pub(crate) trait AnyEdge: FieldName {}

/// A field that can be set to a `V`.
pub(crate) trait Takes<V>: FieldName {}

macro_rules! shapes {
    ($($shape:ident: $($value:ty),+;)*) => {$(
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub(crate) struct $shape {
            pub id: FieldId,
            pub name: &'static str,
        }

        impl FieldName for $shape {
            #[inline]
            fn id_in(self, metamodel: &Metamodel) -> FieldId {
                debug_assert_eq!(metamodel.field_id(self.name), Some(self.id), "wrong metamodel");
                self.id
            }
        }

        $(impl Takes<$value> for $shape {} impl Takes<Option<$value>> for $shape {})+
    )*};
}

shapes! {
    FlagField: bool;
    IntegerField: i64;
    TextField: &str;
    OneField: NodeId;
    ManyField: NodeId, &[NodeId];
}

impl AnyEdge for OneField {}
impl AnyEdge for ManyField {}

/// A kind or an array of them, with all that specialise them; or a set that is worked out already.
pub(crate) trait Kinds {
    fn family_in(self, metamodel: &Metamodel) -> KindSet;
}

impl Kinds for KindSet {
    #[inline]
    fn family_in(self, _: &Metamodel) -> KindSet {
        self
    }
}

impl Kinds for KindId {
    #[inline]
    fn family_in(self, metamodel: &Metamodel) -> KindSet {
        metamodel.kinds.get(usize::from(self.0)).map_or(KindSet::default(), |kind| kind.family)
    }
}

impl<const N: usize> Kinds for [KindId; N] {
    fn family_in(self, metamodel: &Metamodel) -> KindSet {
        self.iter().fold(KindSet::default(), |all, kind| all.or(kind.family_in(metamodel)))
    }
}
