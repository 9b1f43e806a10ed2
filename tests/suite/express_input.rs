//! EXPRESS as people keep it: in many files, in any encoding, or as XML.

use express_xmi::Input;

use crate::support::{
    BICYCLE, Workdir, apply, assert_contains, assert_same_text, convert, facts::Facts, format, ok,
    read, render, schema,
};

fn library() -> Workdir {
    let workdir = Workdir::new();
    workdir
        .write("top.exp", "SCHEMA top; USE FROM middle (b AS c); ENTITY t; x : c; END_ENTITY; END_SCHEMA;")
        .write("lib/1.exp", "SCHEMA Middle; USE FROM bottom (a AS b); REFERENCE FROM top; END_SCHEMA;")
        .write(
            "lib/deep/2.txt",
            "SCHEMA bottom; ENTITY a; s : choice; END_ENTITY; TYPE choice = SELECT (a, unseen); END_TYPE;
             ENTITY unseen; END_ENTITY; END_SCHEMA;",
        )
        .write("lib/broken.exp", "SCHEMA broken; ENTITY (((")
        .write("lib/picture.png", [0x89, 0, 1, 2, 3]);
    workdir
}

#[test]
fn schemas_are_found_by_name_through_renames_and_cycles() {
    let facts = Facts::of(&library().output("convert top.exp -I lib"));
    assert_eq!(
        facts.starting("package"),
        ["package Top.Bottom", "package Top.Middle", "package Top.Top"]
    );
    facts.include(
        "association x: T reverse-of-x [0..*] -- >A x [1..1]
         import A into Top as C",
    );
}

#[test]
fn an_implicitly_interfaced_select_is_pruned_to_what_is_visible() {
    let facts = Facts::of(&library().output("convert top.exp -I lib"));
    assert_eq!(facts.starting("constraint xor"), ["constraint xor on A"]);
    assert_eq!(facts.count("class Bottom.Unseen"), 0);
}

#[test]
fn files_folders_and_standard_input_give_the_same() {
    let workdir = library();
    let expected = workdir.output("convert top.exp -I lib");
    assert_same_text(&expected, &workdir.output("convert top.exp lib/1.exp lib/deep"));
    assert_same_text(&expected, &workdir.output("convert . --schema TOP"));
    let piped = workdir.pipe(&workdir.read("top.exp"), "convert - -I lib");
    assert_same_text(&expected, &piped.succeeds().stdout);
}

#[test]
fn a_subtype_constraint_and_an_extension_reach_across_schemas() {
    let source = "SCHEMA own; USE FROM base;
        ENTITY b SUBTYPE OF (a); END_ENTITY;
        TYPE wider = SELECT BASED_ON open WITH (b); END_TYPE;
        SUBTYPE_CONSTRAINT c FOR a; ABSTRACT SUPERTYPE; END_SUBTYPE_CONSTRAINT; END_SCHEMA;
        SCHEMA base; ENTITY a; END_ENTITY; TYPE open = EXTENSIBLE SELECT; END_TYPE; END_SCHEMA;";
    Facts::of(&convert(source, "part25", "xmi-1.2")).include(
        "class Base.A abstract
         association selection_of: <>Open [0..*] -- >B [0..1]",
    );
}

#[test]
fn a_library_that_is_unclear_names_the_candidates_and_the_way_out() {
    let workdir = library();
    workdir
        .run("convert top.exp")
        .exits(1, &["missing-schema", "`middle`", "top.exp:1:22", "-I DIR"]);
    workdir.run("convert top.exp -I lib --schema botom").exits(1, &["missing-schema", "`bottom`"]);
    workdir.write("two.exp", "SCHEMA a; END_SCHEMA; SCHEMA b; END_SCHEMA;");
    workdir.run("convert two.exp").exits(1, &["ambiguous-context", "`a`, `b`", "--schema a"]);
    workdir.write(
        "lib/copy.exp",
        workdir.read("lib/1.exp").replace("END_SCHEMA", "ENTITY more; END_ENTITY; END_SCHEMA"),
    );
    workdir
        .run("convert top.exp -I lib")
        .exits(1, &["duplicate-schema", "1.exp", "copy.exp", "remove one"]);
    workdir.run("convert top.exp lib/1.exp -I lib").succeeds();
}

#[test]
fn a_file_gives_the_same_however_it_was_saved() {
    let clean = BICYCLE.replace("for repair", "for répair");
    let utf16 = |order: fn(u16) -> [u8; 2], text: &str| {
        text.encode_utf16().flat_map(order).collect::<Vec<_>>()
    };
    let variants: [(&str, Vec<u8>); 11] = [
        ("UTF-8 with a mark", format!("\u{feff}{clean}").into()),
        ("UTF-16LE", utf16(u16::to_le_bytes, &format!("\u{feff}{clean}"))),
        ("UTF-16BE", utf16(u16::to_be_bytes, &format!("\u{feff}{clean}"))),
        ("UTF-16LE without a mark", utf16(u16::to_le_bytes, &clean)),
        ("Windows-1252", clean.chars().map(|one| one as u8).collect()),
        ("CR LF", clean.replace('\n', "\r\n").into()),
        ("CR", clean.replace('\n', "\r").into()),
        ("tabs and form feeds", clean.replace("  ", "\t").replace("\n\n", "\n\x0c\n").into()),
        ("no-break spaces", clean.replace("  ", "\u{a0}\u{a0}").into()),
        ("Ctrl-Z", format!("{clean}\x1a").into()),
        ("no last line end", clean.trim_end().into()),
    ];
    for (name, bytes) in variants {
        println!("{name}");
        assert_same_text(&clean, &format(&ok(Input::new().text(name, bytes).read())));
    }
}

#[test]
fn letter_case_does_not_matter_to_part_25() {
    let expected = convert(BICYCLE, "part25", "xmi-1.2");
    for source in [BICYCLE.to_uppercase(), BICYCLE.to_lowercase()] {
        assert_same_text(&expected, &convert(&source, "part25", "xmi-1.2"));
    }
}

#[test]
fn what_is_no_schema_is_told_apart() {
    let workdir = Workdir::new();
    for (contents, what) in [
        (&b"ISO-10303-21;\nHEADER;"[..], "a STEP data file"),
        (b" \n", "is empty"),
        (b"PK\x03\x04\0\0", "a ZIP archive"),
        (b"\x7fELF\x02\0\0\x01", "a binary file"),
        (b"<html/>", "neither a schema nor a model"),
        (b"-- nothing yet", "no SCHEMA"),
    ] {
        workdir.write("odd.exp", contents).run("convert odd.exp").exits(1, &["wrong-input", what]);
    }
}

#[test]
fn the_xml_form_gives_the_same_as_the_text() {
    let [xml, text] =
        [include_str!("../fixtures/canteen.xml"), include_str!("../fixtures/canteen.exp")]
            .map(read);
    assert_same_text(&format(&text), &format(&xml));
    let [xml, text] = [xml, text].map(|model| render("xmi-2.5", &apply("uml2", &model)));
    assert_same_text(&text, &xml);
}

#[test]
fn a_mistake_in_the_xml_form_is_located_in_the_xml() {
    let workdir = Workdir::new();
    workdir.write("canteen.xml", include_str!("../fixtures/canteen.xml"));
    workdir.edit("canteen.xml", r#"<typename name="title"/>"#, r#"<typename name="titel"/>"#);
    workdir
        .run("check canteen.xml")
        .exits(1, &["undefined-name", "canteen.xml:12:", "did you mean `title`"]);
}

#[test]
fn an_external_entity_is_not_read() {
    let workdir = Workdir::new();
    workdir.write("name.txt", "private").write(
        "entity.xml",
        r#"<!DOCTYPE express [<!ENTITY name SYSTEM "name.txt">]>
           <express><schema name="s"><description>&name;</description></schema></express>"#,
    );
    let run = workdir.run("format entity.xml");
    assert!(matches!(run.status, Some(0 | 1)));
    assert!(!run.stdout.contains("private") && !run.stderr.contains("private"));
}

#[test]
fn nesting_past_the_limits_is_refused_briefly() {
    let deep = |open: &str, middle: &str, close: &str| {
        [&open.repeat(50_000), middle, &close.repeat(50_000)].concat()
    };
    for source in [
        schema(&format!("CONSTANT c : INTEGER := {}; END_CONSTANT;", deep("(", "1", ")"))),
        schema(&format!("CONSTANT c : INTEGER := {}; END_CONSTANT;", deep("NOT ", "1", ""))),
        schema(&format!("TYPE t = {}; END_TYPE;", deep("SET OF ", "REAL", ""))),
        schema(&format!("ENTITY e SUPERTYPE OF ({}); END_ENTITY;", deep("ONEOF(", "e", ")"))),
        schema(&format!("PROCEDURE p; {} END_PROCEDURE;", deep("BEGIN ", ";", " END;"))),
        schema(&deep("PROCEDURE p; ", "", " END_PROCEDURE;")),
        format!("<express>{}</express>", deep("<schema>", "", "</schema>")),
    ] {
        let message = Input::new().text("deep", source).read().unwrap_err().to_string();
        assert_contains(&message, &["error[limit]"]);
        assert!(message.len() < 2000, "{} bytes", message.len());
    }
}

#[test]
fn long_chains_need_no_deep_stack() {
    let link = |index: usize| {
        let next = index + 1;
        format!(
            "ENTITY e{next} SUBTYPE OF (e{index}); END_ENTITY; TYPE t{next} = t{index}; END_TYPE;"
        )
    };
    let source = schema(&format!(
        "ENTITY e0; END_ENTITY; TYPE t0 = REAL; END_TYPE; {}",
        (0..5000).map(link).collect::<String>()
    ));
    let model = read(&source);
    for mapping in crate::support::MAPPINGS_TO_UML {
        assert_eq!(apply(mapping, &model).summary().mapped, 10_003, "{mapping}");
    }
}

/// A large file is parsed in parts, which begin at lines that look like declarations.
#[test]
fn a_large_file_is_not_cut_inside_a_remark_a_string_or_a_function() {
    let decoy = "ENTITY decoy;\nEND_ENTITY;\n".repeat(40);
    let real = |index| {
        format!(
            "(*\n{decoy}*)\nENTITY e{index};\nWHERE\n  w : '\n{decoy}' <> '';\nEND_ENTITY; -- after {index}\n\
             FUNCTION f{index} : REAL;\nENTITY inner;\nEND_ENTITY;\nRETURN (1.0);\nEND_FUNCTION;\n"
        )
    };
    let source = schema(&(0..400).map(real).collect::<String>());
    let conversion = apply("uml2", &read(&source));
    assert_eq!(conversion.summary().mapped, 1 + 400 * 5);
    assert_eq!(Facts::of(&render("xmi-2.5", &conversion)).count("class"), 400);
    let faulty =
        source.replace("ENTITY e390;", "ENTITY e390 x;").replace("ENTITY e9;", "ENTITY e9 x;");
    let error = Input::new().text("large", faulty).read().unwrap_err();
    assert_eq!(error.diagnostics().len(), 2, "{error}");
}

#[test]
fn the_parts_of_a_large_file_keep_their_remarks_and_their_doubtful_names() {
    let entity = |index| {
        format!(
            "-- Before {index}.\nENTITY e{index};\n  a : REAL;\nWHERE\n  w : a > 0;\nEND_ENTITY; -- After {index}.\n\n"
        )
    };
    let source = format!("SCHEMA s;\n\n{}END_SCHEMA;\n", (0..8000).map(entity).collect::<String>());
    assert_same_text(&source, &format(&read(&source)));
    let doubtful =
        read(&source.replace("w : a > 0;\nEND_ENTITY; -- After 7900.", "w : b > 0;\nEND_ENTITY;"));
    assert_eq!(doubtful.warnings().len(), 1);
    assert_contains(&doubtful.warnings()[0].to_string(), &["`b`", "`e7900`"]);
}
