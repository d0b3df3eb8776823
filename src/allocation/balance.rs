//! Simulated annealing over configurations, for an even load on the fibres and little interference.
//! It knows no frequencies.

use rand::RngExt;
use rand_pcg::Pcg64;

use super::prices::{FiberPrice, FiberPrices};
use super::spectrum::TOUCHING_GHZ;
use super::{Choices, Configuration, Constraints};
use crate::budget::{Budget, Spend};
use crate::math::{is_below_decay, max};
use crate::physics::kernel::full_band_xci_factor;
use crate::physics::{FiberId, PerFiber};

/// The highest load is stood in for by the loads' norm with the exponent 2⁵ = 32, which also rewards
/// progress on the others.
const SQUARINGS: u32 = 5;
/// The first temperature, in units of what one more demand costs on the fullest fibre.
const START_TEMPERATURE: f64 = 0.3;
/// The mean load counts with this share beside the highest, so that no spectrum is wasted.
const MEAN_LOAD_SHARE: f64 = 0.1;
/// A lightpath's cost grows with about this power of its noise. From one format to the next its width
/// alone grows with the power 0.45, and a channel that answers with more power disturbs others in turn.
const NOISE_ELASTICITY: f64 = 0.7;
/// Each sweep moves the prices this share of the way to their new values, so that they do not swing.
const PRICE_STEP: f64 = 0.2;

/// A configuration for each of some demands, and what they put on each fibre.
pub(crate) struct Loads<'a> {
    constraints: &'a Constraints<'a>,
    /// Each demand's place among its configurations.
    pub taken: Vec<usize>,
    pub prices: FiberPrices,
    ghz: PerFiber<f64>,
    /// What obstacles add to that on a fibre that is in use.
    obstacles_ghz: PerFiber<f64>,
    /// What a channel meets, over what it would in the middle of an evenly filled band. Channels at
    /// the edges meet less, and a good order spares those that matter.
    crowding: f64,
    /// The price of a GHz on any fibre.
    base_price: f64,
    mean_ghz: f64,
}

impl<'a> Loads<'a> {
    /// Each of `demands` in its first configuration. Obstacles that they might reach count as load.
    pub fn new(constraints: &'a Constraints<'a>, demands: &[Choices], crowding: f64) -> Self {
        let network = constraints.network;
        let mut loads = Self {
            constraints,
            taken: vec![0; demands.len()],
            prices: FiberPrices {
                fibers: network.per_fiber(FiberPrice::default()),
                width_ghz: 1.0,
                max_psd: constraints.common_psd.is_none().then(|| network.max_psd()),
            },
            ghz: network.per_fiber(0.0),
            obstacles_ghz: network.per_fiber(0.0),
            crowding,
            base_price: 0.0,
            mean_ghz: 0.0,
        };
        for first in demands.iter().map(|choices| &choices.configurations[0]) {
            loads.shift(first, 1.0);
            loads.mean_ghz += first.occupied_ghz() / (first.members.len() * demands.len()) as f64;
        }
        loads.base_price = MEAN_LOAD_SHARE / loads.ghz.iter().sum::<f64>();
        let top_ghz = max(loads.ghz.iter().copied()).max(constraints.obstacles.lit_top_ghz);
        for id in network.fibers() {
            loads.obstacles_ghz[id] = constraints.obstacles.taken_ghz(id, top_ghz);
        }
        // The price of interference follows from that of spectrum.
        loads.update_prices(demands, 1.0);
        loads.update_prices(demands, 1.0);
        loads
    }

    /// Cools in so many `sweeps`, or within the running portion. It lowers the logarithm of the highest
    /// load, plus the price of the mean load and of interference. `demands` may have gained configurations.
    pub fn balance(
        &mut self,
        demands: &[Choices],
        sweeps: usize,
        random: &mut Pcg64,
        budget: &mut Budget,
    ) -> Spend {
        let mark = budget.mark();
        for sweep in 0..sweeps {
            let energy = self.update_prices(demands, PRICE_STEP);
            budget.spend(30 * self.ghz.len() + 100 * demands.len())?;
            // The logarithm of the norm changes by this for a unit of energy.
            let per_energy = 1.0 / (f64::from(1 << SQUARINGS) * energy);
            let cooling = 1.0
                - budget
                    .progress_since(mark)
                    .max(sweep as f64 / sweeps as f64);
            let unit = self.mean_ghz / self.prices.width_ghz / energy;
            let temperature = START_TEMPERATURE * cooling * cooling * unit;
            for (place, Choices { configurations, .. }) in demands.iter().enumerate() {
                let proposal = random.random_range(0..configurations.len() as u32) as usize;
                if proposal == self.taken[place] {
                    continue;
                }
                let (old, new) = (
                    &configurations[self.taken[place]],
                    &configurations[proposal],
                );
                budget.spend(150 + 20 * (old.fibers().count() + new.fibers().count()))?;
                let increase = per_energy * (self.shift(old, -1.0) + self.shift(new, 1.0))
                    + self.linear_cost(new)
                    - self.linear_cost(old);
                if increase <= 0.0 || is_below_decay(random.random(), increase / temperature) {
                    self.taken[place] = proposal;
                } else {
                    self.shift(new, -1.0);
                    self.shift(old, 1.0);
                }
            }
        }
        self.update_prices(demands, PRICE_STEP);
        Ok(())
    }

    fn linear_cost(&self, configuration: &Configuration) -> f64 {
        let members = configuration.members.iter();
        let area = members.map(|it| it.occupied_ghz() * it.lightpath.route.len() as f64);
        self.base_price * area.sum::<f64>() + self.prices.noise_cost(configuration)
    }

    /// Moves the prices the `step` of the way to what the taken configurations make them. Returns the energy.
    fn update_prices(&mut self, demands: &[Choices], step: f64) -> f64 {
        let network = self.constraints.network;
        let width_ghz = max(network.fibers().map(|id| self.load_ghz(id)));
        self.prices.width_ghz = width_ghz;
        let energy: f64 = network.fibers().map(|id| self.energy(id)).sum();
        // For each fibre: its channels' strengths, and what a unit of noise costs them together.
        let mut sums = network.per_fiber((0.0, 0.0));
        for (choices, &taken) in demands.iter().zip(&self.taken) {
            for member in &choices.configurations[taken].members {
                let quote = self.prices.quote(member);
                let cost = quote.route.per_ghz * member.occupied_ghz() + quote.noise_cost;
                let per_noise = NOISE_ELASTICITY * cost / member.tolerable;
                for &id in &member.lightpath.route {
                    sums[id].0 += quote.strength;
                    sums[id].1 += per_noise;
                }
            }
        }
        let spread = self.crowding * full_band_xci_factor(self.mean_ghz, width_ghz) / width_ghz;
        for id in network.fibers() {
            let (coupling, (strength, per_noise)) = (network.fiber(id).mu * spread, sums[id]);
            let per_ghz = self.base_price + self.energy(id) / energy / width_ghz;
            let price = &mut self.prices.fibers[id];
            price.per_ghz += step * (per_ghz - price.per_ghz);
            price.per_strength += step * (coupling * per_noise - price.per_strength);
            price.xci += step * (coupling * strength - price.xci);
        }
        energy
    }

    fn load_ghz(&self, id: FiberId) -> f64 {
        let is_used = self.ghz[id] > TOUCHING_GHZ;
        self.ghz[id] + if is_used { self.obstacles_ghz[id] } else { 0.0 }
    }

    fn energy(&self, id: FiberId) -> f64 {
        (0..SQUARINGS).fold(self.load_ghz(id) / self.prices.width_ghz, |power, _| {
            power * power
        })
    }

    /// Adds `configuration` so many `times`, and returns the change in energy.
    fn shift(&mut self, configuration: &Configuration, times: f64) -> f64 {
        let mut change = 0.0;
        for member in &configuration.members {
            for &id in &member.lightpath.route {
                change -= self.energy(id);
                self.ghz[id] += times * member.occupied_ghz();
                change += self.energy(id);
            }
        }
        change
    }
}
