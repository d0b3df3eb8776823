//! The noise of channels that share fibres. This is the plain model that judges every plan.

use super::{FiberId, Network, Route, dilog};
use crate::math::{cbrt, ln, to_db};

/// A channel as the fibre sees it.
#[derive(Clone, Debug)]
pub(crate) struct Signal {
    pub route: Route,
    pub center_ghz: f64,
    pub bandwidth_ghz: f64,
    pub psd_uw_ghz: f64,
}

/// Each kind of noise over the signal, so that their sum is 1/SNR (eq. 6).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Noise {
    pub ase: f64,
    pub sci: f64,
    pub xci: f64,
    pub transceiver: f64,
}

impl Noise {
    pub fn total(&self) -> f64 {
        self.ase + self.sci + self.xci + self.transceiver
    }

    pub fn snr_db(&self) -> f64 {
        -to_db(self.total())
    }

    /// The noise if this channel alone changed its power by `factor`.
    pub fn at_power(&self, factor: f64) -> Self {
        Self {
            ase: self.ase / factor,
            sci: self.sci * factor * factor,
            ..*self
        }
    }
}

/// The logarithm of eq. 4, for an interferer of `bandwidth_ghz` whose carrier is `distance_ghz` away.
pub(crate) fn xci_factor(bandwidth_ghz: f64, distance_ghz: f64) -> f64 {
    let near_edge_ghz = distance_ghz - bandwidth_ghz / 2.0;
    // Eq. 4 diverges once the interferer covers the carrier. Such a plan is faulty anyway, but
    // someone who is dragging a channel still needs a finite SNR.
    ln(1.0 + bandwidth_ghz / near_edge_ghz.max(1e-12 * bandwidth_ghz))
}

/// The PSD up to `max_psd` that minimises `ase / G + nonlinear · G²`.
pub(crate) fn best_psd(ase_uw_ghz: f64, nonlinear: f64, max_psd: f64) -> f64 {
    cbrt(ase_uw_ghz / (2.0 * nonlinear)).min(max_psd)
}

/// Launch power over both polarisations.
pub(crate) fn power_dbm(psd_uw_ghz: f64, bandwidth_ghz: f64) -> f64 {
    to_db(2.0 * psd_uw_ghz * bandwidth_ghz * 1e-3)
}

/// Which routes use each fibre.
pub(crate) struct Sharing<'a> {
    network: &'a Network<'a>,
    pub users: Vec<Vec<usize>>,
    shared_mu: Vec<f64>,
    touched: Vec<usize>,
}

impl<'a> Sharing<'a> {
    pub fn new<'r>(
        network: &'a Network<'a>,
        routes: impl ExactSizeIterator<Item = &'r Route>,
    ) -> Self {
        let mut users = vec![Vec::new(); network.fiber_count()];
        let shared_mu = vec![0.0; routes.len()];
        for (index, route) in routes.enumerate() {
            route.iter().for_each(|&id| users[id].push(index));
        }
        Self {
            network,
            users,
            shared_mu,
            touched: Vec::new(),
        }
    }

    /// The steps that [`Self::neighbours`] takes for `route`.
    pub fn visits(&self, route: &[FiberId]) -> usize {
        route.iter().map(|&id| self.users[id].len()).sum()
    }

    /// Calls `visit` with each other route that shares a fibre with number `index`, and the μ they share.
    pub fn neighbours(
        &mut self,
        index: usize,
        route: &[FiberId],
        mut visit: impl FnMut(usize, f64),
    ) {
        for &id in route {
            let mu = self.network.fiber(id).mu;
            for &other in &self.users[id] {
                if self.shared_mu[other] == 0.0 {
                    self.touched.push(other);
                }
                self.shared_mu[other] += mu;
            }
        }
        for other in self.touched.drain(..) {
            let mu = std::mem::take(&mut self.shared_mu[other]);
            if other != index {
                visit(other, mu);
            }
        }
    }
}

/// The signals in a network.
pub(crate) struct Load<'a> {
    signals: &'a [Signal],
    pub sharing: Sharing<'a>,
}

impl<'a> Load<'a> {
    pub fn new(network: &'a Network<'a>, signals: &'a [Signal]) -> Self {
        Self {
            signals,
            sharing: Sharing::new(network, signals.iter().map(|signal| &signal.route)),
        }
    }

    /// Calls `visit` with each interferer of signal `index` and its noise over that signal: eqs. 1 and 4.
    pub fn interferers(&mut self, index: usize, mut visit: impl FnMut(usize, f64)) {
        let (signals, victim) = (self.signals, &self.signals[index]);
        self.sharing.neighbours(index, &victim.route, |other, mu| {
            let source = &signals[other];
            let factor = xci_factor(
                source.bandwidth_ghz,
                (source.center_ghz - victim.center_ghz).abs(),
            );
            visit(other, mu * source.psd_uw_ghz * source.psd_uw_ghz * factor);
        });
    }

    pub fn noise(&mut self, index: usize) -> Noise {
        let (network, signal) = (self.sharing.network, &self.signals[index]);
        let mut xci = 0.0;
        self.interferers(index, |_, noise| xci += noise);
        Noise {
            ase: network.ase_uw_ghz(&signal.route) / signal.psd_uw_ghz,
            sci: network.sci(&signal.route, signal.bandwidth_ghz)
                * signal.psd_uw_ghz
                * signal.psd_uw_ghz,
            xci,
            transceiver: network.transceiver_noise,
        }
    }

    /// The noise with the dilogarithm of eq. 2 in place of eq. 4.
    pub fn exact_noise(&mut self, index: usize) -> Noise {
        let mut noise = Noise {
            sci: 0.0,
            xci: 0.0,
            ..self.noise(index)
        };
        let (network, victim) = (self.sharing.network, &self.signals[index]);
        for &id in &victim.route {
            for &other in &self.sharing.users[id] {
                let source = &self.signals[other];
                let distance_ghz = source.center_ghz - victim.center_ghz;
                let efficiency = |kappa| {
                    dilog::efficiency(
                        kappa,
                        victim.bandwidth_ghz,
                        source.bandwidth_ghz,
                        distance_ghz,
                    )
                };
                let factor: f64 = network
                    .fiber(id)
                    .kerr
                    .iter()
                    .map(|kerr| kerr.mu * efficiency(kerr.kappa))
                    .sum();
                let interference = factor * source.psd_uw_ghz * source.psd_uw_ghz;
                if other != index {
                    noise.xci += interference;
                } else if network.scenario.model.sci {
                    noise.sci += interference / 2.0;
                }
            }
        }
        noise
    }
}
