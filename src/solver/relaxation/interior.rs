//! The primal-dual interior-point method, with Mehrotra's predictor and corrector. The linear
//! constraints hold at every iterate; the SNR constraints only in the end.

use super::form::{LOG_NEED, Point};
use super::newton::{Here, worst_cost};
use super::tangent::State;
use super::{Goal, Relaxation, Relaxed};
use crate::budget::{Budget, Spend};
use crate::math::max;
use crate::solver::packing::separate;

/// A solve takes about 5 steps from a warm start, and 10 to 25 from a cold one.
const MOST_STEPS: usize = 60;
/// How far a start is moved from the boundary, as a share of each quantity's scale.
const WARM_ROOM: f64 = 0.01;
const COLD_ROOM: f64 = 0.1;

impl Relaxation<'_> {
    /// Steps from `start` until the goal is met. A warm start keeps its multipliers.
    pub(super) fn descend(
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
            budget.spend(
                20 * self.tangent.pairs.len() + 400 * self.form.len() + 30 * self.active.len(),
            )?;
            self.certify(domain);
            let (form, point, bound) = (&self.form, &self.point, self.certificate.bound);
            let log_worst = -point.slacks[form.strain_limit()];
            let excess =
                |(state, price): (&State, &f64)| price * (state.log_strain - log_worst).max(0.0);
            let penalty: f64 = self
                .tangent
                .states
                .iter()
                .zip(&point.duals)
                .map(excess)
                .sum();
            value = form.problem.terms.spectrum_cost(point.top_ghz)
                + worst_cost(form, point)
                + self.tangent.own_cost()
                + penalty;
            let doubt = (value - bound).abs() + penalty;
            if bound >= goal.cutoff
                || doubt <= goal.tolerance.max(goal.haste * (goal.cutoff - value))
            {
                return Ok(Relaxed {
                    bound,
                    value,
                    stalled: false,
                });
            }
            if !self.advance(domain, doubt, budget)? {
                break;
            }
        }
        Ok(Relaxed {
            bound: self.certificate.bound,
            value,
            stalled: true,
        })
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
            form.ingredients_of(channel)
                .for_each(|index| point.slacks[form.share(index)] = 0.0);
            allowed
                .clone()
                .for_each(|index| point.slacks[form.share(index)] = room);
            // The share of a format that is ruled out goes to the nearest that is not, and the PSD follows the need.
            for index in form
                .ingredients_of(channel)
                .filter(|&index| start.slacks[form.share(index)] > 0.0)
            {
                let nearest = allowed
                    .clone()
                    .min_by_key(|other| other.abs_diff(index))
                    .unwrap_or(index);
                let share = start.slacks[form.share(index)];
                let log_need = |index: usize| form.ingredients[index].features[LOG_NEED];
                point.slacks[form.share(nearest)] += share;
                point.log_psds[channel] += share * (log_need(nearest) - log_need(index));
            }
            let total: f64 = allowed
                .clone()
                .map(|index| point.slacks[form.share(index)])
                .sum();
            allowed
                .clone()
                .for_each(|index| point.slacks[form.share(index)] /= total);
            if !domain[channel].is_power_of_two() {
                self.active.extend(allowed.map(|index| form.share(index)));
            }
            point.log_psds[channel] = point.log_psds[channel].min(form.log_max_psd - room);
            point.slacks[form.psd_limit(channel)] = form.log_max_psd - point.log_psds[channel];
        }
        self.tangent.mix(form, domain, point);
        let widths = &self.tangent.widths;
        let top_ghz =
            separate(form.problem, widths, room, &mut point.centers).max(form.least_top_ghz);
        point.top_ghz = top_ghz + room * max(widths.iter().copied());
        for (index, &gap) in form.gaps.iter().enumerate() {
            point.slacks[form.gap(index)] =
                form.gap_ghz(gap, &point.centers, widths, point.top_ghz);
        }
        self.tangent.evaluate(form, &point.centers);
        let strain_room = start.slacks[form.strain_limit()].max(room);
        point.slacks[form.strain_limit()] = strain_room;
        for (slack, state) in point.slacks.iter_mut().zip(&self.tangent.states) {
            *slack = (-strain_room - state.log_strain).max(room);
        }
        let product =
            room * if is_warm { 0.5 } else { 3.0 } * goal.ceiling / self.active.len() as f64;
        for &index in &self.active {
            let centred = product / point.slacks[index];
            point.duals[index] = if is_warm {
                start.duals[index].max(centred)
            } else {
                centred
            };
        }
    }

    /// Takes one step. Returns false if the arithmetic has broken down.
    fn advance(&mut self, domain: &[u32], doubt: f64, budget: &mut Budget) -> Spend<bool> {
        let here = Here {
            form: &self.form,
            domain,
            point: &self.point,
            tangent: &self.tangent,
            slopes: &self.slopes,
        };
        self.newton.factorise(here, budget)?;
        let (point, step, active) = (&self.point, &mut self.step, &self.active);
        let mut solve = |targets: &[f64], step: &mut Point| {
            self.newton.solve(here, targets, step);
            let (mut primal, mut dual) = (1e-3_f64, 1e-3_f64);
            for &index in active {
                let inverse = 1.0 / point.slacks[index];
                if index >= here.form.len() {
                    step.duals[index] = (targets[index] - point.duals[index] * step.slacks[index])
                        * inverse
                        - point.duals[index];
                }
                primal = primal.max(-step.slacks[index] * inverse);
                dual = dual.max(-step.duals[index] / point.duals[index]);
            }
            (1.0 / primal, 1.0 / dual)
        };
        let mean_product = |step: &Point, primal: f64, dual: f64| {
            let product = |&k: &usize| {
                (point.slacks[k] + primal * step.slacks[k])
                    * (point.duals[k] + dual * step.duals[k])
            };
            active.iter().map(product).sum::<f64>() / active.len() as f64
        };

        self.targets.fill(0.0);
        let (primal, dual) = solve(&self.targets, step);
        let (primal, dual) = (primal.min(1.0), dual.min(1.0));
        let now = mean_product(step, 0.0, 0.0);
        let reached = mean_product(step, primal, dual) / now;
        // The products must not run far ahead of the residuals, or the iterate sticks to the boundary.
        let target = (reached * reached * reached * now)
            .max((0.01 * doubt / active.len() as f64).min(0.5 * now));
        // The further the predictor got, the more its second-order term says.
        let trust = primal.min(dual);
        active
            .iter()
            .for_each(|&k| self.targets[k] = target - trust * step.slacks[k] * step.duals[k]);
        let (primal, dual) = solve(&self.targets, step);

        let psd_move = max(step.log_psds.iter().map(|change| change.abs()));
        let (primal, dual) = (
            (0.99 * primal).min(1.0).min(1.0 / psd_move),
            (0.99 * dual).min(1.0),
        );
        if !(step.top_ghz + step.slacks.iter().sum::<f64>() + step.duals.iter().sum::<f64>())
            .is_finite()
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
            let total: f64 = form
                .allowed(channel, domain)
                .map(|index| point.slacks[form.share(index)])
                .sum();
            form.allowed(channel, domain)
                .for_each(|index| point.slacks[form.share(index)] /= total);
        }
        self.tangent.mix(form, domain, point);
        self.tangent.evaluate(form, &point.centers);
        Ok(true)
    }
}
