//! The Newton step of the primal-dual interior-point method.
//!
//! After each channel's [`Block`] is eliminated, the unknowns are the changes of the free widths,
//! the carriers, the top, the log of the worst strain, and the price of each channel's log strain.
//! The second derivatives of a log strain are taken as those of the noise over the noise. That
//! overstates them only along the strain's own slope, where an active constraint dominates anyway.

use super::block::{Block, Curvature, Offset};
use super::form::{Features, Form, LOG_BANDWIDTH, LOG_PSD, Point, add_scaled, dot};
use super::ldl::Ldl;
use super::tangent::{Slopes, Tangent};
use crate::budget::{Budget, Spend};

/// What a step is computed from.
#[derive(Clone, Copy)]
pub(super) struct Here<'a> {
    pub form: &'a Form<'a>,
    pub domain: &'a [u32],
    pub point: &'a Point,
    pub tangent: &'a Tangent,
    pub slopes: &'a [Slopes],
}

/// How a source's log PSD and log bandwidth act on a carrier's row and on a price's row.
#[derive(Clone, Copy, Default)]
struct Action {
    center: [f64; 2],
    price: [f64; 2],
}

#[derive(Clone, Copy, Default)]
struct Channel {
    block: Block,
    width_row: Option<usize>,
    /// The action on the channel's own carrier.
    on_center: [f64; 2],
    /// One over the stiffness of its log strain, and the barrier's share of that stiffness.
    compliance: f64,
    barrier_share: f64,
    /// For the step being solved: how the features, the width and the price would move on their own.
    drift: Features,
    width_drift: f64,
    price_drift: f64,
}

#[derive(Default)]
pub(super) struct Newton {
    ldl: Ldl,
    channels: Vec<Channel>,
    actions: Vec<Action>,
    offsets: Vec<Offset>,
    unknowns: Vec<f64>,
    /// For each gap, the unknowns that shrink it and by how much, padded with zeros.
    shrinkers: Vec<[(usize, f64); 4]>,
    /// The row of the first carrier. The top, the worst strain and the prices follow the carriers.
    center_row: usize,
}

impl Newton {
    fn top_row(&self) -> usize {
        self.center_row + self.channels.len()
    }

    fn worst_row(&self) -> usize {
        self.top_row() + 1
    }

    fn price_row(&self) -> usize {
        self.top_row() + 2
    }

    pub fn factorise(&mut self, here: Here, budget: &mut Budget) -> Spend {
        self.eliminate_blocks(here);
        let dense = |along: &&Features| along[LOG_PSD] != 0.0 || along[LOG_BANDWIDTH] != 0.0;
        let extra = self
            .channels
            .iter()
            .flat_map(|channel| &channel.block.moves)
            .filter(dense)
            .count();
        self.ldl
            .reset(self.price_row() + here.form.len(), self.price_row(), extra);
        self.add_interference(here);
        self.add_constraints(here);

        let (center_row, price_row) = (self.center_row, self.price_row());
        let mut extra = 0;
        for (source, channel) in self.channels.iter().enumerate() {
            let push = |column: &mut [f64], along| {
                act(
                    here,
                    &self.actions,
                    (source, channel),
                    (center_row, price_row),
                    along,
                    column,
                )
            };
            for along in &channel.block.moves {
                if dense(&along) {
                    push(self.ldl.extra_column(extra), along);
                    extra += 1;
                } else {
                    let effect = dot(along, &here.tangent.states[source].own_slopes());
                    self.ldl
                        .add(price_row + source, price_row + source, -effect * effect);
                }
            }
            if let Some(row) = channel.width_row {
                push(self.ldl.column(row), &channel.block.with_width);
                self.ldl.add(row, row, channel.block.width_stiffness);
            }
        }
        budget.spend(
            self.ldl.size() * self.ldl.size() + 12 * self.actions.len() + 150 * self.channels.len(),
        )?;
        self.ldl.factorise(budget)
    }

    fn eliminate_blocks(
        &mut self,
        Here {
            form,
            domain,
            point,
            tangent,
            ..
        }: Here,
    ) {
        self.channels.resize(form.len(), Channel::default());
        self.actions.resize(tangent.pairs.len(), Action::default());
        self.offsets
            .resize(form.ingredients.len(), Offset::default());
        self.center_row = 0;
        let prices = tangent.noise_prices();
        for (source, (channel, state)) in self.channels.iter_mut().zip(&tangent.states).enumerate()
        {
            let (mut sums, mut on_center) = ([0.0; 3], [0.0; 2]);
            for (action, (pair, victim)) in self.actions[form.problem.pairs(source)]
                .iter_mut()
                .zip(tangent.pairs_of(form, source))
            {
                let (weighted, snr) = (
                    pair.xci.map(|value| prices[victim] * value),
                    tangent.states[victim].snr,
                );
                let center = [
                    2.0 * weighted[1] * pair.nearness,
                    weighted[2] * pair.nearness,
                ];
                *action = Action {
                    center,
                    price: [2.0 * pair.xci[0] * snr, pair.xci[1] * snr],
                };
                sums = std::array::from_fn(|k| sums[k] + weighted[k]);
                on_center = [on_center[0] - center[0], on_center[1] - center[1]];
            }
            let (limit, power) = (form.psd_limit(source), state.power_cost);
            let curvature = Curvature {
                psd: 4.0 * sums[0]
                    + prices[source] * state.ase
                    + power
                    + point.duals[limit] / point.slacks[limit],
                psd_bandwidth: 2.0 * sums[1] + power,
                bandwidth: sums[2] + power,
                sci: prices[source] * state.sci,
            };
            channel.block = Block::new(form, domain, point, source, curvature, &mut self.offsets);
            channel.on_center = on_center;
            channel.width_row = (channel.block.width_barrier > 0.0).then_some(self.center_row);
            self.center_row += usize::from(channel.width_row.is_some());

            // With a fixed format, the noise's own curvature is all that the strain's cost has.
            let barrier = point.duals[source] / point.slacks[source];
            channel.compliance = 1.0
                / (barrier
                    + if domain[source].is_power_of_two() {
                        0.0
                    } else {
                        state.strain_cost
                    });
            channel.barrier_share = barrier * channel.compliance;
        }
    }

    /// The entries that the distances between carriers give.
    fn add_interference(&mut self, Here { form, tangent, .. }: Here) {
        let (center_row, price_row, prices) =
            (self.center_row, self.price_row(), tangent.noise_prices());
        for source in 0..form.len() {
            let mut own = 0.0;
            for (pair, victim) in tangent.pairs_of(form, source) {
                let stiffness =
                    prices[victim] * (pair.xci[1] + pair.xci[2]) * pair.nearness * pair.nearness;
                let slope = pair.xci[1] * pair.nearness * tangent.states[victim].snr;
                own += stiffness;
                self.ldl
                    .add(center_row + source, center_row + victim, -stiffness);
                self.ldl.column(center_row + source)[price_row + victim] = -slope;
                let column = self.ldl.column(center_row + victim);
                column[center_row + victim] += stiffness;
                column[price_row + victim] += slope;
            }
            self.ldl.add(center_row + source, center_row + source, own);
        }
    }

    fn add_constraints(&mut self, Here { form, point, .. }: Here) {
        self.shrinkers.clear();
        for (index, &gap) in form.gaps.iter().enumerate() {
            let mut terms = [(self.top_row(), 0.0); 4];
            for (channel, side) in gap.sides() {
                let first = if side > 0.0 { 0 } else { 2 };
                terms[first] = (self.center_row + channel, side);
                terms[first + 1] = self.channels[channel]
                    .width_row
                    .map_or(terms[first + 1], |row| (row, 0.5));
            }
            if gap.above.is_none() {
                terms[2].1 = -1.0;
            }
            let stiffness = point.duals[form.gap(index)] / point.slacks[form.gap(index)];
            for (k, &(row, a)) in terms.iter().enumerate() {
                terms[k..]
                    .iter()
                    .for_each(|&(column, b)| self.ldl.add(row, column, stiffness * a * b));
            }
            self.shrinkers.push(terms);
        }
        let (worst_row, price_row, limit) =
            (self.worst_row(), self.price_row(), form.strain_limit());
        let mut stiffness = worst_cost(form, point) + point.duals[limit] / point.slacks[limit];
        for (index, channel) in self.channels.iter().enumerate() {
            stiffness +=
                channel.barrier_share * (1.0 - channel.barrier_share).max(0.0) / channel.compliance;
            self.ldl
                .add(worst_row, price_row + index, -channel.barrier_share);
            self.ldl
                .add(price_row + index, price_row + index, -channel.compliance);
        }
        self.ldl.add(worst_row, worst_row, stiffness);
    }

    /// The step toward the point where each slack times its multiplier is its `target`.
    /// The step's multipliers are set for the SNR inequalities only.
    pub fn solve(&mut self, here: Here, targets: &[f64], step: &mut Point) {
        let Here {
            form,
            point,
            tangent,
            slopes,
            ..
        } = here;
        let (center_row, top_row, worst_row, price_row) = (
            self.center_row,
            self.top_row(),
            self.worst_row(),
            self.price_row(),
        );
        let pull = |index: usize| targets[index] / point.slacks[index];
        let log_worst = -point.slacks[form.strain_limit()];

        self.unknowns.clear();
        self.unknowns.resize(self.ldl.size(), 0.0);
        self.unknowns[top_row] = -form.problem.terms.weights.spectrum;
        self.unknowns[worst_row] = -worst_cost(form, point) - pull(form.strain_limit());
        for (index, terms) in self.shrinkers.iter().enumerate() {
            let price = pull(form.gap(index));
            terms
                .iter()
                .for_each(|&(row, shrink)| self.unknowns[row] -= shrink * price);
        }
        for (index, channel) in self.channels.iter_mut().enumerate() {
            let (mut shift, mut width_drift) = ([0.0; 4], 0.0);
            for ingredient in free(here, index) {
                let Offset {
                    weight,
                    width_ghz,
                    rest,
                } = &self.offsets[ingredient];
                let amount = weight * pull(form.share(ingredient));
                shift = add_scaled(shift, amount, rest);
                width_drift += amount * width_ghz;
            }
            let mut force = add_scaled(
                slopes[index].features,
                1.0,
                &channel.block.curvature.times(&shift),
            );
            force[LOG_PSD] += pull(form.psd_limit(index));
            (channel.drift, channel.width_drift) = (
                add_scaled(shift, 1.0, &channel.block.yield_to(&force)),
                width_drift,
            );
            if let Some(row) = channel.width_row {
                self.unknowns[row] += width_drift * channel.block.width_barrier
                    - dot(&channel.block.with_width, &force);
            }
            let excess = tangent.states[index].log_strain - log_worst;
            channel.price_drift = pull(index) + point.duals[index] / point.slacks[index] * excess;
            self.unknowns[center_row + index] -= slopes[index].center;
            self.unknowns[price_row + index] -= channel.price_drift * channel.compliance;
            self.unknowns[worst_row] +=
                point.duals[index] + channel.price_drift * (1.0 - channel.barrier_share);
            let against = channel.drift.map(|value| -value);
            act(
                here,
                &self.actions,
                (index, channel),
                (center_row, price_row),
                &against,
                &mut self.unknowns,
            );
        }

        self.ldl.solve(&mut self.unknowns);

        step.top_ghz = self.unknowns[top_row];
        step.centers
            .copy_from_slice(&self.unknowns[center_row..top_row]);
        step.slacks[form.strain_limit()] = -self.unknowns[worst_row];
        for (index, terms) in self.shrinkers.iter().enumerate() {
            step.slacks[form.gap(index)] = -terms
                .iter()
                .map(|&(row, shrink)| shrink * self.unknowns[row])
                .sum::<f64>();
        }
        (0..form.len()).for_each(|index| self.recover(here, targets, index, step));
    }

    /// The step of one channel's eliminated variables.
    fn recover(&self, here: Here, targets: &[f64], index: usize, step: &mut Point) {
        let Here {
            form,
            point,
            tangent,
            slopes,
            ..
        } = here;
        let (channel, centers, prices) = (
            &self.channels[index],
            &self.unknowns[self.center_row..],
            &self.unknowns[self.price_row()..],
        );
        let pairs = form.problem.pairs(index);
        let mut outer = channel.on_center.map(|action| action * centers[index]);
        for (action, &victim) in self.actions[pairs.clone()]
            .iter()
            .zip(&form.problem.neighbour[pairs])
        {
            let (center, price) = (centers[usize::from(victim)], prices[usize::from(victim)]);
            outer = std::array::from_fn(|k| {
                outer[k] + (action.center[k] * center + action.price[k] * price)
            });
        }
        let outer = add_scaled(
            [outer[0], outer[1], 0.0, 0.0],
            prices[index],
            &tangent.states[index].own_slopes(),
        );
        let width_step = channel.width_row.map_or(0.0, |row| self.unknowns[row]);
        let features = add_scaled(
            add_scaled(channel.drift, width_step, &channel.block.with_width),
            1.0,
            &channel.block.yield_to(&outer),
        );
        step.log_psds[index] = features[LOG_PSD];
        step.slacks[form.psd_limit(index)] = -features[LOG_PSD];

        let (share, worst_step) = (channel.barrier_share, self.unknowns[self.worst_row()]);
        let price_step = share * prices[index]
            + (1.0 - share) * (channel.price_drift - share / channel.compliance * worst_step);
        step.duals[index] = price_step;
        step.slacks[index] = (targets[index] - point.slacks[index] * price_step)
            / point.duals[index]
            - point.slacks[index];

        let pull = |ingredient: usize| {
            targets[form.share(ingredient)] / point.slacks[form.share(ingredient)]
        };
        let (pulled, total) = free(here, index).fold((0.0, 0.0), |(pulled, total), ingredient| {
            let weight = self.offsets[ingredient].weight;
            (pulled + weight * pull(ingredient), total + weight)
        });
        let force = add_scaled(
            add_scaled(slopes[index].features, 1.0, &outer),
            1.0,
            &channel.block.curvature.times(&features),
        );
        let width_force = (width_step - channel.width_drift) * channel.block.width_barrier;
        for ingredient in free(here, index) {
            let Offset {
                weight,
                width_ghz,
                rest,
            } = &self.offsets[ingredient];
            step.slacks[form.share(ingredient)] = weight
                * (pull(ingredient) - pulled / total - dot(rest, &force) + width_ghz * width_force);
        }
    }
}

/// The ingredients of a channel whose format is still open; none otherwise.
fn free(here: Here, channel: usize) -> impl Iterator<Item = usize> {
    here.form
        .allowed(channel, here.domain)
        .skip(usize::from(here.domain[channel].is_power_of_two()))
}

/// The third term of eq. 8, which is its own derivative in the log of the worst strain.
pub(super) fn worst_cost(form: &Form, point: &Point) -> f64 {
    form.problem.terms.weights.worst_margin * crate::math::exp(-point.slacks[form.strain_limit()])
}

/// Adds to `rows` the effect of moving a source's features `along`.
#[inline]
fn act(
    here: Here,
    actions: &[Action],
    (source, channel): (usize, &Channel),
    (center_row, price_row): (usize, usize),
    along: &Features,
    rows: &mut [f64],
) {
    let effect = |action: &[f64; 2]| action[0] * along[LOG_PSD] + action[1] * along[LOG_BANDWIDTH];
    let pairs = here.form.problem.pairs(source);
    for (action, &victim) in actions[pairs.clone()]
        .iter()
        .zip(&here.form.problem.neighbour[pairs])
    {
        rows[center_row + usize::from(victim)] += effect(&action.center);
        rows[price_row + usize::from(victim)] += effect(&action.price);
    }
    rows[center_row + source] += effect(&channel.on_center);
    rows[price_row + source] += dot(along, &here.tangent.states[source].own_slopes());
}
