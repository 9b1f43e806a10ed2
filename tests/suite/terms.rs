//! Terms, failures and fresh variables in the rule language.

use crate::support::{Workdir, assert_contains, workdir::Run};

const TERMS: &str = r#"Rules(define: {
    "Plus(a, b)": Term(private: true, binds: 1, layout: "{a:1} \n+ {b:2}"),
    "Times(a, b)": Term(private: true, binds: 2, layout: "{a:2} * {b:3}"),
    "Apply(name, inputs)": Term(private: true, layout: "{name}(\n  {inputs}\n)", between: ", \n  "),
    "Fill(words)": Term(private: true, layout: "{words}", between: " \n", breaks: AsNeeded),
    "Round(a)": Term(private: true, grouping: true, layout: "({a})"),
    "Pair(one, other)": Term(private: true),
    "left_of(sum: Plus)": Value(private: true, is: "sum.a"),
    "doubled(term, times)": Value(private: true, is: "doubled(Plus(term, term), times - 1) if times else term"),
})"#;

fn eval_with(rules: &str, expression: &str) -> Run {
    let workdir = Workdir::new();
    workdir.write("ours/terms.ron", rules);
    Run::of(workdir.command("eval").args([expression, "bicycle.exp", "--rules", "ours"]))
}

#[track_caller]
fn assert_values(pairs: &[(&str, &str)]) {
    for (expression, value) in pairs {
        assert_eq!(eval_with(TERMS, expression).succeeds().stdout.trim(), *value, "{expression}");
    }
}

#[test]
fn brackets_stand_where_precedence_needs_them() {
    assert_values(&[
        ("Times(Plus(1, 2), 3)", r#"Times "(1 + 2) * 3""#),
        ("Plus(Plus(1, Times(2, 3)), Plus(4, 5))", r#"Plus "1 + 2 * 3 + (4 + 5)""#),
        ("Plus(1, 2) ~ '!'", r#""(1 + 2)!""#),
        ("[Plus(1, 2), 3] | join(', ')", r#""(1 + 2), 3""#),
        ("Round(Times(1, 2))", r#"Round "(1 * 2)""#),
        ("Plus(Round(Times(1, 2)), Round('a + b'))", r#"Plus "1 * 2 + (a + b)""#),
    ]);
}

#[test]
fn lines_break_from_the_outside_in() {
    let word = "w".repeat(40);
    let call = format!("Apply('f', ['{word}', Apply('g', ['{word}', '{word}'])])");
    let fill = format!("Fill(['{word}', '{word}', '{word}'])");
    assert_values(&[
        (&call, &format!(r#"Apply "f(\n  {word},\n  g({word}, {word})\n)""#)),
        (&fill, &format!(r#"Fill "{word} {word}\n{word}""#)),
    ]);
}

#[test]
fn a_term_has_fields_and_reads_as_its_text() {
    assert_values(&[
        ("left_of(Plus(1, 2))", "1"),
        ("Apply('f', []).name", r#""f""#),
        ("Pair(1, 'x')", r#"Pair "Pair(1, x)""#),
        ("Plus(1, 2) is Plus and Plus(1, 2) is not Times and '1 + 2' is not Plus", "true"),
        ("Plus(1, 2) == '1 + 2' and '+' in Plus(1, 2)", "true"),
        ("[Plus(1, 2), Plus(1, 2)] | unique | length", "1"),
        ("Plus('a', 'b') | upper", r#""A + B""#),
        ("[1, 2] | fold('Plus', 3)", r#"Plus "1 + (2 + 3)""#),
    ]);
}

#[test]
fn a_part_is_counted_and_replaced_as_a_whole() {
    let whole = "Times(Apply('f', []), Plus(Apply('f', []), 'f()'))";
    assert_values(&[
        (&format!("{whole} | occurrences(Apply('f', []))"), "2"),
        (
            &format!("{whole} | replace(Apply('f', []), Plus(1, 2))"),
            r#"Times "(1 + 2) * (1 + 2 + f())""#,
        ),
    ]);
}

#[test]
fn a_failure_passes_through_terms_and_texts() {
    assert_values(&[
        ("failure(Plus(1, 2))", "none"),
        ("failure(Plus(1, Apply('f', [fail('no roots'), fail('later')])))", r#""no roots""#),
        ("('a' ~ fail('no roots')) | upper | trim", "a failure: no roots"),
    ]);
    let rule = r#"Rules(rules: [Rule(name: "ours", match: [Node("it", "Entity")], emit: [New(
        kind: "Comment", role: "ours", set: { "body": "fail('no roots')" }, link: { "owner": "image(it)" })])])"#;
    let workdir = Workdir::new();
    workdir.write("ours/rule.ron", rule);
    workdir.run("convert bicycle.exp --rules ours").exits(1, &["cannot take a failure: no roots"]);
}

#[test]
fn a_fresh_variable_differs_from_those_in_its_scope() {
    assert_values(&[
        ("fresh('x', [])", r#""x1""#),
        ("fresh('x', ['y', Plus(1, 'f(' ~ fresh('x', fresh('x', [])) ~ ')')])", r#""x3""#),
    ]);
}

#[test]
fn mistakes_in_terms_are_errors() {
    eval_with(TERMS, "Plus(1, 2).c").exits(1, &["there is no field `c` in Plus"]);
    eval_with(TERMS, "Plus(1)").exits(1, &["`Plus(a, b)`"]);
    eval_with(TERMS, "doubled(1, 60)").exits(1, &["grows without end"]);
    let faulty = r#"Rules(define: {
        "A(a)": Term(private: true, layout: "{b} {a:high}"),
        "B(kind)": Term(private: true),
        "c": Value(private: true, is: Term(layout: "")),
    })"#;
    assert_contains(
        &eval_with(faulty, "1").exits(1, &[]).stderr,
        &["has no field `b`", "must follow the colon", "the field `kind`", "only a definition"],
    );
}
