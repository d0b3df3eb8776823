//! The convex relaxation of eq. 8, solved by a primal-dual interior-point method with Mehrotra's
//! predictor and corrector.

mod block;
mod certificate;
mod cuts;
mod form;
mod ldl;
mod newton;
mod tangent;
#[cfg(test)]
mod tests;

use super::packing::{Packing, separate};
use super::problem::Problem;
use super::solution::Solution;
use crate::budget::{Budget, Spend};
use crate::math::{exp, ln, max};
pub(super) use certificate::Certificate;
use certificate::{Certifier, Windows};
use form::Form;
pub(super) use form::{Domain, Point};
use newton::{Here, Newton, worst_cost};
use tangent::{Slopes, Tangent};

/// A solve takes about 5 steps from a warm start, and 10 to 25 from a cold one.
const MOST_STEPS: usize = 60;
/// How far a start is moved from the boundary, as a share of each quantity's scale.
const WARM_ROOM: f64 = 0.01;
const COLD_ROOM: f64 = 0.1;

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
            slacks[self.form.share(self.form.ingredients_of(channel).start + usize::from(pick))] = 1.0;
        }
        slacks[self.form.strain_limit()] = -ln(solution.worst_strain);
        let log_psds = solution.psds.iter().map(|&psd| ln(psd)).collect();
        Point { log_psds, centers: solution.centers.clone(), top_ghz: solution.top_ghz, slacks, duals }
    }

    /// Solves the relaxation over `domain`, from near `start`.
    pub fn solve(&mut self, domain: &[u32], start: &Point, goal: Goal, budget: &mut Budget) -> Spend<Relaxed> {
        budget.spend(500 + 20 * self.form.inequalities())?;
        self.certificate.bound = f64::NEG_INFINITY;
        self.certificate.surcharges.clear();
        self.certificate.surcharges.resize(self.form.ingredients.len(), 0.0);
        let packed_cost = self.set_windows(domain, goal.ceiling);
        if packed_cost >= goal.cutoff {
            self.point.clone_from(start);
            return Ok(Relaxed { bound: packed_cost.min(goal.ceiling), value: packed_cost, stalled: false });
        }
        let is_warm = start.duals[0] > 0.0;
        let mut relaxed = self.descend(domain, start, goal, is_warm, budget)?;
        if relaxed.stalled && is_warm {
            relaxed = self.descend(domain, start, goal, false, budget)?;
        }
        Ok(Relaxed { bound: relaxed.bound.max(packed_cost).min(goal.ceiling), ..relaxed })
    }

    /// Returns the cost of the spectrum that the narrowest formats need.
    fn set_windows(&mut self, domain: &[u32], ceiling: f64) -> f64 {
        let (form, terms) = (&self.form, &self.form.problem.terms);
        let narrowest = |channel: usize| {
            form.ingredients[form.ingredients_of(channel).start + domain[channel].ilog2() as usize].width_ghz
        };
        let widths: Vec<f64> = (0..form.len()).map(narrowest).collect();
        let packing = Packing::new(form.problem, &widths);
        let least_ghz = packing.top_ghz.max(form.least_top_ghz);
        let most_ghz = (terms.free_ghz + ceiling / terms.weights.spectrum).max(least_ghz);
        self.windows.top_ghz = (least_ghz, most_ghz);
        self.windows.centers.clear();
        let window =
            |i: usize| (packing.below_ghz[i] + widths[i] / 2.0, most_ghz - packing.above_ghz[i] - widths[i] / 2.0);
        self.windows.centers.extend((0..form.len()).map(window));
        terms.spectrum_cost(least_ghz)
    }

    fn descend(
        &mut self,
        domain: &[u32],
        start: &Point,
        goal: Goal,
        is_warm: bool,
        budget: &mut Budget,
    ) -> Spend<Relaxed> {
        self.enter(domain, start, goal, is_warm);
        let mut value = f64::INFINITY;
        for _ in 0..MOST_STEPS {
            budget.spend(20 * self.tangent.pairs.len() + 400 * self.form.len() + 30 * self.active.len())?;
            self.certify(domain);
            let (form, point, bound) = (&self.form, &self.point, self.certificate.bound);
            let log_worst = -point.slacks[form.strain_limit()];
            let excess = |(state, price): (&tangent::State, &f64)| price * (state.log_strain - log_worst).max(0.0);
            let penalty: f64 = self.tangent.states.iter().zip(&point.duals).map(excess).sum();
            value = form.problem.terms.spectrum_cost(point.top_ghz)
                + worst_cost(form, point)
                + self.tangent.own_cost()
                + penalty;
            let doubt = (value - bound).abs() + penalty;
            if bound >= goal.cutoff || doubt <= goal.tolerance.max(goal.haste * (goal.cutoff - value)) {
                return Ok(Relaxed { bound, value, stalled: false });
            }
            if !self.advance(domain, doubt, budget)? {
                break;
            }
        }
        Ok(Relaxed { bound: self.certificate.bound, value, stalled: true })
    }

    /// Asks the LP solver for better multipliers where the last solve ended. Returns the best bound.
    pub fn tighten(&mut self, domain: &[u32], budget: &mut Budget) -> Spend<f64> {
        let duals = self.point.duals.clone();
        if self.form.len() <= cuts::MOST_CHANNELS
            && cuts::best_multipliers((&self.form, domain, &self.windows), &mut self.point, &mut self.tangent, budget)?
        {
            self.certify(domain);
        }
        // The LP's multipliers lie on the boundary, where no later solve could start.
        self.point.duals = duals;
        self.certify(domain);
        Ok(self.certificate.bound)
    }

    fn certify(&mut self, domain: &[u32]) {
        self.tangent.slopes(&self.form, &self.point.duals, &mut self.slopes);
        self.certifier.certify(
            (&self.form, domain, &self.windows),
            (&self.point, &self.tangent, &self.slopes),
            &mut self.candidate,
        );
        if self.candidate.bound > self.certificate.bound {
            std::mem::swap(&mut self.candidate, &mut self.certificate);
        }
    }

    /// Moves `start` into the domain and away from every boundary.
    fn enter(&mut self, domain: &[u32], start: &Point, goal: Goal, is_warm: bool) {
        let (form, point) = (&self.form, &mut self.point);
        let room = if is_warm { WARM_ROOM } else { COLD_ROOM };
        point.log_psds.copy_from_slice(&start.log_psds);
        point.centers.copy_from_slice(&start.centers);
        self.active.clear();
        self.active.extend(0..form.share(0));
        for channel in 0..form.len() {
            let allowed = form.allowed(channel, domain);
            form.ingredients_of(channel).for_each(|index| point.slacks[form.share(index)] = 0.0);
            allowed.clone().for_each(|index| point.slacks[form.share(index)] = room);
            // The share of a format that is ruled out goes to the nearest that is not, and the PSD follows the need.
            for index in form.ingredients_of(channel).filter(|&index| start.slacks[form.share(index)] > 0.0) {
                let nearest = allowed.clone().min_by_key(|other| other.abs_diff(index)).unwrap_or(index);
                let share = start.slacks[form.share(index)];
                let log_need = |index: usize| form.ingredients[index].features[form::LOG_NEED];
                point.slacks[form.share(nearest)] += share;
                point.log_psds[channel] += share * (log_need(nearest) - log_need(index));
            }
            let total: f64 = allowed.clone().map(|index| point.slacks[form.share(index)]).sum();
            allowed.clone().for_each(|index| point.slacks[form.share(index)] /= total);
            if !domain[channel].is_power_of_two() {
                self.active.extend(allowed.map(|index| form.share(index)));
            }
            point.log_psds[channel] = point.log_psds[channel].min(form.log_max_psd - room);
            point.slacks[form.psd_limit(channel)] = form.log_max_psd - point.log_psds[channel];
        }
        self.tangent.mix(form, domain, point);
        let widths = &self.tangent.widths;
        let top_ghz = separate(form.problem, widths, room, &mut point.centers).max(form.least_top_ghz);
        point.top_ghz = top_ghz + room * max(widths.iter().copied());
        for (index, &gap) in form.gaps.iter().enumerate() {
            point.slacks[form.gap(index)] = form.gap_ghz(gap, &point.centers, widths, point.top_ghz);
        }
        self.tangent.evaluate(form, &point.centers);
        let strain_room = start.slacks[form.strain_limit()].max(room);
        point.slacks[form.strain_limit()] = strain_room;
        for (slack, state) in point.slacks.iter_mut().zip(&self.tangent.states) {
            *slack = (-strain_room - state.log_strain).max(room);
        }
        let product = room * if is_warm { 0.5 } else { 3.0 } * goal.ceiling / self.active.len() as f64;
        for &index in &self.active {
            let centred = product / point.slacks[index];
            point.duals[index] = if is_warm { start.duals[index].max(centred) } else { centred };
        }
    }

    /// Takes one step. Returns false if the arithmetic has broken down.
    fn advance(&mut self, domain: &[u32], doubt: f64, budget: &mut Budget) -> Spend<bool> {
        let here = Here { form: &self.form, domain, point: &self.point, tangent: &self.tangent, slopes: &self.slopes };
        self.newton.factorise(here, budget)?;
        let (point, step, active) = (&self.point, &mut self.step, &self.active);
        let mut solve = |targets: &[f64], step: &mut Point| {
            self.newton.solve(here, targets, step);
            let (mut primal, mut dual) = (1e-3_f64, 1e-3_f64);
            for &index in active {
                let inverse = 1.0 / point.slacks[index];
                if index >= here.form.len() {
                    step.duals[index] =
                        (targets[index] - point.duals[index] * step.slacks[index]) * inverse - point.duals[index];
                }
                primal = primal.max(-step.slacks[index] * inverse);
                dual = dual.max(-step.duals[index] / point.duals[index]);
            }
            (1.0 / primal, 1.0 / dual)
        };
        let mean_product = |step: &Point, primal: f64, dual: f64| {
            let product =
                |&k: &usize| (point.slacks[k] + primal * step.slacks[k]) * (point.duals[k] + dual * step.duals[k]);
            active.iter().map(product).sum::<f64>() / active.len() as f64
        };

        self.targets.fill(0.0);
        let (primal, dual) = solve(&self.targets, step);
        let (primal, dual) = (primal.min(1.0), dual.min(1.0));
        let now = mean_product(step, 0.0, 0.0);
        let reached = mean_product(step, primal, dual) / now;
        // The products must not run far ahead of the residuals, or the iterate sticks to the boundary.
        let target = (reached * reached * reached * now).max((0.01 * doubt / active.len() as f64).min(0.5 * now));
        // The further the predictor got, the more its second-order term says.
        let trust = primal.min(dual);
        active.iter().for_each(|&k| self.targets[k] = target - trust * step.slacks[k] * step.duals[k]);
        let (primal, dual) = solve(&self.targets, step);

        let psd_move = max(step.log_psds.iter().map(|change| change.abs()));
        let (primal, dual) = ((0.99 * primal).min(1.0).min(1.0 / psd_move), (0.99 * dual).min(1.0));
        if !(step.top_ghz + step.slacks.iter().sum::<f64>() + step.duals.iter().sum::<f64>()).is_finite()
            || primal.max(dual) < 1e-6
        {
            // Entries that the next domain leaves out of play would keep their NaN.
            self.step.slacks.fill(0.0);
            self.step.duals.fill(0.0);
            return Ok(false);
        }
        let (form, point) = (&self.form, &mut self.point);
        for &index in active {
            point.slacks[index] += primal * step.slacks[index];
            point.duals[index] += dual * step.duals[index];
        }
        point.top_ghz += primal * step.top_ghz;
        for channel in 0..form.len() {
            point.log_psds[channel] += primal * step.log_psds[channel];
            point.centers[channel] += primal * step.centers[channel];
            let total: f64 = form.allowed(channel, domain).map(|index| point.slacks[form.share(index)]).sum();
            form.allowed(channel, domain).for_each(|index| point.slacks[form.share(index)] /= total);
        }
        self.tangent.mix(form, domain, point);
        self.tangent.evaluate(form, &point.centers);
        Ok(true)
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
        let psds = self.point.log_psds.iter().map(|&log_psd| exp(log_psd).min(problem.terms.max_psd)).collect();
        let mut centers = self.point.centers.clone();
        separate(problem, &problem.widths(picks), 0.0, &mut centers);
        Solution::near(problem, picks, &centers, psds, budget)
    }
}
