//! Verifies and ranks candidates, and keeps the best with the bounds that are proved.

use std::sync::Arc;

use super::claims::{self, Bounds};
use super::prepare::Prepared;
use super::reporter::Publish;
use super::verified::{Verdict, Verified};
use crate::allocation::Candidate;
use crate::budget::{Budget, Spend};
use crate::plan::Plan;

pub(super) struct Pool<'a> {
    pub prepared: &'a Prepared<'a>,
    /// Where the solve's caller hears of this pool, if it does.
    publish: Option<&'a Publish<'a>>,
    /// The best valid candidate.
    pub incumbent: Option<Verified>,
    /// One that would be better in a wider band. It is only kept until [`Self::keep_to_band`].
    above_band: Option<Verified>,
    pub keeps_to_band: bool,
    /// On the fixed grid, the best that lights every demand although some fail.
    shortfall: Option<Verified>,
    bounds: Bounds,
}

impl<'a> Pool<'a> {
    pub fn new(prepared: &'a Prepared<'a>, publish: Option<&'a Publish<'a>>) -> Self {
        Self {
            prepared,
            publish,
            incumbent: None,
            above_band: None,
            keeps_to_band: false,
            shortfall: None,
            bounds: Bounds::default(),
        }
    }

    /// The candidate that searches go on from. At first they ignore a hard band, so that one which
    /// the plan would fit anyway changes nothing.
    pub fn leader(&self) -> Option<&Verified> {
        self.above_band.as_ref().or(self.incumbent.as_ref())
    }

    /// Drops the leader if it lies above the band, and takes no other such.
    pub fn keep_to_band(&mut self) {
        (self.above_band, self.keeps_to_band) = (None, true);
    }

    /// Whether the leader carries every admitted demand.
    pub fn is_complete(&self) -> bool {
        let mut admitted = self.prepared.first.demands.iter();
        (self.leader()).is_some_and(|leader| admitted.all(|choices| leader.carries(choices.demand)))
    }

    /// The fixed grid's valid plans leave out demands that it would rather show failing.
    pub fn needs_shortfall(&self) -> bool {
        self.prepared.shows_shortfall()
            && !(self.is_complete() && self.prepared.hopeless.is_empty())
    }

    /// The candidate that the caller gets.
    pub fn shown(&self) -> Option<&Verified> {
        let shortfall = self.shortfall.as_ref().filter(|_| self.needs_shortfall());
        shortfall.or(self.incumbent.as_ref())
    }

    /// The same as a plan, with its bounds, status and warnings.
    pub fn plan(&self) -> Option<Plan> {
        let shown = self.shown()?;
        let mut plan = Plan::clone(&shown.plan);
        claims::state(self.prepared, shown, &self.bounds, &mut plan);
        Some(plan)
    }

    pub fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    /// No plan with the leader's demands is narrower. 0 if that is not known.
    pub fn floor_ghz(&self) -> f64 {
        let floor_ghz = self
            .leader()
            .and_then(|leader| self.bounds.floor_for(leader));
        floor_ghz.unwrap_or(0.0)
    }

    /// No other routes or order could gain more than the gap.
    pub fn is_at_floor(&self) -> bool {
        let lit_ghz = self.prepared.constraints.obstacles.lit_top_ghz;
        let floor_ghz = self
            .floor_ghz()
            .max(lit_ghz - 2.0 * self.prepared.constraints.shift_ghz());
        let share = (1.0 - self.prepared.options.gap) * (1.0 - 1e-9);
        self.leader()
            .is_some_and(|leader| floor_ghz >= share * leader.plan.spectrum_ghz)
    }

    /// No plan carries more traffic than the leader.
    pub fn carries_most(&self) -> bool {
        let carried_gbps = self.leader().and_then(|leader| leader.plan.carried_gbps);
        let ceiling_gbps = self.bounds.ceiling_gbps.unwrap_or(f64::INFINITY);
        self.is_complete() || carried_gbps >= Some(ceiling_gbps * (1.0 - 1e-9))
    }

    pub fn is_above_band(&self) -> bool {
        self.above_band.is_some()
    }

    pub fn holds(&self, candidate: &Arc<Candidate>) -> bool {
        let mut all = [&self.incumbent, &self.above_band, &self.shortfall]
            .into_iter()
            .flatten();
        all.any(|kept| Arc::ptr_eq(&kept.candidate, candidate))
    }

    /// Verifies `candidate` and keeps it if it is the best of its kind. Of one above the band, the
    /// part within the band counts too. `bound` holds for its routes and order.
    pub fn offer(
        &mut self,
        candidate: Candidate,
        bound: f64,
        budget: &mut Budget,
    ) -> Spend<Verified> {
        let verified = Verified::new(self.prepared, candidate, bound, budget)?;
        self.keep(&verified)?;
        if verified.verdict == Verdict::AboveBand {
            let constraints = &self.prepared.constraints;
            let top_ghz = constraints.obstacles.band_top_ghz - constraints.shift_ghz();
            self.keep(&Verified::new(
                self.prepared,
                verified.candidate.below(top_ghz),
                0.0,
                budget,
            )?)?;
        }
        Ok(verified)
    }

    /// Keeps `new` if it is the best of its kind.
    pub fn keep(&mut self, new: &Verified) -> Spend {
        let scenario = self.prepared.network.scenario;
        let beats = |old: Option<&Verified>| {
            old.is_none_or(|old| new.plan.is_better_than(&old.plan, scenario))
        };
        let kept = Some(new.clone());
        match new.verdict {
            Verdict::Valid if beats(self.incumbent.as_ref()) => {
                if beats(self.above_band.as_ref()) {
                    self.above_band = None;
                }
                self.incumbent = kept;
            }
            Verdict::AboveBand if !self.keeps_to_band && beats(self.leader()) => {
                self.above_band = kept
            }
            Verdict::LacksSnr if self.lights_all(new) && beats(self.shortfall.as_ref()) => {
                self.shortfall = kept
            }
            _ => return Ok(()),
        }
        self.announce(Some(&new.candidate))
    }

    fn lights_all(&self, verified: &Verified) -> bool {
        let mut lightable = self
            .prepared
            .first
            .demands
            .iter()
            .chain(&self.prepared.hopeless);
        self.prepared.shows_shortfall() && lightable.all(|choices| verified.carries(choices.demand))
    }

    /// Takes a `bound` for the routes and order of `candidate`.
    pub fn raise_bound(&mut self, candidate: &Arc<Candidate>, bound: f64) -> Spend {
        let all = [
            &mut self.incumbent,
            &mut self.above_band,
            &mut self.shortfall,
        ];
        for kept in all.into_iter().flatten() {
            if Arc::ptr_eq(&kept.candidate, candidate) {
                kept.bound = kept.bound.max(bound);
            }
        }
        self.announce(None)
    }

    pub fn note(&mut self, bounds: &Bounds) -> Spend {
        self.bounds.merge(bounds);
        self.announce(None)
    }

    /// Tells the caller of the plan that is shown, if that is the `new` one, or else of its bounds.
    fn announce(&self, new: Option<&Arc<Candidate>>) -> Spend {
        // The plan that shows the shortfall is about to follow.
        let is_early = self.needs_shortfall() && self.shortfall.is_none();
        let Some((publish, shown)) = self.publish.zip(self.shown()).filter(|_| !is_early) else {
            return Ok(());
        };
        let is_new = new.is_some_and(|new| Arc::ptr_eq(new, &shown.candidate));
        publish(is_new.then_some(&*shown.plan), &|plan| {
            claims::state(self.prepared, shown, &self.bounds, plan)
        })
    }
}
