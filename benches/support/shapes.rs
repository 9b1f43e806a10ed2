//! The declarations of schemas whose shape would make a careless algorithm quadratic or worse.

/// Each entity is a subtype of the one before, and narrows an attribute of the first.
pub fn chain(entities: usize) -> impl Iterator<Item = String> {
    (0..entities).map(|index| match index {
        0 => "ENTITY e0; next : e0; END_ENTITY;\n".to_owned(),
        _ => format!("ENTITY e{index} SUBTYPE OF (e{}); a{index} : REAL; SELF\\e0.next : e{index}; END_ENTITY;\n", index - 1),
    })
}

/// Layers of two entities, each a subtype of both in the layer above.
pub fn diamonds(entities: usize) -> impl Iterator<Item = String> {
    (0..entities).map(|index| match index - index % 2 {
        0 => format!("ENTITY e{index}; a{index} : REAL; END_ENTITY;\n"),
        layer => format!(
            "ENTITY e{index} SUBTYPE OF (e{}, e{}); a{index} : e0; WHERE a0 > a1; END_ENTITY;\n",
            layer - 2,
            layer - 1
        ),
    })
}

/// One select of all the entities, each of which uses it.
pub fn select(entities: usize) -> impl Iterator<Item = String> {
    let members = (1..entities).map(|index| format!(", e{index}"));
    let select = ["TYPE anything = SELECT (e0".into()]
        .into_iter()
        .chain(members)
        .chain(["); END_TYPE;\n".into()]);
    (0..entities)
        .map(|index| format!("ENTITY e{index}; about : anything; END_ENTITY;\n"))
        .chain(select)
}

/// Each select lists an entity and the select before it.
pub fn nested_selects(entities: usize) -> impl Iterator<Item = String> {
    (0..entities).map(|index| {
        let inner = index.checked_sub(1).map_or(String::new(), |before| format!(", s{before}"));
        format!(
            "ENTITY e{index}; about : s{index}; END_ENTITY; TYPE s{index} = SELECT (e{index}{inner}); END_TYPE;\n"
        )
    })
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

/// Each entity reads, through one select of all, an attribute that each of them has.
pub fn reads_through_a_select(entities: usize) -> impl Iterator<Item = String> {
    let members = String::from_iter((1..entities).map(|index| format!(", e{index}")));
    let entity = |index| {
        format!(
            "ENTITY e{index}; size : REAL; peer : anything; WHERE peer.size > {index}; END_ENTITY;\n"
        )
    };
    (0..entities).map(entity).chain([format!("TYPE anything = SELECT (e0{members}); END_TYPE;\n")])
}

/// Each entity tests for a type whose name is nearly that of all the others.
pub fn slips_in_strings(entities: usize) -> impl Iterator<Item = String> {
    (0..entities).map(|index| {
        format!(
            "ENTITY crate_{index}; WHERE 'GENERATED.CARTE_{index}' IN TYPEOF(SELF); END_ENTITY;\n"
        )
    })
}

/// Each entity has a nested list of the first, with bounds of its own.
pub fn aggregates_of_one_entity(entities: usize) -> impl Iterator<Item = String> {
    (0..entities).map(|index| {
        format!("ENTITY e{index}; grid : LIST OF LIST [0:{index}] OF e0; END_ENTITY;\n")
    })
}

/// Each subtype derives the attribute that the rule of their supertype reads.
pub fn derivations(entities: usize) -> impl Iterator<Item = String> {
    (0..entities).map(|index| match index {
        0 => "ENTITY e0; size : REAL; WHERE size >= 0.0; END_ENTITY;\n".to_owned(),
        _ => format!("ENTITY e{index} SUBTYPE OF (e0); DERIVE SELF\\e0.size : REAL := {index}.5; END_ENTITY;\n"),
    })
}

/// One function with that many ways out.
pub fn early_returns(count: usize) -> impl Iterator<Item = String> {
    let head = "ENTITY e0; size : INTEGER; WHERE is_listed(size); END_ENTITY; FUNCTION is_listed(size : INTEGER) : BOOLEAN;\n";
    let ways = (0..count).map(|index| format!("IF size = {index} THEN RETURN (TRUE); END_IF;\n"));
    [head.to_owned()].into_iter().chain(ways).chain(["RETURN (FALSE); END_FUNCTION;\n".to_owned()])
}

/// A UML model whose classes all have one name.
pub fn namesakes(classes: usize) -> String {
    let class = |index| {
        format!("<packagedElement xmi:type=\"uml:Class\" xmi:id=\"_{index}\" name=\"crate\"/>\n")
    };
    format!(
        "<uml:Package xmi:id=\"_\" name=\"generated\">\n{}</uml:Package>",
        String::from_iter((0..classes).map(class))
    )
}
