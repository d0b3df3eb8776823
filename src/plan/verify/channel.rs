//! The rules that one channel must keep by itself.

use std::collections::HashSet;

use super::fault::{Fault, FaultKind, fault};
use super::{GHZ_TOLERANCE, PSD_TOLERANCE, RELATIVE_TOLERANCE};
use crate::physics::plain::Signal;
use crate::physics::{Bar, GridKind, Network};
use crate::plan::Channel;
use crate::plan::measure::slots_held;
use crate::scenario::Scenario;

/// The slot that a channel must keep. Only the fixed grid has pinned slots.
pub(super) fn pinned_slot(scenario: &Scenario, grid: GridKind, channel: &Channel) -> Option<usize> {
    scenario.demands[channel.demand]
        .slot
        .filter(|_| matches!(grid, GridKind::Fixed { .. }))
}

pub(super) fn channel_faults(
    scenario: &Scenario,
    grid: GridKind,
    channel: &Channel,
    signal: &Signal,
) -> Vec<Fault> {
    let (demand, limits) = (&scenario.demands[channel.demand], &scenario.limits);
    let mut faults = Vec::new();
    let mut report = |kind, message: &str| faults.push(fault(kind, &[channel.demand], message));

    let route = &channel.route;
    let is_simple = route.iter().collect::<HashSet<_>>().len() == route.len();
    if !is_simple || route.first() != Some(&demand.from) || route.last() != Some(&demand.to) {
        report(
            FaultKind::Route,
            "the route is no simple path between the demand's ends",
        );
    }

    if channel.psd_uw_ghz > limits.max_psd_uw_ghz * (1.0 + RELATIVE_TOLERANCE) {
        report(
            FaultKind::Range,
            &format!(
                "the PSD is above the limit of {} µW/GHz",
                limits.max_psd_uw_ghz
            ),
        );
    }
    match signal.mode.bar {
        Some(Bar::Rate) => report(
            FaultKind::Mode,
            &format!("its mode carries only {} Gb/s", signal.mode.gbps),
        ),
        Some(Bar::Dispersion) => report(
            FaultKind::Mode,
            "its route has more dispersion than its mode takes",
        ),
        None => {}
    }
    if signal.low_ghz() < -GHZ_TOLERANCE
        || !channel.lit && channel.slot.is_none() && channel.slot_count.is_some()
    {
        report(FaultKind::Range, "reaches below 0 GHz");
    }
    if let Some(slots) = slots_held(scenario, grid, signal).filter(|_| !channel.lit) {
        let slot_ghz = slots.slot_ghz;
        if (channel.center_ghz - slots.center_ghz()).abs() > GHZ_TOLERANCE {
            report(
                FaultKind::Grid,
                &format!("the carrier is not in the middle of its {slot_ghz} GHz slots"),
            );
        } else if matches!(grid, GridKind::Fixed { .. }) && slots.count > 1 {
            report(
                FaultKind::Grid,
                &format!("does not fit one slot of {slot_ghz} GHz"),
            );
        }
    }
    if channel.fails() {
        report(
            FaultKind::Snr,
            &format!("the SNR is {:.3} dB short", (-channel.margin_db).max(1e-3)),
        );
    }
    faults
}

pub(super) fn pin_faults(
    network: &Network,
    grid: GridKind,
    channel: &Channel,
    signal: &Signal,
) -> Vec<Fault> {
    let demand = &network.scenario.demands[channel.demand];
    let key = (channel.demand, channel.is_backup());
    let lit = network
        .lit
        .binary_search_by_key(&key, |lit| (lit.carrier.demand, lit.carrier.is_backup));
    let changes = if let Ok(index) = lit {
        let pins = &network.lit[index].signal;
        vec![
            ("route", pins.route != signal.route),
            ("format", pins.mode.format != signal.mode.format),
            (
                "carrier",
                (pins.center_ghz - signal.center_ghz).abs() > GHZ_TOLERANCE,
            ),
            (
                "PSD",
                (pins.psd_uw_ghz / signal.psd_uw_ghz - 1.0).abs() > PSD_TOLERANCE,
            ),
        ]
    } else {
        let leaves_route = demand
            .route
            .as_ref()
            .is_some_and(|pinned| *pinned != channel.route)
            || demand
                .links
                .as_ref()
                .is_some_and(|pinned| *pinned != channel.links);
        let slot = pinned_slot(network.scenario, grid, channel);
        vec![
            ("route", leaves_route && !channel.is_backup()),
            (
                "format",
                demand
                    .format
                    .as_ref()
                    .is_some_and(|pinned| *pinned != channel.format),
            ),
            (
                "slot",
                slot.is_some_and(|pinned| channel.slot != Some(pinned)),
            ),
        ]
    };
    let changed = changes.into_iter().filter(|(_, is_changed)| *is_changed);
    changed
        .map(|(pin, _)| {
            fault(
                FaultKind::Pin,
                &[channel.demand],
                format!("the pinned {pin} was changed"),
            )
        })
        .collect()
}

/// Where the channel may not lie: above a hard band, and on reserved ranges.
pub(super) fn spectrum_faults(
    scenario: &Scenario,
    grid: GridKind,
    channel: &Channel,
    signal: &Signal,
) -> Vec<Fault> {
    let limits = &scenario.limits;
    let grid = if channel.lit {
        GridKind::Gridless
    } else {
        grid
    };
    let held = grid.held(signal.range(), limits.guard_ghz);
    let mut faults = Vec::new();
    let top_ghz = held.high_ghz - grid.unused_guard_ghz(limits.guard_ghz);
    if limits.enforce_band && top_ghz > limits.band_ghz + GHZ_TOLERANCE {
        let message = format!("it reaches above the band of {} GHz", limits.band_ghz);
        faults.push(fault(FaultKind::Range, &[channel.demand], message));
    }
    let touched = limits.reserved.iter().find(|range| {
        held.overlaps(
            grid.held_by_reserved(range, limits.guard_ghz),
            GHZ_TOLERANCE,
        ) && channel.links.iter().any(|&link| range.is_on(link))
    });
    faults.extend(touched.map(|range| {
        let message = format!(
            "it touches the reserved range from {} to {} GHz",
            range.low_ghz, range.high_ghz
        );
        fault(FaultKind::Reserved, &[channel.demand], message)
    }));
    faults
}
