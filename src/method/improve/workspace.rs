//! What an improver works with.

use rand::RngExt;
use rand_pcg::Pcg64;

use crate::allocation::Candidate;
use crate::budget::{Budget, Spend};
use crate::method::order_problem::Surroundings;
use crate::method::pool::Pool;
use crate::method::powers::{self, Depth};
use crate::method::prepare::{ChoiceTable, Prepared};
use crate::plan::Method;

/// Orders are compared at this gap. Only the best is solved further.
const TRIAL_GAP: f64 = 0.02;
/// Below this overall gap, a search's tries fall with its square, to the share below.
const WIDE_GAP: f64 = 0.2;
const LEAST_PERSISTENCE: f64 = 0.1;

pub(super) struct Workspace<'a> {
    pub prepared: &'a Prepared<'a>,
    pub table: &'a ChoiceTable,
    /// The task's own, which the search's pool takes over when the epoch ends.
    pub pool: Pool<'a>,
    pub random: Pcg64,
    /// The factor on its usual tries.
    pub persistence: f64,
}

impl Workspace<'_> {
    /// The leader's candidate, or an empty one.
    pub fn candidate(&self) -> Candidate {
        let leader = self.pool.leader();
        leader.map_or_else(Candidate::default, |it| Candidate::clone(&it.candidate))
    }

    /// The top of the leader's held ranges.
    pub fn height_ghz(&self) -> f64 {
        let width_ghz = self.pool.leader().map_or(0.0, |it| it.plan.spectrum_ghz);
        width_ghz + 2.0 * self.prepared.constraints.shift_ghz()
    }

    /// The same for the floor.
    pub fn floor_ghz(&self) -> f64 {
        self.pool.floor_ghz() + 2.0 * self.prepared.constraints.shift_ghz()
    }

    /// The factor on the tries of a search that has come down to `height_ghz`. Near `floor_ghz` it has
    /// little to gain, unless one step would take it there.
    pub fn persistence_above(&self, floor_ghz: f64) -> impl Fn(f64) -> f64 + use<> {
        let usual = self.persistence;
        let is_coarse = self.prepared.options.method == Method::Fixed;
        move |height_ghz| {
            let share = (1.0 - floor_ghz / height_ghz) / WIDE_GAP;
            usual
                * if is_coarse {
                    1.0
                } else {
                    (share * share).clamp(LEAST_PERSISTENCE, 1.0)
                }
        }
    }

    pub fn trial_depth(&mut self) -> Depth {
        Depth::ToGap {
            gap: TRIAL_GAP.max(self.prepared.options.gap),
            cutoff: f64::INFINITY,
            seed: self.random.random(),
        }
    }

    /// `candidate`, which is valid, as the solver refines it within the running portion.
    pub fn refined(&mut self, candidate: Candidate, budget: &mut Budget) -> Spend<Candidate> {
        let depth = self.trial_depth();
        let refined =
            powers::refined(self.prepared, &candidate, Surroundings::Kept, depth, budget)?;
        Ok(refined.unwrap_or(candidate))
    }
}
