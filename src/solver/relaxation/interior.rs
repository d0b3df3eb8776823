//! The primal-dual interior-point method, with Mehrotra's predictor and corrector. The linear
//! constraints hold at every iterate; those on SNR, total power and the tops of windows only in the end.

use super::evaluation::Iterate;
use super::formulation::{LOG_REQUIRED_SNR, Point};
use super::newton::{Matrix, Targets};
use super::{Relaxation, Relaxed, Termination};
use crate::budget::{Budget, Spend};
use crate::math::max;
use crate::solver::domain::PickSet;
use crate::solver::packing::separate;

/// A step goes this share of the way to the boundary.
const TO_BOUNDARY: f64 = 0.99;
/// It changes no log PSD by more, since the exponentials leave their quadratic model beyond that.
const MOST_LOG_PSD_STEP: f64 = 1.0;
/// Shorter steps than this mean that the arithmetic has broken down.
const LEAST_STEP: f64 = 1e-6;
/// Up to so many pairs stay in the processor's cache, and a step takes less time on each.
const MOST_CACHED_PAIRS: usize = 30_000;
/// Stands for a step that meets no boundary.
const LONGEST_STEP: f64 = 1e3;

/// How fast the complementarity products may fall.
struct Pace {
    most_steps: usize,
    /// They aim at no less than this share of the duality gap, or the iterate sticks to the boundary
    /// while the residuals are large. They still shrink by the factor below.
    least_target_in_gaps: f64,
    slowest_reduction: f64,
}

impl Pace {
    fn of(matrix: Matrix) -> Self {
        match matrix {
            // A solve takes about 5 steps from a warm start, and 10 to 25 from a cold one.
            Matrix::Dense => Self {
                most_steps: 60,
                least_target_in_gaps: 0.01,
                slowest_reduction: 0.5,
            },
            // It takes 10 to 40, and the residuals need them all.
            Matrix::Lagged => Self {
                most_steps: 100,
                least_target_in_gaps: 0.2,
                slowest_reduction: 0.85,
            },
        }
    }
}

/// How a solve enters the interior.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    /// How far the start is moved from the boundary, as a share of each quantity's scale.
    room: f64,
    /// The first duality gap, in units of `room` times the upper bound.
    duality_gap: f64,
    keeps_duals: bool,
}

/// From the parent's optimum, which is near.
pub(super) const WARM: Entry = Entry {
    room: 0.01,
    duality_gap: 0.5,
    keeps_duals: true,
};
/// Lagged steps are slow to come back from further inside.
pub(super) const WARM_LAGGED: Entry = Entry {
    room: 0.002,
    ..WARM
};
pub(super) const COLD: Entry = Entry {
    room: 0.1,
    duality_gap: 3.0,
    keeps_duals: false,
};

#[derive(Clone, Copy)]
struct StepLengths {
    primal: f64,
    dual: f64,
}

impl Relaxation<'_> {
    /// Steps from `start` until the termination criteria are met.
    pub(super) fn descend(
        &mut self,
        domain: &[PickSet],
        start: &Point,
        entry: Entry,
        termination: Termination,
        budget: &mut Budget,
    ) -> Spend<Relaxed> {
        self.enter_primal(domain, start, entry.room);
        self.enter_dual(start, entry, termination.upper_bound);
        let mut value = f64::INFINITY;
        for steps in 0..Pace::of(self.newton.matrix).most_steps {
            let pairs = self.evaluation.pairs.len();
            let pair_work = if pairs <= MOST_CACHED_PAIRS { 8 } else { 20 };
            budget.spend(pair_work * pairs + 400 * self.form.len() + 30 * self.product_count())?;

            // Bound the optimum from below, and estimate it from above.
            self.certify(domain);
            let bound = self.certificate.bound;
            let infeasibility = self.infeasibility_cost();
            value = self.objective() + infeasibility;
            let duality_gap = (value - bound).abs() + infeasibility;
            if termination.is_met(bound, value, duality_gap) {
                return Ok(Relaxed {
                    bound,
                    value,
                    stalled: false,
                });
            }

            let has_risen = termination
                .rise
                .is_some_and(|rise| rise.is_met(bound, value, steps));
            if has_risen && self.newton.matrix == Matrix::Lagged {
                return Ok(Relaxed {
                    bound,
                    value: bound,
                    stalled: false,
                });
            }

            let Some(lengths) = self.find_step(domain, duality_gap, budget)? else {
                break;
            };
            self.take_step(domain, lengths);
        }
        Ok(Relaxed {
            bound: self.certificate.bound,
            value,
            stalled: true,
        })
    }

    fn objective(&self) -> f64 {
        let spectrum_cost = self
            .form
            .problem
            .rules
            .objective
            .spectrum_cost(self.point.top_ghz);
        spectrum_cost + self.form.worst_cost(&self.point) + self.evaluation.channel_costs()
    }

    /// What mending the violated constraints should cost, by their duals.
    fn infeasibility_cost(&self) -> f64 {
        let violations = self.evaluation.nonlinear_rows(&self.point);
        let nonlinear: f64 = violations
            .zip(&self.point.duals)
            .map(|(value, dual)| dual * value.max(0.0))
            .sum();
        let (form, point) = (&self.form, &self.point);
        let rows = form
            .non_overlap_rows()
            .zip(&form.non_overlaps)
            .filter(|(_, constraint)| constraint.ends_at_window());
        rows.fold(nonlinear, |sum, (row, &constraint)| {
            sum - point.duals[row]
                * form
                    .slack_ghz(constraint, point, &self.evaluation.widths)
                    .min(0.0)
        })
    }

    /// The number of complementarity products: one for each row and each free weight.
    fn product_count(&self) -> usize {
        self.form.row_count() + self.free_columns.len()
    }

    /// Moves `start` into the domain, and `room` away from every boundary.
    fn enter_primal(&mut self, domain: &[PickSet], start: &Point, room: f64) {
        let (form, point) = (&self.form, &mut self.point);

        // Weights and PSDs. The weight of a mode that is ruled out goes to the nearest that is not,
        // and the PSD follows the required SNR.
        point.log_psds.copy_from_slice(&start.log_psds);
        point.weights.fill(0.0);
        self.free_columns.clear();
        let log_snr = |column: usize| form.columns[column].features[LOG_REQUIRED_SNR];
        for channel in 0..form.len() {
            let allowed = form.allowed(channel, domain);
            allowed
                .clone()
                .for_each(|column| point.weights[column] = room);
            for column in form
                .columns_of(channel)
                .filter(|&column| start.weights[column] > 0.0)
            {
                let nearest = allowed
                    .clone()
                    .min_by_key(|other| other.abs_diff(column))
                    .unwrap_or(column);
                point.weights[nearest] += start.weights[column];
                point.log_psds[channel] +=
                    start.weights[column] * (log_snr(nearest) - log_snr(column));
            }
            form.normalise(channel, domain, &mut point.weights);
            self.free_columns.extend(form.free(channel, domain));
            point.log_psds[channel] = point.log_psds[channel].min(form.log_max_psd - room);
            point.slacks[form.psd_row(channel)] = form.log_max_psd - point.log_psds[channel];
            if form.problem.pinned_psd(channel).is_some() {
                point.log_psds[channel] = form.log_psd_ranges[channel].low;
            }
        }
        self.evaluation.combine(form, domain, point);

        // Carriers and the top.
        let widths = &self.evaluation.widths;
        point.centers.copy_from_slice(&start.centers);
        let top_ghz =
            separate(form.problem, widths, room, &mut point.centers).max(form.least_top_ghz);
        point.top_ghz = top_ghz + room * max(widths.iter().copied());
        for (row, &constraint) in form.non_overlap_rows().zip(&form.non_overlaps) {
            point.slacks[row] = form.slack_ghz(constraint, point, widths);
            if let Some(below) = constraint.below.filter(|_| constraint.ends_at_window()) {
                point.slacks[row] = point.slacks[row].max(room * widths[below]);
            }
        }
        self.evaluation.evaluate(form, &point.centers);

        // Margins and total powers. A violated constraint gets a slack all the same, and so a residual.
        point.log_worst = start.log_worst.min(-room);
        point.slacks[form.worst_row()] = -point.log_worst - form.snr_clearance;
        let values = self.evaluation.nonlinear_rows(point);
        for (slack, value) in point.slacks.iter_mut().zip(values) {
            *slack = (-value).max(room);
        }
    }

    /// Gives every complementarity product at least an equal share of the first duality gap.
    fn enter_dual(&mut self, start: &Point, entry: Entry, upper_bound: f64) {
        let product = entry.room * entry.duality_gap * upper_bound / self.product_count() as f64;
        let dual = |primal: f64, earlier: f64| {
            let centred = product / primal;
            if entry.keeps_duals {
                earlier.max(centred)
            } else {
                centred
            }
        };
        let point = &mut self.point;
        for row in 0..self.form.row_count() {
            point.duals[row] = dual(point.slacks[row], start.duals[row]);
        }
        for &column in &self.free_columns {
            point.weight_duals[column] = dual(point.weights[column], start.weight_duals[column]);
        }
    }

    /// Sets `self.step`, and returns how far to go along it; nothing if the arithmetic has broken down.
    fn find_step(
        &mut self,
        domain: &[PickSet],
        duality_gap: f64,
        budget: &mut Budget,
    ) -> Spend<Option<StepLengths>> {
        let product_count = self.product_count() as f64;
        let at = Iterate {
            form: &self.form,
            domain,
            point: &self.point,
            evaluation: &self.evaluation,
            gradient: &self.gradient,
        };
        let (step, targets, free_columns) = (&mut self.step, &mut self.targets, &self.free_columns);

        // Factorise the Newton system, which both solves share.
        self.newton.factorise(at, budget)?;

        // Predictor: aim every product at 0.
        targets.rows.fill(0.0);
        targets.weights.fill(0.0);
        self.newton.solve(at, targets, step);
        let longest = longest_step(at.point, step, free_columns);
        let predicted = StepLengths {
            primal: longest.primal.min(1.0),
            dual: longest.dual.min(1.0),
        };

        // Centring: Mehrotra's cube of how far the products would shrink.
        let mean_product =
            |lengths| product_sum(at.point, step, free_columns, lengths) / product_count;
        let now = mean_product(StepLengths {
            primal: 0.0,
            dual: 0.0,
        });
        let reduction = mean_product(predicted) / now;
        let pace = Pace::of(self.newton.matrix);
        let least_target = (pace.least_target_in_gaps * duality_gap / product_count)
            .min(pace.slowest_reduction * now);
        let target = (reduction * reduction * reduction * now).max(least_target);

        // Corrector: the further the predictor got, the more its second-order term says.
        let trust = predicted.primal.min(predicted.dual);
        correct_targets(targets, step, free_columns, target, trust);
        if self.newton.matrix == Matrix::Lagged {
            self.newton.look_ahead(at, step);
        }
        self.newton.solve(at, targets, step);

        // Step lengths.
        let longest = longest_step(at.point, step, free_columns);
        let log_psd_step = max(step.log_psds.iter().map(|change| change.abs()));
        let primal = (TO_BOUNDARY * longest.primal)
            .min(1.0)
            .min(MOST_LOG_PSD_STEP / log_psd_step);
        let dual = (TO_BOUNDARY * longest.dual).min(1.0);
        let changes = [&step.slacks, &step.duals, &step.weights, &step.weight_duals];
        let is_finite = (step.top_ghz + changes.into_iter().flatten().sum::<f64>()).is_finite();
        if !is_finite || primal.max(dual) < LEAST_STEP {
            // Weights that the next domain leaves out of play would keep their NaN.
            *step = self.form.origin();
            return Ok(None);
        }
        Ok(Some(StepLengths { primal, dual }))
    }

    fn take_step(&mut self, domain: &[PickSet], StepLengths { primal, dual }: StepLengths) {
        let (form, point, step) = (&self.form, &mut self.point, &self.step);
        let advance = |values: &mut [f64], length: f64, changes: &[f64]| {
            values
                .iter_mut()
                .zip(changes)
                .for_each(|(value, change)| *value += length * change);
        };
        advance(&mut point.log_psds, primal, &step.log_psds);
        advance(&mut point.centers, primal, &step.centers);
        advance(&mut point.slacks, primal, &step.slacks);
        advance(&mut point.duals, dual, &step.duals);
        point.top_ghz += primal * step.top_ghz;
        point.log_worst += primal * step.log_worst;
        for &column in &self.free_columns {
            point.weights[column] += primal * step.weights[column];
            point.weight_duals[column] += dual * step.weight_duals[column];
        }
        (0..form.len()).for_each(|channel| form.normalise(channel, domain, &mut point.weights));
        self.evaluation.combine(form, domain, point);
        self.evaluation.evaluate(form, &point.centers);
    }
}

/// The longest steps that keep every slack, weight and dual from 0 up.
fn longest_step(point: &Point, step: &Point, free_columns: &[usize]) -> StepLengths {
    let (mut primal_rate, mut dual_rate) = (1.0 / LONGEST_STEP, 1.0 / LONGEST_STEP);
    for row in 0..point.slacks.len() {
        primal_rate = f64::max(primal_rate, -step.slacks[row] * point.slacks[row].recip());
        dual_rate = f64::max(dual_rate, -step.duals[row] / point.duals[row]);
    }
    for &column in free_columns {
        primal_rate = f64::max(
            primal_rate,
            -step.weights[column] * point.weights[column].recip(),
        );
        dual_rate = f64::max(
            dual_rate,
            -step.weight_duals[column] / point.weight_duals[column],
        );
    }
    StepLengths {
        primal: 1.0 / primal_rate,
        dual: 1.0 / dual_rate,
    }
}

/// The sum of the complementarity products after a step.
fn product_sum(
    point: &Point,
    step: &Point,
    free_columns: &[usize],
    StepLengths { primal, dual }: StepLengths,
) -> f64 {
    let of_row = |k: usize| {
        (point.slacks[k] + primal * step.slacks[k]) * (point.duals[k] + dual * step.duals[k])
    };
    let of_weight = |&k: &usize| {
        (point.weights[k] + primal * step.weights[k])
            * (point.weight_duals[k] + dual * step.weight_duals[k])
    };
    let rows: f64 = (0..point.slacks.len()).map(of_row).sum();
    free_columns
        .iter()
        .map(of_weight)
        .fold(rows, |sum, product| sum + product)
}

/// Aims each product at `target`, less `trust` times the second-order term of the predictor's `step`.
fn correct_targets(
    targets: &mut Targets,
    step: &Point,
    free_columns: &[usize],
    target: f64,
    trust: f64,
) {
    for (row, corrected) in targets.rows.iter_mut().enumerate() {
        *corrected = target - trust * step.slacks[row] * step.duals[row];
    }
    for &column in free_columns {
        targets.weights[column] = target - trust * step.weights[column] * step.weight_duals[column];
    }
}
