//! Keeps the docs true: their commands are run, and their generated parts are compared.

use std::{fs, path::Path};

use walkdir::WalkDir;

use crate::support::{BICYCLE, Workdir, assert_contains, assert_same_text, convert, in_project};

fn page(name: &str) -> String {
    fs::read_to_string(in_project(name)).unwrap()
}

/// Follows a page's code blocks in order, and gives how many commands it ran.
///
/// A block marked `file=NAME` is saved as that file. In one marked `diff file=NAME`, the `+` lines
/// replace the `-` lines. In a `console` block, each line after a command must be in its output.
fn follow(name: &str) -> usize {
    follow_in(&with_examples(), name)
}

/// A folder that has the repository's `examples`.
fn with_examples() -> Workdir {
    let workdir = Workdir::new();
    let entries = WalkDir::new(in_project("examples")).into_iter();
    let examples = entries.filter_entry(|it| it.file_name() != "vscode").flatten();
    for file in examples.filter(|it| it.file_type().is_file()) {
        let name = file.path().strip_prefix(in_project("")).unwrap().to_str().unwrap();
        workdir.write(name, page(name));
    }
    workdir
}

fn follow_in(workdir: &Workdir, name: &str) -> usize {
    let (text, mut commands) = (page(name), 0);
    for block in text.split("```").skip(1).step_by(2) {
        let (info, body) = block.split_once('\n').unwrap();
        let marked = |mark| {
            body.lines().filter_map(|line| line.strip_prefix(mark)).collect::<Vec<_>>().join("\n")
        };
        match info.split_once(" file=") {
            Some(("diff", file)) => _ = workdir.edit(file, &marked('-'), &marked('+')),
            Some((_, file)) => _ = workdir.write(file, body),
            None if info == "console" => {
                for step in body.split("$ express-xmi ").skip(1) {
                    let (arguments, shown) = step.split_once('\n').unwrap();
                    let run =
                        workdir.run(arguments).exits(i32::from(shown.contains("error[")), &[]);
                    let lines: Vec<_> = shown.lines().filter(|line| line.trim() != "…").collect();
                    assert_contains(&(run.stdout + &run.stderr), &lines);
                    commands += 1;
                }
            }
            None => {}
        }
    }
    commands
}

#[test]
fn the_tutorial_works() {
    let workdir = Workdir::new();
    assert!(follow_in(&workdir, "docs/tutorial.md") >= 16);
    let job = || {
        let script = workdir.read("ci.sh");
        let commands = script.lines().filter_map(|line| line.strip_prefix("express-xmi "));
        let runs = commands.map(|line| workdir.run(line.split('>').next().unwrap()));
        Vec::from_iter(runs.map(|run| run.status.unwrap()))
    };
    assert_eq!(job(), [0, 0, 0, 0]);
    workdir.edit("bicycle.exp", "> 400", ">'400'");
    assert_eq!(job(), [1, 1, 0, 1]);
}

/// Every page but the tutorial, which starts in a folder of its own.
fn references() -> Vec<String> {
    let names = in_project("docs").read_dir().unwrap().map(|entry| entry.unwrap().file_name());
    let paths = names.map(|name| format!("docs/{}", name.display()));
    let pages = paths.filter(|path| path.ends_with(".md") && path != "docs/tutorial.md");
    pages.chain(["README.md".to_owned()]).collect()
}

#[test]
fn the_commands_of_every_page_work() {
    for name in references() {
        let shown = page(&name).lines().filter(|line| line.starts_with("$ ")).count();
        assert_eq!(follow(&name), shown, "{name} has a command that is not run");
    }
}

#[test]
fn the_commands_and_the_code_in_the_readme_work() {
    let (workdir, readme) = (with_examples(), page("README.md"));
    let after = |start| readme.split_once(start).unwrap().1;
    let first = after("cargo run -- ").split('#').next().unwrap();
    let table = after("## Common tasks\n\n").split("\n\n").next().unwrap();
    let tasks = table.lines().skip(2).flat_map(|row| row.split('`').skip(1).step_by(2));
    for arguments in [first].into_iter().chain(tasks) {
        workdir.run(arguments).succeeds();
    }
    assert_same_text(BICYCLE, &workdir.read("back.exp"));
    // The library's first doctest runs these lines.
    let code = after("```rust\n").split("```").next().unwrap();
    assert_contains(&page("src/lib.rs"), &Vec::from_iter(code.lines()));
}

#[test]
fn the_metamodel_pages_are_what_the_command_prints() {
    for language in ["express", "uml"] {
        let printed = Workdir::new().output(&format!("rules metamodel {language}"));
        assert_same_text(&printed, &page(&format!("docs/metamodel-{language}.md")));
    }
}

/// The parser's own errors say which words it takes in each place.
#[test]
fn the_reference_has_every_word_of_the_rule_language() {
    let (workdir, reference) = (Workdir::new(), page("docs/rules.md"));
    let emitting = |emission| format!("Rules(rules: [Rule(emit: [{emission}])])");
    for (file, probe) in [
        ("manifest.ron", "Mapping(format: 1, zzz: 0)".to_owned()),
        ("manifest.ron", r#"Mapping(format: 1, options: { "o": zzz() })"#.into()),
        ("rules.ron", "Rules(zzz: 0)".into()),
        ("rules.ron", "Rules(rules: [Rule(zzz: 0)])".into()),
        ("rules.ron", "Rules(rules: [Rule(match: [zzz()])])".into()),
        ("rules.ron", emitting("zzz()")),
        ("rules.ron", emitting("New(zzz: 0)")),
        ("rules.ron", emitting("Add(zzz: 0)")),
        ("rules.ron", emitting("Change(zzz: 0)")),
        ("rules.ron", emitting("TellApart(zzz: 0)")),
        ("rules.ron", r#"Rules(define: { "d": zzz() })"#.into()),
        ("rules.ron", r#"Rules(define: { "d": Value(zzz: 0) })"#.into()),
        ("rules.ron", r#"Rules(define: { "d": Cases(zzz: 0) })"#.into()),
        ("rules.ron", emitting("SetAside(zzz: 0)")),
        ("rules.ron", emitting("Note(zzz: 0)")),
        ("examples/e.ron", "[Example(zzz: 0)]".into()),
    ] {
        workdir
            .write("m/manifest.ron", r#"Mapping(format: 1, extends: "part25")"#)
            .write("m/rules.ron", "Rules()");
        let run = workdir
            .write(&format!("m/{file}"), &probe)
            .run("rules test m")
            .exits(1, &["expected one of"]);
        let words: Vec<_> = run
            .stderr
            .lines()
            .next()
            .unwrap()
            .split("expected one of")
            .last()
            .unwrap()
            .split('`')
            .skip(1)
            .step_by(2)
            .collect();
        assert!(words.len() >= 3, "{}", run.stderr);
        for word in words {
            let is_there =
                ["`", "("].iter().any(|end| reference.contains(&format!("`{word}{end}")));
            assert!(is_there, "docs/rules.md lacks `{word}`");
        }
    }
}

#[test]
fn the_conformance_table_has_every_clause_file() {
    let conformance = page("docs/conformance.md");
    for mapping in ["rules/part25", "rules/part16"].map(in_project) {
        let names = mapping
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap());
        names
            .filter(|name| name.starts_with(['4', '5']))
            .for_each(|name| assert_contains(&conformance, &[&name]));
    }
}

#[test]
fn the_diagram_in_the_readme_is_drawn_from_the_example() {
    assert_same_text(&convert(BICYCLE, "part25", "dot"), &page("docs/bicycle.dot"));
    assert_contains(&page("docs/dialects.md"), &["(bicycle.svg)"]);
}

/// The anchors that GitHub gives to the headings of a page.
fn anchors(path: &Path) -> Vec<String> {
    let text = fs::read_to_string(path).unwrap().to_lowercase();
    let headings = text.lines().filter(|line| line.starts_with('#'));
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().replace(' ', "-");
        words.replace(|it: char| !it.is_alphanumeric() && !"-_".contains(it), "")
    };
    headings.map(anchor).collect()
}

#[test]
fn links_between_pages_lead_somewhere() {
    for name in references().into_iter().chain(["docs/tutorial.md".to_owned()]) {
        let path = in_project(&name);
        for rest in page(&name).split("](").skip(1) {
            let link = rest.split(')').next().unwrap();
            if link.contains("://") {
                continue;
            }
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            assert!(target.exists(), "{name}: {link}");
            assert!(
                anchor.is_empty() || anchors(&target).iter().any(|it| it == anchor),
                "{name}: {link}"
            );
        }
    }
}
