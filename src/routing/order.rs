//! The three orderings.

use std::cmp::Reverse;

use rand_pcg::Pcg64;

use super::anneal::compress;
use super::balance::balance;
use super::stack::{Item, Place, Stack};
use crate::budget::{Budget, Spend};
use crate::scenario::Ordering;

/// Places the items on their first lanes, without a search.
pub(crate) fn arrange(
    items: &[Item],
    fiber_count: usize,
    ordering: Ordering,
    budget: &mut Budget,
) -> Spend<Vec<Place>> {
    let stack = match ordering {
        Ordering::Given => in_turn(items, fiber_count, 0..items.len(), true, budget)?,
        Ordering::Grouped => in_turn(
            items,
            fiber_count,
            grouped(items, fiber_count, budget)?,
            false,
            budget,
        )?,
        Ordering::Optimize => first_fit(items, fiber_count, &vec![0; items.len()], budget)?,
    };
    Ok(stack.places)
}

/// Searches for lanes and places with a low top, until it stalls or the budget ends.
pub(crate) fn optimize(
    items: &[Item],
    fiber_count: usize,
    random: &mut Pcg64,
    budget: &mut Budget,
) -> Spend<Vec<Place>> {
    let mut lanes = vec![0; items.len()];
    let shortest = first_fit(items, fiber_count, &lanes, budget)?;
    let _ = budget.portion(0.25, |budget| {
        balance(items, fiber_count, &mut lanes, random, budget)
    })?;
    let balanced = first_fit(items, fiber_count, &lanes, budget)?;
    let stack = if balanced.height() < shortest.height() {
        balanced
    } else {
        shortest
    };
    let mut best = stack.places.clone();
    let _ = budget.portion(0.95, |budget| compress(stack, &mut best, random, budget))?;
    Ok(best)
}

/// Puts each item above all earlier ones on its fibres. Pinned items stay where they are pinned,
/// and count as earlier ones only if `pins_count`.
fn in_turn<'a>(
    items: &'a [Item],
    fiber_count: usize,
    order: impl IntoIterator<Item = usize>,
    pins_count: bool,
    budget: &mut Budget,
) -> Spend<Stack<'a>> {
    let (mut stack, mut heights) = (Stack::new(items, fiber_count), vec![0; fiber_count]);
    stack.put_pinned();
    for item in order
        .into_iter()
        .filter(|&item| pins_count || items[item].pinned.is_none())
    {
        let route = &items[item].lanes[0].route;
        if items[item].pinned.is_none() {
            stack.drop_in(
                item,
                0,
                route.iter().map(|&fiber| heights[fiber]).max().unwrap_or(0),
                budget,
            )?;
        }
        route
            .iter()
            .for_each(|&fiber| heights[fiber] = stack.top_of(item).max(heights[fiber]));
    }
    Ok(stack)
}

/// The items group by group, with the groups in the order of a first fit of whole groups.
fn grouped(items: &[Item], fiber_count: usize, budget: &mut Budget) -> Spend<Vec<usize>> {
    let mut groups: Vec<Option<Item>> = vec![None; items.len()];
    for item in items {
        match &mut groups[item.group] {
            Some(group) => {
                let (whole, lane) = (&mut group.lanes[0], &item.lanes[0]);
                whole.cells += lane.cells;
                whole.route.extend(&lane.route);
                whole.route.sort_unstable();
                whole.route.dedup();
            }
            empty => {
                *empty = Some(Item {
                    pinned: None,
                    ..item.clone()
                })
            }
        }
    }
    let groups: Vec<Item> = groups.into_iter().flatten().collect();
    let places = first_fit(&groups, fiber_count, &vec![0; groups.len()], budget)?.places;
    let mut order: Vec<usize> = (0..items.len()).collect();
    order.sort_by_key(|&item| (places[items[item].group].bottom, items[item].group));
    Ok(order)
}

/// Drops the items into the lowest hole each, long routes first. Groups stay together where they can.
fn first_fit<'a>(
    items: &'a [Item],
    fiber_count: usize,
    lanes: &[usize],
    budget: &mut Budget,
) -> Spend<Stack<'a>> {
    let mut stack = Stack::new(items, fiber_count);
    let mut order = stack.put_pinned();
    order.sort_by_key(|&item| {
        let lane = &items[item].lanes[lanes[item]];
        (
            Reverse(lane.route.len()),
            Reverse(lane.cells),
            items[item].group,
        )
    });
    for item in order {
        stack.drop_in(item, lanes[item], 0, budget)?;
    }
    Ok(stack)
}
