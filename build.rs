//! Makes a constant of each kind and each field of the built-in metamodels: see `src/graph/typed.rs`.

#[path = "src/data/entries.rs"]
mod entries;
#[allow(dead_code)]
#[path = "src/graph/metamodel/file.rs"]
mod file;

/// What those two files need of the crate. Here a text does not know its place.
mod data {
    pub(crate) use crate::entries::Entries;

    #[derive(serde::Deserialize)]
    #[serde(transparent)]
    pub(crate) struct Text {
        pub value: String,
    }
}

use std::{collections::BTreeSet, env, error::Error, fs, path::Path};

use file::{FieldFile, MetamodelFile};
use ron::{Options, extensions::Extensions};

/// Each field and each reverse edge: the kind that has it, its name, and its shape.
fn fields(file: &MetamodelFile) -> Vec<(&str, &str, &str)> {
    let mut all = Vec::new();
    for (kind, declared) in file.kinds.iter() {
        for (name, field) in declared.fields.iter() {
            let (shape, reverse_shape) = match field {
                FieldFile::Flag { .. } => ("Flag", ""),
                FieldFile::Integer { .. } => ("Integer", ""),
                FieldFile::Text { .. } => ("Text", ""),
                FieldFile::One { .. } => ("One", "Many"),
                FieldFile::Many { exclusive: true, .. } => ("Many", "One"),
                FieldFile::Many { .. } => ("Many", "Many"),
            };
            all.push((&*kind.value, &*name.value, shape));
            if let Some((to, Some(reverse))) = field.edge() {
                all.push((to, reverse, reverse_shape));
            }
        }
    }
    all
}

fn constants(file: &MetamodelFile) -> String {
    let (fields, mut names, mut lines) = (fields(file), Vec::new(), BTreeSet::new());
    for (id, (kind, _)) in file.kinds.iter().enumerate() {
        lines.insert(format!("pub const {}: KindId = KindId({id});\n", kind.value));
    }
    for &(kind, name, shape) in &fields {
        let id = names.iter().position(|&known| known == name).unwrap_or(names.len());
        names.extend((id == names.len()).then_some(name));
        let is_ambiguous = fields.iter().any(|other| other.1 == name && other.2 != shape);
        let spelt = if is_ambiguous { format!("{kind}_{name}") } else { name.to_owned() };
        let words = spelt.chars().flat_map(|it| [it.is_uppercase().then_some('_'), Some(it)]);
        let constant = String::from_iter(words.flatten()).trim_start_matches('_').to_uppercase();
        let value = format!("{shape}Field {{ id: FieldId({id}), name: {name:?} }}");
        lines.insert(format!("pub const {constant}: {shape}Field = {value};\n"));
    }
    format!("{}pub(super) const FIELD_NAMES: &[&str] = &{names:?};\n", String::from_iter(lines))
}

fn main() -> Result<(), Box<dyn Error>> {
    // Both folders are embedded whole, so a new file there must trigger a rebuild.
    println!("cargo::rerun-if-changed=rules");
    println!("cargo::rerun-if-changed=templates");
    let options = Options::default().with_default_extension(Extensions::IMPLICIT_SOME);
    let mut code = String::new();
    for name in ["express", "uml", "changes"] {
        let path = format!("rules/metamodels/{name}.ron");
        let file = options.from_str(&fs::read_to_string(&path)?);
        code += &format!(
            "#[allow(dead_code, non_upper_case_globals)]\npub(crate) mod {name} {{\n\
             use super::{{FieldId, KindId, typed::*}};\n{}}}\n",
            constants(&file.map_err(|error| format!("{path}:{error}"))?)
        );
    }
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("metamodels.rs"), code)?)
}
