//! The settings of a search that a link can hold.

use gridless::{Method, Options};

use super::number::rounded;

const MOST_EFFORT: f64 = 1e6;
const LEAST_GAP: f64 = 1e-4;

/// How hard to search.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Search {
    pub effort: f64,
    pub gap: f64,
}

impl Default for Search {
    fn default() -> Self {
        Self {
            effort: 1.0,
            gap: Options::default().gap,
        }
    }
}

impl Search {
    /// A value that is absent or out of range is left at its default.
    pub fn read(effort: Option<&str>, gap: Option<&str>) -> Self {
        let number = |text: Option<&str>, least: f64, most: f64| {
            text?
                .parse()
                .ok()
                .filter(|number| (least..=most).contains(number))
        };
        let usual = Self::default();
        Self {
            effort: number(effort, 1e-3, MOST_EFFORT).unwrap_or(usual.effort),
            gap: number(gap, 0.0, 0.99).unwrap_or(usual.gap),
        }
    }

    pub fn options(self, method: Method) -> Options {
        let mut options = Options::new(method);
        options.effort = Some(self.effort);
        options.gap = self.gap;
        options
    }

    /// More work, and a smaller gap to aim for if this search `closed` its own.
    pub fn further(self, closed: bool) -> Self {
        let gap = if closed {
            rounded(self.gap / 10.0, 9).max(LEAST_GAP)
        } else {
            self.gap
        };
        Self {
            effort: (4.0 * self.effort).min(MOST_EFFORT),
            gap,
        }
    }
}
