//! Says why each demand that the search left out does not fit the plan.

use super::rounds::Rounds;
use crate::allocation::{Allocation, Choices, Member, Refusal};
use crate::budget::{Budget, Spend};
use crate::error::quote;
use crate::math::{min, min_by};
use crate::method::session::Session;
use crate::physics::{FiberId, Network};

pub(super) fn explain(rounds: &mut Rounds, budget: &mut Budget) -> Spend {
    if rounds.carries_all() {
        return Ok(());
    }
    let session = rounds.session;
    let mut allocation = rounds.fill(budget)?;
    for choices in &rounds.demands {
        if !allocation.carries(choices.demand)
            && let Some(cause) = cause(session, &mut allocation, choices)
        {
            session.annotate(|plan| {
                if let Ok(place) = plan
                    .blocked
                    .binary_search_by_key(&choices.demand, |blocked| blocked.demand)
                {
                    plan.blocked[place].reason = cause;
                }
            });
        }
        budget.spend(100 + allocation.take_work())?;
    }
    Ok(())
}

/// Where any configuration has room, what it lacks there. Else the fullest fibre for the narrowest
/// configuration on the shortest route.
fn cause(session: &Session, allocation: &mut Allocation, choices: &Choices) -> Option<String> {
    let network = session.network;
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
        match allocation.fit(configuration).err()? {
            Refusal::Room { member } => without_room.push(&configuration.members[member]),
            Refusal::Snr { demand: other } => return Some(no_snr(session, &ends, other)),
            Refusal::Power(id) => return Some(no_power(id)),
        }
    }
    let length_km = |member: &&Member| network.length_km(&member.lightpath.route);
    let shortest_km = min(without_room.iter().map(length_km));
    without_room.retain(|member| length_km(member) == shortest_km);
    let member = min_by(without_room, |member| member.occupied_ghz())?;
    let fullest = min_by(member.lightpath.route.iter().copied(), |&id| {
        allocation.free_ghz(id).1
    })?;
    let (needed_ghz, (free_ghz, largest_ghz)) =
        (member.occupied_ghz(), allocation.free_ghz(fullest));
    let (fiber, needs) = (
        way(network, fullest),
        format!("no room: {ends} needs at least {needed_ghz:.1} GHz"),
    );
    Some(if free_ghz < needed_ghz {
        format!("{needs}, and the fibre {fiber} has {free_ghz:.1} free")
    } else if largest_ghz < needed_ghz {
        format!(
            "{needs}, and the fibre {fiber} has {free_ghz:.1} free, but no piece over {largest_ghz:.1}"
        )
    } else if allocation.is_confined(choices.demand) {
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

fn no_snr(session: &Session, ends: &str, other: usize) -> String {
    if !session.network.scenario.demands[other].is_lit() {
        return format!(
            "no SNR: there is room for {ends}, but there it or a neighbour would lack SNR"
        );
    }
    format!(
        "no SNR: there is room for {ends}, but it would take the SNR of the lit demand {other}; lit channels need a margin for later ones"
    )
}
