//! The master's branch-and-bound, lowest floor first.

use super::ascent::Effort;
use super::class::Group;
use super::{Master, MasterNode, branching};
use crate::budget::{Budget, Spend};
use crate::math::min_by;

/// A child is close to its parent, so a short and sharp ascent is enough.
const CHILD_EFFORT: Effort = Effort {
    squarings: 7,
    most_iterations: 12,
    proximity: 0.05,
};
/// The search ends when so many splits in a row have not raised the floor by the share below. In a
/// large network, rounding one demand changes next to nothing.
const PATIENCE: usize = 12;
const LEAST_GAIN: f64 = 1e-3;
/// The nodes hold duals for every fibre, so their number is bounded.
const MOST_LEAVES: usize = 1000;

impl Master<'_> {
    /// Branches until the floor reaches `enough_ghz`, or stalls.
    pub fn branch(&mut self, enough_ghz: f64, budget: &mut Budget) -> Spend {
        if self.leaves.is_empty() {
            self.leaves.push(self.root.clone());
        }
        let (mut mark_ghz, mut stalled) = (0.0, 0);
        while self.floor_ghz() < enough_ghz && stalled < PATIENCE && self.leaves.len() < MOST_LEAVES
        {
            let Some(lowest) = min_by(0..self.leaves.len(), |&index| self.leaves[index].floor_ghz)
            else {
                break;
            };
            let node = self.leaves[lowest].clone();
            if node.is_settled {
                break;
            } else if node.floor_ghz > mark_ghz * (1.0 + LEAST_GAIN) {
                (mark_ghz, stalled) = (node.floor_ghz, 0);
            }
            stalled += 1;
            // The node stays until both children are solved, in case the budget ends.
            match self.split(&node, budget)? {
                Some([first, second]) => {
                    let second = self.solve_child(&node, second, budget)?;
                    self.leaves[lowest] = self.solve_child(&node, first, budget)?;
                    self.leaves.push(second);
                }
                None => self.leaves[lowest].is_settled = true,
            }
        }
        Ok(())
    }

    fn split(&self, node: &MasterNode, budget: &mut Budget) -> Spend<Option<[Vec<Group>; 2]>> {
        let Some(choices) = self.choices(&node.groups, &node.duals, budget)? else {
            return Ok(None);
        };
        let Some(lp) = self.lp(node, &choices, budget)? else {
            return Ok(None);
        };
        let Some(shares) = lp.best_shares(budget)? else {
            return Ok(None);
        };
        let branching = branching::choose(self.supply.network, &self.classes, &choices, &shares);
        Ok(branching.map(|branching| branching.children(&choices)))
    }

    fn solve_child(
        &mut self,
        parent: &MasterNode,
        groups: Vec<Group>,
        budget: &mut Budget,
    ) -> Spend<MasterNode> {
        let mut child = MasterNode {
            groups,
            ..parent.clone()
        };
        if let Some(choices) = self.choices(&child.groups, &child.duals, budget)? {
            self.ascent().improve(
                &mut child.duals,
                &choices,
                parent.floor_ghz,
                CHILD_EFFORT,
                budget,
            )?;
        }
        self.price_node(&mut child, budget)?;
        self.solve_lp(&mut child, budget)?;
        Ok(child)
    }
}
