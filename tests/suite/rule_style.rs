//! The built-in rules stay readable.

use regex_lite::Regex;

use crate::support::in_project;

/// The path and the text of each rule file of a built-in mapping.
fn rule_files() -> Vec<(String, String)> {
    let walk = walkdir::WalkDir::new(in_project("rules")).min_depth(2).max_depth(3);
    let paths = walk.into_iter().map(|entry| entry.unwrap().into_path());
    let all: Vec<_> = paths
        .filter(|path| {
            path.is_file()
                && !path.ends_with("manifest.ron")
                && !["metamodels", "examples"].iter().any(|it| path.parent().unwrap().ends_with(it))
        })
        .map(|path| (path.display().to_string(), std::fs::read_to_string(path).unwrap()))
        .collect();
    assert!(all.len() > 50);
    all
}

#[test]
fn each_file_opens_with_a_comment_and_each_definition_has_a_doc() {
    let definition =
        Regex::new(r#"(?m)^ {8}"(\w+)(?:\([^)]*\))?": (?:((?:Value|Cases|Term)\(\s*doc: "|\[)|.)"#)
            .unwrap();
    let mut faults = Vec::new();
    for (path, text) in rule_files() {
        faults
            .extend((!text.starts_with("// ")).then(|| format!("{path} opens without a comment")));
        let bare = definition.captures_iter(&text).filter(|found| found.get(2).is_none());
        faults.extend(bare.map(|found| format!("{path}: `{}` has no doc", &found[1])));
    }
    assert_eq!(faults.join("\n"), "");
}

#[test]
fn no_expression_is_long_or_has_two_ifs() {
    let string = Regex::new(
        r#"(?m)^\s*//.*|(doc: |reason: |title: |Text\(\s*|Node\(\s*"\w+",\s+)?"((?:[^"\\]|\\.)*)""#,
    )
    .unwrap();
    let [hole, quoted] = [r"\{([^{}]*)\}", "'[^']*'"].map(|pattern| Regex::new(pattern).unwrap());
    let mut faults = Vec::new();
    for (path, text) in rule_files() {
        for found in string.captures_iter(&text) {
            let expressions: Vec<_> =
                match (found.get(1).map(|before| before.as_str().trim()), found.get(2)) {
                    (None, Some(whole)) => vec![whole.as_str()],
                    (Some("Text("), Some(text)) => {
                        hole.find_iter(text.as_str()).map(|one| one.as_str()).collect()
                    }
                    _ => continue,
                };
            for expression in
                expressions.iter().map(|text| text.split_whitespace().collect::<Vec<_>>().join(" "))
            {
                if expression.chars().count() > 102
                    || quoted.replace_all(&expression, "").matches(" if ").count() > 1
                {
                    faults.push(format!("{path}: {expression}"));
                }
            }
        }
    }
    assert_eq!(faults.join("\n"), "");
}
