//! A deserializer over well-formed JSON whose errors are [`Mismatch`]es.
//!
//! serde_json still does the parsing, one level at a time: the items of a list or an object stay
//! as text until they are asked for, so no tree is built and unknown keys cost nothing.

use std::{fmt, iter, vec};

use serde::de::value::{MapAccessDeserializer, StrDeserializer};
use serde::de::{self, DeserializeSeed, Error as _, Expected, Unexpected, Visitor};
use serde::{Deserialize, Deserializer, forward_to_deserialize_any};
use serde_json::Number;
use serde_json::value::RawValue;

use super::mismatch::{LIST, Mismatch, OBJECT};
use super::syntax::without_position;

const NUMBER: &str = "a number, without quotes or unit";
const COUNT: &str = "a whole number from 0 up, without quotes or decimal point";
const WHOLE_NUMBER: &str = "a whole number, without quotes or decimal point";
const TEXT: &str = "text in quotes";

/// The text of one value.
#[derive(Clone, Copy)]
struct Value<'de>(&'de str);

/// The outermost level of a value.
enum Level<'de> {
    Null,
    Bool(bool),
    Number(Number),
    Text(String),
    List(Items<'de>),
    Object(Entries<'de>),
}

impl<'de> Value<'de> {
    fn open(self) -> Result<Level<'de>, Mismatch> {
        // Only an escape that stands for no character can be wrong by now.
        let bad_escape = |error| Mismatch::custom(without_position(&error));
        Ok(match self.0.bytes().next() {
            Some(b'n') => Level::Null,
            Some(b't') => Level::Bool(true),
            Some(b'f') => Level::Bool(false),
            Some(b'"') => Level::Text(serde_json::from_str(self.0).map_err(bad_escape)?),
            Some(b'{') => Level::Object(serde_json::from_str(self.0).map_err(bad_escape)?),
            Some(b'[') => {
                let items: Vec<&RawValue> = serde_json::from_str(self.0).map_err(bad_escape)?;
                Level::List(Items(items.into_iter().enumerate()))
            }
            _ => Level::Number(self.0.parse().map_err(|_| Mismatch::huge_number())?),
        })
    }

    fn number<V: Visitor<'de>>(self, wanted: &str, visitor: V) -> Result<V::Value, Mismatch> {
        match self.open()? {
            Level::Number(number) => {
                visit_number(&number, visitor).map_err(|error| error.wanting(wanted))
            }
            other => Err(other.is_not(&wanted)),
        }
    }
}

impl Level<'_> {
    fn is_not(&self, wanted: &dyn Expected) -> Mismatch {
        let found = match self {
            Self::Null => Unexpected::Unit,
            Self::Bool(value) => Unexpected::Bool(*value),
            Self::Number(number) => match (number.as_u64(), number.as_i64()) {
                (Some(value), _) => Unexpected::Unsigned(value),
                (_, Some(value)) => Unexpected::Signed(value),
                _ => Unexpected::Float(number.as_f64().unwrap_or_default()),
            },
            Self::Text(text) => Unexpected::Str(text),
            Self::List(_) => Unexpected::Seq,
            Self::Object(_) => Unexpected::Map,
        };
        Mismatch::invalid_type(found, wanted)
    }
}

fn visit_number<'de, V: Visitor<'de>>(number: &Number, visitor: V) -> Result<V::Value, Mismatch> {
    match (number.as_u64(), number.as_i64()) {
        (Some(value), _) => visitor.visit_u64(value),
        (_, Some(value)) => visitor.visit_i64(value),
        _ => visitor.visit_f64(number.as_f64().unwrap_or_default()),
    }
}

macro_rules! numbers {
    ($($method:ident: $wanted:expr),*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mismatch> {
            self.number($wanted, visitor)
        }
    )*};
}

impl<'de> Deserializer<'de> for Value<'de> {
    type Error = Mismatch;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mismatch> {
        match self.open()? {
            Level::Null => visitor.visit_unit(),
            Level::Bool(value) => visitor.visit_bool(value),
            Level::Number(number) => visit_number(&number, visitor),
            Level::Text(text) => visitor.visit_string(text),
            Level::List(items) => items.visit(visitor),
            Level::Object(entries) => visitor.visit_map(entries),
        }
    }

    numbers! {
        deserialize_f64: NUMBER, deserialize_u32: COUNT, deserialize_u64: COUNT,
        deserialize_i64: WHOLE_NUMBER
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mismatch> {
        match self.open()? {
            Level::Bool(value) => visitor.visit_bool(value),
            other => Err(other.is_not(&"true or false")),
        }
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mismatch> {
        match self.open()? {
            Level::Text(text) => visitor.visit_string(text),
            other => Err(other.is_not(&TEXT)),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mismatch> {
        match self.0 {
            "null" => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Mismatch> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mismatch> {
        match self.open()? {
            Level::List(items) => items.visit(visitor),
            other => Err(other.is_not(&LIST)),
        }
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        _keys: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Mismatch> {
        match self.open()? {
            Level::Object(entries) => visitor.visit_map(entries),
            Level::List(items) => items.visit(visitor),
            other => Err(other.is_not(&describe_struct(name, &visitor).as_str())),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _name: &'static str,
        _variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Mismatch> {
        match self.open()? {
            Level::Text(text) => visitor.visit_enum(StrDeserializer::new(&text)),
            Level::Object(entries) if entries.unread.len() == 1 => {
                visitor.visit_enum(MapAccessDeserializer::new(entries))
            }
            other => Err(other.is_not(&TEXT)),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mismatch> {
        visitor.visit_unit()
    }

    forward_to_deserialize_any! {
        i8 i16 i32 u8 u16 f32 char str bytes byte_buf unit unit_struct tuple tuple_struct map
        identifier
    }
}

/// A struct's `expecting` attribute. Without one, serde would offer the name of the Rust type.
fn describe_struct(name: &str, visitor: &dyn Expected) -> String {
    Some(visitor.to_string())
        .filter(|words| *words != format!("struct {name}"))
        .unwrap_or_else(|| OBJECT.to_owned())
}

/// The unread items of a list.
struct Items<'de>(iter::Enumerate<vec::IntoIter<&'de RawValue>>);

impl<'de> Items<'de> {
    fn visit<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value, Mismatch> {
        let value = visitor.visit_seq(&mut self)?;
        match self.0.len() {
            0 => Ok(value),
            _ => Err(Mismatch::custom("the list has too many items")),
        }
    }
}

impl<'de> de::SeqAccess<'de> for Items<'de> {
    type Error = Mismatch;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Mismatch> {
        let Some((index, item)) = self.0.next() else {
            return Ok(None);
        };
        let item = seed.deserialize(Value(item.get()));
        item.map(Some).map_err(|error| error.under_index(index))
    }
}

/// The keys and values of an object in the order of the file, repeated keys included.
pub(super) struct Entries<'de> {
    unread: vec::IntoIter<(String, &'de RawValue)>,
    current: (String, Value<'de>),
}

impl<'de> Entries<'de> {
    /// The number under `key`, if there is one.
    pub fn number(&self, key: &str) -> Option<f64> {
        let (_, value) = self.unread.as_slice().iter().find(|(own, _)| own == key)?;
        f64::deserialize(Value(value.get())).ok()
    }

    pub fn read<T: Deserialize<'de>>(self) -> Result<T, Mismatch> {
        T::deserialize(MapAccessDeserializer::new(self))
    }
}

impl<'de> de::MapAccess<'de> for Entries<'de> {
    type Error = Mismatch;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Mismatch> {
        let Some((key, value)) = self.unread.next() else {
            return Ok(None);
        };
        self.current = (key, Value(value.get()));
        let key = seed.deserialize(StrDeserializer::<Mismatch>::new(&self.current.0));
        key.map(Some)
            .map_err(|error| error.of_value(f64::deserialize(self.current.1).ok()))
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Mismatch> {
        let (key, value) = &self.current;
        seed.deserialize(*value)
            .map_err(|error| error.under_key(key))
    }
}

impl<'de> Deserialize<'de> for Entries<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct InOrder;

        impl<'de> Visitor<'de> for InOrder {
            type Value = Entries<'de>;

            fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                formatter.write_str(OBJECT)
            }

            fn visit_map<A: de::MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
                let entries: Result<Vec<_>, _> =
                    iter::from_fn(|| map.next_entry().transpose()).collect();
                Ok(Entries {
                    unread: entries?.into_iter(),
                    current: (String::new(), Value("null")),
                })
            }
        }

        deserializer.deserialize_map(InOrder)
    }
}
