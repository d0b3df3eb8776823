//! The steps from the fixed grid as set to the flexible plan.

use std::sync::Arc;

use serde::Serialize;

use super::{Saving, Variant};
use crate::{Plan, Scenario};

/// The spacings that fixed grids for coherent carriers are built with.
const USUAL_SPACINGS_GHZ: [f64; 6] = [37.5, 50.0, 75.0, 87.5, 100.0, 150.0];

/// Each lifts one restriction of the step before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum StepKind {
    Fixed,
    BestFixed,
    Reach,
    CommonPsd,
    Flexible,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    pub kind: StepKind,
    pub title: String,
    /// What gives its plan.
    pub variant: Variant,
    /// Once all its solves have ended.
    pub plan: Option<Arc<Plan>>,
}

/// The solves behind the steps. Its owner runs each that is [`next`](Self::next), and records the plan.
#[derive(Clone, Debug)]
pub struct Comparison {
    spacing_ghz: f64,
    has_common_psd: bool,
    solves: Vec<(Variant, Option<Arc<Plan>>)>,
}

impl Comparison {
    pub fn new(scenario: &Scenario) -> Self {
        let (spacing_ghz, has_common_psd) =
            (scenario.grid.fixed_spacing_ghz, scenario.limits.common_psd);
        let others = USUAL_SPACINGS_GHZ
            .into_iter()
            .filter(|&ghz| ghz != spacing_ghz);
        let variants = [Variant::Flexible, Variant::Fixed, Variant::Reach]
            .into_iter()
            .chain((!has_common_psd).then_some(Variant::CommonPsd))
            .chain(others.map(Variant::Spacing));
        Self {
            spacing_ghz,
            has_common_psd,
            solves: variants.map(|variant| (variant, None)).collect(),
        }
    }

    /// A solve that has no plan yet.
    pub fn next(&self) -> Option<Variant> {
        let open = self.solves.iter().find(|(_, plan)| plan.is_none());
        open.map(|(variant, _)| *variant)
    }

    /// Ignores a variant that is no step.
    pub fn record(&mut self, variant: Variant, plan: Arc<Plan>) {
        if let Some(solve) = self.solves.iter_mut().find(|solve| solve.0 == variant) {
            solve.1 = Some(plan);
        }
    }

    pub fn plan(&self, variant: Variant) -> Option<&Arc<Plan>> {
        self.solves
            .iter()
            .find(|solve| solve.0 == variant)?
            .1
            .as_ref()
    }

    /// That of the flexible plan against the fixed grid as set.
    pub fn saving(&self) -> Option<Saving> {
        Saving::new(self.plan(Variant::Flexible)?, self.plan(Variant::Fixed)?)
    }

    pub fn steps(&self) -> Vec<Step> {
        let step = |kind, title: &str, variant| Step {
            kind,
            title: title.to_owned(),
            variant,
            plan: self.plan(variant).cloned(),
        };
        let as_set = format!("Fixed {} GHz grid, as set", self.spacing_ghz);
        let one_psd = "Formats by the GN model, one PSD";
        let mut steps = vec![
            step(StepKind::Fixed, &as_set, Variant::Fixed),
            self.best_fixed(),
            step(
                StepKind::Reach,
                "Flexible grid, reach table",
                Variant::Reach,
            ),
        ];
        if self.has_common_psd {
            steps.push(step(StepKind::Flexible, one_psd, Variant::Flexible));
        } else {
            steps.push(step(StepKind::CommonPsd, one_psd, Variant::CommonPsd));
            steps.push(step(
                StepKind::Flexible,
                "A PSD for each channel",
                Variant::Flexible,
            ));
        }
        steps
    }

    /// The spacing with the most traffic, then the least spectrum, then the fewest transceivers. A
    /// tie goes to the one that is set.
    fn best_fixed(&self) -> Step {
        let rank = |plan: &Plan| {
            // Sums of the same rates differ by their order.
            let lost_gbps = -(1e3 * plan.carried_gbps.unwrap_or(0.0)).round();
            (
                lost_gbps,
                plan.failing_channels > 0,
                plan.spectrum_ghz,
                plan.transceiver_count,
            )
        };
        let mut step = Step {
            kind: StepKind::BestFixed,
            title: "Best usual fixed grid".to_owned(),
            variant: Variant::Fixed,
            plan: self.plan(Variant::Fixed).cloned(),
        };
        let mut best_ghz = self.spacing_ghz;
        for (variant, plan) in &self.solves {
            match (variant, plan.as_ref().zip(step.plan.as_ref())) {
                (Variant::Spacing(_), None) => return Step { plan: None, ..step },
                (&Variant::Spacing(ghz), Some((plan, best))) if rank(plan) < rank(best) => {
                    (best_ghz, step.variant, step.plan) = (ghz, *variant, Some(Arc::clone(plan)));
                }
                _ => {}
            }
        }
        step.title += &format!(", {best_ghz} GHz");
        step
    }
}

impl Step {
    /// What it gains over the step `before`, in words. Nothing while either plan is missing.
    pub fn gain(&self, before: &Self) -> Option<String> {
        let (plan, earlier) = (self.plan.as_ref()?, before.plan.as_ref()?);
        let ghz = |ghz: f64| (10.0 * ghz).round() / 10.0;
        // Between the widths as they are printed.
        let saved_ghz = ghz(earlier.spectrum_ghz) - ghz(plan.spectrum_ghz);
        let more_gbps = plan.carried_gbps.unwrap_or(0.0) - earlier.carried_gbps.unwrap_or(0.0);
        Some(match Saving::new(plan, earlier) {
            Some(_) if saved_ghz >= 0.05 => format!("saves {} GHz", ghz(saved_ghz)),
            Some(_) if saved_ghz <= -0.05 => {
                format!("gains nothing: {} GHz wider", ghz(-saved_ghz))
            }
            None if more_gbps >= 0.5 => format!("carries {more_gbps:.0} Gb/s more"),
            None if more_gbps <= -0.5 => format!("carries {:.0} Gb/s less", -more_gbps),
            None if self.variant != before.variant && !plan.channels.is_empty() => {
                "carries no more".to_owned()
            }
            _ => "gains nothing".to_owned(),
        })
    }

    /// How many demands its plan blocks, or carries without their SNR.
    pub fn lost_demands(&self) -> usize {
        self.plan.as_ref().map_or(0, |plan| {
            let demands = plan.channels.chunk_by(|a, b| a.demand == b.demand);
            plan.blocked.len()
                + demands
                    .filter(|own| own.iter().any(|it| it.fails()))
                    .count()
        })
    }
}
