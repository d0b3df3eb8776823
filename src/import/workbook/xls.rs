//! Makes a legacy workbook safe for calamine, which trusts some records and copies shared strings and
//! cells without bound as it opens the file. Record types and layouts are those of Microsoft's [MS-XLS].

use std::collections::HashSet;
use std::io::{Cursor, Read, Write};

use super::MOST_PARTS;
use super::refusals::{too_large, too_many_cells, unreadable};
use crate::error::{Error, Place};
use crate::scenario::limit;

/// Each sheet has one, and so has each chart in it.
const MOST_BEGINNINGS: usize = 20 * MOST_PARTS;

const END: usize = 0x0a;
const BEGIN: usize = 0x809;
const SHEET: usize = 0x85;
const STRINGS: usize = 0xfc;
const CONTINUE: usize = 0x3c;
const STRING_CELL: usize = 0xfd;
const NUMBER_CELLS: usize = 0xbd;
const FORMULA: usize = 0x06;
/// The password, the code page, what tells dates from numbers, and the other kinds of cell.
const ALSO_NEEDED: [usize; 11] = [
    0x2f, 0x42, 0x22, 0xe0, 0x41e, 0xd6, 0x203, 0x204, 0x205, 0x207, 0x27e,
];

/// The workbook with nothing but its cells' values, if those are within limits.
pub(super) fn values_only(bytes: &[u8]) -> Result<Vec<u8>, Error> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(unreadable)?;
    let found = file
        .open_stream("Workbook")
        .or_else(|_| file.open_stream("Book"))
        .map_err(unreadable)?;
    let mut stream = Vec::new();
    found
        .take(limit::FILE_BYTES as u64 + 1)
        .read_to_end(&mut stream)
        .map_err(unreadable)?;
    if stream.len() > limit::FILE_BYTES {
        return Err(too_large());
    }
    let beginnings = blank_the_rest(&mut stream);
    check_growth(&stream, &beginnings)?;

    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).map_err(unreadable)?;
    let mut book = file.create_stream("Workbook").map_err(unreadable)?;
    book.write_all(&stream)
        .and_then(|()| book.flush())
        .map_err(unreadable)?;
    Ok(file.into_inner().into_inner())
}

/// Gives each record that is not needed a type that means nothing, and tells where sheets can begin.
fn blank_the_rest(stream: &mut [u8]) -> HashSet<usize> {
    let (mut start, mut beginnings) = (0, HashSet::new());
    loop {
        let Some((kind, size)) = records(&stream[start..])
            .next()
            .map(|(kind, data)| (kind, data.len()))
        else {
            return beginnings;
        };
        let record = &mut stream[start..start + 4 + size];
        match kind {
            BEGIN if beginnings.len() < MOST_BEGINNINGS => drop(beginnings.insert(start)),
            // Its result stays, and its expression gets a length of 0.
            FORMULA => record
                .iter_mut()
                .skip(4 + 20)
                .take(2)
                .for_each(|byte| *byte = 0),
            END | BEGIN | SHEET | STRINGS | CONTINUE | STRING_CELL | NUMBER_CELLS => {}
            _ if ALSO_NEEDED.contains(&kind) => {}
            _ => record[..2].fill(0),
        }
        start += record.len();
    }
}

fn check_growth(stream: &[u8], beginnings: &HashSet<usize>) -> Result<(), Error> {
    let (mut sheet_starts, mut lengths) = (Vec::new(), Vec::new());
    let mut globals = records(stream)
        .take_while(|&(kind, _)| kind != END)
        .peekable();
    while let Some((kind, data)) = globals.next() {
        if kind == SHEET {
            sheet_starts.push(number(data, 0, 4));
        } else if kind == STRINGS {
            let more = std::iter::from_fn(|| {
                globals
                    .next_if(|&(kind, _)| kind == CONTINUE)
                    .map(|(_, data)| data)
            });
            lengths = Strings {
                data: data.get(8..).unwrap_or_default(),
                more,
            }
            .take(limit::VALUES + 1)
            .collect();
        }
    }
    if sheet_starts.len() > MOST_PARTS {
        return Err(Error::over_limit(Place::File, MOST_PARTS, "sheets"));
    }

    let (mut cells, mut size) = (lengths.len() / 2, 0);
    for start in sheet_starts {
        if !beginnings.contains(&start) {
            return Err(unreadable("a sheet is not where it should be"));
        }
        let mut depth = 0;
        for (kind, data) in records(&stream[start..]) {
            // calamine subtracts these columns unchecked.
            let (first, last) = (
                number(data, 2, 2),
                number(data, data.len().saturating_sub(2), 2),
            );
            if kind == NUMBER_CELLS && !(first..0xffff).contains(&last) {
                return Err(unreadable("a row of numbers is damaged"));
            }
            cells += if kind == NUMBER_CELLS {
                data.len() / 6
            } else {
                1
            };
            size += data.len()
                + if kind == STRING_CELL {
                    *lengths.get(number(data, 6, 4)).unwrap_or(&0)
                } else {
                    0
                };
            if cells > limit::VALUES || lengths.len() > limit::VALUES {
                return Err(too_many_cells());
            } else if size > limit::FILE_BYTES {
                return Err(too_large());
            }
            // A chart inside a sheet has a beginning and an end of its own.
            depth += i32::from(kind == BEGIN) - i32::from(kind == END);
            if kind == END && depth <= 0 {
                break;
            }
        }
    }
    Ok(())
}

/// The little-endian number of `size` bytes at `offset`.
fn number(data: &[u8], offset: usize, size: usize) -> usize {
    data.iter()
        .skip(offset)
        .take(size)
        .rev()
        .fold(0, |number, &byte| number << 8 | usize::from(byte))
}

fn records(mut stream: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    std::iter::from_fn(move || {
        let (header, rest) = stream.split_at_checked(4)?;
        let data;
        (data, stream) = rest.split_at_checked(number(header, 2, 2))?;
        Some((number(header, 0, 2), data))
    })
}

/// The length in characters of each shared string.
struct Strings<'a, More> {
    data: &'a [u8],
    more: More,
}

impl<'a, More: Iterator<Item = &'a [u8]>> Strings<'a, More> {
    fn take_number(&mut self, size: usize) -> Option<usize> {
        let bytes;
        (bytes, self.data) = self.data.split_at_checked(size)?;
        Some(number(bytes, 0, size))
    }

    /// Skips `count` items of `size` bytes, or as many as this record holds, and tells how many are left.
    fn skip_here(&mut self, count: usize, size: usize) -> usize {
        let here = count.min(self.data.len() / size);
        self.data = &self.data[here * size..];
        count - here
    }
}

impl<'a, More: Iterator<Item = &'a [u8]>> Iterator for Strings<'a, More> {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        while self.data.is_empty() {
            self.data = self.more.next()?;
        }
        let (length, flags) = (self.take_number(2)?, self.take_number(1)?);
        let format_runs = if flags & 8 == 0 {
            0
        } else {
            self.take_number(2)?
        };
        let phonetic_bytes = if flags & 4 == 0 {
            0
        } else {
            self.take_number(4)?
        };

        // Each record that continues the characters says afresh whether they take one byte or two.
        let mut left = self.skip_here(length, 1 + flags % 2);
        while left > 0 {
            self.data = self.more.next()?;
            let flags = self.take_number(1)?;
            left = self.skip_here(left, 1 + flags % 2);
        }
        left = self.skip_here(phonetic_bytes.saturating_add(4 * format_runs), 1);
        while left > 0 {
            self.data = self.more.next()?;
            left = self.skip_here(left, 1);
        }
        Some(length)
    }
}
