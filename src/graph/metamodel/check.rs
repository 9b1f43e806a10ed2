//! Finds the mistakes in a metamodel that a user wrote.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    KindId, KindSet,
    file::{FieldFile, MetamodelFile},
};
use crate::{
    data::Text,
    diagnostic::{Code, did_you_mean},
    source::{Problem, Problems},
};

const MOST_KINDS: usize = 128;
/// The last index marks a field that a kind lacks.
const MOST_FIELD_NAMES: usize = 255;

/// A field or the reverse of one: the index of the kind that has it, its name, and its declaration.
type Declared<'f> = (usize, &'f str, &'f Text, &'f FieldFile);

pub(super) fn check(file: &MetamodelFile, problems: &mut Problems) {
    let mut fault = |at: &Text, message: String, help: Option<String>| {
        problems.push(Problem::error(Code::BadManifest, at.span, message).help(help))
    };
    if let Some((name, _)) = file.kinds.get(MOST_KINDS) {
        return fault(name, format!("a metamodel can have at most {MOST_KINDS} kinds"), None);
    }
    let near = |name: &str| did_you_mean(name, file.kinds.iter().map(|(name, _)| &*name.value));
    let (mut places, mut ancestries) = (FxHashMap::<&str, usize>::default(), Vec::<KindSet>::new());
    for (at, (name, kind)) in file.kinds.iter().enumerate() {
        let mut ancestry = KindSet::only(KindId(at as u8));
        for parent in &kind.is {
            match places.get(&**parent) {
                Some(&parent) => ancestry = ancestry.or(ancestries[parent]),
                None => fault(
                    name,
                    format!("`{name}` specialises `{parent}`, which is no kind before it"),
                    near(parent),
                ),
            }
        }
        ancestries.push(ancestry);
        if places.insert(name, at).is_some() {
            let help = "to add to a kind, give only its `fields`".to_owned();
            fault(name, format!("there is a kind `{name}` already"), Some(help));
        }
    }
    let mut declared = Vec::<Declared>::new();
    for (at, (_, kind)) in file.kinds.iter().enumerate() {
        for (name, field) in kind.fields.iter() {
            declared.push((at, name, name, field));
            match (field, field.edge().map(|(to, reverse)| (to, places.get(to), reverse))) {
                (_, Some((to, None, _))) => {
                    fault(name, format!("there is no kind `{to}`"), near(to))
                }
                (_, Some((_, Some(&to), Some(reverse)))) => {
                    declared.push((to, reverse, name, field))
                }
                (FieldFile::Text { values, default: Some(default), .. }, _)
                    if !values.is_empty() && !values.contains(default) =>
                {
                    fault(name, format!("the default of `{name}` is none of its values"), None)
                }
                _ => {}
            }
        }
    }
    let mut names = FxHashSet::default();
    for &(_, name, written, _) in &declared {
        if matches!(name, "id" | "kind") {
            fault(written, format!("every node has `{name}` already"), None);
        } else if names.insert(name) && names.len() == MOST_FIELD_NAMES + 1 {
            fault(
                written,
                format!("a metamodel can have at most {MOST_FIELD_NAMES} names of fields"),
                None,
            );
        }
    }
    let mut reported = FxHashSet::default();
    for ((name, kind), ancestry) in file.kinds.iter().zip(&ancestries) {
        let own = || declared.iter().filter(|(at, ..)| ancestry.contains(KindId(*at as u8)));
        let mut seen = FxHashMap::default();
        for &(_, field, written, _) in own() {
            let Some(other) = seen.insert(field, written) else { continue };
            let later = if other.span > written.span { other } else { written };
            if reported.insert(later.span) {
                fault(later, format!("`{name}` would have two fields `{field}`"), None);
            }
        }
        let leads_to_one = |&&(_, field, written, file): &&Declared| match file {
            FieldFile::One { .. } => field == written.value,
            _ => matches!(file, FieldFile::Many { exclusive: true, .. }) && field != written.value,
        };
        // An abstract kind may name an edge that only the kinds below it have.
        let candidates: Vec<_> =
            if kind.is_abstract { declared.iter().collect() } else { own().collect() };
        if let Some(edge) = &kind.within
            && !candidates.into_iter().filter(leads_to_one).any(|(_, field, ..)| field == edge)
        {
            fault(
                name,
                format!("`within` names `{edge}`, which is no edge from `{name}` to one node"),
                None,
            );
        }
    }
}
