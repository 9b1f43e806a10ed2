//! From models that other tools wrote.

use std::collections::BTreeSet;

use express_xmi::Input;

use super::{files, load};
use crate::support::{
    apply, assert_same_text, format, ok,
    outline::{is_select_of_one, structure},
    read, render,
};

/// What `name` comes to once the selects in `lines` are replaced by their members.
fn choices<'a>(lines: &'a [String], name: &'a str) -> BTreeSet<&'a str> {
    match lines.iter().find_map(|line| line.strip_prefix(&format!("select {name}:"))) {
        Some(members) => {
            members.split_whitespace().flat_map(|member| choices(lines, member)).collect()
        }
        None => [name].into(),
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_sysml_of_ap239_gives_its_entities_and_selects() {
    let generated =
        render("express", &apply("part16", &load("corpus/sysml/step-style/Model/ap239e1.xmi")));
    let [found, expected] =
        [format(&read(&generated)), format(&load("corpus/express-xml/ap239e1.exp"))]
            .map(|text| structure(&text));
    assert_eq!(expected.iter().filter(|line| line.starts_with("entity ")).count(), 461);
    // In the XMI, a select of one entity is that entity.
    let others = |lines: &[String]| {
        let kept: Vec<_> =
            lines.iter().filter(|line| !line.starts_with("select ")).cloned().collect();
        kept.join("\n")
            .replace("assigned_name_select", "external_class_library")
            .replace("observation_recorder", "product_as_realized")
    };
    assert_same_text(&others(&expected), &others(&found));
    // It also nests the types that rename a select inside that select, and deals its members out to them.
    let selects: Vec<_> = expected
        .iter()
        .filter(|line| !is_select_of_one(line))
        .filter_map(|line| line.strip_prefix("select ")?.split(':').next())
        .collect();
    assert!(selects.len() > 70);
    for select in selects {
        assert_eq!(choices(&found, select), choices(&expected, select), "{select}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn models_from_tools_give_valid_express_and_nothing_unaccounted() {
    for path in [
        files("corpus/sysml/tools", "."),
        files("corpus/uml-exports", "."),
        files("corpus/sysml/step-style/Model", "."),
    ]
    .concat()
    {
        let model = ok(Input::new().path(&path).read());
        for mapping in ["part16", "uml2-to-express"] {
            let conversion = apply(mapping, &model);
            assert_eq!(conversion.summary().unaccounted, 0, "{mapping} on {path:?}");
            let express = render("express", &conversion);
            assert!(
                read(&express).warnings().is_empty() && express.contains("END_ENTITY;"),
                "{mapping} on {path:?}"
            );
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn every_tool_file_gives_valid_express_with_each_class_accounted_for_and_a_page() {
    for path in [
        files("corpus/tool-files", "."),
        files("corpus/tool-files/papyrus_tapi", "."),
        files("corpus/tool-files", "papyrus"),
    ]
    .concat()
    {
        println!("{}", path.display());
        let model = ok(Input::new().path(&path).read());
        assert!(render("html", &(&model).into()).contains(r#""kind": "Class""#));
        for mapping in ["part16", "uml2-to-express"] {
            let conversion = apply(mapping, &model);
            assert_eq!(conversion.summary().unaccounted, 0, "{mapping}");
            let express = render("express", &conversion);
            assert!(
                read(&express).warnings().is_empty() && express.contains("END_ENTITY;"),
                "{mapping}"
            );
        }
    }
}

/// Each says in a comment what its EXPRESS `has` and `lacks`, and what the run `says`.
#[test]
#[ignore = "needs the corpus"]
fn the_small_xmi_cases_give_what_they_say() {
    for path in files("cases/xmi", ".xmi") {
        let workdir = crate::support::Workdir::new();
        let run = crate::support::xmi::to_express(&workdir, path.to_str().unwrap());
        let said = run.stderr + &workdir.read("report.json");
        let text = String::from_utf8_lossy(&std::fs::read(&path).unwrap()).into_owned();
        let claims = text.lines().filter_map(|line| line.split_once(": "));
        let claims: Vec<_> =
            claims.filter(|(verb, _)| ["has", "lacks", "says"].contains(verb)).collect();
        assert!(!claims.is_empty());
        for (verb, pattern) in claims {
            let is_found = regex_lite::Regex::new(pattern).unwrap().is_match(if verb == "says" {
                &said
            } else {
                &run.stdout
            });
            assert_eq!(is_found, verb != "lacks", "{path:?} {verb} {pattern}: {}", run.stdout);
        }
    }
}
