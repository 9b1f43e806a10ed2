//! An expression means the same in a rule and in a template, but for what `docs/rules.md` lists.

use proptest::{prelude::*, sample::select, strategy::Union};

use crate::{
    properties::config,
    support::{BICYCLE, Workdir, apply, read, render},
};

#[derive(Clone, Copy)]
enum Sort {
    Integer,
    Text,
    Flag,
    Integers,
    Texts,
    Map,
    Node,
    Nodes,
}

/// In each form, `$` and a letter stand for an expression of a sort. Those without any come first.
fn forms(sort: Sort) -> (&'static [&'static str], &'static [&'static str]) {
    match sort {
        Sort::Integer => (
            &["0", "1", "-3", "12"],
            &[
                "$i + $i",
                "$i - $i",
                "$i * $i",
                "$i // 5",
                "$i % 3",
                "-$i",
                "$i | abs",
                "$t | length",
                "$I | length",
                "$m | length",
                "$N | count",
                "$I | sum",
                "([0] + $I) | max",
                "$i if $f else $i",
                "$i or $i",
                "$m['a']",
                "$m['c'] | default($i)",
                "($i + 0.5) | int",
                "(1.5 - $i) | round | int",
                "nodes('Aggregate') | sum(attribute='lower')",
            ],
        ),
        Sort::Text => (
            &["''", "'a'", "'B'", "'Wheel rim'", "'é_É'"],
            &[
                "$t ~ $t",
                "$t + $t",
                "$t ~ $i",
                "$t | lower",
                "$t | upper",
                "$t | capitalize",
                "$t | title",
                "$t | trim",
                "$t | reverse",
                "$t | replace('a', $t)",
                "$t[1:]",
                "$t[:-1]",
                "('x' ~ $t)[-1]",
                "('x' ~ $t) | first",
                "$T | join($t)",
                "$I | join",
                "$i | string",
                "$n | string",
                "$t ~ $n",
                "$n.name",
                "$n.kind | lower",
                "$n.id",
                "$N | join(' ')",
                "$N | join(' ', attribute='name')",
                "$t if $f else $t",
                "$t and $t",
                "$t | substitute('[aeiou]', '*')",
                "$m | tojson",
                "($T + ['z']) | first",
                "(['z'] + $T) | last",
            ],
        ),
        Sort::Flag => (
            &["true", "false"],
            &[
                "not $f",
                "$f and $f",
                "$f or $f",
                "not $t",
                "not $I",
                "not $m",
                "not $N",
                "$i < $i",
                "$i >= $i",
                "$i <= $i < $i",
                "$i == $i",
                "$t > $t",
                "$t != $t",
                "$I == $I",
                "$T < $T",
                "$n == $n",
                "$m == $m",
                "$i in $I",
                "$t in $t",
                "$t not in $T",
                "$t in $m",
                "$n in $N",
                "$i is odd",
                "$t is startingwith($t)",
                "$t is matching('^[a-z]')",
                "$n is Entity",
                "$n is DefinedType",
                "$n.abstract is defined",
                "$n.supertypes is undefined",
                "$m[$t] is defined",
                "$I[$i] is defined",
                "$t is none",
                "$t is string",
                "$m is mapping",
                "$i is number",
            ],
        ),
        Sort::Integers => (
            &["[]", "[3, 1, 3]", "range(4) | list"],
            &[
                "[$i, $i]",
                "($I + $I) | list",
                "$I | sort",
                "$I | sort(reverse=true)",
                "$I | unique | list",
                "$I | reverse | list",
                "$I[1:] | list",
                "$I | select('odd') | list",
                "$I | reject | list",
                "$I | select('gt', $i) | list",
                "$T | map('length') | list",
            ],
        ),
        Sort::Texts => (
            &["[]", "['b', 'A', 'a', 'B']"],
            &[
                "[$t, $t]",
                "($T + $T) | list",
                "$T | sort(case_sensitive=true)",
                "$T | sort(case_sensitive=false)",
                "$T | sort(reverse=true, case_sensitive=false)",
                "$T | unique(case_sensitive=true) | list",
                "$T | unique(case_sensitive=false) | list",
                "$T | map('upper') | list",
                "$T | select | list",
                "$T | reject('eq', $t) | list",
                "$t | split(' ') | list",
                "$t | words",
                "$m | list",
                "$N | map(attribute='name') | list",
                "$N | map('string') | list",
            ],
        ),
        Sort::Map => (&["{'a': 1}"], &["{'a': $i, 'B': $i}", "dict(a=$i)"]),
        Sort::Node => (
            &["nodes('NamedType') | last", "nodes('NamedType') | first"],
            &["($N + nodes('NamedType')) | first", "$n if $f else $n"],
        ),
        Sort::Nodes => (
            &["nodes('Entity')", "nodes('NamedType')"],
            &[
                "[$n, $n]",
                "$N | select('Entity') | list",
                "$N | reverse | list",
                "$N | sort",
                "$N | unique | list",
                "$N | sort(attribute='name')",
                "$N | selectattr('name', 'in', ['part', 'label']) | list",
                "$N | rejectattr('where_rules') | list",
                "$N | unique(attribute='kind') | list",
                "$N | select('Entity') | list | reachable('supertypes')",
            ],
        ),
    }
}

fn expression(sort: Sort, depth: u32) -> BoxedStrategy<String> {
    let (plain, compound) = forms(sort);
    let forms = if depth == 0 { plain.to_vec() } else { [plain, compound].concat() };
    let filled = move |form: &'static str| {
        let (start, holes) = form
            .split_once('$')
            .map_or((form, Vec::new()), |(start, rest)| (start, rest.split('$').collect()));
        let part = |hole: &'static str| {
            let sorts = [
                Sort::Integer,
                Sort::Text,
                Sort::Flag,
                Sort::Integers,
                Sort::Texts,
                Sort::Map,
                Sort::Node,
                Sort::Nodes,
            ];
            let sort = sorts["itfITmnN".find(&hole[..1]).unwrap()];
            expression(sort, depth - 1).prop_map(move |inner| format!("({inner}){}", &hole[1..]))
        };
        Vec::from_iter(holes.into_iter().map(part))
            .prop_map(move |parts| format!("{start}{}", parts.concat()))
    };
    select(forms).prop_flat_map(filled).boxed()
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn rules_and_templates_agree(expressions in proptest::collection::vec(
        Union::new([Sort::Integer, Sort::Text, Sort::Flag, Sort::Integers, Sort::Texts].map(|sort| expression(sort, 3))),
        1..80,
    )) {
        let as_json: Vec<_> = expressions.iter().map(|one| format!("({one}) | tojson")).collect();
        let notes: String = as_json.iter().map(|one| format!("Note(message: \"{one}\"),\n")).collect();
        let workdir = Workdir::new();
        workdir
            .write("m/manifest.ron", r#"Mapping(format: 1, source: "express", target: "uml")"#)
            .write("m/a.ron", format!(r#"Rules(rules: [Rule(name: "a", match: [Node("s", "Schema")], emit: [{notes}])])"#))
            .write("d/manifest.ron", r#"Dialect(format: 1, model: "express", syntax: Text, entry: "a")"#)
            .write("d/a", as_json.iter().map(|one| format!("{{{{ {one} }}}}\n")).collect::<String>());
        let (model, folder) = (read(BICYCLE), |name| workdir.path(name).display().to_string());
        let (in_rules, in_templates) = (apply(&folder("m"), &model).report().notes, render(&folder("d"), &(&model).into()));
        prop_assert_eq!(in_rules.len(), expressions.len());
        for ((expression, note), line) in expressions.iter().zip(in_rules).zip(in_templates.lines()) {
            prop_assert_eq!(note.reason.as_deref(), Some(line), "{}", expression);
        }
    }
}

#[test]
fn the_listed_differences_are_as_the_reference_says() {
    let part = r#"Node("x", "Entity"), Where("x.name == 'part'")"#;
    for (expression, expected) in [
        ("['b', 'A', 'a', 'B'] | sort | join", "ABab"),
        ("['b', 'B'] | unique | join", "bB"),
        ("none ~ true ~ [1, 2]", "true1-2"),
        ("'ab' | select | length", "1"),
        ("(true == 1) ~ (4 / 2)", "false2"),
        ("[x.abstract, none] | flatten | length", "1"),
        (
            "(x.supertype_expression is defined) ~ ((x.subtypes | first).supertype_expression is defined)",
            "truetrue",
        ),
    ] {
        assert_eq!(crate::rule_language::values(part, expression), [expected], "{expression}");
    }
}
