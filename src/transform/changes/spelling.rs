//! The short pieces of EXPRESS that show what something was, and what it is.

use super::edition::Edition;
use crate::graph::NodeId;

fn word_if(is_there: bool, word: &str) -> &str {
    if is_there { word } else { "" }
}

impl Edition<'_> {
    pub fn spell_names(&self, nodes: &[NodeId]) -> String {
        nodes.iter().map(|&node| self.called(node)).collect::<Vec<_>>().join(", ")
    }

    pub fn spell_type(&self, domain: NodeId) -> String {
        let Some(keyword) = self.text(domain, "keyword").map(str::to_ascii_uppercase) else {
            return self.called(domain).to_owned();
        };
        let Some(base) = self.one(domain, "base") else {
            let folded = self.width(domain).map(|width| format!("({width})"));
            let width = folded.or_else(|| Some(format!("({})", self.text(domain, "width")?)));
            let fixed = word_if(self.flag(domain, "fixed"), " FIXED");
            return format!("{keyword}{}{fixed}", width.unwrap_or_default());
        };
        let [lower, upper] =
            [("lower", "lower_code"), ("upper", "upper_code")].map(|(at, code)| {
                let folded = self.integer(domain, at).map(|bound| bound.to_string());
                folded.unwrap_or_else(|| self.text(domain, code).unwrap_or("?").to_owned())
            });
        format!(
            "{keyword} [{lower}:{upper}] OF {}{}{}",
            word_if(self.flag(domain, "optional"), "OPTIONAL "),
            word_if(self.flag(domain, "unique"), "UNIQUE "),
            self.spell_type(base)
        )
    }

    /// What follows the colon of an attribute or a constant.
    pub fn spell_typed(&self, node: NodeId) -> String {
        let optional = word_if(self.flag(node, "optional"), "OPTIONAL ");
        let rest = match (self.text(node, "code"), self.one(node, "inverts")) {
            (Some(code), _) => format!(" := {code}"),
            (_, Some(inverted)) => {
                let entity = self.one(node, "inverts_qualifier");
                let qualifier = entity.map(|it| format!("{}.", self.called(it)));
                format!(" FOR {}{}", qualifier.unwrap_or_default(), self.called(inverted))
            }
            _ => String::new(),
        };
        format!("{optional}{}{rest}", self.spell_type(self.the(node, "domain")))
    }

    /// What follows the `=` of a type, without its list.
    pub fn spell_definition(&self, defined: NodeId) -> String {
        if let Some(underlying) = self.one(defined, "underlying") {
            return self.spell_type(underlying);
        }
        let base = self.one(defined, "based_on");
        format!(
            "{}{}{}{}",
            word_if(self.flag(defined, "extensible"), "EXTENSIBLE "),
            word_if(self.flag(defined, "generic_entity"), "GENERIC_ENTITY "),
            self.kind_name(defined).to_ascii_uppercase(),
            base.map(|base| format!(" BASED_ON {}", self.called(base))).unwrap_or_default()
        )
    }

    /// A WHERE rule's expression, or a UNIQUE rule's attributes.
    pub fn spell_rule(&self, rule: NodeId) -> String {
        let spell = |&member: &NodeId| {
            let name = self.called(self.the(member, "attribute"));
            match self.one(member, "qualifier") {
                Some(entity) => format!("SELF\\{}.{name}", self.called(entity)),
                None => name.to_owned(),
            }
        };
        let members: Vec<_> = self.many(rule, "members").iter().map(spell).collect();
        self.text(rule, "code").map_or_else(|| members.join(", "), str::to_owned)
    }

    /// An operand of a supertype expression.
    pub fn spell_term(&self, term: NodeId) -> String {
        let Some(operator) = self.text(term, "operator") else {
            return self.called(term).to_owned();
        };
        let operands: Vec<_> =
            self.many(term, "operands").iter().map(|&one| self.spell_term(one)).collect();
        match operator {
            "oneof" => format!("ONEOF ({})", operands.join(", ")),
            _ => format!("({})", operands.join(&format!(" {} ", operator.to_ascii_uppercase()))),
        }
    }
}
