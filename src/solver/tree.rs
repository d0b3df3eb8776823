//! Branch-and-bound over the formats.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::rc::Rc;

use super::bound::LoneBound;
use super::problem::Problem;
use super::relaxation::{Domain, Goal, Point, Relaxation, Relaxed};
use super::solution::Solution;
use crate::budget::{Budget, Spend};
use crate::math::{ln, max, min};

/// Past this much in open nodes, the search goes depth first, which adds next to none.
const MOST_BYTES: usize = 64 << 20;

/// A set of plans, and what is known of it.
#[derive(Clone)]
pub(super) struct Node {
    pub bound: f64,
    pub domain: Domain,
    pub start: Rc<Point>,
    /// The value of the parent's relaxation, and the branch that led here.
    origin: Option<(f64, Branch)>,
}

/// One side of a split of a channel's choices.
#[derive(Clone, Copy)]
struct Branch {
    channel: usize,
    is_narrow: bool,
    /// What the parent's prices foretold for this side, up to a factor that the search learns.
    forecast: f64,
}

impl Node {
    pub fn new(domain: Domain, start: Rc<Point>) -> Self {
        Self { bound: f64::NEG_INFINITY, domain, start, origin: None }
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

/// For each channel and side, the rise of the relaxation seen so far, and the rise foretold.
pub(super) struct History {
    rises: Vec<[(f64, f64); 2]>,
    all: (f64, f64),
}

impl History {
    pub fn new(problem: &Problem) -> Self {
        Self { rises: vec![[(0.0, 0.0); 2]; problem.len()], all: (0.0, 0.0) }
    }

    fn learn(&mut self, branch: Branch, rise: f64) {
        for (seen, foretold) in [&mut self.rises[branch.channel][usize::from(branch.is_narrow)], &mut self.all] {
            *seen += rise.max(0.0);
            *foretold += branch.forecast;
        }
    }

    fn expect(&self, branch: Branch) -> f64 {
        let (seen, foretold) = self.rises[branch.channel][usize::from(branch.is_narrow)];
        let usual = if self.all.0 > 0.0 { self.all.0 / self.all.1 } else { 1.0 };
        let prior = branch.forecast + 1e-300;
        branch.forecast * (seen + usual * prior) / (foretold + prior)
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
        let most_open = MOST_BYTES / (root.start.bytes() + 4 * root.domain.len() + size_of::<Node>());
        Self { open: BinaryHeap::from([root]), plunge: Vec::new(), closed: f64::INFINITY, most_open }
    }

    /// No plan of the root's domain costs less.
    pub fn bound(&self) -> f64 {
        min(self.plunge.iter().chain(self.open.peek()).map(|node| node.bound)).min(self.closed)
    }

    /// The node that [`Self::step`] takes next.
    pub fn next(&self) -> Option<&Node> {
        self.plunge.last().or(self.open.peek())
    }

    /// Bounds one node, and closes or splits it. Returns the solution it held, if any.
    /// A node that is interrupted stays open.
    pub fn step(&mut self, search: &mut Search, stakes: Stakes, budget: &mut Budget) -> Spend<Option<Solution>> {
        let Some(mut node) = self.plunge.pop().or_else(|| self.open.pop()) else { return Ok(None) };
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
            let (relaxed, solution) = search.settle(&picks, &node.start, stakes.best_cost, budget)?;
            self.closed = self.closed.min(node.bound.max(search.rounded(relaxed.bound)));
            return Ok(solution);
        }
        let goal = Goal { cutoff: search.before_rounding(stakes.cutoff), ..stakes.goal() };
        let mut relaxed = search.relaxation.solve(&node.domain, &node.start, goal, budget)?;
        // The root's bound and surcharges serve the whole tree, and a stalled node has no other way to one.
        if relaxed.bound < goal.cutoff && (relaxed.stalled || node.bound == f64::NEG_INFINITY) {
            relaxed.bound = relaxed.bound.max(search.relaxation.tighten(&node.domain, budget)?.min(goal.ceiling));
        }
        if let Some((before, branch)) = node.origin {
            search.history.learn(branch, relaxed.value.min(goal.cutoff + 0.5 * (goal.cutoff - before)) - before);
        }
        node.bound = node.bound.max(search.rounded(relaxed.bound));
        if relaxed.bound >= goal.cutoff {
            self.closed = self.closed.min(node.bound);
            return Ok(None);
        }
        self.closed = self.closed.min(search.rule_out(&mut node.domain, stakes.cutoff));

        let start = Rc::new(search.relaxation.point.clone());
        let children = search.split(&node.domain).into_iter().map(|(domain, branch)| Node {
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

/// What all trees and dives on one problem share.
pub(super) struct Search<'a> {
    pub problem: &'a Problem,
    pub relaxation: Relaxation<'a>,
    history: History,
    slots: Option<Slots>,
}

/// The cost of one slot, and the range of all the objective's other terms together.
#[derive(Clone, Copy)]
struct Slots {
    cost: f64,
    rest: (f64, f64),
}

impl Slots {
    fn new(problem: &Problem) -> Option<Self> {
        let (terms, lone) = (&problem.terms, LoneBound::new(problem));
        let dearest = problem
            .channels
            .iter()
            .map(|channel| max(channel.choices.iter().map(|choice| terms.own_cost(choice, terms.max_psd, 1.0))));
        let rest = (
            terms.weights.worst_margin * lone.worst_strain + lone.own_cost,
            terms.weights.worst_margin + dearest.sum::<f64>(),
        );
        (terms.slot_ghz > 0.0 && terms.free_ghz == 0.0)
            .then_some(Self { cost: terms.spectrum_cost(terms.slot_ghz), rest })
    }
}

impl<'a> Search<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self {
            problem,
            relaxation: Relaxation::new(problem),
            history: History::new(problem),
            slots: Slots::new(problem),
        }
    }

    /// The best carriers and PSDs for fixed formats, if they can cost less than `best_cost`.
    pub fn settle(
        &mut self,
        picks: &[u8],
        start: &Point,
        best_cost: f64,
        budget: &mut Budget,
    ) -> Spend<(Relaxed, Option<Solution>)> {
        let domain: Domain = picks.iter().map(|pick| 1 << pick).collect();
        let goal =
            Goal { ceiling: best_cost, cutoff: best_cost * (1.0 - 1e-9), tolerance: 1e-8 * best_cost, haste: 0.0 };
        let relaxed = self.relaxation.solve(&domain, start, goal, budget)?;
        let solution = if relaxed.bound < goal.cutoff { self.relaxation.solution(picks, budget)? } else { None };
        Ok((relaxed, solution))
    }

    /// Raises a bound by the fact that the width is a whole number of slots.
    fn rounded(&self, bound: f64) -> f64 {
        let Some(Slots { cost, rest: (least, most) }) = self.slots else { return bound };
        bound.max(((bound - most) / cost - 1e-9).ceil() * cost + least)
    }

    /// The lowest bound that [`Self::rounded`] takes to `cutoff`.
    pub fn before_rounding(&self, cutoff: f64) -> f64 {
        let Some(Slots { cost, rest: (least, most) }) = self.slots else { return cutoff };
        cutoff.min((((cutoff - least) / cost).ceil() - 1.0 + 1e-8) * cost + most)
    }

    /// Removes the choices whose surcharge takes the last certificate to the cutoff. Returns the
    /// lowest bound of the plans removed.
    pub fn rule_out(&self, domain: &mut [u32], cutoff: f64) -> f64 {
        let mut lowest = f64::INFINITY;
        for (channel, bits) in domain.iter_mut().enumerate() {
            for (pick, surcharge) in self.relaxation.surcharges(channel).iter().enumerate() {
                let bound = self.rounded(self.relaxation.certificate.bound + surcharge);
                if *bits >> pick & 1 == 1 && bound >= cutoff && !bits.is_power_of_two() {
                    *bits &= !(1 << pick);
                    lowest = lowest.min(bound);
                }
            }
        }
        lowest
    }

    /// Splits one channel's choices into the wider and the narrower, where both sides should rise most.
    fn split(&self, domain: &[u32]) -> Vec<(Domain, Option<Branch>)> {
        let mut best: Option<(f64, u32, [Branch; 2])> = None;
        for (channel, &bits) in domain.iter().enumerate().filter(|(_, bits)| !bits.is_power_of_two()) {
            let (choices, shares) = (&self.problem.channels[channel].choices, self.relaxation.shares(channel));
            let picks = || (0..choices.len()).filter(|pick| bits >> pick & 1 == 1);
            let (total, mut wide_share) = (picks().map(|pick| shares[pick]).sum::<f64>(), 0.0);
            for (wide, narrow) in picks().zip(picks().skip(1)) {
                wide_share += shares[wide] / total.max(1e-300);
                let width_step =
                    self.relaxation.width_price(channel) * (choices[wide].width_ghz - choices[narrow].width_ghz);
                let need_step =
                    self.relaxation.need_price(channel) * ln(choices[narrow].need / choices[wide].need).abs();
                let scale = width_step + need_step;
                let branches = [(false, 1.0 - wide_share), (true, wide_share)]
                    .map(|(is_narrow, moved)| (is_narrow, moved.max(1e-9)))
                    .map(|(is_narrow, moved)| Branch { channel, is_narrow, forecast: scale * moved * moved.sqrt() });
                let score = self.history.expect(branches[0]) * self.history.expect(branches[1]);
                if best.is_none_or(|(best_score, ..)| score > best_score) {
                    best = Some((score, (1 << narrow) - 1, branches));
                }
            }
        }
        let Some((_, wide_bits, mut branches)) = best else { return vec![(domain.to_vec(), None)] };
        // Depth first takes the last child first.
        branches.sort_by(|a, b| self.history.expect(*b).total_cmp(&self.history.expect(*a)));
        let child = |branch: Branch| {
            let mut domain = domain.to_vec();
            domain[branch.channel] &= if branch.is_narrow { !wide_bits } else { wide_bits };
            (domain, Some(branch))
        };
        branches.map(child).into()
    }
}

/// The picks, if the domain leaves no choice.
pub(super) fn only_picks(domain: &[u32]) -> Option<Vec<u8>> {
    domain.iter().map(|bits| bits.is_power_of_two().then(|| bits.trailing_zeros() as u8)).collect()
}
