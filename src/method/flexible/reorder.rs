//! A local search on the order, judged by the solver. The annealer sees only widths, but who
//! neighbours whom can be worth a tenth.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::{Depth, Flexible};
use crate::budget::{Budget, Spend};
use crate::method::layout::Layout;
use crate::method::session::{Incumbent, Session};
use crate::physics::Lightpath;
use crate::solver::Solution;
use crate::sort::Sort;

/// Moves in a row that gain nothing, before the search ends at full persistence: this over the
/// number of channels, within the range below. On few channels a move is cheap and can gain much.
const PATIENCE_CHANNELS: f64 = 2400.0;
const PATIENCE: (f64, f64) = (16.0, 140.0);

impl Flexible {
    /// Moves a slice of the band to another place, again and again, and keeps what is better.
    pub(super) fn reorder(&mut self, session: &Session, budget: &mut Budget) -> Spend {
        let gap = session.options.gap;
        let mut random = Pcg64::seed_from_u64(session.network.scenario.seed);
        let usual =
            (PATIENCE_CHANNELS / self.layout.lightpaths.len() as f64).clamp(PATIENCE.0, PATIENCE.1);
        let mut misses = 0;
        while f64::from(misses) < usual * session.persistence()
            && !session.is_at_floor()
            && let (Some(incumbent), Some(solution)) = (session.incumbent(), &self.solution)
        {
            let plan = &incumbent.plan;
            misses += 1;
            let Some(layout) = move_slice(&incumbent, solution, &mut random) else {
                continue;
            };
            self.solve(session, &layout, Depth::ToGap(gap), budget)?;
            let clear_gain = plan.objective.map(|old| old * (1.0 - gap));
            if session
                .incumbent()
                .is_some_and(|new| new.plan.objective < clear_gain)
            {
                misses = 0;
            }
        }
        Ok(())
    }
}

/// The order after the carriers within a random channel's width move to a random frequency. Nothing
/// if that only moves channels among others with the same route.
fn move_slice(incumbent: &Incumbent, solution: &Solution, random: &mut Pcg64) -> Option<Layout> {
    let centers = &solution.centers;
    let middle = random.random_range(0..centers.len() as u32) as usize;
    let half_width_ghz = incumbent.assignments[middle].mode.symbol_rate_gbd / 2.0;
    let destination_ghz = random.random_range(0.0..solution.totals.top_ghz);
    let moved = |channel: usize| {
        let is_in_slice = (centers[channel] - centers[middle]).abs() < half_width_ghz;
        if is_in_slice {
            destination_ghz
        } else {
            centers[channel]
        }
    };

    let mut before: Vec<usize> = (0..centers.len()).collect();
    before.order_by(|&a, &b| centers[a].total_cmp(&centers[b]));
    let mut after = before.clone();
    after.order_by(|&a, &b| moved(a).total_cmp(&moved(b)));

    let lightpaths: &[Lightpath] = &incumbent.layout.lightpaths;
    let differs = before
        .iter()
        .zip(&after)
        .any(|(&old, &new)| lightpaths[old].route != lightpaths[new].route);
    differs.then(|| {
        Layout::ordered(
            after
                .iter()
                .map(|&channel| lightpaths[channel].clone())
                .collect(),
        )
    })
}
