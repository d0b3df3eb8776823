//! Lower bounds that hold whatever the numerical solvers did.
//!
//! For any duals from 0 up, the Lagrangian is convex and at most the cost of any valid plan. Its
//! tangent at any point lies below it, and the least value of that tangent over a box and the
//! allowed modes is a sum. A poor point or poor duals weaken the bound but cannot break it.

use super::evaluation::Iterate;
use super::formulation::{Interval, LOG_PSD, dot};
use crate::math::ln;

/// A bound on the cost of every plan in a domain.
#[derive(Clone, Default)]
pub(in crate::solver) struct Certificate {
    pub bound: f64,
    /// For each column, how much higher the bound is for the plans that take it.
    pub(super) reduced_costs: Vec<f64>,
}

/// Where the carriers and the top lie in every plan that is worth finding.
#[derive(Default)]
pub(super) struct Windows {
    pub centers: Vec<Interval>,
    pub top_ghz: Interval,
}

/// The whole Lagrangian's gradient in each carrier and width, as of the last certificate.
#[derive(Default)]
pub(super) struct Certifier {
    center_gradient: Vec<f64>,
    pub width_gradient: Vec<f64>,
}

impl Certifier {
    /// The bound from the iterate's duals.
    pub fn certify(&mut self, at: Iterate, windows: &Windows, certificate: &mut Certificate) {
        let Iterate {
            form,
            domain,
            point,
            evaluation,
            gradient,
        } = at;
        let objective = &form.problem.rules.objective;
        self.center_gradient.clear();
        self.center_gradient
            .extend(gradient.channels.iter().map(|channel| channel.center));
        self.width_gradient.clear();
        self.width_gradient.resize(form.len(), 0.0);

        // The objective and the constraints on overlap and total power at the point.
        let mut bound = objective.weights.spectrum * (point.top_ghz - objective.free_ghz)
            + evaluation.channel_costs();
        let mut top_gradient = objective.weights.spectrum;
        for (&constraint, &dual) in form
            .non_overlaps
            .iter()
            .zip(&point.duals[form.non_overlap_rows()])
        {
            bound -= dual * form.slack_ghz(constraint, point, &evaluation.widths);
            if constraint.ends_at_top() {
                top_gradient -= dual;
            }
            for (channel, coefficient) in constraint.carriers() {
                self.center_gradient[channel] += coefficient * dual;
                self.width_gradient[channel] += dual / 2.0;
            }
        }

        for (total, dual) in evaluation
            .total_powers
            .iter()
            .zip(&point.duals[form.power_rows()])
        {
            bound += dual * total.log_usage;
        }

        // The least over the top and the worst inverse margin.
        let snr_duals = &point.duals[form.snr_rows()];
        let snr_dual_sum: f64 = snr_duals.iter().sum();
        bound += least_change(top_gradient, point.top_ghz, windows.top_ghz);
        bound += least_worst_term(objective.weights.worst_margin, snr_dual_sum);

        // The least over each channel's PSD, carrier and modes.
        let reduced_costs = &mut certificate.reduced_costs;
        reduced_costs.resize(form.columns.len(), 0.0);
        for (channel, own) in gradient.channels.iter().enumerate() {
            bound += snr_duals[channel] * evaluation.channels[channel].log_inverse_margin;
            bound += least_change(
                own.features[LOG_PSD],
                point.log_psds[channel],
                form.log_psd_ranges[channel],
            );
            bound += least_change(
                self.center_gradient[channel],
                point.centers[channel],
                windows.centers[channel],
            );

            let (mut cheapest, mut combined) = (f64::INFINITY, 0.0);
            for index in form.allowed(channel, domain) {
                let column = &form.columns[index];
                let cost = dot(&own.features, &column.features)
                    + self.width_gradient[channel] * column.width_ghz
                    + column.cost;
                reduced_costs[index] = cost;
                cheapest = cheapest.min(cost);
                combined += point.weights[index] * cost;
            }
            form.allowed(channel, domain)
                .for_each(|index| reduced_costs[index] -= cheapest);
            bound += cheapest - combined;
        }

        // Huge duals would drown the sum in rounding error.
        let size = snr_dual_sum
            + point.duals[form.power_rows()].iter().sum::<f64>()
            + self.width_gradient.iter().sum::<f64>() * windows.top_ghz.high;
        certificate.bound = if bound.is_finite() {
            bound - 1e-13 * size
        } else {
            f64::NEG_INFINITY
        };
    }
}

/// The least of `derivative · (x − now)` for x within `range`.
fn least_change(derivative: f64, now: f64, range: Interval) -> f64 {
    let best = if derivative > 0.0 {
        range.low
    } else {
        range.high
    };
    derivative * (best - now)
}

/// The least of `weight · t − dual · ln t` for a worst inverse margin t up to 1.
fn least_worst_term(weight: f64, dual: f64) -> f64 {
    if dual >= weight {
        weight
    } else {
        dual * (1.0 - ln(dual.max(f64::MIN_POSITIVE) / weight))
    }
}
