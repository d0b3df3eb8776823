//! The outer approximation of the relaxation by its tangent cuts at one point, solved with microlp.
//!
//! The LP is posed in its dual form, whose variables are the duals: microlp does not report any,
//! and they are what a [`Certificate`](super::Certificate) is made from.

use microlp::{ComparisonOp, OptimizationDirection, Problem, Variable};

use super::certificate::Windows;
use super::evaluation::{ChannelGradient, Gradient, Iterate};
use super::formulation::{Interval, LOG_PSD, add_scaled, dot};
use crate::budget::{Budget, Spend};
use crate::lp;

/// The cuts are dense, so beyond this many channels the LP takes longer than the whole search.
pub(super) const MOST_CHANNELS: usize = 32;
/// No margin is above 130 dB.
const LOG_WORST_RANGE: Interval = Interval {
    low: -30.0,
    high: 0.0,
};
/// A mode with less weight is far from the cheapest, and gets no row. The certificate still covers it.
const LEAST_WEIGHT: f64 = 0.01;
/// microlp needs each row's coefficients within a few orders of magnitude.
const LEAST_COEFFICIENT: f64 = 1e-9;
const FROM_ZERO: (f64, f64) = (0.0, f64::INFINITY);

/// A derivative of the Lagrangian: a constant, plus a multiple of each dual.
struct Derivative {
    constant: f64,
    terms: Vec<(Variable, f64)>,
}

/// The iterate's duals, with those of the SNR and non-overlap constraints replaced by the ones that
/// give the highest bound from this tangent; nothing if the LP fails.
pub(super) fn best_duals(
    at: Iterate,
    windows: &Windows,
    budget: &mut Budget,
) -> Spend<Option<Vec<f64>>> {
    let Iterate {
        form,
        domain,
        point,
        evaluation,
        ..
    } = at;
    let count = form.len();
    // In units of the weight on spectrum, the duals are near 1.
    let unit = form.problem.rules.objective.weights.spectrum;
    let gradient_with = |cut: Option<usize>| {
        // The duals of the limits on total power stay as they are.
        let mut duals = point.duals.clone();
        for channel in 0..count {
            duals[form.snr_row(channel)] = if Some(channel) == cut { unit } else { 0.0 };
        }
        let mut gradient = Gradient::default();
        gradient.update(form, evaluation, &duals);
        gradient.channels
    };
    let of_objective = gradient_with(None);
    let with_cuts: Vec<Vec<ChannelGradient>> = (0..count).map(Some).map(gradient_with).collect();

    // A variable for each dual.
    let mut lp = Problem::new(OptimizationDirection::Maximize);
    let states = &evaluation.channels;
    let snr_duals: Vec<Variable> = states
        .iter()
        .map(|state| lp.add_var(state.log_inverse_margin, FROM_ZERO))
        .collect();
    let mut all_duals = snr_duals.clone();
    let mut by_top = Derivative {
        constant: 1.0,
        terms: Vec::new(),
    };
    let mut by_center: Vec<Vec<(Variable, f64)>> = vec![Vec::new(); count];
    for &constraint in &form.non_overlaps {
        let dual = lp.add_var(
            -form.slack_ghz(constraint, point, &evaluation.widths),
            FROM_ZERO,
        );
        all_duals.push(dual);
        by_top
            .terms
            .extend(constraint.above.is_none().then_some((dual, -1.0)));
        for (channel, coefficient) in constraint.carriers() {
            by_center[channel].push((dual, coefficient));
        }
    }

    // A row for each primal variable.
    add_box(&mut lp, by_top, point.top_ghz, windows.top_ghz);
    let by_worst = Derivative {
        constant: form.worst_cost(point) / unit,
        terms: snr_duals.iter().map(|&dual| (dual, -1.0)).collect(),
    };
    add_box(&mut lp, by_worst, 0.0, LOG_WORST_RANGE);
    for (channel, non_overlaps) in by_center.into_iter().enumerate() {
        let derivative = |along: &dyn Fn(&ChannelGradient) -> f64| {
            let constant = along(&of_objective[channel]) / unit;
            let term = |(gradient, &dual): (&Vec<ChannelGradient>, &Variable)| {
                (dual, along(&gradient[channel]) / unit - constant)
            };
            let terms = with_cuts.iter().zip(&snr_duals).map(term);
            Derivative {
                constant,
                terms: terms
                    .filter(|(_, factor)| factor.abs() > LEAST_COEFFICIENT)
                    .collect(),
            }
        };
        let by_psd = derivative(&|gradient| gradient.features[LOG_PSD]);
        add_box(
            &mut lp,
            by_psd,
            point.log_psds[channel],
            form.log_psd_ranges[channel],
        );
        let mut by_center = derivative(&|gradient| gradient.center);
        by_center.terms.extend(&non_overlaps);
        add_box(
            &mut lp,
            by_center,
            point.centers[channel],
            windows.centers[channel],
        );

        // What the channel gains by leaving its combination for the cheapest single mode.
        let gain = lp.add_var(1.0, (f64::NEG_INFINITY, 0.0));
        let has_row = |&index: &usize| (LEAST_WEIGHT..1.0).contains(&point.weights[index]);
        for column in form
            .allowed(channel, domain)
            .filter(has_row)
            .map(|index| &form.columns[index])
        {
            let mut change = add_scaled(column.features, -1.0, &states[channel].features);
            change[LOG_PSD] = 0.0;
            let Derivative {
                constant,
                mut terms,
            } = derivative(&|gradient| dot(&gradient.features, &change));
            let edge_change_ghz = (column.width_ghz - evaluation.widths[channel]) / 2.0;
            terms.extend(
                non_overlaps
                    .iter()
                    .map(|&(dual, _)| (dual, edge_change_ghz)),
            );
            terms.push((gain, -1.0));
            lp.add_constraint(
                terms,
                ComparisonOp::Ge,
                -constant - (column.cost - states[channel].transceiver_cost) / unit,
            );
        }
    }

    let work = 30_000 + 400 * count * count * count;
    Ok(lp::solve(&lp, &all_duals, work, budget)?.map(|values| {
        let mut duals = point.duals.clone();
        for (row, value) in form.snr_rows().chain(form.non_overlap_rows()).zip(values) {
            duals[row] = unit * value;
        }
        duals
    }))
}

/// Adds to the objective the least of `derivative · (x − now)` for x within `range`.
fn add_box(lp: &mut Problem, derivative: Derivative, now: f64, range: Interval) {
    let Derivative {
        constant,
        mut terms,
    } = derivative;
    terms.push((lp.add_var(range.low - now, FROM_ZERO), -1.0));
    terms.push((lp.add_var(now - range.high, FROM_ZERO), 1.0));
    lp.add_constraint(terms, ComparisonOp::Eq, -constant);
}
