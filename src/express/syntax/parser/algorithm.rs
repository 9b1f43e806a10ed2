//! Functions, procedures, global rules and their statements.

use super::{DEEPEST_CODE, Parsed, Parser};
use crate::{
    express::syntax::{
        ast::{
            Action, Block, Body, Branch, Form, Formula, Name, Repeat, Role, Statement, Type,
            Variable, WhereRule,
        },
        lexer::Token,
    },
    source::Span,
};

impl Parser<'_> {
    pub(super) fn function(&mut self) -> Parsed<Body> {
        let name = self.previous;
        self.parameters(false)?;
        self.expect(Token::Colon, ":")?;
        let result = self.domain()?;
        self.semicolon()?;
        let (code, block) = self.algorithm_after(name, Some(result))?;
        Ok(Body::Algorithm { keyword: "function", code, block })
    }

    pub(super) fn procedure(&mut self) -> Parsed<Body> {
        let name = self.previous;
        self.parameters(true)?;
        self.semicolon()?;
        let (code, block) = self.algorithm_after(name, None)?;
        Ok(Body::Algorithm { keyword: "procedure", code, block })
    }

    pub(super) fn global_rule(&mut self, where_rules: &mut Vec<WhereRule>) -> Parsed<Body> {
        self.expect(Token::For, "FOR")?;
        let entities = self.names("an entity's name")?;
        self.semicolon()?;
        let (mut code, block) = self.algorithm_after(self.previous, None)?;
        if self.previous.end == code.start {
            // Without statements, remarks here describe the rule or its first WHERE.
            code.end = code.start;
        }
        self.where_rules(where_rules)?;
        Ok(Body::GlobalRule { entities, code, block })
    }

    /// Parses local declarations and statements. The span runs from `token` to what follows them.
    pub(super) fn algorithm_after(
        &mut self,
        token: Span,
        result: Option<Type>,
    ) -> Parsed<(Span, Box<Block>)> {
        let mut block = Box::new(Block { result, ..Block::default() });
        loop {
            use Token::*;
            match self.token {
                Entity | Type | Function | Procedure | SubtypeConstraint | Constant => {
                    let outer = std::mem::take(&mut self.tree);
                    let outcome = self.declaration(&mut block.declarations);
                    self.tree = outer;
                    outcome?;
                }
                Local => self.locals()?,
                _ => break,
            }
        }
        block.statements = self.statements()?;
        Ok((Span { start: token.end, end: self.span.start }, block))
    }

    fn parameters(&mut self, may_be_var: bool) -> Parsed<()> {
        if self.eat(Token::OpenParen) {
            self.separated(Token::Semicolon, |parser| {
                let is_var = may_be_var && parser.eat(Token::Var);
                let role = if is_var { Role::VarParameter } else { Role::Parameter };
                parser.variables(role).map(|variables| parser.tree.variables.extend(variables))
            })?;
            self.expect(Token::CloseParen, ";` or `)")?;
        }
        Ok(())
    }

    fn locals(&mut self) -> Parsed<()> {
        self.advance();
        while !self.eat(Token::EndLocal) {
            let variables = self.variables(Role::Local)?;
            let initial = self.formula_after(Token::Assign)?;
            self.tree.variables.extend(variables.into_iter().map(|it| Variable { initial, ..it }));
            self.semicolon()?;
        }
        self.semicolon()
    }

    /// `a, b : type`
    fn variables(&mut self, role: Role) -> Parsed<Vec<Variable>> {
        let names = self.separated(Token::Comma, |parser| parser.name("a variable's name"))?;
        self.expect(Token::Colon, ":")?;
        let domains = std::iter::repeat_n(Some(self.domain()?), names.len());
        let variable = |(name, domain)| Variable { name, role, domain, initial: None };
        Ok(names.into_iter().zip(domains).map(variable).collect())
    }

    fn statements(&mut self) -> Parsed<Vec<Statement>> {
        use Token::*;
        let mut statements = Vec::new();
        while self.token.is_name()
            || matches!(
                self.token,
                Alias | Begin | Case | Escape | If | Repeat | Return | Skip | Semicolon
            )
        {
            statements.push(self.statement()?);
        }
        Ok(statements)
    }

    /// Statements, and the keyword that ends them.
    fn block(&mut self, end: Token, shown: &str) -> Parsed<Vec<Statement>> {
        let statements = self.statements()?;
        if self.eat(end) {
            Ok(statements)
        } else {
            Err(self.expected(&format!("a statement or `{shown}`")))
        }
    }

    fn statement(&mut self) -> Parsed<Statement> {
        let start = self.span;
        let action = self.action()?;
        self.semicolon()?;
        Ok(Statement { span: self.since(start), action })
    }

    fn action(&mut self) -> Parsed<Action> {
        let rest: fn(&mut Self) -> Parsed<Action> = match self.token {
            Token::Semicolon => return Ok(Action::Nothing),
            Token::Alias => Self::alias,
            Token::Begin => |parser| parser.block(Token::End, "END").map(Action::Compound),
            Token::Case => Self::case,
            Token::If => Self::conditional,
            Token::Repeat => Self::repeat,
            Token::Return => Self::result,
            Token::Escape => |_| Ok(Action::Escape),
            Token::Skip => |_| Ok(Action::Skip),
            _ => return self.assignment_or_call(),
        };
        self.advance();
        self.nested(DEEPEST_CODE, rest)
    }

    fn assignment_or_call(&mut self) -> Parsed<Action> {
        let name = self.name("a statement")?;
        if matches!(self.token, Token::OpenParen | Token::Semicolon) {
            let call =
                |parser: &mut Self| parser.call(name).map(|call| parser.add(name.span, call));
            return self.formula_of(call).map(Action::Call);
        }
        let target = self.reference(name)?;
        self.expect(Token::Assign, ":=")?;
        Ok(Action::Assign { target, value: self.formula()? })
    }

    /// `name` with its qualifiers.
    fn reference(&mut self, name: Name) -> Parsed<Formula> {
        self.formula_of(|parser| parser.qualified(name.span, Form::Name(name)))
    }

    fn alias(&mut self) -> Parsed<Action> {
        let name = self.name("a variable's name")?;
        let variable = self.declare(name, Role::Alias);
        self.expect(Token::For, "FOR")?;
        let source = self.name("a variable's name").and_then(|name| self.reference(name))?;
        self.semicolon()?;
        Ok(Action::Alias { variable, source, body: self.block(Token::EndAlias, "END_ALIAS")? })
    }

    fn case(&mut self) -> Parsed<Action> {
        let (selector, mut branches) = (self.formula()?, Vec::new());
        self.expect(Token::Of, "OF")?;
        while !self.eat(Token::EndCase) {
            let (start, is_last) = (self.span, self.eat(Token::Otherwise));
            let labels =
                if is_last { Vec::new() } else { self.separated(Token::Comma, Self::formula)? };
            self.expect(Token::Colon, ":")?;
            branches.push(Branch { labels, statement: self.statement()?, span: self.since(start) });
            if is_last {
                self.expect(Token::EndCase, "END_CASE")?;
                break;
            }
        }
        Ok(Action::Case { selector, branches })
    }

    fn conditional(&mut self) -> Parsed<Action> {
        let condition = self.formula()?;
        self.expect(Token::Then, "THEN")?;
        let then = self.statements()?;
        self.eat(Token::Else);
        Ok(Action::If { condition, then, otherwise: self.block(Token::EndIf, "END_IF")? })
    }

    fn repeat(&mut self) -> Parsed<Action> {
        let mut repeat = Box::new(Repeat::default());
        if self.token.is_name() {
            let name = self.name("a variable's name")?;
            self.expect(Token::Assign, ":=")?;
            let first = self.formula()?;
            self.expect(Token::To, "TO")?;
            repeat.counter = Some((self.declare(name, Role::Counter), first, self.formula()?));
            repeat.step = self.formula_after(Token::By)?;
        }
        repeat.while_condition = self.formula_after(Token::While)?;
        repeat.until_condition = self.formula_after(Token::Until)?;
        self.semicolon()?;
        repeat.body = self.block(Token::EndRepeat, "END_REPEAT")?;
        Ok(Action::Repeat(repeat))
    }

    fn formula_after(&mut self, keyword: Token) -> Parsed<Option<Formula>> {
        self.eat(keyword).then(|| self.formula()).transpose()
    }

    /// The standard wants parentheses round the value; published schemas omit them.
    fn result(&mut self) -> Parsed<Action> {
        (self.token != Token::Semicolon).then(|| self.formula()).transpose().map(Action::Return)
    }
}
