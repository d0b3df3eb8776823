//! The three orderings.

use std::cmp::Reverse;

use rand_pcg::Pcg64;

use super::balance::balance;
use super::compress::{Goal, compress};
use super::occupancy::{Occupancy, Placement, Routable};
use crate::budget::{Budget, Spend};
use crate::physics::Network;
use crate::scenario::Ordering;
use crate::sort::Sort;

/// The share of the budget for even loads. They only give the second annealer its start.
const BALANCE_SHARE: f64 = 0.25;
/// The share of the rest for the second annealer, which leaves the caller enough to go on.
const COMPRESS_SHARE: f64 = 0.95;

/// Places the lightpaths on their first candidates in the scenario's ordering, without a search.
pub(crate) fn arrange(
    network: &Network,
    lightpaths: &[Routable],
    budget: &mut Budget,
) -> Spend<Vec<Placement>> {
    let occupancy = match network.scenario.ordering {
        Ordering::Given => in_turn(network, lightpaths, 0..lightpaths.len(), budget)?,
        Ordering::Grouped => {
            let mut order = grouped(network, lightpaths, budget)?;
            // The others need not lie above a pinned lightpath, as they must in a given order.
            order.retain(|&index| lightpaths[index].pinned.is_none());
            in_turn(network, lightpaths, order, budget)?
        }
        Ordering::Optimize => first_fit(network, lightpaths, &vec![0; lightpaths.len()], budget)?,
    };
    Ok(occupancy.placements)
}

/// Searches for routes and places with a low top, until it reaches its floor, stalls or runs out
/// of budget.
pub(crate) fn optimize(
    network: &Network,
    lightpaths: &[Routable],
    goal: Goal,
    random: &mut Pcg64,
    budget: &mut Budget,
) -> Spend<Vec<Placement>> {
    let mut start = first_fit(network, lightpaths, &vec![0; lightpaths.len()], budget)?;
    let mut taken: Vec<usize> = lightpaths
        .iter()
        .map(|lightpath| lightpath.preferred)
        .collect();
    for balances in [false, true] {
        if balances {
            budget.attempt(BALANCE_SHARE, |budget| {
                balance(network, lightpaths, &mut taken, random, budget)
            })?;
        }
        let other = first_fit(network, lightpaths, &taken, budget)?;
        if other.height() < start.height() {
            start = other;
        }
    }
    let mut best = start.placements.clone();
    budget.attempt(COMPRESS_SHARE, |budget| {
        compress(start, goal, &mut best, random, budget)
    })?;
    Ok(best)
}

/// Puts each lightpath above all that come earlier in `order` on its fibres. Pinned ones stay put.
fn in_turn<'a>(
    network: &Network,
    lightpaths: &'a [Routable],
    order: impl IntoIterator<Item = usize>,
    budget: &mut Budget,
) -> Spend<Occupancy<'a>> {
    let mut occupancy = Occupancy::with_pinned(network, lightpaths);
    let mut heights = network.per_fiber(0);
    for index in order {
        let route = &lightpaths[index].candidates[0].route;
        if lightpaths[index].pinned.is_none() {
            let bottom = route.iter().map(|&fiber| heights[fiber]).max().unwrap_or(0);
            occupancy.put_first_fit(
                index,
                Placement {
                    candidate: 0,
                    bottom,
                },
                budget,
            )?;
        }
        for &fiber in route {
            heights[fiber] = occupancy.top_of(index).max(heights[fiber]);
        }
    }
    Ok(occupancy)
}

/// The lightpaths group by group, with the groups in the order of a first fit of whole groups.
fn grouped(network: &Network, lightpaths: &[Routable], budget: &mut Budget) -> Spend<Vec<usize>> {
    let mut groups: Vec<Option<Routable>> = vec![None; lightpaths.len()];
    for lightpath in lightpaths {
        match &mut groups[lightpath.group] {
            Some(group) => {
                let (whole, member) = (&mut group.candidates[0], &lightpath.candidates[0]);
                whole.cells += member.cells;
                whole.route.extend(&member.route);
                whole.route.sort_unstable();
                whole.route.dedup();
            }
            empty => {
                *empty = Some(Routable {
                    pinned: None,
                    ..lightpath.clone()
                })
            }
        }
    }
    let groups: Vec<Routable> = groups.into_iter().flatten().collect();
    let placements = first_fit(network, &groups, &vec![0; groups.len()], budget)?.placements;
    let mut order: Vec<usize> = (0..lightpaths.len()).collect();
    order.order_by_key(|&index| {
        let group = lightpaths[index].group;
        (placements[group].bottom, group)
    });
    Ok(order)
}

/// Puts each lightpath into the lowest hole on the candidate it has `taken`, long routes first.
/// Groups stay together where they can.
fn first_fit<'a>(
    network: &Network,
    lightpaths: &'a [Routable],
    taken: &[usize],
    budget: &mut Budget,
) -> Spend<Occupancy<'a>> {
    let mut occupancy = Occupancy::with_pinned(network, lightpaths);
    let mut order: Vec<usize> = (0..lightpaths.len())
        .filter(|&index| lightpaths[index].pinned.is_none())
        .collect();
    order.order_by_key(|&index| {
        let candidate = &lightpaths[index].candidates[taken[index]];
        (
            Reverse(candidate.route.len()),
            Reverse(candidate.cells),
            lightpaths[index].group,
        )
    });
    for index in order {
        occupancy.put_first_fit(
            index,
            Placement {
                candidate: taken[index],
                bottom: 0,
            },
            budget,
        )?;
    }
    Ok(occupancy)
}
