//! Splits the plans of a node in two, where the master LP shares demands out in fractions.
//!
//! Take two restrictions of which every column meets at least one. If x demands of a group meet the
//! first, then in every plan either ⌈x⌉ of them do, or all but ⌊x⌋ meet the second. So a child only
//! restricts some more demands, and is priced like any other node.

use super::class::{Class, Group, Path, Restriction};
use super::linear::Shares;
use super::soft_cost::Choice;
use crate::physics::{FiberId, Network};

/// A share this close to a whole number counts as one.
const WHOLE: f64 = 1e-4;

pub(super) struct Branching {
    /// The index of the choice whose group is split.
    choice: usize,
    restrictions: [Restriction; 2],
    /// How many of its demands meet the first.
    meeting_first: f64,
    /// How much spectrum is in doubt.
    score: f64,
}

/// The branching that moves the most spectrum, if any share is a fraction.
pub(super) fn choose(
    network: &Network,
    classes: &[Class],
    choices: &[Choice],
    shares: &[Shares],
) -> Option<Branching> {
    let mut best: Option<Branching> = None;
    for Shares {
        choice: index,
        by_column,
    } in shares
    {
        let choice = &choices[*index];
        let class = &classes[choice.group.class];
        if class.most_carriers > 1
            || class.protection.is_some()
            || !class.shapes[0].is_one_carrier()
        {
            continue;
        }
        let used = by_column.iter().filter(|(_, share)| *share > WHOLE);
        let used: Vec<(&Path, f64)> = used
            .map(|&(column, share)| (&choice.columns[column].paths[0], share))
            .collect();
        for (k, &(path, _)) in used.iter().enumerate() {
            for &(other, _) in &used[k + 1..] {
                let restrictions = if path.shape == other.shape {
                    by_fiber(network, &choice.group.restriction, path, other)
                } else {
                    by_shape(&choice.group.restriction, path.shape.max(other.shape))
                };
                let meeting_first: f64 = used
                    .iter()
                    .filter(|(path, _)| restrictions[0].allows_path(path))
                    .map(|(_, share)| share)
                    .sum();
                let doubt = (meeting_first - meeting_first.round()).abs();
                let area = |path: &Path| path.footprint.occupied_ghz * path.route.len() as f64;
                let score = doubt * area(path).max(area(other));
                if doubt > WHOLE && best.as_ref().is_none_or(|best| score > best.score) {
                    best = Some(Branching {
                        choice: *index,
                        restrictions,
                        meeting_first,
                        score,
                    });
                }
            }
        }
    }
    best
}

/// The shapes before `first_late`, and those from it on.
fn by_shape(present: &Restriction, first_late: usize) -> [Restriction; 2] {
    let early = (1 << first_late) - 1;
    [!early, early].map(|barred| Restriction {
        barred_shapes: present.barred_shapes | barred,
        ..present.clone()
    })
}

/// Where two routes part, a simple route leaves by at most one fibre: it avoids the one that `path`
/// takes, or all the others.
fn by_fiber(
    network: &Network,
    present: &Restriction,
    path: &Path,
    other: &Path,
) -> [Restriction; 2] {
    let parting = path
        .route
        .iter()
        .zip(&other.route)
        .find(|(own, others)| own != others);
    let taken = parting.map_or(path.route[0], |(&own, _)| own);
    let others: Vec<FiberId> = network.outgoing[network.tail(taken)]
        .iter()
        .copied()
        .filter(|&id| id != taken)
        .collect();
    [vec![taken], others].map(|barred| {
        let mut restriction = present.clone();
        restriction.barred_fibers.extend(barred);
        restriction.barred_fibers.sort_unstable();
        restriction.barred_fibers.dedup();
        restriction
    })
}

impl Branching {
    /// The groups of the two children. `choices` has one for each group of the node.
    pub fn children(&self, choices: &[Choice]) -> [Vec<Group>; 2] {
        let split = choices[self.choice].group;
        let fewer = self.meeting_first.floor() as usize;
        let restricted_counts = [fewer + 1, split.count - fewer];
        std::array::from_fn(|side| {
            let (count, restriction) = (restricted_counts[side], &self.restrictions[side]);
            let mut groups: Vec<Group> =
                choices.iter().map(|choice| choice.group.clone()).collect();
            groups[self.choice].count -= count;
            match groups
                .iter_mut()
                .find(|group| group.class == split.class && group.restriction == *restriction)
            {
                Some(like) => like.count += count,
                None => groups.insert(
                    self.choice,
                    Group {
                        class: split.class,
                        count,
                        restriction: restriction.clone(),
                    },
                ),
            }
            groups.retain(|group| group.count > 0);
            groups
        })
    }
}
