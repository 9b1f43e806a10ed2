//! Valid schemas from a list of numbers. Smaller numbers give simpler schemas, so proptest can
//! shrink a failure.

use std::fmt::Write;

use proptest::prelude::*;

/// One or two schemas, of which `main` is the context.
pub fn schemas() -> impl Strategy<Value = String> {
    proptest::collection::vec(any::<u8>(), 0..400).prop_map(|choices| Writer::new(choices).file())
}

#[derive(Default)]
struct Writer {
    choices: std::vec::IntoIter<u8>,
    /// By entity, its direct supertypes, which come before it.
    supertypes: Vec<Vec<usize>>,
    /// The names that a domain may use.
    named: Vec<String>,
    /// Explicit attributes whose domain is one entity: owner, name and that entity.
    references: Vec<(usize, String, usize)>,
    text: String,
}

impl Writer {
    fn new(choices: Vec<u8>) -> Self {
        Self { choices: choices.into_iter(), ..Self::default() }
    }

    fn below(&mut self, limit: usize) -> usize {
        usize::from(self.choices.next().unwrap_or(0)) * limit / 256
    }

    fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == odds - 1
    }

    fn pick(&mut self, texts: &[&'static str]) -> &'static str {
        texts[self.below(texts.len())]
    }

    fn any_named(&mut self) -> String {
        let index = self.below(self.named.len());
        self.named[index].clone()
    }

    fn file(mut self) -> String {
        let interface =
            self.pick(&["", "USE FROM Base;", "REFERENCE FROM Base (stone AS rock, grade);"]);
        self.text =
            format!("SCHEMA main;\n{interface}\nCONSTANT few : INTEGER := 2 + 1; END_CONSTANT;\n");
        let imported: &[&str] = match interface.chars().next() {
            None => &[],
            Some('U') => &["stone", "grade"],
            _ => &["rock", "grade"],
        };
        self.named.extend(imported.iter().map(|&name| name.to_owned()));
        for entity in 0..1 + self.below(7) {
            let supertypes = (0..entity).filter(|_| self.one_in(3)).collect();
            self.supertypes.push(supertypes);
            self.named.push(format!("E{entity}"));
        }
        (0..self.below(6)).for_each(|index| self.defined_type(index));
        (0..self.supertypes.len()).for_each(|index| self.entity(index));
        let code = self.pick(&[
            "",
            "FUNCTION half (x : REAL) : REAL; RETURN (x / 2); END_FUNCTION;\n",
            "RULE some FOR (E0); WHERE wr1 : SIZEOF(E0) >= 0; END_RULE;\n",
        ]);
        _ = writeln!(self.text, "{code}END_SCHEMA;");
        if !imported.is_empty() {
            self.text += "SCHEMA Base; ENTITY stone; size : grade; END_ENTITY; TYPE grade = INTEGER; END_TYPE; END_SCHEMA;\n";
        }
        self.text
    }

    fn domain(&mut self, depth: usize) -> String {
        match self.below(if depth < 3 { 5 } else { 3 }) {
            0 => self
                .pick(&[
                    "INTEGER",
                    "REAL",
                    "NUMBER",
                    "STRING",
                    "STRING (8) FIXED",
                    "BOOLEAN",
                    "LOGICAL",
                    "BINARY (4)",
                    "REAL (6)",
                ])
                .into(),
            1 | 2 => self.any_named(),
            _ => self.aggregate(depth),
        }
    }

    fn aggregate(&mut self, depth: usize) -> String {
        let bounds = self.pick(&["", "[1:?]", "[0:1]", "[2:2]", "[1:few]", "[0:?]"]);
        let start = match self.below(6) {
            0 => format!("SET {bounds} OF"),
            1 => format!("BAG {bounds} OF"),
            2 => format!("LIST {bounds} OF"),
            3 => format!("LIST {bounds} OF UNIQUE"),
            4 => "ARRAY [-1:1] OF".into(),
            _ => "ARRAY [1:few] OF OPTIONAL UNIQUE".into(),
        };
        format!("{start} {}", self.domain(depth + 1))
    }

    fn members(&mut self) -> String {
        let mut members: Vec<_> = (0..1 + self.below(3)).map(|_| self.any_named()).collect();
        members.sort();
        members.dedup();
        members.join(", ")
    }

    fn defined_type(&mut self, index: usize) {
        let (underlying, extension) = match self.below(6) {
            0 => (self.aggregate(1), None),
            1 => (format!("ENUMERATION OF (low{index}, High{index})"), None),
            2 => (format!("SELECT ({})", self.members()), None),
            3 => (
                "EXTENSIBLE SELECT".into(),
                Some(format!("SELECT BASED_ON t{index} WITH ({})", self.members())),
            ),
            4 => (
                "EXTENSIBLE ENUMERATION OF (first)".into(),
                Some(format!("ENUMERATION BASED_ON t{index} WITH (second)")),
            ),
            _ => {
                let mut types = self.named.iter().filter(|name| name.starts_with('t'));
                (types.next_back().cloned().unwrap_or("STRING".into()), None)
            }
        };
        let rule = self.pick(&["", "", "WHERE given : EXISTS(SELF);"]);
        _ = writeln!(self.text, "TYPE t{index} = {underlying}; {rule} END_TYPE;");
        if let Some(extension) = extension {
            _ = writeln!(self.text, "TYPE more{index} = {extension}; END_TYPE;");
            self.named.push(format!("more{index}"));
        }
        self.named.push(format!("t{index}"));
    }

    fn subtypes(&self, entity: usize) -> Vec<usize> {
        (0..self.supertypes.len())
            .filter(|&other| self.supertypes[other].contains(&entity))
            .collect()
    }

    fn expression(&mut self, subtypes: &[usize]) -> String {
        if let [only] = subtypes {
            return format!("E{only}");
        }
        let (left, right) = subtypes.split_at(1 + self.below(subtypes.len() - 1));
        let (left, right) = (self.expression(left), self.expression(right));
        match self.below(3) {
            0 => format!("ONEOF ({left}, {right})"),
            1 => format!("({left} ANDOR {right})"),
            _ => format!("({left} AND {right})"),
        }
    }

    fn entity(&mut self, entity: usize) {
        let (subtypes, supertypes) = (self.subtypes(entity), self.supertypes[entity].clone());
        let list =
            |all: &[usize]| all.iter().map(|one| format!("E{one}")).collect::<Vec<_>>().join(", ");
        let remark = self.pick(&["", "", "(* A <b>remark</b> & more. *)"]);
        let abstractness = self.pick(&["", "", "ABSTRACT"]);
        _ = write!(self.text, "{remark}\nENTITY E{entity} {abstractness}");
        if !subtypes.is_empty() && self.one_in(2) {
            let expression = self.expression(&subtypes);
            _ = write!(self.text, " SUPERTYPE OF ({expression})");
        }
        if !supertypes.is_empty() {
            _ = write!(self.text, " SUBTYPE OF ({})", list(&supertypes));
        }
        self.text += ";\n";
        self.attributes(entity);
        self.text += "END_ENTITY;\n";
        if !subtypes.is_empty() && self.one_in(4) {
            let (abstractness, expression) =
                (self.pick(&["", "ABSTRACT SUPERTYPE;"]), self.expression(&subtypes));
            let total = if self.one_in(2) {
                format!("TOTAL_OVER ({});", list(&subtypes))
            } else {
                String::new()
            };
            _ = writeln!(
                self.text,
                "SUBTYPE_CONSTRAINT c{entity} FOR E{entity}; {abstractness} {total} {expression}; END_SUBTYPE_CONSTRAINT;"
            );
        }
    }

    fn attributes(&mut self, entity: usize) {
        let explicit = self.below(4);
        for index in 0..explicit {
            let (name, optional, domain) =
                (format!("a{entity}_{index}"), self.pick(&["", "OPTIONAL"]), self.domain(0));
            _ = writeln!(self.text, "  {name} : {optional} {domain};");
            let target = domain.strip_prefix('E').and_then(|number| number.parse().ok());
            self.references.extend(target.map(|target| (entity, name, target)));
        }
        let inherited =
            self.references.iter().position(|(owner, ..)| self.supertypes[entity].contains(owner));
        // Each is redeclared or inverted at most once.
        if let Some((owner, name, target)) = inherited.map(|at| self.references.remove(at)) {
            let narrower = self.subtypes(target).first().copied().unwrap_or(target);
            _ = writeln!(self.text, "  SELF\\E{owner}.{name} : E{narrower};");
        }
        if self.one_in(3) {
            let domain = self.domain(0);
            _ = writeln!(self.text, "DERIVE d{entity} : {domain} := ?;");
        }
        let inverted = self.references.iter().position(|(.., target)| *target == entity);
        if let Some((owner, name, _)) = inverted.map(|at| self.references.remove(at)) {
            let aggregate = self.pick(&["", "SET OF", "SET [0:1] OF", "BAG [1:?] OF"]);
            _ = writeln!(self.text, "INVERSE i{entity} : {aggregate} E{owner} FOR {name};");
        }
        if explicit > 0 && self.one_in(3) {
            _ = writeln!(
                self.text,
                "UNIQUE ur1 : a{entity}_0;\nWHERE EXISTS(a{entity}_0) OR ('<&>' <> '\"');"
            );
        }
    }
}
