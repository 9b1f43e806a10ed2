//! What UML tools need of our files. `judges::unpackaged` asks their own readers.

use std::collections::HashSet;

use roxmltree::Document;

use crate::{
    round_trips::assert_uml2_loses_nothing,
    support::{
        ORCHARD, Workdir, XMI_DIALECTS, assert_contains, convert, facts::Facts, in_project, read,
        without_records, workdir::Run,
    },
};

pub const WORKSHOP: &str = include_str!("../fixtures/workshop.exp");
pub const UML_2: [&str; 5] = ["xmi-2.1", "xmi-2.5", "eclipse", "ea", "cxmi"];

/// The workshop under `uml2` and those overlays of `tests/fixtures`.
pub fn overlaid(overlays: &[&str], dialect: &str) -> String {
    let workdir = Workdir::new();
    workdir.write("workshop.exp", WORKSHOP);
    let mut command = workdir.command(&format!("convert workshop.exp -m uml2 -d {dialect}"));
    for overlay in overlays {
        command.arg("--rules").arg(in_project("tests/fixtures").join(overlay));
    }
    Run::of(&mut command).succeeds().stdout
}

/// The texts and the values of attributes.
fn texts(xmi: &str) -> String {
    let document = Document::parse(xmi).unwrap();
    let values = document.descendants().flat_map(|node| node.attributes().map(|one| one.value()));
    let texts = document.descendants().filter(|node| node.is_text()).filter_map(|node| node.text());
    values.chain(texts).collect::<Vec<_>>().join("\n")
}

#[test]
fn no_list_refers_to_an_element_twice_and_repeats_come_back() {
    let xmi = convert(WORKSHOP, "uml2", "eclipse");
    for node in Document::parse(&xmi).unwrap().descendants() {
        for list in ["operands", "constrainedElement"].iter().filter_map(|key| node.attribute(*key))
        {
            let mut seen = HashSet::new();
            assert!(list.split(' ').all(|id| seen.insert(id)), "{list}");
        }
    }
    for dialect in ["xmi-2.5", "eclipse", "cxmi"] {
        assert_uml2_loses_nothing(&read(WORKSHOP), dialect);
    }
}

#[test]
fn only_what_has_an_owner_has_a_visibility() {
    for dialect in UML_2 {
        let xmi = convert(WORKSHOP, "uml2", dialect);
        let document = Document::parse(&xmi).unwrap();
        assert!(document.root_element().children().all(|top| !top.has_attribute("visibility")));
    }
}

#[test]
fn the_way_back_warns_where_a_tag_and_the_elements_disagree() {
    let (workdir, xmi) = (Workdir::new(), convert(WORKSHOP, "uml2", "xmi-2.5"));
    let back = |xmi: &str| workdir.pipe(xmi, "convert - -m uml2-to-express");
    assert!(!back(&xmi).succeeds().stderr.contains("warning"));
    for (old, new, message) in [
        (" awl plane\" supertype", "\" supertype", "the set has awl, plane"),
        ("isDisjoint=\"true\"", "isDisjoint=\"false\"", "isDisjoint says otherwise"),
        ("supertype=\"tool\"", "supertype=\"alarm\"", "no subtype of alarm"),
        ("supertype=\"tool\"", "supertype=\"grade\"", "refers to nothing usable"),
        ("operands=\"saw", "operands=\"grade saw", "something unusable"),
        ("sizes--upper\" value=\"3\"", "sizes--upper\" value=\"5\"", "an ARRAY has one size"),
        ("lowerBound=\"0\"", "lowerBound=\"nil\"", "is no integer"),
        ("order=\"1 2 1\"", "order=\"1 9 1\"", "does not fit"),
    ] {
        assert_contains(&xmi, &[old]);
        back(&xmi.replace(old, new)).exits(0, &["warning[note]", message]);
    }
    // A set and its generalization each name the other.
    let plane = r#""plane-is-tool" general="tool""#;
    let without = xmi.replace(&format!(r#"{plane} generalizationSet="tool.supertype""#), plane);
    back(&without.replace(" plane-is-tool\"", "\""))
        .exits(0, &["warning[note]", "have plane, but the set does not"]);
}

#[test]
fn a_profile_is_defined_for_eclipse_unless_that_is_turned_off() {
    let workdir = Workdir::new();
    for dialect in ["xmi-2.5", "cxmi"] {
        let command = format!("convert bicycle.exp -m uml2 -d {dialect}");
        assert_contains(
            &workdir.output(&command),
            &["xsi:schemaLocation=\"urn:express-xmi:profile:1 #", "<xmi:Extension", "EPackage"],
        );
        assert!(!workdir.output(&(command + " --var define_profiles=false")).contains("ecore"));
    }
}

#[test]
fn sysml_applies_its_profiles() {
    for dialect in ["xmi-2.5", "cxmi"] {
        assert_contains(
            &convert(WORKSHOP, "sysml", dialect),
            &["SysML/20150709/SysML.xmi#_SysML__0", "UML/20131001/StandardProfile.xmi#_0"],
        );
    }
    assert_contains(
        &convert(WORKSHOP, "sysml", "eclipse"),
        &[
            "xmlns:StandardProfile=\"http://www.eclipse.org/uml2/5.0.0/UML/Profile/Standard\"",
            "xmlns:sysml=\"http://www.eclipse.org/papyrus/sysml/1.6/SysML/Blocks\"",
            "pathmap://UML_PROFILES/Standard.profile.uml#_0",
            "pathmap://SysML16_PROFILES/SysML.profile.uml#SysML",
        ],
    );
}

#[test]
fn sysml_redefines_only_what_conforms() {
    let workdir = Workdir::new();
    let xmi = workdir
        .write("workshop.exp", WORKSHOP)
        .output("convert workshop.exp -m sysml -d eclipse --set redefinitions=conforming");
    let document = Document::parse(&xmi).unwrap();
    let redefining = document.descendants().filter(|node| node.has_attribute("redefinedProperty"));
    let owners: Vec<_> = redefining.filter_map(|node| node.parent()?.attribute("name")).collect();
    assert_eq!(owners, ["file", "adze"]);
    assert_eq!(xmi.matches("{redefines tool::twin}").count(), 1);
    assert_contains(&convert(&xmi, "part16", "express"), &[r"SELF\tool.twin : cutter;"]);
}

#[test]
fn with_a_prefix_two_models_share_no_id() {
    let workdir = Workdir::new();
    assert_contains(&workdir.output("list cameo"), &["--var id_prefix=\"\"\n      A word"]);
    let id = regex_lite::Regex::new(r#"xmi:(?:id|uuid)="([^"]*)""#).unwrap();
    for dialect in UML_2 {
        let [plain, first, second] = ["", "214", "a<b"].map(|prefix| {
            workdir.output(&format!(
                "convert bicycle.exp -m uml2 -d {dialect} --var id_prefix={prefix}"
            ))
        });
        let ids = |xmi: &str| -> HashSet<_> {
            id.captures_iter(&without_records(xmi)).map(|found| found[1].to_owned()).collect()
        };
        assert!(ids(&first).is_disjoint(&ids(&second)) && ids(&first).is_disjoint(&ids(&plain)));
        assert_eq!(Facts::of(&second).text(&[""]), Facts::of(&plain).text(&[""]));
        let [plain, second] = [plain, second].map(|it| convert(&it, "uml2-to-express", "express"));
        assert_eq!(plain, second);
    }
}

#[test]
fn staruml_has_a_flag_on_each_end() {
    let xmi = convert(ORCHARD, "part25", "staruml");
    assert_eq!(xmi.matches("isNavigable=").count(), xmi.matches("<ownedEnd").count());
    assert_eq!(xmi.matches("isNavigable=\"true\"").count(), xmi.matches("<navigableOwned").count());
    assert!(!convert(ORCHARD, "part25", "xmi-2.1").contains("isNavigable"));
}

#[test]
fn an_end_that_moves_to_its_association_is_redefined_by_a_comment() {
    for dialect in ["xmi-2.1", "ea"] {
        let xmi = convert(WORKSHOP, "uml2", dialect);
        assert!(!xmi.contains("redefinedProperty"));
        let back = convert(&xmi, "uml2-to-express", "express");
        assert_contains(
            &back,
            &[r"SELF\tool.twin RENAMED mate : file;", r"SELF\tool.twin : adze := SELF;"],
        );
        assert!(!back.contains("redefines"));
    }
}

#[test]
fn a_tag_on_any_element_is_in_every_dialect() {
    let bearers = "model package import class interface realization generalization set attribute \
        reference end association operation parameter enumeration literal library constraint \
        behavior instance comment";
    for dialect in XMI_DIALECTS {
        println!("{dialect}");
        let xmi = overlaid(&["interfaces", "tags"], dialect);
        Facts::of(&xmi);
        let texts = texts(&without_records(&xmi));
        for stereotype in ["Loose", "Plain", "Kept"] {
            for bearer in bearers.split(' ') {
                let value = format!("<{stereotype} & {bearer}>");
                assert_eq!(texts.matches(&value).count(), 1, "{value}");
            }
        }
    }
}

#[test]
fn uml_1_3_has_further_stereotypes_as_tagged_values() {
    let xmi = overlaid(&["interfaces", "tags"], "xmi-1.0");
    let value = |name: &str| {
        let tag = "Foundation.Extension_Mechanisms.TaggedValue";
        format!(">stereotype</{tag}.tag><{tag}.value>{name}<")
    };
    assert_contains(&xmi, &[&value("Loose"), &value("Plain"), &value("Kept")]);
}

#[test]
fn interfaces_signals_and_realizations_are_what_they_are() {
    for dialect in XMI_DIALECTS {
        let xmi = without_records(&overlaid(&["interfaces"], dialect));
        Facts::of(&xmi);
        // Two members of an interface, and two of a data type.
        let expected: &[_] = match dialect {
            "xmi-1.0" => {
                &[(".Interface xmi.id", 1), (".Signal xmi.id", 1), (".Abstraction xmi", 4)]
            }
            "xmi-1.1" | "xmi-1.2" => {
                &[("<UML:Interface ", 1), ("<UML:Signal ", 1), ("<UML:Abstraction ", 4)]
            }
            "xmi-2.0" => {
                &[("\"UML:Interface\"", 1), ("\"UML:Signal\"", 1), ("\"UML:Abstraction\"", 4)]
            }
            _ => &[
                ("\"uml:Interface\"", 1),
                ("\"uml:Signal\"", 1),
                ("<interfaceRealization ", 2),
                ("\"uml:Realization\"", 2),
            ],
        };
        for (part, count) in expected {
            assert_eq!(xmi.matches(part).count(), *count, "{part} in {dialect}");
        }
    }
}

#[test]
fn diagrams_show_them() {
    assert_contains(
        &overlaid(&["interfaces"], "dot"),
        &["«interface", "«signal»", "\"cutter\" -> \"saw\" [arrowtail=empty"],
    );
    for dialect in ["plantuml", "mermaid"] {
        assert_contains(
            &overlaid(&["interfaces"], dialect),
            &["<<interface", "<<signal>>", "c_cutter <|.. c_saw"],
        );
    }
}
