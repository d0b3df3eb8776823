//! Duals for each fibre, and the floor that any such duals prove. `docs/solver.md` derives it.

use serde::{Deserialize, Serialize};

use super::energy::least_energy;
use crate::physics::{FiberId, Network, Obstacles, PerFiber};

/// Bisection steps for the floor: to a billionth of the first bracket.
const BISECTIONS: usize = 30;
/// No plan is wider, so a floor this high means that there is none.
const ENDLESS_GHZ: f64 = 1e12;

/// All from 0 up.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct FiberDuals {
    /// π: what a GHz of the fibre costs.
    pub capacity: f64,
    /// a: what a lightpath's weight meets there.
    pub linear: f64,
    /// s = 2μ/δ: its interference with itself, which the fibre's sum counts and the model does not.
    pub quadratic: f64,
}

impl FiberDuals {
    /// The part of a lightpath's `weight` that it is best to count on this fibre.
    #[inline]
    pub fn counted(&self, weight: f64) -> f64 {
        if weight * self.quadratic > self.linear {
            self.linear / self.quadratic
        } else {
            weight
        }
    }

    /// h(q): what a lightpath of `weight` pays here for interference. It never falls as that grows.
    #[inline]
    pub fn interference_cost(&self, weight: f64) -> f64 {
        let counted = self.counted(weight);
        counted * (2.0 * self.linear - counted * self.quadratic)
    }
}

pub(super) type Duals = PerFiber<FiberDuals>;

/// What a lightpath needs of its fibres.
#[derive(Clone, Copy, Debug)]
pub(super) struct Footprint {
    pub occupied_ghz: f64,
    /// τ. Where interference is not counted, it is so large that no weight pays.
    pub tolerance: f64,
}

/// A lightpath's cost under some duals.
#[derive(Clone, Copy)]
pub(super) struct Price {
    /// q.
    pub weight: f64,
    pub interference: f64,
    pub capacity: f64,
}

impl Price {
    /// The cost on `route`, at the weight that makes it highest.
    pub fn new(duals: &Duals, route: &[FiberId], footprint: Footprint) -> Self {
        let (mut capacity, mut linear, mut quadratic) = (0.0, 0.0, footprint.tolerance);
        for fiber in route.iter().map(|&id| &duals[id]) {
            capacity += fiber.capacity;
            linear += fiber.linear;
            quadratic += fiber.quadratic;
        }
        let (mut weight, capacity) = (linear / quadratic, capacity * footprint.occupied_ghz);
        if route
            .iter()
            .all(|&id| weight * duals[id].quadratic <= duals[id].linear)
        {
            return Self {
                weight,
                interference: weight * linear,
                capacity,
            };
        }
        // Each pass leaves out the fibres on which the weight so far is more than pays.
        loop {
            let (mut linear, mut quadratic) = (0.0, footprint.tolerance);
            for fiber in route
                .iter()
                .map(|&id| &duals[id])
                .filter(|fiber| weight * fiber.quadratic <= fiber.linear)
            {
                linear += fiber.linear;
                quadratic += fiber.quadratic;
            }
            if linear / quadratic > weight {
                weight = linear / quadratic;
            } else {
                break;
            }
        }
        let paid: f64 = route
            .iter()
            .map(|&id| duals[id].interference_cost(weight))
            .sum();
        Self {
            weight,
            interference: paid - weight * weight * footprint.tolerance,
            capacity,
        }
    }

    pub fn total(self) -> f64 {
        self.interference + self.capacity
    }
}

/// What the fibres of a plan of some width can earn under some duals.
pub(super) struct Supply<'a> {
    pub network: &'a Network<'a>,
    pub obstacles: Obstacles,
    /// A plan is at least this much wider than the range of its carriers.
    pub narrowest_ghz: f64,
    /// The occupied widths on a fibre add up to at most this much more than the plan's width.
    pub unused_guard_ghz: f64,
}

/// One fibre's earnings from interference, with their derivatives.
#[derive(Clone, Copy, Default)]
pub(super) struct Earnings {
    pub value: f64,
    pub by_linear: f64,
    pub by_log_quadratic: f64,
    pub by_width: f64,
}

impl Supply<'_> {
    /// What the occupied widths on a fibre add up to at most. It never falls as the width grows.
    pub fn capacity_ghz(&self, id: FiberId, width_ghz: f64) -> f64 {
        let top_ghz = width_ghz + self.unused_guard_ghz;
        top_ghz - self.obstacles.taken_ghz(id, top_ghz)
    }

    /// a² / (μ c), with c = 2g/V.
    pub fn interference_earnings(
        &self,
        id: FiberId,
        duals: FiberDuals,
        width_ghz: f64,
    ) -> Earnings {
        if duals.linear == 0.0 {
            return Earnings::default();
        }
        let mu = self.network.fiber(id).mu;
        let range_ghz = (width_ghz - self.narrowest_ghz)
            .max(1e-9 * width_ghz)
            .max(1e-12);
        let ratio = duals.quadratic * range_ghz / (2.0 * mu);
        let (energy, derivative) = least_energy(ratio);
        let per_linear = duals.linear * range_ghz / (2.0 * mu * energy);
        let (value, elasticity) = (duals.linear * per_linear, ratio * derivative / energy);
        Earnings {
            value,
            by_linear: 2.0 * per_linear,
            by_log_quadratic: -value * elasticity,
            by_width: value * (1.0 - elasticity) / range_ghz,
        }
    }

    /// It grows with the width.
    pub fn earnings(&self, duals: &Duals, width_ghz: f64) -> f64 {
        let of_fiber = |id: FiberId| {
            let capacity = duals[id].capacity * self.capacity_ghz(id, width_ghz);
            capacity + self.interference_earnings(id, duals[id], width_ghz).value
        };
        self.network.fibers().map(of_fiber).sum()
    }

    /// A width at which the fibres still earn less than the demands' `least_cost`, so that no valid
    /// plan is that narrow. `guess_ghz` is where to look first.
    pub fn floor_ghz(&self, duals: &Duals, least_cost: f64, guess_ghz: f64) -> f64 {
        // Rounding error must not decide, and a NaN proves nothing.
        let is_ruled_out =
            |width_ghz: f64| self.earnings(duals, width_ghz) < least_cost * (1.0 - 1e-11);
        let (mut low, mut high) = (0.0, guess_ghz.max(1e-6));
        while is_ruled_out(high) {
            if high >= ENDLESS_GHZ {
                return ENDLESS_GHZ;
            }
            (low, high) = (high, 4.0 * high);
        }
        for _ in 0..BISECTIONS {
            let middle = (low + high) / 2.0;
            *(if is_ruled_out(middle) {
                &mut low
            } else {
                &mut high
            }) = middle;
        }
        low
    }
}
