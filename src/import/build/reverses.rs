//! Two-way links that a file lists from both ends: one fibre pair, or two?

use std::collections::{HashMap, HashSet};

use super::naming::title;
use crate::import::notes::Notes;
use crate::import::parts::Edge;
use crate::import::{Options, ReverseLinks, Setting};
use crate::scenario::Link;

/// Makes one-way links of those that are the two directions of one fibre pair.
pub(super) fn settle(links: &mut [Link], edges: &[&Edge], options: &Options, notes: &mut Notes) {
    let alike = pairs(links, edges, true, &HashSet::new());
    let taken: HashSet<usize> = alike.iter().flatten().copied().collect();
    let unlike = pairs(links, edges, false, &taken);
    let count = alike.len() + unlike.len();
    if count == 0 {
        return;
    }
    let is_habit = 2 * count >= links.len() - count;
    let directions = match options.reverse_links {
        Some(ReverseLinks::Parallel) => {
            notes.assumed(
                Setting::ReverseLinks,
                "a link that is listed from both ends is two fibre pairs",
            );
            // Written the same way round, they are known to be meant.
            for link in alike.iter().chain(&unlike).map(|&[_, second]| second) {
                let Link { from, to, .. } = &mut links[link];
                std::mem::swap(from, to);
            }
            return;
        }
        // A file that marks its one-way links means the others to be two-way.
        None if links.iter().any(|link| link.one_way) => return,
        // Two lengths between the same nodes are two routes, unless the file lists directions.
        None if !is_habit => alike,
        Some(ReverseLinks::Direction) | None => [alike, unlike].concat(),
    };
    for &[first, second] in &directions {
        (links[first].one_way, links[second].one_way) = (true, true);
        let note = notes.assumed(
            Setting::ReverseLinks,
            "a link that is listed from both ends is one fibre pair",
        );
        if !is_habit {
            note.about(title(&links[first]));
        }
    }
    for (link, _) in links
        .iter()
        .zip(edges)
        .filter(|(link, _)| is_habit && !link.one_way)
    {
        notes
            .assumed(
                None,
                "links that lack the reverse that most have run both ways too",
            )
            .about(title(link));
    }
}

/// The indices of two-way links that mirror each other, but for those `taken`.
fn pairs(
    links: &[Link],
    edges: &[&Edge],
    of_one_length: bool,
    taken: &HashSet<usize>,
) -> Vec<[usize; 2]> {
    let (mut waiting, mut pairs) = (HashMap::<_, Vec<usize>>::new(), Vec::new());
    for (index, link) in links.iter().enumerate() {
        if link.one_way || taken.contains(&index) {
            continue;
        }
        let ([from, to], length) = (
            edges[index].ends,
            link.length_km.filter(|_| of_one_length).map(f64::to_bits),
        );
        match waiting.get_mut(&([to, from], length)).and_then(Vec::pop) {
            Some(first) => pairs.push([first, index]),
            None => waiting.entry(([from, to], length)).or_default().push(index),
        }
    }
    pairs
}
