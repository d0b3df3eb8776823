//! Lower bounds that hold whatever the numerical solvers did.
//!
//! For any multipliers from 0 up, the Lagrangian is convex and at most the cost of any valid plan.
//! Its tangent at any point lies below it, and the least value of that tangent over a box and the
//! allowed formats is a sum. A poor point or poor multipliers weaken the bound but cannot break it.

use super::form::{Form, LOG_PSD, Point, dot};
use super::tangent::{Slopes, Tangent};
use crate::math::ln;

/// A bound on the cost of every plan in a domain.
#[derive(Clone, Default)]
pub(in crate::solver) struct Certificate {
    pub bound: f64,
    /// For each ingredient, how much higher the bound is for the plans that take it.
    pub(super) surcharges: Vec<f64>,
}

/// Where the carriers and the top lie in every plan that is worth finding.
#[derive(Default)]
pub(super) struct Windows {
    pub centers: Vec<(f64, f64)>,
    pub top_ghz: (f64, f64),
}

/// Work space for [`Certifier::certify`].
#[derive(Default)]
pub(super) struct Certifier {
    center_slopes: Vec<f64>,
    pub width_slopes: Vec<f64>,
}

impl Certifier {
    /// The bound from the point's multipliers. `slopes` are the tangent's for them.
    pub fn certify(
        &mut self,
        (form, domain, windows): (&Form, &[u32], &Windows),
        (point, tangent, slopes): (&Point, &Tangent, &[Slopes]),
        certificate: &mut Certificate,
    ) {
        let terms = &form.problem.terms;
        let least = |slope: f64, now: f64, (low, high): (f64, f64)| {
            slope * (if slope > 0.0 { low } else { high } - now)
        };
        self.center_slopes.clear();
        self.center_slopes
            .extend(slopes.iter().map(|slopes| slopes.center));
        self.width_slopes.clear();
        self.width_slopes.resize(form.len(), 0.0);

        let mut bound =
            terms.weights.spectrum * (point.top_ghz - terms.free_ghz) + tangent.own_cost();
        let mut top_slope = terms.weights.spectrum;
        for (index, &gap) in form.gaps.iter().enumerate() {
            let price = point.duals[form.gap(index)];
            bound -= price * form.gap_ghz(gap, &point.centers, &tangent.widths, point.top_ghz);
            top_slope -= if gap.above.is_none() { price } else { 0.0 };
            for (channel, side) in gap.sides() {
                self.center_slopes[channel] += side * price;
                self.width_slopes[channel] += price / 2.0;
            }
        }
        bound += least(top_slope, point.top_ghz, windows.top_ghz);
        bound += least_worst_term(
            terms.weights.worst_margin,
            point.duals[..form.len()].iter().sum(),
        );

        certificate.surcharges.resize(form.ingredients.len(), 0.0);
        for (channel, (state, slopes)) in tangent.states.iter().zip(slopes).enumerate() {
            bound += point.duals[channel] * state.log_strain;
            bound += least(
                slopes.features[LOG_PSD],
                point.log_psds[channel],
                form.log_psd_range[channel],
            );
            bound += least(
                self.center_slopes[channel],
                point.centers[channel],
                windows.centers[channel],
            );

            let (mut cheapest, mut mixed) = (f64::INFINITY, 0.0);
            for index in form.allowed(channel, domain) {
                let ingredient = &form.ingredients[index];
                let cost = dot(&slopes.features, &ingredient.features)
                    + self.width_slopes[channel] * ingredient.width_ghz;
                certificate.surcharges[index] = cost;
                cheapest = cheapest.min(cost);
                mixed += point.slacks[form.share(index)] * cost;
            }
            form.allowed(channel, domain)
                .for_each(|index| certificate.surcharges[index] -= cheapest);
            bound += cheapest - mixed;
        }
        // Huge multipliers would drown the sum in rounding error.
        let size: f64 = point.duals[..form.len()].iter().sum::<f64>()
            + self.width_slopes.iter().sum::<f64>() * windows.top_ghz.1;
        certificate.bound = if bound.is_finite() {
            bound - 1e-13 * size
        } else {
            f64::NEG_INFINITY
        };
    }
}

/// The least of `weight · t − price · ln t` for a worst strain t up to 1.
fn least_worst_term(weight: f64, price: f64) -> f64 {
    if price >= weight {
        weight
    } else {
        price * (1.0 - ln(price.max(f64::MIN_POSITIVE) / weight))
    }
}
