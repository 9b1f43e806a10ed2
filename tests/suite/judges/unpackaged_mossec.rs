//! AP243's SysML, against the JSON schema that its committee generated from it.

use std::collections::{BTreeMap, BTreeSet};

use express_xmi::{Input, schema::Entity};
use serde_json::Value;

use super::unpackaged::folder;
use crate::support::{apply, ok, read, render};

/// By name: whether it is required, whether it has many values, and its type if that is a block.
type Properties = BTreeMap<String, (bool, bool, Option<String>)>;

fn published(object: &Value) -> Properties {
    let required = object["required"].as_array().cloned().unwrap_or_default();
    let all = object["properties"].as_object().unwrap().iter().filter(|(name, _)| *name != "$href");
    all.map(|(name, value)| {
        let target = value.get("items").unwrap_or(value)["$ref"].as_str().unwrap_or_default();
        let target = target.rsplit('/').next().unwrap();
        let block = target.strip_suffix("Reference").or(target.strip_suffix("Part"));
        let is_required = required.contains(&name.as_str().into());
        (name.clone(), (is_required, value["type"] == "array", block.map(str::to_owned)))
    })
    .collect()
}

fn ours(entity: Entity, blocks: &BTreeSet<&str>) -> Properties {
    let all = entity.attributes().map(|it| {
        let block = it.named_type().map(|it| it.name()).filter(|it| blocks.contains(it));
        let facts = (!it.is_optional(), it.domain().contains(" OF "), block.map(str::to_owned));
        // A reserved word has gained an underscore.
        (it.name().trim_end_matches('_').to_owned(), facts)
    });
    all.collect()
}

#[test]
#[ignore = "needs STEP's library in the folder SMRL"]
fn each_entity_of_ap243_has_the_properties_of_its_json_schema() {
    let mossec = folder("SMRL").join("domain_models/mossec");
    let model = ok(Input::new().path(mossec.join("Domain_model.xmi")).read());
    let files =
        BTreeSet::from_iter(model.warnings().iter().map(|it| it.message().split('`').nth(1)));
    assert!(model.warnings().iter().all(|it| it.code() == "missing-file"));
    assert_eq!(files.len(), model.warnings().len());

    let json: Value =
        serde_json::from_slice(&std::fs::read(mossec.join("DomainModel.json")).unwrap()).unwrap();
    let schemas = json["components"]["schemas"].as_object().unwrap();
    let blocks = BTreeSet::from_iter(schemas.keys().filter_map(|it| it.strip_suffix("Reference")));
    let objects = schemas.iter().filter_map(|(name, it)| Some((name, it["properties"].get(name)?)));
    let express = read(&render("express", &apply("part16", &model)));
    let schema = express.schemas().next().unwrap();
    let mut others =
        BTreeSet::from_iter(schema.entities().filter(|it| !it.is_abstract()).map(|it| it.name()));
    for (name, object) in objects {
        let entity = schema.find(name).and_then(|it| it.as_entity()).expect(name);
        assert_eq!(ours(entity, &blocks), published(object), "{name}");
        others.remove(&**name);
    }
    // The core model has these, and the JSON writes each as a string.
    let stand_ins =
        ["DateTimeString", "ExternalOwlClass", "ExternalOwlObject", "ExternalUnit", "Uri"];
    assert_eq!(Vec::from_iter(others), stand_ins);
}
