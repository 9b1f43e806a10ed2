//! Functions, procedures, global rules and their statements.

use super::{DEEPEST_CODE, Parsed, Parser};
use crate::{
    express::{
        ast::{Body, Declaration, Mention, Name, Role, WhereRule},
        lexer::Token,
    },
    source::Span,
};

impl Parser<'_> {
    pub(super) fn function(&mut self) -> Parsed<Body> {
        let name = self.previous;
        self.parameters(false)?;
        self.expect(Token::Colon, ":")?;
        self.variable_type()?;
        self.semicolon()?;
        Ok(Body::Algorithm { keyword: "function", code: self.algorithm_after(name)? })
    }

    pub(super) fn procedure(&mut self) -> Parsed<Body> {
        let name = self.previous;
        self.parameters(true)?;
        self.semicolon()?;
        Ok(Body::Algorithm { keyword: "procedure", code: self.algorithm_after(name)? })
    }

    pub(super) fn global_rule(&mut self, where_rules: &mut Vec<WhereRule>) -> Parsed<Body> {
        self.expect(Token::For, "FOR")?;
        let entities = self.names("an entity's name")?;
        self.semicolon()?;
        let mut code = self.algorithm_after(self.previous)?;
        if self.previous.end == code.start {
            // Without statements, remarks here describe the rule or its first WHERE.
            code.end = code.start;
        }
        self.where_rules(where_rules)?;
        Ok(Body::GlobalRule { entities, code })
    }

    /// Parses local declarations and statements. The span runs from `token` to what follows them.
    fn algorithm_after(&mut self, token: Span) -> Parsed<Span> {
        use Token::*;
        loop {
            match self.token {
                Entity | Type | Function | Procedure | SubtypeConstraint | Constant => {
                    let mut nested = Vec::new();
                    self.declaration(&mut nested)?;
                    let names = nested.iter().flat_map(names_declared_by);
                    self.mentions.extend(names.map(|name| Mention { name, role: Role::Declares }));
                }
                Local => self.locals()?,
                _ => break,
            }
        }
        self.statements()?;
        Ok(Span { start: token.end, end: self.span.start })
    }

    fn parameters(&mut self, may_be_var: bool) -> Parsed<()> {
        if self.eat(Token::OpenParen) {
            self.separated(Token::Semicolon, |parser| {
                _ = may_be_var && parser.eat(Token::Var);
                parser.variables()
            })?;
            self.expect(Token::CloseParen, ";` or `)")?;
        }
        Ok(())
    }

    fn locals(&mut self) -> Parsed<()> {
        self.advance();
        while !self.eat(Token::EndLocal) {
            self.variables()?;
            if self.eat(Token::Assign) {
                self.expression()?;
            }
            self.semicolon()?;
        }
        self.semicolon()
    }

    /// `a, b : type`
    fn variables(&mut self) -> Parsed<()> {
        self.separated(Token::Comma, |parser| {
            parser.mention(Role::Declares, "a variable's name").map(drop)
        })?;
        self.expect(Token::Colon, ":")?;
        self.variable_type()
    }

    fn variable_type(&mut self) -> Parsed<()> {
        let named = self.domain()?.named_base();
        self.mentions.extend(named.map(|name| Mention { name, role: Role::Refers }));
        Ok(())
    }

    fn statements(&mut self) -> Parsed<()> {
        use Token::*;
        while self.token.is_name()
            || matches!(
                self.token,
                Alias | Begin | Case | Escape | If | Repeat | Return | Skip | Semicolon
            )
        {
            self.statement()?;
        }
        Ok(())
    }

    /// Statements, and the keyword that ends them.
    fn block(&mut self, end: Token, shown: &str) -> Parsed<()> {
        self.statements()?;
        if self.eat(end) {
            Ok(())
        } else {
            Err(self.expected(&format!("a statement or `{shown}`")))
        }
    }

    fn statement(&mut self) -> Parsed<()> {
        let rest: fn(&mut Self) -> Parsed<()> = match self.token {
            Token::Semicolon => return self.semicolon(),
            Token::Alias => Self::alias,
            Token::Begin => |parser| parser.block(Token::End, "END"),
            Token::Case => Self::case,
            Token::If => Self::conditional,
            Token::Repeat => Self::repeat,
            Token::Return => Self::result,
            Token::Escape | Token::Skip => |_| Ok(()),
            _ => return self.assignment_or_call(),
        };
        self.advance();
        self.nested(DEEPEST_CODE, rest)?;
        self.semicolon()
    }

    fn assignment_or_call(&mut self) -> Parsed<()> {
        self.mention(Role::Refers, "a statement")?;
        if matches!(self.token, Token::OpenParen | Token::Semicolon) {
            self.arguments()?;
        } else {
            self.qualifiers()?;
            self.expect(Token::Assign, ":=")?;
            self.expression()?;
        }
        self.semicolon()
    }

    fn alias(&mut self) -> Parsed<()> {
        self.mention(Role::Declares, "a variable's name")?;
        self.expect(Token::For, "FOR")?;
        self.mention(Role::Refers, "a variable's name")?;
        self.qualifiers()?;
        self.semicolon()?;
        self.block(Token::EndAlias, "END_ALIAS")
    }

    fn case(&mut self) -> Parsed<()> {
        self.expression()?;
        self.expect(Token::Of, "OF")?;
        while !self.eat(Token::EndCase) {
            let is_last = self.eat(Token::Otherwise);
            if !is_last {
                self.separated(Token::Comma, Self::expression)?;
            }
            self.expect(Token::Colon, ":")?;
            self.statement()?;
            if is_last {
                return self.expect(Token::EndCase, "END_CASE");
            }
        }
        Ok(())
    }

    fn conditional(&mut self) -> Parsed<()> {
        self.expression()?;
        self.expect(Token::Then, "THEN")?;
        self.statements()?;
        self.eat(Token::Else);
        self.block(Token::EndIf, "END_IF")
    }

    fn repeat(&mut self) -> Parsed<()> {
        if self.token.is_name() {
            self.mention(Role::Declares, "a variable's name")?;
            self.expect(Token::Assign, ":=")?;
            self.expression()?;
            self.expect(Token::To, "TO")?;
            self.expression()?;
            self.expression_after(Token::By)?;
        }
        self.expression_after(Token::While)?;
        self.expression_after(Token::Until)?;
        self.semicolon()?;
        self.block(Token::EndRepeat, "END_REPEAT")
    }

    fn expression_after(&mut self, keyword: Token) -> Parsed<()> {
        if self.eat(keyword) { self.expression() } else { Ok(()) }
    }

    /// The standard wants parentheses round the value; published schemas omit them.
    fn result(&mut self) -> Parsed<()> {
        if self.token == Token::Semicolon { Ok(()) } else { self.expression() }
    }
}

fn names_declared_by(declaration: &Declaration) -> Vec<Name> {
    let mut names = match &declaration.body {
        Body::Entity(entity) => entity.attributes.iter().map(|attribute| attribute.name).collect(),
        Body::Constructed(constructed) if !constructed.is_select => constructed.items.clone(),
        _ => Vec::new(),
    };
    names.push(declaration.name);
    names
}
