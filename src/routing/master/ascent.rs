//! Finds good duals for the known columns, by a quasi-Newton method on a smooth stand-in for each
//! demand's cheapest column. Nothing here needs to be trusted.

use super::ceiling::Band;
use super::duals::{Duals, FiberDuals, Supply};
use super::energy::least_energy;
use super::soft_cost::{Choice, SoftCost};
use crate::budget::{Budget, Spend};
use crate::lbfgs;
use crate::math::{exp, ln, min};
use crate::physics::FiberId;

/// The first duals make interference earn this share of what capacity does.
const FIRST_INTERFERENCE_SHARE: f64 = 0.5;
/// Each ascent starts with every root at this share of their mean, or more. At 0 it could never grow.
const LEAST_ROOT: f64 = 0.01;
/// The roots are about 1, and a step of this changes their duals a lot.
const LONGEST_STEP: f64 = 0.5;

/// How hard one ascent tries.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// The stand-in is the power mean of the costs, with an exponent of −2 to this power.
    pub squarings: u32,
    pub most_iterations: usize,
    /// The weight on the mean square of the variables' changes.
    pub proximity: f64,
}

/// The variables are, for each fibre, the roots of π and a and the log of s, each over its first value.
pub(super) struct Ascent<'a> {
    supply: &'a Supply<'a>,
    fibers: Vec<FiberId>,
    first: Duals,
    width_ghz: f64,
    band: Option<Band>,
}

impl<'a> Ascent<'a> {
    /// For plans of about `width_ghz`, with about `channels` on a full fibre.
    pub fn new(supply: &'a Supply<'a>, width_ghz: f64, channels: f64, band: Option<Band>) -> Self {
        let network = supply.network;
        let mut first = network.per_fiber(FiberDuals::default());
        let (energy, _) = least_energy(channels);
        for id in network.fibers() {
            let mu = network.fiber(id).mu;
            first[id] = FiberDuals {
                capacity: 1.0,
                linear: (2.0 * mu * energy * FIRST_INTERFERENCE_SHARE).sqrt(),
                quadratic: 2.0 * mu * channels / width_ghz,
            };
        }
        Self {
            supply,
            fibers: network.fibers().collect(),
            first,
            width_ghz,
            band,
        }
    }

    pub fn first_duals(&self) -> Duals {
        self.first.clone()
    }

    /// Improves `duals` for ruling out `width_ghz`.
    pub fn improve(
        &self,
        duals: &mut Duals,
        choices: &[Choice],
        width_ghz: f64,
        effort: Effort,
        budget: &mut Budget,
    ) -> Spend {
        let mut point = self.point_at(duals);
        let (start, work) = (point.clone(), self.work(choices));
        let settings = lbfgs::Settings {
            most_iterations: effort.most_iterations,
            // The stand-in is off by about one over its exponent.
            least_gain: 0.01 / f64::from(1 << effort.squarings),
            longest_step: LONGEST_STEP,
        };
        let (soft_cost, mut by_duals) = (SoftCost::new(choices), duals.clone());
        let ended = lbfgs::minimise(&mut point, &settings, |point, gradient| {
            budget.spend(work)?;
            self.set_duals(point, duals);
            let cost = soft_cost.evaluate(duals, effort.squarings, &mut by_duals);
            let mut value =
                self.value_with_gradient(point, duals, cost, &by_duals, width_ghz, gradient);
            let per_variable = effort.proximity / self.fibers.len() as f64;
            for ((now, start), gradient) in point.iter().zip(&start).zip(gradient) {
                value += per_variable * (now - start) * (now - start) / 2.0;
                *gradient += per_variable * (now - start);
            }
            Ok(value)
        });
        self.set_duals(&point, duals);
        ended
    }

    /// What [`Self::improve`] lowers, without the distance.
    pub fn value(
        &self,
        duals: &Duals,
        choices: &[Choice],
        width_ghz: f64,
        squarings: u32,
        budget: &mut Budget,
    ) -> Spend<f64> {
        budget.spend(self.work(choices))?;
        let cost = SoftCost::new(choices).evaluate(duals, squarings, &mut duals.clone());
        Ok(self.compare(self.supply.earnings(duals, width_ghz), cost))
    }

    /// For a floor, ln(earnings / cost): below 0, the width is ruled out. In a band, the share of
    /// the traffic that may fit, less 1.
    fn compare(&self, earnings: f64, cost: f64) -> f64 {
        self.band.map_or_else(
            || ln(earnings / cost),
            |band| (earnings - cost) / band.total_cost(),
        )
    }

    /// The band, or else the floor that `duals` would prove if there were no other columns.
    pub fn aim_ghz(&self, duals: &Duals, choices: &[Choice], budget: &mut Budget) -> Spend<f64> {
        if let Some(band) = self.band {
            return Ok(band.width_ghz);
        }
        budget.spend(self.work(choices) + 1200 * self.fibers.len())?;
        let least = |choice: &Choice| {
            choice.group.count as f64 * min(choice.columns.iter().map(|column| column.cost(duals)))
        };
        Ok(self
            .supply
            .floor_ghz(duals, choices.iter().map(least).sum(), self.width_ghz)
            .max(1e-3 * self.width_ghz))
    }

    /// Of one evaluation.
    fn work(&self, choices: &[Choice]) -> usize {
        let paths = choices
            .iter()
            .flat_map(|choice| &choice.columns)
            .flat_map(|column| &column.paths);
        paths.map(|path| 25 + 9 * path.route.len()).sum::<usize>()
            + 50 * choices.len()
            + 220 * self.fibers.len()
    }

    fn point_at(&self, duals: &Duals) -> Vec<f64> {
        let mut point = Vec::new();
        for &id in &self.fibers {
            let (now, first) = (duals[id], self.first[id]);
            point.extend([
                (now.capacity / first.capacity).sqrt(),
                (now.linear / first.linear).sqrt(),
                ln(now.quadratic / first.quadratic),
            ]);
        }
        // The floor is the same when π grows by k² and a by k, so the scale is free.
        let (variables, _) = point.as_chunks_mut::<3>();
        let size = |[capacity, linear, _]: &[f64; 3]| {
            capacity * capacity + linear * linear * linear * linear
        };
        let scale = (variables.iter().map(size).sum::<f64>() / variables.len() as f64)
            .sqrt()
            .max(1e-150);
        let scale = if self.band.is_some() { 1.0 } else { scale };
        for [capacity, linear, _] in variables {
            *capacity = (*capacity / scale).max(LEAST_ROOT);
            *linear = (*linear / scale.sqrt()).max(LEAST_ROOT);
        }
        point
    }

    fn set_duals(&self, point: &[f64], duals: &mut Duals) {
        for (&id, [capacity, linear, quadratic]) in self.fibers.iter().zip(point.as_chunks().0) {
            let first = self.first[id];
            duals[id] = FiberDuals {
                capacity: first.capacity * capacity * capacity,
                linear: first.linear * linear * linear,
                quadratic: first.quadratic * exp(*quadratic),
            };
        }
    }

    /// [`Self::compare`], and its gradient.
    fn value_with_gradient(
        &self,
        point: &[f64],
        duals: &Duals,
        cost: f64,
        cost_by_duals: &Duals,
        width_ghz: f64,
        gradient: &mut [f64],
    ) -> f64 {
        let (gradient, _) = gradient.as_chunks_mut::<3>();
        let mut earnings = 0.0;
        for (&id, gradient) in self.fibers.iter().zip(&mut *gradient) {
            let own = self.supply.interference_earnings(id, duals[id], width_ghz);
            let capacity_ghz = self.supply.capacity_ghz(id, width_ghz);
            earnings += own.value + duals[id].capacity * capacity_ghz;
            *gradient = [capacity_ghz, own.by_linear, own.by_log_quadratic];
        }
        let value = self.compare(earnings, cost);
        let [earnings, cost] = self
            .band
            .map_or([earnings, cost], |band| [band.total_cost(); 2]);
        for ((&id, gradient), [capacity, linear, _]) in
            self.fibers.iter().zip(gradient).zip(point.as_chunks().0)
        {
            let (of_cost, first) = (cost_by_duals[id], self.first[id]);
            *gradient = [
                (gradient[0] / earnings - of_cost.capacity / cost)
                    * 2.0
                    * first.capacity
                    * capacity,
                (gradient[1] / earnings - of_cost.linear / cost) * 2.0 * first.linear * linear,
                gradient[2] / earnings - of_cost.quadratic / cost * duals[id].quadratic,
            ];
        }
        value
    }
}
