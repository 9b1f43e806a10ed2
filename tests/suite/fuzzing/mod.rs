//! The fuzz targets as seeded property tests, on schemas with a few words exchanged.
//! A case that a body cannot use does not count, and too many of those fail the test.

pub mod bodies;

use proptest::{prelude::*, sample::Index};
use regex_lite::Regex;

use crate::{
    checker::{FAULTY, fixture},
    properties::config,
};

/// A word gives way to another of its sort, so that most results still parse.
fn slips(names: &[&str]) -> impl Strategy<Value = String> + use<> {
    let word = Regex::new(r"'[^']*'|[0-9.]*[0-9]|\w+|[-+*/<>=|]+|\s+|.").unwrap();
    let words = |name: &&str| {
        let text = fixture(name) + &fixture("shop");
        word.find_iter(&text).map(|word| word.as_str().to_owned()).collect::<Vec<_>>()
    };
    let sort = |word: &str| match word {
        "AND" | "OR" | "IN" | "LIKE" | "DIV" | "+" | "-" | "*" | "/" | "<" | ">" | "<=" | "<>"
        | "||" => Some(0),
        "SIZEOF" | "TYPEOF" | "USEDIN" | "EXISTS" | "NVL" | "ODD" | "LENGTH" | "INSERT" | "PI" => {
            Some(1)
        }
        "INTEGER" | "REAL" | "STRING" | "BOOLEAN" | "GENERIC" => Some(2),
        "SET" | "LIST" | "ARRAY" => Some(3),
        "." | "\\" => Some(4),
        _ if word.starts_with(|it: char| it.is_ascii_lowercase()) => Some(1),
        _ => {
            word.starts_with(|it: char| it.is_ascii_digit() || it == '\'' || it == '?').then_some(5)
        }
    };
    let edits = proptest::collection::vec(any::<(Index, Index)>(), 1..4);
    (proptest::sample::select(names.iter().map(words).collect::<Vec<_>>()), edits).prop_map(
        move |(mut words, edits)| {
            let places: Vec<_> =
                (0..words.len()).filter(|&at| sort(&words[at]).is_some()).collect();
            for (place, other) in edits {
                let place = *place.get(&places);
                let alike: Vec<_> =
                    words.iter().filter(|it| sort(it) == sort(&words[place])).collect();
                words[place] = (*other.get(&alike)).clone();
            }
            words.concat()
        },
    )
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn any_code_is_checked_and_has_a_whole_graph(text in slips(&[&FAULTY[..], &["sound"]].concat())) {
        prop_assume!(bodies::check(&text));
    }
}

proptest! {
    #![proptest_config(config(4))]

    #[test]
    fn renames_keep_sound_code_sound(text in slips(&["sound"])) {
        prop_assume!(bodies::rename(&text));
    }
}

#[test]
fn renaming_everything_keeps_the_fixture_sound() {
    assert!(bodies::rename(&(fixture("sound") + &fixture("shop"))));
}

#[test]
fn a_local_type_can_be_met_before_its_function() {
    assert!(bodies::check(
        "SCHEMA s; CONSTANT c : REAL := f; END_CONSTANT;
         FUNCTION f : t; TYPE t = REAL; END_TYPE; RETURN (1.0); END_FUNCTION; END_SCHEMA;",
    ));
}
