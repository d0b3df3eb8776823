//! Where fixed carriers cannot all work, gives as many as possible their SNR.

use super::power::{Coupling, PowerControl};
use crate::budget::{Budget, Spend};
use crate::sort::Sort;

/// A failing channel keeps at least this share of its best PSD. It then causes a hundredth of its
/// interference, which costs the others next to nothing, and its SNR still means something.
const LEAST_DIMMING: f64 = 0.1;
/// Bisection steps for how bright the failing channels can be: to a third of a dB.
const DIMMING_STEPS: usize = 5;
/// The tolerance of each power control: 0.004 dB.
const TOLERANCE: f64 = 1e-3;

struct Triage<'a> {
    coupling: &'a Coupling<'a>,
    /// Each channel's best PSD among neighbours with the same.
    best_psds: Vec<f64>,
}

/// Writes to `psds` each better way found to let some channels work. The others are dimmed.
pub(super) fn save_most(coupling: &Coupling, psds: &mut Vec<f64>, budget: &mut Budget) -> Spend {
    let triage = Triage {
        coupling,
        best_psds: coupling.local_psds(budget)?,
    };
    let inverse_margins = coupling.inverse_margins(&triage.best_psds, budget)?;
    let mut by_need: Vec<usize> = (0..psds.len()).collect();
    by_need.order_by(|&a, &b| inverse_margins[a].total_cmp(&inverse_margins[b]));
    let keeping = |count: usize| {
        let mut is_dimmed = vec![true; by_need.len()];
        by_need[..count]
            .iter()
            .for_each(|&channel| is_dimmed[channel] = false);
        is_dimmed
    };

    // The most channels that work together, taken from the easiest on.
    let (mut works, mut fails) = (0, by_need.len() + 1);
    while works + 1 < fails {
        let count = (works + fails) / 2;
        if triage.try_dimmed(&keeping(count), LEAST_DIMMING, psds, budget)? {
            works = count;
        } else {
            fails = count;
        }
    }
    if works == 0 {
        return Ok(());
    }

    // Each harder one that still fits, as it may on other fibres.
    let mut is_dimmed = keeping(works);
    for &channel in by_need.iter().skip(works + 1) {
        is_dimmed[channel] = false;
        let has_hope = coupling.modes[channel].can_work(coupling.max_psd());
        is_dimmed[channel] =
            !(has_hope && triage.try_dimmed(&is_dimmed, LEAST_DIMMING, psds, budget)?);
    }

    // As much power for the rest as does no harm.
    let (mut harmless, mut harmful) = (LEAST_DIMMING, 1.0);
    for _ in 0..DIMMING_STEPS {
        let dimming = f64::sqrt(harmless * harmful);
        if triage.try_dimmed(&is_dimmed, dimming, psds, budget)? {
            harmless = dimming;
        } else {
            harmful = dimming;
        }
    }
    Ok(())
}

impl Triage<'_> {
    /// Whether the other channels work while the dimmed have `dimming` of their best PSDs. If so,
    /// writes all PSDs to `found`.
    fn try_dimmed(
        &self,
        is_dimmed: &[bool],
        dimming: f64,
        found: &mut Vec<f64>,
        budget: &mut Budget,
    ) -> Spend<bool> {
        let start = |(psd, &is_dimmed): (&f64, &bool)| if is_dimmed { dimming * psd } else { 0.0 };
        let mut psds: Vec<f64> = self.best_psds.iter().zip(is_dimmed).map(start).collect();
        let ended = self.coupling.control_some(
            &mut psds,
            |channel| !is_dimmed[channel],
            1.0,
            TOLERANCE,
            budget,
        )?;
        if ended == PowerControl::Converged {
            *found = psds;
        }
        Ok(ended == PowerControl::Converged)
    }
}
