//! What people made with each release keeps working.
//!
//! Each `fixtures/released-COMMIT.zip` was written by that release's program, and must never be made
//! again: `export NAME rules/NAME` for each mapping, `export NAME templates/NAME` for each dialect, and
//! `convert models/orchard.exp -m uml2 -d NAME -o models/NAME.xmi` for `xmi-2.5` and `eclipse`.

use std::{
    collections::BTreeSet,
    fs::{self, File},
    path::Path,
};

use express_xmi::{Comparison, Conversion, Mapping};
use regex_lite::Regex;

use crate::support::{
    BICYCLE, MAPPINGS_TO_UML, Workdir, XMI_DIALECTS, apply, assert_contains, assert_same_text,
    facts::Facts, format, in_project, ok, outline::declarations, read, render,
};

fn releases() -> impl Iterator<Item = Workdir> {
    ["41b9ec7", "7d02160"].into_iter().map(|commit| {
        let workdir = Workdir::new();
        let file =
            File::open(in_project(&format!("tests/fixtures/released-{commit}.zip"))).unwrap();
        zip::ZipArchive::new(file).unwrap().extract(workdir.path("")).unwrap();
        workdir
    })
}

/// The names of the mappings or the dialects that a release had.
fn exported(release: &Workdir, folder: &str) -> BTreeSet<String> {
    let entries = release.path(folder).read_dir().unwrap();
    entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

/// The name and the text of each file, at any depth, but for examples.
fn files(folder: &Path) -> Vec<(String, String)> {
    let walk = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter();
    let entries = walk.filter_entry(|entry| entry.file_name() != "examples").map(Result::unwrap);
    entries
        .filter(|entry| entry.file_type().is_file())
        .map(|file| {
            (file.file_name().to_str().unwrap().into(), fs::read_to_string(file.path()).unwrap())
        })
        .collect()
}

/// Each name that `patterns` finds, as `what name/parameters`.
fn names(text: &str, patterns: &[(&str, Regex)]) -> Vec<String> {
    let named = patterns.iter().flat_map(|(what, pattern)| {
        pattern.captures_iter(text).map(move |found| {
            let list = found.get(2).map_or("", |list| list.as_str());
            let count = list.split(',').filter(|one| !one.trim().is_empty()).count();
            format!("{what} {}/{count}", &found[1])
        })
    });
    named.collect()
}

/// Whatever `names_in` finds in the released folder of each name, it finds in today's export.
fn assert_names_last(
    folder: &str,
    names_in: impl Fn(&(String, String)) -> Vec<String>,
) -> BTreeSet<String> {
    let mut checked = BTreeSet::new();
    for workdir in releases() {
        for name in &exported(&workdir, folder) {
            workdir.output(&format!("export {name} today/{name}"));
            let [old, new] = [folder, "today"].map(|folder| {
                files(&workdir.path(folder).join(name)).iter().flat_map(&names_in).collect()
            });
            let lost: Vec<&String> = BTreeSet::difference(&old, &new).collect();
            assert!(lost.is_empty(), "{name} has lost {lost:?}");
            checked.extend(old);
        }
    }
    checked
}

#[test]
fn every_rule_definition_pattern_and_option_is_still_there() {
    let patterns = [
        ("rule", r#"Rule\(\s*name: "([^"]+)""#),
        (
            "definition",
            r#"(?m)^ {8}"(\w+)(?:\(([^)]*)\))?": (?:"|Value|Cases|Text\("|true|false|none|\d)"#,
        ),
        ("pattern", r#"(?m)^ {8}"(\w+)\(([^)]*)\)": \["#),
        ("option", r#""(\w+)": (?:Choice|Flag|Text)\(\s*\w+:"#),
    ]
    .map(|(what, pattern)| (what, Regex::new(pattern).unwrap()));
    // No overlay can use or replace a private definition.
    let private = r#"(?m)^ {8}"[^"]+": \w+\(\s*doc: "(?:[^"\\]|\\.)*",\s*private: (?:true|Folder)"#;
    let private = Regex::new(private).unwrap();
    let public_names =
        |(_, text): &(String, String)| names(&private.replace_all(text, ""), &patterns);
    let checked = assert_names_last("rules", public_names);
    for name in ["rule entity/0", "definition narrows/2", "pattern attribute/4", "option ocl/0"] {
        assert!(checked.contains(name), "{name}");
    }
}

#[test]
fn every_template_macro_block_and_variable_is_still_there() {
    let patterns = [
        ("macro", r"\{%-? macro (\w+)\(([^)]*)\)"),
        ("block", r"\{%-? block (\w+)"),
        ("variable", r#"(?m)^ {8}"(\w+)": "#),
    ]
    .map(|(what, pattern)| (what, Regex::new(pattern).unwrap()));
    let checked = assert_names_last("templates", |(file, text)| {
        let inside = names(text, &patterns).into_iter().map(|name| format!("{file}: {name}"));
        inside.chain([file.clone()]).collect()
    });
    for name in [
        "typed.xmi: macro typed/2",
        "document.xmi: block header/0",
        "manifest.ron: variable crowd/0",
    ] {
        assert!(checked.contains(name), "{name}");
    }
}

#[test]
fn exported_mappings_pass_their_examples_and_convert() {
    for workdir in releases() {
        workdir.output("convert models/orchard.exp -m sysml -o models/sysml.xmi");
        for mapping in &exported(&workdir, "rules") {
            let mapping = mapping.as_str();
            workdir.output(&format!("rules test rules/{mapping}"));
            let input = match mapping {
                "part16" => "sysml.xmi",
                "uml2-to-express" => "eclipse.xmi",
                _ => "orchard.exp",
            };
            let output = workdir.output(&format!("convert models/{input} -m rules/{mapping}"));
            if MAPPINGS_TO_UML.contains(&mapping) {
                assert!(Facts::of(&output).count("class") > 10);
            } else {
                assert_contains(&format(&read(&output)), &["ENTITY foreman"]);
            }
        }
    }
}

#[test]
fn saved_models_come_back_as_the_same_schema() {
    for workdir in releases() {
        let expected = declarations(&format(&read(&workdir.read("models/orchard.exp"))));
        for dialect in ["xmi-2.5", "eclipse"] {
            for mapping in ["uml2-to-express", "rules/uml2-to-express"] {
                let command = format!("convert models/{dialect}.xmi -m {mapping} --deny-warnings");
                assert_same_text(
                    &expected,
                    &declarations(&format(&read(&workdir.output(&command)))),
                );
            }
        }
    }
}

/// The whole released folder, and then each of its files alone over today's dialect. A dialect on
/// disk has its XML checked, so no id may be repeated or dangle.
#[test]
fn exported_dialects_and_each_of_their_files_still_work() {
    for workdir in releases() {
        let model = read(&workdir.read("models/orchard.exp"));
        let to_uml = ["part25", "uml2", "sysml"].map(|mapping| apply(mapping, &model));
        let as_it_is = [Conversion::from(&model)];
        let ocl = ok(ok(Mapping::load("uml2")).with_option("constraints", "ocl"));
        let with_ocl = [ok(ocl.apply(&model))];
        let changes = [Conversion::from(&ok(Comparison::between(&model, &read(BICYCLE))))];
        for dialect in &exported(&workdir, "templates") {
            let dialect = dialect.as_str();
            let conversions = match dialect {
                "express" => &as_it_is[..],
                "ocl" => &with_ocl[..],
                _ if dialect.starts_with("changes-") => &changes[..],
                _ => &to_uml[..],
            };
            let check = |folder: &str| {
                println!("{folder}");
                for conversion in conversions {
                    let text = render(workdir.path(folder).to_str().unwrap(), conversion);
                    assert_contains(&text.to_lowercase(), &["foreman"]);
                    if XMI_DIALECTS.contains(&dialect) {
                        assert!(Facts::of(&text).count("class") > 10);
                    }
                }
            };
            let whole = format!("templates/{dialect}");
            check(&whole);
            let manifest = format!(r#"Dialect(format: 1, doc: "One file.", extends: "{dialect}")"#);
            for (file, text) in files(&workdir.path(&whole)) {
                if file != "manifest.ron" {
                    let overlay = format!("overlays/{dialect}-{file}");
                    workdir.write(&format!("{overlay}/manifest.ron"), &manifest);
                    workdir.write(&format!("{overlay}/{file}"), text);
                    check(&overlay);
                }
            }
        }
    }
}
