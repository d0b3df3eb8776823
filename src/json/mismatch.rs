//! How well-formed JSON differs from the type that is read from it, and the words for that.

use std::fmt::Display;

use serde::de::{self, Expected, Unexpected};

use crate::error::{Error, quote, suggest};

pub(super) const LIST: &str = "a list in [ ]";
pub(super) const OBJECT: &str = "an object in { }";

/// serde reports each cause by a call of its own, so none has to be told from a message.
#[derive(Debug, thiserror::Error)]
#[error("{path}: {cause:?}")]
pub(super) struct Mismatch {
    /// The keys and indices that lead to the value, such as `.links[2].to`.
    path: String,
    cause: Cause,
}

#[derive(Debug)]
enum Cause {
    /// With the keys that are known, and its value if that is a number.
    UnknownKey(String, &'static [&'static str], Option<f64>),
    UnknownValue(String, &'static [&'static str]),
    MissingKey(&'static str),
    RepeatedKey(&'static str),
    Unwanted {
        found: String,
        wanted: String,
    },
    HugeNumber,
    Other(String),
}

impl Mismatch {
    fn new(cause: Cause) -> Self {
        let path = String::new();
        Self { path, cause }
    }

    pub fn huge_number() -> Self {
        Self::new(Cause::HugeNumber)
    }

    pub fn under_key(mut self, key: &str) -> Self {
        self.path.insert_str(0, &format!(".{key}"));
        self
    }

    pub fn under_index(mut self, index: usize) -> Self {
        self.path.insert_str(0, &format!("[{index}]"));
        self
    }

    /// Adds the value of a key that is unknown, for the advice to convert.
    pub fn of_value(mut self, value: Option<f64>) -> Self {
        if let Cause::UnknownKey(_, _, number) = &mut self.cause {
            *number = value;
        }
        self
    }

    /// Replaces serde's name for what was wanted, such as `u32`.
    pub fn wanting(mut self, words: &str) -> Self {
        if let Cause::Unwanted { wanted, .. } = &mut self.cause {
            *wanted = words.to_owned();
        }
        self
    }

    /// `whole` is what to call the place if it is the outermost object.
    pub fn into_error(self, whole: &str) -> Error {
        let message = match self.cause {
            Cause::UnknownKey(key, known, number) => {
                let remedy = super::advice::for_key(&key, number, known);
                format!("unknown key {}; {remedy}", quote(&key))
            }
            Cause::UnknownValue(value, known) => {
                let remedy = suggest(&value, known.iter().copied());
                format!("unknown value {}; {remedy}", quote(&value))
            }
            Cause::MissingKey(key) => format!("the key {} is missing; add it", quote(key)),
            Cause::RepeatedKey(key) => format!("the key {} appears twice; keep one", quote(key)),
            Cause::Unwanted { found, wanted } => format!("found {found}; enter {wanted}"),
            Cause::HugeNumber => "the number is too large; enter a smaller one".to_owned(),
            Cause::Other(cause) => format!("{cause}; check the value there"),
        };
        Error::new(self.path.get(1..).unwrap_or(whole), message)
    }
}

impl de::Error for Mismatch {
    fn custom<T: Display>(cause: T) -> Self {
        Self::new(Cause::Other(cause.to_string()))
    }

    fn invalid_type(found: Unexpected, wanted: &dyn Expected) -> Self {
        const SHOWN: usize = 80;
        let found = match found {
            Unexpected::Unit => "null".to_owned(),
            Unexpected::Bool(value) => value.to_string(),
            Unexpected::Unsigned(value) => value.to_string(),
            Unexpected::Signed(value) => value.to_string(),
            Unexpected::Float(value) => format!("{value:?}"),
            Unexpected::Seq => LIST.to_owned(),
            Unexpected::Map => OBJECT.to_owned(),
            other => other.to_string().chars().take(SHOWN).collect(),
        };
        let wanted = wanted.to_string();
        Self::new(Cause::Unwanted { found, wanted })
    }

    fn invalid_value(found: Unexpected, wanted: &dyn Expected) -> Self {
        Self::invalid_type(found, wanted)
    }

    fn unknown_variant(value: &str, known: &'static [&'static str]) -> Self {
        Self::new(Cause::UnknownValue(value.to_owned(), known))
    }

    fn unknown_field(key: &str, known: &'static [&'static str]) -> Self {
        Self::new(Cause::UnknownKey(key.to_owned(), known, None))
    }

    fn missing_field(key: &'static str) -> Self {
        Self::new(Cause::MissingKey(key))
    }

    fn duplicate_field(key: &'static str) -> Self {
        Self::new(Cause::RepeatedKey(key))
    }
}
