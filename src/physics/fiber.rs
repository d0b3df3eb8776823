//! The noise coefficients of a fibre, from its physical parameters.

use std::f64::consts::PI;

use super::kernel::sci_factor;
use crate::math::exp_m1;
use crate::scenario::{Fiber, Link, Model, Span, Spans};
use crate::units::Db;

const PLANCK_J_S: f64 = 6.626_070_15e-34;
/// One µW/GHz, in W/Hz.
const UW_PER_GHZ: f64 = 1e-15;

/// The nonlinear coefficients of spans with equal attenuation and dispersion.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kerr {
    /// μ = 3γ² / (2π α |β₂|), summed over the spans, in (µW/GHz)⁻²: eqs. 1 and 4.
    pub mu: f64,
    /// κ = π² |β₂| / (2α), in GHz⁻²: eq. 4.
    pub kappa: f64,
}

/// One direction of a link, summed over its spans.
#[derive(Clone, Debug, Default)]
pub(crate) struct FiberCoefficients {
    pub length_km: f64,
    pub ase_uw_ghz: f64,
    /// μ of all spans.
    pub mu: f64,
    pub kerr: Vec<Kerr>,
}

impl FiberCoefficients {
    pub fn new(link: &Link, base: &Fiber, model: &Model) -> Self {
        let kind = link.fiber.over(base);
        let mut fiber = Self {
            length_km: link.total_km(base),
            ..Self::default()
        };
        if let Some(Spans::List(spans)) = &link.spans {
            spans
                .iter()
                .for_each(|span| fiber.add(1.0, span, &kind, model));
        } else {
            let count = link.span_count(base) as f64;
            fiber.add(count, &Span::new(fiber.length_km / count), &kind, model);
        }
        fiber
    }

    fn add(&mut self, count: f64, span: &Span, kind: &Fiber, model: &Model) {
        self.ase_uw_ghz += count * ase_uw_ghz(span, kind, model);
        let Kerr { mu, kappa } = kerr(span, kind, model);
        self.mu += count * mu;
        match self.kerr.last_mut() {
            Some(last) if (last.kappa / kappa - 1.0).abs() < 1e-14 => last.mu += count * mu,
            _ => self.kerr.push(Kerr {
                mu: count * mu,
                kappa,
            }),
        }
    }

    /// Self-channel interference over signal, per squared PSD: eqs. 1 and 4.
    pub fn sci(&self, symbol_rate_gbd: f64) -> f64 {
        self.kerr
            .iter()
            .map(|kerr| kerr.mu * sci_factor(kerr.kappa, symbol_rate_gbd))
            .sum()
    }
}

/// Amplifier noise of one span: eq. 5, or hν·F·gain/2 for a noise figure F.
fn ase_uw_ghz(span: &Span, kind: &Fiber, model: &Model) -> f64 {
    let gain_db = span.gain_db(kind);
    let photons = match span.noise_figure_db {
        Some(noise_figure_db) => Db(gain_db + noise_figure_db).ratio() / 2.0,
        None => exp_m1(Db(gain_db).ln_ratio()) * kind.n_sp,
    };
    photons * PLANCK_J_S * model.frequency_thz * 1e12 / UW_PER_GHZ
}

fn kerr(span: &Span, kind: &Fiber, model: &Model) -> Kerr {
    let loss_nepers = Db(span.fiber_loss_db(kind)).ln_ratio();
    let alpha_per_m = loss_nepers / (span.length_km * 1e3);
    let beta2_s2_m = span.beta2_ps2_km.unwrap_or(kind.beta2_ps2_km).abs() * 1e-27;
    let mut gamma_per_w_m = span.gamma_per_w_km.unwrap_or(kind.gamma_per_w_km) * 1e-3;
    if model.manakov {
        gamma_per_w_m *= 8.0 / 9.0 * -exp_m1(-loss_nepers);
    }
    // The Kerr effect sees the power that is left after the input loss.
    let strength = gamma_per_w_m * UW_PER_GHZ * Db(-span.input_loss_db).ratio();
    Kerr {
        mu: 3.0 * strength * strength / (2.0 * PI * alpha_per_m * beta2_s2_m),
        kappa: PI * PI * beta2_s2_m / (2.0 * alpha_per_m) * 1e18,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fiber(link: &Link) -> FiberCoefficients {
        FiberCoefficients::new(link, &Fiber::default(), &Model::default())
    }

    fn listed(span: Span) -> FiberCoefficients {
        fiber(&Link {
            spans: Some(Spans::List(vec![span])),
            ..Link::default()
        })
    }

    fn assert_close(value: f64, expected: f64) {
        assert!(
            (value / expected - 1.0).abs() < 2e-6,
            "{value} is not {expected}"
        );
    }

    #[test]
    fn one_standard_span_has_the_reference_coefficients() {
        let span = fiber(&Link::with_spans("A", "B", 1));
        assert_close(span.ase_uw_ghz, 0.031_912_2);
        assert_close(span.mu, 7.478_425e-7);
        assert_close(span.kerr[0].kappa, 2.074_966e-3);
    }

    #[test]
    fn a_length_is_cut_into_the_fewest_equal_spans() {
        assert_close(
            fiber(&Link::with_length("A", "B", 300.0)).ase_uw_ghz,
            3.0 * 0.031_912_2,
        );
        // Three spans of 70 km lose 15.4 dB each, against the standard 22 dB.
        let per_span = 0.031_912_2 * (10f64.powf(1.54) - 1.0) / (10f64.powf(2.2) - 1.0);
        assert_close(
            fiber(&Link::with_length("A", "B", 210.0)).ase_uw_ghz,
            3.0 * per_span,
        );
    }

    #[test]
    fn manakov_scales_gamma_by_eight_ninths_and_the_effective_length() {
        let model = Model {
            manakov: true,
            ..Model::default()
        };
        let span =
            FiberCoefficients::new(&Link::with_spans("A", "B", 1), &Fiber::default(), &model);
        assert_close(
            span.mu,
            7.478_425e-7 * (8.0 / 9.0 * (1.0 - 10f64.powf(-2.2))).powi(2),
        );
    }

    #[test]
    fn a_noise_figure_gives_the_textbook_osnr() {
        // OSNR in 0.1 nm = 58 + power in dBm - loss - noise figure; 58 is rounded from 57.95.
        let span = listed(Span {
            loss_db: Some(20.0),
            noise_figure_db: Some(5.0),
            ..Span::new(80.0)
        });
        let osnr_db = 10.0 * (1e3 / (2.0 * span.ase_uw_ghz * 12.5)).log10();
        assert!((osnr_db - (57.95 - 20.0 - 5.0)).abs() < 0.01, "{osnr_db}");
    }

    #[test]
    fn only_loss_before_the_fibre_lowers_interference() {
        let before = listed(Span {
            input_loss_db: 5.0,
            ..Span::new(100.0)
        });
        let after = listed(Span {
            output_loss_db: 5.0,
            ..Span::new(100.0)
        });
        assert_close(before.ase_uw_ghz, after.ase_uw_ghz);
        assert_close(before.mu, 7.478_425e-8);
        assert_close(after.mu, 7.478_425e-7);
    }
}
