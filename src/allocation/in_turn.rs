//! First fit, as textbooks state it.

use std::sync::Arc;

use super::spectrum::TOUCHING_GHZ;
use super::state::Allocation;
use super::{Choices, Configuration, Order};
use crate::budget::{Budget, Spend};
use crate::math::max;
use crate::sort::Sort;

/// A demand's configurations, each with where its highest channel would start if it has room.
pub(crate) struct Tried {
    pub fits: Vec<(Arc<Configuration>, Option<f64>)>,
    /// The place of the one that it took.
    pub taken: Option<usize>,
}

impl Allocation<'_> {
    /// Adds `demands` in their order, after those with pinned slots. Each takes the configuration that
    /// fits lowest, and of equals the first. Where that lacks SNR, it takes the next.
    pub fn fit_in_turn(&mut self, demands: &[Choices], budget: &mut Budget) -> Spend<Vec<Tried>> {
        let mut order: Vec<&Choices> = demands.iter().collect();
        order.order_by_key(|choices| self.constraints.turn(choices.demand));
        let mut all = Vec::new();
        for Choices { configurations, .. } in order {
            let lows_ghz: Vec<_> = configurations
                .iter()
                .map(|it| self.lowest_fit(it))
                .collect();
            let start_ghz =
                |place: usize| lows_ghz[place].as_ref().map(|own| max(own.iter().copied()));
            let mut rising: Vec<usize> = (0..lows_ghz.len()).collect();
            rising.order_by_key(|&place| {
                start_ghz(place).map(|ghz| (ghz / TOUCHING_GHZ / 10.0).round() as u64)
            });
            let taken = rising.into_iter().find(|&place| {
                lows_ghz[place]
                    .as_ref()
                    .is_some_and(|lows_ghz| self.add_at(&configurations[place], lows_ghz))
            });
            let fits = configurations
                .iter()
                .cloned()
                .zip((0..).map(start_ghz))
                .collect();
            all.push(Tried { fits, taken });
            budget.spend(500 + self.take_work())?;
        }
        Ok(all)
    }

    /// The bottom of the lowest gap for each member in turn, if all have one.
    fn lowest_fit(&mut self, configuration: &Configuration) -> Option<Vec<f64>> {
        // No channel has this number, so it marks the members that wait for the rest.
        let (stand_in, mut lows_ghz) = (usize::MAX, Vec::new());
        for member in &configuration.members {
            let (route, width_ghz) = (&member.lightpath.route, member.occupied_ghz());
            let allowed = self.allowed_range(member, Order::Ignored);
            let (mut gap, work) = self.spectrum.next_gap(route, allowed.low_ghz, width_ghz);
            self.work += work + 2 * self.spectrum.edit_work(route);
            gap.high_ghz = gap.low_ghz + width_ghz;
            if gap.high_ghz > allowed.high_ghz + TOUCHING_GHZ {
                break;
            }
            self.spectrum.insert(route, gap, stand_in);
            lows_ghz.push(gap.low_ghz);
        }
        for member in &configuration.members {
            self.spectrum.remove(&member.lightpath.route, stand_in);
        }
        (lows_ghz.len() == configuration.members.len()).then_some(lows_ghz)
    }

    /// Whether all members work from `lows_ghz` up. Otherwise none is added.
    fn add_at(&mut self, configuration: &Arc<Configuration>, lows_ghz: &[f64]) -> bool {
        self.begin(configuration);
        let mut members = configuration.members.iter().zip(lows_ghz);
        let works = members.all(|(member, low_ghz)| {
            self.add(member, low_ghz + member.occupied_ghz() / 2.0, None)
                .is_ok()
        });
        if !works {
            self.roll_back(0);
        }
        self.commit();
        works
    }
}
