//! What each column of a list holds, from the names that people give it.

use super::Row;
use crate::import::number::Measure;
use crate::import::text::squash;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    From,
    To,
    Length,
    Rate,
    Spans,
    Attenuation,
    OneWay,
    BothWays,
    Route,
    Name,
    Id,
    Longitude,
    Latitude,
    X,
    Y,
}

/// Squashed, and the surest first.
const SPELLINGS: &[(Role, &str)] = &[
    (
        Role::From,
        "from source src origin orig start ingress tail aend enda von quelle origen origine a 1 u i",
    ),
    (
        Role::To,
        "to target destination dest dst tgt sink end egress head zend bend endz endb nach ziel destino z b 2 v j",
    ),
    (
        Role::Length,
        "length distance dist len spanlength routelength länge entfernung longueur distancia weight",
    ),
    (
        Role::Rate,
        "rate bitrate linerate pathbandwidth bandwidth bw traffic demand volume throughput speed débit",
    ),
    (Role::Rate, "capacity demandvalue load size value"),
    (Role::Spans, "spans spancount numspans nspans numberofspans"),
    (
        Role::Attenuation,
        "attenuationdbkm attenuation lossdbkm losscoef lineicatt alphadbkm",
    ),
    (Role::OneWay, "oneway unidirectional directed"),
    (Role::BothWays, "bothways bidirectional bidir duplex"),
    (Role::Route, "route path via routingpath"),
    (Role::Name, "name nodename sitename label node city site"),
    (Role::Id, "id nodeid siteid demandid requestid routeid"),
    (Role::Longitude, "longitude lon lng long"),
    (Role::Latitude, "latitude lat"),
    (Role::X, "x"),
    (Role::Y, "y"),
];
/// Words that a name may have before or after it, as in `Source node` and `Fibre length`.
const FILLERS: &str =
    "node site city name id point pop location link fiber fibre cable total data traffic demand";

#[derive(Clone, Copy, Debug)]
pub(super) struct Column {
    pub index: usize,
    role: Role,
    /// The km or Gb/s in the unit that the header states.
    pub unit: Option<f64>,
    /// The name has something in brackets that is no unit we know.
    pub has_strange_unit: bool,
    /// Lower is surer.
    rank: usize,
    /// A single letter, which could as well be a node's name.
    is_letter: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Header {
    columns: Vec<Column>,
    /// Each column's name; none if the table has no header row.
    pub names: Vec<String>,
}

impl Header {
    /// The header that `row` is, if it names both ends of links or demands, or nodes and their positions.
    pub fn of(row: &Row) -> Option<Self> {
        const MOST_COLUMNS: usize = 200;
        if row.cells.len() > MOST_COLUMNS || row.cells.iter().any(|cell| cell.written().is_some()) {
            return None;
        }
        let columns = row
            .filled()
            .filter_map(|(index, cell)| column(index, &cell.text))
            .collect();
        let header = Self {
            columns,
            names: row.cells.iter().map(|cell| cell.text.clone()).collect(),
        };
        let is_list = header.ends().is_some()
            && (header.has_amounts() || header.get(Role::From).is_some_and(|from| !from.is_letter));
        (is_list || header.is_of_places()).then_some(header)
    }

    /// The header that a first row such as `A, B, 80 km` implies.
    pub fn from_units(row: &Row) -> Option<Self> {
        let [_, _, last] = &row.cells[..] else {
            return None;
        };
        let unit = last.written()?.unit;
        let role = [Role::Length, Role::Rate]
            .into_iter()
            .find(|role| role.unit(&unit).is_some() && unit != "m")?;
        let column = |(index, role)| Column {
            index,
            role,
            unit: None,
            has_strange_unit: false,
            rank: 0,
            is_letter: false,
        };
        Some(Self {
            columns: [Role::From, Role::To, role]
                .into_iter()
                .enumerate()
                .map(column)
                .collect(),
            names: vec![],
        })
    }

    pub fn get(&self, role: Role) -> Option<Column> {
        self.columns
            .iter()
            .filter(|column| column.role == role)
            .min_by_key(|column| column.rank)
            .copied()
    }

    pub fn index(&self, role: Role) -> Option<usize> {
        self.get(role).map(|column| column.index)
    }

    pub fn pair(&self, first: Role, second: Role) -> Option<[usize; 2]> {
        Some([self.index(first)?, self.index(second)?])
    }

    pub fn ends(&self) -> Option<[usize; 2]> {
        self.pair(Role::From, Role::To)
    }

    pub fn has_amounts(&self) -> bool {
        [Role::Length, Role::Spans, Role::Rate]
            .into_iter()
            .any(|role| self.get(role).is_some())
    }

    pub fn is_of_places(&self) -> bool {
        let has_position = self
            .pair(Role::Longitude, Role::Latitude)
            .or(self.pair(Role::X, Role::Y))
            .is_some();
        has_position
            && self.get(Role::Name).or(self.get(Role::Id)).is_some()
            && self.ends().is_none()
    }

    /// Takes units from `row` if it is a row of units under the header, and tells whether it is.
    pub fn take_units(&mut self, row: &Row) -> bool {
        let keys = self
            .ends()
            .map_or_else(|| self.index(Role::Name).into_iter().collect(), Vec::from);
        let lacks_keys = keys
            .iter()
            .all(|&key| squash(&row.cell(key).text).is_empty());
        let mut is_units = lacks_keys && row.cells.iter().all(|cell| cell.written().is_none());
        for column in &mut self.columns {
            if let Some(unit) = column.role.unit(&squash(&row.cell(column.index).text)) {
                (column.unit, is_units) = (Some(unit), true);
            }
        }
        is_units
    }
}

impl Role {
    fn unit(self, squashed: &str) -> Option<f64> {
        match self {
            Self::Length => Measure::Length.of(squashed),
            Self::Rate => Measure::Rate.of(squashed),
            _ => None,
        }
    }
}

/// The km or Gb/s in the unit that a column's name states.
pub(in crate::import) fn stated_unit(name: &str) -> Option<f64> {
    column(0, name)?.unit
}

fn column(index: usize, name: &str) -> Option<Column> {
    let whole = squash(name);
    let is_letter = whole.len() == 1;
    let found = |(role, rank), unit| Column {
        index,
        role,
        unit,
        has_strange_unit: false,
        rank,
        is_letter,
    };
    // GNPy's service sheet is in Gb/s without saying so.
    let plain = || {
        Some(found(
            spelled(&whole)?,
            (whole == "pathbandwidth").then_some(1.0),
        ))
    };
    let ending_in_unit = || {
        let (role, rank, unit) = whole
            .char_indices()
            .find_map(|(at, _)| measured(whole.split_at(at)))?;
        Some(found((role, rank), Some(unit)))
    };
    let with_remark = || {
        let (stem, remark) = name.split_once(['(', '['])?;
        let (role, rank) = spelled(&squash(stem))?;
        let unit = remark
            .split([' ', ',', ';'])
            .find_map(|word| role.unit(&squash(word)));
        Some(Column {
            has_strange_unit: unit.is_none(),
            ..found((role, rank), unit)
        })
    };
    plain().or_else(ending_in_unit).or_else(with_remark)
}

/// The role, rank and unit of a squashed name that is a `stem` and then a `unit`.
fn measured((stem, unit): (&str, &str)) -> Option<(Role, usize, f64)> {
    const LEAST_SURE: usize = 500;
    let unit = unit.strip_prefix("in").unwrap_or(unit);
    let (role, factor) = [Role::Length, Role::Rate]
        .into_iter()
        .find_map(|role| Some((role, role.unit(unit)?)))?;
    // `m` is metres after a length, and megabits after a rate.
    let (role, factor) = match spelled(stem) {
        Some((own, _)) if own != role && unit.len() == 1 => (own, own.unit(unit)?),
        _ => (role, factor),
    };
    // `km` and `gbps` tell what a column holds whatever comes before them; `m` and `g` do not.
    let is_telling = ["km", "miles"].contains(&unit) || unit.len() > 3 && unit.ends_with("bps");
    let is_per_unit = ["db", "per", "ps2", "nm", "cost"]
        .iter()
        .any(|end| stem.ends_with(end));
    if spelled(stem).is_some_and(|(own, _)| own == role)
        || stem.is_empty() && (is_telling || unit.len() > 2)
    {
        Some((role, 0, factor))
    } else {
        (is_telling && !is_per_unit).then_some((role, LEAST_SURE, factor))
    }
}

/// The role that a squashed name stands for, and its rank from 1.
fn spelled(name: &str) -> Option<(Role, usize)> {
    let exact = |name: &str| {
        let mut all = SPELLINGS
            .iter()
            .flat_map(|(role, words)| words.split(' ').map(|word| (*role, word)))
            .zip(1..);
        all.find(|((_, word), _)| *word == name)
            .map(|((role, _), rank)| (role, rank))
    };
    let mut name = name;
    for _ in 0..3 {
        if let Some(found) = exact(name) {
            return Some(found);
        }
        name = FILLERS
            .split(' ')
            .find_map(|filler| name.strip_prefix(filler).or(name.strip_suffix(filler)))?;
    }
    None
}
