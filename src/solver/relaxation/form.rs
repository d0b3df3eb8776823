//! The convex form of eq. 8: its variables, constraints and multipliers.
//!
//! Each channel has a log PSD, a carrier and a *mix* of its formats. Its log bandwidth, log need,
//! log SCI factor and width are linear in the mix, which makes the log of its strain convex.

use std::ops::Range;

use crate::math::ln;
use crate::solver::problem::Problem;

/// For each channel, a bit for each choice that it may still take.
pub(in crate::solver) type Domain = Vec<u32>;

/// The indices of a channel's quantities in [`Features`].
pub(super) const LOG_PSD: usize = 0;
pub(super) const LOG_BANDWIDTH: usize = 1;
pub(super) const LOG_NEED: usize = 2;
pub(super) const LOG_SCI: usize = 3;

/// The quantities of a channel that the nonlinear terms depend on, or slopes along them.
pub(super) type Features = [f64; 4];

/// What one choice adds to a mix. Its log PSD is 0.
#[derive(Clone, Copy)]
pub(super) struct Ingredient {
    pub features: Features,
    pub width_ghz: f64,
}

/// Eq. 9: the top edge of `below` is not above the bottom edge of `above`. An absent `below` is the
/// bottom of the band, and an absent `above` is its top.
#[derive(Clone, Copy)]
pub(super) struct Gap {
    pub below: Option<usize>,
    pub above: Option<usize>,
}

impl Gap {
    /// Its channels, each with how the gap shrinks as that carrier rises.
    pub fn sides(self) -> impl Iterator<Item = (usize, f64)> + Clone {
        self.below
            .map(|below| (below, 1.0))
            .into_iter()
            .chain(self.above.map(|above| (above, -1.0)))
    }
}

/// The inequalities are numbered: each channel's SNR, each channel's PSD limit, the limit of 1 on
/// the worst strain, the gaps, and each choice's share of its mix.
pub(super) struct Form<'a> {
    pub problem: &'a Problem,
    /// The last has neither side: the top is at least `least_top_ghz`.
    pub gaps: Vec<Gap>,
    pub least_top_ghz: f64,
    pub ingredients: Vec<Ingredient>,
    first_ingredient: Vec<usize>,
    pub log_max_psd: f64,
    /// Every valid plan has its log PSDs within these.
    pub log_psd_range: Vec<(f64, f64)>,
}

/// Values of the variables, and of each inequality's slack and multiplier.
#[derive(Clone, Default)]
pub(in crate::solver) struct Point {
    pub(super) log_psds: Vec<f64>,
    pub(super) centers: Vec<f64>,
    pub(super) top_ghz: f64,
    pub(super) slacks: Vec<f64>,
    pub(super) duals: Vec<f64>,
}

impl Point {
    /// The size of its lists.
    pub fn bytes(&self) -> usize {
        16 * (self.centers.len() + self.slacks.len())
    }
}

impl<'a> Form<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let mut gaps: Vec<Gap> = problem
            .order
            .iter()
            .map(|&(below, above)| Gap {
                below: Some(below),
                above: Some(above),
            })
            .collect();
        let (mut is_lowest, mut is_highest) =
            (vec![true; problem.len()], vec![true; problem.len()]);
        for &(below, above) in &problem.order {
            (is_highest[below], is_lowest[above]) = (false, false);
        }
        gaps.extend((0..problem.len()).filter(|&i| is_lowest[i]).map(|i| Gap {
            below: None,
            above: Some(i),
        }));
        gaps.extend((0..problem.len()).filter(|&i| is_highest[i]).map(|i| Gap {
            below: Some(i),
            above: None,
        }));
        gaps.push(Gap {
            below: None,
            above: None,
        });

        let log_max_psd = ln(problem.terms.max_psd);
        let (mut ingredients, mut first_ingredient, mut log_psd_range) =
            (Vec::new(), vec![0], Vec::new());
        for channel in &problem.channels {
            let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
            for choice in &channel.choices {
                let log_sci = if choice.sci > 0.0 {
                    ln(choice.sci)
                } else {
                    0.0
                };
                let features = [0.0, ln(choice.bandwidth_ghz), ln(choice.need), log_sci];
                ingredients.push(Ingredient {
                    features,
                    width_ghz: choice.width_ghz,
                });
                low = low.min(ln(problem.least_psd(channel, choice)));
                high = high.max(log_max_psd.min(-0.5 * ln(choice.need * choice.sci)));
            }
            first_ingredient.push(ingredients.len());
            log_psd_range.push((low, high));
        }
        Self {
            problem,
            gaps,
            least_top_ghz: problem.terms.free_ghz,
            ingredients,
            first_ingredient,
            log_max_psd,
            log_psd_range,
        }
    }

    pub fn len(&self) -> usize {
        self.problem.len()
    }

    pub fn psd_limit(&self, channel: usize) -> usize {
        self.len() + channel
    }

    pub fn strain_limit(&self) -> usize {
        2 * self.len()
    }

    pub fn gap(&self, index: usize) -> usize {
        2 * self.len() + 1 + index
    }

    pub fn share(&self, ingredient: usize) -> usize {
        self.gap(self.gaps.len()) + ingredient
    }

    pub fn inequalities(&self) -> usize {
        self.share(self.ingredients.len())
    }

    pub fn ingredients_of(&self, channel: usize) -> Range<usize> {
        self.first_ingredient[channel]..self.first_ingredient[channel + 1]
    }

    /// The ingredients that `domain` allows a channel.
    pub fn allowed(
        &self,
        channel: usize,
        domain: &[u32],
    ) -> impl Iterator<Item = usize> + Clone + use<> {
        let (first, mut bits) = (self.first_ingredient[channel], domain[channel]);
        std::iter::from_fn(move || {
            let pick = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
            bits &= bits - 1;
            Some(first + pick)
        })
    }

    /// The free spectrum in a gap.
    pub fn gap_ghz(&self, gap: Gap, centers: &[f64], widths: &[f64], top_ghz: f64) -> f64 {
        let ceiling = gap
            .above
            .map_or(top_ghz, |above| centers[above] - widths[above] / 2.0);
        let bottom = if gap.above.is_none() {
            self.least_top_ghz
        } else {
            0.0
        };
        ceiling
            - gap
                .below
                .map_or(bottom, |below| centers[below] + widths[below] / 2.0)
    }
}

pub(super) fn dot(a: &Features, b: &Features) -> f64 {
    (a[0] * b[0] + a[1] * b[1]) + (a[2] * b[2] + a[3] * b[3])
}

/// `a + scale · b`.
pub(super) fn add_scaled(a: Features, scale: f64, b: &Features) -> Features {
    std::array::from_fn(|k| a[k] + scale * b[k])
}
