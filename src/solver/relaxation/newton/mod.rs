//! The Newton step of the interior-point method. `docs/solver.md` writes out its KKT system, in the
//! symbols that the comments here use.
//!
//! After each channel's [`Block`] is eliminated, the unknowns are the changes of the free widths w,
//! the carriers f, the top u and the log worst inverse margin τ, q for each SNR constraint, and the
//! duals of the limits on total power.

mod assemble;
mod block;
mod frontal;
mod lagged;
mod ldl;
mod lookahead;
mod solve;

use super::evaluation::Iterate;
use super::formulation::{Features, LOG_PSD, LOG_SYMBOL_RATE, add_scaled, dot};
use block::{Block, Deviation};
use lagged::Lagged;
use ldl::Ldl;
use lookahead::Lookahead;

/// How much of the KKT matrix a step takes.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Matrix {
    /// All of it: few steps, each with the cube of the channel count.
    #[default]
    Dense,
    /// Its sparse part: several times the steps, each in proportion to the interfering pairs.
    Lagged,
}

/// m: what each complementarity product should be after the step.
pub(super) struct Targets {
    pub rows: Vec<f64>,
    pub weights: Vec<f64>,
}

#[derive(Default)]
pub(super) struct Newton {
    pub matrix: Matrix,
    ldl: Ldl,
    lagged: Lagged,
    layout: Layout,
    channels: Vec<Eliminated>,
    /// For each pair, with each channel as the source; empty for a lagged matrix.
    cross_terms: Vec<CrossTerms>,
    /// For each column.
    deviations: Vec<Deviation>,
    /// A: for each non-overlap constraint, its unknowns and their coefficients, padded with zeros.
    non_overlap_rows: Vec<[(usize, f64); 4]>,
    /// For each channel; all 0 but in the corrector of a lagged step.
    lookaheads: Vec<Lookahead>,
    /// For each channel, in the solve under way.
    partial_steps: Vec<PartialStep>,
    /// The right-hand side, and then the solution.
    unknowns: Vec<f64>,
}

/// Where each kind of unknown lies in the reduced system. The free widths come first.
#[derive(Clone, Copy, Default)]
struct Layout {
    free_widths: usize,
    channels: usize,
    power_limits: usize,
}

impl Layout {
    fn center(self, channel: usize) -> usize {
        self.free_widths + channel
    }

    fn top(self) -> usize {
        self.center(self.channels)
    }

    fn worst(self) -> usize {
        self.top() + 1
    }

    fn q(self, channel: usize) -> usize {
        self.worst() + 1 + channel
    }

    fn power_dual(self, limit: usize) -> usize {
        self.q(self.channels) + limit
    }

    fn size(self) -> usize {
        self.power_dual(self.power_limits)
    }
}

/// Derivatives in a source's log PSD and log symbol rate, the only features that reach other channels.
#[derive(Clone, Copy, Default)]
struct BySource {
    psd: f64,
    rate: f64,
}

impl BySource {
    fn along(self, direction: &Features) -> f64 {
        self.psd * direction[LOG_PSD] + self.rate * direction[LOG_SYMBOL_RATE]
    }
}

/// The entries that tie a source's features to one victim's unknowns.
#[derive(Clone, Copy, Default)]
struct CrossTerms {
    /// Of the Hessian W, with the victim's carrier.
    center: BySource,
    /// Of the Jacobian J, in the victim's h.
    snr: BySource,
}

/// What is kept of one channel's eliminated variables.
#[derive(Clone, Copy, Default)]
struct Eliminated {
    block: Block,
    /// Where its width lies among the unknowns, if that can change.
    width: Option<usize>,
    /// The entries of W that tie its features to its own carrier.
    own_center: BySource,
    /// 1/E, where E is the second derivative in h of its SNR constraint's barrier and its margin cost.
    inverse_curvature: f64,
    /// ρ = D/E: the barrier's share of that.
    barrier_share: f64,
    /// D.
    snr_barrier: f64,
}

impl Eliminated {
    /// (1 − ρ) D: what it adds to the second derivative in τ.
    fn worst_curvature(&self) -> f64 {
        (1.0 - self.barrier_share).max(0.0) * self.snr_barrier
    }
}

/// A channel's step if the reduced system's unknowns were all 0.
#[derive(Clone, Copy, Default)]
struct PartialStep {
    features: Features,
    width_ghz: f64,
    /// p.
    snr_dual: f64,
}

/// The columns of the KKT matrix for one channel's features.
struct FeatureColumns<'a> {
    at: Iterate<'a>,
    layout: Layout,
    source: usize,
    own_center: BySource,
    cross_terms: &'a [CrossTerms],
}

impl<'a> FeatureColumns<'a> {
    fn new(
        at: Iterate<'a>,
        layout: Layout,
        source: usize,
        channel: &Eliminated,
        all_cross_terms: &'a [CrossTerms],
        matrix: Matrix,
    ) -> Self {
        let cross_terms = match matrix {
            Matrix::Dense => &all_cross_terms[at.form.problem.pairs(source)],
            Matrix::Lagged => &[],
        };
        Self {
            at,
            layout,
            source,
            own_center: channel.own_center,
            cross_terms,
        }
    }

    fn victims(&self) -> impl Iterator<Item = (&CrossTerms, usize)> {
        self.cross_terms
            .iter()
            .zip(self.at.form.problem.others(self.source))
    }

    /// Each limit on total power that the channel falls under, with its share of that power: the
    /// derivative of r in its log PSD and in its log symbol rate.
    fn power_shares(&self) -> impl Iterator<Item = (usize, f64)> {
        let evaluation = self.at.evaluation;
        let own_mw = evaluation.channels[self.source].power_mw;
        let limits = self.at.form.power_limits_of[self.source].iter();
        limits.map(move |&limit| {
            (
                self.layout.power_dual(limit),
                own_mw / evaluation.total_powers[limit].mw,
            )
        })
    }

    fn own_gradient(&self) -> Features {
        self.at.evaluation.channels[self.source].own_gradient()
    }

    /// Adds the columns times `direction` to `rows`.
    #[inline]
    fn add_product(&self, direction: &Features, rows: &mut [f64]) {
        let layout = self.layout;
        for (terms, victim) in self.victims() {
            rows[layout.center(victim)] += terms.center.along(direction);
            rows[layout.q(victim)] += terms.snr.along(direction);
        }
        for (unknown, share) in self.power_shares() {
            rows[unknown] += share * (direction[LOG_PSD] + direction[LOG_SYMBOL_RATE]);
        }
        rows[layout.center(self.source)] += self.own_center.along(direction);
        rows[layout.q(self.source)] += dot(direction, &self.own_gradient());
    }

    /// The transposed columns times `unknowns`.
    #[inline]
    fn transposed_product(&self, unknowns: &[f64]) -> Features {
        let layout = self.layout;
        let own_step = unknowns[layout.center(self.source)];
        let (mut psd, mut rate) = (
            self.own_center.psd * own_step,
            self.own_center.rate * own_step,
        );
        for (terms, victim) in self.victims() {
            let (center, q) = (unknowns[layout.center(victim)], unknowns[layout.q(victim)]);
            psd += terms.center.psd * center + terms.snr.psd * q;
            rate += terms.center.rate * center + terms.snr.rate * q;
        }
        for (unknown, share) in self.power_shares() {
            psd += share * unknowns[unknown];
            rate += share * unknowns[unknown];
        }
        add_scaled(
            [psd, rate, 0.0, 0.0],
            unknowns[layout.q(self.source)],
            &self.own_gradient(),
        )
    }
}
