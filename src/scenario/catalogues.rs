//! The built-in transceiver modes. `docs/line-system.md` lists them with their sources.

use std::sync::LazyLock;

use super::{Catalogue, DispersionPenalty, TransceiverMode};

/// Gb/s, modulation, GBd, slot in GHz, required OSNR in dB, and the dispersion limit in ns/nm.
type Row = (f64, &'static str, f64, f64, f64, f64);

/// OpenROADM MSA optical specification 9.0, by its release 18.0 catalogue. Each slot is the
/// catalogue's channel width, rounded up to 12.5 GHz.
const OPENROADM_STAIRCASE_FEC: Row = (100.0, "QPSK", 28.0, 50.0, 17.0, 18.0);
const OPENROADM_OPEN_FEC: [Row; 9] = [
    (100.0, "QPSK", 31.6, 50.0, 12.0, 48.0),
    (200.0, "QPSK", 63.1, 87.5, 16.0, 24.0),
    (200.0, "16QAM", 31.6, 50.0, 20.5, 24.0),
    (300.0, "8QAM", 63.1, 87.5, 21.0, 18.0),
    (400.0, "QPSK", 118.2, 150.0, 17.2, 24.0),
    (400.0, "16QAM", 63.1, 87.5, 24.0, 12.0),
    (600.0, "PCS-16QAM", 118.8, 150.0, 21.8, 22.0),
    (800.0, "PCS-16QAM", 131.3, 162.5, 25.1, 20.0),
    (800.0, "16QAM", 118.2, 150.0, 27.0, 12.0),
];

/// OpenZR+ MSA 3.0, tables 11-1 to 11-10, at second hand.
const OPENZR_PLUS: [Row; 5] = [
    (100.0, "QPSK", 30.069, 75.0, 12.5, 100.0),
    (200.0, "QPSK", 60.139, 75.0, 16.0, 50.0),
    (300.0, "8QAM", 60.139, 75.0, 21.0, 40.0),
    (400.0, "8QAM", 80.185, 100.0, 22.5, 30.0),
    (400.0, "16QAM", 60.139, 75.0, 24.0, 20.0),
];

fn mode(row: Row, tx_osnr_db: f64) -> TransceiverMode {
    let (gbps, modulation, symbol_rate_gbd, slot_ghz, osnr_db, limit_ns_nm) = row;
    TransceiverMode {
        tx_osnr_db: Some(tx_osnr_db),
        max_dispersion_ps_nm: Some(1e3 * limit_ns_nm),
        ..TransceiverMode::new(
            format!("{gbps}G {modulation}"),
            gbps,
            symbol_rate_gbd,
            slot_ghz,
            osnr_db,
        )
    }
}

fn openroadm() -> Vec<TransceiverMode> {
    let mut staircase = mode(OPENROADM_STAIRCASE_FEC, 33.0);
    staircase.name += " SC-FEC";
    // With oFEC, dispersion is free up to 4 ns/nm and costs 0.5 dB at the limit.
    let with_open_fec = |row: Row| {
        let mut mode = mode(row, 37.0);
        let at_limit = mode
            .max_dispersion_ps_nm
            .take()
            .map(|limit| DispersionPenalty::new(limit, 0.5));
        mode.dispersion_penalties = [DispersionPenalty::new(4e3, 0.0)]
            .into_iter()
            .chain(at_limit)
            .collect();
        mode
    };
    [staircase]
        .into_iter()
        .chain(OPENROADM_OPEN_FEC.map(with_open_fec))
        .collect()
}

impl Catalogue {
    /// Its modes, from the lowest rate up.
    pub fn modes(self) -> &'static [TransceiverMode] {
        static OPENROADM_MODES: LazyLock<Vec<TransceiverMode>> = LazyLock::new(openroadm);
        static OPENZR_MODES: LazyLock<[TransceiverMode; 5]> =
            LazyLock::new(|| OPENZR_PLUS.map(|row| mode(row, 34.0)));
        match self {
            Self::OpenRoadm => &OPENROADM_MODES,
            Self::OpenZrPlus => &*OPENZR_MODES,
        }
    }
}
