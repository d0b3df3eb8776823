//! One task: plain data, so that any thread or web worker can run it and get the same outcome.

use rand::SeedableRng;
use rand_pcg::Pcg64;
use serde::{Deserialize, Serialize};

use super::workspace::Workspace;
use crate::budget::{Allowance, Budget, Heartbeat, Spend};
use crate::method::bound::{self, MasterResult};
use crate::method::claims::Bounds;
use crate::method::pool::Pool;
use crate::method::prepare::{ChoiceTable, Prepared};
use crate::method::prove::traffic_top_ghz;
use crate::method::rival_bounds::is_ruled_out;
use crate::method::rivals::Rival;
use crate::method::verified::Verified;

/// The share of a fresh start's work that its packing may take. What that leaves goes on from there.
const PACK_SHARE: f64 = 0.9;
/// A task that has used this share of its allowance could have used more.
const BUSY_SHARE: f64 = 0.8;

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(in crate::method) enum Improver {
    /// The master, for the floor of all admitted demands or for the ceiling.
    Floor,
    Ceiling,
    /// A fresh start for less spectrum, or for more traffic, whose modes suit this much crowding.
    Pack(f64),
    PackBand(f64),
    /// Less spectrum for the leader's demands.
    Narrow,
    /// More traffic than the leader's, by trading demands freely or by forcing one in at a time.
    Trade,
    SqueezeIn,
    SaveTransceivers,
    /// Whether a bound shows that this rival cannot beat the leader.
    RuleOut(Rival),
}

/// An improver with all that it starts from.
#[derive(Clone, Serialize, Deserialize)]
pub struct Task {
    pub(in crate::method) improver: Improver,
    pub(in crate::method) seed: u64,
    pub(in crate::method) allowance: Allowance,
    /// The factor on its usual tries.
    pub(in crate::method) persistence: f64,
    /// The pool, as the epoch finds it.
    pub(in crate::method) leader: Option<Verified>,
    pub(in crate::method) keeps_to_band: bool,
    pub(in crate::method) bounds: Bounds,
}

/// What a task has found.
#[derive(Default, Serialize, Deserialize)]
pub struct Outcome {
    /// The best comes last.
    pub(in crate::method) found: Vec<Verified>,
    pub(in crate::method) master: MasterResult,
    pub(in crate::method) is_ruled_out: bool,
    pub(in crate::method) work: u64,
    /// It could have used more work.
    pub(in crate::method) is_busy: bool,
}

impl Task {
    /// If it is stopped, the outcome has what was verified by then.
    pub(in crate::method) fn run(
        &self,
        prepared: &Prepared,
        table: &ChoiceTable,
        deadline_seconds: f64,
        heartbeat: &Heartbeat,
    ) -> Outcome {
        let budget = &mut Budget::new(deadline_seconds, heartbeat);
        let mut space = Workspace {
            prepared,
            table,
            pool: Pool::new(prepared, None),
            random: Pcg64::seed_from_u64(self.seed),
            persistence: self.persistence,
        };
        let (mark, mut outcome) = (budget.mark(), Outcome::default());
        _ = budget.within(self.allowance, |budget| {
            self.improve(&mut space, &mut outcome, budget)
        });
        let is_new = |found: &&Verified| self.leader.as_ref().is_none_or(|old| !old.is(found));
        let above_band = space.pool.leader().filter(|_| space.pool.is_above_band());
        Outcome {
            found: space
                .pool
                .incumbent
                .iter()
                .chain(above_band)
                .filter(is_new)
                .cloned()
                .collect(),
            work: budget.work(),
            is_busy: budget.share_since(mark, self.allowance) > BUSY_SHARE,
            ..outcome
        }
    }

    fn improve(&self, space: &mut Workspace, outcome: &mut Outcome, budget: &mut Budget) -> Spend {
        let (prepared, leader) = (space.prepared, self.leader.as_ref());
        if self.keeps_to_band {
            space.pool.keep_to_band();
        }
        space.pool.note(&self.bounds)?;
        if !matches!(self.improver, Improver::Pack(_) | Improver::PackBand(_)) {
            leader
                .into_iter()
                .try_for_each(|leader| space.pool.keep(leader))?;
        }
        let width_ghz = leader.map_or(0.0, |leader| leader.plan.spectrum_ghz);
        match self.improver {
            Improver::Floor => {
                let known_ghz = if width_ghz > 0.0 {
                    width_ghz
                } else {
                    space.table.pricing.width_ghz
                };
                outcome.master = bound::floor(prepared, &prepared.served(), known_ghz, budget)?;
            }
            Improver::Ceiling => outcome.master = bound::ceiling(prepared, budget)?,
            Improver::Pack(crowding) => {
                let floor_ghz = leader.and_then(|leader| self.bounds.floor_for(leader));
                let lowest_ghz = floor_ghz.unwrap_or(0.0) + 2.0 * prepared.constraints.shift_ghz();
                budget.attempt(PACK_SHARE, |budget| {
                    space.pack(crowding, lowest_ghz, budget)
                })?;
                space.narrow(budget)?;
                // Beside the master, it should not keep the others waiting for the floor.
                if floor_ghz.is_some() {
                    space.reorder(budget)?;
                }
            }
            Improver::PackBand(crowding) => {
                let top_ghz = traffic_top_ghz(prepared, width_ghz);
                budget.attempt(PACK_SHARE, |budget| {
                    space.pack_band(crowding, top_ghz, budget)
                })?;
                space.raise_traffic(true, budget)?;
            }
            Improver::Narrow => {
                space.narrow(budget)?;
                space.reorder(budget)?;
            }
            Improver::Trade => space.raise_traffic(true, budget)?,
            Improver::SqueezeIn => space.raise_traffic(false, budget)?,
            Improver::SaveTransceivers => space.save_transceivers(budget)?,
            Improver::RuleOut(rival) => {
                if let Some(leader) = leader {
                    outcome.is_ruled_out = is_ruled_out(prepared, rival, &leader.plan, budget)?;
                }
            }
        }
        Ok(())
    }
}
