//! Branch-and-bound over the modes.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::rc::Rc;

use super::domain::{Domain, only_picks};
use super::forecast::Forecast;
use super::node_solver::{LEAF_TOLERANCE, NodeSolver};
use super::pseudocosts::Branch;
use super::relaxation::{Point, Rise, Termination};
use super::solution::Solution;
use crate::budget::{Allowance, Budget, Spend};
use crate::math::min;

/// Past this much in open nodes, the search goes depth first, which adds next to none.
const MOST_BYTES: usize = 64 << 20;
/// A node without its lists. The true size varies with the platform, and the search must not.
const NODE_BYTES: usize = 256;
/// A tree on so few channels is mostly searched to its end, so its nodes need only be told from the
/// cutoff. A larger one is mostly cut short, and its open nodes' bounds are the result.
const MOST_CHANNELS_TO_CLOSE: usize = 60;
const TO_CLOSE: Precision = Precision {
    in_gaps: 0.04,
    in_distances: 0.5,
};
const TO_BOUND: Precision = Precision {
    in_gaps: 0.01,
    in_distances: 0.05,
};
/// The first splits decide a tree's size, so their nodes are solved closely. Once it has more open
/// nodes than this, many rough ones raise its bound sooner.
const MOST_OPEN_FOR_CLOSE_SOLVES: usize = 64;
/// A pruned child counts as overshooting the cutoff by at most this share of its parent's distance.
/// Its solve stopped early, so its value is unreliable.
const MOST_OVERSHOOT: f64 = 0.5;

/// How closely a node is solved.
struct Precision {
    /// Near the cutoff, to this share of the gap, so that few are split for lack of precision.
    in_gaps: f64,
    /// Far below it, where it will be split anyway, to this share of its distance.
    in_distances: f64,
}

/// A set of plans, and what is known of it.
#[derive(Clone)]
pub(super) struct Node {
    pub bound: f64,
    pub domain: Domain,
    pub start: Rc<Point>,
    origin: Option<Origin>,
}

#[derive(Clone, Copy)]
struct Origin {
    parent_value: f64,
    branch: Branch,
}

impl Node {
    pub fn root(domain: Domain, start: Rc<Point>) -> Self {
        Self {
            bound: f64::NEG_INFINITY,
            domain,
            start,
            origin: None,
        }
    }
}

/// The open node with the lowest bound is the greatest.
impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.total_cmp(&self.bound)
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Node {}

#[derive(Clone, Copy)]
pub(super) struct Pruning {
    /// The incumbent's cost.
    pub upper_bound: f64,
    /// A node whose bound is this high is pruned.
    pub cutoff: f64,
}

pub(super) struct Tree {
    open: BinaryHeap<Node>,
    /// Nodes to take next, last in first out.
    plunge: Vec<Node>,
    /// The lowest bound of the plans that are in no open node.
    closed_bound: f64,
    most_open: usize,
    forecast: Forecast,
    /// What had been spent before the root.
    start: Allowance,
}

impl Tree {
    pub fn new(root: Node, budget: &Budget) -> Self {
        let most_open = MOST_BYTES / (root.start.bytes() + 4 * root.domain.len() + NODE_BYTES);
        Self {
            open: BinaryHeap::from([root]),
            plunge: Vec::new(),
            closed_bound: f64::INFINITY,
            most_open,
            forecast: Forecast::default(),
            start: budget.mark(),
        }
    }

    /// No plan of the root's domain costs less.
    pub fn bound(&self) -> f64 {
        let lowest_open = self.plunge.iter().chain(self.open.peek());
        min(lowest_open.map(|node| node.bound)).min(self.closed_bound)
    }

    /// The node that [`Self::step`] takes next.
    pub fn next(&self) -> Option<&Node> {
        self.plunge.last().or(self.open.peek())
    }

    /// Bounds one node, and closes or splits it. Returns the solution it held, if any.
    /// A node that is interrupted stays open.
    pub fn step(
        &mut self,
        solver: &mut NodeSolver,
        pruning: Pruning,
        budget: &mut Budget,
    ) -> Spend<Option<Solution>> {
        let Some(mut node) = self.plunge.pop().or_else(|| self.open.pop()) else {
            return Ok(None);
        };
        let outcome = self.visit(&mut node, solver, pruning, budget);
        if outcome.is_err() {
            self.open.push(node);
        }
        self.forecast.note(self.bound());
        outcome
    }

    fn close(&mut self, bound: f64) {
        self.closed_bound = self.closed_bound.min(bound);
    }

    /// When the solve of `node` may stop.
    fn termination(
        &self,
        node: &Node,
        solver: &NodeSolver,
        Pruning {
            upper_bound,
            cutoff,
        }: Pruning,
        budget: &Budget,
    ) -> Termination {
        let precision = if solver.problem.len() <= MOST_CHANNELS_TO_CLOSE {
            TO_CLOSE
        } else {
            TO_BOUND
        };
        // The gap that is asked for may be far less than the search will reach.
        let parent_distance = node.origin.map_or(0.0, |_| cutoff - node.bound);
        let gap = (upper_bound - cutoff).max(parent_distance);
        let rise = || {
            let forecast = self.forecast.bound(budget.progress_since(self.start));
            Rise {
                above: node.bound,
                aim: solver.before_rounding(forecast.min(cutoff)),
            }
        };
        Termination {
            upper_bound,
            cutoff: solver.before_rounding(cutoff),
            tolerance: (precision.in_gaps * gap).max(LEAF_TOLERANCE * upper_bound),
            distance_tolerance: precision.in_distances,
            rise: (self.open.len() > MOST_OPEN_FOR_CLOSE_SOLVES).then(rise),
            may_stall: false,
        }
    }

    fn visit(
        &mut self,
        node: &mut Node,
        solver: &mut NodeSolver,
        pruning: Pruning,
        budget: &mut Budget,
    ) -> Spend<Option<Solution>> {
        let Pruning {
            upper_bound,
            cutoff,
        } = pruning;
        budget.spend(100)?;
        if node.bound >= cutoff {
            self.close(node.bound);
            return Ok(None);
        }
        if let Some(picks) = only_picks(&node.domain) {
            let leaf =
                solver.solve_leaf(&picks, &node.start, upper_bound, LEAF_TOLERANCE, budget)?;
            self.close(node.bound.max(solver.rounded(leaf.bound)));
            return Ok(leaf.solution);
        }

        // Bound.
        let termination = self.termination(node, solver, pruning, budget);
        let relaxed = solver
            .relaxation
            .solve(&node.domain, &node.start, termination, budget)?;
        if let Some(Origin {
            parent_value,
            branch,
        }) = node.origin
        {
            let most_value =
                termination.cutoff + MOST_OVERSHOOT * (termination.cutoff - parent_value);
            solver
                .pseudocosts
                .observe(branch, relaxed.value.min(most_value) - parent_value);
        }
        node.bound = node.bound.max(solver.rounded(relaxed.bound));

        // Prune.
        if relaxed.bound >= termination.cutoff {
            self.close(node.bound);
            return Ok(None);
        }
        self.close(solver.fix_by_reduced_cost(&mut node.domain, cutoff));

        // Branch.
        let start = Rc::new(solver.relaxation.point.clone());
        let child = |(domain, branch): (Domain, Option<Branch>)| Node {
            bound: node.bound,
            domain,
            start: Rc::clone(&start),
            origin: branch.map(|branch| Origin {
                parent_value: relaxed.value,
                branch,
            }),
        };
        let children =
            solver
                .pseudocosts
                .children(solver.problem, &solver.relaxation, &node.domain);
        if self.open.len() < self.most_open {
            self.open.extend(children.into_iter().map(child));
        } else {
            self.plunge.extend(children.into_iter().map(child));
        }
        Ok(None)
    }
}
