//! Solves the factorised KKT system for one set of complementarity targets.

use super::block::Deviation;
use super::{FeatureColumns, Ldl, Matrix, Newton, PartialStep, Targets};
use crate::solver::relaxation::evaluation::Iterate;
use crate::solver::relaxation::formulation::{LOG_PSD, Point, add, add_scaled, dot};

impl Targets {
    /// m/s: the dual that would meet a row's target if its slack stayed.
    fn row_dual(&self, point: &Point, row: usize) -> f64 {
        self.rows[row] / point.slacks[row]
    }

    /// Δs from Δy, by complementarity.
    fn slack_step(&self, point: &Point, row: usize, dual_step: f64) -> f64 {
        (self.rows[row] - point.slacks[row] * dual_step) / point.duals[row] - point.slacks[row]
    }

    /// m/λ, the same for a weight, less the weight's own cost: what pushes it up.
    fn weight_dual(&self, at: Iterate, column: usize) -> f64 {
        self.weights[column] / at.point.weights[column] - at.form.columns[column].cost
    }
}

impl Newton {
    /// The step toward the point where each complementarity product is at its target.
    pub fn solve(&mut self, at: Iterate, targets: &Targets, step: &mut Point) {
        // 1. The right-hand side, with each block eliminated from it.
        self.set_shared_rhs(at, targets);
        self.partial_steps.clear();
        (0..at.form.len()).for_each(|channel| self.add_channel_rhs(at, targets, channel));

        // 2. The reduced system.
        match self.matrix {
            Matrix::Dense => self.ldl.solve(&mut self.unknowns),
            Matrix::Lagged => self.solve_lagged(),
        }

        // 3. Back-substitution.
        self.recover_linear(at, step);
        self.recover_power_limits(at, targets, step);
        (0..at.form.len()).for_each(|channel| self.recover_channel(at, targets, channel, step));

        // 4. The remaining duals, from complementarity: s Δy + y Δs = m − s y.
        let Iterate {
            form,
            domain,
            point,
            ..
        } = at;
        let dual_step = |target: f64, primal: f64, dual: f64, primal_step: f64| {
            (target - dual * primal_step) * primal.recip() - dual
        };
        for row in form.power_rows().end..form.row_count() {
            step.duals[row] = dual_step(
                targets.rows[row],
                point.slacks[row],
                point.duals[row],
                step.slacks[row],
            );
        }
        for channel in 0..form.len() {
            for k in form.free(channel, domain) {
                step.weight_duals[k] = dual_step(
                    targets.weights[k],
                    point.weights[k],
                    point.weight_duals[k],
                    step.weights[k],
                );
            }
        }
    }

    /// The terms that belong to no one channel.
    fn set_shared_rhs(
        &mut self,
        Iterate {
            form,
            point,
            evaluation,
            ..
        }: Iterate,
        targets: &Targets,
    ) {
        let (layout, rhs) = (self.layout, &mut self.unknowns);
        rhs.clear();
        rhs.resize(Ldl::padded(layout.size()), 0.0);
        rhs[layout.top()] = -form.problem.rules.objective.weights.spectrum;
        rhs[layout.worst()] = -form.worst_cost(point) - targets.row_dual(point, form.worst_row());
        for (limit, row) in form.power_rows().enumerate() {
            // −p/D, with p = m/s + D r.
            rhs[layout.power_dual(limit)] =
                -targets.rows[row] / point.duals[row] - evaluation.total_powers[limit].log_usage;
        }
        for (row, terms) in form.non_overlap_rows().zip(&self.non_overlap_rows) {
            let mut dual = targets.row_dual(point, row);
            if !form.problem.windows.is_empty() {
                dual += point.barrier(row) * form.residual_ghz(row, point, &evaluation.widths);
            }
            terms
                .iter()
                .for_each(|&(unknown, coefficient)| rhs[unknown] -= coefficient * dual);
        }
    }

    fn add_channel_rhs(&mut self, at: Iterate, targets: &Targets, index: usize) {
        let Iterate {
            form,
            domain,
            point,
            evaluation,
            gradient,
        } = at;
        let (layout, rhs) = (self.layout, &mut self.unknowns);
        let (channel, own) = (&self.channels[index], &gradient.channels[index]);
        let (block, ahead) = (&channel.block, &self.lookaheads[index]);

        // Where the barrier alone would take the weights.
        let (mut centring, mut width_ghz) = ([0.0; 4], 0.0);
        for column in form.free(index, domain) {
            let deviation = &self.deviations[column];
            let weight_step = deviation.mass * targets.weight_dual(at, column);
            centring = add_scaled(centring, weight_step, &deviation.residual);
            width_ghz += weight_step * deviation.width_ghz;
        }

        // The Newton step from there, at a fixed width.
        let own_features = add(own.features, &ahead.gradient.features);
        let mut feature_gradient = add(own_features, &block.hessian.times(&centring));
        feature_gradient[LOG_PSD] += targets.row_dual(point, form.psd_row(index));
        let features = add(centring, &block.newton_step(&feature_gradient));
        if let Some(width) = channel.width {
            rhs[width] +=
                width_ghz * block.width_barrier - dot(&block.width_direction, &feature_gradient);
        }

        // p = m/s + D (h − τ).
        let row = form.snr_row(index);
        let violation = evaluation.channels[index].log_inverse_margin + ahead.log_inverse_margin
            - point.log_worst;
        let snr_dual = channel.snr_barrier * (targets.rows[row] / point.duals[row] + violation);
        rhs[layout.center(index)] -= own.center + ahead.gradient.center;
        rhs[layout.q(index)] -= snr_dual * channel.inverse_curvature;
        rhs[layout.worst()] += point.duals[row] + snr_dual * (1.0 - channel.barrier_share);

        let columns =
            FeatureColumns::new(at, layout, index, channel, &self.cross_terms, self.matrix);
        columns.add_product(&features.map(|value| -value), rhs);
        self.partial_steps.push(PartialStep {
            features,
            width_ghz,
            snr_dual,
        });
    }

    fn recover_linear(
        &self,
        Iterate {
            form,
            point,
            evaluation,
            ..
        }: Iterate,
        step: &mut Point,
    ) {
        let (layout, unknowns) = (self.layout, &self.unknowns);
        step.centers
            .copy_from_slice(&unknowns[layout.center(0)..layout.top()]);
        step.top_ghz = unknowns[layout.top()];
        step.log_worst = unknowns[layout.worst()];
        step.slacks[form.worst_row()] = -step.log_worst;
        for (row, terms) in form.non_overlap_rows().zip(&self.non_overlap_rows) {
            let products = terms
                .iter()
                .map(|&(unknown, coefficient)| coefficient * unknowns[unknown]);
            step.slacks[row] =
                -products.sum::<f64>() - form.residual_ghz(row, point, &evaluation.widths);
        }
    }

    fn recover_power_limits(
        &self,
        Iterate { form, point, .. }: Iterate,
        targets: &Targets,
        step: &mut Point,
    ) {
        for (limit, row) in form.power_rows().enumerate() {
            step.duals[row] = self.unknowns[self.layout.power_dual(limit)];
            step.slacks[row] = targets.slack_step(point, row, step.duals[row]);
        }
    }

    fn recover_channel(&self, at: Iterate, targets: &Targets, index: usize, step: &mut Point) {
        let Iterate {
            form,
            domain,
            point,
            gradient,
            ..
        } = at;
        let (channel, partial) = (&self.channels[index], &self.partial_steps[index]);
        let block = &channel.block;

        // The features.
        let columns = FeatureColumns::new(
            at,
            self.layout,
            index,
            channel,
            &self.cross_terms,
            self.matrix,
        );
        let from_others = columns.transposed_product(&self.unknowns);
        let width_step = channel.width.map_or(0.0, |width| self.unknowns[width]);
        let with_width = add_scaled(partial.features, width_step, &block.width_direction);
        let features = add(with_width, &block.newton_step(&from_others));
        step.log_psds[index] = features[LOG_PSD];
        step.slacks[form.psd_row(index)] = -features[LOG_PSD];

        // The SNR constraint: Δy = ρ q + (1 − ρ)(p − D Δτ).
        let (row, share) = (form.snr_row(index), channel.barrier_share);
        let without_q = partial.snr_dual - channel.snr_barrier * step.log_worst;
        let dual_step = share * self.unknowns[self.layout.q(index)] + (1.0 - share) * without_q;
        step.duals[row] = dual_step;
        step.slacks[row] = targets.slack_step(point, row, dual_step);

        // The weights: each moves against its reduced cost after the step, in proportion to its mass.
        let (mut dual_sum, mut total_mass) = (0.0, 0.0);
        for column in form.free(index, domain) {
            dual_sum += self.deviations[column].mass * targets.weight_dual(at, column);
            total_mass += self.deviations[column].mass;
        }
        let from_others = add(from_others, &self.lookaheads[index].gradient.features);
        let new_gradient = add(
            add(gradient.channels[index].features, &from_others),
            &block.hessian.times(&features),
        );
        let per_width = (width_step - partial.width_ghz) * block.width_barrier;
        for column in form.free(index, domain) {
            let Deviation {
                mass,
                width_ghz,
                residual,
            } = &self.deviations[column];
            let centring = targets.weight_dual(at, column) - dual_sum / total_mass;
            step.weights[column] =
                mass * (centring - dot(residual, &new_gradient) + width_ghz * per_width);
        }
    }
}
