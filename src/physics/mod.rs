//! The Gaussian-noise model of Yan et al., eqs. 1 to 7. No formula of it stands anywhere else.
//!
//! Frequencies are in GHz, and power spectral densities (PSDs) in µW/GHz per polarisation. Noise is
//! always over the signal, so that its kinds add up to 1/SNR.

mod dilog;
mod fiber;
mod grid;
pub(crate) mod kernel;
mod lightpath;
mod lit;
mod mode;
mod network;
mod noise;
pub(crate) mod plain;
pub(crate) mod profile;
mod route;
mod sharing;
mod stage;
pub(crate) mod working;

pub(crate) use grid::{GridKind, Range, SlotRange};
pub(crate) use lightpath::{Carrier, Lightpath};
pub(crate) use lit::{LitChannel, Obstacles};
pub(crate) use mode::{Bar, Mode, RATE_TOLERANCE, dispersion_limit_ps_nm};
pub(crate) use network::{Network, RouteSums};
pub(crate) use noise::{LineNoise, RouteNoise, launch_power_dbm, osnr, power_mw};
pub(crate) use route::{FiberId, PerFiber, Route};
pub(crate) use sharing::Sharing;
