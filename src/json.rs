//! Reads our own JSON files, and rewords serde's errors for people.

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::error::Category;

use crate::error::{Error, quote, suggest};
use crate::limits;

/// The format version of scenario and plan files that this release writes.
pub(crate) const VERSION: u32 = 1;

/// Parses `text` as a `kind` of file ("scenario" or "plan").
pub(crate) fn read<T: DeserializeOwned>(kind: &str, text: &str) -> Result<T, Error> {
    read_checked(kind, text, |_| Ok(()))
}

/// Like [`read`], and lets `check` refuse the text before any of it is built.
pub(crate) fn read_checked<T: DeserializeOwned>(
    kind: &str,
    text: &str,
    check: fn(&str) -> Result<(), Error>,
) -> Result<T, Error> {
    check_size(text.len())?;
    let text = text.trim_start_matches('\u{feff}');
    if !text.trim_start().starts_with('{') {
        let found = if text.trim().is_empty() {
            "the file is empty"
        } else {
            "the file is not a JSON object"
        };
        return Err(Error::new(
            "line 1",
            format!("{found}; a {kind} starts with {{"),
        ));
    }
    check_shape(text)?;
    check_syntax_and_version(kind, text)?;
    check(text)?;
    serde_path_to_error::deserialize(&mut serde_json::Deserializer::from_str(text)).map_err(
        |error| {
            let path = error.path().to_string();
            reword(kind, if path == "." { "" } else { &path }, error.inner())
        },
    )
}

pub(crate) fn check_size(bytes: usize) -> Result<(), Error> {
    if bytes > limits::FILE_BYTES {
        let message = format!(
            "it is over the limit of {} MB; check that it is the right one",
            limits::FILE_BYTES >> 20
        );
        return Err(Error::new("file", message));
    }
    Ok(())
}

/// Refuses JSON that is nested too deeply or has too many values, without building any.
pub(crate) fn check_shape(text: &str) -> Result<(), Error> {
    let (mut depth, mut values, mut in_string) = (0_usize, 0, false);
    let mut bytes = text.bytes();
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => in_string = !in_string,
            b'\\' => drop(bytes.next()),
            _ if in_string => {}
            b'[' | b'{' => (depth, values) = (depth + 1, values + 1),
            b']' | b'}' => depth = depth.saturating_sub(1),
            b',' => values += 1,
            _ => {}
        }
        if depth > limits::NESTING {
            return Err(Error::over_limit(
                "file",
                limits::NESTING,
                "levels of nesting",
            ));
        } else if values > limits::VALUES {
            return Err(Error::over_limit("file", limits::VALUES, "values"));
        }
    }
    Ok(())
}

/// A newer file is reported as newer, not by the first key that this release does not know.
fn check_syntax_and_version(kind: &str, text: &str) -> Result<(), Error> {
    #[derive(Deserialize)]
    struct Header {
        version: Option<f64>,
    }
    match serde_json::from_str(text) {
        Ok(Header {
            version: Some(version),
        }) if version > f64::from(VERSION) => Err(Error::new(
            "version",
            format!(
                "this {kind} has version {version}, and this Gridless reads up to {VERSION}; use a newer Gridless"
            ),
        )),
        Err(error) if error.classify() != Category::Data => Err(syntax_error(&error)),
        _ => Ok(()),
    }
}

pub(crate) fn syntax_error(error: &serde_json::Error) -> Error {
    let message = match error.classify() {
        Category::Eof => {
            "the JSON ends too early; the file may be cut off, or lack a closing bracket".to_owned()
        }
        _ if cause(error) == "expected value" => {
            "not valid JSON; write a number or quoted text there, and no comment, NaN or Infinity"
                .to_owned()
        }
        _ => format!(
            "not valid JSON ({}); check the commas, quotes and brackets there",
            cause(error)
        ),
    };
    Error::new(
        format!("line {}, column {}", error.line(), error.column()),
        message,
    )
}

fn cause(error: &serde_json::Error) -> String {
    let text = error.to_string();
    text.rsplit_once(" at line ")
        .map_or(text.as_str(), |(cause, _)| cause)
        .to_owned()
}

fn reword(kind: &str, path: &str, error: &serde_json::Error) -> Error {
    let cause = cause(error);
    let place = |path: &str| {
        if path.is_empty() {
            kind.to_owned()
        } else {
            path.to_owned()
        }
    };
    // serde writes: unknown field `typed`, expected one of `a`, `b`
    let unknown = |prefix: &str| {
        let (typed, known) = cause.strip_prefix(prefix)?.rsplit_once("`, expected")?;
        Some((typed, suggest(typed, known.split('`').skip(1).step_by(2))))
    };
    let key_after = |prefix: &str| {
        cause
            .strip_prefix(prefix)
            .map(|key| key.trim_end_matches('`'))
    };

    if let Some((key, remedy)) = unknown("unknown field `") {
        let parent = path.strip_suffix(key).unwrap_or(path).trim_end_matches('.');
        Error::new(
            place(parent),
            format!("unknown key {}; {remedy}", quote(key)),
        )
    } else if let Some((value, remedy)) = unknown("unknown variant `") {
        Error::new(
            place(path),
            format!("unknown value {}; {remedy}", quote(value)),
        )
    } else if let Some(key) = key_after("missing field `") {
        Error::new(
            place(path),
            format!("the key {} is missing; add it", quote(key)),
        )
    } else if let Some(key) = key_after("duplicate field `") {
        Error::new(
            place(path),
            format!("the key {} appears twice; keep one", quote(key)),
        )
    } else if let Some((found, wanted)) = cause
        .split_once(": ")
        .and_then(|(_, rest)| rest.rsplit_once(", expected "))
    {
        let found: String = found.chars().take(80).collect();
        Error::new(
            place(path),
            format!(
                "found {}; enter {}",
                plain_words(&found),
                plain_words(wanted)
            ),
        )
    } else if cause == "number out of range" {
        Error::new(place(path), "the number is too large; enter a smaller one")
    } else {
        Error::new(place(path), format!("{cause}; check the value there"))
    }
}

fn plain_words(serde_words: &str) -> String {
    match serde_words {
        "f64" => "a number, without quotes or unit".to_owned(),
        "u32" | "u64" | "usize" => {
            "a whole number from 0 up, without quotes or decimal point".to_owned()
        }
        "a boolean" => "true or false".to_owned(),
        "a string" => "text in quotes".to_owned(),
        "a sequence" | "sequence" => "a list in [ ]".to_owned(),
        other if other == "map" || other.starts_with("struct ") => "an object in { }".to_owned(),
        other => other
            .replace("floating point ", "")
            .replace("integer ", "")
            .replace("boolean ", "")
            .replace('`', ""),
    }
}

/// Writes an object with each item of its lists on one line, which reads and compares well.
pub(crate) fn write<T: serde::Serialize>(value: &T) -> String {
    let mut text = Vec::new();
    let mut writer = serde_json::Serializer::with_formatter(&mut text, TwoLevels::default());
    value
        .serialize(&mut writer)
        .expect("our types have string keys, and a Vec cannot fail to take bytes");
    String::from_utf8_lossy(&text).into_owned()
}

/// Breaks lines in the outer object and the lists directly in it.
#[derive(Default)]
struct TwoLevels {
    depth: usize,
    list_has_items: bool,
}

impl TwoLevels {
    fn separate<W: ?Sized + std::io::Write>(
        writer: &mut W,
        first: bool,
        line: Option<&str>,
    ) -> std::io::Result<()> {
        write!(
            writer,
            "{}{}",
            if first { "" } else { "," },
            line.unwrap_or(if first { "" } else { " " })
        )
    }
}

impl serde_json::ser::Formatter for TwoLevels {
    fn begin_object<W: ?Sized + std::io::Write>(&mut self, writer: &mut W) -> std::io::Result<()> {
        self.depth += 1;
        writer.write_all(b"{")
    }

    fn end_object<W: ?Sized + std::io::Write>(&mut self, writer: &mut W) -> std::io::Result<()> {
        self.depth -= 1;
        writer.write_all(if self.depth == 0 { b"\n}" } else { b"}" })
    }

    fn begin_object_key<W: ?Sized + std::io::Write>(
        &mut self,
        writer: &mut W,
        first: bool,
    ) -> std::io::Result<()> {
        self.list_has_items &= self.depth > 1;
        Self::separate(writer, first, (self.depth == 1).then_some("\n  "))
    }

    fn begin_object_value<W: ?Sized + std::io::Write>(
        &mut self,
        writer: &mut W,
    ) -> std::io::Result<()> {
        writer.write_all(b": ")
    }

    fn begin_array<W: ?Sized + std::io::Write>(&mut self, writer: &mut W) -> std::io::Result<()> {
        self.depth += 1;
        writer.write_all(b"[")
    }

    fn end_array<W: ?Sized + std::io::Write>(&mut self, writer: &mut W) -> std::io::Result<()> {
        self.depth -= 1;
        writer.write_all(if self.depth == 1 && self.list_has_items {
            b"\n  ]"
        } else {
            b"]"
        })
    }

    fn begin_array_value<W: ?Sized + std::io::Write>(
        &mut self,
        writer: &mut W,
        first: bool,
    ) -> std::io::Result<()> {
        self.list_has_items = true;
        Self::separate(writer, first, (self.depth == 2).then_some("\n    "))
    }
}
