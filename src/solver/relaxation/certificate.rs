//! Lower bounds that hold whatever the numerical solvers did.
//!
//! For any duals from 0 up, the Lagrangian is convex and at most the cost of any valid plan. Its
//! tangent at any point lies below it, and the least value of that tangent over a box and the
//! allowed modes is a sum. A poor point or poor duals weaken the bound but cannot break it.

use super::evaluation::Iterate;
use super::flows::Flows;
use super::formulation::{Features, Formulation, Interval, LOG_PSD, LOG_REQUIRED_SNR, dot};
use crate::math::ln;

/// Mending a dual takes no more than this share off it, so that it stays above 0.
const MOST_CUT: f64 = 0.9;

/// A bound on the cost of every plan in a domain.
#[derive(Clone, Default)]
pub(in crate::solver) struct Certificate {
    pub bound: f64,
    /// For each column, how much higher the bound is for the plans that take it.
    pub(super) reduced_costs: Vec<f64>,
}

/// Where the carriers and the top lie in every plan that is worth finding.
#[derive(Default)]
pub(super) struct Windows {
    pub centers: Vec<Interval>,
    pub top_ghz: Interval,
}

/// The whole Lagrangian's gradient in each carrier and width, as of the last certificate.
pub(super) struct Certifier {
    flows: Flows,
    center_gradient: Vec<f64>,
    pub width_gradient: Vec<f64>,
}

impl Certifier {
    pub fn new(form: &Formulation) -> Self {
        Self {
            flows: Flows::new(form),
            center_gradient: Vec::new(),
            width_gradient: Vec::new(),
        }
    }

    /// The bound from the iterate's duals.
    pub fn certify(&mut self, at: Iterate, windows: &Windows, certificate: &mut Certificate) {
        let Iterate {
            form,
            domain,
            point,
            evaluation,
            gradient,
        } = at;
        let objective = &form.problem.rules.objective;
        self.center_gradient.clear();
        self.center_gradient
            .extend(gradient.channels.iter().map(|channel| channel.center));
        self.width_gradient.clear();
        self.width_gradient.resize(form.len(), 0.0);

        // The objective and the constraints on overlap and total power at the point.
        let mut bound = objective.weights.spectrum * (point.top_ghz - objective.free_ghz)
            + evaluation.channel_costs();
        let mut top_gradient = objective.weights.spectrum;
        self.flows.balance(at);
        for (&constraint, &dual) in form.non_overlaps.iter().zip(&self.flows.duals) {
            bound -= dual * form.slack_ghz(constraint, point, &evaluation.widths);
            if constraint.ends_at_top() {
                top_gradient -= dual;
            }
            for (channel, coefficient) in constraint.carriers() {
                self.center_gradient[channel] += coefficient * dual;
                self.width_gradient[channel] += dual / 2.0;
            }
        }

        for (total, dual) in evaluation
            .total_powers
            .iter()
            .zip(&point.duals[form.power_rows()])
        {
            bound += dual * total.log_usage;
        }

        // The least over each channel's PSD, carrier and modes.
        let reduced_costs = &mut certificate.reduced_costs;
        reduced_costs.resize(form.columns.len(), 0.0);
        let mut snr_dual_sum = 0.0;
        for channel in 0..form.len() {
            let own = SnrTangent::new(at, channel);
            snr_dual_sum += own.dual;
            bound += own.value;
            bound += least_change(
                own.features[LOG_PSD],
                point.log_psds[channel],
                form.log_psd_ranges[channel],
            );
            bound += least_change(
                self.center_gradient[channel],
                point.centers[channel],
                windows.centers[channel],
            );

            let (mut cheapest, mut combined) = (f64::INFINITY, 0.0);
            for index in form.allowed(channel, domain) {
                let column = &form.columns[index];
                let cost = dot(&own.features, &column.features)
                    + self.width_gradient[channel] * column.width_ghz
                    + column.cost;
                reduced_costs[index] = cost;
                cheapest = cheapest.min(cost);
                combined += point.weights[index] * cost;
            }
            form.allowed(channel, domain)
                .for_each(|index| reduced_costs[index] -= cheapest);
            bound += cheapest - combined;
        }

        // The least over the top and the worst inverse margin.
        bound += least_change(top_gradient, point.top_ghz, windows.top_ghz);
        bound += least_worst_term(objective.weights.worst_margin, snr_dual_sum);

        // Huge duals would drown the sum in rounding error.
        let size = snr_dual_sum
            + point.duals[form.power_rows()].iter().sum::<f64>()
            + self.width_gradient.iter().sum::<f64>() * windows.top_ghz.high;
        certificate.bound = if bound.is_finite() {
            bound - 1e-13 * size
        } else {
            f64::NEG_INFINITY
        };
    }
}

/// A plane under one channel's SNR term, tilted so that the Lagrangian's is level in its PSD.
///
/// The log of a sum of noises is at least Σ p ln(noise / p), for any shares p that add up to 1. The
/// true shares give the tangent. A larger share for the amplifiers, with the dual raised so that
/// the other noises keep their weight, lowers the plane only by the square of the change.
struct SnrTangent {
    dual: f64,
    /// At the point.
    value: f64,
    /// The whole Lagrangian's gradient in the channel's features.
    features: Features,
}

impl SnrTangent {
    fn new(
        Iterate {
            form,
            point,
            evaluation,
            gradient,
            ..
        }: Iterate,
        channel: usize,
    ) -> Self {
        let (state, line_noise) = (
            &evaluation.channels[channel],
            evaluation.line_noises[channel],
        );
        let (dual, mut features) = (
            point.duals[form.snr_row(channel)],
            gradient.channels[channel].features,
        );
        // The weights of the amplifiers' noise and of all line noise, and ∂h/∂ ln x.
        let [of_ase, of_line] =
            [state.noise.ase, line_noise].map(|noise| gradient.noise_duals[channel] * noise);
        let elasticity = state.per_line_noise * line_noise;
        let (mut added, mut loss) = (0.0, 0.0);
        if form.problem.pinned_psd(channel).is_none() {
            // The limit on the PSD holds a slope up to its dual at no cost.
            let slope = features[LOG_PSD];
            let unheld = slope - slope.max(-point.duals[form.psd_row(channel)]).min(0.0);
            added = unheld.max(-MOST_CUT * of_ase.min(dual * elasticity));
            let entropy = |weight: f64| (weight + added) * ln(1.0 + added / weight);
            loss = entropy(of_ase) - entropy(of_line);
        }
        features[LOG_PSD] -= added;
        features[LOG_REQUIRED_SNR] += added / elasticity;
        let dual = dual + added / elasticity;
        Self {
            dual,
            value: dual * state.log_inverse_margin - loss,
            features,
        }
    }
}

/// The least of `derivative · (x − now)` for x within `range`.
fn least_change(derivative: f64, now: f64, range: Interval) -> f64 {
    let best = if derivative > 0.0 {
        range.low
    } else {
        range.high
    };
    derivative * (best - now)
}

/// The least of `weight · t − dual · ln t` for a worst inverse margin t up to 1.
fn least_worst_term(weight: f64, dual: f64) -> f64 {
    if dual >= weight {
        weight
    } else {
        dual * (1.0 - ln(dual.max(f64::MIN_POSITIVE) / weight))
    }
}
