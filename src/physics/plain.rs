//! The plain model that judges every plan: each channel's noise, summed neighbour by neighbour.

use super::kernel::xci_factor;
use super::{LineNoise, Mode, Network, Range, Route, Sharing, dilog};

/// A lit channel as the fibres see it.
#[derive(Clone, Debug)]
pub(crate) struct Signal {
    pub route: Route,
    pub mode: Mode,
    pub center_ghz: f64,
    pub psd_uw_ghz: f64,
}

impl Signal {
    /// The least spectrum that it needs.
    pub fn range(&self) -> Range {
        Range::around(self.center_ghz, self.mode.width_ghz)
    }

    /// The bottom of that.
    pub fn low_ghz(&self) -> f64 {
        self.center_ghz - self.mode.width_ghz / 2.0
    }

    pub fn high_ghz(&self) -> f64 {
        self.center_ghz + self.mode.width_ghz / 2.0
    }
}

/// The signals in a network.
pub(crate) struct Load<'a> {
    pub(super) network: &'a Network<'a>,
    pub(super) signals: &'a [Signal],
    pub sharing: Sharing<'a>,
}

impl<'a> Load<'a> {
    pub fn new(network: &'a Network<'a>, signals: &'a [Signal]) -> Self {
        let sharing = Sharing::new(network, signals.iter().map(|signal| &signal.route));
        Self {
            network,
            signals,
            sharing,
        }
    }

    /// Calls `visit` with each interferer of signal `index` and its noise over that signal: eqs. 1 and 4.
    pub fn interferers(&mut self, index: usize, mut visit: impl FnMut(usize, f64)) {
        let (signals, victim) = (self.signals, &self.signals[index]);
        self.sharing.neighbours(index, &victim.route, |other, mu| {
            let source = &signals[other];
            let distance_ghz = (source.center_ghz - victim.center_ghz).abs();
            let factor = xci_factor(source.mode.symbol_rate_gbd, distance_ghz);
            visit(other, mu * source.psd_uw_ghz * source.psd_uw_ghz * factor);
        });
    }

    pub fn noise(&mut self, index: usize) -> LineNoise {
        let signal = &self.signals[index];
        let mut xci = 0.0;
        self.interferers(index, |_, noise| xci += noise);
        signal.mode.noise.at(signal.psd_uw_ghz).with_xci(xci)
    }

    /// The noise with the dilogarithm of eq. 2 in place of eq. 4.
    pub fn exact_noise(&self, index: usize) -> LineNoise {
        let victim = &self.signals[index];
        let mut noise = LineNoise {
            sci: 0.0,
            ..victim.mode.noise.at(victim.psd_uw_ghz)
        };
        for &id in &victim.route {
            for &other in &self.sharing.users[id] {
                let source = &self.signals[other];
                let efficiency = |kappa| {
                    let distance_ghz = source.center_ghz - victim.center_ghz;
                    dilog::efficiency(
                        kappa,
                        victim.mode.symbol_rate_gbd,
                        source.mode.symbol_rate_gbd,
                        distance_ghz,
                    )
                };
                let stretches = self.network.fiber(id).kerr.iter();
                let factor: f64 = stretches.map(|kerr| kerr.mu * efficiency(kerr.kappa)).sum();
                let interference = factor * source.psd_uw_ghz * source.psd_uw_ghz;
                if other != index {
                    noise.xci += interference;
                } else if self.network.scenario.model.sci {
                    noise.sci += interference / 2.0;
                }
            }
        }
        noise
    }
}
