//! Shares a component's work between its tree and its heuristics.

use crate::math::min_by;

/// The heuristics' shares are for this many channels, and follow the size within the range below.
/// A tree on few channels is soon done; on many, the heuristics move the gap more.
const USUAL_CHANNELS: f64 = 60.0;
const SIZE_FACTORS: (f64, f64) = (0.4, 2.0);
/// Greedy rounds are cheap and random, so they keep their share through many misses.
const GREEDY: Share = Share {
    of_tree: 0.5,
    halving_misses: 30.0,
};
/// On many channels a round costs far less than a node, and has far more ways to go.
const GREEDY_ON_MANY: Share = Share {
    halving_misses: 240.0,
    ..GREEDY
};
/// Greedy seldom beats what the annealing has found.
const GREEDY_BEHIND: Share = Share {
    of_tree: 0.05,
    ..GREEDY
};
/// A dive is dear, and one that misses is likely to miss again.
const DIVE: Share = Share {
    of_tree: 0.7,
    halving_misses: 2.0,
};
const ANNEALING: Share = Share {
    of_tree: 0.15,
    halving_misses: 40.0,
};
/// While the incumbent is its own.
const ANNEALING_AHEAD: Share = Share {
    of_tree: 0.5,
    halving_misses: 100.0,
};
/// Dives wait until the annealing has missed so often.
const MISSES_BEFORE_DIVES: usize = 10;

struct Share {
    /// A heuristic's work, relative to the tree's.
    of_tree: f64,
    /// After so many turns without a better solution, it is half.
    halving_misses: f64,
}

/// The ways in which a component spends its work.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Technique {
    Greedy,
    Tree,
    Dive,
    Annealing,
}

/// What a task has had, and what it has given.
#[derive(Clone, Copy, Default)]
pub(super) struct Record {
    work: f64,
    pub turns: usize,
    /// Turns since it last improved the incumbent.
    pub misses: usize,
}

pub(super) struct Schedule {
    size_factor: f64,
    records: [Record; 4],
    /// The task that found the incumbent.
    finder: Technique,
}

impl Schedule {
    pub fn new(channels: usize) -> Self {
        Self {
            size_factor: (channels as f64 / USUAL_CHANNELS).clamp(SIZE_FACTORS.0, SIZE_FACTORS.1),
            records: Default::default(),
            finder: Technique::Greedy,
        }
    }

    pub fn record(&self, task: Technique) -> Record {
        self.records[task as usize]
    }

    /// Whether the annealing pays. On fewer channels, a dive's solves are cheap and better.
    pub fn has_many_channels(&self) -> bool {
        self.size_factor > 1.0
    }

    /// The task that is furthest behind its share.
    pub fn next(&self, can_dive: bool, can_anneal: bool) -> Technique {
        let has_tried_annealing = self.finder != Technique::Annealing
            && self.record(Technique::Annealing).misses > MISSES_BEFORE_DIVES;
        let tasks = [Technique::Greedy, Technique::Tree]
            .into_iter()
            .chain(can_anneal.then_some(Technique::Annealing))
            .chain((can_dive && (!can_anneal || has_tried_annealing)).then_some(Technique::Dive));
        min_by(tasks, |&task| self.record(task).work / self.share(task)).unwrap_or(Technique::Tree)
    }

    fn share(&self, task: Technique) -> f64 {
        let share = match (task, self.finder) {
            (Technique::Tree, _) => return 1.0,
            (Technique::Greedy, Technique::Annealing) => GREEDY_BEHIND,
            (Technique::Greedy, _) if self.has_many_channels() => GREEDY_ON_MANY,
            (Technique::Greedy, _) => GREEDY,
            (Technique::Dive, _) => DIVE,
            (Technique::Annealing, Technique::Annealing) => ANNEALING_AHEAD,
            (Technique::Annealing, _) => ANNEALING,
        };
        share.of_tree * self.size_factor
            / (1.0 + self.record(task).misses as f64 / share.halving_misses)
    }

    /// Notes a turn of `task`, and whether it improved the incumbent.
    pub fn note(&mut self, task: Technique, work: u64, has_improved: bool) {
        let record = &mut self.records[task as usize];
        record.work += work as f64;
        record.turns += 1;
        record.misses += 1;
        if has_improved {
            record.misses = 0;
            self.finder = task;
        }
    }
}
