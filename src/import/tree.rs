//! Nested keys and values in the order of their file: what JSON, GML and GraphML have in common.

use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};

use super::number::Written;
use super::text::clean;
use crate::error::{Error, quote};
use crate::json;

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) enum Tree {
    #[default]
    Null,
    Number(f64),
    Text(String),
    List(Vec<Tree>),
    /// Keys may repeat.
    Map(Vec<(String, Tree)>),
}

impl Tree {
    pub fn from_json(text: &str) -> Result<Self, Error> {
        json::check_shape(text)?;
        serde_json::from_str(text).map_err(|error| json::syntax_error(text, &error))
    }

    pub fn entries(&self) -> &[(String, Tree)] {
        if let Self::Map(entries) = self {
            entries
        } else {
            &[]
        }
    }

    /// A list's items. A map counts as a list of one.
    pub fn items(&self) -> &[Tree] {
        match self {
            Self::List(items) => items,
            Self::Map(_) => std::slice::from_ref(self),
            _ => &[],
        }
    }

    /// Each value of `key`, in any letter case and with or without a YANG module's prefix.
    pub fn all<'a>(&'a self, key: &str) -> impl Iterator<Item = &'a Tree> {
        self.entries()
            .iter()
            .filter(move |(own, _)| unprefixed(own).eq_ignore_ascii_case(key))
            .map(|(_, value)| value)
    }

    pub fn get(&self, key: &str) -> &Tree {
        self.all(key).next().unwrap_or(&Self::Null)
    }

    pub fn has(&self, key: &str) -> bool {
        *self.get(key) != Self::Null
    }

    /// The first of `keys` that has a value.
    pub fn first_key<'k>(&self, keys: &[&'k str]) -> Option<&'k str> {
        keys.iter().copied().find(|key| self.has(key))
    }

    /// A name or identifier: 7, 7.0 and "7" are the same one.
    pub fn as_text(&self) -> Option<String> {
        let text = match self {
            Self::Null | Self::Map(_) => return None,
            Self::Number(number) => number.to_string(),
            Self::Text(text) => clean(text),
            Self::List(items) => items
                .iter()
                .filter_map(Self::as_text)
                .collect::<Vec<_>>()
                .join(", "),
        };
        Some(text).filter(|text| !text.is_empty())
    }

    pub fn text(&self, key: &str) -> Option<String> {
        self.get(key).as_text()
    }

    pub fn needed_text(&self, key: &str, place: &str) -> Result<String, Error> {
        self.text(key).ok_or_else(|| missing(key, place))
    }

    pub fn is_true(&self, key: &str) -> bool {
        self.text(key)
            .is_some_and(|text| text == "1" || text.eq_ignore_ascii_case("true"))
    }

    /// A number with its unit, or none for an empty value. `key` and `place` name it in an error.
    pub fn as_quantity(&self, key: &str, place: &str) -> Result<Option<(f64, String)>, Error> {
        let quantity = match self {
            Self::Null => return Ok(None),
            Self::Text(text) if text.trim().is_empty() || text == "None" => return Ok(None),
            Self::Number(number) => Some((*number, String::new())),
            Self::Text(text) => {
                Written::parse(text).and_then(|found| Some((found.value_with_point()?, found.unit)))
            }
            Self::List(_) | Self::Map(_) => None,
        };
        quantity.map(Some).ok_or_else(|| self.no_number(key, place))
    }

    pub fn as_number(&self, key: &str, place: &str) -> Result<Option<f64>, Error> {
        match self.as_quantity(key, place)? {
            Some((_, unit)) if !unit.is_empty() => Err(self.no_number(key, place)),
            quantity => Ok(quantity.map(|(value, _)| value)),
        }
    }

    pub fn number(&self, key: &str, place: &str) -> Result<Option<f64>, Error> {
        self.get(key).as_number(key, place)
    }

    pub fn needed_number(&self, key: &str, place: &str) -> Result<f64, Error> {
        self.number(key, place)?.ok_or_else(|| missing(key, place))
    }

    pub fn no_number(&self, key: &str, place: &str) -> Error {
        let found = if let Self::Text(text) = self {
            quote(text)
        } else {
            "a list or an object".to_owned()
        };
        Error::new(
            place,
            format!("{} is {found}; enter a number such as 1250.5", quote(key)),
        )
    }
}

fn missing(key: &str, place: &str) -> Error {
    Error::new(place, format!("{} is missing or empty; add it", quote(key)))
}

pub(super) fn unprefixed(name: &str) -> &str {
    name.strip_prefix("gnpy-")
        .and_then(|rest| rest.split_once(':'))
        .map_or(name, |(_, name)| name)
}

impl<'de> Deserialize<'de> for Tree {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(AnyValue)
    }
}

struct AnyValue;

impl<'de> Visitor<'de> for AnyValue {
    type Value = Tree;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("any value")
    }

    fn visit_unit<E>(self) -> Result<Tree, E> {
        Ok(Tree::Null)
    }

    fn visit_bool<E>(self, value: bool) -> Result<Tree, E> {
        Ok(Tree::Text(value.to_string()))
    }

    fn visit_i64<E>(self, value: i64) -> Result<Tree, E> {
        Ok(Tree::Number(value as f64))
    }

    // As text, a long identifier keeps all its digits.
    fn visit_u64<E>(self, value: u64) -> Result<Tree, E> {
        Ok(if value < 1 << 53 {
            Tree::Number(value as f64)
        } else {
            Tree::Text(value.to_string())
        })
    }

    fn visit_f64<E>(self, value: f64) -> Result<Tree, E> {
        Ok(Tree::Number(value))
    }

    fn visit_str<E>(self, text: &str) -> Result<Tree, E> {
        Ok(Tree::Text(text.to_owned()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Tree, A::Error> {
        let items = gather(|| access.next_element())?;
        // YANG writes null as [null].
        Ok(if items == [Tree::Null] {
            Tree::Null
        } else {
            Tree::List(items)
        })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Tree, A::Error> {
        gather(|| access.next_entry()).map(Tree::Map)
    }
}

fn gather<T, E>(mut next: impl FnMut() -> Result<Option<T>, E>) -> Result<Vec<T>, E> {
    let mut items: Vec<T> = std::iter::from_fn(|| next().transpose()).collect::<Result<_, _>>()?;
    items.shrink_to_fit();
    Ok(items)
}
