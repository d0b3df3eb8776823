//! The coefficients of a fibre, summed over its stages.

use super::kernel::sci_factor;
use super::stage::{self, Kerr};
use crate::math::min;
use crate::scenario::{Link, Scenario};
use crate::units::Db;

/// Either direction of a link.
#[derive(Clone, Debug, Default)]
pub(crate) struct FiberCoefficients {
    pub length_km: f64,
    /// Of all its amplifiers.
    pub ase_uw_ghz: f64,
    /// The booster's part of that.
    pub booster_ase_uw_ghz: f64,
    /// μ of all spans.
    pub mu: f64,
    pub(super) kerr: Vec<Kerr>,
    pub dispersion_ps_nm: f64,
    /// The most that the channels' launch powers in one polarisation may add up to.
    pub max_power_mw: f64,
}

impl FiberCoefficients {
    pub fn new(link: &Link, scenario: &Scenario) -> Self {
        let booster_ase_uw_ghz = stage::roadm(link, scenario).map_or(0.0, |roadm| roadm.ase_uw_ghz);
        let spans = stage::spans(link, scenario);
        // The last amplifier gives out the launch powers themselves.
        let of_last = link.fiber.over(&scenario.fiber).max_output_dbm;
        let of_others = spans
            .iter()
            .filter_map(|(span, _)| Some(span.max_input_dbm? - span.offset.0));
        let mut fiber = Self {
            length_km: link.total_km(&scenario.fiber),
            ase_uw_ghz: booster_ase_uw_ghz,
            booster_ase_uw_ghz,
            max_power_mw: Db(min(of_others.chain(of_last))).ratio() / 2.0,
            ..Self::default()
        };
        for (span, count) in spans {
            let count = count as f64;
            let Kerr { mu, kappa } = span.kerr;
            fiber.ase_uw_ghz += count * span.ase_uw_ghz;
            fiber.dispersion_ps_nm += count * span.dispersion_ps_nm;
            fiber.mu += count * mu;
            match fiber.kerr.last_mut() {
                Some(last) if (last.kappa / kappa - 1.0).abs() < 1e-14 => last.mu += count * mu,
                _ => fiber.kerr.push(Kerr {
                    mu: count * mu,
                    kappa,
                }),
            }
        }
        fiber
    }

    /// Self-channel interference over signal, per squared PSD: eqs. 1 and 4.
    pub fn sci(&self, symbol_rate_gbd: f64) -> f64 {
        self.kerr
            .iter()
            .map(|kerr| kerr.mu * sci_factor(kerr.kappa, symbol_rate_gbd))
            .sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scenario::{Model, Roadm, Span, Spans};

    fn fiber(link: &Link) -> FiberCoefficients {
        FiberCoefficients::new(link, &Scenario::default())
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
        let span = FiberCoefficients::new(
            &Link::with_spans("A", "B", 1),
            &Scenario {
                model,
                ..Scenario::default()
            },
        );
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

    #[test]
    fn a_booster_fed_minus_twenty_dbm_has_an_osnr_of_thirty_two_db() {
        let link = fiber(&Link {
            roadm: Some(Roadm::default()),
            ..Link::with_spans("A", "B", 1)
        });
        let osnr_db = 10.0 * (1e3 / (2.0 * link.booster_ase_uw_ghz * 12.5)).log10();
        assert!((osnr_db - (57.95 - 20.0 - 6.0)).abs() < 0.01, "{osnr_db}");
        assert_close(link.ase_uw_ghz - link.booster_ase_uw_ghz, 0.031_912_2);
    }

    #[test]
    fn a_power_offset_trades_noise_for_interference_and_output() {
        let span = listed(Span {
            power_offset_db: 10.0,
            max_output_dbm: Some(20.0),
            ..Span::new(100.0)
        });
        assert_close(span.ase_uw_ghz, 0.003_191_22);
        assert_close(span.mu, 7.478_425e-5);
        assert_close(span.max_power_mw, 5.0);
    }

    #[test]
    fn standard_fibre_disperses_by_its_data_sheet_value() {
        // 16.7 ps/(nm km) at 1550 nm is a β₂ of -21.3 ps²/km.
        let dispersion_ps_nm = fiber(&Link::with_spans("A", "B", 10)).dispersion_ps_nm;
        assert!(
            (dispersion_ps_nm - 16_700.0).abs() < 50.0,
            "{dispersion_ps_nm}"
        );
    }
}
