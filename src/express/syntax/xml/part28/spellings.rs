//! How each element is written in EXPRESS.
//!
//! A spelling is a list of pieces. A piece may have one hole, which takes children that no earlier hole
//! took: `{a}` the first `<a>`, `{a|b?}` an `<a>` or a `<b>` if there is one, `{a*, }` all of them with
//! `, ` between them, and `{a+, }` likewise but at least one. A piece whose hole stays empty is left out.
//! Besides an element, a hole may name a group of them: see [`is_in`].

use crate::{express::syntax::lexer::BUILT_IN, source::xml::Element};

pub(crate) type Spelling = &'static [&'static str];

pub(super) const DOCUMENT: Spelling = &["{express_schema*}"];
/// A `<statement_block>` in the hole `{body}`, where it has no BEGIN and END.
pub(super) const BODY: Spelling = &["{statement*}"];

/// Whether a hole for `group` takes an element called `name`.
pub(super) fn is_in(group: &str, name: &str) -> bool {
    match group {
        "declaration" => declaration(name).is_some(),
        "type" => data_type(name).is_some() || matches!(name, "entity_ref" | "type_ref"),
        "supertypes" => supertypes(name).is_some() || name == "entity_ref",
        "statement" => statement(name).is_some(),
        "body" => name == "statement_block",
        "expression" | "operand" => expression(name).is_some() || is_plain_value(name),
        "operator" => operator(name).is_some(),
        "built_in" => BUILT_IN.contains(&name),
        "reference" => name.ends_with("_ref"),
        "name" | "same_name" => name.ends_with("_id"),
        _ => group == name,
    }
}

/// The values that are a name or a literal. `leaves` writes them.
fn is_plain_value(name: &str) -> bool {
    matches!(name, "attribute_ref" | "constant_ref" | "parameter_ref" | "variable_ref")
        || matches!(name, "binary_literal" | "integer_literal" | "real_literal" | "string_literal")
        || matches!(name, "const_e" | "pi")
}

pub(super) fn of(element: &Element) -> Option<Spelling> {
    let groups = [expression, operator, statement, data_type, declaration, supertypes, part];
    groups.iter().find_map(|group| group(&element.name)).or_else(|| by_content(element))
}

/// The precedence of all that is no operation.
pub(super) const PRIMARY: u8 = 6;

/// How tightly an element binds its operands.
pub(super) fn precedence(name: &str) -> u8 {
    match name {
        "relation_expression" => 1,
        "simple_expression" | "supertype_and_or" => 2,
        "term" | "supertype_and" => 3,
        "factor" => 4,
        "unary_op" => 5,
        _ => PRIMARY,
    }
}

/// Whether its first operand may be of its own kind, without parentheses.
pub(super) fn chains(name: &str) -> bool {
    !matches!(name, "relation_expression" | "factor" | "unary_op")
}

#[rustfmt::skip]
fn declaration(name: &str) -> Option<Spelling> {
    Some(match name {
        "type_decl" => &["TYPE {type_id}", " = {underlying_type};\n", "{where_clause?}", "END_TYPE;\n"],
        "entity_decl" => &[
            "ENTITY {entity_id}", " {abstract_supertype?}", " SUPERTYPE OF ({supertype_of?})",
            " SUBTYPE OF ({subtype_of?})", ";\n", "{explicit_attr_block?}", "{derive_clause?}",
            "{inverse_clause?}", "{unique_clause?}", "{where_clause?}", "END_ENTITY;\n",
        ],
        "constraint_decl" => &[
            "SUBTYPE_CONSTRAINT {constraint_id}", " FOR {entity_ref};\n", "{abstract?};\n",
            "TOTAL_OVER ({total_over?});\n", "{supertype_of?};\n", "END_SUBTYPE_CONSTRAINT;\n",
        ],
        "function_decl" => &[
            "FUNCTION {function_id}", "{formal_parameter_block?}", " : {function_return_type};\n",
            "{algorithm_head?}", "{body}", "END_FUNCTION;\n",
        ],
        "procedure_decl" => &[
            "PROCEDURE {procedure_id}", "{procedure_formal_parameter_block?}", ";\n",
            "{algorithm_head?}", "{body?}", "END_PROCEDURE;\n",
        ],
        "rule_decl" => &[
            "RULE {rule_id}", " FOR ({applies_to_entities});\n",
            "{algorithm_head?}", "{body?}", "{where_clause}", "END_RULE;\n",
        ],
        _ => return None,
    })
}

#[rustfmt::skip]
fn data_type(name: &str) -> Option<Spelling> {
    Some(match name {
        "binary" => &["BINARY", "{width_spec?}"],
        "boolean" => &["BOOLEAN"],
        "integer" => &["INTEGER"],
        "logical" => &["LOGICAL"],
        "number" => &["NUMBER"],
        "real" => &["REAL", "({precision_spec?})"],
        "string" => &["STRING", "{width_spec?}"],
        "array_type" | "general_array_type" => &[
            "ARRAY", " {index_spec|bound_spec?}", " OF ", "{optional?} ", "{unique?} ", "{base_type|type}",
        ],
        "bag_type" | "general_bag_type" => &["BAG", " {bound_spec?}", " OF {base_type|type}"],
        "list_type" | "general_list_type" => &["LIST", " {bound_spec?}", " OF ", "{unique?} ", "{base_type|type}"],
        "set_type" | "general_set_type" => &["SET", " {bound_spec?}", " OF {base_type|type}"],
        "aggregate_type" => &["AGGREGATE", " : {type_label_id|type_label_ref?}", " OF {type}"],
        "generic_type" => &["GENERIC", " : {type_label_id|type_label_ref?}"],
        "generic_entity_type" => &["GENERIC_ENTITY", " : {type_label_id|type_label_ref?}"],
        _ => return None,
    })
}

fn supertypes(name: &str) -> Option<Spelling> {
    Some(match name {
        "supertype_one_of" => &["ONEOF ({supertypes+, })"],
        "supertype_and" => &["{supertypes+ AND }"],
        "supertype_and_or" => &["{supertypes+ ANDOR }"],
        _ => return None,
    })
}

#[rustfmt::skip]
fn statement(name: &str) -> Option<Spelling> {
    Some(match name {
        "alias_stmt" => &[
            "ALIAS {variable_id}", " FOR {parameter_ref|variable_ref}", "{qualifier?}", ";\n{body}END_ALIAS;\n",
        ],
        "assignment_stmt" => &["{parameter_ref|variable_ref}", "{qualifier?}", " := {expression};\n"],
        "case_stmt" => &["CASE {expression} OF\n", "{case_action*}", "{otherwise?}", "END_CASE;\n"],
        "escape_stmt" => &["ESCAPE;\n"],
        "if_stmt" => &["IF {logical_expression} THEN\n", "{body}", "ELSE\n{body?}", "END_IF;\n"],
        "null_stmt" => &[";\n"],
        "procedure_call_stmt" => &["{built_in|procedure_ref}", "({expression*, })", ";\n"],
        "repeat_stmt" => &["REPEAT", "{repeat_control?}", ";\n{body}END_REPEAT;\n"],
        "return_stmt" => &["RETURN", " ({expression?})", ";\n"],
        "skip_stmt" => &["SKIP;\n"],
        "statement_block" => &["BEGIN\n{statement+}END;\n"],
        _ => return None,
    })
}

#[rustfmt::skip]
fn expression(name: &str) -> Option<Spelling> {
    Some(match name {
        "relation_expression" | "simple_expression" | "term" | "factor" => &["{operand}", " {operator} ", "{operand}"],
        // Two signs without a space between them would start a remark.
        "unary_op" => &["{operator} ", "{operand}"],
        "qualified_factor" => &["{operand}", "{qualifier}"],
        "parenthetic_expression" => &["({expression})"],
        "function_call" => &["{built_in|function_ref}", "({expression*, })"],
        "entity_constructor" => &["{entity_ref}(", "{expression*, }", ")"],
        "aggregate_initializer" => &["[{element_list}]"],
        "enumeration_reference" => &["{type_ref?}.", "{enumeration_ref}"],
        "interval" => &[
            "{", "{interval_low_inclusive|interval_low_exclusive}", "{interval_item}",
            "{interval_high_inclusive|interval_high_exclusive}", "}",
        ],
        "query" => &["QUERY({variable_id}", " <* {aggregate_source}", " | {logical_expression})"],
        "population" => &["{entity_ref}"],
        "boolean_literal" | "logical_literal" => &["{true|false|unknown}"],
        "self" => &["SELF"],
        "unset" => &["?"],
        _ => return None,
    })
}

fn operator(name: &str) -> Option<Spelling> {
    Some(match name {
        "add" | "plus" => &["+"],
        "subtract" | "negate" => &["-"],
        "multiply" => &["*"],
        "real_divide" => &["/"],
        "integer_divide" => &["DIV"],
        "mod" => &["MOD"],
        "raise_to_power" => &["**"],
        "complex_entity_constructor" => &["||"],
        "and" => &["AND"],
        "or" => &["OR"],
        "xor" => &["XOR"],
        "not" => &["NOT"],
        "equal" => &["="],
        "not_equal" => &["<>"],
        "instance_equal" => &[":=:"],
        "instance_not_equal" => &[":<>:"],
        "less_than" => &["<"],
        "less_than_or_equal" => &["<="],
        "greater_than" => &[">"],
        "greater_than_or_equal" => &[">="],
        "in" => &["IN"],
        "like" => &["LIKE"],
        _ => return None,
    })
}

/// Those that are in no group.
#[rustfmt::skip]
fn part(name: &str) -> Option<Spelling> {
    Some(match name {
        "express_schema" => &["{schema_decl|schema_text?}"],
        "schema_decl" => &[
            "SCHEMA {schema_id};\n", "{interface_specification_block?}", "{constant_block?}",
            "{declaration*}", "END_SCHEMA;\n",
        ],
        "interface_specification_block" => &["{reference_from|use_from*}"],
        "use_from" => &["USE FROM {schema_ref}", "{import_all?}", " ({entity_import|type_import*, })", ";\n"],
        "reference_from" => &[
            "REFERENCE FROM {schema_ref}", "{import_all?}",
            " ({constant_import|entity_import|function_import|procedure_import|type_import*, })", ";\n",
        ],
        "import_all" => &[],
        "constant_block" => &["CONSTANT\n{constant_decl*}END_CONSTANT;\n"],
        "constant_decl" => &["{constant_id}", " : {base_type}", " := {expression};\n"],

        "underlying_type" => &["{type|enumeration|select}"],
        "base_type" | "function_return_type" => &["{type}"],
        "based_on" => &["BASED_ON {type_ref}"],
        "width_spec" => &["({integer_literal|numeric_expression})", " {fixed?}"],
        "bound_spec" => &["[{lower_bound}", " : {upper_bound}]"],
        "index_spec" | "index_qualifier" => &["[{low_index}", " : {high_index?}", "]"],
        "lower_bound" | "upper_bound" | "low_index" | "high_index" | "precision_spec" | "increment"
        | "repetition" => &["{expression|numeric_expression}"],

        "abstract" | "abstract_supertype" => &["ABSTRACT SUPERTYPE", " OF ({supertypes?})"],
        "supertype_of" => &["{supertypes}"],
        "subtype_of" | "total_over" | "applies_to_entities" => &["{entity_ref+, }"],
        "explicit_attr_block" => &["{explicit_attr*}"],
        "explicit_attr" => &[
            "{attribute_id|qualified_attribute}", "{renamed?}", " : ", "{optional?} ", "{base_type};\n",
        ],
        "derive_clause" => &["DERIVE\n{derived_attr*}"],
        "derived_attr" => &[
            "{attribute_id|qualified_attribute}", "{renamed?}", " : {base_type}", " := {expression};\n",
        ],
        "inverse_clause" => &["INVERSE\n{inverse_attr*}"],
        "inverse_attr" => &[
            "{attribute_id|qualified_attribute}", "{renamed?}", " : ", "{inverse_set|inverse_bag?} OF ",
            "{entity_ref}", " FOR {attribute_ref};\n",
        ],
        "inverse_set" => &["SET", " {bound_spec?}"],
        "inverse_bag" => &["BAG", " {bound_spec?}"],
        "qualified_attribute" => &["SELF\\{entity_ref}", ".{attribute_ref}"],
        "renamed" => &[" RENAMED {attribute_id}"],
        "unique_clause" => &["UNIQUE\n{unique_rule*}"],
        "unique_rule" => &["{label?} : ", "{attribute_ref|qualified_attribute+, };\n"],
        "where_clause" => &["WHERE\n{domain_rule*}"],
        "domain_rule" => &["{label?} : ", "{logical_expression};\n"],

        "formal_parameter_block" => &["({formal_parameter*; })"],
        "procedure_formal_parameter_block" => &["({formal_parameter|var_formal_parameter*; })"],
        "formal_parameter" => &["{parameter_id}", " : {type}"],
        "var_formal_parameter" => &["VAR {parameter_id}", " : {type}"],
        "algorithm_head" => &["{declaration_block?}", "{constant_block?}", "{local_variable_block?}"],
        "declaration_block" => &["{declaration*}"],
        "local_variable_block" => &["LOCAL\n{local_variable_decl*}END_LOCAL;\n"],
        "local_variable_decl" => &["{variable_id}", " : {type}", " := {expression?}", ";\n"],
        "case_action" => &["{case_label}", " : {statement}"],
        "case_label" => &["{expression+, }"],
        "otherwise" => &["OTHERWISE : {statement}"],
        "repeat_control" => &[" {increment_control?}", " WHILE {while?}", " UNTIL {until?}"],
        "increment_control" => &["{variable_id}", " := {lower_bound}", " TO {upper_bound}", " BY {increment?}"],
        "while" | "until" => &["{logical_expression}"],

        "logical_expression" | "numeric_expression" | "aggregate_source" | "interval_item" => &["{expression}"],
        "interval_low_inclusive" => &["{expression} <= "],
        "interval_low_exclusive" => &["{expression} < "],
        "interval_high_inclusive" => &[" <= {expression}"],
        "interval_high_exclusive" => &[" < {expression}"],
        "element_list" => &["{element_item*, }"],
        "element_item" => &["{expression}", " : {repetition?}"],
        "qualifier" => &["{attribute_ref|entity_ref|index_qualifier*}"],

        "extensible" => &["EXTENSIBLE"],
        "generic_entity" => &["GENERIC_ENTITY"],
        "fixed" => &["FIXED"],
        "optional" => &["OPTIONAL"],
        "unique" => &["UNIQUE"],
        "true" => &["TRUE"],
        "false" => &["FALSE"],
        "unknown" => &["UNKNOWN"],
        _ => return None,
    })
}

/// Those that have two spellings.
#[rustfmt::skip]
fn by_content(element: &Element) -> Option<Spelling> {
    let is_based = || element.child("based_on").is_some();
    Some(match &*element.name {
        "enumeration" if is_based() => &["{extensible?} ", "ENUMERATION {based_on}", " WITH ({enumeration_id*, })"],
        "enumeration" => &["{extensible?} ", "ENUMERATION", " OF ({enumeration_id*, })"],
        "select" if is_based() => &[
            "{extensible?} ", "{generic_entity?} ", "SELECT {based_on}", " WITH ({entity_ref|type_ref*, })",
        ],
        "select" => &["{extensible?} ", "{generic_entity?} ", "SELECT", " ({entity_ref|type_ref*, })"],
        // An import declares a name, which is most often that of what it refers to.
        name if name.ends_with("_import") => match &element.children[..] {
            [.., own, original] if own.text.trim().eq_ignore_ascii_case(original.text.trim()) => {
                &["{reference}", "{same_name}"]
            }
            _ => &["{reference}", " AS {name}"],
        },
        _ => return None,
    })
}
