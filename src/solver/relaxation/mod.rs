//! The convex relaxation of eq. 8.

mod certificate;
mod evaluation;
mod flows;
mod formulation;
mod interior;
mod newton;
#[cfg(test)]
mod tests;

use super::MOST_DENSE_CHANNELS;
use super::domain::PickSet;
use super::packing::{Packing, separate};
use super::problem::Problem;
use super::solution::Solution;
use crate::budget::{Budget, Spend};
use crate::math::{exp, ln};
pub(super) use certificate::Certificate;
use certificate::{Certifier, Windows};
use evaluation::{ChannelState, Evaluation, Gradient, Iterate};
pub(super) use formulation::Point;
use formulation::{Formulation, Interval, LOG_PSD, LOG_REQUIRED_SNR, LOG_SYMBOL_RATE};
use interior::{COLD, WARM, WARM_LAGGED};
use newton::{Matrix, Newton, Targets};

/// From so many channels on, lagged steps reach a rough bound sooner than dense ones.
const LEAST_LAGGED_CHANNELS: usize = 100;
/// They converge linearly, and are not asked for more than this share of the cost.
const LEAST_LAGGED_TOLERANCE: f64 = 2e-5;

/// The certificate takes no notice of the clearance in SNR, so the duality gap stays about so many
/// times that.
const CLEARANCES_IN_TOLERANCE: f64 = 20.0;

/// A solve that need only raise its bound takes at least so many lagged steps.
const LEAST_RISING_STEPS: usize = 4;

/// When a solve may stop.
#[derive(Clone, Copy)]
pub(super) struct Termination {
    /// The cost of a known plan. The bound speaks only of plans that cost no more.
    pub upper_bound: f64,
    /// A bound this high ends the solve.
    pub cutoff: f64,
    /// So does a duality gap this small.
    pub tolerance: f64,
    /// Or one that is this share of the value's distance from the cutoff.
    pub distance_tolerance: f64,
    /// Or, with lagged steps, a rise in the bound.
    pub rise: Option<Rise>,
    /// A solve that stalls ends there, and is not repeated with dense steps.
    pub may_stall: bool,
}

/// Deep in a large tree, a node need only raise its bound. Its children go on from where it stopped,
/// and so finish its convergence along with their own.
#[derive(Clone, Copy)]
pub(super) struct Rise {
    /// The parent's bound.
    pub above: f64,
    /// The search should end before it comes back to this bound, so a solve that can reach it goes on.
    pub aim: f64,
}

impl Rise {
    fn is_met(&self, bound: f64, value: f64, steps: usize) -> bool {
        bound > self.above && (bound >= self.aim || value < self.aim && steps >= LEAST_RISING_STEPS)
    }
}

impl Termination {
    pub fn new(upper_bound: f64, cutoff: f64, tolerance: f64) -> Self {
        Self {
            upper_bound,
            cutoff,
            tolerance,
            distance_tolerance: 0.0,
            rise: None,
            may_stall: false,
        }
    }

    fn is_met(&self, bound: f64, value: f64, duality_gap: f64) -> bool {
        let tolerance = self
            .tolerance
            .max(self.distance_tolerance * (self.cutoff - value));
        bound >= self.cutoff || duality_gap <= tolerance
    }
}

/// The end of a solve.
#[derive(Clone, Copy)]
pub(super) struct Relaxed {
    /// Proved, for the domain.
    pub bound: f64,
    /// An estimate of the relaxation's optimum.
    pub value: f64,
    /// The termination criteria were not met.
    pub stalled: bool,
}

/// One channel at the end of a solve.
#[derive(Clone, Copy)]
pub(super) struct ChannelPoint {
    pub center_ghz: f64,
    pub symbol_rate_gbd: f64,
    pub psd: f64,
    pub line_noise: f64,
    /// ν: what a unit of that costs.
    pub noise_dual: f64,
}

/// Solves one problem's relaxation for one domain after another, without allocating in its loop.
pub(super) struct Relaxation<'a> {
    form: Formulation<'a>,
    /// Where the last solve ended.
    pub point: Point,
    /// The best of the last solve.
    pub certificate: Certificate,
    candidate: Certificate,
    certifier: Certifier,
    windows: Windows,
    evaluation: Evaluation,
    gradient: Gradient,
    newton: Newton,
    step: Point,
    targets: Targets,
    /// The columns whose weights the domain leaves free.
    free_columns: Vec<usize>,
    /// Until lagged steps have stalled once.
    may_lag: bool,
}

impl<'a> Relaxation<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let form = Formulation::new(problem);
        Self {
            point: form.origin(),
            step: form.origin(),
            targets: Targets {
                rows: vec![0.0; form.row_count()],
                weights: vec![0.0; form.columns.len()],
            },
            certifier: Certifier::new(&form),
            form,
            certificate: Certificate::default(),
            candidate: Certificate::default(),
            windows: Windows::default(),
            evaluation: Evaluation::default(),
            gradient: Gradient::default(),
            newton: Newton::default(),
            free_columns: Vec::new(),
            may_lag: problem.len() >= LEAST_LAGGED_CHANNELS,
        }
    }

    /// Makes the spectrum up to `top_ghz` cost the same, as when another component needs it.
    pub fn set_least_top(&mut self, top_ghz: f64) {
        self.form.least_top_ghz = self.form.least_top_ghz.max(top_ghz);
    }

    /// A point to start from, without duals.
    pub fn point_at(&self, solution: &Solution) -> Point {
        Point {
            top_ghz: solution.totals.top_ghz,
            log_worst: ln(solution.totals.worst_inverse_margin),
            ..self.point_with(&solution.picks, &solution.centers, &solution.psds)
        }
    }

    /// The same from channels that need not have their SNR.
    pub fn point_with(&self, picks: &[u8], centers: &[f64], psds: &[f64]) -> Point {
        let mut point = Point {
            log_psds: psds.iter().map(|&psd| ln(psd)).collect(),
            centers: centers.to_vec(),
            ..self.form.origin()
        };
        for (channel, &pick) in picks.iter().enumerate() {
            point.weights[self.form.columns_of(channel).start + usize::from(pick)] = 1.0;
        }
        point
    }

    /// Solves the relaxation over `domain`, from near `start`.
    pub fn solve(
        &mut self,
        domain: &[PickSet],
        start: &Point,
        termination: Termination,
        budget: &mut Budget,
    ) -> Spend<Relaxed> {
        let Termination {
            upper_bound,
            cutoff,
            ..
        } = termination;
        let may_be_dense = self.form.len() <= MOST_DENSE_CHANNELS;
        let mut least_tolerance = CLEARANCES_IN_TOLERANCE * self.form.snr_clearance;
        if !may_be_dense {
            least_tolerance = least_tolerance.max(LEAST_LAGGED_TOLERANCE);
        }
        let termination = Termination {
            tolerance: termination.tolerance.max(least_tolerance * upper_bound),
            ..termination
        };
        budget.spend(500 + 20 * (self.form.row_count() + self.form.columns.len()))?;
        self.certificate.bound = f64::NEG_INFINITY;
        self.certificate.reduced_costs.clear();
        self.certificate
            .reduced_costs
            .resize(self.form.columns.len(), 0.0);
        let packed_cost = self.set_windows(domain, upper_bound);
        if packed_cost >= cutoff {
            self.point.clone_from(start);
            return Ok(Relaxed {
                bound: packed_cost.min(upper_bound),
                value: packed_cost,
                stalled: false,
            });
        }
        self.form.restrict_to(domain);

        let is_rough = termination.tolerance >= LEAST_LAGGED_TOLERANCE * upper_bound;
        let lags = !may_be_dense || is_rough && self.may_lag;
        self.newton.matrix = if lags { Matrix::Lagged } else { Matrix::Dense };
        let entry = match (start.has_duals(), lags) {
            (false, _) => COLD,
            (true, false) => WARM,
            (true, true) => WARM_LAGGED,
        };
        let mut relaxed = self.descend(domain, start, entry, termination, budget)?;
        let may_repeat = may_be_dense && !termination.may_stall;
        if relaxed.stalled && may_repeat && (lags || start.has_duals()) {
            self.may_lag &= !lags;
            self.newton.matrix = Matrix::Dense;
            relaxed = self.descend(domain, start, COLD, termination, budget)?;
        }
        Ok(Relaxed {
            bound: relaxed.bound.max(packed_cost).min(upper_bound),
            ..relaxed
        })
    }

    /// Returns the cost of the spectrum that the narrowest modes need.
    fn set_windows(&mut self, domain: &[PickSet], upper_bound: f64) -> f64 {
        let problem = self.form.problem;
        let objective = &problem.rules.objective;
        let narrowest =
            |channel: usize| problem.modes[channel][domain[channel].narrowest()].occupied_ghz;
        let widths: Vec<f64> = (0..problem.len()).map(narrowest).collect();
        let packing = Packing::new(problem, &widths);
        if packing.overflows(&widths) {
            return f64::INFINITY;
        }
        let least_ghz = packing.top_ghz.max(self.form.least_top_ghz);
        let most_ghz =
            (objective.free_ghz + upper_bound / objective.weights.spectrum).max(least_ghz);
        let window = |channel: usize| Interval {
            low: packing.below_ghz[channel] + widths[channel] / 2.0,
            high: most_ghz - packing.clearance_ghz(channel, most_ghz) - widths[channel] / 2.0,
        };
        self.windows.top_ghz = Interval {
            low: least_ghz,
            high: most_ghz,
        };
        self.windows.centers.clear();
        self.windows.centers.extend((0..problem.len()).map(window));
        objective.spectrum_cost(least_ghz)
    }

    /// Updates the gradient for the point's duals, and keeps their certificate if it is the best.
    fn certify(&mut self, domain: &[PickSet]) {
        self.gradient
            .update(&self.form, &self.evaluation, &self.point.duals);
        let at = Iterate {
            form: &self.form,
            domain,
            point: &self.point,
            evaluation: &self.evaluation,
            gradient: &self.gradient,
        };
        self.certifier
            .certify(at, &self.windows, &mut self.candidate);
        if self.candidate.bound > self.certificate.bound {
            std::mem::swap(&mut self.candidate, &mut self.certificate);
        }
    }

    /// The weights of a channel's modes at the end of the last solve.
    pub fn weights(&self, channel: usize) -> &[f64] {
        &self.point.weights[self.form.columns_of(channel)]
    }

    /// The top of the plan at the end of the last solve.
    pub fn top_ghz(&self) -> f64 {
        self.point.top_ghz
    }

    pub fn channels(&self) -> Vec<ChannelPoint> {
        let channel = |(index, state): (usize, &ChannelState)| ChannelPoint {
            center_ghz: self.point.centers[index],
            symbol_rate_gbd: exp(state.features[LOG_SYMBOL_RATE]),
            psd: exp(state.features[LOG_PSD]),
            line_noise: self.evaluation.line_noises[index],
            noise_dual: self.gradient.noise_duals[index],
        };
        self.evaluation
            .channels
            .iter()
            .enumerate()
            .map(channel)
            .collect()
    }

    /// Each channel's combined width at the end of the last solve.
    pub fn widths(&self) -> &[f64] {
        &self.evaluation.widths
    }

    /// How much the last solve's bound rises when a channel takes each of its modes.
    pub fn reduced_costs(&self, channel: usize) -> &[f64] {
        &self.certificate.reduced_costs[self.form.columns_of(channel)]
    }

    /// What a GHz of a channel's width costs at the end of the last solve.
    pub fn width_dual(&self, channel: usize) -> f64 {
        self.certifier.width_gradient[channel]
    }

    /// What a unit of a channel's log required SNR costs at the end of the last solve.
    pub fn snr_dual(&self, channel: usize) -> f64 {
        self.gradient.channels[channel].features[LOG_REQUIRED_SNR]
    }

    /// A solution near the end of the last solve, whose domain left only `picks`.
    pub fn solution(&self, picks: &[u8], budget: &mut Budget) -> Spend<Option<Solution>> {
        let problem = self.form.problem;
        let psd = |(channel, &log_psd): (usize, &f64)| {
            problem
                .pinned_psd(channel)
                .unwrap_or(exp(log_psd).min(problem.rules.max_psd))
        };
        let psds = self.point.log_psds.iter().enumerate().map(psd).collect();
        let mut centers = self.point.centers.clone();
        separate(problem, &problem.widths(picks), 0.0, &mut centers);
        Solution::near(problem, picks, &centers, psds, budget)
    }
}
