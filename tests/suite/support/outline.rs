//! Views of formatted EXPRESS that do not depend on the order of its declarations.

/// The paragraphs of `formatted`, each after the name of its schema, sorted.
pub fn declarations(formatted: &str) -> String {
    let mut schema = "";
    let mut all = Vec::new();
    for paragraph in formatted.trim_end().split("\n\n") {
        schema = paragraph.lines().find_map(|line| line.strip_prefix("SCHEMA ")).unwrap_or(schema);
        all.push(format!("[{schema}]\n{paragraph}\n"));
    }
    all.sort();
    all.concat()
}

/// What a trip through SysML keeps, a line for each entity, select and enumeration, in lower case:
/// supertypes, members, items, and explicit attributes in order with their element types.
pub fn structure(formatted: &str) -> Vec<String> {
    let without_remarks: String = formatted
        .split("(*")
        .map(|part| part.split_once("*)").map_or(part, |(_, rest)| rest))
        .flat_map(str::lines)
        .flat_map(|line| [line.split("--").next().unwrap(), "\n"])
        .collect();
    let text = without_remarks.to_lowercase();
    let starts = ["\nentity ", "\ntype "].into_iter().flat_map(|start| text.match_indices(start));
    let mut all: Vec<_> = starts
        .filter_map(|(at, _)| {
            let declaration = text[at..].split("\nend_").next()?;
            let head = ["\nderive", "\ninverse", "\nunique", "\nwhere"]
                .iter()
                .fold(declaration, |text, section| text.split(section).next().unwrap());
            summary(head)
        })
        .collect();
    all.sort();
    all
}

/// Whether a line of [`structure`] is a select with one member at most.
pub fn is_select_of_one(line: &str) -> bool {
    line.starts_with("select ") && words(line).len() <= 3
}

fn words(text: &str) -> Vec<&str> {
    let is_gap = |character: char| !character.is_alphanumeric() && character != '_';
    text.split(is_gap).filter(|word| !word.is_empty()).collect()
}

fn summary(declaration: &str) -> Option<String> {
    let mut statements = declaration.split_terminator(';').filter(|text| !text.trim().is_empty());
    let head = words(statements.next()?);
    let after =
        |word| head.iter().position(|known| *known == word).map(|at| head[at + 1..].to_vec());
    if head[0] == "type" {
        let mut members = after("select");
        members.iter_mut().for_each(|members| members.sort_unstable());
        let (keyword, items) = members
            .map(|all| ("select", all))
            .or(after("enumeration").map(|all| ("enumeration", all)))?;
        return Some(format!("{keyword} {}: {}", head[1], items.join(" ")));
    }
    let attribute = |statement: &str| {
        let (name, domain) = statement.split_once(':')?;
        let element = domain.rsplit(" of ").next()?.split('(').next()?;
        Some(format!("{} {}", words(name).last()?, words(element).last()?))
    };
    let attributes: Vec<_> = statements.filter_map(attribute).collect();
    let supertypes = after("subtype").unwrap_or_default().join(" ");
    Some(format!("entity {} ({supertypes}): {}", head[1], attributes.join(", ")))
}
