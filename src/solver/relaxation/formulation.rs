//! The convex form of eq. 8: its variables, constraints and duals, as `docs/solver.md` writes them.
//!
//! Each channel has a log PSD, a carrier and a convex combination of its modes. Its other features
//! and its width are linear in the weights, which makes the log of its inverse margin convex.

use std::ops::Range;

use crate::math::{exp, ln, min};
use crate::physics::RouteNoise;
use crate::solver::domain::PickSet;
use crate::solver::power_limit::{self, PowerLimit};
use crate::solver::problem::{Precedence, Problem};

/// Between windows, each inverse margin stays this share under 1, and each window is this much
/// wider. That gives a lit channel an interior, and leaves the SNR for moving it back.
const SNR_CLEARANCE: f64 = 2e-6;
const WINDOW_CLEARANCE_GHZ: f64 = 1e-6;

/// The indices of a channel's quantities in [`Features`].
pub(super) const LOG_PSD: usize = 0;
pub(super) const LOG_SYMBOL_RATE: usize = 1;
pub(super) const LOG_REQUIRED_SNR: usize = 2;
pub(super) const LOG_SCI: usize = 3;

/// z: the quantities of a channel that the nonlinear terms depend on. Also a gradient or a step in them.
pub(super) type Features = [f64; 4];

/// What one mode adds to its channel's combination, per unit of weight. Its log PSD is 0.
#[derive(Clone, Copy)]
pub(super) struct ModeColumn {
    pub features: Features,
    pub width_ghz: f64,
    /// Its transceiver's term in the objective.
    pub cost: f64,
}

/// Eq. 9: the top edge of `below` is not above the bottom edge of `above`. An absent `below` is the
/// bottom of the band, and an absent `above` is its top.
#[derive(Clone, Copy)]
pub(super) struct NonOverlap {
    pub below: Option<usize>,
    pub above: Option<usize>,
    /// The end of a window, in place of the band's.
    pub edge_ghz: Option<f64>,
}

impl NonOverlap {
    /// Its upper side is the top of the plan.
    pub fn ends_at_top(self) -> bool {
        self.above.is_none() && self.edge_ghz.is_none()
    }

    /// Its upper side is the top of a window, so it need only hold in the end.
    pub fn ends_at_window(self) -> bool {
        self.above.is_none() && self.edge_ghz.is_some()
    }

    /// Its channels, each with the coefficient of its carrier.
    pub fn carriers(self) -> impl Iterator<Item = (usize, f64)> + Clone {
        let below = self.below.map(|below| (below, 1.0));
        below
            .into_iter()
            .chain(self.above.map(|above| (above, -1.0)))
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Interval {
    pub low: f64,
    pub high: f64,
}

/// The inequalities are numbered as rows: each channel's SNR, the limits on total power, each
/// channel's PSD limit, the limit on the worst inverse margin, and the non-overlap constraints.
pub(super) struct Formulation<'a> {
    pub problem: &'a Problem,
    /// The last has neither side: the top is at least `least_top_ghz`.
    pub non_overlaps: Vec<NonOverlap>,
    pub least_top_ghz: f64,
    /// τ stays this far below 0.
    pub snr_clearance: f64,
    pub power_limits: Vec<&'a PowerLimit>,
    /// For each channel, the indices of those that it falls under.
    pub power_limits_of: Vec<Vec<usize>>,
    /// For each channel, what its noise has that no feature sets.
    pub noises: Vec<RouteNoise>,
    pub columns: Vec<ModeColumn>,
    first_column: Vec<usize>,
    pub log_max_psd: f64,
    /// Every valid plan has its log PSDs within these.
    pub log_psd_ranges: Vec<Interval>,
}

/// An iterate, or a step from one.
#[derive(Clone, Default)]
pub(in crate::solver) struct Point {
    /// g, for each channel.
    pub(super) log_psds: Vec<f64>,
    /// f, for each channel.
    pub(super) centers: Vec<f64>,
    /// u.
    pub(super) top_ghz: f64,
    /// τ: the log of the worst inverse margin.
    pub(super) log_worst: f64,
    /// λ, for each column.
    pub(super) weights: Vec<f64>,
    /// ζ: the dual of each weight's bound of 0.
    pub(super) weight_duals: Vec<f64>,
    /// s, for each row.
    pub(super) slacks: Vec<f64>,
    /// y, for each row.
    pub(super) duals: Vec<f64>,
}

impl Point {
    /// The size of its lists.
    pub fn bytes(&self) -> usize {
        16 * (self.centers.len() + self.slacks.len() + self.weights.len())
    }

    /// D = y/s: the second derivative of a row's barrier.
    pub(super) fn barrier(&self, row: usize) -> f64 {
        self.duals[row] / self.slacks[row]
    }

    /// A solve ended here, so the next can start warm.
    pub(super) fn has_duals(&self) -> bool {
        self.duals[0] > 0.0
    }
}

impl<'a> Formulation<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let log_max_psd = ln(problem.rules.max_psd);
        let mut columns = Vec::new();
        let mut first_column = vec![0];
        let mut log_psd_ranges = Vec::new();
        for (channel, modes) in problem.modes.iter().enumerate() {
            let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
            for mode in modes {
                let sci = mode.noise.nonlinear;
                let log_sci = if sci > 0.0 { ln(sci) } else { 0.0 };
                let features = [
                    0.0,
                    ln(mode.symbol_rate_gbd),
                    ln(mode.required_snr),
                    log_sci,
                ];
                columns.push(ModeColumn {
                    features,
                    width_ghz: mode.occupied_ghz,
                    cost: problem.rules.objective.weights.transceiver_cost * mode.cost,
                });
                low = low.min(ln(mode.least_psd()));
                // At a higher PSD, its own interference alone is too much.
                high = high.max(log_max_psd.min(-0.5 * ln(mode.required_snr * sci)));
            }
            first_column.push(columns.len());
            if let Some(psd) = problem.pinned_psd(channel) {
                (low, high) = (ln(psd), ln(psd));
            }
            log_psd_ranges.push(Interval { low, high });
        }
        let power_limits = power_limit::binding(
            &problem.power_limits,
            &problem.modes,
            problem.rules.max_psd,
            problem.len(),
        );
        let mut power_limits_of = vec![Vec::new(); problem.len()];
        for (index, limit) in power_limits.iter().enumerate() {
            limit
                .channels
                .iter()
                .for_each(|&channel| power_limits_of[channel].push(index));
        }
        Self {
            problem,
            non_overlaps: non_overlaps(problem),
            power_limits,
            power_limits_of,
            noises: problem.modes.iter().map(|modes| modes[0].noise).collect(),
            least_top_ghz: problem
                .rules
                .objective
                .free_ghz
                .max(problem.rules.objective.least_top_ghz),
            snr_clearance: if problem.windows.is_empty() {
                0.0
            } else {
                SNR_CLEARANCE
            },
            columns,
            first_column,
            log_max_psd,
            log_psd_ranges,
        }
    }

    /// Where a channel's modes differ in transceiver noise, gives all in `domain` the least of it,
    /// and each the required SNR that leaves it tolerating the same line noise. That keeps every
    /// SNR constraint exact, and understates the inverse margin only while the mode is open.
    pub fn restrict_to(&mut self, domain: &[PickSet]) {
        for (channel, modes) in self.problem.modes.iter().enumerate() {
            if modes
                .iter()
                .all(|mode| mode.noise.transceiver == modes[0].noise.transceiver)
            {
                continue;
            }
            let least = min(domain[channel]
                .iter()
                .map(|pick| modes[pick].noise.transceiver));
            self.noises[channel].transceiver = least;
            for (mode, column) in modes.iter().zip(self.columns_of(channel)) {
                let tolerable = 1.0 / mode.required_snr - mode.noise.transceiver + least;
                self.columns[column].features[LOG_REQUIRED_SNR] = -ln(tolerable);
            }
        }
    }

    /// A point with every value at 0.
    pub fn origin(&self) -> Point {
        Point {
            log_psds: vec![0.0; self.len()],
            centers: vec![0.0; self.len()],
            top_ghz: 0.0,
            log_worst: 0.0,
            weights: vec![0.0; self.columns.len()],
            weight_duals: vec![0.0; self.columns.len()],
            slacks: vec![0.0; self.row_count()],
            duals: vec![0.0; self.row_count()],
        }
    }

    /// The number of channels.
    pub fn len(&self) -> usize {
        self.problem.len()
    }

    pub fn snr_row(&self, channel: usize) -> usize {
        channel
    }

    pub fn snr_rows(&self) -> Range<usize> {
        0..self.len()
    }

    pub fn power_rows(&self) -> Range<usize> {
        self.len()..self.len() + self.power_limits.len()
    }

    pub fn psd_row(&self, channel: usize) -> usize {
        self.power_rows().end + channel
    }

    pub fn worst_row(&self) -> usize {
        self.psd_row(self.len())
    }

    pub fn non_overlap_rows(&self) -> Range<usize> {
        self.worst_row() + 1..self.row_count()
    }

    pub fn row_count(&self) -> usize {
        self.worst_row() + 1 + self.non_overlaps.len()
    }

    pub fn columns_of(&self, channel: usize) -> Range<usize> {
        self.first_column[channel]..self.first_column[channel + 1]
    }

    /// The columns that `domain` allows a channel.
    pub fn allowed(
        &self,
        channel: usize,
        domain: &[PickSet],
    ) -> impl Iterator<Item = usize> + Clone + use<> {
        let first = self.first_column[channel];
        domain[channel].iter().map(move |pick| first + pick)
    }

    /// The columns whose weights are variables: none where the channel's mode is fixed.
    pub fn free(&self, channel: usize, domain: &[PickSet]) -> impl Iterator<Item = usize> + use<> {
        self.allowed(channel, domain)
            .skip(usize::from(domain[channel].is_fixed()))
    }

    /// Scales a channel's weights to a sum of 1.
    pub fn normalise(&self, channel: usize, domain: &[PickSet], weights: &mut [f64]) {
        let total: f64 = self
            .allowed(channel, domain)
            .map(|column| weights[column])
            .sum();
        self.allowed(channel, domain)
            .for_each(|column| weights[column] /= total);
    }

    /// The free spectrum that a constraint leaves at `point`, where channels have `widths`.
    pub fn slack_ghz(&self, constraint: NonOverlap, point: &Point, widths: &[f64]) -> f64 {
        let NonOverlap {
            below,
            above,
            edge_ghz,
        } = constraint;
        let upper_ghz = above.map_or(edge_ghz.unwrap_or(point.top_ghz), |above| {
            point.centers[above] - widths[above] / 2.0
        });
        let bottom_ghz = if above.is_none() {
            self.least_top_ghz
        } else {
            edge_ghz.unwrap_or(0.0)
        };
        upper_ghz
            - below.map_or(bottom_ghz, |below| {
                point.centers[below] + widths[below] / 2.0
            })
    }

    /// How much more slack the iterate gives a row than the row has: 0 but at the top of a window.
    pub fn residual_ghz(&self, row: usize, point: &Point, widths: &[f64]) -> f64 {
        let constraint = self.non_overlaps[row - self.non_overlap_rows().start];
        if constraint.ends_at_window() {
            point.slacks[row] - self.slack_ghz(constraint, point, widths)
        } else {
            0.0
        }
    }

    /// θ₃ e^τ, the third term of eq. 8. It is its own derivative in τ.
    pub fn worst_cost(&self, point: &Point) -> f64 {
        self.problem.rules.objective.weights.worst_margin * exp(point.log_worst)
    }
}

/// The problem's order, its windows, and the ends of the band for the channels that have no
/// neighbour there.
fn non_overlaps(problem: &Problem) -> Vec<NonOverlap> {
    let mut constraints = Vec::new();
    let mut add = |below, above, edge_ghz| {
        constraints.push(NonOverlap {
            below,
            above,
            edge_ghz,
        })
    };
    let mut is_lowest = vec![true; problem.len()];
    let mut is_highest = vec![true; problem.len()];
    for &Precedence { below, above } in &problem.order {
        add(Some(below), Some(above), None);
        is_highest[below] = false;
        is_lowest[above] = false;
    }
    for channel in
        (0..problem.len()).filter(|&channel| is_lowest[channel] || problem.low_ghz(channel) > 0.0)
    {
        add(None, Some(channel), Some(problem.low_ghz(channel)));
    }
    for (channel, window) in problem.windows.iter().enumerate() {
        if window.range.high_ghz.is_finite() {
            add(
                Some(channel),
                None,
                Some(window.range.high_ghz + WINDOW_CLEARANCE_GHZ),
            );
        }
    }
    for channel in (0..problem.len()).filter(|&channel| is_highest[channel]) {
        add(Some(channel), None, None);
    }
    add(None, None, None);
    constraints
}

pub(super) fn dot(a: &Features, b: &Features) -> f64 {
    (a[0] * b[0] + a[1] * b[1]) + (a[2] * b[2] + a[3] * b[3])
}

/// `a + scale · b`.
pub(super) fn add_scaled(a: Features, scale: f64, b: &Features) -> Features {
    std::array::from_fn(|k| a[k] + scale * b[k])
}

pub(super) fn add(a: Features, b: &Features) -> Features {
    std::array::from_fn(|k| a[k] + b[k])
}
