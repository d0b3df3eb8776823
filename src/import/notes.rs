//! What an import tells the user.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use super::Setting;
use crate::error::quote;

/// One thing that an import read, assumed, ignored or warns of.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Note {
    /// Which of these it is.
    pub kind: NoteKind,
    /// The fact, as a sentence without its full stop. It may quote the user's text.
    pub message: String,
    /// The option that changes it, if one does.
    pub setting: Option<Setting>,
}

/// What a [`Note`] reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum NoteKind {
    /// What a file was taken to be, or to say.
    Read,
    /// Something that the scenario needs and the files do not state.
    Assumed,
    /// Something in the files that the scenario does not hold.
    Ignored,
    /// Something in the scenario that can hardly be right.
    Warning,
}

impl std::fmt::Display for NoteKind {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.serialize(formatter)
    }
}

/// How many things one note counts, at most.
const COUNTED: usize = 50_000;

/// Gathers notes, and joins those that say the same of several things.
#[derive(Default)]
pub(super) struct Notes {
    files: Vec<Note>,
    groups: Vec<Group>,
}

struct Group {
    note: Note,
    examples: Vec<String>,
    items: HashSet<String>,
}

/// One note, to which the things that it concerns can be added.
pub(super) struct Concerning<'a>(&'a mut Group);

impl Notes {
    /// What a file was taken to be. These notes come first.
    pub fn file(&mut self, message: String) {
        self.files.push(Note {
            kind: NoteKind::Read,
            message,
            setting: None,
        });
    }

    pub fn read(&mut self, message: impl Into<String>) -> Concerning<'_> {
        self.add(NoteKind::Read, None, message.into())
    }

    pub fn assumed(
        &mut self,
        setting: impl Into<Option<Setting>>,
        message: impl Into<String>,
    ) -> Concerning<'_> {
        self.add(NoteKind::Assumed, setting.into(), message.into())
    }

    pub fn ignored(&mut self, message: impl Into<String>) -> Concerning<'_> {
        self.add(NoteKind::Ignored, None, message.into())
    }

    pub fn warn(
        &mut self,
        setting: impl Into<Option<Setting>>,
        message: impl Into<String>,
    ) -> Concerning<'_> {
        self.add(NoteKind::Warning, setting.into(), message.into())
    }

    pub fn unknown_unit_of_traffic(&mut self, name: &str) {
        self.ignored("the unit of traffic, which is no data rate that Gridless knows")
            .about(quote(name));
    }

    pub fn add(
        &mut self,
        kind: NoteKind,
        setting: Option<Setting>,
        message: String,
    ) -> Concerning<'_> {
        let note = Note {
            kind,
            message,
            setting,
        };
        let index = self
            .groups
            .iter()
            .rposition(|group| group.note == note)
            .unwrap_or_else(|| {
                self.groups.push(Group {
                    note,
                    examples: Vec::new(),
                    items: HashSet::new(),
                });
                self.groups.len() - 1
            });
        Concerning(&mut self.groups[index])
    }

    pub fn finish(self) -> Vec<Note> {
        let mut notes: Vec<Note> = self
            .files
            .into_iter()
            .chain(self.groups.into_iter().map(Group::into_note))
            .collect();
        notes.sort_by_key(|note| note.kind);
        notes
    }
}

impl Concerning<'_> {
    pub fn about(self, item: impl std::fmt::Display) {
        const SHOWN: usize = 8;
        let group = self.0;
        if group.items.len() == COUNTED {
            return;
        }
        let item = item.to_string();
        if group.examples.len() < SHOWN && !group.items.contains(&item) {
            group.examples.push(item.chars().take(100).collect());
        }
        group.items.insert(item);
    }
}

impl Group {
    fn into_note(self) -> Note {
        let Self {
            mut note,
            examples,
            items,
        } = self;
        if !examples.is_empty() {
            note.message += &format!(": {}", examples.join(", "));
        }
        if items.len() > examples.len() {
            note.message += &format!(
                " and {}{} more",
                if items.len() == COUNTED {
                    "at least "
                } else {
                    ""
                },
                items.len() - examples.len()
            );
        }
        note
    }
}

/// `1 link` or `2 links`.
pub(super) fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}
