//! Sorting and searching the rows of a table, by what their cells show.

use std::cmp::Ordering;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sort {
    pub column: usize,
    pub is_falling: bool,
}

pub fn number_in(cell: &str) -> Option<f64> {
    cell.replace('−', "-")
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite())
}

/// The indices of the rows that hold every word of `query`, in the order of `sort`.
pub fn arranged(rows: &[Vec<String>], query: &str, sort: Option<Sort>) -> Vec<usize> {
    let query = query.to_lowercase();
    // Routes are shown with an arrow that no keyboard has.
    let query = query.replace("->", ">").replace('>', "→");
    let holds = |row: &[String], word: &str| {
        row.iter().any(|cell| {
            cell.to_lowercase()
                .replace('−', "-")
                .replace(' ', "")
                .contains(word)
        })
    };
    let query = query
        .split('→')
        .map(str::trim)
        .collect::<Vec<_>>()
        .join("→");
    let is_found = |index: &usize| {
        query
            .split_whitespace()
            .all(|word| holds(&rows[*index], word))
    };
    let found = (0..rows.len()).filter(is_found);
    let Some(Sort { column, is_falling }) = sort else {
        return found.collect();
    };
    let key = |index: usize| {
        let cell = rows[index].get(column).map_or("", String::as_str);
        (number_in(cell), cell.to_lowercase(), index)
    };
    let mut keys: Vec<_> = found.map(key).collect();
    keys.sort_by(|a, b| {
        let rising = match (a.0, b.0) {
            (Some(a), Some(b)) => a.total_cmp(&b),
            (None, None) => a.1.cmp(&b.1),
            (Some(_), None) => return Ordering::Less,
            (None, Some(_)) => return Ordering::Greater,
        };
        if is_falling { rising.reverse() } else { rising }
    });
    keys.into_iter().map(|key| key.2).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_sort_as_numbers_and_a_route_is_found_by_its_direction() {
        let rows = [
            ["A → B", "10"],
            ["B → A", "−2.5"],
            ["A → B → C", "9"],
            ["C → B", ""],
        ];
        let rows = rows.map(|row| row.map(str::to_owned).to_vec());
        let by = |is_falling| {
            Some(Sort {
                column: 1,
                is_falling,
            })
        };
        assert_eq!(arranged(&rows, "", by(false)), [1, 2, 0, 3]);
        assert_eq!(arranged(&rows, "", by(true)), [0, 2, 1, 3]);
        assert_eq!(arranged(&rows, "a > b", None), [0, 2]);
        assert_eq!(arranged(&rows, "c 9", None), [2]);
    }
}
