//! The rules on what a plan has for each demand.

use super::STATED_TOLERANCE;
use super::fault::{Fault, FaultKind, fault};
use crate::error::quote;
use crate::plan::{Channel, Plan};
use crate::scenario::{Demand, Protection, Scenario};

/// What a plan has for one demand.
#[derive(Clone, Default)]
struct Service<'a> {
    working: Vec<&'a Channel>,
    backups: Vec<&'a Channel>,
    times_blocked: usize,
}

pub(super) fn demand_faults(scenario: &Scenario, plan: &Plan) -> Vec<Fault> {
    let mut faults = Vec::new();
    let mut services = vec![Service::default(); scenario.demands.len()];
    for channel in &plan.channels {
        let Service {
            working, backups, ..
        } = &mut services[channel.demand];
        if channel.is_backup() {
            backups
        } else {
            working
        }
        .push(channel);
    }
    for blocked in &plan.blocked {
        match services.get_mut(blocked.demand) {
            Some(service) => service.times_blocked += 1,
            None => faults.push(fault(
                FaultKind::Coverage,
                &[blocked.demand],
                "is not in the scenario",
            )),
        }
    }
    for (index, (service, demand)) in services.iter().zip(&scenario.demands).enumerate() {
        let most = if demand.is_lit() {
            1
        } else {
            scenario.limits.max_carriers
        };
        let found = match (
            service.working.len() + service.backups.len(),
            service.times_blocked,
        ) {
            (0, 0) => Some((
                FaultKind::Coverage,
                "is neither served nor blocked".to_owned(),
            )),
            (0, 1) => demand
                .is_lit()
                .then(|| (FaultKind::Pin, "is lit, and cannot be blocked".to_owned())),
            (_, 1..) => Some((FaultKind::Coverage, "is listed more than once".to_owned())),
            _ => coverage_fault(demand, &service.working, most)
                .map(|message| (FaultKind::Coverage, message))
                .or_else(|| {
                    Some((
                        FaultKind::Protection,
                        protection_fault(demand, service, most)?,
                    ))
                }),
        };
        faults.extend(found.map(|(kind, message)| fault(kind, &[index], message)));
    }
    faults
}

/// Why `channels` do not carry `demand` in at most `most` carriers.
fn coverage_fault(demand: &Demand, channels: &[&Channel], most: usize) -> Option<String> {
    let gbps = channels.iter().fold(0.0, |sum, channel| sum + channel.gbps);
    match channels.len() {
        2.. if most == 1 => Some("is listed more than once".to_owned()),
        count if count > most => Some(format!(
            "has {count} carriers, and limits.max_carriers is {most}"
        )),
        _ => (gbps < demand.gbps * (1.0 - STATED_TOLERANCE / demand.gbps.max(1.0)))
            .then(|| format!("has {} Gb/s, and its channels carry {gbps}", demand.gbps)),
    }
}

fn protection_fault(demand: &Demand, service: &Service, most: usize) -> Option<String> {
    let Service {
        working, backups, ..
    } = service;
    let Some(protection) = demand.protection else {
        return (!backups.is_empty())
            .then(|| "has a backup, and asks for no protection".to_owned());
    };
    if backups.is_empty() {
        return Some("is protected, and has no backup".to_owned());
    } else if let Some(message) = coverage_fault(demand, backups, most) {
        return Some(format!("as a backup, it {message}"));
    }
    let mut pairs = working
        .iter()
        .flat_map(|first| backups.iter().map(move |second| (first, second)));
    let shared = pairs.find_map(|(first, second)| shared(first, second, protection))?;
    Some(format!("its working and backup routes share {shared}"))
}

fn shared(first: &Channel, second: &Channel, protection: Protection) -> Option<String> {
    if let Some(hop) = first
        .links
        .iter()
        .position(|link| second.links.contains(link))
    {
        let [from, to] = [hop, hop + 1].map(|place| quote(&first.route[place]));
        return Some(format!("the link between {from} and {to}"));
    }
    let inner = &first.route[1..first.route.len() - 1];
    let node = inner
        .iter()
        .find(|node| protection == Protection::Node && second.route.contains(node))?;
    Some(format!("the node {}", quote(node)))
}
