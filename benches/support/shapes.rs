//! Schemas whose shape would make a careless algorithm quadratic or worse.

fn schema(body: impl Iterator<Item = String>) -> String {
    format!("SCHEMA generated;\n{}END_SCHEMA;\n", body.collect::<String>())
}

/// Each entity is a subtype of the one before, and narrows an attribute of the first.
pub fn chain(entities: usize) -> String {
    schema((0..entities).map(|index| match index {
        0 => "ENTITY e0; next : e0; END_ENTITY;\n".to_owned(),
        _ => format!("ENTITY e{index} SUBTYPE OF (e{}); a{index} : REAL; SELF\\e0.next : e{index}; END_ENTITY;\n", index - 1),
    }))
}

/// Layers of two entities, each a subtype of both in the layer above.
pub fn diamonds(entities: usize) -> String {
    schema((0..entities).map(|index| match index - index % 2 {
        0 => format!("ENTITY e{index}; a{index} : REAL; END_ENTITY;\n"),
        layer => format!(
            "ENTITY e{index} SUBTYPE OF (e{}, e{}); a{index} : e0; WHERE a0 > a1; END_ENTITY;\n",
            layer - 2,
            layer - 1
        ),
    }))
}

/// One select of all the entities, each of which uses it.
pub fn select(entities: usize) -> String {
    let members: Vec<_> = (0..entities).map(|index| format!("e{index}")).collect();
    let select = format!("TYPE anything = SELECT ({}); END_TYPE;\n", members.join(", "));
    schema(
        members
            .iter()
            .map(|name| format!("ENTITY {name}; about : anything; END_ENTITY;\n"))
            .chain([select]),
    )
}

/// One module of a library: it uses all of two earlier ones, and extends their select.
pub fn module(index: usize) -> String {
    let Some(before) = index.checked_sub(1) else {
        return "SCHEMA m0; ENTITY e0; END_ENTITY; TYPE s0 = EXTENSIBLE SELECT; END_TYPE; END_SCHEMA;\n".into();
    };
    format!(
        "SCHEMA m{index}; USE FROM m{before}; USE FROM m{};
         ENTITY e{index} SUBTYPE OF (e{0}); previous : e{before}; names : SET OF STRING; END_ENTITY;
         TYPE s{index} = SELECT BASED_ON s0 WITH (e{index}); END_TYPE; END_SCHEMA;\n",
        index / 2
    )
}
