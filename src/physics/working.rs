//! One channel's SNR, worked out line by line for a reader. Each line's result is the model's own figure.

use serde::{Deserialize, Serialize};

use super::kernel::xci_factor;
use super::plain::{Load, Signal};
use super::profile::stages;
use super::stage::{Amplifier, Glass, PLANCK_J_S, Stage};
use super::{FiberId, LineNoise};
use crate::mathml::{Quantity, Term};
use crate::sort::Sort;

const PSD: &str = "µW/GHz";
const MU: &str = "GHz²/µW²";
/// Weaker interferers than so many are added up in one line.
const MOST_INTERFERERS: usize = 40;
/// A sum over more kinds of span is given only as its result.
const MOST_SHARED_KINDS: usize = 4;

/// A step of the calculation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct WorkingSection {
    pub title: String,
    /// What its symbols mean.
    pub key: String,
    /// Each is a row of MathML formulas: a symbol, its formula, that with numbers, and the result.
    pub lines: Vec<String>,
}

fn section(title: &str, key: &str, lines: Vec<String>) -> WorkingSection {
    WorkingSection {
        title: title.to_owned(),
        key: key.to_owned(),
        lines,
    }
}

/// The stages of a route that are alike, with the fibre of each.
struct Kind {
    stage: Stage,
    fibers: Vec<FiberId>,
    /// Its subscript, if there are several kinds.
    mark: String,
}

impl Kind {
    fn quantity(&self, name: &str, value: f64, unit: &'static str) -> Quantity {
        let joint = match (self.mark.is_empty(), name.contains('_')) {
            (true, _) => "",
            (false, true) => ",",
            (false, false) => "_",
        };
        Quantity::new(&format!("{name}{joint}{}", self.mark), value, unit)
    }

    fn count(&self, count: usize) -> Term {
        self.quantity("N", count as f64, "").term()
    }

    fn mu(&self) -> Quantity {
        self.quantity("μ", self.stage.kerr.mu, MU)
    }

    fn kappa(&self) -> Quantity {
        self.quantity("κ", self.stage.kerr.kappa, "GHz⁻²")
    }
}

fn given(name: &str, value: f64, unit: &'static str) -> Term {
    Quantity::new(name, value, unit).term()
}

struct Working<'a> {
    load: &'a Load<'a>,
    own: &'a Signal,
    kinds: Vec<Kind>,
    noise: LineNoise,
}

impl Load<'_> {
    /// The calculation for signal `index`. `names` has a number for each signal.
    pub fn working(&mut self, index: usize, names: &[String]) -> Vec<WorkingSection> {
        let (own, noise) = (&self.signals[index], self.noise(index));
        let mut interferers = Vec::new();
        self.interferers(index, |other, xci| interferers.push((other, xci)));
        interferers.order_by(|a, b| b.1.total_cmp(&a.1));

        let mut kinds: Vec<Kind> = Vec::new();
        let figures = |it: &Stage| (it.length_km, it.offset, it.loss, it.amplifier, it.glass);
        for &id in &own.route {
            for stage in stages(self.network, id) {
                match kinds
                    .iter_mut()
                    .find(|kind| figures(&kind.stage) == figures(&stage))
                {
                    Some(kind) => kind.fibers.push(id),
                    None => kinds.push(Kind {
                        stage,
                        fibers: vec![id],
                        mark: (kinds.len() + 1).to_string(),
                    }),
                }
            }
        }
        if let [only] = &mut kinds[..] {
            only.mark.clear();
        }
        let working = Working {
            load: self,
            own,
            kinds,
            noise,
        };
        vec![
            working.ase(),
            working.coefficients(),
            working.sci(),
            working.xci(&interferers, names),
            working.snr(),
        ]
    }
}

impl Working<'_> {
    fn psd(&self) -> Term {
        given("G", self.own.psd_uw_ghz, PSD)
    }

    fn spans(&self) -> impl Iterator<Item = (&Kind, Glass)> {
        self.kinds
            .iter()
            .filter_map(|kind| Some((kind, kind.stage.glass?)))
    }

    /// Eq. 5.
    fn ase(&self) -> WorkingSection {
        let (mut lines, mut parts) = (Vec::new(), Vec::new());
        for kind in &self.kinds {
            let (stage, count) = (kind.stage, kind.fibers.len());
            let gain = given("L", stage.loss.0, "dB").into_ratio();
            let photons = match stage.amplifier {
                Amplifier::SpontaneousEmission(n_sp) => [
                    given("n_sp", n_sp, ""),
                    gain.minus(Term::number(1.0)).in_brackets(),
                ],
                Amplifier::NoiseFigure(figure) => [
                    given("F", figure.0, "dB")
                        .into_ratio()
                        .over(Term::number(2.0)),
                    gain,
                ],
            };
            let frequency = given("ν", self.load.network.scenario.model.frequency_thz, "THz");
            let energy = [given("h", PLANCK_J_S, "J·s"), frequency];
            let mut formula =
                Term::product(&[&[kind.count(count)][..], &photons, &energy].concat());
            if stage.offset.0 != 0.0 {
                formula = formula.over(given("P", stage.offset.0, "dB").into_ratio());
            }
            let part = kind.quantity("G_ASE", count as f64 * stage.ase_uw_ghz, PSD);
            lines.push(part.line(Some(formula)));
            parts.push(part.term());
        }
        lines.push(
            Quantity::new("ASE", self.noise.ase, "").line(Some(Term::sum(&parts).over(self.psd()))),
        );
        let key = "N amplifiers each make up for a loss L. They have the spontaneous-emission factor nsp or the noise figure F. \
                   G is the channel's PSD in one polarisation, and P a span's power offset. Unlike spans and ROADMs are numbered.";
        section("Amplifier noise, over the signal (eq. 5)", key, lines)
    }

    /// Eqs. 1 and 4.
    fn coefficients(&self) -> WorkingSection {
        let (mut lines, [two, three, ten]) = (Vec::new(), [2.0, 3.0, 10.0].map(Term::number));
        for (kind, glass) in self.spans() {
            let (loss, length_km) = (given("A", glass.loss.0, "dB"), kind.stage.length_km);
            let alpha = kind.quantity("α", glass.loss.ln_ratio() / length_km, "km⁻¹");
            lines.push(
                alpha.line(Some(
                    Term::product(&[loss.clone(), ten.clone().apply("ln")])
                        .over(Term::product(&[ten.clone(), given("ℓ", length_km, "km")])),
                )),
            );

            let beta2 = given("β_2", glass.beta2_ps2_km, "ps²/km");
            let strength = Term::product(&[
                three.clone(),
                given("γ", glass.gamma_per_w_km, "W⁻¹km⁻¹").squared(),
            ]);
            let mut factors = vec![strength.over(Term::product(&[
                two.clone(),
                Term::pi(),
                alpha.term(),
                beta2.clone(),
            ]))];
            if self.load.network.scenario.model.manakov {
                let absorbed = Term::number(1.0)
                    .minus(Term::number(1.0).over(loss.into_ratio()))
                    .in_brackets();
                factors.push(
                    Term::product(&[Term::number(8.0).over(Term::number(9.0)), absorbed])
                        .in_brackets()
                        .squared(),
                );
            }
            if glass.level.0 != 0.0 {
                factors.push(
                    given("Q", glass.level.0, "dB")
                        .into_ratio()
                        .in_brackets()
                        .squared(),
                );
            }
            lines.push(kind.mu().line(Some(Term::product(&factors))));
            lines.push(
                kind.kappa().line(Some(
                    Term::product(&[Term::pi().squared(), beta2])
                        .over(Term::product(&[two.clone(), alpha.term()])),
                )),
            );
        }
        let key = "A span of length ℓ has the loss A in its fibre, the nonlinearity γ, and the dispersion β₂ without its sign. \
                   Q is the power that enters the fibre, over the launch power.";
        section("One span's coefficients (eqs. 1 and 4)", key, lines)
    }

    fn sci(&self) -> WorkingSection {
        let (title, sci) = (
            "Self-channel interference (eq. 4)",
            Quantity::new("SCI", self.noise.sci, ""),
        );
        if !self.load.network.scenario.model.sci {
            return section(title, "The scenario leaves it out.", vec![sci.line(None)]);
        }
        let rate = given("b", self.own.mode.symbol_rate_gbd, "GHz");
        let part = |(kind, _): (&Kind, Glass)| {
            let factor =
                Term::product(&[kind.kappa().term(), rate.clone().squared()]).apply("asinh");
            Term::product(&[
                kind.count(kind.fibers.len()),
                kind.mu().term(),
                self.psd().squared(),
                factor,
            ])
        };
        let formula = Term::sum(&self.spans().map(part).collect::<Vec<_>>());
        section(
            title,
            "b is the channel's symbol rate.",
            vec![sci.line(Some(formula))],
        )
    }

    fn xci(&self, interferers: &[(usize, f64)], names: &[String]) -> WorkingSection {
        let (mut lines, mut parts) = (Vec::new(), Vec::new());
        let (named, rest) = interferers.split_at(interferers.len().min(MOST_INTERFERERS));
        for &(other, xci) in named {
            let part = Quantity::new(&format!("X_{}", names[other]), xci, "");
            lines.push(part.line(self.interference(&self.load.signals[other], xci)));
            parts.push(part.term());
        }
        if !rest.is_empty() {
            let part = Quantity::new("X_rest", rest.iter().map(|it| it.1).sum(), "");
            lines.push(part.line(None));
            parts.push(part.term());
        }
        let formula = (parts.len() > 1).then(|| Term::sum(&parts).summed_over("X", "j"));
        lines.push(Quantity::new("XCI", self.noise.xci, "").line(formula));
        let key = "Each line is for one other channel, the strongest first. It shares N spans with this one, and has the PSD G and \
                   the symbol rate b. Their carriers are d apart.";
        section("Cross-channel interference (eq. 4)", key, lines)
    }

    /// Nothing where `source` covers the carrier, since eq. 4 does not hold there.
    fn interference(&self, source: &Signal, xci: f64) -> Option<Term> {
        let (distance_ghz, rate_gbd) = (
            (source.center_ghz - self.own.center_ghz).abs(),
            source.mode.symbol_rate_gbd,
        );
        let shared = |(kind, _): (&Kind, Glass)| {
            let count = kind
                .fibers
                .iter()
                .filter(|id| source.route.contains(id))
                .count();
            (count > 0).then(|| Term::product(&[kind.count(count), kind.mu().term()]))
        };
        let shared: Vec<Term> = self.spans().filter_map(shared).collect();
        let mu = match shared.len() {
            1 => Term::sum(&shared),
            ..=MOST_SHARED_KINDS => Term::sum(&shared).in_brackets(),
            _ => given(
                "μ_shared",
                xci / (source.psd_uw_ghz * source.psd_uw_ghz * xci_factor(rate_gbd, distance_ghz)),
                MU,
            ),
        };
        let (distance, half) = (
            given("d", distance_ghz, "GHz"),
            given("b", rate_gbd, "GHz").over(Term::number(2.0)),
        );
        let factor = Term::sum(&[distance.clone(), half.clone()])
            .over(distance.minus(half))
            .apply("ln");
        (distance_ghz > 0.501 * rate_gbd)
            .then(|| Term::product(&[mu, given("G", source.psd_uw_ghz, PSD).squared(), factor]))
    }

    /// Eq. 6.
    fn snr(&self) -> WorkingSection {
        let (LineNoise { ase, sci, xci }, route) = (self.noise, self.own.mode.noise);
        let line = Quantity::new("x", self.noise.line(), "");
        let mut lines = vec![line.line(Some(Term::sum(&[
            given("ASE", ase, ""),
            given("SCI", sci, ""),
            given("XCI", xci, ""),
        ])))];
        let (mut total, mut key) = (
            line.term(),
            "x is the line's noise over the signal.".to_owned(),
        );
        if let Some(steps) = route.droop_steps.map(|steps| given("n", steps, "")) {
            let step = Term::sum(&[Term::number(1.0), total.over(steps.clone())]).in_brackets();
            total = step.raised_to(steps).minus(Term::number(1.0));
            key += " With droop, noise displaces signal in n steps.";
        }
        if route.transceiver > 0.0 {
            total = Term::sum(&[total, given("T", route.transceiver, "")]);
            key += " T is the noise of the transceivers and of the add and drop ports.";
        }
        let formula = Term::product(&[
            Term::number(10.0),
            Term::number(1.0).over(total).apply("log₁₀"),
        ]);
        lines.push(Quantity::new("SNR", route.snr(self.noise).0, "dB").line(Some(formula)));
        section("The SNR (eq. 6)", &key, lines)
    }
}
