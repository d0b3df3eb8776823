//! What the fixed grid tries before it is said to fail.

use super::treatment::alone;
use super::{FixedGrid, in_full_band};
use crate::budget::{Budget, Spend};
use crate::method::layout::Layout;
use crate::method::request::Request;
use crate::method::session::Session;
use crate::method::{Planner, variant};
use crate::physics::{Carrier, FiberId, Lightpath};

/// Rounds of remedies for failing demands: enough for a few splits, a route and all steps of empty slots.
const ROUNDS: usize = 16;
/// The share of the budget for the powers of each try, so that there is some left for the last.
const TRY_SHARE: f64 = 0.2;

/// And for the allocation search, which leaves as much for a try with more carriers.
const ALLOCATION_SHARE: f64 = 0.5;

/// Empty slots are only worth trying within the band.
fn slots_in_band(session: &Session) -> usize {
    let scenario = session.network.scenario;
    (scenario.limits.band_ghz / scenario.grid.fixed_spacing_ghz + 1e-9) as usize
}

impl FixedGrid {
    /// Escalates the treatment of failing demands until none fails, no remedy is left or the band is
    /// full. Keeps the treatments of the best plan, and returns whether they changed.
    pub(super) fn apply_remedies(
        &mut self,
        session: &Session,
        requests: &mut [Request],
        budget: &mut Budget,
    ) -> Spend<bool> {
        let network = session.network;
        let Some(start) = session.incumbent() else {
            return Ok(false);
        };
        let estimate = |carrier: Carrier, route: &[FiberId]| {
            in_full_band(network, carrier, route, start.plan.spectrum_ghz)
        };
        let mut best = None;
        for _ in 0..ROUNDS {
            let mut has_changed = false;
            for request in requests
                .iter_mut()
                .filter(|request| self.failing.contains(&request.carrier.demand))
            {
                budget.spend(request.routes.len() * (2000 + 600 * request.first_route().len()))?;
                let treatment = self.treatments.get_mut(&request.carrier.demand);
                has_changed |= treatment
                    .is_some_and(|treatment| treatment.escalate(network, request, estimate));
            }
            if !has_changed {
                break;
            }
            let layout = self.arrange(session, requests, budget)?;
            if layout.has_empty_slots && layout.slot_count() > slots_in_band(session) {
                break;
            }
            self.try_layout(session, layout.clone(), TRY_SHARE, budget)?;
            if session
                .incumbent()
                .is_some_and(|incumbent| incumbent.layout == layout)
            {
                best = Some((self.treatments.clone(), self.failing.clone()));
            }
        }
        let Some(best) = best else { return Ok(false) };
        (self.treatments, self.failing) = best;
        Ok(true)
    }

    /// Lets the allocation search try, unless no plan that works could be narrower or exist. It can
    /// keep channels that disturb each other apart, and give each demand the split that suits its route.
    pub(super) fn reallocate(
        &self,
        session: &Session,
        requests: &[Request],
        budget: &mut Budget,
    ) -> Spend {
        let network = session.network;
        if session.is_at_floor()
            || requests
                .iter()
                .any(|request| self.is_hopeless(network, request))
        {
            return Ok(());
        }
        let found = variant::allocated::<Self>(session, ALLOCATION_SHARE, budget)?;
        if let Some(mut found) = found {
            // The verifier refuses a plan that leaves more demands out.
            found.layout.has_empty_slots = session
                .incumbent()
                .is_some_and(|best| !best.is_valid || best.layout.has_empty_slots);
            session.adopt(found, budget)?;
        }
        Ok(())
    }

    /// Spreads the best layout without empty slots evenly over the fewest slots in which every
    /// channel that could work does. Where all are alike, that beats giving room to those that fail.
    pub(super) fn stretch(&mut self, session: &Session, budget: &mut Budget) -> Spend {
        let network = session.network;
        let (Some(compact), Some(incumbent)) = (self.compact.clone(), session.incumbent()) else {
            return Ok(());
        };
        let is_pinned = |lightpath: &Lightpath| {
            network.scenario.demands[lightpath.carrier.demand]
                .slot
                .is_some()
        };
        if compact.slot_count() < 2 || compact.lightpaths.iter().any(is_pinned) {
            return Ok(());
        }
        let is_hopeless =
            |lightpath: &&Lightpath| alone(network, lightpath.carrier, &lightpath.route) >= 1.0;
        let hopeless = compact.lightpaths.iter().filter(is_hopeless).count();
        let is_as_good_as_it_gets = incumbent.plan.failing_channels <= hopeless;

        // The widest comes first, since no other is worth a try if it fails.
        let mut too_few = compact.slot_count();
        let mut enough = if is_as_good_as_it_gets {
            incumbent.layout.slot_count()
        } else {
            slots_in_band(session) + 1
        };
        let mut count = enough.saturating_sub(1);
        while count > too_few {
            let layout = stretched(&compact, count);
            self.try_layout(session, layout.clone(), TRY_SHARE, budget)?;
            if session
                .incumbent()
                .is_some_and(|best| best.layout == layout)
            {
                enough = count;
            } else {
                too_few = count;
            }
            count = (too_few + enough) / 2;
        }
        Ok(())
    }
}

/// `layout` with its slots spread over `count`.
fn stretched(layout: &Layout, count: usize) -> Layout {
    let factor = (count - 1) as f64 / (layout.slot_count() - 1) as f64;
    Layout {
        lightpaths: layout.lightpaths.clone(),
        slots: layout
            .slots
            .iter()
            .map(|&slot| (slot as f64 * factor).round() as usize)
            .collect(),
        has_empty_slots: true,
        windows: Vec::new(),
    }
}
