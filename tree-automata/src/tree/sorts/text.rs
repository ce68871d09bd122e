//! The text form of a signature.
//!
//! ```text
//! start Stmt;
//! sort Expr = num{value} | call{name}(arguments: [Expr*]) | record(map[tuple{key}(Expr)]);
//! sort Stmt = return([Expr?]) | while(test: Expr, body: [Stmt*]);
//! ```
//!
//! Without `start`, trees are of the first sort. A child without a label is named by its number.

use std::fmt;

use rustc_hash::FxHashMap;

use super::{Constructor, ListKind, SortId, SortKind, Sorts};
use crate::support::wording::suggest;
use crate::tree::print::Quoted;
use crate::tree::scanner::{Scanner, is_space};
use crate::{Alphabet, ParseError, Symbol};

/// How deep lists and tuples may nest in the sort of one child.
const MAX_DEPTH: usize = 64;

const TUPLE: &str = "tuple";

/// A constructor or a tuple as it is written.
struct WrittenSymbol {
    offset: usize,
    name: String,
    payloads: Vec<String>,
    labels: Vec<String>,
    children: Vec<WrittenSort>,
}

enum WrittenSort {
    Named(usize, String),
    List(Box<WrittenSort>, ListKind),
    Tuple(WrittenSymbol),
}

/// Whether the text of an alphabet has sorts: no plain one begins with two names.
pub fn is_signature(text: &str) -> bool {
    let mut scanner = Scanner::new(text);
    let word = scanner.take_while(|c| !ends_name(c));
    matches!(word, "sort" | "start") && scanner.peek().is_some_and(|c| c == '"' || !ends_name(c))
}

fn ends_name(c: char) -> bool {
    !(c.is_alphanumeric() || matches!(c, '_' | '.'))
        && (c.is_ascii() || is_space(c) || c.is_control())
}

fn name(scanner: &mut Scanner<'_>, what: &str) -> Result<String, ParseError> {
    Ok(scanner.name(what, ends_name)?.into_owned())
}

/// Reads a signature, and the sort of its trees.
pub fn read(text: &str) -> Result<(Sorts, SortId), ParseError> {
    let mut scanner = Scanner::new(text);
    let mut builder = Builder { text, sorts: Sorts::default() };
    let mut declared = Vec::new();
    let mut start = None;
    while !scanner.at_end() {
        let offset = scanner.offset();
        match scanner.take_while(|c| !ends_name(c)) {
            "start" => {
                start = Some(WrittenSort::Named(scanner.offset(), name(&mut scanner, "a sort")?));
            }
            "sort" => {
                let sort = builder.declare(scanner.offset(), name(&mut scanner, "a sort")?)?;
                declared.push((sort, alternatives(&mut scanner)?));
            }
            _ => return Err(ParseError::at(text, offset, "expected `sort` or `start`")),
        }
        scanner.expect(';', "`;`")?;
    }
    if declared.is_empty() {
        return Err(scanner.expected("`sort`"));
    }
    let root = start.map_or(Ok(SortId::default()), |start| builder.sort(&start))?;
    builder.add_constructors(&declared)?;
    Ok((builder.sorts, root))
}

fn alternatives(scanner: &mut Scanner<'_>) -> Result<Vec<WrittenSymbol>, ParseError> {
    let mut symbols = Vec::new();
    let mut separator = '=';
    while scanner.eat(separator) {
        let offset = scanner.offset();
        let name = name(scanner, "a symbol")?;
        symbols.push(symbol(scanner, offset, name, 0)?);
        separator = '|';
    }
    Ok(symbols)
}

/// What follows the name of a symbol.
fn symbol(
    scanner: &mut Scanner<'_>,
    offset: usize,
    own_name: String,
    depth: usize,
) -> Result<WrittenSymbol, ParseError> {
    let mut payloads = Vec::new();
    if scanner.eat('{') {
        while payloads.is_empty() || scanner.eat(',') {
            payloads.push(name(scanner, "a payload field")?);
        }
        scanner.expect('}', "`,` or `}`")?;
    }
    let mut labels = Vec::new();
    let mut children = Vec::new();
    if scanner.eat('(') {
        while children.is_empty() || scanner.eat(',') {
            labels.push(label(scanner).unwrap_or_else(|| children.len().to_string()));
            children.push(sort(scanner, depth + 1)?);
        }
        scanner.expect(')', "`,` or `)`")?;
    }
    Ok(WrittenSymbol { offset, name: own_name, payloads, labels, children })
}

fn label(scanner: &mut Scanner<'_>) -> Option<String> {
    let mut ahead = scanner.clone();
    if ahead.eat('[') {
        return None;
    }
    let label = name(&mut ahead, "a label").ok().filter(|_| ahead.eat(':'))?;
    *scanner = ahead;
    Some(label)
}

fn sort(scanner: &mut Scanner<'_>, depth: usize) -> Result<WrittenSort, ParseError> {
    if depth > MAX_DEPTH {
        return Err(scanner.expected(&format!("a sort that nests at most {MAX_DEPTH} deep")));
    }
    if scanner.eat('[') {
        let member = sort(scanner, depth + 1)?;
        let kind = if scanner.eat('?') {
            ListKind::Optional
        } else {
            scanner.expect('*', "`*` or `?`")?;
            ListKind::Sequence
        };
        scanner.expect(']', "`]`")?;
        return Ok(WrittenSort::List(member.into(), kind));
    }
    let offset = scanner.offset();
    let word = name(scanner, "a sort")?;
    if word == "map" && scanner.eat('[') {
        let entry = sort(scanner, depth + 1)?;
        scanner.expect(']', "`]`")?;
        Ok(WrittenSort::List(entry.into(), ListKind::Map))
    } else if word == TUPLE && matches!(scanner.peek(), Some('(' | '{')) {
        symbol(scanner, offset, word, depth).map(WrittenSort::Tuple)
    } else {
        Ok(WrittenSort::Named(offset, word))
    }
}

struct Builder<'a> {
    text: &'a str,
    sorts: Sorts,
}

impl Builder<'_> {
    fn declare(&mut self, offset: usize, name: String) -> Result<SortId, ParseError> {
        if self.sorts.find(&name).is_some() {
            let message = format!("the sort `{name}` is declared twice");
            return Err(ParseError::at(self.text, offset, message));
        }
        Ok(self.sorts.add_sort(SortKind::Named(name)))
    }

    fn sort(&mut self, written: &WrittenSort) -> Result<SortId, ParseError> {
        match written {
            WrittenSort::Named(offset, name) => self.sorts.find(name).ok_or_else(|| {
                let hint = suggest(name, self.sorts.ids().filter_map(|sort| self.sorts.name(sort)));
                ParseError::at(self.text, *offset, format!("unknown sort `{name}`{hint}"))
            }),
            WrittenSort::List(member, kind) => {
                let member = self.sort(member)?;
                Ok(self.sorts.add_list(member, *kind))
            }
            WrittenSort::Tuple(tuple) => self.tuple(tuple),
        }
    }

    fn tuple(&mut self, written: &WrittenSymbol) -> Result<SortId, ParseError> {
        let mut tuple = self.constructor(SortId::default(), written)?;
        for &id in self.sorts.named(TUPLE) {
            let known = &self.sorts[id];
            let is_same = known.children == tuple.children
                && known.payloads == tuple.payloads
                && known.labels == tuple.labels;
            if is_same {
                return Ok(known.sort);
            }
        }
        let sort = self.sorts.add_sort(SortKind::Tuple);
        tuple.sort = sort;
        self.sorts.add_constructor(tuple);
        Ok(sort)
    }

    fn constructor(
        &mut self,
        sort: SortId,
        written: &WrittenSymbol,
    ) -> Result<Constructor, ParseError> {
        if written.children.len() > Alphabet::MAX_RANK {
            let message = format!("a symbol can have at most {} children", Alphabet::MAX_RANK);
            return Err(ParseError::at(self.text, written.offset, message));
        }
        let mut children = Vec::new();
        for child in &written.children {
            children.push(self.sort(child)?);
        }
        Ok(Constructor {
            name: written.name.clone(),
            symbol: Symbol::new(&written.name, children.len()),
            sort,
            children,
            labels: written.labels.clone(),
            payloads: written.payloads.clone(),
        })
    }

    /// Adds those of the named sorts, after all lists and tuples.
    fn add_constructors(
        &mut self,
        declared: &[(SortId, Vec<WrittenSymbol>)],
    ) -> Result<(), ParseError> {
        let mut constructors = Vec::new();
        let mut owners: FxHashMap<Symbol, Vec<SortId>> = FxHashMap::default();
        for (sort, symbols) in declared {
            for written in symbols {
                let constructor = self.constructor(*sort, written)?;
                let others = owners.entry(constructor.symbol.clone()).or_default();
                let fault = if others.contains(sort) {
                    "is declared twice in one sort"
                } else if written.name.contains("::") {
                    "cannot have `::` in its name"
                } else {
                    others.push(*sort);
                    constructors.push(constructor);
                    continue;
                };
                let message = format!("`{}` {fault}", written.name);
                return Err(ParseError::at(self.text, written.offset, message));
            }
        }
        for tuple in self.sorts.constructors.iter() {
            owners.entry(tuple.symbol.clone()).or_default().push(tuple.sort);
        }
        for mut constructor in constructors {
            if owners[&constructor.symbol].len() > 1 {
                let name =
                    format!("{}::{}", self.sorts.describe(constructor.sort), constructor.name);
                constructor.symbol = Symbol::new(&name, constructor.children.len());
            }
            self.sorts.add_constructor(constructor);
        }
        Ok(())
    }
}

fn quoted(name: &str) -> Quoted<'_> {
    Quoted::if_any(name, ends_name)
}

/// Writes what [`read`] reads.
pub fn write(f: &mut fmt::Formatter<'_>, sorts: &Sorts, root: SortId) -> fmt::Result {
    if root != SortId::default() {
        writeln!(f, "start {};", quoted(&sorts.describe(root)))?;
    }
    for sort in sorts.ids() {
        let Some(name) = sorts.name(sort) else { break };
        write!(f, "sort {}", quoted(name))?;
        for (index, &constructor) in sorts[sort].constructors.iter().enumerate() {
            f.write_str(if index == 0 { " = " } else { " | " })?;
            write_constructor(f, sorts, &sorts[constructor])?;
        }
        f.write_str(";\n")?;
    }
    Ok(())
}

fn write_constructor(
    f: &mut fmt::Formatter<'_>,
    sorts: &Sorts,
    constructor: &Constructor,
) -> fmt::Result {
    write!(f, "{}", quoted(&constructor.name))?;
    if !constructor.payloads.is_empty() {
        let fields: Vec<_> =
            constructor.payloads.iter().map(|field| quoted(field).to_string()).collect();
        write!(f, "{{{}}}", fields.join(", "))?;
    }
    for (index, (&child, label)) in constructor.children.iter().zip(&constructor.labels).enumerate()
    {
        f.write_str(if index == 0 { "(" } else { ", " })?;
        if *label != index.to_string() {
            write!(f, "{}: ", quoted(label))?;
        }
        write_sort(f, sorts, child)?;
    }
    f.write_str(if constructor.children.is_empty() { "" } else { ")" })
}

fn write_sort(f: &mut fmt::Formatter<'_>, sorts: &Sorts, sort: SortId) -> fmt::Result {
    match sorts[sort].kind {
        SortKind::Named(ref name) => write!(f, "{}", quoted(name)),
        SortKind::Tuple => write_constructor(f, sorts, &sorts[sorts[sort].constructors[0]]),
        SortKind::List(member, kind) => {
            let (opener, closer) = match kind {
                ListKind::Map => ("map[", "]"),
                ListKind::Sequence => ("[", "*]"),
                ListKind::Optional | ListKind::Empty => ("[", "?]"),
            };
            f.write_str(opener)?;
            write_sort(f, sorts, member)?;
            f.write_str(closer)
        }
    }
}
