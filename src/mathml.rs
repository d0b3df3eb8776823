//! Formulas in MathML, each in symbols and with its numbers put in. No text of the user's goes into one.

/// Figures keep so many digits, which lets a reader follow a sum to a thousandth of a dB.
const DIGITS: usize = 5;

#[derive(Clone)]
pub(crate) struct Term {
    symbols: String,
    numbers: String,
    /// As a factor or a base, it needs brackets.
    is_compound: bool,
}

/// A named figure with its unit.
#[derive(Clone)]
pub(crate) struct Quantity {
    symbol: String,
    pub value: f64,
    unit: &'static str,
}

fn tag(name: &str, inside: &str) -> String {
    format!("<{name}>{inside}</{name}>")
}

fn bracketed(inside: &str) -> String {
    tag("mrow", &format!("<mo>(</mo>{inside}<mo>)</mo>"))
}

fn figure(value: f64, unit: &str) -> String {
    let rounded = format!("{:.*e}", DIGITS - 1, value.abs());
    let (mantissa, exponent) = rounded.split_once('e').unwrap_or((&rounded, "0"));
    let plain = |text: &str| tag("mn", &text.parse::<f64>().unwrap_or(0.0).to_string());
    let number = match exponent.parse().unwrap_or(0) {
        -3..=5 => plain(&rounded),
        _ => format!(
            "{}<mo>×</mo><msup><mn>10</mn><mn>{}</mn></msup>",
            plain(mantissa),
            exponent.replace('-', "−")
        ),
    };
    let sign = if value < 0.0 { "<mo>−</mo>" } else { "" };
    let unit = if unit.is_empty() {
        String::new()
    } else {
        tag("mtext", &format!("\u{a0}{unit}"))
    };
    tag("mrow", &format!("{sign}{number}{unit}"))
}

impl Quantity {
    /// What follows a `_` in `name` is a subscript.
    pub fn new(name: &str, value: f64, unit: &'static str) -> Self {
        let symbol = match name.split_once('_') {
            Some((base, subscript)) => tag("msub", &(tag("mi", base) + &tag("mtext", subscript))),
            None => tag("mi", name),
        };
        Self {
            symbol,
            value,
            unit,
        }
    }

    pub fn term(&self) -> Term {
        let numbers = figure(self.value, self.unit);
        let is_compound = self.value < 0.0 || numbers.contains("<msup>") || !self.unit.is_empty();
        let numbers = if self.value < 0.0 {
            bracketed(&numbers)
        } else {
            numbers
        };
        Term {
            symbols: self.symbol.clone(),
            numbers,
            is_compound,
        }
    }

    /// The line that works it out by `formula`, or without one that states it.
    pub fn line(&self, formula: Option<Term>) -> String {
        let steps = formula.map(|formula| [formula.symbols, formula.numbers]);
        let sides = steps
            .into_iter()
            .flatten()
            .chain([figure(self.value, self.unit)]);
        // Each side is a formula of its own, so that a line can wrap between them.
        let rest: String = sides
            .map(|side| format!("<math displaystyle=\"true\"><mo>=</mo>{side}</math>"))
            .collect();
        tag("math", &self.symbol) + &rest
    }
}

impl Term {
    /// A figure that stands as it is on both sides.
    pub fn number(value: f64) -> Self {
        let number = tag("mn", &value.to_string());
        Self {
            symbols: number.clone(),
            numbers: number,
            is_compound: false,
        }
    }

    pub fn pi() -> Self {
        Self {
            symbols: tag("mi", "π"),
            numbers: tag("mi", "π"),
            is_compound: false,
        }
    }

    fn each(terms: &[Self], is_compound: bool, write: impl Fn(Vec<&str>) -> String) -> Self {
        Self {
            symbols: write(terms.iter().map(|term| term.symbols.as_str()).collect()),
            numbers: write(terms.iter().map(|term| term.numbers.as_str()).collect()),
            is_compound,
        }
    }

    fn joined(terms: &[Self], operator: &str) -> Self {
        match terms {
            [] => Self::number(0.0),
            [only] => only.clone(),
            _ => Self::each(terms, true, |sides| {
                tag("mrow", &sides.join(&tag("mo", operator)))
            }),
        }
    }

    pub fn sum(terms: &[Self]) -> Self {
        Self::joined(terms, "+")
    }

    pub fn minus(self, other: Self) -> Self {
        Self::joined(&[self, other], "−")
    }

    /// A factor that is a sum must be [`in_brackets`](Self::in_brackets).
    pub fn product(terms: &[Self]) -> Self {
        Self::joined(terms, "·")
    }

    pub fn in_brackets(self) -> Self {
        Self::each(&[self], false, |sides| bracketed(sides[0]))
    }

    pub fn over(self, other: Self) -> Self {
        Self::each(&[self, other], true, |sides| tag("mfrac", &sides.concat()))
    }

    pub fn raised_to(mut self, exponent: Self) -> Self {
        if self.is_compound {
            self.numbers = bracketed(&self.numbers);
        }
        Self::each(&[self, exponent], false, |sides| {
            tag("msup", &sides.concat())
        })
    }

    pub fn squared(self) -> Self {
        self.raised_to(Self::number(2.0))
    }

    /// The ratio of so many decibels.
    pub fn into_ratio(self) -> Self {
        Self::number(10.0).raised_to(self.over(Self::number(10.0)))
    }

    pub fn apply(self, function: &str) -> Self {
        Self::each(&[self], false, |sides| {
            tag("mrow", &(tag("mi", function) + &bracketed(sides[0])))
        })
    }

    /// In symbols it stands as a sum over the `subscript` of `base`, which may be long.
    pub fn summed_over(self, base: &str, subscript: &str) -> Self {
        let symbol = Quantity::new(&format!("{base}_{subscript}"), 0.0, "").symbol;
        Self {
            symbols: tag("mrow", &format!("<mo largeop=\"false\">∑</mo>{symbol}")),
            ..self
        }
    }
}
