//! GML: nested `key value` and `key [ … ]` lists, as the Internet Topology Zoo publishes them.

use super::{Attributed, ordinal};
use crate::error::{Error, Place, quote};
use crate::import::notes::Notes;
use crate::import::parts::Part;
use crate::import::tree::Tree;
use crate::scenario::limit;

pub(in crate::import) fn is_gml(text: &str) -> bool {
    // A creator or version may come before the graph.
    let mut lexer = Lexer { text, rest: text };
    let start: Vec<Token> = std::iter::from_fn(|| lexer.next().ok()?).take(16).collect();
    start.windows(2).any(
        |pair| matches!(pair, [Token::Word(key), Token::Open] if key.eq_ignore_ascii_case("graph")),
    )
}

pub(in crate::import) fn read(text: &str, notes: &mut Notes) -> Result<Vec<Part>, Error> {
    let file = parse(text)?;
    if file.all("graph").count() > 1 {
        notes.ignored("every graph but the first");
    }
    let graph = file.get("graph");
    let found = Attributed {
        about: graph,
        directed: graph.is_true("directed"),
        nodes: graph.all("node").collect(),
        edges: graph.all("edge").collect(),
        node_place: &ordinal("node"),
        edge_place: &ordinal("edge"),
    };
    Ok(vec![Part::Graph(found.into_graph(notes)?)])
}

fn parse(text: &str) -> Result<Tree, Error> {
    let mut lexer = Lexer { text, rest: text };
    let mut entries = Vec::new();
    // Each list that is still open, with its key and the entries before it.
    let mut open: Vec<(&str, Vec<(String, Tree)>)> = Vec::new();
    for _ in 0..limit::VALUES {
        let (key, value) = match lexer.next()? {
            None if open.is_empty() => return Ok(Tree::Map(entries)),
            None => {
                return Err(
                    lexer.error("the file ends inside a list; it may be cut off, or lack a ]")
                );
            }
            Some(Token::Close) => {
                let (key, outer) = open
                    .pop()
                    .ok_or_else(|| lexer.error("this ] closes nothing; remove it"))?;
                entries.shrink_to_fit();
                (key, Tree::Map(std::mem::replace(&mut entries, outer)))
            }
            Some(Token::Word(key)) => match lexer.next()? {
                Some(Token::Open) if open.len() == limit::NESTING => {
                    return Err(Error::over_limit(
                        lexer.place(),
                        limit::NESTING,
                        "levels of nesting",
                    ));
                }
                Some(Token::Open) => {
                    open.push((key, std::mem::take(&mut entries)));
                    continue;
                }
                Some(Token::Word(word)) => (key, Tree::Text(word.to_owned())),
                Some(Token::Quoted(text)) => (
                    key,
                    Tree::Text(html_escape::decode_html_entities(text).into_owned()),
                ),
                Some(Token::Close) | None => {
                    return Err(lexer.error(&format!("{} has no value; add one", quote(key))));
                }
            },
            Some(_) => {
                return Err(
                    lexer.error("a key is missing here; check the quotes and brackets before it")
                );
            }
        };
        entries.push((key.to_owned(), value));
    }
    Err(Error::over_limit(Place::File, limit::VALUES, "values"))
}

enum Token<'a> {
    Open,
    Close,
    Word(&'a str),
    Quoted(&'a str),
}

struct Lexer<'a> {
    text: &'a str,
    rest: &'a str,
}

impl<'a> Lexer<'a> {
    fn next(&mut self) -> Result<Option<Token<'a>>, Error> {
        self.rest = self.rest.trim_start();
        while self.rest.starts_with('#') {
            self.rest = self
                .rest
                .split_once('\n')
                .map_or("", |(_, rest)| rest.trim_start());
        }
        let (token, rest) = match self.rest.as_bytes().first() {
            None => return Ok(None),
            Some(b'[') => (Token::Open, &self.rest[1..]),
            Some(b']') => (Token::Close, &self.rest[1..]),
            Some(b'"') => {
                let closed = self.rest[1..].split_once('"');
                let (text, rest) =
                    closed.ok_or_else(|| self.error("this quote is never closed; close it"))?;
                (Token::Quoted(text), rest)
            }
            Some(_) => {
                let end = self
                    .rest
                    .find(|c: char| c.is_whitespace() || matches!(c, '[' | ']' | '"'));
                let (word, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
                (Token::Word(word), rest)
            }
        };
        self.rest = rest;
        Ok(Some(token))
    }

    fn place(&self) -> String {
        format!(
            "line {}",
            self.text[..self.text.len() - self.rest.len()]
                .split('\n')
                .count()
        )
    }

    fn error(&self, message: &str) -> Error {
        Error::new(self.place(), message)
    }
}
