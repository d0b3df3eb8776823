//! The one form that a plan has inside a search.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Member;
use crate::math::max;
use crate::physics::Range;
use crate::sort::Sort;

/// A lightpath with its mode, carrier and PSD.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Assignment {
    pub member: Arc<Member>,
    /// The carrier, as a plan states it.
    pub center_ghz: f64,
    /// 0 until one is chosen.
    pub psd: f64,
}

impl Assignment {
    /// Its occupied width around its carrier. Those of neighbours may touch.
    pub fn range(&self) -> Range {
        Range::around(self.center_ghz, self.member.occupied_ghz())
    }
}

/// The channels that are not lit, in any order. It need not be valid until it is verified.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Candidate(pub Vec<Assignment>);

impl Candidate {
    /// Its channels from the bottom of the band up.
    pub fn rising(&self) -> Vec<&Assignment> {
        let mut rising: Vec<&Assignment> = self.0.iter().collect();
        rising.order_by(|a, b| a.center_ghz.total_cmp(&b.center_ghz));
        rising
    }

    /// The channels of each demand that it carries, in the scenario's order, with backups last.
    pub fn by_demand(&self) -> Vec<Vec<&Assignment>> {
        let mut all: Vec<&Assignment> = self.0.iter().collect();
        all.order_by_key(|it| (it.member.demand(), it.member.lightpath.carrier.is_backup));
        let groups = all.chunk_by(|a, b| a.member.demand() == b.member.demand());
        groups.map(<[_]>::to_vec).collect()
    }

    /// The demands that it carries, ascending.
    pub fn demands(&self) -> Vec<usize> {
        let groups = self.by_demand().into_iter();
        groups.map(|own| own[0].member.demand()).collect()
    }

    /// The top of the highest [`Assignment::range`], or 0.
    pub fn top_ghz(&self) -> f64 {
        max(self.0.iter().map(|it| it.range().high_ghz)).max(0.0)
    }

    /// Without the demands that reach above `top_ghz`. The others only lose interference.
    pub fn below(&self, top_ghz: f64) -> Self {
        let mut groups = self.by_demand();
        groups.retain(|own| own.iter().all(|it| it.range().high_ghz <= top_ghz + 1e-7));
        Self(groups.into_iter().flatten().cloned().collect())
    }
}
