//! The shape of JSON text: whether it is within the limits, and where it is broken.

use serde_json::error::Category;

use crate::error::{Error, Place};
use crate::limits;

/// Refuses JSON that is nested too deeply or has too many values, without building any.
pub(crate) fn check_shape(text: &str) -> Result<(), Error> {
    let (mut depth, mut values) = (0_usize, 0);
    for byte in outside_strings(text.as_bytes()) {
        match byte {
            b'[' | b'{' => (depth, values) = (depth + 1, values + 1),
            b']' | b'}' => depth = depth.saturating_sub(1),
            b',' => values += 1,
            _ => {}
        }
        if depth > limits::NESTING {
            let things = "levels of nesting";
            return Err(Error::over_limit(Place::File, limits::NESTING, things));
        } else if values > limits::VALUES {
            return Err(Error::over_limit(Place::File, limits::VALUES, "values"));
        }
    }
    Ok(())
}

/// Words the `error` that serde_json found in the syntax of `text`.
pub(crate) fn syntax_error(text: &str, error: &serde_json::Error) -> Error {
    let lines_before = text.split('\n').take(error.line().saturating_sub(1));
    let line_start: usize = lines_before.map(|line| line.len() + 1).sum();
    let offset = (line_start + error.column()).saturating_sub(1);
    let (before, rest) = text.as_bytes().split_at(offset.min(text.len()));
    let is_json = |byte: &u8| byte.is_ascii_digit() || b"\"-[]{tfn".contains(byte);

    let message = if error.classify() == Category::Eof {
        "the JSON ends too early; the file may be cut off, or lack a closing bracket".to_owned()
    } else if matches!(rest, [b'/', b'/' | b'*', ..] | [b'#', ..]) {
        "JSON allows no comments; remove this one".to_owned()
    } else if before.trim_ascii_end().ends_with(b",") && matches!(rest, [b']' | b'}', ..]) {
        "not valid JSON (trailing comma); remove the comma before this bracket".to_owned()
    } else if value_comes_next(before) && !rest.first().is_some_and(is_json) {
        "not valid JSON; write a number or quoted text there, and no NaN or Infinity".to_owned()
    } else {
        let cause = without_position(error);
        format!("not valid JSON ({cause}); check the commas, quotes and brackets there")
    };
    let place = format!("line {}, column {}", error.line(), error.column());
    Error::new(place, message)
}

/// serde_json's own words for an error.
pub(super) fn without_position(error: &serde_json::Error) -> String {
    let position = format!(" at line {} column {}", error.line(), error.column());
    error.to_string().replace(&position, "")
}

fn value_comes_next(before: &[u8]) -> bool {
    let (mut open, mut last) = (Vec::new(), None);
    for byte in outside_strings(before).filter(|byte| !byte.is_ascii_whitespace()) {
        match byte {
            b'[' | b'{' => open.push(byte),
            b']' | b'}' => drop(open.pop()),
            _ => {}
        }
        last = Some(byte);
    }
    match last {
        None | Some(b':' | b'[') => true,
        Some(b',') => open.last() == Some(&b'['),
        Some(_) => false,
    }
}

/// The bytes of JSON text, with each string cut down to its opening quote.
fn outside_strings(text: &[u8]) -> impl Iterator<Item = u8> {
    let (mut in_string, mut is_escaped) = (false, false);
    text.iter().copied().filter(move |&byte| {
        let is_outside = !in_string;
        in_string ^= byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        is_outside
    })
}
