//! Lit channels: turning a plan into them, and refusing those that cannot be lit as stated.

use std::convert::Infallible;

use super::{Blocked, Channel, Fault, Method, Plan, Role, evaluate, judge};
use crate::error::{Error, Place};
use crate::physics::plain::Signal;
use crate::physics::{Carrier, GridKind, Network, RATE_TOLERANCE};
use crate::scenario::{Backup, Demand, Scenario};

/// `scenario` with every channel of the valid `plan` lit, so that a later solve adds to it and moves
/// nothing. A split demand becomes one for each carrier, and a blocked one stays as it is.
pub fn freeze(scenario: &Scenario, plan: &Plan) -> Result<Scenario, Error> {
    let (plan, faults) = evaluate(scenario, plan)?;
    if let Some(fault) = faults.first() {
        return Err(Error::new(
            "plan",
            format!("{fault}; only a valid plan can be lit"),
        ));
    }
    let network = Network::new(scenario)?;
    let mut by_demand = vec![[Vec::new(), Vec::new()]; scenario.demands.len()];
    for channel in &plan.channels {
        by_demand[channel.demand][usize::from(channel.is_backup())].push(channel);
    }
    let mut frozen = Scenario {
        demands: Vec::new(),
        ..scenario.clone()
    };
    for (index, (demand, [working, backups])) in scenario.demands.iter().zip(by_demand).enumerate()
    {
        let Some(backups) = paired(&working, backups) else {
            let message =
                "its backups are split otherwise than its working channels; split both alike";
            return Err(Error::new(Place::item("demands", index), message));
        };
        if working.is_empty() {
            frozen.demands.push(demand.clone());
        }
        for (number, channel) in working.into_iter().enumerate() {
            let Backup {
                route,
                links,
                format,
                center_ghz,
                psd_uw_ghz,
            } = pins(&network, channel);
            frozen.demands.push(Demand {
                gbps: channel.gbps,
                route,
                links,
                format: Some(format),
                slot: None,
                center_ghz: Some(center_ghz),
                psd_uw_ghz: Some(psd_uw_ghz),
                backup: backups
                    .get(number)
                    .map(|backup| pins(&network, backup).into()),
                ..demand.clone()
            });
        }
    }
    // The fixed grid has an origin of its own, and every method must now find the channels there.
    if let grid @ GridKind::Fixed { .. } = plan.method.grid(scenario) {
        frozen.grid.start_thz = grid.origin_ghz(scenario) / 1e3;
    }
    frozen.validate()?;
    Ok(frozen)
}

/// Any `backups` in the order of the `working` channels whose rates they have, if they all match.
fn paired<'a>(working: &[&Channel], mut backups: Vec<&'a Channel>) -> Option<Vec<&'a Channel>> {
    if backups.is_empty() {
        return Some(backups);
    }
    let take = |channel: &&Channel| {
        let is_alike =
            |backup: &&Channel| (backup.gbps - channel.gbps).abs() <= RATE_TOLERANCE * channel.gbps;
        Some(backups.remove(backups.iter().position(is_alike)?))
    };
    let paired = working.iter().map(take).collect::<Option<_>>()?;
    backups.is_empty().then_some(paired)
}

fn pins(network: &Network, channel: &Channel) -> Backup {
    let hops = network
        .route_through(&channel.route, None)
        .unwrap_or_default();
    let has_twin = |&id| {
        network
            .fibers_between(network.tail(id), network.head(id))
            .count()
            > 1
    };
    Backup {
        route: Some(channel.route.clone()),
        links: hops.iter().any(has_twin).then(|| channel.links.clone()),
        format: channel.format.clone(),
        center_ghz: channel.center_ghz,
        psd_uw_ghz: channel.psd_uw_ghz,
    }
}

/// What a plan says of `signal` before it is measured.
pub(crate) fn unmeasured(network: &Network, carrier: Carrier, signal: &Signal) -> Channel {
    Channel {
        demand: carrier.demand,
        gbps: carrier.gbps,
        role: carrier.is_backup.then_some(Role::Backup),
        route: network.node_names(&signal.route),
        format: network.format_names[signal.mode.format].to_owned(),
        center_ghz: signal.center_ghz,
        psd_uw_ghz: signal.psd_uw_ghz,
        ..Channel::default()
    }
}

/// The plan of the lit channels alone, with its faults. A solve refuses a scenario for which it has any.
pub fn lit_alone(scenario: &Scenario, method: Method) -> Result<(Plan, Vec<Fault>), Error> {
    Ok(judge_lit(&Network::new(scenario)?, method))
}

fn judge_lit(network: &Network, method: Method) -> (Plan, Vec<Fault>) {
    let demands = network.scenario.demands.iter().enumerate();
    let left_out = |(demand, _)| Blocked {
        demand,
        reason: "it waits for the lit channels to work".to_owned(),
    };
    let mut plan = Plan {
        channels: network
            .lit
            .iter()
            .map(|lit| unmeasured(network, lit.carrier, &lit.signal))
            .collect(),
        blocked: demands
            .filter(|(_, demand)| !demand.is_lit())
            .map(left_out)
            .collect(),
        ..Plan::empty(method)
    };
    let signals: Vec<Signal> = network.lit.iter().map(|lit| lit.signal.clone()).collect();
    let Ok(faults) = judge::<Infallible>(network, &signals, &mut plan, |_| Ok(()));
    (plan, faults)
}

/// Fails if the lit channels alone break a rule, and names them.
pub(crate) fn check_lit(network: &Network, method: Method) -> Result<(), Error> {
    let Some(first) = network.lit.first() else {
        return Ok(());
    };
    let (_, faults) = judge_lit(network, method);
    let Some(fault) = faults.first() else {
        return Ok(());
    };
    let demand = fault
        .demands
        .first()
        .copied()
        .unwrap_or(first.carrier.demand);
    Err(Error::new(
        Place::item("demands", demand),
        describe(fault, faults.len()),
    )
    .in_key("center_ghz"))
}

fn describe(fault: &Fault, fault_count: usize) -> String {
    let cause = match fault.demands[..] {
        [_] => format!("its lit channel cannot work: {}", fault.message),
        [_, other] => format!(
            "its lit channel and that of demands[{other}] {}",
            fault.message
        ),
        _ => format!("of those that are lit, {}", fault.message),
    };
    let more = match fault_count {
        1 => String::new(),
        _ => format!(" (the first of {fault_count} faults)"),
    };
    format!("{cause}{more}; correct the pins, or remove center_ghz and psd_uw_ghz to plan it anew")
}
