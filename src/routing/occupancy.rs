//! Spectrum occupancy: lightpaths as blocks of whole cells on their fibres, without overlap.

use crate::budget::{Budget, Spend};
use crate::physics::{FiberId, Network, PerFiber, Route};

/// A candidate route, and the cells that a lightpath needs on it.
#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    pub route: Route,
    pub cells: usize,
    /// What a cell on all its fibres takes from others: their number, counting congested ones more.
    pub length: f64,
}

impl Candidate {
    pub(super) fn area(&self) -> f64 {
        self.cells as f64 * self.length
    }
}

/// A lightpath whose route and place are yet to be chosen.
#[derive(Clone, Debug)]
pub(crate) struct Routable {
    /// At least one. Only a search takes another than the first.
    pub candidates: Vec<Candidate>,
    /// The candidate that a search starts from.
    pub preferred: usize,
    /// Lightpaths of a group have equal end points. Groups are numbered from 0.
    pub group: usize,
    /// The cell it must start at. The first candidates of pinned lightpaths do not clash.
    pub pinned: Option<usize>,
}

/// Where a lightpath lies.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Placement {
    pub candidate: usize,
    pub bottom: usize,
}

/// The cells from `bottom` up to `top` that a lightpath holds on one fibre.
#[derive(Clone, Copy)]
pub(super) struct Block {
    pub lightpath: usize,
    pub bottom: usize,
    pub top: usize,
}

pub(super) struct Occupancy<'a> {
    pub lightpaths: &'a [Routable],
    /// For each lightpath, where it was last put.
    pub placements: Vec<Placement>,
    /// From the bottom up.
    pub blocks: PerFiber<Vec<Block>>,
}

impl<'a> Occupancy<'a> {
    /// Empty but for the pinned lightpaths, on their first candidates.
    pub fn with_pinned(network: &Network, lightpaths: &'a [Routable]) -> Self {
        let mut occupancy = Self {
            lightpaths,
            placements: vec![Placement::default(); lightpaths.len()],
            blocks: network.per_fiber(Vec::new()),
        };
        for (index, lightpath) in lightpaths.iter().enumerate() {
            if let Some(bottom) = lightpath.pinned {
                occupancy.put(
                    index,
                    Placement {
                        candidate: 0,
                        bottom,
                    },
                );
            }
        }
        occupancy
    }

    /// The candidate that a lightpath has taken.
    pub fn taken(&self, lightpath: usize) -> &'a Candidate {
        &self.lightpaths[lightpath].candidates[self.placements[lightpath].candidate]
    }

    pub fn top_of(&self, lightpath: usize) -> usize {
        self.placements[lightpath].bottom + self.taken(lightpath).cells
    }

    /// The top of the highest block.
    pub fn height(&self) -> usize {
        let highest = self.blocks.iter().filter_map(|blocks| blocks.last());
        highest.map(|block| block.top).max().unwrap_or(0)
    }

    pub fn put(&mut self, lightpath: usize, placement: Placement) {
        self.placements[lightpath] = placement;
        let block = Block {
            lightpath,
            bottom: placement.bottom,
            top: self.top_of(lightpath),
        };
        for &fiber in &self.taken(lightpath).route {
            let index = self.blocks[fiber].partition_point(|other| other.bottom < block.bottom);
            self.blocks[fiber].insert(index, block);
        }
    }

    pub fn remove(&mut self, lightpath: usize) {
        let bottom = self.placements[lightpath].bottom;
        for &fiber in &self.taken(lightpath).route {
            let index = self.blocks[fiber].partition_point(|other| other.bottom < bottom);
            self.blocks[fiber].remove(index);
        }
    }

    /// The lowest place from `bottom` up where `cells` are free on all of `fibers`.
    fn lowest_free(
        &self,
        fibers: &[FiberId],
        cells: usize,
        mut bottom: usize,
        budget: &mut Budget,
    ) -> Spend<usize> {
        loop {
            let (start, mut steps) = (bottom, 0);
            for &fiber in fibers {
                let blocks = &self.blocks[fiber];
                let mut index = blocks.partition_point(|block| block.top <= bottom);
                while let Some(block) = blocks
                    .get(index)
                    .filter(|block| block.bottom < bottom + cells)
                {
                    bottom = block.top;
                    index += 1;
                    steps += 1;
                }
            }
            budget.spend(25 * fibers.len() + 2 * steps)?;
            if bottom == start {
                return Ok(bottom);
            }
        }
    }

    /// Puts a lightpath on the candidate of `lowest`, as low as it fits from there up.
    pub fn put_first_fit(
        &mut self,
        lightpath: usize,
        lowest: Placement,
        budget: &mut Budget,
    ) -> Spend {
        let Candidate { route, cells, .. } =
            &self.lightpaths[lightpath].candidates[lowest.candidate];
        let bottom = self.lowest_free(route, *cells, lowest.bottom, budget)?;
        self.put(lightpath, Placement { bottom, ..lowest });
        Ok(())
    }
}
