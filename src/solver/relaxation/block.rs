//! Eliminates one channel's log PSD and mix from the Newton system, all but the mix's width.
//!
//! Under the barrier, each share of a mix yields to a force in proportion to share / multiplier.
//! The features then yield by their covariance under those weights. Regressing them on the width
//! splits that into a move with the width and up to three moves that leave the width alone.

use super::form::{
    Features, Form, LOG_BANDWIDTH, LOG_NEED, LOG_PSD, LOG_SCI, Point, add_scaled, dot,
};

/// The second derivatives of the Lagrangian in one channel's features.
#[derive(Clone, Copy, Default)]
pub(super) struct Curvature {
    pub psd: f64,
    pub psd_bandwidth: f64,
    pub bandwidth: f64,
    /// The SCI term is exp(2 · log PSD + log SCI), weighted.
    pub sci: f64,
}

impl Curvature {
    pub fn times(&self, step: &Features) -> Features {
        let sci = self.sci * (2.0 * step[LOG_PSD] + step[LOG_SCI]);
        [
            self.psd * step[LOG_PSD] + self.psd_bandwidth * step[LOG_BANDWIDTH] + 2.0 * sci,
            self.psd_bandwidth * step[LOG_PSD] + self.bandwidth * step[LOG_BANDWIDTH],
            0.0,
            sci,
        ]
    }
}

/// One ingredient's weight, and its distance from the weighted mean of its mix.
#[derive(Clone, Copy, Default)]
pub(super) struct Offset {
    pub weight: f64,
    pub width_ghz: f64,
    /// What is left of the features after regression on the width.
    pub rest: Features,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Block {
    pub curvature: Curvature,
    /// The eliminated moves, scaled to unit stiffness. The first two change neither PSD nor
    /// bandwidth, so they touch no other channel.
    pub moves: [Features; 4],
    /// How the features follow the width, and the stiffness of that move.
    pub with_width: Features,
    pub width_stiffness: f64,
    /// The barrier's part of that stiffness; 0 if the width cannot change.
    pub width_barrier: f64,
}

impl Block {
    pub fn new(
        form: &Form,
        domain: &[u32],
        point: &Point,
        channel: usize,
        curvature: Curvature,
        offsets: &mut [Offset],
    ) -> Self {
        let psd_move = [1.0, 0.0, 0.0, 0.0];
        let count = domain[channel].count_ones();
        if count == 1 {
            let scale = 1.0 / curvature.times(&psd_move)[LOG_PSD].sqrt();
            return Self {
                curvature,
                moves: [[0.0; 4], [0.0; 4], [0.0; 4], [scale, 0.0, 0.0, 0.0]],
                ..Self::default()
            };
        }
        let (with_width, width_barrier) = regress(form, domain, point, channel, offsets);
        // Rounding error would give a move to spare for each dimension that the mix lacks.
        let rank = count as usize - if width_barrier > 0.0 { 2 } else { 1 };
        let [first, second, third] = roots(
            form.allowed(channel, domain).map(|index| &offsets[index]),
            rank,
        );

        // Gaussian elimination of the first four moves, applied to the moves themselves.
        let mut moves = [third, second, first, psd_move, with_width];
        let skipped = 3 - rank.min(3);
        let mut stiffness = [[0.0; 5]; 5];
        for a in skipped..5 {
            let force = curvature.times(&moves[a]);
            (a..5).for_each(|b| stiffness[a][b] = dot(&force, &moves[b]));
            stiffness[a][a] += [1.0, 1.0, 1.0, 0.0, width_barrier][a];
        }
        for a in skipped..4 {
            let scale = 1.0 / stiffness[a][a].max(1e-200).sqrt();
            moves[a] = moves[a].map(|value| value * scale);
            let row = stiffness[a].map(|value| value * scale);
            for b in a + 1..5 {
                moves[b] = add_scaled(moves[b], -row[b], &moves[a]);
                (b..5).for_each(|c| stiffness[b][c] -= row[b] * row[c]);
            }
        }
        let [moves @ .., with_width] = moves;
        Self {
            curvature,
            moves,
            with_width,
            width_stiffness: stiffness[4][4],
            width_barrier,
        }
    }

    /// How the features give way to `force`, at a fixed width.
    pub fn yield_to(&self, force: &Features) -> Features {
        self.moves.iter().fold([0.0; 4], |step, along| {
            add_scaled(step, -dot(along, force), along)
        })
    }
}

/// Fills the channel's `offsets`. Returns the features' slope against the width, and one over the
/// width's variance.
fn regress(
    form: &Form,
    domain: &[u32],
    point: &Point,
    channel: usize,
    offsets: &mut [Offset],
) -> (Features, f64) {
    let allowed = form.allowed(channel, domain);
    let (mut total, mut heaviest) = (0.0, (0.0, 0));
    for index in allowed.clone() {
        let weight = point.slacks[form.share(index)] / point.duals[form.share(index)];
        offsets[index].weight = weight;
        total += weight;
        heaviest = if weight > heaviest.0 {
            (weight, index)
        } else {
            heaviest
        };
    }
    // Weights span twenty orders of magnitude, so measure from the heaviest ingredient.
    let origin = form.ingredients[heaviest.1];
    let (mut mean, mut mean_width) = ([0.0; 4], 0.0);
    for index in allowed.clone() {
        let (offset, ingredient) = (&mut offsets[index], &form.ingredients[index]);
        offset.rest = add_scaled(ingredient.features, -1.0, &origin.features);
        offset.width_ghz = ingredient.width_ghz - origin.width_ghz;
        let share = offset.weight / total;
        mean = add_scaled(mean, share, &offset.rest);
        mean_width += share * offset.width_ghz;
    }
    let (mut covariance, mut variance) = ([0.0; 4], 0.0);
    for index in allowed.clone() {
        let offset = &mut offsets[index];
        offset.rest = add_scaled(offset.rest, -1.0, &mean);
        offset.width_ghz -= mean_width;
        covariance = add_scaled(covariance, offset.weight * offset.width_ghz, &offset.rest);
        variance += offset.weight * offset.width_ghz * offset.width_ghz;
    }
    let barrier = if variance > 0.0 { 1.0 / variance } else { 0.0 };
    let slope = covariance.map(|value| value * barrier);
    let is_line = barrier > 0.0 && domain[channel].count_ones() == 2;
    for index in allowed {
        let offset = &mut offsets[index];
        offset.rest = if is_line {
            [0.0; 4]
        } else {
            add_scaled(offset.rest, -offset.width_ghz, &slope)
        };
    }
    (slope, barrier)
}

/// The first `rank` columns of the Cholesky factor of the covariance that regression left.
fn roots<'a>(offsets: impl Iterator<Item = &'a Offset>, rank: usize) -> [Features; 3] {
    let mut roots = [[0.0; 4]; 3];
    if rank == 0 {
        return roots;
    }
    let mut covariance = [[0.0; 4]; 3];
    for offset in offsets {
        for (row, feature) in covariance
            .iter_mut()
            .zip([LOG_BANDWIDTH, LOG_NEED, LOG_SCI])
        {
            *row = add_scaled(*row, offset.weight * offset.rest[feature], &offset.rest);
        }
    }
    for (k, feature) in [LOG_BANDWIDTH, LOG_NEED, LOG_SCI]
        .into_iter()
        .enumerate()
        .take(rank)
    {
        let mut column = roots[..k].iter().fold(covariance[k], |column, root| {
            add_scaled(column, -root[feature], root)
        });
        column[..feature].fill(0.0);
        if column[feature] > 1e-13 * covariance[k][feature] {
            let scale = 1.0 / column[feature].sqrt();
            roots[k] = column.map(|value| value * scale);
        }
    }
    roots
}
