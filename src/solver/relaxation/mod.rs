//! The convex relaxation of eq. 8.

mod block;
mod certificate;
mod cuts;
mod form;
mod interior;
mod ldl;
mod newton;
mod tangent;
#[cfg(test)]
mod tests;

use super::packing::{Packing, separate};
use super::problem::Problem;
use super::solution::Solution;
use crate::budget::{Budget, Spend};
use crate::math::{exp, ln};
pub(super) use certificate::Certificate;
use certificate::{Certifier, Windows};
use form::Form;
pub(super) use form::{Domain, Point};
use newton::Newton;
use tangent::{Slopes, Tangent};

/// When a solve may stop.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    /// The cost of a known plan. The bound speaks only of plans that cost less.
    pub ceiling: f64,
    /// A bound this high ends the solve.
    pub cutoff: f64,
    /// So does a bound this close to the relaxation's value.
    pub tolerance: f64,
    /// Or one whose distance from the value is this share of the value's distance from the cutoff.
    pub haste: f64,
}

/// The end of a solve.
#[derive(Clone, Copy)]
pub(super) struct Relaxed {
    /// Proved, for the domain.
    pub bound: f64,
    /// An estimate of the relaxation's optimum.
    pub value: f64,
    /// The goal was not met.
    pub stalled: bool,
}

/// Solves one problem's relaxation for one domain after another, without allocating in its loop.
pub(super) struct Relaxation<'a> {
    form: Form<'a>,
    /// Where the last solve ended.
    pub point: Point,
    /// The best of the last solve.
    pub certificate: Certificate,
    candidate: Certificate,
    certifier: Certifier,
    windows: Windows,
    tangent: Tangent,
    slopes: Vec<Slopes>,
    newton: Newton,
    step: Point,
    targets: Vec<f64>,
    /// The inequalities that the domain leaves in play.
    active: Vec<usize>,
}

impl<'a> Relaxation<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let form = Form::new(problem);
        let (channels, inequalities) = (vec![0.0; form.len()], vec![0.0; form.inequalities()]);
        let point = Point {
            log_psds: channels.clone(),
            centers: channels,
            top_ghz: 0.0,
            slacks: inequalities.clone(),
            duals: inequalities.clone(),
        };
        Self {
            form,
            step: point.clone(),
            point,
            targets: inequalities,
            certificate: Certificate::default(),
            candidate: Certificate::default(),
            certifier: Certifier::default(),
            windows: Windows::default(),
            tangent: Tangent::default(),
            slopes: Vec::new(),
            newton: Newton::default(),
            active: Vec::new(),
        }
    }

    /// Makes the spectrum up to `top_ghz` cost the same, as when another part of the network needs it.
    pub fn set_least_top(&mut self, top_ghz: f64) {
        self.form.least_top_ghz = top_ghz.max(self.form.problem.terms.free_ghz);
    }

    /// A point to start from, without multipliers.
    pub fn point_at(&self, solution: &Solution) -> Point {
        let mut slacks = vec![0.0; self.form.inequalities()];
        let duals = slacks.clone();
        for (channel, &pick) in solution.picks.iter().enumerate() {
            slacks[self
                .form
                .share(self.form.ingredients_of(channel).start + usize::from(pick))] = 1.0;
        }
        slacks[self.form.strain_limit()] = -ln(solution.worst_strain);
        let log_psds = solution.psds.iter().map(|&psd| ln(psd)).collect();
        Point {
            log_psds,
            centers: solution.centers.clone(),
            top_ghz: solution.top_ghz,
            slacks,
            duals,
        }
    }

    /// Solves the relaxation over `domain`, from near `start`.
    pub fn solve(
        &mut self,
        domain: &[u32],
        start: &Point,
        goal: Goal,
        budget: &mut Budget,
    ) -> Spend<Relaxed> {
        budget.spend(500 + 20 * self.form.inequalities())?;
        self.certificate.bound = f64::NEG_INFINITY;
        self.certificate.surcharges.clear();
        self.certificate
            .surcharges
            .resize(self.form.ingredients.len(), 0.0);
        let packed_cost = self.set_windows(domain, goal.ceiling);
        if packed_cost >= goal.cutoff {
            self.point.clone_from(start);
            return Ok(Relaxed {
                bound: packed_cost.min(goal.ceiling),
                value: packed_cost,
                stalled: false,
            });
        }
        let is_warm = start.duals[0] > 0.0;
        let mut relaxed = self.descend(domain, start, goal, is_warm, budget)?;
        if relaxed.stalled && is_warm {
            relaxed = self.descend(domain, start, goal, false, budget)?;
        }
        Ok(Relaxed {
            bound: relaxed.bound.max(packed_cost).min(goal.ceiling),
            ..relaxed
        })
    }

    /// Returns the cost of the spectrum that the narrowest formats need.
    fn set_windows(&mut self, domain: &[u32], ceiling: f64) -> f64 {
        let (form, terms) = (&self.form, &self.form.problem.terms);
        let narrowest = |channel: usize| {
            form.ingredients[form.ingredients_of(channel).start + domain[channel].ilog2() as usize]
                .width_ghz
        };
        let widths: Vec<f64> = (0..form.len()).map(narrowest).collect();
        let packing = Packing::new(form.problem, &widths);
        let least_ghz = packing.top_ghz.max(form.least_top_ghz);
        let most_ghz = (terms.free_ghz + ceiling / terms.weights.spectrum).max(least_ghz);
        self.windows.top_ghz = (least_ghz, most_ghz);
        self.windows.centers.clear();
        let window = |i: usize| {
            (
                packing.below_ghz[i] + widths[i] / 2.0,
                most_ghz - packing.above_ghz[i] - widths[i] / 2.0,
            )
        };
        self.windows.centers.extend((0..form.len()).map(window));
        terms.spectrum_cost(least_ghz)
    }

    /// Asks the LP solver for better multipliers where the last solve ended. Returns the best bound.
    pub fn tighten(&mut self, domain: &[u32], budget: &mut Budget) -> Spend<f64> {
        let duals = self.point.duals.clone();
        if self.form.len() <= cuts::MOST_CHANNELS
            && cuts::best_multipliers(
                (&self.form, domain, &self.windows),
                &mut self.point,
                &mut self.tangent,
                budget,
            )?
        {
            self.certify(domain);
        }
        // The LP's multipliers lie on the boundary, where no later solve could start.
        self.point.duals = duals;
        self.certify(domain);
        Ok(self.certificate.bound)
    }

    fn certify(&mut self, domain: &[u32]) {
        self.tangent
            .slopes(&self.form, &self.point.duals, &mut self.slopes);
        self.certifier.certify(
            (&self.form, domain, &self.windows),
            (&self.point, &self.tangent, &self.slopes),
            &mut self.candidate,
        );
        if self.candidate.bound > self.certificate.bound {
            std::mem::swap(&mut self.candidate, &mut self.certificate);
        }
    }

    /// The shares of a channel's choices at the end of the last solve.
    pub fn shares(&self, channel: usize) -> &[f64] {
        let ingredients = self.form.ingredients_of(channel);
        &self.point.slacks[self.form.share(ingredients.start)..self.form.share(ingredients.end)]
    }

    /// Each channel's mixed width at the end of the last solve.
    pub fn widths(&self) -> &[f64] {
        &self.tangent.widths
    }

    /// How much the last solve's bound rises when a channel takes each of its choices.
    pub fn surcharges(&self, channel: usize) -> &[f64] {
        &self.certificate.surcharges[self.form.ingredients_of(channel)]
    }

    /// What a GHz of a channel's width costs at the end of the last solve.
    pub fn width_price(&self, channel: usize) -> f64 {
        self.certifier.width_slopes[channel]
    }

    /// What a neper of a channel's needed SNR costs at the end of the last solve.
    pub fn need_price(&self, channel: usize) -> f64 {
        self.slopes[channel].features[form::LOG_NEED]
    }

    /// A solution near the end of the last solve, whose domain left only `picks`.
    pub fn solution(&self, picks: &[u8], budget: &mut Budget) -> Spend<Option<Solution>> {
        let problem = self.form.problem;
        let psds = self
            .point
            .log_psds
            .iter()
            .map(|&log_psd| exp(log_psd).min(problem.terms.max_psd))
            .collect();
        let mut centers = self.point.centers.clone();
        separate(problem, &problem.widths(picks), 0.0, &mut centers);
        Solution::near(problem, picks, &centers, psds, budget)
    }
}
