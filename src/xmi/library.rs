//! The standard libraries that models refer to. They are known by name, and never fetched.

const FILES: [&str; 7] = [
    "PrimitiveTypes.xmi",
    "StandardProfile.xmi",
    "SysML.xmi",
    "SysML-Standard-Library.uml",
    "UML.xmi",
    "uml.xml",
    "UMLPrimitiveTypes.library.uml",
];

const PLACES: [&str; 9] = [
    "www.omg.org/",
    "schema.omg.org/",
    "www.eclipse.org/",
    "platform:/plugin/",
    "pathmap://UML",
    "pathmap://SysML",
    "pathmap://PAPYRUS",
    "pathmap://GENMYMODEL",
    "argouml.org/profiles/",
];

/// The types of UML's own library.
pub(super) const STANDARD_TYPES: [&str; 5] =
    ["Boolean", "Integer", "Real", "String", "UnlimitedNatural"];

const OTHER_PRIMITIVES: [&str; 10] =
    ["Number", "Complex", "boolean", "byte", "char", "double", "float", "int", "long", "short"];

/// Whether the part of an href before `#` names a standard library.
pub(super) fn is_library(location: &str) -> bool {
    let place = location.trim_start_matches("https://").trim_start_matches("http://");
    let file = location.rsplit('/').next().unwrap_or_default();
    PLACES.iter().any(|start| place.starts_with(start))
        || FILES.iter().any(|known| known.eq_ignore_ascii_case(file))
}

/// The name of the library element at `href`, and whether it is a primitive type. Each tool
/// spells the ids differently, but all end with the name and perhaps a word for its metaclass.
pub(super) fn element_at(href: &str) -> (&str, bool) {
    let mut words = href.rsplit(|character: char| !character.is_alphanumeric());
    let name =
        words.find(|word| !word.is_empty() && *word != "PackageableElement").unwrap_or("unnamed");
    (
        name,
        STANDARD_TYPES.contains(&name)
            || OTHER_PRIMITIVES.contains(&name)
            || href.contains("PrimitiveTypes"),
    )
}
