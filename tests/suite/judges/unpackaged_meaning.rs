//! The OCL means what the EXPRESS does. Each verdict here is worked out from ISO 10303-11, and
//! Eclipse OCL must give it. No registry has the engine, so `.ci/run` skips this module.

use proptest::{
    strategy::{Strategy, ValueTree},
    test_runner::TestRunner,
};

use super::unpackaged_ocl::{diagnoses, verdicts};
use crate::{
    ocl::cases,
    support::{assert_same_text, random_rules::schemas_with_rules},
};

/// Each rule of a case is named for its verdicts on the instances, in order: `t` if it holds, else `f`.
#[test]
#[ignore = "needs Java and ECLIPSE_OCL_JARS"]
fn the_stored_ocl_of_each_case_gives_the_verdicts_in_its_names() {
    let mut wrong = Vec::new();
    for case in cases() {
        assert_same_text(&case.document, &case.translation());
        let found = verdicts(&case.source, &case.population);
        for line in found.lines() {
            let (name, values) = line.split_once(' ').unwrap_or((line, ""));
            let initial = |value: &str| value.split_once('=').unwrap().1[..1].to_owned();
            let initials: String = values.split_whitespace().map(initial).collect();
            if name.rsplit('_').next() != Some(&initials) {
                wrong.push(line.to_owned());
            }
        }
        assert_eq!(found.lines().count(), case.document.matches("  inv ").count(), "{found}");
    }
    assert_eq!(wrong.join("\n"), "");
}

#[test]
#[ignore = "needs Java and ECLIPSE_OCL_JARS"]
fn plain_validation_finds_each_held_value_that_breaks_its_rule() {
    let case = cases().into_iter().find(|case| case.name == "held-values").unwrap();
    let found = diagnoses(&case.source, &case.population);
    let verdicts = verdicts(&case.source, &case.population);
    assert!(verdicts.contains("=false"));
    for line in verdicts.lines().filter(|line| line.contains("__")) {
        let (name, values) = line.split_once('.').unwrap().1.split_once(' ').unwrap();
        for (id, verdict) in values.split(' ').filter_map(|value| value.split_once('=')) {
            let is_reported = found.contains(&format!("{id} error: The '{name}' constraint"));
            assert_eq!(is_reported, verdict == "false", "{name} on {id}: {found}");
        }
    }
}

#[test]
#[ignore = "needs Java and ECLIPSE_OCL_JARS"]
fn random_rules_are_accepted_and_always_true_or_false() {
    let source =
        schemas_with_rules(300).new_tree(&mut TestRunner::deterministic()).unwrap().current();
    let population = "#1=PART(); #2=WALL(3); #3=WALL($);
        #4=PROBE(1,2,0.5,'ab',.T.,.RED.,#2,SPAN(2.),(1,2,3),(#1,#2),(0,1));
        #5=PROBE(0,$,0.,'',.U.,$,#1,#2,(),$,(1,0));
        #6=PROBE(5,0,-1.,'b',.F.,.GREEN.,#3,SPAN(0.),(0),(#3),(2,2));";
    let found = verdicts(&source, population);
    let undecided =
        found.lines().filter(|line| line.contains("=invalid") || line.contains("=null"));
    let written = |line: &str| {
        let label = format!("{} :", line.split(['.', ' ']).nth(1).unwrap());
        format!("{line}\n  {}\n", source.lines().find(|rule| rule.starts_with(&label)).unwrap())
    };
    assert_eq!(undecided.map(written).collect::<String>(), "");
    assert!(found.lines().count() > 200 && found.contains("=false") && found.contains("=true"));
}
