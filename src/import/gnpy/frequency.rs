//! Bands of frequency, and values that vary over them.

use super::keys;
use crate::error::Error;
use crate::import::tree::Tree;

/// More than any line system has side by side.
pub(super) const MOST_BANDS: usize = 16;

#[derive(Clone, Copy)]
pub(super) struct Band {
    pub low_hz: f64,
    pub high_hz: f64,
    /// Of the channels that a design fills it with.
    pub spacing_ghz: Option<f64>,
}

impl Band {
    pub const fn new(low_hz: f64, high_hz: f64) -> Self {
        Self {
            low_hz,
            high_hz,
            spacing_ghz: None,
        }
    }

    /// `f_min`, `f_max` and `spacing`, with an end that is left out taken from `default`.
    pub fn read(tree: &Tree, place: &str, default: Self) -> Result<Self, Error> {
        let end = |key| keys::bounded(tree, key, place, 1e14..=1e15, " Hz");
        let band = Self {
            low_hz: end("f_min")?.unwrap_or(default.low_hz),
            high_hz: end("f_max")?.unwrap_or(default.high_hz),
            spacing_ghz: keys::width_ghz(tree, "spacing", place)?,
        };
        if band.low_hz > band.high_hz {
            let message = format!(
                "the band runs from {} down to {} THz; give an \"f_max\" above \"f_min\"",
                band.low_hz / 1e12,
                band.high_hz / 1e12
            );
            return Err(Error::new(place, message));
        }
        Ok(band)
    }

    /// The frequency that lies `share` of the way up.
    pub fn at_hz(self, share: f64) -> f64 {
        self.low_hz + share * (self.high_hz - self.low_hz)
    }

    pub fn covers(self, other: Self) -> bool {
        self.low_hz <= other.low_hz && other.high_hz <= self.high_hz
    }

    pub fn holds_middle_of(self, other: Self) -> bool {
        (self.low_hz..=self.high_hz).contains(&other.at_hz(0.5))
    }

    pub fn within(self, other: Self) -> Self {
        Self {
            low_hz: self.low_hz.max(other.low_hz),
            high_hz: self.high_hz.min(other.high_hz),
            ..self
        }
    }
}

/// Points by rising frequency in Hz, at least one. It is linear between them and level beyond.
#[derive(Clone)]
pub(super) struct Curve(Vec<(f64, f64)>);

impl Curve {
    /// A number, or a table over frequency in any of GNPy's three spellings.
    pub fn read(params: &Tree, key: &str, place: &str) -> Result<Option<Self>, Error> {
        let (table_key, value_key) = (format!("{key}_per_frequency"), format!("{key}_value"));
        let found = params.get(params.first_key(&[&table_key]).unwrap_or(key));
        let values = |tree: &'_ Tree| tree.first_key(&[&value_key, key]).unwrap_or("value");
        let number = |tree: &Tree| {
            tree.as_number(key, place)?
                .ok_or_else(|| tree.no_number(key, place))
        };
        let point = |(frequency, value): (&Tree, &Tree)| Ok((number(frequency)?, number(value)?));
        let points: Result<Vec<_>, Error> = match found {
            Tree::List(rows) => rows
                .iter()
                .map(|row| point((row.get("frequency"), row.get(values(row)))))
                .collect(),
            Tree::Map(_) => (found.get("frequency").items().iter())
                .zip(found.get(values(found)).items())
                .map(point)
                .collect(),
            _ => return Ok(found.as_number(key, place)?.map(Self::level)),
        };
        let mut points = points?;
        if points.is_empty() {
            return Err(found.no_number(key, place));
        }
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(Some(Self(points)))
    }

    fn level(value: f64) -> Self {
        Self(vec![(0.0, value)])
    }

    pub fn varies(&self) -> bool {
        self.0.len() > 1
    }

    pub fn divided_by(mut self, divisor: f64) -> Self {
        self.0.iter_mut().for_each(|point| point.1 /= divisor);
        self
    }

    pub fn at(&self, frequency_hz: f64) -> f64 {
        let above = self.0.partition_point(|point| point.0 < frequency_hz);
        let [low, high] =
            [above.saturating_sub(1), above.min(self.0.len() - 1)].map(|index| self.0[index]);
        if low.0 == high.0 {
            return low.1;
        }
        low.1 + (high.1 - low.1) * (frequency_hz - low.0) / (high.0 - low.0)
    }
}
