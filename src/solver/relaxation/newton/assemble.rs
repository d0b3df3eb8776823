//! Builds and factorises the reduced KKT matrix.
//!
//! The Hessian of h is taken as that of the line noise, times ∂h/∂x, and that of r likewise. That
//! overstates each only along its gradient, where an active constraint's barrier dominates anyway.

use super::block::{Block, Deviation, FeatureHessian};
use super::lagged::{PROXIMAL_CURVATURE, damped_barrier};
use super::{BySource, CrossTerms, Eliminated, FeatureColumns, Layout, Matrix, Newton};
use crate::budget::{Budget, Spend};
use crate::solver::relaxation::evaluation::Iterate;
use crate::solver::relaxation::formulation::{Features, LOG_PSD, LOG_SYMBOL_RATE, dot};

fn reaches_others(direction: &Features) -> bool {
    direction[LOG_PSD] != 0.0 || direction[LOG_SYMBOL_RATE] != 0.0
}

impl Newton {
    pub fn factorise(&mut self, at: Iterate, budget: &mut Budget) -> Spend {
        // 1. Eliminate each channel's log PSD and weights.
        self.eliminate_blocks(at);

        self.lookaheads.clear();
        self.lookaheads.resize(at.form.len(), Default::default());
        self.set_non_overlap_rows(at);
        if self.matrix == Matrix::Lagged {
            return self.factorise_lagged(at, budget);
        }

        // 2. Assemble the entries among the remaining unknowns.
        self.set_cross_terms(at);
        let directions = self
            .channels
            .iter()
            .flat_map(|channel| &channel.block.directions);
        let dense_updates = directions
            .filter(|direction| reaches_others(direction))
            .count();
        self.ldl
            .reset(self.layout.size(), self.layout.q(0), dense_updates);
        self.add_distances(at);
        self.add_non_overlaps(at);
        self.add_margins(at);

        // 3. Add the blocks' Schur complements.
        self.add_blocks(at);
        budget.spend(
            self.ldl.size() * self.ldl.size()
                + 12 * self.cross_terms.len()
                + 150 * self.channels.len(),
        )?;

        // 4. Factorise. The matrix is quasi-definite, so it needs no pivoting.
        self.ldl.factorise(budget)
    }

    fn eliminate_blocks(&mut self, at: Iterate) {
        let Iterate {
            form,
            domain,
            point,
            evaluation,
            gradient,
        } = at;
        self.channels.resize(form.len(), Eliminated::default());
        self.deviations
            .resize(form.columns.len(), Deviation::default());
        let mut free_widths = 0;
        for (source, state) in evaluation.channels.iter().enumerate() {
            // The PSD enters the interference squared.
            let caused = gradient.caused[source];
            let (noise_dual, power) = (gradient.noise_duals[source], gradient.power_duals[source]);
            let psd_barrier = point.barrier(form.psd_row(source));
            let proximal = if self.matrix == Matrix::Lagged {
                PROXIMAL_CURVATURE
            } else {
                0.0
            };
            let hessian = FeatureHessian {
                psd_psd: (4.0 + proximal) * caused.value
                    + noise_dual * state.noise.ase
                    + power
                    + psd_barrier,
                psd_rate: 2.0 * caused.first + power,
                rate_rate: caused.second + power,
                sci: noise_dual * state.noise.sci,
            };
            let block = Block::new(at, source, hessian, &mut self.deviations);
            let width = (block.width_barrier > 0.0).then_some(free_widths);
            free_widths += usize::from(width.is_some());

            // With a fixed mode, the noise's own Hessian is all that the margin cost has.
            let margin_curvature = if domain[source].is_fixed() {
                0.0
            } else {
                state.margin_cost
            };
            let row = form.snr_row(source);
            let snr_barrier = match self.matrix {
                Matrix::Dense => point.barrier(row),
                Matrix::Lagged => {
                    damped_barrier(point, row, state.log_inverse_margin - point.log_worst)
                }
            };
            let inverse_curvature = 1.0 / (snr_barrier + margin_curvature);
            let barrier_share = snr_barrier * inverse_curvature;
            self.channels[source] = Eliminated {
                block,
                width,
                own_center: BySource::default(),
                inverse_curvature,
                barrier_share,
                snr_barrier,
            };
        }
        self.layout = Layout {
            free_widths,
            channels: form.len(),
            power_limits: form.power_limits.len(),
        };
    }

    /// The entries of W and J that tie each channel's features to its victims, and to its own carrier.
    fn set_cross_terms(
        &mut self,
        Iterate {
            form,
            evaluation,
            gradient,
            ..
        }: Iterate,
    ) {
        self.cross_terms
            .resize(evaluation.pairs.len(), CrossTerms::default());
        for (source, Eliminated { own_center, .. }) in self.channels.iter_mut().enumerate() {
            let cross_terms = self.cross_terms[form.problem.pairs(source)].iter_mut();
            for (terms, (pair, victim)) in cross_terms.zip(evaluation.pairs_of(form, source)) {
                let weighted = pair.xci.times(gradient.noise_duals[victim]);
                let per_noise = evaluation.channels[victim].per_line_noise;
                terms.center = BySource {
                    psd: 2.0 * weighted.first * pair.inverse_distance,
                    rate: weighted.second * pair.inverse_distance,
                };
                terms.snr = BySource {
                    psd: 2.0 * pair.xci.value * per_noise,
                    rate: pair.xci.first * per_noise,
                };
                own_center.psd -= terms.center.psd;
                own_center.rate -= terms.center.rate;
            }
        }
    }

    /// The entries of W and J in the carriers, which act through their distances.
    fn add_distances(
        &mut self,
        Iterate {
            form,
            evaluation,
            gradient,
            ..
        }: Iterate,
    ) {
        let layout = self.layout;
        for source in 0..form.len() {
            let mut diagonal = 0.0;
            for (pair, victim) in evaluation.pairs_of(form, source) {
                let hessian = gradient.noise_duals[victim] * pair.distance_hessian();
                let jacobian = pair.xci.first
                    * pair.inverse_distance
                    * evaluation.channels[victim].per_line_noise;
                diagonal += hessian;
                self.ldl
                    .add(layout.center(source), layout.center(victim), -hessian);
                self.ldl.column(layout.center(source))[layout.q(victim)] = -jacobian;
                let column = self.ldl.column(layout.center(victim));
                column[layout.center(victim)] += hessian;
                column[layout.q(victim)] += jacobian;
            }
            self.ldl
                .add(layout.center(source), layout.center(source), diagonal);
        }
    }

    /// A.
    fn set_non_overlap_rows(&mut self, Iterate { form, .. }: Iterate) {
        let layout = self.layout;
        let padding = (layout.top(), 0.0);
        let width = |channel: usize| {
            self.channels[channel]
                .width
                .map_or(padding, |unknown| (unknown, 0.5))
        };
        self.non_overlap_rows.clear();
        for constraint in &form.non_overlaps {
            let terms = [
                constraint
                    .below
                    .map_or(padding, |below| (layout.center(below), 1.0)),
                constraint.below.map_or(padding, width),
                match constraint.above {
                    Some(above) => (layout.center(above), -1.0),
                    None if constraint.ends_at_top() => (layout.top(), -1.0),
                    None => padding,
                },
                constraint.above.map_or(padding, width),
            ];
            self.non_overlap_rows.push(terms);
        }
    }

    /// Aᵀ D A.
    fn add_non_overlaps(&mut self, Iterate { form, point, .. }: Iterate) {
        for (row, terms) in form.non_overlap_rows().zip(&self.non_overlap_rows) {
            let barrier = point.barrier(row);
            for (k, &(first, a)) in terms.iter().enumerate() {
                for &(second, b) in &terms[k..] {
                    self.ldl.add(first, second, barrier * a * b);
                }
            }
        }
    }

    /// The entries among τ, q and the duals of the limits on total power.
    fn add_margins(&mut self, Iterate { form, point, .. }: Iterate) {
        let layout = self.layout;
        let mut diagonal = form.worst_cost(point) + point.barrier(form.worst_row());
        for (index, channel) in self.channels.iter().enumerate() {
            diagonal += channel.worst_curvature();
            self.ldl
                .add(layout.worst(), layout.q(index), -channel.barrier_share);
            self.ldl
                .add(layout.q(index), layout.q(index), -channel.inverse_curvature);
        }
        for (limit, row) in form.power_rows().enumerate() {
            self.ldl.add(
                layout.power_dual(limit),
                layout.power_dual(limit),
                -1.0 / point.barrier(row),
            );
        }
        self.ldl.add(layout.worst(), layout.worst(), diagonal);
    }

    /// Each eliminated direction subtracts the outer product of its column. A free width keeps its column.
    fn add_blocks(&mut self, at: Iterate) {
        let layout = self.layout;
        let mut dense_updates = 0;
        for (source, channel) in self.channels.iter().enumerate() {
            let columns =
                FeatureColumns::new(at, layout, source, channel, &self.cross_terms, self.matrix);
            for direction in &channel.block.directions {
                if reaches_others(direction) {
                    columns.add_product(direction, self.ldl.extra_column(dense_updates));
                    dense_updates += 1;
                } else {
                    let entry = dot(direction, &columns.own_gradient());
                    self.ldl
                        .add(layout.q(source), layout.q(source), -entry * entry);
                }
            }
            if let Some(width) = channel.width {
                columns.add_product(&channel.block.width_direction, self.ldl.column(width));
                self.ldl.add(width, width, channel.block.width_hessian);
            }
        }
    }
}
