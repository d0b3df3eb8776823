//! Carries a by-hand plan across an edit of its scenario, which may renumber anything.

use std::collections::HashMap;

use gridless::Scenario;

use super::hand::Placement;

/// The placements whose demand and route are still there, numbered as in `after`.
pub fn carried_over(
    before: &Scenario,
    after: &Scenario,
    placements: &[Placement],
) -> Vec<Placement> {
    // An edit that keeps the number of nodes may have renamed one.
    let mut renamed = HashMap::new();
    if before.nodes.len() == after.nodes.len() {
        let pairs = before.nodes.iter().zip(&after.nodes);
        renamed.extend(pairs.map(|(old, new)| (old.name.as_str(), new.name.as_str())));
    }
    let demands = successors(&before.demands, &after.demands, &renamed, |demand| {
        [&demand.from, &demand.to]
    });
    let links = successors(&before.links, &after.links, &renamed, |link| {
        [&link.from, &link.to]
    });
    let carry = |placement: &Placement| {
        let carried = Placement {
            demand: (*demands.get(placement.demand)?)?,
            format: format_successor(before, after, placement.format)?,
            links: placement
                .links
                .iter()
                .map(|&link| *links.get(link)?)
                .collect::<Option<_>>()?,
            ..*placement
        };
        // A demand that has become lit may have another route too, so it starts anew from its pins.
        let lit = carried.as_lit(after);
        let was_lit = placement.as_lit(before).is_some();
        carried
            .channel(after)
            .filter(|_| was_lit || lit.is_none())?;
        Some(lit.unwrap_or(carried))
    };
    let mut carried: Vec<Placement> = placements.iter().filter_map(carry).collect();
    carried.sort_by_key(|placement| placement.demand);
    // A split or protected demand keeps all its carriers or none.
    let is_whole = |carriers: &&[Placement]| {
        let share: f64 = carriers.iter().map(|carrier| carrier.share).sum();
        let is_protected = after.demands[carriers[0].demand].protection.is_some();
        let has_backup = carriers.iter().any(|carrier| carrier.is_backup);
        share > if is_protected { 2.0 } else { 1.0 } - 1e-6
            && has_backup == is_protected
            && gridless::hand::fits_limit(after, carriers)
    };
    carried
        .chunk_by(|a, b| a.demand == b.demand)
        .filter(is_whole)
        .flatten()
        .cloned()
        .collect()
}

/// Where each item went. Among those with its ends, that is the one in its place if the list kept
/// its length, or else an equal one, or else any.
fn successors<T: PartialEq>(
    before: &[T],
    after: &[T],
    renamed: &HashMap<&str, &str>,
    ends: fn(&T) -> [&String; 2],
) -> Vec<Option<usize>> {
    let mut free: HashMap<[&str; 2], Vec<usize>> = HashMap::new();
    for (index, item) in after.iter().enumerate() {
        free.entry(ends(item).map(String::as_str))
            .or_default()
            .push(index);
    }
    let rules: [&dyn Fn(usize, usize) -> bool; 3] = [
        &|old, new| old == new && before.len() == after.len(),
        &|old, new| before[old] == after[new],
        &|_, _| true,
    ];
    let mut successors = vec![None; before.len()];
    for is_match in rules {
        for (old, successor) in successors
            .iter_mut()
            .enumerate()
            .filter(|(_, successor)| successor.is_none())
        {
            let ends =
                ends(&before[old]).map(|name| renamed.get(name.as_str()).copied().unwrap_or(name));
            *successor = free.get_mut(&ends).and_then(|free| {
                let place = free.iter().position(|&new| is_match(old, new))?;
                Some(free.remove(place))
            });
        }
    }
    successors
}

/// The format of the same name, or else, unless they are transceivers' modes, the nearest in efficiency.
fn format_successor(before: &Scenario, after: &Scenario, format: usize) -> Option<usize> {
    let name = *before.format_names().get(format)?;
    let namesake = after.format_names().iter().position(|new| *new == name);
    if namesake.is_some() || before.transceivers.is_some() || after.transceivers.is_some() {
        return namesake;
    }
    let distance = |index: &usize| {
        (after.formats[*index].efficiency - before.formats[format].efficiency).abs()
    };
    (0..after.formats.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)))
}

#[cfg(test)]
mod tests {
    use gridless::scenario::Link;
    use gridless::scenario::generate::tandem;

    use super::super::dials::Dial;
    use super::super::edit;
    use super::super::hand::{from_text, to_text};
    use super::*;

    /// A–C, A–B and B–C, with the carriers 10, 20 and 30 GHz to know them by.
    fn after(change: impl FnOnce(&mut Scenario)) -> String {
        let before = tandem(6, 200.0, 1);
        let placements = from_text(&before, "0,1,10,9,0,1;1,3,20,9,0;2,3,30,9,1").unwrap();
        let mut scenario = before.clone();
        change(&mut scenario);
        to_text(&carried_over(&before, &scenario, &placements))
    }

    #[test]
    fn channels_follow_their_demands() {
        assert_eq!(
            after(|scenario| Dial::Channels.set(scenario, 2.0)),
            "0,1,10,9,0,1;2,3,20,9,0;4,3,30,9,1"
        );
        assert_eq!(
            after(|scenario| drop(scenario.demands.remove(0))),
            "0,3,20,9,0;1,3,30,9,1"
        );
        assert_eq!(
            after(|scenario| scenario.demands.reverse()),
            "0,3,30,9,1;1,3,20,9,0;2,1,10,9,0,1"
        );
    }

    #[test]
    fn links_and_formats_are_renumbered_and_a_cut_route_is_dropped() {
        let insert =
            |scenario: &mut Scenario| scenario.links.insert(0, Link::with_spans("A", "C", 1));
        assert_eq!(after(insert), "0,1,10,9,1,2;1,3,20,9,1;2,3,30,9,2");
        assert_eq!(
            after(|scenario| edit::retain_links(scenario, |index, _| index != 0)),
            "2,3,30,9,0"
        );
        assert_eq!(
            after(|scenario| edit::rename_format(scenario, 0, None)),
            "0,0,10,9,0,1;1,2,20,9,0;2,2,30,9,1"
        );
        assert_eq!(
            after(|scenario| edit::rename_node(scenario, 1, "Oslo")),
            after(|_| ())
        );
    }
}
