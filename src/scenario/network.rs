//! Nodes and links.

use std::fmt;

use schemars::JsonSchema;
use serde::de::{self, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use super::{Fiber, Roadm};
use crate::json::is_default;
use crate::math::steps_to_cover;

/// A site where channels start, end or pass. Its position only places it in drawings.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = r#"a node such as {"name": "A"}"#)]
#[non_exhaustive]
pub struct Node {
    /// A name that no other node has.
    pub name: String,
    /// Position in a drawing, rightwards, in any unit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub x: Option<f64>,
    /// Position in a drawing, downwards, in the unit of `x`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub y: Option<f64>,
    /// Degrees north.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub latitude: Option<f64>,
    /// Degrees east.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub longitude: Option<f64>,
    /// The OSNR of its add and drop ports, in place of the model's `add_drop_osnr_db`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub add_drop_osnr_db: Option<f64>,
}

impl Node {
    /// A node without a position.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            ..Self::default()
        }
    }
}

/// Two fibres between two nodes, one in each direction. Needs `spans`, `length_km` or both.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(
    deny_unknown_fields,
    expecting = r#"a link such as {"from": "A", "to": "B", "spans": 6}"#
)]
#[non_exhaustive]
pub struct Link {
    /// The node at one end.
    pub from: String,
    /// The node at the other end.
    pub to: String,
    /// How many equal spans there are, or each span from `from` to `to`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub spans: Option<Spans>,
    /// The whole length. Without `spans`, it is cut into the fewest equal spans of at most `span_km`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub length_km: Option<f64>,
    /// There is no fibre back from `to` to `from`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub one_way: bool,
    /// Where this link's fibre differs from the scenario's.
    #[serde(default, skip_serializing_if = "is_default")]
    pub fiber: LinkFiber,
    /// The ROADM and booster at the start of each of its fibres, in place of the scenario's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub roadm: Option<Roadm>,
}

impl Link {
    /// A link of `count` spans of the fibre's `span_km`.
    pub fn with_spans(from: impl Into<String>, to: impl Into<String>, count: u32) -> Self {
        Self {
            from: from.into(),
            to: to.into(),
            spans: Some(Spans::Count(count)),
            ..Self::default()
        }
    }

    /// A link of a given length.
    pub fn with_length(from: impl Into<String>, to: impl Into<String>, length_km: f64) -> Self {
        Self {
            from: from.into(),
            to: to.into(),
            length_km: Some(length_km),
            ..Self::default()
        }
    }

    /// The number of spans, given the scenario's `fiber`.
    pub fn span_count(&self, fiber: &Fiber) -> usize {
        match (&self.spans, self.length_km) {
            (Some(Spans::Count(count)), _) => *count as usize,
            (Some(Spans::List(spans)), _) => spans.len(),
            (None, Some(length_km)) => {
                steps_to_cover(length_km, self.fiber.over(fiber).span_km) as usize
            }
            (None, None) => 0,
        }
    }

    /// The whole length, given the scenario's `fiber`.
    pub fn total_km(&self, fiber: &Fiber) -> f64 {
        match (&self.spans, self.length_km) {
            (Some(Spans::List(spans)), _) => spans.iter().map(|span| span.length_km).sum(),
            (_, Some(length_km)) => length_km,
            _ => self.span_count(fiber) as f64 * self.fiber.over(fiber).span_km,
        }
    }
}

/// The keys of the scenario's `fiber` that one link sets for itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct LinkFiber {
    /// Power attenuation α.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub attenuation_db_km: Option<f64>,
    /// Nonlinear coefficient γ.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gamma_per_w_km: Option<f64>,
    /// Group-velocity dispersion β₂.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub beta2_ps2_km: Option<f64>,
    /// The distance between amplifiers, at most.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub span_km: Option<f64>,
    /// The amplifiers' spontaneous emission factor.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub n_sp: Option<f64>,
    /// Each amplifier's largest total output.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_output_dbm: Option<f64>,
}

impl LinkFiber {
    /// These values, with the rest taken from `base`.
    pub fn over(&self, base: &Fiber) -> Fiber {
        Fiber {
            attenuation_db_km: self.attenuation_db_km.unwrap_or(base.attenuation_db_km),
            gamma_per_w_km: self.gamma_per_w_km.unwrap_or(base.gamma_per_w_km),
            beta2_ps2_km: self.beta2_ps2_km.unwrap_or(base.beta2_ps2_km),
            span_km: self.span_km.unwrap_or(base.span_km),
            n_sp: self.n_sp.unwrap_or(base.n_sp),
            max_output_dbm: self.max_output_dbm.or(base.max_output_dbm),
        }
    }
}

/// The spans of a link.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Spans {
    /// So many equal spans.
    Count(u32),
    /// Each span in turn.
    List(Vec<Span>),
}

// Derived untagged enums lose the place and cause of an error inside the list.
impl<'de> Deserialize<'de> for Spans {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct CountOrList;

        impl<'de> Visitor<'de> for CountOrList {
            type Value = Spans;

            fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                formatter.write_str("a whole number of spans, or a list of spans")
            }

            fn visit_u64<E: de::Error>(self, count: u64) -> Result<Spans, E> {
                self.visit_f64(count as f64)
            }

            fn visit_i64<E: de::Error>(self, count: i64) -> Result<Spans, E> {
                u32::try_from(count)
                    .map(Spans::Count)
                    .map_err(|_| E::invalid_value(de::Unexpected::Signed(count), &self))
            }

            fn visit_f64<E: de::Error>(self, count: f64) -> Result<Spans, E> {
                if f64::from(count as u32) == count {
                    Ok(Spans::Count(count as u32))
                } else {
                    Err(E::invalid_value(de::Unexpected::Float(count), &self))
                }
            }

            fn visit_seq<A: de::SeqAccess<'de>>(self, items: A) -> Result<Spans, A::Error> {
                Vec::deserialize(de::value::SeqAccessDeserializer::new(items)).map(Spans::List)
            }
        }

        deserializer.deserialize_any(CountOrList)
    }
}

/// A length of fibre, and the amplifier after it that makes up for all its loss.
/// What it leaves out comes from the link's fibre.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = r#"a span such as {"length_km": 80}"#)]
#[non_exhaustive]
pub struct Span {
    /// The fibre's length.
    pub length_km: f64,
    /// The fibre's loss per km.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub attenuation_db_km: Option<f64>,
    /// The fibre's whole loss, in place of `attenuation_db_km`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub loss_db: Option<f64>,
    /// Lumped loss before the fibre. It also lowers the power that causes interference.
    #[serde(default, skip_serializing_if = "is_default")]
    pub input_loss_db: f64,
    /// Lumped loss along or after the fibre.
    #[serde(default, skip_serializing_if = "is_default")]
    pub output_loss_db: f64,
    /// The amplifier's noise figure, in place of the fibre's `n_sp`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub noise_figure_db: Option<f64>,
    /// Nonlinear coefficient γ.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gamma_per_w_km: Option<f64>,
    /// Group-velocity dispersion β₂.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub beta2_ps2_km: Option<f64>,
    /// How far above their launch powers all channels enter this span, before its input loss.
    #[serde(default, skip_serializing_if = "is_default")]
    pub power_offset_db: f64,
    /// The largest total power that may enter this span, in place of the fibre's `max_output_dbm`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_output_dbm: Option<f64>,
}

impl Span {
    /// A span of the link's fibre.
    pub fn new(length_km: f64) -> Self {
        Self {
            length_km,
            ..Self::default()
        }
    }

    /// The loss of the fibre alone, given the link's `fiber`.
    pub(crate) fn fiber_loss_db(&self, fiber: &Fiber) -> f64 {
        self.loss_db
            .unwrap_or(self.length_km * self.attenuation_db_km.unwrap_or(fiber.attenuation_db_km))
    }

    /// The amplifier's gain, given the link's `fiber`.
    pub(crate) fn gain_db(&self, fiber: &Fiber) -> f64 {
        self.input_loss_db + self.fiber_loss_db(fiber) + self.output_loss_db
    }
}
