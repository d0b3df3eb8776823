//! Channels as blocks of whole cells, stacked on their fibres without overlap.

use crate::budget::{Budget, Spend};
use crate::physics::Route;

/// A route that a demand may take, and the cells it needs there.
#[derive(Clone, Debug)]
pub(crate) struct Lane {
    pub route: Route,
    pub cells: usize,
}

/// A demand to place.
#[derive(Clone, Debug)]
pub(crate) struct Item {
    /// At least one. Only a search takes another than the first.
    pub lanes: Vec<Lane>,
    /// Items of a group have equal end points. Groups are numbered from 0.
    pub group: usize,
    /// The cell it must start at. The first lanes of pinned items do not clash.
    pub pinned: Option<usize>,
}

/// Where an item lies.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Place {
    pub lane: usize,
    pub bottom: usize,
}

/// The cells from `bottom` up to `top` on one fibre, held by `item`.
#[derive(Clone, Copy)]
pub(super) struct Block {
    pub item: usize,
    pub bottom: usize,
    pub top: usize,
}

pub(super) struct Stack<'a> {
    pub items: &'a [Item],
    /// Of the items that are placed.
    pub places: Vec<Place>,
    /// For each fibre, from the bottom up.
    pub blocks: Vec<Vec<Block>>,
}

impl<'a> Stack<'a> {
    pub fn new(items: &'a [Item], fiber_count: usize) -> Self {
        Self {
            items,
            places: vec![Place::default(); items.len()],
            blocks: vec![Vec::new(); fiber_count],
        }
    }

    pub fn lane(&self, item: usize) -> &'a Lane {
        &self.items[item].lanes[self.places[item].lane]
    }

    pub fn top_of(&self, item: usize) -> usize {
        self.places[item].bottom + self.lane(item).cells
    }

    /// The top of the highest block.
    pub fn height(&self) -> usize {
        self.blocks
            .iter()
            .filter_map(|blocks| blocks.last())
            .map(|block| block.top)
            .max()
            .unwrap_or(0)
    }

    pub fn put(&mut self, item: usize, place: Place) {
        self.places[item] = place;
        let block = Block {
            item,
            bottom: place.bottom,
            top: self.top_of(item),
        };
        for &fiber in &self.lane(item).route {
            let index = self.blocks[fiber].partition_point(|other| other.bottom < block.bottom);
            self.blocks[fiber].insert(index, block);
        }
    }

    pub fn remove(&mut self, item: usize) {
        for &fiber in &self.lane(item).route {
            let index =
                self.blocks[fiber].partition_point(|other| other.bottom < self.places[item].bottom);
            self.blocks[fiber].remove(index);
        }
    }

    /// The lowest place from `bottom` up where `cells` are free on all of `fibers`.
    pub fn lowest_free(
        &self,
        fibers: &[usize],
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
                    (bottom, index, steps) = (block.top, index + 1, steps + 1);
                }
            }
            budget.spend(25 * fibers.len() + 2 * steps)?;
            if bottom == start {
                return Ok(bottom);
            }
        }
    }

    /// Puts an item on `lane`, as low as it fits from `bottom` up.
    pub fn drop_in(
        &mut self,
        item: usize,
        lane: usize,
        bottom: usize,
        budget: &mut Budget,
    ) -> Spend {
        let Lane { route, cells } = &self.items[item].lanes[lane];
        let bottom = self.lowest_free(route, *cells, bottom, budget)?;
        self.put(item, Place { lane, bottom });
        Ok(())
    }

    /// Puts the pinned items on their first lanes, and returns the others.
    pub fn put_pinned(&mut self) -> Vec<usize> {
        for (item, pinned) in self.items.iter().map(|item| item.pinned).enumerate() {
            if let Some(bottom) = pinned {
                self.put(item, Place { lane: 0, bottom });
            }
        }
        (0..self.items.len())
            .filter(|&item| self.items[item].pinned.is_none())
            .collect()
    }
}
