//! The Gaussian-noise model of Yan et al., eqs. 1 to 7.
//!
//! Frequencies are in GHz, and power spectral densities (PSDs) in µW/GHz per polarisation.

mod dilog;
mod fiber;
pub(crate) mod gn;
mod network;

pub(crate) use network::{FiberId, Network, Route};
