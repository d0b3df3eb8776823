//! A fibre's dispersion and nonlinearity at one frequency, as GNPy derives them.

use std::f64::consts::PI;

use super::frequency::Curve;
use super::keys;
use crate::error::Error;
use crate::import::tree::Tree;
use crate::math::ln;

const LIGHT_M_S: f64 = 299_792_458.0;
/// Where a fibre's figures hold unless it says otherwise.
const WAVELENGTH_M: f64 = 1550e-9;
/// GNPy's nonlinear index n₂ and core radius, the same for every fibre.
const NONLINEAR_INDEX_M2_W: f64 = 2.6e-20;
const CORE_RADIUS_M: f64 = 4.2e-6;

/// A fibre of GNPy's example library.
#[derive(Clone, Copy)]
pub(super) struct Example {
    pub name: &'static str,
    dispersion_s_m2: f64,
    area_m2: f64,
}

impl Example {
    /// The one of this name, or else standard fibre.
    pub fn named(name: &str) -> Self {
        let all = [
            ("SSMF", 16.7e-6, 83e-12),
            ("NZDF", 5e-6, 72e-12),
            ("LOF", 22e-6, 125e-12),
        ];
        let found = all.iter().find(|(own, ..)| own.eq_ignore_ascii_case(name));
        let (name, dispersion_s_m2, area_m2) = *found.unwrap_or(&all[0]);
        Self {
            name,
            dispersion_s_m2,
            area_m2,
        }
    }
}

/// What a fibre or its variety states.
#[derive(Clone, Default)]
pub(super) struct Glass {
    dispersion_s_m2: Option<Curve>,
    slope_s_m3: Option<f64>,
    area_m2: Option<f64>,
    gamma_per_w_m: Option<f64>,
    reference_hz: Option<f64>,
    /// What a variety adds to the attenuation of fibres that state one number.
    ripple_db_km: Option<Curve>,
}

impl Glass {
    pub fn read(params: &Tree, place: &str) -> Result<Self, Error> {
        let bounded = |key, range, unit| keys::bounded(params, key, place, range, unit);
        let wavelength_m = bounded("ref_wavelength", 3e-7..=3e-6, " m")?;
        let reference_hz = bounded("ref_frequency", 1e14..=1e15, " Hz")?;
        Ok(Self {
            dispersion_s_m2: Curve::read(params, "dispersion", place)?,
            slope_s_m3: params.number("dispersion_slope", place)?,
            area_m2: bounded("effective_area", 1e-12..=1e-6, " m²")?,
            gamma_per_w_m: bounded("gamma", 1e-8..=1.0, " /(W m)")?,
            reference_hz: wavelength_m.map(|m| LIGHT_M_S / m).or(reference_hz),
            ripple_db_km: Curve::read(params, "loss_coef_ripple", place)?,
        })
    }
}

/// A fibre's own figures over its variety's, and those over an example's.
#[derive(Clone, Copy)]
pub(super) struct Layers<'a> {
    pub own: &'a Glass,
    pub variety: Option<&'a Glass>,
    pub example: Example,
}

impl<'a> Layers<'a> {
    fn first<T>(&self, stated: impl Fn(&'a Glass) -> Option<T>) -> Option<T> {
        stated(self.own).or_else(|| stated(self.variety?))
    }

    pub fn needs_example(&self) -> bool {
        self.first(|it| it.dispersion_s_m2.as_ref()).is_none()
            || self.first(|it| it.area_m2.or(it.gamma_per_w_m)).is_none()
    }

    /// GNPy takes γ from an effective area wherever there is one.
    pub fn overrules_gamma(&self) -> bool {
        self.own.gamma_per_w_m.is_some() && self.first(|it| it.area_m2).is_some()
    }

    pub fn ripple_db_km(&self) -> Option<&'a Curve> {
        self.first(|it| it.ripple_db_km.as_ref())
    }

    pub fn reference_hz(&self) -> f64 {
        self.own.reference_hz.unwrap_or(LIGHT_M_S / WAVELENGTH_M)
    }

    pub fn beta2_ps2_km(&self, frequency_hz: f64) -> f64 {
        let (here_m, reference_m) = (LIGHT_M_S / frequency_hz, LIGHT_M_S / self.reference_hz());
        let curve = self.first(|it| it.dispersion_s_m2.as_ref());
        let stated = curve.map_or(self.example.dispersion_s_m2, |it| it.at(frequency_hz));
        let (dispersion_s_m2, wavelength_m) = match self.own.slope_s_m3 {
            _ if curve.is_some_and(Curve::varies) => (stated, here_m),
            Some(slope) => (stated + slope * (here_m - reference_m), here_m),
            // Without a slope, β₂ is the same at every frequency.
            None => (stated, reference_m),
        };
        -dispersion_s_m2 * wavelength_m * wavelength_m / (2.0 * PI * LIGHT_M_S) * 1e27
    }

    pub fn gamma_per_w_km(&self, frequency_hz: f64) -> f64 {
        // γ times the effective area.
        let product = |hz: f64| 2.0 * PI * NONLINEAR_INDEX_M2_W * hz / LIGHT_M_S;
        let reference_hz = self.reference_hz();
        let from_gamma = self.first(|it| Some(product(reference_hz) / it.gamma_per_w_m?));
        let stated_m2 = self.first(|it| it.area_m2).or(from_gamma);
        // A Gaussian mode's area is the core's over ln V, and V is proportional to the frequency.
        let core_m2 = PI * CORE_RADIUS_M * CORE_RADIUS_M;
        let ln_v =
            core_m2 / stated_m2.unwrap_or(self.example.area_m2) + ln(frequency_hz / reference_hz);
        product(frequency_hz) * ln_v.max(0.0) / core_m2 * 1e3
    }
}
