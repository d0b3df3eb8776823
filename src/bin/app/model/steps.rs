//! The steps of a saving as bars, and in a sentence. Text between asterisks is shown in bold.

use gridless::Method;
use gridless::chart::StepBar;
use gridless::compare::{Comparison, Saving, Step, Variant};

use super::number::count;
use super::words::{excess_ghz, ghz};

/// A bar for each step. The plan of `shown` is the one that the page is about.
pub fn bars(steps: &[Step], shown: Variant) -> Vec<StepBar> {
    let plans = || steps.iter().filter_map(|step| step.plan.as_ref());
    let counts_differ =
        plans().any(|plan| plans().any(|it| it.transceiver_count != plan.transceiver_count));
    let bar = |(place, step): (usize, &Step)| {
        let before = steps[..place].last();
        let mut bar = StepBar {
            title: step.title.clone(),
            outcome: "not planned yet".to_owned(),
            gain: before
                .and_then(|before| step.gain(before))
                .unwrap_or_default(),
            is_fixed: step.variant.method() == Method::Fixed,
            loses_traffic: step.lost_demands() > 0,
            is_shown: step.variant == shown && before.is_none_or(|before| before.variant != shown),
            ..StepBar::default()
        };
        let Some(plan) = &step.plan else { return bar };
        let earlier = before.and_then(|before| before.plan.as_ref());
        if let Some(earlier) = earlier.filter(|earlier| Saving::new(plan, earlier).is_some()) {
            bar.saved_ghz = Some(earlier.spectrum_ghz - plan.spectrum_ghz)
                .filter(|&ghz| ghz >= 0.05)
                .unwrap_or(0.0);
        }
        let parts = [
            Some(if plan.channels.is_empty() {
                "no plan".to_owned()
            } else {
                ghz(plan.spectrum_ghz)
            }),
            bar.loses_traffic
                .then(|| format!("loses {}", count(step.lost_demands(), "demand"))),
            (counts_differ && !plan.channels.is_empty())
                .then(|| count(plan.transceiver_count, "transceiver")),
        ];
        bar.outcome = parts.into_iter().flatten().collect::<Vec<_>>().join(", ");
        bar.spectrum_ghz = plan.spectrum_ghz;
        bar
    };
    steps.iter().enumerate().map(bar).collect()
}

/// How the saving divides between leaving the grid and the optimiser, once the reach table has its plan.
pub fn summary(comparison: &Comparison) -> Option<String> {
    let [fixed, reach, flexible] =
        [Variant::Fixed, Variant::Reach, Variant::Flexible].map(|it| comparison.plan(it));
    let (fixed, reach, flexible) = (fixed?, reach?, flexible?);
    if comparison.saving().is_none() || Saving::new(flexible, reach).is_none() {
        return Some(
            "These plans do not all carry the same traffic. A narrower one may only carry less."
                .to_owned(),
        );
    }
    let saved_ghz = excess_ghz(fixed, flexible);
    let (by_grid_ghz, saved) = (excess_ghz(fixed, reach), ghz(saved_ghz));
    Some(match (by_grid_ghz, saved_ghz - by_grid_ghz) {
        _ if saved_ghz < 0.05 => {
            "The flexible plan is no narrower than the fixed grid's.".to_owned()
        }
        (..0.05, _) => format!(
            "Leaving the grid gains nothing by itself: all {saved} come from *the optimiser*."
        ),
        (_, ..0.05) => {
            format!("All {saved} come from *leaving the grid*, and none from the optimiser.")
        }
        (by_grid_ghz, by_optimiser_ghz) => format!(
            "Of the {saved} between the first plan and the last, *{}* come from leaving the grid and *{}* from the optimiser.",
            ghz(by_grid_ghz),
            ghz(by_optimiser_ghz)
        ),
    })
}
