//! The outer approximation of the relaxation by its tangent cuts at one point, solved with microlp.
//!
//! The LP is posed in its dual form, whose variables are the multipliers: microlp does not report
//! duals, and multipliers are what a [`Certificate`](super::Certificate) is made from.

use microlp::{ComparisonOp, OptimizationDirection, Problem, Variable};

use super::certificate::Windows;
use super::form::{Form, LOG_PSD, Point, add_scaled, dot};
use super::newton::worst_cost;
use super::tangent::{Slopes, Tangent};
use crate::budget::{Budget, Spend};
use crate::lp;

/// The cuts are dense, so beyond this many channels the LP takes longer than the whole search.
pub(super) const MOST_CHANNELS: usize = 32;
/// No margin is above 130 dB.
const LEAST_LOG_STRAIN: f64 = -30.0;

/// A slope of the Lagrangian: a constant, plus a multiple of each multiplier.
type Slope = (f64, Vec<(Variable, f64)>);

/// Replaces the point's multipliers of the SNR inequalities and the gaps by those that give the
/// highest bound from this tangent. Returns false, and changes nothing, if the LP fails.
pub(super) fn best_multipliers(
    (form, domain, windows): (&Form, &[u32], &Windows),
    point: &mut Point,
    tangent: &mut Tangent,
    budget: &mut Budget,
) -> Spend<bool> {
    let count = form.len();
    // In units of the price of spectrum, the multipliers are near 1.
    let unit = form.problem.terms.weights.spectrum;
    let mut slopes_for = |channel: Option<usize>| {
        let (prices, mut slopes): (Vec<f64>, _) = (
            (0..count)
                .map(|i| if Some(i) == channel { unit } else { 0.0 })
                .collect(),
            Vec::new(),
        );
        tangent.slopes(form, &prices, &mut slopes);
        slopes
    };
    let own = slopes_for(None);
    let cuts: Vec<Vec<Slopes>> = (0..count).map(Some).map(slopes_for).collect();

    let mut lp = Problem::new(OptimizationDirection::Maximize);
    let mut multipliers: Vec<Variable> = tangent
        .states
        .iter()
        .map(|state| lp.add_var(state.log_strain, (0.0, f64::INFINITY)))
        .collect();
    let (mut top, mut sides): (Slope, Vec<Vec<(Variable, f64)>>) =
        ((1.0, Vec::new()), vec![Vec::new(); count]);
    for &gap in &form.gaps {
        let price = lp.add_var(
            -form.gap_ghz(gap, &point.centers, &tangent.widths, point.top_ghz),
            (0.0, f64::INFINITY),
        );
        multipliers.push(price);
        top.1.extend(gap.above.is_none().then_some((price, -1.0)));
        gap.sides()
            .for_each(|(channel, side)| sides[channel].push((price, side)));
    }
    add_box(&mut lp, top, point.top_ghz, windows.top_ghz);
    let worst = (
        worst_cost(form, point) / unit,
        multipliers[..count]
            .iter()
            .map(|&price| (price, -1.0))
            .collect(),
    );
    add_box(&mut lp, worst, 0.0, (LEAST_LOG_STRAIN, 0.0));

    for (channel, (state, sides)) in tangent.states.iter().zip(sides).enumerate() {
        let slope = |along: &dyn Fn(&Slopes) -> f64| -> Slope {
            let constant = along(&own[channel]) / unit;
            let terms = cuts
                .iter()
                .zip(&multipliers)
                .map(|(cut, &price)| (price, along(&cut[channel]) / unit - constant));
            (
                constant,
                terms.filter(|(_, factor)| factor.abs() > 1e-9).collect(),
            )
        };
        add_box(
            &mut lp,
            slope(&|slopes| slopes.features[LOG_PSD]),
            point.log_psds[channel],
            form.log_psd_range[channel],
        );
        let mut center = slope(&|slopes| slopes.center);
        center.1.extend(&sides);
        add_box(
            &mut lp,
            center,
            point.centers[channel],
            windows.centers[channel],
        );

        // What the channel gains by leaving its mix for the cheapest pure format.
        let gain = lp.add_var(1.0, (f64::NEG_INFINITY, 0.0));
        // A format with next to no share is far from the cheapest. The certificate still prices it.
        for index in form
            .allowed(channel, domain)
            .filter(|&index| (0.01..1.0).contains(&point.slacks[form.share(index)]))
        {
            let ingredient = &form.ingredients[index];
            let mut change = add_scaled(ingredient.features, -1.0, &state.features);
            change[LOG_PSD] = 0.0;
            let (constant, mut terms) = slope(&|slopes| dot(&slopes.features, &change));
            terms.extend(sides.iter().map(|&(price, _)| {
                (
                    price,
                    (ingredient.width_ghz - tangent.widths[channel]) / 2.0,
                )
            }));
            terms.push((gain, -1.0));
            lp.add_constraint(terms, ComparisonOp::Ge, -constant);
        }
    }

    let Some(values) = lp::solve(
        &lp,
        &multipliers,
        30_000 + 400 * count * count * count,
        budget,
    )?
    else {
        return Ok(false);
    };
    let inequalities = (0..count).chain((0..form.gaps.len()).map(|index| form.gap(index)));
    inequalities
        .zip(values)
        .for_each(|(index, value)| point.duals[index] = unit * value);
    Ok(true)
}

/// Adds to the objective the least of `slope · (x − now)` for x from `low` to `high`.
fn add_box(lp: &mut Problem, (constant, mut terms): Slope, now: f64, (low, high): (f64, f64)) {
    terms.push((lp.add_var(low - now, (0.0, f64::INFINITY)), -1.0));
    terms.push((lp.add_var(now - high, (0.0, f64::INFINITY)), 1.0));
    lp.add_constraint(terms, ComparisonOp::Eq, -constant);
}
