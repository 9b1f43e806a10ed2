//! Interned names. EXPRESS ignores letter case, so one symbol stands for every spelling.

use std::sync::Mutex;

use rustc_hash::FxHashMap;

use super::lexer::BUILT_IN;
use crate::system::threads::lock;

/// Threads that parse one file race for these numbers, so nothing may depend on their order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Symbol(u32);

impl Symbol {
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// Its name, if it is that of a built-in constant, function or procedure.
    pub fn built_in(self) -> Option<&'static str> {
        BUILT_IN.get(self.index()).copied()
    }
}

#[derive(Default)]
pub(crate) struct Names {
    /// Without the built-in ones until the first name comes, so that an empty table costs nothing.
    symbols: FxHashMap<Box<str>, Symbol>,
    lowered: String,
    referents: FxHashMap<Symbol, usize>,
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

    /// A symbol that no text can spell, and that means this declaration in every scope.
    pub fn reference(&mut self, declaration: usize) -> Symbol {
        let symbol = self.intern(&format!("\0{declaration}"));
        self.referents.insert(symbol, declaration);
        symbol
    }

    /// Follows declarations that have moved since they were referred to.
    pub fn renumber(&mut self, new_of: impl Fn(usize) -> usize) {
        self.referents.values_mut().for_each(|it| *it = new_of(*it));
    }

    pub fn referent(&self, symbol: Symbol) -> Option<usize> {
        self.referents.get(&symbol).copied()
    }

    /// The symbol of `name`, if anything is called so.
    pub fn get(&self, name: &str) -> Option<Symbol> {
        self.symbols.get(&*name.to_ascii_lowercase()).copied()
    }

    pub fn len(&self) -> usize {
        self.symbols.len()
    }
}

/// The spellings that one parser has met, which it can then look up without the lock.
pub(crate) struct Spellings<'a> {
    names: &'a Mutex<Names>,
    known: FxHashMap<&'a str, Symbol>,
}

impl<'a> Spellings<'a> {
    pub fn new(names: &'a Mutex<Names>, expected: usize) -> Self {
        Self { names, known: FxHashMap::with_capacity_and_hasher(expected, Default::default()) }
    }

    pub fn symbol(&mut self, name: &'a str) -> Symbol {
        *self.known.entry(name).or_insert_with(|| lock(self.names).intern(name))
    }
}
