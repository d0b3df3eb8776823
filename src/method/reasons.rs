//! Says why each demand that the search left out does not fit the plan.

use super::pool::Pool;
use super::powers::load;
use super::prepare::ChoiceTable;
use super::prove::traffic_top_ghz;
use super::shares;
use crate::allocation::{Allocation, Choices, Member, Order, Refusal};
use crate::budget::{Budget, Spend};
use crate::error::quote;
use crate::math::{min, min_by};
use crate::physics::{FiberId, Network};
use crate::plan::Blocked;

/// Widths closer than this are equal but for rounding.
const SAME_GHZ: f64 = 1e-6;

/// For a demand that would fit somehow, though not as first fit tries it.
const PASSED_OVER: &str = r#"first fit found no gap for its format, or its lowest gap lacks SNR; the ordering "optimize" tries more"#;

/// The reasons for as many as the budget allows.
pub(super) fn explain(
    pool: &Pool,
    table: &ChoiceTable,
    budget: &mut Budget,
) -> Spend<Vec<Blocked>> {
    let (prepared, mut reasons) = (pool.prepared, Vec::new());
    let is_due = !pool.is_complete() && !pool.needs_shortfall();
    let Some(candidate) = pool
        .incumbent
        .as_ref()
        .filter(|_| is_due)
        .map(|it| &it.candidate)
    else {
        return Ok(reasons);
    };
    _ = budget.within(prepared.allowance(shares::EXPLAIN), |budget| {
        let mut allocation = load(
            prepared,
            table,
            candidate,
            traffic_top_ghz(prepared, candidate.top_ghz()),
            budget,
        )?;
        allocation.relax();
        for choices in &table.demands {
            let demand = choices.demand;
            if !allocation.carries(demand) {
                let reason = cause(prepared.network, &mut allocation, choices)
                    .or_else(|| prepared.is_first_fit().then(|| PASSED_OVER.to_owned()));
                reasons.extend(reason.map(|reason| Blocked { demand, reason }));
            }
            budget.spend(100 + allocation.take_work())?;
        }
        Ok(())
    })?;
    Ok(reasons)
}

/// Where any configuration has room, what it lacks there. Else the fullest fibre for the narrowest
/// configuration on the shortest route.
fn cause(network: &Network, allocation: &mut Allocation, choices: &Choices) -> Option<String> {
    let demand = &network.scenario.demands[choices.demand];
    let ends = format!("{} to {}", demand.from, demand.to);
    let no_power = |id| {
        format!(
            "no SNR: {ends} would need more power than the amplifiers {} have",
            way(network, id)
        )
    };
    let too_weak = choices
        .configurations
        .iter()
        .map(|configuration| allocation.too_weak_for(configuration));
    if let Some(fibers) = too_weak.collect::<Option<Vec<FiberId>>>() {
        return Some(no_power(fibers[0]));
    }
    let mut without_room: Vec<&Member> = Vec::new();
    for configuration in &choices.configurations {
        match allocation.refusal(configuration, Order::Kept)? {
            Refusal::Room { member } => without_room.push(&configuration.members[member]),
            Refusal::Snr { demand: other } => return Some(no_snr(network, &ends, other)),
            Refusal::Power(id) => return Some(no_power(id)),
        }
    }
    // Where the order leaves no room, it is only to blame if the demand would work elsewhere.
    let elsewhere =
        (choices.configurations.iter()).map(|it| allocation.refusal(it, Order::Ignored));
    for refusal in elsewhere
        .collect::<Option<Vec<Refusal>>>()
        .into_iter()
        .flatten()
    {
        if let Refusal::Snr { demand: other } = refusal {
            return Some(no_snr(network, &ends, other));
        }
    }
    // Where some working channel fits, it is the backup that has no room.
    let is_backup = |member: &&Member| member.lightpath.carrier.is_backup;
    if without_room.iter().any(is_backup) {
        without_room.retain(is_backup);
    }
    let length_km = |member: &&Member| network.length_km(&member.lightpath.route);
    let shortest_km = min(without_room.iter().map(length_km));
    without_room.retain(|member| length_km(member) == shortest_km);
    let member = min_by(without_room, |member| member.occupied_ghz())?;
    no_room(network, allocation, member, &ends)
}

/// What the fullest fibre of `member` lacks.
fn no_room(
    network: &Network,
    allocation: &Allocation,
    member: &Member,
    ends: &str,
) -> Option<String> {
    let fullest = min_by(member.lightpath.route.iter().copied(), |&id| {
        allocation.free_ghz(id).1
    })?;
    let (needed_ghz, (free_ghz, largest_ghz)) =
        (member.occupied_ghz(), allocation.free_ghz(fullest));
    let needs = if member.lightpath.carrier.is_backup {
        format!(
            "no room on a second route: on the shortest, the backup of {ends} needs at least {needed_ghz:.1} GHz"
        )
    } else {
        format!("no room: {ends} needs at least {needed_ghz:.1} GHz")
    };
    // Too little is never printed as enough.
    let lacks = |ghz: f64| ghz < needed_ghz - SAME_GHZ;
    let shown = |ghz: f64| match format!("{ghz:.1}") {
        text if lacks(ghz) && text == format!("{needed_ghz:.1}") => format!("just under {text}"),
        text => text,
    };
    let (fiber, free) = (way(network, fullest), shown(free_ghz));
    Some(if lacks(free_ghz) {
        format!("{needs}, and the fibre {fiber} has {free} free")
    } else if lacks(largest_ghz) {
        format!(
            "{needs}, and the fibre {fiber} has {free} free, but no piece over {}",
            shown(largest_ghz)
        )
    } else if allocation.is_confined(member.demand()) {
        format!(
            "{needs}, which are not free where its slot or its place in the order puts it; its fullest fibre is {fiber}"
        )
    } else {
        format!(
            "{needs} for each channel, at one frequency on its whole route; its fullest fibre is {fiber}"
        )
    })
}

fn way(network: &Network, id: FiberId) -> String {
    let ends = network.node_names(&[id]);
    format!("from {} to {}", quote(&ends[0]), quote(&ends[1]))
}

fn no_snr(network: &Network, ends: &str, other: usize) -> String {
    if !network.scenario.demands[other].is_lit() {
        return format!(
            "no SNR: there is room for {ends}, but there it or a neighbour would lack SNR"
        );
    }
    format!(
        "no SNR: there is room for {ends}, but it would take the SNR of the lit demand {other}; lit channels need a margin for later ones"
    )
}
