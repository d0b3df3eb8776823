//! Reads and writes our own JSON files.

mod advice;
mod mismatch;
mod syntax;
mod value;
mod write;

use serde::de::DeserializeOwned;

use crate::error::{Error, Place};
use crate::limits;
pub(crate) use syntax::{check_shape, syntax_error};
use value::Entries;
pub(crate) use write::write;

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
    if !text.trim_start().starts_with(['{', '/', '#']) {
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
    let entries: Entries =
        serde_json::from_str(text).map_err(|error| syntax_error(text, &error))?;
    // A newer file is reported as newer, not by the first key that this release does not know.
    let is_newer = |version: &f64| *version > f64::from(VERSION);
    if let Some(version) = entries.number("version").filter(is_newer) {
        let cause =
            format!("this {kind} has version {version}, and this Gridless reads up to {VERSION}");
        return Err(Error::new(
            "version",
            format!("{cause}; use a newer Gridless"),
        ));
    }
    check(text)?;
    entries.read().map_err(|mismatch| mismatch.into_error(kind))
}

pub(crate) fn check_size(bytes: usize) -> Result<(), Error> {
    if bytes > limits::FILE_BYTES {
        let message = format!(
            "it is over the limit of {} MB; check that it is the right one",
            limits::FILE_BYTES >> 20
        );
        return Err(Error::new(Place::File, message));
    }
    Ok(())
}

/// For `skip_serializing_if`.
pub(crate) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
