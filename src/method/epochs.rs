//! Improves the pool's leader in epochs.
//!
//! An epoch is a fixed list of tasks. All start from the pool as it stands, and their outcomes are
//! merged in the list's order. So any number of cores gives the same plan.

use std::sync::Arc;

use super::bound::MasterResult;
use super::crew::Crew;
use super::improve::{Improver, Outcome, Task};
use super::pool::Pool;
use super::prepare::{ChoiceTable, Prepared};
use super::remote::Brief;
use super::shares;
use crate::budget::{Allowance, Budget, Spend, Stop};
use crate::plan::Plan;
use crate::routing::Guide;

/// A stage's share lasts for so many epochs if every task uses all of its work.
const FULL_EPOCHS: f64 = 3.0;
/// A task needs about so much work for each demand to be of use. An epoch has as many as its work
/// allows: a power of two in the range below.
const TASK_WORK_PER_DEMAND: f64 = 1.2e6;
const TASKS: (usize, usize) = (2, 8);
/// Under a time limit, a second is taken to give an epoch so much work.
const WORK_PER_SECOND: f64 = 2e9;
/// A share of the width that is smaller than this share of the requested gap is no gain.
const GAIN_IN_GAPS: f64 = 0.3;
const LEAST_GAIN: f64 = 3e-4;
/// At the default effort, a stage ends after so many epochs in a row without a gain. On a large network,
/// one whose tasks used all their work counts twice.
const PATIENCE: f64 = 2.0;
/// It also ends once the fresh starts that have done as well as the leader are this share of an
/// epoch's tasks, and at least two.
const AGREEMENT: f64 = 0.5;
/// Fresh starts can agree on a poor order. So a free order gets at least this share of its stage's work,
/// and less in proportion once the plan is within the next of its floor.
const LEAST_SHARE: f64 = 0.2;
const WIDE_GAP: f64 = 0.15;
/// Few demands have few orders, so it is also enough that so many fresh starts for each demand agree.
const FIRM_AGREEMENT_PER_DEMAND: f64 = 2.0;
/// The factor on a task's usual tries in a stage's first epoch. It doubles with each, up to the second.
const PERSISTENCE: (f64, f64) = (0.2, 1.6);
/// The crowding that each fresh start expects, in turn. The right amount depends on the network.
const CROWDINGS: [f64; 8] = [1.0, 0.8, 1.2, 0.65, 0.9, 0.5, 1.5, 0.35];

/// What a stage of epochs seeks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    Width,
    Traffic,
}

/// The tasks of one search, and the configurations that they choose from.
pub(super) struct Epochs<'a> {
    prepared: &'a Prepared<'a>,
    crew: &'a Crew<'a>,
    brief: Arc<Brief>,
    listed: &'a ChoiceTable,
    /// The same at the master's prices.
    guided: Option<ChoiceTable>,
    /// Each task so far has had a seed of its own.
    task_count: u64,
    persistence: f64,
    /// The last task could have used more work.
    is_busy: bool,
}

impl<'a> Epochs<'a> {
    pub fn new(prepared: &'a Prepared<'a>, listed: &'a ChoiceTable, crew: &'a Crew<'a>) -> Self {
        Self {
            prepared,
            crew,
            brief: Arc::new(Brief::new(prepared, None)),
            listed,
            guided: None,
            task_count: 0,
            persistence: PERSISTENCE.0,
            is_busy: false,
        }
    }

    pub fn table(&self) -> &ChoiceTable {
        self.guided.as_ref().unwrap_or(self.listed)
    }

    /// Takes the prices of the master's `guide`, if it has found any.
    pub fn follow(&mut self, guide: Option<Guide>, budget: &mut Budget) -> Spend {
        if let Some(guide) = guide {
            self.brief = Arc::new(Brief::new(self.prepared, Some(guide.clone())));
            self.guided = Some(
                self.listed
                    .guided_by(self.prepared.network, guide, budget)?,
            );
        }
        Ok(())
    }

    /// One epoch for the `master`, with a share of its own, and for as many `fresh` starts as share that
    /// much work well. Returns what the master has found.
    pub async fn bound(
        &mut self,
        pool: &mut Pool<'_>,
        master: Improver,
        fresh: Option<fn(f64) -> Improver>,
        budget: &mut Budget<'_>,
    ) -> Spend<MasterResult> {
        let count = self.tasks_per_epoch(self.prepared.allowance(shares::WIDTH)) / 2;
        let share = shares::BOUND / count as f64;
        let mut tasks = vec![(master, shares::BOUND)];
        if let Some(fresh) = fresh {
            tasks.extend(
                CROWDINGS[..count]
                    .iter()
                    .map(|&crowding| (fresh(crowding), share)),
            );
        }
        Ok(self
            .run_each(pool, &tasks, budget)
            .await?
            .swap_remove(0)
            .master)
    }

    /// One epoch, in which each of `improvers` has this `share` of the budget.
    pub async fn run(
        &mut self,
        pool: &mut Pool<'_>,
        improvers: &[Improver],
        share: f64,
        budget: &mut Budget<'_>,
    ) -> Spend<Vec<Outcome>> {
        let tasks: Vec<_> = improvers
            .iter()
            .map(|&improver| (improver, share))
            .collect();
        self.run_each(pool, &tasks, budget).await
    }

    async fn run_each(
        &mut self,
        pool: &mut Pool<'_>,
        improvers: &[(Improver, f64)],
        budget: &mut Budget<'_>,
    ) -> Spend<Vec<Outcome>> {
        let (prepared, count) = (self.prepared, improvers.len());
        // Tasks that run side by side can share their time.
        let side_by_side = count as f64 / count.div_ceil(self.crew.size()) as f64;
        let task = |(&(improver, share), number): (&(Improver, f64), u64)| Task {
            improver,
            seed: prepared.network.scenario.seed.wrapping_add(number << 32),
            allowance: Allowance {
                seconds: prepared.allowance(share * side_by_side).seconds,
                ..prepared.allowance(share)
            },
            persistence: self.persistence * prepared.options.persistence(),
            leader: pool.leader().cloned(),
            keeps_to_band: pool.keeps_to_band,
            bounds: pool.bounds().clone(),
        };
        let tasks: Vec<Task> = improvers.iter().zip(self.task_count..).map(task).collect();
        self.task_count += count as u64;
        let outcomes = self
            .crew
            .run(prepared, self.table(), &self.brief, &tasks, budget)
            .await;
        self.is_busy = outcomes.last().is_some_and(|outcome| outcome.is_busy);

        // What the tasks have found is kept even if the caller stops the search meanwhile.
        let mut ended = Ok(());
        for Outcome { found, master, .. } in &outcomes {
            found
                .iter()
                .for_each(|found| ended = ended.and(pool.keep(found)));
            if master.bounds.is_known() {
                ended = ended.and(pool.note(&master.bounds));
            }
        }
        ended?;
        budget.count(outcomes.iter().map(|outcome| outcome.work).sum())?;
        Ok(outcomes)
    }

    /// Runs epochs on a `share` of the budget, until the `goal` is met or they stop gaining. The
    /// inner result fails if more work might have gained.
    pub async fn improve(
        &mut self,
        pool: &mut Pool<'_>,
        goal: Goal,
        share: f64,
        budget: &mut Budget<'_>,
    ) -> Spend<Spend> {
        let (options, whole, mark) = (
            self.prepared.options,
            self.prepared.allowance(share),
            budget.mark(),
        );
        let count = self.tasks_per_epoch(whole);
        let least_gain = (GAIN_IN_GAPS * options.gap).max(LEAST_GAIN);
        let gains = |old: &Plan, new: &Plan| {
            new.carried_gbps > old.carried_gbps.map(|gbps| gbps * (1.0 + 1e-9))
                || goal == Goal::Width && new.spectrum_ghz < old.spectrum_ghz * (1.0 - least_gain)
        };
        let is_met = |pool: &Pool| match goal {
            Goal::Width => pool.is_at_floor(),
            Goal::Traffic => pool.carries_most(),
        };
        // A time limit is there to be used.
        let patience = options
            .time_limit_seconds
            .map_or(options.persistence(), |_| 4.0 * options.persistence());
        let firm_agreement = FIRM_AGREEMENT_PER_DEMAND * self.table().demands.len() as f64;
        let lack = Err(if whole.work.is_finite() {
            Stop::Budget
        } else {
            Stop::TimeLimit
        });
        let mut crowdings = CROWDINGS.into_iter().cycle().skip(count / 2);
        let (mut fresh, mut misses, mut is_first) = (Vec::<Arc<Plan>>::new(), 0.0, true);
        self.persistence = PERSISTENCE.0;
        while !is_met(pool) {
            let left = 1.0 - budget.share_since(mark, whole);
            if left < 0.5 / FULL_EPOCHS {
                return Ok(lack);
            }
            let improver =
                |place| self.improver(pool, goal, place, is_first, crowdings.next().unwrap_or(1.0));
            let improvers: Vec<Improver> = (0..count).map(improver).collect();
            let before = pool.leader().map(|leader| Arc::clone(&leader.plan));
            let each = share * left.min(1.0 / FULL_EPOCHS) / count as f64;
            for (improver, outcome) in improvers
                .iter()
                .zip(self.run(pool, &improvers, each, budget).await?)
            {
                if std::env::var("DBG").is_ok() {
                    eprint!(
                        "{}{:.1}({:.0}) ",
                        if matches!(improver, Improver::Pack(_)) {
                            "P"
                        } else {
                            "N"
                        },
                        outcome.found.last().map_or(0.0, |f| f.plan.spectrum_ghz),
                        outcome.work as f64 / 1e6
                    );
                }
                if matches!(improver, Improver::Pack(_) | Improver::PackBand(_)) {
                    fresh.extend(outcome.found.last().map(|found| Arc::clone(&found.plan)));
                }
            }
            (self.persistence, is_first) = (PERSISTENCE.1.min(2.0 * self.persistence), false);

            let Some(best) = pool.leader().map(|leader| &leader.plan) else {
                return Ok(lack);
            };
            let has_gained = before.is_none_or(|before| gains(&before, best));
            misses = if has_gained {
                0.0
            } else {
                misses + 1.0 + f64::from(self.is_busy && count == TASKS.0)
            };
            let agreeing = fresh.iter().filter(|plan| !gains(plan, best)).count() as f64;
            let has_settled = agreeing >= (AGREEMENT * count as f64 * patience).max(2.0)
                || misses >= PATIENCE * patience;
            if std::env::var("DBG").is_ok() {
                eprintln!(
                    " best {:.1} share {:.2}",
                    best.spectrum_ghz,
                    budget.share_since(mark, whole)
                );
            }
            let gap = 1.0 - pool.floor_ghz() / best.spectrum_ghz;
            let is_early = self.prepared.is_free()
                && goal == Goal::Width
                && agreeing < firm_agreement * patience
                && budget.share_since(mark, whole) < LEAST_SHARE * (gap / WIDE_GAP).min(1.0);
            if has_settled && !is_early {
                return Ok(if self.is_busy && !is_met(pool) {
                    lack
                } else {
                    Ok(())
                });
            }
        }
        Ok(Ok(()))
    }

    fn tasks_per_epoch(&self, stage: Allowance) -> usize {
        let epoch_work = stage.work.min(WORK_PER_SECOND * stage.seconds) / FULL_EPOCHS;
        let affordable = epoch_work / (TASK_WORK_PER_DEMAND * self.table().demands.len() as f64);
        // A set order leaves little to choose.
        let most = if self.prepared.is_free() {
            TASKS.1
        } else {
            TASKS.0
        };
        1 << (affordable as usize).clamp(TASKS.0, most).ilog2()
    }

    /// The task at `place` in an epoch. Three in four start afresh in a stage's first, and every other
    /// one later, but only one in four while tasks lack the work to catch up with the leader.
    fn improver(
        &self,
        pool: &Pool,
        goal: Goal,
        place: usize,
        is_first: bool,
        crowding: f64,
    ) -> Improver {
        let is_fresh = match place % 4 {
            0 => false,
            turn if self.is_busy => turn == 3 || turn == 1 && is_first && goal == Goal::Traffic,
            turn => turn % 2 == 1 || is_first,
        };
        match goal {
            // A fresh start places every demand, which is of no use where some cannot be carried.
            Goal::Width if is_fresh && pool.is_complete() => Improver::Pack(crowding),
            Goal::Width => Improver::Narrow,
            Goal::Traffic if is_fresh => Improver::PackBand(crowding),
            Goal::Traffic if place.is_multiple_of(4) => Improver::Trade,
            Goal::Traffic => Improver::SqueezeIn,
        }
    }
}
