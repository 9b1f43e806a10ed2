//! Calls of functions, procedures and constructors: ISO 10303-11, 12.8, 12.9, 15 and 16.

use super::{Fact, Meaning, Reader, finding, qualified_names::Purpose};
use crate::{
    diagnostic::Code,
    express::{
        model::{
            DeclarationId, Lookup,
            types::{Collection, Shape, Sorts, TypeId},
        },
        syntax::{
            ast::{AttributeForm, Body, ExpressionId, Name, Role},
            names::Symbol,
        },
    },
    source::Span,
};

type Parameter = (Sorts, &'static str);

/// The parameters of a built-in function or procedure, and its result where that is fixed.
fn signature(name: &str) -> (&'static [Parameter], TypeId) {
    const ANY: Parameter = (Sorts::ALL, "a value");
    const NUMBER: Parameter = (Sorts::NUMBER, "a number");
    const STRING: Parameter = (Sorts::STRING, "a string");
    const AGGREGATE: Parameter = (Sorts::AGGREGATE, "an aggregate");
    match name {
        "abs" => (&[NUMBER], TypeId::NUMBER),
        "atan" => (&[NUMBER, NUMBER], TypeId::REAL),
        "blength" => (&[(Sorts::BINARY, "a binary")], TypeId::INTEGER),
        "exists" => (&[ANY], TypeId::BOOLEAN),
        "format" => (&[NUMBER, STRING], TypeId::STRING),
        "hibound" | "hiindex" | "lobound" | "loindex" | "sizeof" => (&[AGGREGATE], TypeId::INTEGER),
        "insert" => (&[AGGREGATE, ANY, NUMBER], TypeId::ANY),
        "length" => (&[STRING], TypeId::INTEGER),
        "nvl" => (&[ANY, ANY], TypeId::ANY),
        "odd" => (&[NUMBER], TypeId::LOGICAL),
        "remove" => (&[AGGREGATE, NUMBER], TypeId::ANY),
        "rolesof" => (&[(Sorts::ENTITY, "an entity")], TypeId::ANY),
        "typeof" => (&[ANY], TypeId::ANY),
        "usedin" => (&[(Sorts::ENTITY, "an entity"), STRING], TypeId::ANY),
        "value" => (&[STRING], TypeId::NUMBER),
        "value_in" => (&[AGGREGATE, ANY], TypeId::LOGICAL),
        "value_unique" => (&[AGGREGATE], TypeId::LOGICAL),
        _ => (&[NUMBER], TypeId::REAL),
    }
}

impl Reader<'_, '_> {
    pub(super) fn call(
        &mut self,
        id: ExpressionId,
        name: Name,
        arguments: &[ExpressionId],
        is_statement: bool,
    ) -> Fact {
        let is_callable = |body: &Body| matches!(body, Body::Algorithm { .. } | Body::Entity(_));
        let built_in = name.symbol.built_in().filter(|_| {
            !matches!(self.lookup(name.symbol), Lookup::Found(it) if is_callable(&self.model.declaration(it).body))
        });
        if let Some(built_in) = built_in {
            return self.built_in_call(id, name, built_in, arguments, is_statement);
        }
        let wanted = if is_statement { "a procedure" } else { "a function or an entity" };
        match self.declaration_named(name, wanted, is_callable) {
            Some(callee) => self.declared_call(id, name, callee, arguments, is_statement),
            None => Fact::of(TypeId::ANY),
        }
    }

    /// A procedure is called as a statement, and nothing else is.
    fn is_in_place(&mut self, name: Name, noun: &str, is_statement: bool) -> bool {
        let is_in_place = (noun == "a procedure") == is_statement && noun != "a constant";
        if !is_in_place {
            let (fault, hint) = match (noun, is_statement) {
                ("a constant", _) => ("cannot be called", "leave out the parentheses"),
                (_, true) => ("is no statement", "assign its result to a variable"),
                _ => ("has no value", "call it as a statement of its own"),
            };
            let message = format!("`{}` is {noun}, and {fault}", self.model.text(name));
            self.warn(Code::MisplacedName, name.span, message, hint);
        }
        is_in_place
    }

    fn wrong_count(
        &mut self,
        id: ExpressionId,
        name: Name,
        [wanted, given]: [usize; 2],
        hint: String,
        declared: Option<Span>,
    ) {
        let plural = if wanted == 1 { "" } else { "s" };
        let message = format!(
            "`{}` takes {wanted} argument{plural}, but is given {given}",
            self.model.text(name)
        );
        let problem = finding(Code::ArgumentCount, self.span(id), message, hint);
        self.problems.push(
            declared.into_iter().fold(problem, |problem, it| problem.also(it, "declared here")),
        );
    }

    fn built_in_call(
        &mut self,
        id: ExpressionId,
        name: Name,
        built_in: &str,
        arguments: &[ExpressionId],
        is_statement: bool,
    ) -> Fact {
        let noun = match built_in {
            "insert" | "remove" => "a procedure",
            "pi" | "const_e" => "a constant",
            _ => "a function",
        };
        let ((parameters, result), text) = (signature(built_in), self.model.text(name));
        if !self.is_in_place(name, noun, is_statement) {
            return Fact::of(TypeId::ANY);
        } else if parameters.len() != arguments.len() {
            let nouns: Vec<_> = parameters.iter().map(|parameter| parameter.1).collect();
            let hint = format!("give it {}", nouns.join(", "));
            self.wrong_count(id, name, [parameters.len(), arguments.len()], hint, None);
            return Fact::of(result);
        }
        for (&argument, &(sorts, noun)) in arguments.iter().zip(parameters) {
            if !self.types.can_be(self.type_of(argument), sorts) {
                let message =
                    format!("`{text}` takes {noun} here, but this is {}", self.shown(argument));
                self.warn(
                    Code::ArgumentType,
                    self.span(argument),
                    message,
                    format!("give it {noun}"),
                );
                return Fact::of(result);
            }
        }
        let first = self.type_of(arguments[0]);
        Fact::of(match (built_in, arguments) {
            ("abs", _) => self.number_of(arguments),
            ("typeof", _) => self.types.collection("set", TypeId::TYPE_NAME),
            ("rolesof", _) => self.types.collection("set", TypeId::ROLE_NAME),
            ("usedin", &[_, role]) => {
                self.note_start(role, Purpose::Role);
                let user = self.user_in_role(arguments[0], role);
                self.types.collection("bag", user)
            }
            ("nvl", &[_, substitute]) => {
                self.settle_item(substitute, first);
                self.fit(substitute, first, Code::ArgumentType, &|| "the substitute".into());
                self.types.union([first, self.type_of(substitute)])
            }
            ("value_in", &[_, value]) => {
                let element = self.element(arguments[0], text);
                self.comparable(id, value, element);
                result
            }
            ("insert" | "remove", &[list, ref inserted @ .., position]) => {
                self.assignable(list);
                let any_list = self.types.collection("list", TypeId::ANY);
                self.fit(list, any_list, Code::ArgumentType, &|| {
                    format!("the first argument of `{text}`")
                });
                let element = self.element(list, text);
                inserted.iter().for_each(|&it| {
                    self.fit(it, element, Code::ArgumentType, &|| "the new element".into())
                });
                self.integer(position, "a position", i64::from(inserted.is_empty()));
                result
            }
            _ => {
                self.within_domain(built_in, arguments[0]);
                result
            }
        })
    }

    pub(super) fn declared_call(
        &mut self,
        id: ExpressionId,
        name: Name,
        callee: DeclarationId,
        arguments: &[ExpressionId],
        is_statement: bool,
    ) -> Fact {
        let (model, meaning) = (self.model, Meaning::Declaration(callee));
        let declaration = model.declaration(callee);
        if !self.is_in_place(name, declaration.body.noun(), is_statement) {
            return Fact::meaning(TypeId::ANY, meaning);
        }
        let (parameters, result) = self.signature_of(callee);
        if parameters.len() != arguments.len() {
            let names: Vec<_> = parameters.iter().take(20).map(|it| model.text(it.0)).collect();
            let mut hint = format!("write {}({})", model.text(name), names.join(", "));
            if !model.supertypes(callee).is_empty() {
                hint += "; each supertype has a constructor of its own, joined with `||`";
            }
            self.wrong_count(
                id,
                name,
                [parameters.len(), arguments.len()],
                hint,
                Some(declaration.name.span),
            );
            return Fact::meaning(result, meaning);
        }
        let mut labels = Vec::new();
        for (&argument, &(parameter, wanted, is_var)) in arguments.iter().zip(&*parameters) {
            let what = || format!("`{}` of `{}`", model.text(parameter), model.text(name));
            self.fit(argument, wanted, Code::ArgumentType, &what);
            self.enough_elements(argument, wanted);
            self.bind_label(argument, wanted, &mut labels);
            if is_var {
                self.assignable(argument);
            }
        }
        Fact::meaning(
            if labels.is_empty() { result } else { self.with_labels(result, &labels) },
            meaning,
        )
    }

    /// A constructor takes the explicit attributes that its entity adds.
    fn signature_of(&mut self, callee: DeclarationId) -> Signature {
        let (declaration, types) = (self.model.declaration(callee), &mut self.types);
        let work_out = || {
            let mut parameters = Vec::new();
            for (id, attribute) in self.model.attributes(callee) {
                if matches!(attribute.form, AttributeForm::Explicit { .. })
                    && attribute.redeclares.is_none()
                {
                    parameters.push((attribute.name, types.domain(id), false));
                }
            }
            for parameter in declaration.tree.parameters() {
                let of_type =
                    parameter.domain.as_ref().map_or(TypeId::ANY, |it| types.written(callee, it));
                parameters.push((parameter.name, of_type, parameter.role == Role::VarParameter));
            }
            let result = match declaration.block() {
                Some(block) => {
                    block.result.as_ref().map_or(TypeId::ANY, |it| types.written(callee, it))
                }
                None => TypeId::named(callee),
            };
            (parameters.into(), result)
        };
        self.signatures.entry(callee).or_insert_with(work_out).clone()
    }

    /// Notes what the label in `wanted` stands for. All arguments with one label must agree.
    fn bind_label(
        &mut self,
        argument: ExpressionId,
        mut wanted: TypeId,
        labels: &mut Vec<(Symbol, TypeId)>,
    ) {
        const MOST_LABELS: usize = 16;
        let mut found = self.type_of(argument);
        while let Shape::Collection(collection) = self.types.shape(wanted) {
            (wanted, found) = (collection.base, self.types.element(found).unwrap_or(TypeId::ANY));
        }
        let Shape::Labelled(_, label) = self.types.shape(wanted) else { return };
        let Some((_, earlier)) = labels.iter_mut().find(|(known, _)| *known == label) else {
            return labels.extend((labels.len() < MOST_LABELS).then_some((label, found)));
        };
        if !self.types.overlap(*earlier, found) {
            let [one, other] = [*earlier, found].map(|it| self.types.describe(it));
            let message = format!(
                "one type label stands for `{one}` in an earlier argument, and for `{other}` here"
            );
            self.warn(
                Code::ArgumentType,
                self.span(argument),
                message,
                "parameters with the same label take the same type",
            );
        }
        *earlier = self.types.union([*earlier, found]);
    }

    fn with_labels(&mut self, result: TypeId, labels: &[(Symbol, TypeId)]) -> TypeId {
        match self.types.shape(result) {
            Shape::Labelled(general, label) => {
                labels.iter().find(|it| it.0 == label).map_or(general, |it| it.1)
            }
            Shape::Collection(collection) => {
                let base = self.with_labels(collection.base, labels);
                self.types.intern(Shape::Collection(Collection { base, ..collection }))
            }
            _ => result,
        }
    }
}

/// The name and the type of each parameter and whether it is VAR, and the type of the result.
pub(crate) type Signature = (std::rc::Rc<[(Name, TypeId, bool)]>, TypeId);
