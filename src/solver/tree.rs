//! Branch-and-bound over the formats.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::rc::Rc;

use super::branching::Branch;
use super::relaxation::{Domain, Goal, Point};
use super::search::{Search, only_picks};
use super::solution::Solution;
use crate::budget::{Budget, Spend};
use crate::math::min;

/// Past this much in open nodes, the search goes depth first, which adds next to none.
const MOST_BYTES: usize = 64 << 20;
/// A node without its lists. The true size varies with the platform, and the search must not.
const NODE_BYTES: usize = 256;

/// A set of plans, and what is known of it.
#[derive(Clone)]
pub(super) struct Node {
    pub bound: f64,
    pub domain: Domain,
    pub start: Rc<Point>,
    /// The value of the parent's relaxation, and the branch that led here.
    origin: Option<(f64, Branch)>,
}

impl Node {
    pub fn new(domain: Domain, start: Rc<Point>) -> Self {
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

/// The best solution, and how high a bound must be to end the search.
#[derive(Clone, Copy)]
pub(super) struct Stakes {
    pub best_cost: f64,
    pub cutoff: f64,
}

impl Stakes {
    pub fn goal(self) -> Goal {
        Goal {
            ceiling: self.best_cost,
            cutoff: self.cutoff,
            tolerance: (0.01 * (self.best_cost - self.cutoff)).max(1e-8 * self.best_cost),
            haste: 0.1,
        }
    }
}

pub(super) struct Tree {
    open: BinaryHeap<Node>,
    /// Nodes to take next, last in first out.
    plunge: Vec<Node>,
    /// The lowest bound of the plans that are in no open node.
    closed: f64,
    most_open: usize,
}

impl Tree {
    pub fn new(root: Node) -> Self {
        let most_open = MOST_BYTES / (root.start.bytes() + 4 * root.domain.len() + NODE_BYTES);
        Self {
            open: BinaryHeap::from([root]),
            plunge: Vec::new(),
            closed: f64::INFINITY,
            most_open,
        }
    }

    /// No plan of the root's domain costs less.
    pub fn bound(&self) -> f64 {
        min(self
            .plunge
            .iter()
            .chain(self.open.peek())
            .map(|node| node.bound))
        .min(self.closed)
    }

    /// The node that [`Self::step`] takes next.
    pub fn next(&self) -> Option<&Node> {
        self.plunge.last().or(self.open.peek())
    }

    /// Bounds one node, and closes or splits it. Returns the solution it held, if any.
    /// A node that is interrupted stays open.
    pub fn step(
        &mut self,
        search: &mut Search,
        stakes: Stakes,
        budget: &mut Budget,
    ) -> Spend<Option<Solution>> {
        let Some(mut node) = self.plunge.pop().or_else(|| self.open.pop()) else {
            return Ok(None);
        };
        let outcome = self.visit(&mut node, search, stakes, budget);
        if outcome.is_err() {
            self.open.push(node);
        }
        outcome
    }

    fn visit(
        &mut self,
        node: &mut Node,
        search: &mut Search,
        stakes: Stakes,
        budget: &mut Budget,
    ) -> Spend<Option<Solution>> {
        budget.spend(100)?;
        if node.bound >= stakes.cutoff {
            self.closed = self.closed.min(node.bound);
            return Ok(None);
        }
        if let Some(picks) = only_picks(&node.domain) {
            let (relaxed, solution) =
                search.settle(&picks, &node.start, stakes.best_cost, budget)?;
            self.closed = self
                .closed
                .min(node.bound.max(search.rounded(relaxed.bound)));
            return Ok(solution);
        }
        let goal = Goal {
            cutoff: search.before_rounding(stakes.cutoff),
            ..stakes.goal()
        };
        let mut relaxed = search
            .relaxation
            .solve(&node.domain, &node.start, goal, budget)?;
        // The root's bound and surcharges serve the whole tree, and a stalled node has no other way to one.
        if relaxed.bound < goal.cutoff && (relaxed.stalled || node.bound == f64::NEG_INFINITY) {
            relaxed.bound = relaxed.bound.max(
                search
                    .relaxation
                    .tighten(&node.domain, budget)?
                    .min(goal.ceiling),
            );
        }
        if let Some((before, branch)) = node.origin {
            search.history.learn(
                branch,
                relaxed
                    .value
                    .min(goal.cutoff + 0.5 * (goal.cutoff - before))
                    - before,
            );
        }
        node.bound = node.bound.max(search.rounded(relaxed.bound));
        if relaxed.bound >= goal.cutoff {
            self.closed = self.closed.min(node.bound);
            return Ok(None);
        }
        self.closed = self
            .closed
            .min(search.rule_out(&mut node.domain, stakes.cutoff));

        let start = Rc::new(search.relaxation.point.clone());
        let children = search
            .history
            .split(search.problem, &search.relaxation, &node.domain)
            .into_iter()
            .map(|(domain, branch)| Node {
                bound: node.bound,
                domain,
                start: Rc::clone(&start),
                origin: branch.map(|branch| (relaxed.value, branch)),
            });
        if self.open.len() < self.most_open {
            self.open.extend(children)
        } else {
            self.plunge.extend(children)
        }
        Ok(None)
    }
}
