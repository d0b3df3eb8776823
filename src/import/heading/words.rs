//! The words of a heading, in English, French, German, Italian, Portuguese and Spanish.

use std::collections::HashMap;
use std::sync::LazyLock;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::import::number::Measure;

/// What a word is about. Words that are alike but for their language are one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::import) enum Word {
    From,
    To,
    /// Ends that may as well be those of a period of time.
    Start,
    End,
    /// `de` and `da`, which mean "from" when they stand alone.
    Of,
    /// The first end in English, and "to" in the Romance languages.
    LetterA,
    FirstEnd,
    SecondEnd,
    Length,
    Distance,
    /// Spanish `longitud` and English `long` are also longitudes.
    Long,
    Weight,
    Straight,
    Span,
    Spans,
    Amplifier,
    Loss,
    Coefficient,
    Rate,
    Traffic,
    Demand,
    Capacity,
    Value,
    Count,
    /// A count, or the number of the row.
    Number,
    Carriers,
    /// One of them, as in `lambda count` or `Gb/s per channel`.
    Carrier,
    Unit,
    OneWay,
    BothWays,
    Route,
    Name,
    Id,
    Node,
    Longitude,
    Latitude,
    X,
    Y,
    Total,
    Most,
    Per,
    /// With the km in one of it.
    LengthUnit(f64),
    /// With the Gb/s in one of it.
    RateUnit(f64),
    /// Metres after a length, and Mb/s after a rate.
    LetterM,
    /// As in `Traffic (G)`: a unit after a rate, and nothing by itself.
    RatePrefix(f64),
    /// A number that is no year, as in `1000 km`.
    Multiple,
    Db,
    DbPerKm,
    /// What measures a demand's spectrum and not its rate.
    Spectrum,
    ForeignUnit,
    /// A quantity that no scenario takes, whatever else its heading says.
    Other,
    Filler,
    Unknown,
}

/// In lower case, without accents.
#[rustfmt::skip]
const SPELLINGS: &[(Word, &str)] = &[
    (Word::From, "from source src origin orig ingress von quelle quell origen desde fuente origine"),
    (Word::From, "depuis origem fonte sorgente partenza depart"),
    (Word::To, "to target destination dest dst tgt sink egress nach ziel senke destino hasta hacia"),
    (Word::To, "vers cible arrivee para ate destinazione arrivo verso"),
    (Word::Start, "start tail anfang anfangs debut inicio inicial inizio iniziale"),
    (Word::End, "end head ende bis fin final fim fine finale"),
    (Word::Of, "de da"),
    (Word::LetterA, "a"),
    (Word::FirstEnd, "1 u i near"),
    (Word::SecondEnd, "2 b z v j far"),
    // Flex Net Sim's Python package writes "lenght".
    (Word::Length, "length lengths len lenght lange laenge longueur comprimento extensao lunghezza"),
    (Word::Distance, "distance distances dist entfernung entfernungen distanz abstand distancia"),
    (Word::Distance, "distancias distanza distanze spacing"),
    (Word::Long, "long longitud"),
    (Word::Weight, "weight weights gewicht poids peso"),
    (Word::Straight, "straight haversine greatcircle geodesic euclidean air aerial luftlinie"),
    (Word::Span, "span segment section abschnitt abschnitts troncon vano vao tratta"),
    (Word::Spans, "spans segments sections abschnitte troncons vanos vaos tratte"),
    (Word::Amplifier, "amplifier amplifiers amp amps edfa edfas ila ilas repeater repeaters verstarker"),
    (Word::Amplifier, "amplificateur amplificateurs amplificador amplificadores amplificatori"),
    (Word::Loss, "loss losses attenuation att atten dampfung daempfung verlust perte pertes"),
    (Word::Loss, "affaiblissement atenuacion perdida perdidas atenuacao perda attenuazione perdita"),
    (Word::Coefficient, "coefficient coef coeff lineic lineique alpha coeficiente coefficiente"),
    (Word::Rate, "rate bitrate bandwidth bw throughput speed bandbreite debit bandepassante tasa"),
    (Word::Rate, "velocidad caudal anchodebanda taxa velocidade larguradebanda banda velocita"),
    (Word::Traffic, "traffic verkehr verkehrs trafic trafico trafego traffico"),
    (Word::Demand, "demand request service bedarf nachfrage demande demanda domanda richiesta"),
    (Word::Capacity, "capacity kapazitat capacite capacidad capacidade capacita"),
    (Word::Value, "value volume load size required wert volumen valeur charge valor carga valore"),
    (Word::Count, "count quantity qty multiplicity copies anzahl menge quantite cantidad"),
    (Word::Count, "quantidade quantita multiplier"),
    (Word::Number, "number num no nr nb n nummer numero"),
    (Word::Carriers, "channels carriers lightpaths wavelengths lambdas circuits connections demands"),
    (Word::Carriers, "services requests flows kanale canaux canales canais canali"),
    (Word::Carrier, "channel carrier lightpath wavelength lambda circuit connection flow"),
    (Word::Unit, "unit units multiples einheit unite unidad unidade unita"),
    (Word::OneWay, "oneway unidirectional directed unidirektional unidirectionnel unidireccional"),
    (Word::OneWay, "unidirecional unidirezionale"),
    (Word::BothWays, "bothways twoway bidirectional bidir duplex bidirektional bidirectionnel"),
    (Word::BothWays, "bidireccional bidirecional bidirezionale"),
    (Word::Route, "route path via routing pfad weg chemin itineraire trajet ruta camino rota"),
    (Word::Route, "caminho percorso"),
    (Word::Name, "name label bezeichnung nom nombre nome"),
    (Word::Id, "id index idx identifier"),
    (Word::Node, "node site city pop point location vertex router roadm station endpoint knoten"),
    (Word::Node, "stadt ort standort noeud ville extremite nodo ciudad sitio extremo cidade citta"),
    (Word::Longitude, "longitude lon lng langengrad longitudine"),
    (Word::Latitude, "latitude lat breite breitengrad latitud latitudine"),
    (Word::X, "x"),
    (Word::Y, "y"),
    (Word::Total, "total overall gesamt totale sum aggregate aggregated cumulative cumulated combined"),
    (Word::Total, "summe somme cumule suma soma somma agregado acumulado aggregato complessivo"),
    (Word::Most, "max maximum min minimum longest shortest"),
    (Word::Per, "per pro par por"),
    (Word::Db, "db"),
    (Word::DbPerKm, "dbkm"),
    (Word::Spectrum, "ghz mhz thz hz slot slots fs fsu fsus spectrum"),
    (Word::ForeignUnit, "ft feet nm nmi ms hops erlang erlangs erl"),
    (Word::Other, "cost price delay latency time date duration baud gbd symbol error arrival power"),
    (Word::Other, "snr osnr margin dispersion pmd ps port type connector splice reach limit kosten"),
    (Word::Other, "budget cout coste costo custo"),
    (Word::Filler, "link links edge fiber fibre cable line optical data in of the coord coordinate"),
    (Word::Filler, "pos position deg degrees offered requested computed average avg mean strecke"),
    (Word::Filler, "strecken leitung leitungs faser kabel daten der lien liaison du des la en"),
    (Word::Filler, "enlace fibra del ligacao do dos em collegamento di della between entre zwischen"),
    (Word::Filler, "at 1310 1550 1310nm 1550nm"),
    (Word::Multiple, "thousand thousands hundreds"),
];

/// More words than this are a sentence, and no heading.
const MOST_PIECES: usize = 24;
/// As in `d` `B` `/` `km`.
const MOST_JOINED: usize = 4;

/// The words of `text`, however they are joined: `Span length`, `span_length`, `spanLength`, `SPANLENGTH`.
pub(in crate::import) fn of(text: &str) -> Vec<Word> {
    let pieces = pieces(text);
    let (mut words, mut rest) = (Vec::new(), &pieces[..]);
    while let Some(piece) = rest.first() {
        let joined = |count: usize| {
            let parts = rest[..count].iter().filter(|part| *part != "per");
            let is_inner = piece != "per" && rest[count - 1] != "per";
            let word = known(&parts.map(String::as_str).collect::<String>());
            // `No. de` is no node.
            Some((word.filter(|&word| is_inner && word != Word::Node)?, count))
        };
        let longest = (2..=rest.len().min(MOST_JOINED)).rev().find_map(joined);
        match longest {
            Some((word, _)) => words.push(word),
            None => words.extend(compound(piece).unwrap_or_else(|| vec![Word::Unknown])),
        }
        rest = &rest[longest.map_or(1, |(_, count)| count)..];
    }
    words
}

/// Cuts `text` at punctuation, at capitals within a word, and between letters and digits.
fn pieces(text: &str) -> Vec<String> {
    let letters = text.chars().take(200).nfkd();
    let (mut spaced, mut last) = (String::new(), ' ');
    for letter in letters.filter(|&letter| !is_combining_mark(letter)) {
        if last.is_lowercase() && letter.is_uppercase() || last.is_numeric() != letter.is_numeric()
        {
            spaced.push(' ');
        }
        match letter {
            '/' => spaced += " per ",
            '(' | '[' => spaced += " in ",
            '#' => spaced += " number ",
            'œ' | 'Œ' => spaced += "oe",
            _ if letter.is_alphanumeric() => spaced.extend(letter.to_lowercase()),
            _ => spaced.push(' '),
        }
        last = letter;
    }
    let pieces = spaced.split_whitespace().take(MOST_PIECES);
    pieces.map(str::to_owned).collect()
}

/// A piece as one known word, or as two or three that are written together.
fn compound(piece: &str) -> Option<Vec<Word>> {
    const LONGEST: usize = 32;
    if let Some(word) = known(piece) {
        return Some(vec![word]);
    }
    if piece.len() > LONGEST || !piece.bytes().all(|byte| byte.is_ascii_alphabetic()) {
        return None;
    }
    let cuts =
        (1..piece.len()).flat_map(|first| (first..piece.len()).map(move |last| (first, last)));
    cuts.rev().find_map(|(first, last)| {
        let parts = [&piece[..first], &piece[first..last], &piece[last..]];
        // Any short name could be spelt from the shortest words alone.
        let is_telling = parts.iter().any(|part| part.len() >= 3)
            && (parts[1].len() >= 3 || ["", "in", "of"].contains(&parts[1]));
        let filled = parts.into_iter().filter(|part| !part.is_empty());
        is_telling.then(|| filled.map(known).collect())?
    })
}

fn known(spelling: &str) -> Option<Word> {
    static WORDS: LazyLock<HashMap<&str, Word>> = LazyLock::new(|| {
        let each = |&(word, all): &(Word, &'static str)| all.split(' ').map(move |one| (one, word));
        SPELLINGS.iter().flat_map(each).collect()
    });
    let unit = || match (Measure::Length.of(spelling), Measure::Rate.of(spelling)) {
        (Some(_), Some(_)) => Some(Word::LetterM),
        (Some(km), None) => Some(Word::LengthUnit(km)),
        (None, Some(gbps)) if spelling.len() > 2 => Some(Word::RateUnit(gbps)),
        (None, gbps) => gbps.map(Word::RatePrefix),
    };
    let number = spelling.parse::<u64>().ok();
    let multiple = number
        .filter(|number| !(1990..=2100).contains(number))
        .map(|_| Word::Multiple);
    WORDS.get(spelling).copied().or(multiple).or_else(unit)
}
