//! Spectrum that is kept free.

use std::borrow::Cow;
use std::fmt;
use std::ops::{Deref, DerefMut};

use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::limit;
use crate::error::Error;

/// A range that no channel may touch. Channels keep half a guard band from it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(
    deny_unknown_fields,
    expecting = r#"a range such as {"low_ghz": 100, "high_ghz": 150}"#
)]
#[non_exhaustive]
pub struct ReservedRange {
    /// Its bottom edge, above the plan's 0 GHz.
    pub low_ghz: f64,
    /// Its top edge.
    pub high_ghz: f64,
    /// The index of the link on whose two fibres it holds. Absent, it holds on all.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub link: Option<usize>,
}

impl ReservedRange {
    /// A range on all links.
    pub fn new(low_ghz: f64, high_ghz: f64) -> Self {
        Self {
            low_ghz,
            high_ghz,
            link: None,
        }
    }

    /// Whether it holds on the link with this index.
    pub fn is_on(&self, link: usize) -> bool {
        self.link.is_none_or(|own| own == link)
    }
}

/// A list of reserved ranges. It reads as a slice, and is no `Vec` because [`Limits`](super::Limits) is `Copy`.
#[derive(Clone, Copy)]
pub struct Reserved {
    len: usize,
    ranges: [ReservedRange; limit::RESERVED_RANGES],
}

impl Reserved {
    /// Adds a range, unless the list is at its limit.
    pub fn push(&mut self, range: ReservedRange) -> Result<(), Error> {
        let full = || Error::over_limit("limits.reserved", limit::RESERVED_RANGES, "ranges");
        *self.ranges.get_mut(self.len).ok_or_else(full)? = range;
        self.len += 1;
        Ok(())
    }

    /// Keeps the ranges for which `keep` is true. It may change them too.
    pub fn retain_mut(&mut self, mut keep: impl FnMut(&mut ReservedRange) -> bool) {
        for index in 0..std::mem::take(&mut self.len) {
            if keep(&mut self.ranges[index]) {
                self.ranges[self.len] = self.ranges[index];
                self.len += 1;
            }
        }
    }
}

impl Default for Reserved {
    fn default() -> Self {
        Self {
            len: 0,
            ranges: [ReservedRange::default(); limit::RESERVED_RANGES],
        }
    }
}

impl Deref for Reserved {
    type Target = [ReservedRange];

    fn deref(&self) -> &[ReservedRange] {
        &self.ranges[..self.len]
    }
}

impl DerefMut for Reserved {
    fn deref_mut(&mut self) -> &mut [ReservedRange] {
        &mut self.ranges[..self.len]
    }
}

impl PartialEq for Reserved {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl fmt::Debug for Reserved {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        (**self).fmt(formatter)
    }
}

impl Serialize for Reserved {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (**self).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Reserved {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut reserved = Self::default();
        for range in Vec::deserialize(deserializer)? {
            reserved
                .push(range)
                .map_err(|error| de::Error::custom(error.message))?;
        }
        Ok(reserved)
    }
}

impl JsonSchema for Reserved {
    fn schema_name() -> Cow<'static, str> {
        "Reserved".into()
    }

    fn inline_schema() -> bool {
        true
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        let mut schema = Vec::<ReservedRange>::json_schema(generator);
        schema.insert("maxItems".to_owned(), limit::RESERVED_RANGES.into());
        schema
    }
}
