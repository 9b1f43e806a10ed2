//! A statement about which types a value is of, or which item it is.

use super::DeclarationId;

/// Made by its functions, it is simplified and sorted, so that alike ones are equal.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Condition<T = DeclarationId> {
    Is(T),
    Not(Box<Self>),
    AtLeast(usize, Vec<Self>),
}

impl<T> std::ops::Not for Condition<T> {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Not(inner) => *inner,
            Self::AtLeast(count, operands) if operands.is_empty() => {
                Self::AtLeast(usize::from(count == 0), operands)
            }
            other => Self::Not(Box::new(other)),
        }
    }
}

impl<T: Copy + Ord> Condition<T> {
    pub fn constant(value: bool) -> Self {
        Self::AtLeast(usize::from(!value), Vec::new())
    }

    /// False if there is none.
    pub fn of(one: Option<T>) -> Self {
        one.map_or(Self::constant(false), Self::Is)
    }

    pub fn at_least(mut count: usize, operands: impl IntoIterator<Item = Self>) -> Self {
        let mut open = Vec::new();
        for operand in operands {
            match operand {
                Self::AtLeast(0, _) => count = count.saturating_sub(1),
                Self::AtLeast(_, none) if none.is_empty() => {}
                _ => open.push(operand),
            }
        }
        open.sort();
        match open.len() {
            length if count == 0 || length < count => Self::constant(count == 0),
            1 => open.remove(0),
            _ => Self::AtLeast(count, open),
        }
    }

    pub fn any(operands: impl IntoIterator<Item = Self>) -> Self {
        Self::at_least(1, operands)
    }

    pub fn all(operands: impl IntoIterator<Item = Self>) -> Self {
        let operands = Vec::from_iter(operands);
        Self::at_least(operands.len(), operands)
    }

    pub fn map<U: Copy + Ord>(&self, replace: &impl Fn(T) -> Condition<U>) -> Condition<U> {
        match self {
            Self::Is(one) => replace(*one),
            Self::Not(inner) => !inner.map(replace),
            Self::AtLeast(count, all) => {
                Condition::at_least(*count, all.iter().map(|it| it.map(replace)))
            }
        }
    }

    /// None if it depends on what is not `known`.
    pub fn value(&self, known: &impl Fn(T) -> Option<bool>) -> Option<bool> {
        match self {
            Self::Is(one) => known(*one),
            Self::Not(inner) => inner.value(known).map(|it| !it),
            Self::AtLeast(count, operands) => {
                let (sure, possible) = Self::tally(operands, known);
                (sure >= *count || possible < *count).then_some(sure >= *count)
            }
        }
    }

    /// How many are true, and how many may be.
    pub fn tally(operands: &[Self], known: &impl Fn(T) -> Option<bool>) -> (usize, usize) {
        operands.iter().map(|it| it.value(known)).fold((0, 0), |(sure, possible), it| {
            (sure + usize::from(it == Some(true)), possible + usize::from(it != Some(false)))
        })
    }

    pub fn holds(&self, is_so: impl Fn(T) -> bool) -> bool {
        self.value(&|it| Some(is_so(it))) == Some(true)
    }

    /// All that it speaks of.
    pub fn subjects(&self) -> Vec<T> {
        match self {
            Self::Is(one) => vec![*one],
            Self::Not(inner) => inner.subjects(),
            Self::AtLeast(_, operands) => operands.iter().flat_map(Self::subjects).collect(),
        }
    }

    /// Whether a value that meets it still does when it is of more types.
    pub fn is_positive(&self) -> bool {
        match self {
            Self::Is(_) => true,
            Self::Not(_) => false,
            Self::AtLeast(_, operands) => operands.iter().all(Self::is_positive),
        }
    }
}
