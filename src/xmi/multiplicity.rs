//! Reads bounds, however a tool spells them.

use crate::{
    diagnostic::Code,
    source::{
        Problem, Problems,
        xml::{Element, Progress},
    },
};

/// The lower bound, and the upper unless it is unbounded. What makes no sense is left open.
pub(super) fn read(element: &Element, problems: &mut Problems) -> (i64, Option<i64>) {
    let stated = [("lowerValue", "lower"), ("upperValue", "upper")].map(|(feature, plain)| {
        let written = element.child(feature).map_or_else(|| element.text_of(plain), value_of);
        written.map(str::trim).filter(|text| !text.is_empty())
    });
    let (lower_text, upper_text, has_gaps) = match stated {
        // One value may hold the whole multiplicity, as in `0..*` or `1,3`.
        [Some(whole), _] | [_, Some(whole)] if whole.contains("..") || whole.contains(',') => {
            let mut bounds = whole.split([',', '.']).map(str::trim).filter(|text| !text.is_empty());
            let lower = bounds.next().unwrap_or("0");
            (
                lower,
                bounds.next_back().unwrap_or("*"),
                bounds.next().is_some() || whole.contains(','),
            )
        }
        [Some(lower), None] if is_open(lower) => (lower, lower, false),
        [lower, upper] => (lower.unwrap_or("1"), upper.unwrap_or("1"), false),
    };
    let number = |text: &str| text.parse().ok().filter(|&bound: &i64| bound >= 0);
    let lower = number(lower_text).or(is_open(lower_text).then_some(0));
    let lower_bound = lower.unwrap_or(0);
    let upper = number(upper_text).filter(|&upper| upper >= lower_bound);
    if has_gaps || lower.is_none() || (upper.is_none() && !is_open(upper_text)) {
        let taken = upper.map_or("*".into(), |upper| upper.to_string());
        let written = stated.into_iter().flatten().next().filter(|_| has_gaps);
        let written = written.map_or_else(|| format!("{lower_text}..{upper_text}"), str::to_owned);
        let message = format!("the multiplicity {written} is taken to be {lower_bound}..{taken}");
        problems.push(Problem::warning(Code::BadBounds, element.span, message));
    }
    (lower_bound, upper)
}

fn is_open(bound: &str) -> bool {
    matches!(bound, "*" | "-1" | "n" | "N")
}

/// A literal without a value is 0. A nil one is no bound at all, and stays unread.
fn value_of(bound: &Element) -> Option<&str> {
    if bound.is_nil() || bound.children.iter().any(|child| child.is_nil() && child.name == "value")
    {
        return None;
    }
    bound.progress.set(Progress::Whole);
    bound.peek("value").or(bound.peek("body")).or(Some("0"))
}
