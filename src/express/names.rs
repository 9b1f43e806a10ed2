//! Interned names. EXPRESS ignores letter case, so one symbol stands for every spelling.

use std::sync::Mutex;

use rustc_hash::FxHashMap;

use super::{ast::Role, lexer::BUILT_IN};
use crate::system::threads::lock;

/// Threads that parse one file race for these numbers, so nothing may depend on their order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Symbol(u32);

impl Symbol {
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn is_built_in(self) -> bool {
        self.index() < BUILT_IN.len()
    }
}

#[derive(Default)]
pub(crate) struct Names {
    /// Without the built-in ones until the first name comes, so that an empty table costs nothing.
    symbols: FxHashMap<Box<str>, Symbol>,
    lowered: String,
}

impl Names {
    pub fn intern(&mut self, name: &str) -> Symbol {
        if self.symbols.is_empty() {
            self.symbols.reserve(7000);
            self.symbols
                .extend(BUILT_IN.iter().zip(0..).map(|(&name, at)| (name.into(), Symbol(at))));
        }
        self.lowered.clear();
        self.lowered.push_str(name);
        self.lowered.make_ascii_lowercase();
        if let Some(&symbol) = self.symbols.get(&*self.lowered) {
            return symbol;
        }
        let symbol = Symbol(self.symbols.len() as u32);
        self.symbols.insert(self.lowered.as_str().into(), symbol);
        symbol
    }

    pub fn len(&self) -> usize {
        self.symbols.len()
    }
}

/// The spellings that one parser has met, which it can then look up without the lock.
pub(super) struct Spellings<'a> {
    names: &'a Mutex<Names>,
    known: FxHashMap<&'a str, Spelling>,
}

pub(super) struct Spelling {
    pub symbol: Symbol,
    /// By role, the last declaration whose code mentioned it.
    mentioned_in: [u32; 3],
}

impl<'a> Spellings<'a> {
    pub fn new(names: &'a Mutex<Names>, expected: usize) -> Self {
        Self { names, known: FxHashMap::with_capacity_and_hasher(expected, Default::default()) }
    }

    pub fn get(&mut self, name: &'a str) -> &mut Spelling {
        self.known.entry(name).or_insert_with(|| Spelling {
            symbol: lock(self.names).intern(name),
            mentioned_in: [0; 3],
        })
    }
}

impl Spelling {
    /// Notes a mention. Declarations are counted from 1.
    pub fn is_first_mention(&mut self, declaration: u32, role: Role) -> bool {
        std::mem::replace(&mut self.mentioned_in[role as usize], declaration) != declaration
    }
}
