//! Interned names. EXPRESS ignores letter case, so one symbol stands for every spelling.

use rustc_hash::FxHashMap;

use super::lexer::BUILT_IN;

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

pub(crate) struct Names {
    symbols: FxHashMap<Box<str>, Symbol>,
    lowered: String,
}

impl Default for Names {
    fn default() -> Self {
        let symbols = BUILT_IN.iter().zip(0..).map(|(&name, at)| (name.into(), Symbol(at)));
        Self { symbols: symbols.collect(), lowered: String::new() }
    }
}

impl Names {
    pub fn intern(&mut self, name: &str) -> Symbol {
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
