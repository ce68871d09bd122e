//! Reads source text, by recursive descent. `primes.imp` shows all of the syntax.

use crate::syntax::{Diagnostic, Expr, ExprKind, Function, Op, Program, Span, Stmt, StmtKind};

/// How deep blocks and expressions may nest, as this parser recurses.
const MAX_DEPTH: usize = 200;

const KEYWORDS: [&str; 9] = ["fn", "let", "if", "else", "while", "for", "break", "print", "return"];

/// The operators, loosest first. `None` is `&&`.
const LEVELS: [&[(&str, Option<Op>)]; 4] = [
    &[("&&", None)],
    &[("<", Some(Op::Less)), ("==", Some(Op::Equal))],
    &[("+", Some(Op::Add)), ("-", Some(Op::Subtract))],
    &[("*", Some(Op::Multiply)), ("/", Some(Op::Divide))],
];

type Parsed<T> = Result<T, Diagnostic>;

struct Parser<'a> {
    source: &'a str,
    /// Where the next token begins.
    at: usize,
    depth: usize,
}

pub fn parse(source: &str) -> Parsed<Program> {
    let mut parser = Parser { source, at: 0, depth: 0 };
    parser.skip(source.len() - source.trim_start_matches('\u{feff}').len());
    let mut functions = Vec::new();
    while !parser.token().is_empty() {
        functions.push(parser.function()?);
    }
    Ok(Program { functions })
}

impl<'a> Parser<'a> {
    /// Passes over so many bytes, and then over white space and comments.
    fn skip(&mut self, bytes: usize) {
        let mut rest = self.source[self.at + bytes..].trim_start();
        while rest.starts_with("//") {
            rest = rest.split_once(['\n', '\r']).map_or("", |(_, next)| next.trim_start());
        }
        self.at = self.source.len() - rest.len();
    }

    fn token(&self) -> &'a str {
        let rest = &self.source[self.at..];
        let word = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
        let mark = if rest.starts_with("&&") || rest.starts_with("==") {
            2
        } else {
            rest.chars().next().map_or(0, char::len_utf8)
        };
        &rest[..word.max(mark)]
    }

    fn eat(&mut self, token: &str) -> bool {
        let is_there = self.token() == token;
        self.skip(if is_there { token.len() } else { 0 });
        is_there
    }

    fn expected<T>(&self, what: &str) -> Parsed<T> {
        Err(Diagnostic { span: Span(self.at), message: format!("expected {what}") })
    }

    fn expect(&mut self, token: &str) -> Parsed<()> {
        if self.eat(token) { Ok(()) } else { self.expected(&format!("`{token}`")) }
    }

    fn name(&mut self) -> Parsed<String> {
        let name = self.token();
        if !name.starts_with(char::is_alphabetic) || KEYWORDS.contains(&name) {
            return self.expected("a name");
        }
        self.skip(name.len());
        Ok(name.to_owned())
    }

    fn descend(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH { self.expected("less nesting") } else { Ok(()) }
    }

    /// `(item, item)`.
    fn list<T>(&mut self, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.expect("(")?;
        let mut items = Vec::new();
        while !self.eat(")") {
            if !items.is_empty() {
                self.expect(",")?;
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn function(&mut self) -> Parsed<Function> {
        self.expect("fn")?;
        Ok(Function { name: self.name()?, parameters: self.list(Self::name)?, body: self.block()? })
    }

    fn block(&mut self) -> Parsed<Vec<Stmt>> {
        self.descend()?;
        self.expect("{")?;
        let mut statements = Vec::new();
        while !self.eat("}") {
            let span = Span(self.at);
            statements.push(Stmt { kind: self.statement()?, span });
        }
        self.depth -= 1;
        Ok(statements)
    }

    fn statement(&mut self) -> Parsed<StmtKind> {
        if self.eat("if") {
            let test = self.expression()?;
            let then = self.block()?;
            let otherwise = if self.eat("else") { self.block()? } else { Vec::new() };
            return Ok(StmtKind::If { test, then, otherwise });
        } else if self.eat("while") {
            return Ok(StmtKind::While { test: self.expression()?, body: self.block()? });
        } else if self.eat("for") {
            return self.for_loop();
        }
        let simple = if self.eat("break") {
            StmtKind::Break
        } else if self.eat("print") {
            StmtKind::Print(self.expression()?)
        } else if self.eat("return") {
            StmtKind::Return(self.expression()?)
        } else if self.eat("let") {
            self.assignment(StmtKind::Let)?.kind
        } else {
            self.assignment(StmtKind::Assign)?.kind
        };
        self.expect(";")?;
        Ok(simple)
    }

    fn assignment(&mut self, kind: fn(String, Expr) -> StmtKind) -> Parsed<Stmt> {
        let span = Span(self.at);
        let name = self.name()?;
        self.expect("=")?;
        Ok(Stmt { kind: kind(name, self.expression()?), span })
    }

    fn for_loop(&mut self) -> Parsed<StmtKind> {
        self.expect("let")?;
        let init = vec![self.assignment(StmtKind::Let)?];
        self.expect(";")?;
        let test = self.expression()?;
        self.expect(";")?;
        let step = vec![self.assignment(StmtKind::Assign)?];
        Ok(StmtKind::For { init, test, step, body: self.block()? })
    }

    fn expression(&mut self) -> Parsed<Expr> {
        self.operation(0)
    }

    fn operation(&mut self, level: usize) -> Parsed<Expr> {
        let Some(operators) = LEVELS.get(level) else { return self.operand() };
        let depth = self.depth;
        let mut left = self.operation(level + 1)?;
        while let Some(&(_, op)) = operators.iter().find(|(token, _)| self.eat(token)) {
            self.descend()?;
            let span = left.span;
            let right = self.operation(level + 1)?.into();
            let kind = match op {
                Some(op) => ExprKind::Binary(op, left.into(), right),
                None => ExprKind::And(left.into(), right),
            };
            left = Expr { kind, span };
        }
        self.depth = depth;
        Ok(left)
    }

    fn operand(&mut self) -> Parsed<Expr> {
        self.descend()?;
        let span = Span(self.at);
        let kind = if self.eat("!") {
            ExprKind::Not(self.operand()?.into())
        } else if self.eat("(") {
            let inner = self.expression()?;
            self.expect(")")?;
            inner.kind
        } else if let Ok(number) = self.token().parse() {
            self.skip(self.token().len());
            ExprKind::Num(number)
        } else {
            let name = self.name().or_else(|_| self.expected("an expression"))?;
            if self.token() == "(" {
                ExprKind::Call(name, self.list(Self::expression)?)
            } else {
                ExprKind::Var(name)
            }
        };
        self.depth -= 1;
        Ok(Expr { kind, span })
    }
}
