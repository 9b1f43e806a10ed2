//! Lets a string stand for a constant of a metamodel. Nothing else in `graph` needs this file,
//! so it can go once no caller does.

use super::{
    FieldId, KindId, KindSet, Metamodel,
    typed::{FieldName, KindName, Kinds, Reads, Takes},
};

impl<T: AsRef<str> + ?Sized> FieldName for &T {
    fn id_in(self, metamodel: &Metamodel) -> Option<FieldId> {
        metamodel.field_id(self.as_ref())
    }
}

impl<T: AsRef<str> + ?Sized, F> Reads<F> for &T {}
impl<T: AsRef<str> + ?Sized, V> Takes<V> for &T {}

impl<T: AsRef<str> + ?Sized> KindName for &T {
    fn id_in(self, metamodel: &Metamodel) -> KindId {
        metamodel.kind_id(self.as_ref()).expect("front ends use declared kinds")
    }
}

impl<T: AsRef<str> + ?Sized> Kinds for &T {
    fn family_in(self, metamodel: &Metamodel) -> KindSet {
        metamodel.family(self.as_ref()).unwrap_or_default()
    }
}
