//! The diagrams of published schemas and models.

use super::{all_schemas, files};
use crate::support::{apply, drawings::Drawings, ok};

#[test]
#[ignore = "needs the corpus"]
fn every_entity_of_a_published_schema_is_on_a_tidy_diagram() {
    for (index, model) in all_schemas().enumerate() {
        let drawings = Drawings::of(&apply(["part25", "uml2"][index % 2], &model));
        drawings.assert_tidy(40);
        let subjects = drawings.subjects();
        for entity in model.schemas().flat_map(|schema| schema.entities()) {
            assert!(subjects.contains(&entity.name().to_lowercase()), "{}", entity.name());
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_models_of_tools_get_tidy_diagrams() {
    for path in [files("corpus/tool-files", "."), files("corpus/uml-exports", ".")].concat() {
        let drawings = Drawings::of(&(&ok(express_xmi::Input::new().path(&path).read())).into());
        assert!(drawings.contents().len() > 1, "{path:?}");
        drawings.assert_tidy(40);
    }
}
