//! What must hold for any text. The fuzz targets in `tests/fuzz` and the property tests share it.

use std::{path::Path, sync::LazyLock};

use express_xmi::{Conversion, Dialect, Input, Mapping};

/// Each finding has a place, and the graph of code is whole. Gives whether the text was sound enough to try that.
pub fn check(text: &str) -> bool {
    static FAULTS: LazyLock<Dialect> = LazyLock::new(|| {
        let folders = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors();
        let mut places = folders.map(|folder| folder.join("tests/fixtures/code-graph"));
        Dialect::load(places.find(|place| place.is_dir()).unwrap()).unwrap()
    });
    let input = Input::new().text("fuzz.exp", text);
    let (Ok(findings), Ok(model)) = (input.check(), input.read()) else { return false };
    assert!(findings.iter().all(|finding| finding.location().is_some()));
    if model.language() == FAULTS.language() {
        assert_eq!(FAULTS.render(&Conversion::from(&model)).unwrap(), "");
    }
    model.language() == FAULTS.language()
}

/// Renaming every declaration, attribute and item leaves code that had no finding without one.
/// Gives whether the text had none.
pub fn rename(text: &str) -> bool {
    static TOOLS: LazyLock<[(Mapping, Dialect); 2]> = LazyLock::new(|| {
        [("uml2", "eclipse"), ("uml2-to-express", "express")].map(|(mapping, dialect)| {
            (Mapping::load(mapping).unwrap(), Dialect::load(dialect).unwrap())
        })
    });
    let convert = |text: &str, (mapping, dialect): &(Mapping, Dialect)| {
        dialect.render(&mapping.apply(&Input::new().text("fuzz", text).read().ok()?).ok()?).ok()
    };
    let is_clean =
        |text: &str| Input::new().text("fuzz", text).check().is_ok_and(|all| all.is_empty());
    let Some(xmi) = convert(text, &TOOLS[0]) else { return false };
    let back = convert(&with_new_names(&xmi), &TOOLS[1]);
    let was_clean = convert(&xmi, &TOOLS[1]).is_some_and(|unchanged| is_clean(&unchanged));
    if was_clean {
        let back = back.unwrap();
        assert!(is_clean(&back), "{back}\n{:?}", Input::new().text("back", &*back).check());
    }
    was_clean
}

/// Adds `_new` to the name of each element whose id ends with that name.
pub fn with_new_names(xmi: &str) -> String {
    let rename = |line: &str| {
        let (before, rest) = line.split_once("\" name=\"")?;
        let (name, after) = rest.split_once('"')?;
        let id = before.split_once("xmi:id=\"")?.1;
        let is_declared =
            id.rsplit('.').next()?.eq_ignore_ascii_case(name) && !id.starts_with("_.");
        is_declared.then(|| format!("{before}\" name=\"{name}_new\"{after}"))
    };
    xmi.lines().map(|line| rename(line).unwrap_or(line.to_owned()) + "\n").collect()
}
