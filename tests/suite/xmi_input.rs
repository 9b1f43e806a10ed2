//! UML and SysML as tools save it.

use crate::support::{Workdir, assert_contains, assert_same_text, convert, read};

const AS_ATTRIBUTES: &str = r#"<?xml version="1.0"?>
<xmi:XMI xmlns:xmi="http://www.omg.org/spec/XMI/20131001" xmlns:uml="http://www.eclipse.org/uml2/5.0.0/UML" xmlns:s="urn:sysml">
  <uml:Model xmi:id="m" name="pond">
    <packagedElement xmi:type="uml:Class" xmi:id="animal" name="Animal" isAbstract="true"/>
    <packagedElement xmi:type="uml:Class" xmi:id="frog" name="Frog">
      <generalization xmi:id="g" general="animal"/>
      <ownedAttribute xmi:id="calls" name="calls" isOrdered="true" isUnique="false">
        <type href="pathmap://UML_LIBRARIES/UMLPrimitiveTypes.library.uml#String"/>
        <lowerValue xmi:type="uml:LiteralInteger"/>
        <upperValue xmi:type="uml:LiteralUnlimitedNatural" value="*"/>
      </ownedAttribute>
    </packagedElement>
    <xmi:Extension extender="vendor"><packagedElement xmi:type="uml:Class" xmi:id="hidden" name="Hidden"/></xmi:Extension>
  </uml:Model>
  <s:Block xmi:id="b" base_Class="frog"/>
</xmi:XMI>"#;

const AS_ELEMENTS: &str = r#"<x:XMI xmlns:x="http://www.omg.org/spec/XMI/20110701" xmlns:u="http://www.omg.org/spec/UML/20110701">
  <u:Package x:id="m" x:type="u:Package"><name>pond</name>
    <packagedElement x:id="animal" x:type="u:Class"><name>Animal</name><isAbstract>true</isAbstract></packagedElement>
    <packagedElement x:id="frog" x:type="u:Class"><name>Frog</name>
      <generalization x:id="g" x:type="u:Generalization"><general x:idref="animal"/></generalization>
      <ownedAttribute x:id="calls" x:type="u:Property"><name>calls</name><isOrdered>true</isOrdered><isUnique>false</isUnique>
        <type href="http://www.omg.org/spec/UML/20110701/PrimitiveTypes.xmi#String"/>
        <lowerValue x:id="l" x:type="u:LiteralInteger"/>
        <upperValue x:id="h" x:type="u:LiteralUnlimitedNatural"><value>*</value></upperValue>
      </ownedAttribute>
    </packagedElement>
  </u:Package>
</x:XMI>"#;

const POND: &str = "SCHEMA pond;

ENTITY Animal
  ABSTRACT SUPERTYPE OF (Frog);
END_ENTITY;

ENTITY Frog
  SUBTYPE OF (Animal);
  calls : OPTIONAL LIST [1:?] OF STRING;
END_ENTITY;

END_SCHEMA;
";

#[test]
fn features_may_be_attributes_or_elements_under_any_prefix() {
    assert_same_text(POND, &convert(AS_ATTRIBUTES, "part16", "express"));
    assert_same_text(POND, &convert(AS_ELEMENTS, "part16", "express"));
}

#[test]
fn the_kind_and_the_encoding_are_told_from_the_content() {
    let utf16: Vec<_> =
        format!("\u{feff}{AS_ATTRIBUTES}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_same_text(POND, &Workdir::new().write("pond.txt", utf16).output("convert pond.txt"));
}

#[test]
fn a_reference_leads_into_a_neighbouring_file() {
    let workdir = Workdir::new();
    let library = "pathmap://UML_LIBRARIES/UMLPrimitiveTypes.library.uml#String";
    workdir.write("model/pond.xmi", AS_ATTRIBUTES.replace(library, "../My%20types.xmi#sound"));
    workdir.run("convert model/pond.xmi").exits(0, &["missing-file", "pond.xmi:8:", "types.xmi"]);
    let types = r#"<uml:Package xmi:id="t" name="types"><packagedElement xmi:type="uml:Enumeration" xmi:id="sound" name="Sound">
        <ownedLiteral xmi:id="croak" name="croak"/></packagedElement></uml:Package>"#;
    workdir.write("My types.xmi", types);
    assert_contains(
        &workdir.output("convert model/pond.xmi"),
        &["TYPE Sound = ENUMERATION OF (croak);", "OF Sound;"],
    );
    workdir.edit("My types.xmi", r#""sound""#, r#""noise""#);
    workdir.run("convert model/pond.xmi").exits(0, &["dangling-reference", "pond.xmi:8:", "sound"]);
}

#[test]
fn mistakes_are_located() {
    let workdir = Workdir::new();
    for (old, new, words) in [
        (r#"general="animal""#, r#"general="frog""#, ["subtype-cycle", "pond.xmi:5:"]),
        ("</ownedAttribute>", "", ["error[xml]", "pond.xmi:12:"]),
    ] {
        workdir
            .write("pond.xmi", AS_ATTRIBUTES.replace(old, new))
            .run("convert pond.xmi")
            .exits(1, &words);
    }
}

#[test]
fn schema_picks_the_package() {
    let workdir = Workdir::new();
    workdir
        .write("orchard.exp", crate::support::ORCHARD)
        .output("convert orchard.exp -m sysml -o orchard.xmi");
    let nursery = workdir.output("convert orchard.xmi --schema nursery");
    assert_contains(&nursery, &["SCHEMA nursery;", "ENTITY tree;", "TYPE metres = REAL;"]);
    assert!(!nursery.contains("worker"));
    workdir.run("convert orchard.xmi --schema nursry").exits(1, &["`nursery`"]);
}

#[test]
fn names_and_comments_cannot_break_the_express() {
    let hostile = AS_ATTRIBUTES
        .replace(
            r#"name="Frog">"#,
            r#"name="END_ENTITY; (* é"><ownedComment xmi:id="c" body="*) ENTITY x; (* -- (*"/>"#,
        )
        .replace(r#"name="calls""#, r#"name="WHERE""#);
    for mapping in ["part16", "uml2-to-express"] {
        let express = convert(&hostile, mapping, "express");
        assert_contains(&express, &["ENTITY END_ENTITY_\n", "WHERE_ :"]);
        assert_eq!(
            crate::support::outline::structure(&crate::support::format(&read(&express))).len(),
            2
        );
    }
}
