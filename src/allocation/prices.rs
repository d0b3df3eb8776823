//! What a lightpath costs in a model without frequencies, where each fibre's interference is spread
//! evenly over the plan's width. It only steers searches.

use super::{Configuration, Member};
use crate::math::max;
use crate::physics::PerFiber;

/// A PSD goes up to this multiple of what its mode needs without interference. From there on, more
/// power gains little and disturbs much.
const MOST_PSD_FACTOR: f64 = 2.5;
/// Iterations for a PSD, which converges quickly since SCI is a small part.
const PSD_ITERATIONS: usize = 3;
/// A lack of SNR of 100% costs as much as so many times the lightpath's width on the fullest fibre.
const LACK_COST: f64 = 4.0;

/// Costs are in shares of the plan's width.
#[derive(Clone, Copy, Default)]
pub(crate) struct FiberPrice {
    pub per_ghz: f64,
    /// Per symbol rate times squared PSD, which is what disturbs others.
    pub per_strength: f64,
    /// The interference that a channel gets there.
    pub xci: f64,
}

#[derive(Clone)]
pub(crate) struct FiberPrices {
    pub fibers: PerFiber<FiberPrice>,
    pub width_ghz: f64,
    /// Absent where the method's modes have their SNR whatever their neighbours.
    pub max_psd: Option<f64>,
}

/// One lightpath under some prices.
pub(super) struct Quote {
    /// The prices summed over its route.
    pub route: FiberPrice,
    pub strength: f64,
    /// For its interference and for any lack of SNR.
    pub noise_cost: f64,
}

impl FiberPrices {
    pub(super) fn quote(&self, member: &Member) -> Quote {
        let mut route = FiberPrice::default();
        for fiber in member.lightpath.route.iter().map(|&id| &self.fibers[id]) {
            route.per_ghz += fiber.per_ghz;
            route.per_strength += fiber.per_strength;
            route.xci += fiber.xci;
        }
        let Some(max_psd) = self.max_psd else {
            return Quote {
                route,
                strength: 0.0,
                noise_cost: 0.0,
            };
        };
        let (noise, tolerable) = (&member.mode.noise, member.tolerable);
        let least_room = (tolerable / MOST_PSD_FACTOR).max(noise.ase_uw_ghz / max_psd);
        let (mut psd, mut room) = (0.0, tolerable);
        for _ in 0..PSD_ITERATIONS {
            room = tolerable - route.xci - noise.nonlinear * psd * psd;
            psd = noise.ase_uw_ghz / room.max(least_room);
        }
        let lack = (least_room - room).max(0.0) / tolerable;
        let strength = member.mode.symbol_rate_gbd * psd * psd;
        let lack_cost = LACK_COST * lack * member.occupied_ghz() / self.width_ghz;
        Quote {
            route,
            strength,
            noise_cost: route.per_strength * strength + lack_cost,
        }
    }

    /// Each fibre's price for spectrum, over the highest.
    pub fn congestion(&self) -> PerFiber<f64> {
        let highest = max(self.fibers.iter().map(|fiber| fiber.per_ghz));
        self.fibers.map(|fiber| fiber.per_ghz / highest)
    }

    /// Moves each price the `share` of the way to that of `other`.
    pub fn move_toward(&mut self, other: &Self, share: f64) {
        for (own, other) in self.fibers.iter_mut().zip(other.fibers.iter()) {
            own.per_ghz += share * (other.per_ghz - own.per_ghz);
            own.per_strength += share * (other.per_strength - own.per_strength);
            own.xci += share * (other.xci - own.xci);
        }
        self.width_ghz = other.width_ghz;
    }

    pub fn cost(&self, member: &Member) -> f64 {
        let quote = self.quote(member);
        quote.route.per_ghz * member.occupied_ghz() + quote.noise_cost
    }

    pub(super) fn noise_cost(&self, configuration: &Configuration) -> f64 {
        let members = configuration.members.iter();
        members.map(|member| self.quote(member).noise_cost).sum()
    }
}
