//! The reduced KKT matrix without the entries that tie a channel to its interferers.
//!
//! What is left is as sparse as the non-overlap constraints. The right-hand side stays exact, so
//! interference acts late, and proximal terms keep that from swinging.

use super::frontal::Frontal;
use super::{FeatureColumns, Layout, Matrix, Newton};
use crate::budget::{Budget, Spend};
use crate::solver::relaxation::evaluation::Iterate;
use crate::solver::relaxation::formulation::{
    Features, LOG_PSD, LOG_SYMBOL_RATE, NonOverlap, Point, dot,
};

/// An SNR row counts as having this much more slack, and its violation too. Its dual then at
/// most doubles in a step.
const PROXIMAL_SLACK: f64 = 0.2;
/// A log PSD gets so many times the interference that it causes as further curvature.
pub(super) const PROXIMAL_CURVATURE: f64 = 1.0;
/// The Hessian in the distance of two neighbours is taken so many times, to stand for the pairs further apart.
const NEIGHBOUR_WEIGHT: f64 = 2.0;

/// D for an SNR row with this value, under the proximal term.
pub(super) fn damped_barrier(point: &Point, row: usize, value: f64) -> f64 {
    point.duals[row] / (point.slacks[row] + PROXIMAL_SLACK + value.max(0.0))
}

#[derive(Default)]
pub(super) struct Lagged {
    matrix: Frontal,
    values: Vec<f64>,
}

/// One channel's unknowns. With the bottom edge in place of the carrier, a width meets only the
/// channels above it, which halves the front.
struct Rows {
    q: usize,
    width: usize,
    bottom: usize,
}

impl Rows {
    fn of(channel: usize) -> Self {
        Self {
            q: 3 * channel,
            width: 3 * channel + 1,
            bottom: 3 * channel + 2,
        }
    }

    /// That of u, τ or the dual of a limit on power, by its place in `layout`. They come after all channels'.
    fn shared(layout: Layout, unknown: usize) -> usize {
        let skipped = if unknown > layout.worst() {
            layout.channels
        } else {
            0
        };
        3 * layout.channels + unknown - layout.top() - skipped
    }
}

impl Newton {
    pub(super) fn factorise_lagged(&mut self, at: Iterate, budget: &mut Budget) -> Spend {
        let Iterate { form, point, .. } = at;
        let layout = self.layout;
        let [top, worst, size] = [layout.top(), layout.worst(), layout.size()]
            .map(|unknown| Rows::shared(layout, unknown));
        let matrix = &mut self.lagged.matrix;
        matrix.reset((0..size).map(|row| row > worst || row < top && row == Rows::of(row / 3).q));

        // The entries among q, τ and the widths, with the blocks' Schur complements.
        matrix.add(
            worst,
            worst,
            form.worst_cost(point) + point.barrier(form.worst_row()),
        );
        for (index, channel) in self.channels.iter().enumerate() {
            let Rows { q, width, .. } = Rows::of(index);
            let (block, gradient) = (&channel.block, at.evaluation.channels[index].own_gradient());
            let entries = block.directions.map(|direction| dot(&direction, &gradient));
            matrix.add(q, q, -channel.inverse_curvature - dot(&entries, &entries));
            matrix.add(q, worst, -channel.barrier_share);
            matrix.add(worst, worst, channel.worst_curvature());
            if channel.width.is_some() {
                matrix.add(q, width, dot(&block.width_direction, &gradient));
                matrix.add(width, width, block.width_hessian);
            }
        }

        // The entries of the limits on total power.
        for (row, dual) in form.power_rows().zip(worst + 1..) {
            matrix.add(dual, dual, -1.0 / point.barrier(row));
        }
        for (index, channel) in self.channels.iter().enumerate() {
            let (Rows { q, width, .. }, block) = (Rows::of(index), &channel.block);
            let columns = FeatureColumns::new(at, layout, index, channel, &[], Matrix::Lagged);
            let of_power = |direction: Features| direction[LOG_PSD] + direction[LOG_SYMBOL_RATE];
            let power_entries = block.directions.map(of_power);
            let snr_entries = block
                .directions
                .map(|direction| dot(&direction, &columns.own_gradient()));
            for (k, (unknown, share)) in columns.power_shares().enumerate() {
                let dual = Rows::shared(layout, unknown);
                matrix.add(q, dual, -share * dot(&snr_entries, &power_entries));
                if channel.width.is_some() {
                    matrix.add(width, dual, share * of_power(block.width_direction));
                }
                for (other, other_share) in columns.power_shares().skip(k) {
                    matrix.add(
                        dual,
                        Rows::shared(layout, other),
                        -share * other_share * dot(&power_entries, &power_entries),
                    );
                }
            }
        }

        // Aᵀ D A, and W between neighbours.
        for (row, &constraint) in form.non_overlap_rows().zip(&form.non_overlaps) {
            let NonOverlap { below, above, .. } = constraint;
            let curvature = point.barrier(row)
                + below
                    .zip(above)
                    .map_or(0.0, |pair| NEIGHBOUR_WEIGHT * distance_hessian(at, pair));
            let upper = above.map(|above| Rows::of(above).bottom);
            let terms = [
                below.map(|below| (Rows::of(below).bottom, 1.0)),
                below
                    .filter(|&below| self.channels[below].width.is_some())
                    .map(|below| (Rows::of(below).width, 1.0)),
                upper
                    .or(constraint.ends_at_top().then_some(top))
                    .map(|upper| (upper, -1.0)),
            ];
            for (k, &(first, a)) in terms.iter().flatten().enumerate() {
                for &(second, b) in terms.iter().flatten().skip(k) {
                    matrix.add(first, second, curvature * a * b);
                }
            }
        }
        budget.spend(400 * form.len() + 60 * form.non_overlaps.len())?;
        matrix.factorise(budget)
    }

    /// Replaces the right-hand side in `self.unknowns` by the solution.
    pub(super) fn solve_lagged(&mut self) {
        let (layout, unknowns) = (self.layout, &mut self.unknowns);
        let Lagged { matrix, values } = &mut self.lagged;
        values.clear();
        for (index, channel) in self.channels.iter().enumerate() {
            let of_center = unknowns[layout.center(index)];
            let of_width = channel
                .width
                .map_or(0.0, |width| unknowns[width] + of_center / 2.0);
            values.extend([unknowns[layout.q(index)], of_width, of_center]);
        }
        let shared = [layout.top(), layout.worst()]
            .into_iter()
            .chain(layout.power_dual(0)..layout.size());
        values.extend(shared.clone().map(|unknown| unknowns[unknown]));

        matrix.solve(values);

        for (index, channel) in self.channels.iter().enumerate() {
            let Rows { q, width, bottom } = Rows::of(index);
            unknowns[layout.q(index)] = values[q];
            unknowns[layout.center(index)] = values[bottom] + values[width] / 2.0;
            if let Some(unknown) = channel.width {
                unknowns[unknown] = values[width];
            }
        }
        shared.for_each(|unknown| unknowns[unknown] = values[Rows::shared(layout, unknown)]);
    }
}

/// The second derivative in their distance of what two channels cost each other.
fn distance_hessian(at: Iterate, (below, above): (usize, usize)) -> f64 {
    let one_way = |source: usize, victim: usize| {
        let pair = &at.evaluation.pairs[at.form.problem.pair(source, victim)];
        at.gradient.noise_duals[victim] * pair.distance_hessian()
    };
    one_way(below, above) + one_way(above, below)
}
