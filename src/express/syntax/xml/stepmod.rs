//! Schemas in STEPmod's XML form, which marks up declarations and holds their code as EXPRESS text.

use super::translation::{Translation, Written, checked_name, remark_text};
use crate::{
    diagnostic::Code,
    source::{
        Problem,
        xml::{self, Element, Piece},
    },
};

pub(super) const ROOT: &str = "express";

/// `text` begins at offset `base`.
pub(super) fn translate(text: &str, base: u32) -> Written<Translation> {
    let root = xml::parse(text, base, |name| name == "graphic.element", |_, _| {})?;
    let mut out = Translation::default();
    root.children_named("schema").try_for_each(|schema| out.schema(schema))?;
    out.finish(&root, "<schema>")
}

/// The head of each schema in `text`, as far as it is well formed.
pub(super) fn heads(text: &str) -> String {
    let mut heads = String::new();
    _ = xml::scan(text, 0, |piece, _| {
        if let Piece::Open { name: "schema", attributes, .. } = piece {
            let names = attributes.iter().filter(|(key, _)| *key == "name");
            heads.extend(names.map(|(_, name)| format!("SCHEMA {name};")));
        }
        Ok(())
    });
    heads
}

fn required<'a>(element: &'a Element, attribute: &str) -> Written<&'a str> {
    let missing = || {
        Problem::error(
            Code::Xml,
            element.span,
            format!("<{}> lacks its `{attribute}` attribute", element.name),
        )
    };
    element.attribute(attribute).ok_or_else(missing)
}

/// The names in an attribute, joined by commas; empty without the attribute.
fn names(element: &Element, attribute: &str) -> Written<String> {
    let all = element.attribute(attribute).unwrap_or_default().split_whitespace();
    Ok(all.map(|name| checked_name(element, name)).collect::<Written<Vec<_>>>()?.join(", "))
}

fn name(element: &Element, attribute: &str) -> Written<String> {
    checked_name(element, required(element, attribute)?).map(str::to_owned)
}

/// `words` if the attribute says YES.
fn when(element: &Element, attribute: &str, words: &'static str) -> &'static str {
    if element.attribute(attribute).is_some_and(|value| value.eq_ignore_ascii_case("yes")) {
        words
    } else {
        ""
    }
}

/// `inside` between `before` and `after`; nothing if it is empty.
fn around(before: &str, inside: &str, after: &str) -> String {
    if inside.trim().is_empty() { String::new() } else { [before, inside, after].concat() }
}

/// The code in an attribute. The line end closes any tail remark in it.
fn code(element: &Element, attribute: &str) -> String {
    around("", element.attribute(attribute).unwrap_or_default().trim_end_matches([';', ' ']), "\n")
}

fn aggregate(element: &Element) -> Written<String> {
    let (lower, upper) = (element.attribute("lower"), element.attribute("upper"));
    let bounds =
        lower.or(upper).map(|_| format!(" [{} : {}]", lower.unwrap_or("0"), upper.unwrap_or("?")));
    Ok(format!(
        "{}{}{} OF {}{}",
        element.attribute("type").unwrap_or("SET"),
        around(" : ", &names(element, "typelabel")?, ""),
        bounds.unwrap_or_default(),
        when(element, "optional", "OPTIONAL "),
        // A SET is unique without saying so.
        if matches!(element.attribute("type"), Some("LIST" | "ARRAY")) {
            when(element, "unique", "UNIQUE ")
        } else {
            ""
        },
    ))
}

fn constructed(element: &Element, keyword: &str, plain: &str, items: &str) -> Written<String> {
    let (base, items) = (names(element, "basedon")?, names(element, items)?);
    let list = around(if base.is_empty() { plain } else { " WITH (" }, &items, ")");
    let (extensible, generic) = (
        when(element, "extensible", "EXTENSIBLE "),
        when(element, "genericentity", "GENERIC_ENTITY "),
    );
    Ok(format!("{extensible}{generic}{keyword}{}{list}", around(" BASED_ON ", &base, "")))
}

impl Translation {
    /// Begins a declaration or a member, after its description as a remark.
    fn open(&mut self, element: &Element, text: &str) {
        if let Some(description) =
            element.child("description").filter(|it| !it.text.trim().is_empty())
        {
            self.put(description, &format!("(* {} *)\n", remark_text(&description.text)));
        }
        self.put(element, text);
    }

    fn schema(&mut self, schema: &Element) -> Written {
        let version =
            around(" '", &schema.attribute("version").unwrap_or_default().replace('\'', "''"), "'");
        self.open(schema, &format!("SCHEMA {}{version};\n", name(schema, "name")?));
        for child in &schema.children {
            match &*child.name {
                "interface" => self.interface(child)?,
                "constant" => {
                    self.put(child, "CONSTANT\n");
                    self.open(child, &format!("{} : ", name(child, "name")?));
                    self.domain(child)?;
                    self.put(
                        child,
                        &format!(" := {};\nEND_CONSTANT;\n", code(child, "expression")),
                    );
                }
                "type" => {
                    self.open(child, &format!("TYPE {} = ", name(child, "name")?));
                    self.domain(child)?;
                    self.put(child, ";\n");
                    self.close(child, "END_TYPE;\n")?;
                }
                "entity" => self.entity(child)?,
                "subtype.constraint" => self.subtype_constraint(child)?,
                "function" | "procedure" | "rule" => self.algorithm(child)?,
                "description" => {}
                other => {
                    return Err(Problem::error(
                        Code::Xml,
                        child.span,
                        format!("<{other}> is not part of a schema"),
                    ));
                }
            }
        }
        self.put(schema, "END_SCHEMA;\n");
        Ok(())
    }

    fn interface(&mut self, interface: &Element) -> Written {
        let keyword =
            if interface.attribute("kind") == Some("reference") { "REFERENCE" } else { "USE" };
        self.put(interface, &format!("{keyword} FROM {}", name(interface, "schema")?));
        self.parenthesised(interface, "interfaced.item", ", ", |out, item| {
            out.put(
                item,
                &format!("{}{}", name(item, "name")?, around(" AS ", &names(item, "alias")?, "")),
            );
            Ok(())
        })?;
        self.put(interface, ";\n");
        Ok(())
    }

    fn parenthesised(
        &mut self,
        parent: &Element,
        child: &str,
        separator: &str,
        write: fn(&mut Self, &Element) -> Written,
    ) -> Written {
        let mut before = " (";
        for element in parent.children_named(child) {
            self.put(element, std::mem::replace(&mut before, separator));
            write(self, element)?;
        }
        self.put(parent, if before == separator { ")" } else { "" });
        Ok(())
    }

    /// The type that the children of `holder` spell.
    fn domain(&mut self, holder: &Element) -> Written {
        for child in &holder.children {
            let text = match &*child.name {
                "aggregate" => {
                    self.put(child, &aggregate(child)?);
                    continue;
                }
                "typename" => name(child, "name")?,
                "select" => constructed(child, "SELECT", " (", "selectitems")?,
                "enumeration" => constructed(child, "ENUMERATION", " OF (", "items")?,
                "builtintype" => format!(
                    "{}{}{}{}",
                    child
                        .attribute("type")
                        .unwrap_or("STRING")
                        .replace("GENERICENTITY", "GENERIC_ENTITY"),
                    around(" : ", &names(child, "typelabel")?, ""),
                    around(
                        "(",
                        child
                            .attribute("width")
                            .or(child.attribute("precision"))
                            .unwrap_or_default(),
                        ")"
                    ),
                    when(child, "fixed", " FIXED"),
                ),
                _ => continue,
            };
            self.put(child, &text);
            return Ok(());
        }
        Err(Problem::error(Code::Xml, holder.span, format!("<{}> lacks its type", holder.name)))
    }

    fn entity(&mut self, entity: &Element) -> Written {
        let expression = around(" OF (", &code(entity, "super.expression"), ")");
        let is_supertype =
            !expression.is_empty() || !when(entity, "abstract.supertype", "yes").is_empty();
        let head = [
            "ENTITY ",
            &name(entity, "name")?,
            when(entity, "abstract.entity", " ABSTRACT").max(when(
                entity,
                "abstract.supertype",
                " ABSTRACT",
            )),
            if is_supertype { " SUPERTYPE" } else { "" },
            &expression,
            &around(" SUBTYPE OF (", &names(entity, "supertypes")?, ")"),
            ";\n",
        ];
        self.open(entity, &head.concat());
        self.section(entity, "explicit", "", Self::attribute)?;
        self.section(entity, "derived", "DERIVE\n", Self::attribute)?;
        self.section(entity, "inverse", "INVERSE\n", Self::attribute)?;
        self.section(entity, "unique", "UNIQUE\n", |out, rule| {
            let members = rule.children_named("unique.attribute").map(|member| {
                Ok(around("SELF\\", &names(member, "entity-ref")?, ".")
                    + &name(member, "attribute")?)
            });
            let members = members.collect::<Written<Vec<_>>>()?.join(", ");
            out.open(rule, &(around("", &names(rule, "label")?, " : ") + &members));
            Ok(())
        })?;
        self.close(entity, "END_ENTITY;\n")
    }

    fn section(
        &mut self,
        parent: &Element,
        child: &str,
        mut heading: &str,
        write: fn(&mut Self, &Element) -> Written,
    ) -> Written {
        // A <where> without an expression is an informal proposition.
        for element in parent
            .children_named(child)
            .filter(|it| child != "where" || !code(it, "expression").is_empty())
        {
            self.put(element, std::mem::take(&mut heading));
            write(self, element)?;
            self.put(element, ";\n");
        }
        Ok(())
    }

    /// The WHERE rules of a declaration, and its `end`.
    fn close(&mut self, declaration: &Element, end: &str) -> Written {
        self.section(declaration, "where", "WHERE\n", |out, rule| {
            out.open(
                rule,
                &(around("", &names(rule, "label")?, " : ") + &code(rule, "expression")),
            );
            Ok(())
        })?;
        self.put(declaration, end);
        Ok(())
    }

    fn attribute(&mut self, attribute: &Element) -> Written {
        let mut head = name(attribute, "name")?;
        if let Some(redeclaration) = attribute.child("redeclaration") {
            let renamed = around("", &names(redeclaration, "old_name")?, " RENAMED ");
            head = format!("SELF\\{}.{renamed}{head}", name(redeclaration, "entity-ref")?);
        }
        self.open(attribute, &format!("{head} : {}", when(attribute, "optional", "OPTIONAL ")));
        if attribute.name == "inverse" {
            let collection = attribute
                .child("inverse.aggregate")
                .map(aggregate)
                .transpose()?
                .unwrap_or_default();
            self.put(
                attribute,
                &format!(
                    "{collection}{} FOR {}",
                    name(attribute, "entity")?,
                    name(attribute, "attribute")?
                ),
            );
            return Ok(());
        }
        self.domain(attribute)?;
        if attribute.name == "derived" {
            self.put(attribute, &format!(" := {}", code(attribute, "expression")));
        }
        Ok(())
    }

    fn subtype_constraint(&mut self, constraint: &Element) -> Written {
        let text = format!(
            "SUBTYPE_CONSTRAINT {} FOR {};\n{}{}{}END_SUBTYPE_CONSTRAINT;\n",
            name(constraint, "name")?,
            name(constraint, "entity")?,
            when(constraint, "abstract.supertype", "ABSTRACT SUPERTYPE;\n"),
            around("TOTAL_OVER (", &names(constraint, "totalover")?, ");\n"),
            around("", &code(constraint, "super.expression"), ";\n"),
        );
        self.open(constraint, &text);
        Ok(())
    }

    fn algorithm(&mut self, algorithm: &Element) -> Written {
        let keyword = algorithm.name.to_uppercase();
        let entities = around(" FOR (", &names(algorithm, "appliesto")?, ")");
        self.open(algorithm, &format!("{keyword} {}{entities}", name(algorithm, "name")?));
        self.parenthesised(algorithm, "parameter", "; ", |out, parameter| {
            out.put(
                parameter,
                &format!("{}{} : ", when(parameter, "var", "VAR "), name(parameter, "name")?),
            );
            out.domain(parameter)
        })?;
        if algorithm.name == "function" {
            self.put(algorithm, " : ");
            self.domain(algorithm)?;
        }
        self.put(algorithm, ";\n");
        if let Some(body) = algorithm.child("algorithm") {
            self.put(body, &format!("{}\n", body.text));
        }
        self.close(algorithm, &format!("END_{keyword};\n"))
    }
}
