//! The paper's model on one link of standard spans, from its published constants alone.

pub const ASE: f64 = 0.031_912_2;
pub const MU: f64 = 7.478_425e-7;
pub const KAPPA: f64 = 2.074_966e-3;
/// Table I: efficiency and threshold.
pub const FORMATS: [(f64, f64); 6] = [
    (2.0, 3.52),
    (4.0, 7.03),
    (6.0, 17.59),
    (8.0, 32.60),
    (10.0, 64.91),
    (12.0, 127.51),
];

#[derive(Clone, Copy)]
pub struct Carrier {
    pub center: f64,
    pub bandwidth: f64,
    pub threshold: f64,
}

/// Whether any PSDs up to 200 µW/GHz give every carrier its threshold divided by `limit`.
pub fn works(spans: f64, carriers: &[Carrier], limit: f64) -> bool {
    let mut psds = vec![0.0; carriers.len()];
    for _ in 0..3000 {
        for (i, victim) in carriers.iter().enumerate() {
            let xci = |(j, source): (usize, &Carrier)| {
                let (distance, half) = (
                    (source.center - victim.center).abs(),
                    source.bandwidth / 2.0,
                );
                if i == j {
                    0.0
                } else {
                    MU * psds[j] * psds[j] * ((distance + half) / (distance - half)).ln()
                }
            };
            let room = limit / victim.threshold / spans
                - carriers.iter().enumerate().map(xci).sum::<f64>();
            if room * 200.0 < ASE {
                return false;
            }
            psds[i] = ASE / room;
        }
    }
    true
}

/// The lowest worst inverse margin of any PSDs.
pub fn least_inverse_margin(spans: f64, carriers: &[Carrier]) -> f64 {
    let (mut low, mut high) = (1e-3_f64, 1e3_f64);
    for _ in 0..22 {
        let middle = (low * high).sqrt();
        *(if works(spans, carriers, middle) {
            &mut high
        } else {
            &mut low
        }) = middle;
    }
    high
}

/// Every list of `length` numbers below `base`.
pub fn combinations(base: usize, length: usize) -> impl Iterator<Item = Vec<usize>> {
    (0..base.pow(length as u32)).map(move |code| {
        (0..length)
            .map(|place| code / base.pow(place as u32) % base)
            .collect()
    })
}
