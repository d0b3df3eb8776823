//! One channel's power and noise along its route.

use super::kernel::{sci_factor, xci_factor};
use super::plain::{Load, Signal};
use super::stage::{self, Stage};
use super::{FiberId, LineNoise, Network, RouteNoise, launch_power_dbm};
use crate::units::Db;

/// The channel just before or just after an amplifier.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sample {
    pub distance_km: f64,
    pub power_dbm: f64,
    /// What a receiver here would see, with the transceivers' noise and that of both ports.
    pub snr: Db,
}

/// The stages of one fibre, in the order that light passes them.
pub(super) fn stages(network: &Network, id: FiberId) -> Vec<Stage> {
    let link = &network.scenario.links[id.link()];
    let repeated = |(span, count): (Stage, usize)| std::iter::repeat_n(span, count);
    let mut spans: Vec<Stage> = stage::spans(link, network.scenario)
        .into_iter()
        .flat_map(repeated)
        .collect();
    if id != FiberId::forward(id.link()) {
        spans.reverse();
    }
    stage::roadm(link, network.scenario)
        .into_iter()
        .chain(spans)
        .collect()
}

impl Load<'_> {
    /// Two samples for each stage of signal `index`'s route, at its start and its end, and one at the
    /// receiver. A stage's noise counts from its end on.
    pub fn profile(&self, index: usize) -> Vec<Sample> {
        let Signal {
            route,
            mode,
            center_ghz,
            psd_uw_ghz: psd,
        } = &self.signals[index];
        let launch_dbm = launch_power_dbm(*psd, mode.symbol_rate_gbd);
        let (mut distance_km, mut line_noise) = (0.0, LineNoise::default());
        let sample = |distance_km: f64, level: Db, line_noise: LineNoise| Sample {
            distance_km,
            power_dbm: launch_dbm + level.0,
            snr: mode.noise.snr(line_noise),
        };
        let mut samples = Vec::new();
        for &id in route {
            let others = self.sharing.users[id]
                .iter()
                .filter(|&&other| other != index);
            let xci_per_mu = |&other: &usize| {
                let source = &self.signals[other];
                let factor = xci_factor(
                    source.mode.symbol_rate_gbd,
                    (source.center_ghz - center_ghz).abs(),
                );
                source.psd_uw_ghz * source.psd_uw_ghz * factor
            };
            let xci_per_mu: f64 = others.map(xci_per_mu).sum();
            for stage in stages(self.network, id) {
                samples.push(sample(distance_km, stage.offset, line_noise));
                let has_sci = self.network.scenario.model.sci;
                let sci = if has_sci {
                    stage.kerr.mu * sci_factor(stage.kerr.kappa, mode.symbol_rate_gbd)
                } else {
                    0.0
                };
                let own = RouteNoise {
                    ase_uw_ghz: stage.ase_uw_ghz,
                    nonlinear: sci,
                    ..mode.noise
                };
                let added = own.at(*psd);
                line_noise.ase += added.ase;
                line_noise.sci += added.sci;
                line_noise.xci += stage.kerr.mu * xci_per_mu;
                distance_km += stage.length_km;
                samples.push(sample(distance_km, stage.offset - stage.loss, line_noise));
            }
        }
        samples.push(sample(distance_km, Db(0.0), line_noise));
        samples
    }
}
