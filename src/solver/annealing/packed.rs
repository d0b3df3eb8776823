//! A round's modes under the true model: packed, at the PSDs with the best worst margin.

use crate::budget::{Budget, Spend};
use crate::math::max;
use crate::solver::packing::Packing;
use crate::solver::power::Coupling;
use crate::solver::problem::Problem;
use crate::solver::relaxation::ChannelPoint;

/// The worst inverse margin is found to 0.004 dB.
const MARGIN_TOLERANCE: f64 = 1e-3;
/// So many knock-on effects carry the duals toward where the modes lack SNR.
const DUAL_DEPTH: usize = 12;

pub(super) struct Packed<'a> {
    coupling: Coupling<'a>,
    pub centers: Vec<f64>,
    pub psds: Vec<f64>,
    xci: Vec<f64>,
    pub top_ghz: f64,
    /// Above 1 if the modes need guard bands.
    pub worst_inverse_margin: f64,
}

impl<'a> Packed<'a> {
    /// Starts from `rough_psds`.
    pub fn new(
        problem: &'a Problem,
        picks: &[u8],
        mut rough_psds: Vec<f64>,
        budget: &mut Budget,
    ) -> Spend<Self> {
        let widths = problem.widths(picks);
        let packing = Packing::new(problem, &widths);
        let centers = packing.spread(&widths, packing.top_ghz);
        let coupling = Coupling::new(problem, picks, &centers, budget)?;
        coupling.keep_power_limits(&mut rough_psds);
        let mut psds = rough_psds.clone();
        coupling.balance(&rough_psds, MARGIN_TOLERANCE, budget, |better, _| {
            psds.copy_from_slice(better)
        })?;
        let xci = coupling.interference(&psds, budget)?;
        let inverse_margin = |i: usize| coupling.modes[i].inverse_margin(psds[i], xci[i]);
        Ok(Self {
            worst_inverse_margin: max((0..psds.len()).map(inverse_margin)),
            top_ghz: packing.top_ghz,
            coupling,
            centers,
            psds,
            xci,
        })
    }

    /// The channels, with duals that have moved from `noise_duals` toward their own.
    pub fn channels(&self, noise_duals: &[f64], budget: &mut Budget) -> Spend<Vec<ChannelPoint>> {
        let Self {
            coupling,
            centers,
            psds,
            xci,
            ..
        } = self;
        let duals = coupling.noise_duals(psds, noise_duals, DUAL_DEPTH, budget)?;
        let channel = |i: usize| ChannelPoint {
            center_ghz: centers[i],
            symbol_rate_gbd: coupling.modes[i].symbol_rate_gbd,
            psd: psds[i],
            line_noise: coupling.modes[i].noise.at(psds[i]).with_xci(xci[i]).line(),
            noise_dual: duals[i],
        };
        Ok((0..psds.len()).map(channel).collect())
    }
}
