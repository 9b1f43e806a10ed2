//! Names files so that any file system takes them, and an href needs no escapes.

use rustc_hash::{FxHashMap, FxHashSet};

/// No schema's name begins with an underscore.
const SHARED: &str = "_model";
const LONGEST: usize = 200;

/// The name of the shared file, and then one for each title. Those that would clash get a number.
pub(super) fn of_files<'t>(titles: impl Iterator<Item = &'t str>, extension: &str) -> Vec<String> {
    let (mut taken, mut numbers) = (FxHashSet::default(), FxHashMap::default());
    let name = |title: &str| {
        let stem = plain(title);
        let (number, mut name) = (numbers.entry(stem.clone()).or_insert(1), stem.clone());
        while !taken.insert(name.clone()) {
            *number += 1;
            name = format!("{stem}-{number}");
        }
        format!("{name}.{}", plain(extension))
    };
    std::iter::once(SHARED).chain(titles).map(name).collect()
}

fn plain(text: &str) -> String {
    let is_plain = |one: char| one.is_ascii_alphanumeric() || one == '-';
    let spell = |one: char| if is_plain(one) { one.to_ascii_lowercase() } else { '_' };
    text.chars().take(LONGEST).map(spell).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn names_stay_in_the_folder_and_apart() {
        let names =
            super::of_files(["Shop", "shop-2", "SHOP", "../a b", "_Model"].into_iter(), "uml");
        let stems = ["_model", "shop", "shop-2", "shop-3", "___a_b", "_model-2"];
        assert_eq!(names, stems.map(|stem| format!("{stem}.uml")));
    }
}
