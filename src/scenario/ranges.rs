//! The values that each number of a scenario may take. Validation and the JSON Schema share them.

/// The least and the most, both allowed, and the words that follow them in an error.
#[derive(Clone, Copy)]
pub(super) struct Range(pub f64, pub f64, pub &'static str);

/// No amplifier makes up for this much, and far beyond it the noise overflows.
pub(super) const MOST_SPAN_LOSS_DB: f64 = 100.0;

/// The range of the number under `key`, which is the same wherever the key appears.
pub(super) fn of(key: &str) -> Option<Range> {
    Some(match key {
        "attenuation_db_km" => Range(0.01, 1e3, " dB/km"),
        "gamma_per_w_km" => Range(1e-5, 1e3, " /(W km)"),
        "span_km" => Range(1e-3, 1e3, " km"),
        "n_sp" => Range(0.01, 1e3, ""),
        "length_km" => Range(1e-3, 1e5, " km"),
        "loss_db" => Range(1e-3, MOST_SPAN_LOSS_DB, " dB"),
        "input_loss_db" | "output_loss_db" => Range(0.0, MOST_SPAN_LOSS_DB, " dB"),
        "noise_figure_db" | "booster_noise_figure_db" => Range(-10.0, 50.0, " dB"),
        "power_offset_db" => Range(-50.0, 50.0, " dB"),
        "max_output_dbm" => Range(-30.0, 60.0, " dBm"),
        "osnr_db" | "tx_osnr_db" | "add_drop_osnr_db" => Range(0.0, 100.0, " dB in 0.1 nm"),
        "symbol_rate_gbd" => Range(0.1, 1e3, " GBd"),
        "cost" => Range(0.0, 1e6, ""),
        "dispersion_ps_nm" | "max_dispersion_ps_nm" => Range(0.0, 1e8, " ps/nm"),
        "penalty_db" => Range(0.0, 50.0, " dB"),
        "max_carriers" => Range(1.0, super::limit::CARRIERS_PER_DEMAND as f64, ""),
        "candidate_routes" => Range(1.0, super::limit::CANDIDATE_ROUTES as f64, ""),
        "target_transceivers" => Range(1.0, super::limit::CHANNELS as f64, ""),
        "target_gbps" => Range(0.01, 1e9, " Gb/s"),
        "frequency_thz" | "start_thz" => Range(100.0, 1e3, " THz"),
        "transceiver_snr_db" => Range(0.0, 100.0, " dB"),
        "guard_ghz" => Range(0.0, 1e3, " GHz"),
        "margin_db" => Range(0.0, 50.0, " dB"),
        "low_ghz" | "high_ghz" | "center_ghz" => Range(0.0, 1e9, " GHz"),
        "psd_uw_ghz" => Range(1e-12, 1e6, " µW/GHz"),
        "max_psd_uw_ghz" => Range(1e-3, 1e6, " µW/GHz"),
        "band_ghz" | "target_ghz" => Range(1.0, 1e6, " GHz"),
        "spectrum" | "power" | "worst_margin" | "total_margin" | "transceiver_cost" => {
            Range(0.0, 1e6, "")
        }
        "fixed_spacing_ghz" => Range(1.0, 1e4, " GHz"),
        "efficiency" => Range(0.1, 100.0, " bit/s/Hz"),
        "snr_threshold" => Range(0.01, 1e6, ", a ratio and not dB"),
        "x" | "y" => Range(-1e9, 1e9, ""),
        "latitude" => Range(-90.0, 90.0, " degrees"),
        "longitude" => Range(-180.0, 180.0, " degrees"),
        "gbps" => Range(0.01, 1e5, " Gb/s"),
        "slot" => Range(0.0, super::limit::SLOTS as f64, ""),
        _ => return None,
    })
}
