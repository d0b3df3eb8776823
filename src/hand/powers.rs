//! The powers that give a layout its best worst margin.
//!
//! For a wanted margin, scaling each PSD by how far its channel falls short is a monotone map. From
//! below it rises to the least PSDs that reach the margin, or past the limit if none do.
//! Bisection then finds the best margin.

use crate::math::max;
use crate::physics::plain::{Load, Signal};
use crate::physics::{Network, Sharing, power_mw};
use crate::plan::{Channel, resolve};
use crate::{Error, Plan, Scenario};

const BISECTIONS: usize = 20;
/// The map slows down near the best margin. This many rounds come within about 0.001 dB of it.
const MOST_ROUNDS: usize = 400;
/// A large network gets fewer rounds, so that one bisection visits about this many interferers.
const VISITS_PER_BISECTION: usize = 20_000_000;
const LEAST_ROUNDS: usize = 20;
/// Far under any useful PSD, in µW/GHz.
const START_PSD: f64 = 1e-6;
/// The bisection starts no higher than 60 dB short.
const WORST_INVERSE_MARGIN: f64 = 1e6;

/// A PSD for each of `plan`'s channels, which keep their routes, formats and carriers. Each set of
/// channels that disturb one another gets the best worst margin found, and never a worse one.
pub fn best_psds(scenario: &Scenario, plan: &Plan) -> Result<Vec<f64>, Error> {
    let network = Network::new(scenario)?;
    let mut signals = resolve(&network, &mut plan.clone())?;
    let pin = |(channel, signal): (&Channel, &Signal)| {
        scenario.demands[channel.demand]
            .is_lit()
            .then_some(signal.psd_uw_ghz)
    };
    let pins = plan.channels.iter().zip(&signals).map(pin).collect();
    let mut psds: Vec<f64> = signals
        .iter()
        .map(|signal| signal.psd_uw_ghz.min(network.max_psd()))
        .collect();
    signals
        .iter_mut()
        .for_each(|signal| signal.psd_uw_ghz = 1.0);
    let mut load = Load::new(&network, &signals);
    let mut interferers = vec![Vec::new(); signals.len()];
    for (index, list) in interferers.iter_mut().enumerate() {
        load.interferers(index, |other, xci| list.push((other, xci)));
    }
    let layout = Layout {
        signals: &signals,
        pins,
        interferers,
        network: &network,
        sharing: load.sharing,
    };
    for component in layout.components() {
        layout.improve(&component, &mut psds);
    }
    Ok(psds)
}

struct Layout<'a> {
    signals: &'a [Signal],
    /// The PSD of each channel that is lit.
    pins: Vec<Option<f64>>,
    /// For each channel: the others on its fibres, with the noise that each makes at a PSD of 1.
    interferers: Vec<Vec<(usize, f64)>>,
    network: &'a Network<'a>,
    sharing: Sharing<'a>,
}

impl Layout<'_> {
    fn components(&self) -> Vec<Vec<usize>> {
        let mut is_taken = vec![false; self.signals.len()];
        let mut components = Vec::new();
        for first in 0..self.signals.len() {
            let mut component = Vec::new();
            let mut waiting = vec![first];
            while let Some(index) = waiting.pop() {
                if !std::mem::replace(&mut is_taken[index], true) {
                    component.push(index);
                    let others = self.interferers[index].iter().map(|&(other, _)| other);
                    waiting.extend(others.filter(|&other| !is_taken[other]));
                }
            }
            components.extend((!component.is_empty()).then_some(component));
        }
        components
    }

    /// Required SNR over SNR.
    fn inverse_margin(&self, index: usize, psds: &[f64]) -> f64 {
        let mode = &self.signals[index].mode;
        let xci = self.interferers[index]
            .iter()
            .map(|&(other, xci)| xci * psds[other] * psds[other]);
        mode.inverse_margin(psds[index], xci.sum())
    }

    fn worst(&self, component: &[usize], psds: &[f64]) -> f64 {
        max(component
            .iter()
            .map(|&index| self.inverse_margin(index, psds)))
    }

    fn improve(&self, component: &[usize], psds: &mut [f64]) {
        let visits: usize = component
            .iter()
            .map(|&index| self.interferers[index].len())
            .sum();
        let rounds = (VISITS_PER_BISECTION / visits.max(1)).clamp(LEAST_ROUNDS, MOST_ROUNDS);
        let alone = |&index: &usize| {
            self.signals[index]
                .mode
                .least_inverse_margin(self.network.max_psd())
        };
        let mut too_low = max(component.iter().map(alone));
        let mut best = f64::INFINITY;
        if self.suits_amplifiers(component, psds) {
            best = self.worst(component, psds);
        }
        let mut enough = best.min(WORST_INVERSE_MARGIN);
        // The least PSDs for a worse margin lie below those for a better one.
        let mut below: Vec<f64> = self
            .pins
            .iter()
            .map(|pin| pin.unwrap_or(START_PSD))
            .collect();
        for _ in 0..BISECTIONS {
            let wanted = (too_low * enough).sqrt();
            let mut trial = below.clone();
            if !self.rise(component, &mut trial, wanted, rounds) {
                too_low = wanted;
                continue;
            }
            let reached = self.worst(component, &trial);
            if reached < best {
                best = reached;
                component
                    .iter()
                    .for_each(|&index| psds[index] = trial[index]);
            }
            enough = wanted;
            below = trial;
        }
    }

    /// Whether `psds` stay within the limits on their way to the inverse margin `wanted`.
    fn rise(&self, component: &[usize], psds: &mut [f64], wanted: f64, rounds: usize) -> bool {
        for _ in 0..rounds {
            for &index in component
                .iter()
                .filter(|&&index| self.pins[index].is_none())
            {
                psds[index] *= self.inverse_margin(index, psds) / wanted;
                if psds[index] > self.network.max_psd() {
                    return false;
                }
            }
        }
        let keeps_snr = |&index: &usize| {
            self.pins[index].is_none() || self.inverse_margin(index, psds) <= wanted
        };
        component.iter().all(keeps_snr) && self.suits_amplifiers(component, psds)
    }

    fn suits_amplifiers(&self, component: &[usize], psds: &[f64]) -> bool {
        let power =
            |&index: &usize| power_mw(psds[index], self.signals[index].mode.symbol_rate_gbd);
        let mut fibers = component
            .iter()
            .flat_map(|&index| &self.signals[index].route);
        fibers.all(|&id| {
            self.sharing.users[id].iter().map(power).sum::<f64>()
                <= self.network.fiber(id).max_power_mw
        })
    }
}
