//! Eliminates one channel's log PSD and weights from the Newton system, all but its width.
//!
//! The barrier gives each weight λ the Hessian ζ/λ. Under the constraint that the weights sum to 1,
//! the inverse Hessian in the features and the width is then their covariance, with λ/ζ as each
//! column's mass. Regressing the features on the width splits that into one direction that changes
//! the width, and up to three that leave it alone. Those and the log PSD are eliminated.

use crate::solver::relaxation::evaluation::Iterate;
use crate::solver::relaxation::formulation::{
    Features, LOG_PSD, LOG_REQUIRED_SNR, LOG_SCI, LOG_SYMBOL_RATE, add_scaled, dot,
};

/// The features that the weights set.
const MODE_FEATURES: [usize; 3] = [LOG_SYMBOL_RATE, LOG_REQUIRED_SNR, LOG_SCI];
const PSD_DIRECTION: Features = [1.0, 0.0, 0.0, 0.0];

/// The Hessian of the Lagrangian in one channel's features.
#[derive(Clone, Copy, Default)]
pub(super) struct FeatureHessian {
    pub psd_psd: f64,
    pub psd_rate: f64,
    pub rate_rate: f64,
    /// The SCI term is this multiple of exp(2 · log PSD + log SCI), so its Hessian has rank one.
    pub sci: f64,
}

impl FeatureHessian {
    pub fn times(&self, step: &Features) -> Features {
        let sci = self.sci * (2.0 * step[LOG_PSD] + step[LOG_SCI]);
        [
            self.psd_psd * step[LOG_PSD] + self.psd_rate * step[LOG_SYMBOL_RATE] + 2.0 * sci,
            self.psd_rate * step[LOG_PSD] + self.rate_rate * step[LOG_SYMBOL_RATE],
            0.0,
            sci,
        ]
    }
}

/// How one column differs from the mean of its channel's.
#[derive(Clone, Copy, Default)]
pub(super) struct Deviation {
    /// λ/ζ.
    pub mass: f64,
    pub width_ghz: f64,
    /// What is left of the features after regression on the width.
    pub residual: Features,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Block {
    pub hessian: FeatureHessian,
    /// The eliminated directions, orthonormal under the Hessian with the barrier's. The first two
    /// change neither PSD nor symbol rate, so they touch no other channel.
    pub directions: [Features; 4],
    /// How the features follow the width, and the second derivative along that direction.
    pub width_direction: Features,
    pub width_hessian: f64,
    /// The barrier's part of that; 0 if the width cannot change.
    pub width_barrier: f64,
}

impl Block {
    /// Also fills the channel's `deviations`.
    pub fn new(
        at: Iterate,
        channel: usize,
        hessian: FeatureHessian,
        deviations: &mut [Deviation],
    ) -> Self {
        let count = at.domain[channel].len();
        let is_psd_set = at.form.problem.pinned_psd(channel).is_some();
        if count == 1 {
            let scale = match is_psd_set {
                true => 0.0,
                false => 1.0 / hessian.times(&PSD_DIRECTION)[LOG_PSD].sqrt(),
            };
            let directions = [[0.0; 4], [0.0; 4], [0.0; 4], [scale, 0.0, 0.0, 0.0]];
            return Self {
                hessian,
                directions,
                ..Self::default()
            };
        }

        // Directions in which the barrier's Hessian is diagonal.
        let (width_direction, width_barrier) = regress_on_width(at, channel, deviations);
        // Rounding error would give a direction to spare for each dimension that the columns lack.
        let rank = count - if width_barrier > 0.0 { 2 } else { 1 };
        let allowed = at
            .form
            .allowed(channel, at.domain)
            .map(|column| &deviations[column]);
        let [first, second, third] = covariance_roots(allowed, rank);
        let psd_direction = if is_psd_set { [0.0; 4] } else { PSD_DIRECTION };
        let mut directions = [third, second, first, psd_direction, width_direction];
        let barrier = [1.0, 1.0, 1.0, 0.0, width_barrier];
        let skipped = 3 - rank.min(3);

        // The whole Hessian in those directions.
        let mut matrix = [[0.0; 5]; 5];
        for a in skipped..5 {
            let product = hessian.times(&directions[a]);
            (a..5).for_each(|b| matrix[a][b] = dot(&product, &directions[b]));
            matrix[a][a] += barrier[a];
        }

        // Gaussian elimination of the first four, applied to the directions themselves.
        for a in skipped..4 {
            let scale = 1.0 / matrix[a][a].max(1e-200).sqrt();
            directions[a] = directions[a].map(|value| value * scale);
            let row = matrix[a].map(|value| value * scale);
            for b in a + 1..5 {
                directions[b] = add_scaled(directions[b], -row[b], &directions[a]);
                (b..5).for_each(|c| matrix[b][c] -= row[b] * row[c]);
            }
        }
        let [directions @ .., width_direction] = directions;
        Self {
            hessian,
            directions,
            width_direction,
            width_hessian: matrix[4][4],
            width_barrier,
        }
    }

    /// The Newton step of the features for `gradient`, at a fixed width.
    pub fn newton_step(&self, gradient: &Features) -> Features {
        let along = |step, direction| add_scaled(step, -dot(direction, gradient), direction);
        self.directions.iter().fold([0.0; 4], along)
    }
}

/// Fills the channel's `deviations`. Returns the features' regression coefficients on the width, and
/// one over the width's variance.
fn regress_on_width(at: Iterate, channel: usize, deviations: &mut [Deviation]) -> (Features, f64) {
    let allowed = at.form.allowed(channel, at.domain);
    let (mut total_mass, mut most_mass, mut heaviest) = (0.0, 0.0, 0);
    for index in allowed.clone() {
        let mass = at.point.weights[index] / at.point.weight_duals[index];
        deviations[index].mass = mass;
        total_mass += mass;
        if mass > most_mass {
            (most_mass, heaviest) = (mass, index);
        }
    }

    // Masses span twenty orders of magnitude, so measure from the heaviest column.
    let origin = at.form.columns[heaviest];
    let (mut mean, mut mean_width_ghz) = ([0.0; 4], 0.0);
    for index in allowed.clone() {
        let (deviation, column) = (&mut deviations[index], &at.form.columns[index]);
        deviation.residual = add_scaled(column.features, -1.0, &origin.features);
        deviation.width_ghz = column.width_ghz - origin.width_ghz;
        let share = deviation.mass / total_mass;
        mean = add_scaled(mean, share, &deviation.residual);
        mean_width_ghz += share * deviation.width_ghz;
    }

    let (mut covariance, mut variance) = ([0.0; 4], 0.0);
    for index in allowed.clone() {
        let deviation = &mut deviations[index];
        deviation.residual = add_scaled(deviation.residual, -1.0, &mean);
        deviation.width_ghz -= mean_width_ghz;
        covariance = add_scaled(
            covariance,
            deviation.mass * deviation.width_ghz,
            &deviation.residual,
        );
        variance += deviation.mass * deviation.width_ghz * deviation.width_ghz;
    }
    let inverse_variance = if variance > 0.0 { 1.0 / variance } else { 0.0 };
    let coefficients = covariance.map(|value| value * inverse_variance);

    let fits_exactly = inverse_variance > 0.0 && at.domain[channel].len() == 2;
    for index in allowed {
        let deviation = &mut deviations[index];
        deviation.residual = if fits_exactly {
            [0.0; 4]
        } else {
            add_scaled(deviation.residual, -deviation.width_ghz, &coefficients)
        };
    }
    (coefficients, inverse_variance)
}

/// The first `rank` columns of the Cholesky factor of the residuals' covariance.
fn covariance_roots<'a>(
    deviations: impl Iterator<Item = &'a Deviation>,
    rank: usize,
) -> [Features; 3] {
    let mut roots = [[0.0; 4]; 3];
    if rank == 0 {
        return roots;
    }
    let mut covariance = [[0.0; 4]; 3];
    for Deviation { mass, residual, .. } in deviations {
        for (row, feature) in covariance.iter_mut().zip(MODE_FEATURES) {
            *row = add_scaled(*row, mass * residual[feature], residual);
        }
    }
    for (k, feature) in MODE_FEATURES.into_iter().enumerate().take(rank) {
        let subtract = |column, root: &Features| add_scaled(column, -root[feature], root);
        let mut column = roots[..k].iter().fold(covariance[k], subtract);
        column[..feature].fill(0.0);
        if column[feature] > 1e-13 * covariance[k][feature] {
            let scale = 1.0 / column[feature].sqrt();
            roots[k] = column.map(|value| value * scale);
        }
    }
    roots
}
