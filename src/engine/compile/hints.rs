//! What to say to someone who writes EXPRESS in an expression.

/// A word or a sign of EXPRESS, and what to write in its place.
const HABITS: [(&str, &str); 23] = [
    (":<>:", "!="),
    (":=:", "=="),
    ("<>", "!="),
    ("=", "=="),
    ("||", "~"),
    ("?", "none"),
    ("AND", "and"),
    ("OR", "or"),
    ("NOT", "not"),
    ("XOR", "!="),
    ("IN", "in"),
    ("MOD", "%"),
    ("DIV", "//"),
    ("LIKE", "is matching('pattern')"),
    ("TRUE", "true"),
    ("FALSE", "false"),
    ("IF", "a if condition else b"),
    ("EXISTS", "x is not none"),
    ("SIZEOF", "x | length"),
    ("LENGTH", "x | length"),
    ("TYPEOF", "x is Kind"),
    ("NVL", "x | default(y)"),
    ("QUERY", "list | select('test')"),
];

pub(super) fn for_word(word: &str) -> Option<String> {
    let (habit, instead) = HABITS.iter().find(|(habit, instead)| {
        habit.eq_ignore_ascii_case(word) && word != *instead && word != "if"
    })?;
    Some(format!("`{habit}` is EXPRESS; in a rule, write `{instead}`"))
}

/// For an expression that cannot be parsed.
pub(super) fn for_syntax(text: &str) -> Option<String> {
    let unquoted: Vec<_> = text.split(['\'', '"']).step_by(2).collect();
    let unquoted = unquoted.join(" ");
    let words = unquoted.split(|one: char| !one.is_alphanumeric() && one != '_');
    // A single `=` is right after the name of an argument.
    let plain = ["attribute=", "optional=", "per="]
        .iter()
        .fold(unquoted.clone(), |text, named| text.replace(named, ""));
    let signs = plain.split(|one| !"<>=!:|?".contains(one));
    let shouted = words.filter(|word| word.bytes().all(|byte| byte.is_ascii_uppercase()));
    if let Some(hint) = shouted.chain(signs).find_map(for_word) {
        return Some(hint);
    }
    let words: Vec<_> = text.split_whitespace().filter(|word| *word != "not").collect();
    if words.windows(3).any(|three| three[0] == "is" && three[2] == "if") {
        return Some("a test before `if` needs brackets: `(x is name) if …`".into());
    }
    (!text.contains(['\'', '(', '|']) && (!text.contains('.') || text.contains('{')))
        .then(|| format!("this is read as an expression; for a text, write Text(\"{text}\")"))
}
