//! A local search on the order, judged by the solver. The annealer places one demand at a time, but
//! which groups of channels are neighbours can be worth a tenth. It searches a common PSD too.

use std::sync::Arc;

use rand::RngExt;

use super::workspace::Workspace;
use crate::allocation::{Assignment, Candidate};
use crate::budget::{Budget, Spend};
use crate::math::{exp, max};
use crate::method::order_problem::Surroundings;
use crate::method::powers::{self, Depth, clear_of_obstacles};
use crate::method::prepare::Policy;

/// Moves in a row that gain nothing, before the search ends at a persistence of 1.
const PATIENCE: f64 = 100.0;
/// The share of the moves that give one demand another configuration. The others move a slice of the band.
const RECONFIGURATIONS: f64 = 0.3;
/// With a common PSD, this share of the moves change it, by up to the next in its logarithm. There are
/// few PSDs to try, so each that gains nothing counts as several moves.
const PSD_CHANGES: f64 = 0.1;
const PSD_STEP: f64 = 0.25;
const PSD_MISS: f64 = 4.0;
/// The solver gives up on an order that cannot gain this share.
const LEAST_GAIN: f64 = 3e-3;
/// It goes on from any order that is within this share of the leader's width. Most gains take several
/// moves, since several fibres are the fullest.
const TOLERANCE: f64 = 0.03;
/// The share of what is left that one order may take.
const TRIAL_SHARE: f64 = 0.25;

impl Workspace<'_> {
    /// Changes the leader's order at random, again and again, and keeps what is better.
    pub fn reorder(&mut self, budget: &mut Budget) -> Spend {
        let prepared = self.prepared;
        let has_width = prepared.network.scenario.weights.spectrum > 0.0;
        let has_moves = prepared.is_free() || prepared.chooses_common_psd();
        if !(matches!(prepared.policy, Policy::Flexible) && has_moves && has_width) {
            return Ok(());
        }
        let (mut current, mut misses) = (self.candidate(), 0.0);
        while misses < PATIENCE * self.persistence
            && !self.pool.is_at_floor()
            && let Some(leader) = self
                .pool
                .leader()
                .filter(|it| !it.candidate.0.is_empty())
                .cloned()
        {
            misses += 1.0;
            budget.spend(200 * leader.candidate.0.len())?;
            let changes_psd = prepared.chooses_common_psd()
                && (!prepared.is_free() || self.random.random_bool(PSD_CHANGES));
            let moved = if changes_psd {
                misses += PSD_MISS - 1.0;
                Some(self.change_psd(&current))
            } else if self.random.random_bool(RECONFIGURATIONS) {
                Some(self.reconfigure(&current))
            } else {
                self.move_slice(&current)
            };
            let Some(moved) = moved.map(|moved| self.stacked(&moved)) else {
                continue;
            };
            let depth = Depth::ToGap {
                gap: prepared.options.gap.max(LEAST_GAIN),
                cutoff: leader.plan.objective.unwrap_or(f64::INFINITY) * (1.0 - LEAST_GAIN),
                seed: self.random.random(),
            };
            let solve = |budget: &mut Budget| {
                powers::refined(prepared, &moved, Surroundings::Kept, depth, budget)
            };
            let solved = budget.portion(TRIAL_SHARE, solve)?.unwrap_or(None);
            let top_ghz = leader.candidate.top_ghz();
            let is_near = |solved: &Candidate| solved.top_ghz() < top_ghz * (1.0 + TOLERANCE);
            let Some(solved) = solved.filter(is_near) else {
                continue;
            };
            if solved.top_ghz() < top_ghz * (1.0 - LEAST_GAIN) {
                misses = 0.0;
            }
            if solved.top_ghz() < top_ghz {
                self.pool.offer(solved.clone(), 0.0, budget)?;
            }
            current = solved;
        }
        Ok(())
    }

    fn any_channel<'c>(&mut self, candidate: &'c Candidate) -> &'c Assignment {
        &candidate.0[self.random.random_range(0..candidate.0.len() as u32) as usize]
    }

    /// The carriers within a random channel's width, moved to a random frequency. Nothing if that only
    /// moves channels among their like.
    fn move_slice(&mut self, candidate: &Candidate) -> Option<Candidate> {
        let slice = self.any_channel(candidate).range();
        let destination_ghz = self.random.random::<f64>() * candidate.top_ghz();
        let mut moved = candidate.clone();
        for channel in &mut moved.0 {
            if (slice.low_ghz..slice.high_ghz).contains(&channel.center_ghz) {
                channel.center_ghz = destination_ghz;
            }
        }
        let differs = |(old, new): (&Assignment, &Assignment)| {
            let (old, new) = (&old.member.lightpath, &new.member.lightpath);
            (&old.route, old.carrier.gbps) != (&new.route, new.carrier.gbps)
        };
        let is_new = candidate
            .rising()
            .into_iter()
            .zip(moved.rising())
            .any(differs);
        is_new.then_some(moved)
    }

    fn change_psd(&mut self, candidate: &Candidate) -> Candidate {
        let factor = exp(PSD_STEP * self.random.random_range(-1.0..1.0));
        let psd = (factor * candidate.0[0].psd).min(self.prepared.network.max_psd());
        let mut changed = candidate.clone();
        changed.0.iter_mut().for_each(|channel| channel.psd = psd);
        changed
    }

    /// A random demand in a random configuration, each channel at a random frequency.
    fn reconfigure(&mut self, candidate: &Candidate) -> Candidate {
        let demand = self.any_channel(candidate).member.demand();
        let (mut moved, top_ghz) = (candidate.clone(), candidate.top_ghz());
        if let Some(choices) = self.table.choices_of(demand) {
            let mut draw = || {
                self.random
                    .random_range(0..choices.configurations.len() as u32)
            };
            let configuration = &choices.configurations[draw().min(draw()) as usize];
            moved.0.retain(|channel| channel.member.demand() != demand);
            moved
                .0
                .extend(configuration.members.iter().map(|member| Assignment {
                    member: Arc::clone(member),
                    center_ghz: self.random.random::<f64>() * top_ghz,
                    psd: 0.0,
                }));
        }
        moved
    }

    /// The channels of `candidate` in their order, each as low as those below it allow.
    fn stacked(&self, candidate: &Candidate) -> Candidate {
        let mut heights_ghz = self
            .prepared
            .network
            .per_fiber(-self.prepared.constraints.shift_ghz());
        let lowered = |channel: &Assignment| {
            let (route, half_ghz) = (
                &channel.member.lightpath.route,
                channel.member.occupied_ghz() / 2.0,
            );
            let low_ghz = max(route.iter().map(|&id| heights_ghz[id]));
            let center_ghz = clear_of_obstacles(self.prepared, channel, low_ghz + half_ghz);
            route
                .iter()
                .for_each(|&id| heights_ghz[id] = center_ghz + half_ghz);
            Assignment {
                center_ghz,
                ..channel.clone()
            }
        };
        Candidate(candidate.rising().into_iter().map(lowered).collect())
    }
}
