//! The field's terms, each explained for someone who has met none of them.

#[derive(Debug, PartialEq, Eq)]
pub struct Term {
    /// As it stands in a text.
    pub word: &'static str,
    pub title: &'static str,
    pub meaning: &'static str,
}

const fn term(word: &'static str, title: &'static str, meaning: &'static str) -> Term {
    Term {
        word,
        title,
        meaning,
    }
}

static TERMS: [Term; 17] = [
    term(
        "PSD",
        "Power spectral density",
        "The power that a channel has in each GHz of its width, in one polarisation. It is the height of its block.",
    ),
    term(
        "SNR",
        "Signal-to-noise ratio",
        "The signal's power over that of all noise, at the receiver. Every 3 dB is a factor of two.",
    ),
    term(
        "OSNR",
        "Optical signal-to-noise ratio",
        "The signal's power over the noise in a band of 0.1 nm, or 12.5 GHz, as data sheets state it.",
    ),
    term(
        "QAM",
        "Quadrature amplitude modulation",
        "Each symbol is one of several points of amplitude and phase. 16QAM has 16 points, so it carries 4 bits. More points make a channel narrower, and need a higher SNR. PM means that both polarisations carry symbols.",
    ),
    term(
        "QPSK",
        "Quadrature phase-shift keying",
        "Each symbol is one of four phases, so it carries 2 bits. It is wide, and works at a low SNR.",
    ),
    term(
        "GN model",
        "Gaussian-noise model",
        "It treats the distortion from the fibre's nonlinearity as one more noise, which grows with the cube of the power. Every SNR here comes from it.",
    ),
    term(
        "ASE",
        "Amplified spontaneous emission",
        "The noise that each amplifier adds, whatever the signal's power.",
    ),
    term(
        "SCI",
        "Self-channel interference",
        "The nonlinear noise that a channel makes for itself. The paper takes the receiver to remove it.",
    ),
    term(
        "XCI",
        "Cross-channel interference",
        "The nonlinear noise from other channels on the same fibre. It grows with their power, and falls with their distance in frequency.",
    ),
    term(
        "dBm",
        "Decibels above one milliwatt",
        "0 dBm is 1 mW, 10 dBm is 10 mW, and −10 dBm is 0.1 mW.",
    ),
    term("span", "Span", "The fibre from one amplifier to the next."),
    term(
        "carrier",
        "Carrier",
        "The frequency at the middle of a channel. Here it is counted from the bottom of the band.",
    ),
    term(
        "format",
        "Modulation format",
        "The set of points that a channel's symbols are chosen from. A denser format is narrower, and needs a higher SNR.",
    ),
    term(
        "margin",
        "Margin",
        "How far a channel's SNR lies above what it needs. A negative one fails.",
    ),
    term(
        "guard band",
        "Guard band",
        "Spectrum that must stay empty between two channels.",
    ),
    term(
        "constellation",
        "Constellation",
        "A picture of symbols as points: the distance from the middle is the amplitude, and the angle is the phase.",
    ),
    term(
        "reach table",
        "Reach table",
        "A list of how far each format goes when the band is full. Each route gets the densest format that reaches.",
    ),
];

/// `text` in pieces, with the first mention of each term that is not in `seen` as a piece of its own.
pub fn marked<'a>(
    text: &'a str,
    seen: &mut Vec<&'static Term>,
) -> Vec<(&'a str, Option<&'static Term>)> {
    let mention = |text: &str, term: &Term| {
        let mut starts = text.match_indices(term.word).map(|(start, _)| start);
        starts.find(|&start| {
            let after = &text[start + term.word.len()..];
            !text[..start].ends_with(char::is_alphabetic) && !after.starts_with(char::is_alphabetic)
        })
    };
    let mut pieces = Vec::new();
    let mut rest = text;
    loop {
        let unseen = TERMS.iter().filter(|term| !seen.contains(term));
        let found = unseen.filter_map(|term| Some((mention(rest, term)?, term)));
        let Some((start, term)) = found.min_by_key(|(start, _)| *start) else {
            pieces.push((rest, None));
            return pieces;
        };
        pieces.extend([(&rest[..start], None), (term.word, Some(term))]);
        seen.push(term);
        rest = &rest[start + term.word.len()..];
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_term_is_marked_once_and_never_inside_another_word() {
        let text = "OSNR is no SNR, in information or in 16QAM; SNR is.";
        let pieces = marked(text, &mut Vec::new());
        let terms: Vec<_> = pieces
            .iter()
            .filter_map(|(_, term)| Some((*term)?.word))
            .collect();
        assert_eq!(terms, ["OSNR", "SNR", "QAM"]);
        assert_eq!(pieces.iter().map(|piece| piece.0).collect::<String>(), text);
    }
}
