//! Where a tree's bound will stand when the budget ends.

use crate::math::ln;

/// The forecast is for this multiple of the nodes, so that it stays above the bound to the end.
const OVERREACH: f64 = 1.2;

/// A tree that is far from closing gains about as much with each doubling of its nodes.
#[derive(Default)]
pub(super) struct Forecast {
    /// The bound after 1, 2, 4, … nodes.
    bounds: Vec<f64>,
    nodes: usize,
    latest: f64,
}

impl Forecast {
    /// Takes the tree's bound after one more node.
    pub fn note(&mut self, bound: f64) {
        self.nodes += 1;
        self.latest = bound;
        if self.nodes.is_power_of_two() {
            self.bounds.push(bound);
        }
    }

    /// The last bound, if the nodes so far took the share `spent` of the budget. Infinite where
    /// there is no trend yet, or no end.
    pub fn bound(&self, spent: f64) -> f64 {
        let Some(doublings) = self.bounds.len().checked_sub(2).filter(|_| spent > 0.0) else {
            return f64::INFINITY;
        };
        let growth = self.nodes as f64 / (1usize << doublings) as f64;
        let slope = (self.latest - self.bounds[doublings]) / ln(growth);
        self.latest + slope * ln(OVERREACH / spent)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_steady_gain_per_doubling_is_carried_on() {
        let bound = |nodes: f64| 800.0 + 0.7 * nodes.log2();
        let mut forecast = Forecast::default();
        assert_eq!(forecast.bound(0.1), f64::INFINITY);
        (1..=100).for_each(|nodes| forecast.note(bound(f64::from(nodes))));
        assert!((forecast.bound(0.1) - bound(OVERREACH * 1000.0)).abs() < 1e-9);
        assert_eq!(forecast.bound(0.0), f64::INFINITY);
    }
}
