//! Reads from a Rust file what it imports, which paths it names and which functions it defines.

use std::collections::{BTreeMap, BTreeSet};

pub type Path = Vec<String>;

/// A file without its comments, literals and `#[cfg(test)]` items. Paths are as written.
#[derive(Default)]
pub struct Source {
    /// Each name that a `use` brings in, re-exports included.
    pub imports: BTreeMap<String, Path>,
    /// Those in its code and its private imports. A `mod` line or a re-export uses nothing.
    pub paths: Vec<Path>,
    /// Those outside any `impl` or trait.
    pub functions: BTreeSet<String>,
}

impl Source {
    pub fn read(code: &str) -> Self {
        let tokens = tokens(code);
        let (mut source, mut rest, mut depth) = (Self::default(), &tokens[..], 0);
        loop {
            rest = match rest {
                [] => return source,
                ["#", "[", "cfg", "(", "test", ")", "]", item @ ..] => after_item(item),
                ["pub", "use", tree @ ..] | ["pub", "(", _, ")", "use", tree @ ..] => {
                    source.import(tree, Vec::new(), false)
                }
                ["use", tree @ ..] => source.import(tree, Vec::new(), true),
                ["fn", name, rest @ ..] if *name != "(" => {
                    source
                        .functions
                        .extend((depth == 0).then(|| name.to_string()));
                    rest
                }
                [".", ".", rest @ ..] => rest,
                ["mod" | ".", name, rest @ ..] if is_name(name) => rest,
                [name, rest @ ..] if is_name(name) => {
                    let (mut path, mut rest) = (vec![name.to_string()], rest);
                    while let ["::", name, more @ ..] = rest
                        && is_name(name)
                    {
                        path.push(name.to_string());
                        rest = more;
                    }
                    source.paths.push(path);
                    rest
                }
                [mark, rest @ ..] => {
                    depth += nesting(mark);
                    rest
                }
            };
        }
    }

    /// Reads one tree of a `use`, and returns what follows it.
    fn import<'a>(&mut self, tree: &'a [&'a str], mut path: Path, is_use: bool) -> &'a [&'a str] {
        let (name, alias, rest) = match tree {
            ["{", list @ ..] => {
                let mut list = list;
                loop {
                    list = match list {
                        ["}", rest @ ..] => return rest,
                        [",", rest @ ..] => rest,
                        _ => self.import(list, path.clone(), is_use),
                    };
                }
            }
            [name, "::", rest @ ..] => {
                path.push(name.to_string());
                return self.import(rest, path, is_use);
            }
            [name, "as", alias, rest @ ..] => (name, Some(alias.to_string()), rest),
            [name, rest @ ..] => (name, None, rest),
            [] => return tree,
        };
        path.extend((*name != "self").then(|| name.to_string()));
        self.paths.extend(is_use.then(|| path.clone()));
        let name = alias.unwrap_or_else(|| path[path.len() - 1].clone());
        self.imports.insert(name, path);
        rest
    }
}

fn is_name(token: &str) -> bool {
    token.starts_with(is_letter)
}

fn is_letter(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

fn nesting(token: &str) -> i32 {
    i32::from(["{", "(", "["].contains(&token)) - i32::from(["}", ")", "]"].contains(&token))
}

fn after_item<'a>(tokens: &'a [&'a str]) -> &'a [&'a str] {
    let mut depth = 0;
    let end = tokens.iter().position(|token| {
        depth += nesting(token);
        depth < 0 || depth == 0 && [";", "}"].contains(token)
    });
    // A field or an arm ends with the brace around it, which must still be counted.
    &tokens[end.map_or(tokens.len(), |end| end + usize::from(depth == 0))..]
}

/// Words, `::` and single marks.
fn tokens(mut code: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = code.chars().next() {
        let skipped = unread_length(code);
        let length = skipped.unwrap_or_else(|| match first {
            ':' if code.starts_with("::") => 2,
            _ if is_letter(first) => code.find(|next| !is_letter(next)).unwrap_or(code.len()),
            _ => first.len_utf8(),
        });
        tokens.extend((skipped.is_none() && !first.is_whitespace()).then(|| &code[..length]));
        code = &code[length..];
    }
    tokens
}

/// The length of the comment, string or character that `code` starts with.
fn unread_length(code: &str) -> Option<usize> {
    let through = |start: usize, end: &str| {
        let found = code[start..].find(end);
        Some(found.map_or(code.len(), |at| start + at + end.len()))
    };
    let mut letters = code.char_indices();
    match code.as_bytes() {
        [b'/', b'/', ..] => through(2, "\n"),
        [b'/', b'*', ..] => through(2, "*/"),
        [b'r', b'"', ..] => through(2, "\""),
        [b'r', b'#', b'"', ..] => through(3, "\"#"),
        [b'r', b'#', b'#', b'"', ..] => through(4, "\"##"),
        [b'\'', b'\\', ..] => through(3, "'"),
        // Otherwise a lifetime.
        [b'\'', ..] => letters.nth(2).filter(|it| it.1 == '\'').map(|it| it.0 + 1),
        [b'"', ..] => {
            letters.next();
            loop {
                match letters.next()? {
                    (_, '\\') => _ = letters.next(),
                    (at, '"') => return Some(at + 1),
                    _ => {}
                }
            }
        }
        _ => None,
    }
}
