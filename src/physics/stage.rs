//! A fibre as a row of stages, each a loss and the amplifier that makes up for it.

use std::f64::consts::PI;

use crate::math::exp_m1;
use crate::scenario::{Fiber, Link, Model, Roadm, Scenario, Span, Spans};
use crate::units::Db;

pub(super) const PLANCK_J_S: f64 = 6.626_070_15e-34;
const LIGHT_NM_PER_PS: f64 = 299_792.458;
/// One µW/GHz, in W/Hz.
const UW_PER_GHZ: f64 = 1e-15;

/// The nonlinear coefficients of spans with equal attenuation and dispersion.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Kerr {
    /// μ = 3γ² / (2π α |β₂|), summed over the spans, in (µW/GHz)⁻²: eqs. 1 and 4.
    pub mu: f64,
    /// κ = π² |β₂| / (2α), in GHz⁻²: eq. 4.
    pub kappa: f64,
}

/// What an amplifier's noise is stated by.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Amplifier {
    SpontaneousEmission(f64),
    NoiseFigure(Db),
}

/// What a span's nonlinear coefficients follow from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Glass {
    /// Without lumped losses.
    pub loss: Db,
    pub gamma_per_w_km: f64,
    /// From 0 up.
    pub beta2_ps2_km: f64,
    /// The power that enters it, over the launch power.
    pub level: Db,
}

/// A span or a ROADM. Its noise is referred to the channels' launch PSDs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stage {
    pub length_km: f64,
    /// The power that enters it, over the launch power.
    pub offset: Db,
    pub loss: Db,
    pub amplifier: Amplifier,
    /// Nothing for a ROADM.
    pub glass: Option<Glass>,
    pub ase_uw_ghz: f64,
    pub kerr: Kerr,
    pub dispersion_ps_nm: f64,
    /// The largest total power that may enter it.
    pub max_input_dbm: Option<f64>,
}

/// The ROADM and booster at the start of each of a link's fibres.
pub(super) fn roadm(link: &Link, scenario: &Scenario) -> Option<Stage> {
    let Roadm {
        loss_db,
        booster_noise_figure_db,
    } = link.roadm.or(scenario.roadm)?;
    let photons = (Db(loss_db) + Db(booster_noise_figure_db)).ratio() / 2.0;
    Some(Stage {
        length_km: 0.0,
        offset: Db(0.0),
        loss: Db(loss_db),
        amplifier: Amplifier::NoiseFigure(Db(booster_noise_figure_db)),
        glass: None,
        ase_uw_ghz: psd_of_photons(photons, &scenario.model),
        kerr: Kerr::default(),
        dispersion_ps_nm: 0.0,
        max_input_dbm: None,
    })
}

/// A link's spans from its `from` to its `to`, each with how many times it stands in a row.
pub(super) fn spans(link: &Link, scenario: &Scenario) -> Vec<(Stage, usize)> {
    let kind = link.fiber.over(&scenario.fiber);
    let stage = |span: &Span| span_stage(span, &kind, &scenario.model);
    if let Some(Spans::List(spans)) = &link.spans {
        return spans.iter().map(|span| (stage(span), 1)).collect();
    }
    let count = link.span_count(&scenario.fiber);
    vec![(
        stage(&Span::new(link.total_km(&scenario.fiber) / count as f64)),
        count,
    )]
}

fn span_stage(span: &Span, kind: &Fiber, model: &Model) -> Stage {
    let (offset, loss) = (Db(span.power_offset_db), Db(span.gain_db(kind)));
    // Eq. 5, or F·gain/2 for a noise figure F.
    let photons = match span.noise_figure_db {
        Some(noise_figure_db) => (loss + Db(noise_figure_db)).ratio() / 2.0,
        None => exp_m1(loss.ln_ratio()) * kind.n_sp,
    };
    let beta2_ps2_km = span.beta2_ps2_km.unwrap_or(kind.beta2_ps2_km).abs();
    let glass = Glass {
        loss: Db(span.fiber_loss_db(kind)),
        gamma_per_w_km: span.gamma_per_w_km.unwrap_or(kind.gamma_per_w_km),
        beta2_ps2_km,
        level: Db(span.power_offset_db - span.input_loss_db),
    };
    Stage {
        length_km: span.length_km,
        offset,
        loss,
        amplifier: span
            .noise_figure_db
            .map_or(Amplifier::SpontaneousEmission(kind.n_sp), |db| {
                Amplifier::NoiseFigure(Db(db))
            }),
        glass: Some(glass),
        ase_uw_ghz: psd_of_photons(photons, model) / offset.ratio(),
        kerr: kerr(glass, span.length_km, model),
        // D = 2π ν² |β₂| / c.
        dispersion_ps_nm: 2.0 * PI * model.frequency_thz * model.frequency_thz / LIGHT_NM_PER_PS
            * beta2_ps2_km
            * span.length_km,
        max_input_dbm: span.max_output_dbm.or(kind.max_output_dbm),
    }
}

/// The PSD of so many photons in each mode of the field.
fn psd_of_photons(photons: f64, model: &Model) -> f64 {
    photons * PLANCK_J_S * model.frequency_thz * 1e12 / UW_PER_GHZ
}

fn kerr(glass: Glass, length_km: f64, model: &Model) -> Kerr {
    let loss_nepers = glass.loss.ln_ratio();
    let alpha_per_m = loss_nepers / (length_km * 1e3);
    let beta2_s2_m = glass.beta2_ps2_km * 1e-27;
    let mut gamma_per_w_m = glass.gamma_per_w_km * 1e-3;
    if model.manakov {
        gamma_per_w_m *= 8.0 / 9.0 * -exp_m1(-loss_nepers);
    }
    // The Kerr effect sees the power that is left after the input loss.
    let strength = gamma_per_w_m * UW_PER_GHZ * glass.level.ratio();
    Kerr {
        mu: 3.0 * strength * strength / (2.0 * PI * alpha_per_m * beta2_s2_m),
        kappa: PI * PI * beta2_s2_m / (2.0 * alpha_per_m) * 1e18,
    }
}
