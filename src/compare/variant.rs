//! The ways to plan one scenario that are compared.

use std::fmt;

use crate::scenario::{Demand, Ordering, limit};
use crate::{Method, Scenario};

/// A method, and what it changes in the scenario.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Variant {
    /// The fixed grid as the scenario sets it.
    Fixed,
    /// The fixed grid with this spacing in GHz.
    Spacing(f64),
    /// The fixed grid, with like demands merged and split again to fill its slots.
    Merged,
    Reach,
    /// The reach table with the ordering first fit.
    FirstFit,
    /// The flexible method with `limits.common_psd`.
    CommonPsd,
    Flexible,
}

impl From<Method> for Variant {
    fn from(method: Method) -> Self {
        match method {
            Method::Fixed => Self::Fixed,
            Method::Reach => Self::Reach,
            Method::Flexible => Self::Flexible,
        }
    }
}

impl Variant {
    pub fn method(self) -> Method {
        match self {
            Self::Fixed | Self::Spacing(_) | Self::Merged => Method::Fixed,
            Self::Reach | Self::FirstFit => Method::Reach,
            Self::CommonPsd | Self::Flexible => Method::Flexible,
        }
    }

    /// What it plans in place of `scenario`, if that is another.
    pub fn changed(self, scenario: &Scenario) -> Option<Scenario> {
        if self == self.method().into() {
            return None;
        }
        let mut changed = scenario.clone();
        match self {
            Self::Spacing(spacing_ghz) => changed.grid.fixed_spacing_ghz = spacing_ghz,
            Self::Merged => merge_demands(&mut changed),
            Self::FirstFit => changed.ordering = Ordering::FirstFit,
            _ => changed.limits.common_psd = true,
        }
        Some(changed)
    }

    /// Reads what `Display` writes.
    pub fn parse(text: &str) -> Option<Self> {
        let spacing_ghz = text.strip_prefix("fixed-").and_then(|ghz| ghz.parse().ok());
        let spacing = spacing_ghz
            .filter(|ghz| (1.0..=1e4).contains(ghz))
            .map(Self::Spacing);
        let named = [
            Self::Fixed,
            Self::Merged,
            Self::Reach,
            Self::FirstFit,
            Self::CommonPsd,
            Self::Flexible,
        ];
        spacing.or_else(|| named.into_iter().find(|it| it.to_string() == text))
    }
}

impl fmt::Display for Variant {
    /// Its name in links.
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Spacing(spacing_ghz) => write!(formatter, "fixed-{spacing_ghz}"),
            Self::Merged => formatter.write_str("fixed-merged"),
            Self::FirstFit => formatter.write_str("first-fit"),
            Self::CommonPsd => formatter.write_str("common-psd"),
            _ => self.method().fmt(formatter),
        }
    }
}

/// Demands that differ only in name and rate become one, which may have as many carriers as they had.
fn merge_demands(scenario: &mut Scenario) {
    let own_carriers = scenario.limits.max_carriers;
    // Each without its name and rate, with its total rate and its carriers.
    let mut merged: Vec<(Demand, f64, usize)> = Vec::new();
    for mut demand in std::mem::take(&mut scenario.demands) {
        let gbps = std::mem::take(&mut demand.gbps);
        demand.name.clear();
        let is_free = !demand.is_lit() && demand.slot.is_none();
        let takes = |(other, _, carriers): &&mut (Demand, f64, usize)| {
            is_free && *other == demand && carriers + own_carriers <= limit::CARRIERS_PER_DEMAND
        };
        match merged.iter_mut().find(takes) {
            Some((_, total_gbps, carriers)) => {
                (*total_gbps, *carriers) = (*total_gbps + gbps, *carriers + own_carriers)
            }
            None => merged.push((demand, gbps, own_carriers)),
        }
    }
    for (demand, gbps, carriers) in merged {
        scenario.limits.max_carriers = scenario.limits.max_carriers.max(carriers);
        scenario.demands.push(Demand { gbps, ..demand });
    }
}
