//! The demands that no search need try, and why.

use crate::plan::Blocked;

/// What is proved about traffic that is not served.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Proof {
    None,
    Impossible,
}

impl Proof {
    pub fn when(is_impossible: bool) -> Self {
        if is_impossible {
            Self::Impossible
        } else {
            Self::None
        }
    }
}

#[derive(Default)]
pub(in crate::method) struct Refusals {
    /// Ascending by demand.
    blocked: Vec<Blocked>,
    /// Why the other demands may not all be carried either.
    pub obstacle: Option<String>,
    /// It is proved that some traffic cannot be served.
    pub is_impossible: bool,
}

impl Refusals {
    fn place(&self, demand: usize) -> Result<usize, usize> {
        self.blocked.binary_search_by_key(&demand, |it| it.demand)
    }

    pub(super) fn block(&mut self, demand: usize, reason: String, proof: Proof) {
        if let Err(place) = self.place(demand) {
            self.blocked.insert(place, Blocked { demand, reason });
        }
        self.is_impossible |= proof == Proof::Impossible;
    }

    pub(super) fn note_obstacle(&mut self, sentence: String, proof: Proof) {
        self.obstacle = Some(sentence);
        self.is_impossible |= proof == Proof::Impossible;
    }

    /// The entry for a `demand` that a plan leaves out.
    pub fn entry(&self, demand: usize) -> Blocked {
        let unexplained = || Blocked {
            demand,
            reason: "the search has found no place for it with enough room and SNR".to_owned(),
        };
        self.place(demand)
            .map_or_else(|_| unexplained(), |place| self.blocked[place].clone())
    }
}
