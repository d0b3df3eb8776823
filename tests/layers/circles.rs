//! Finds circles among the members of a folder: its files, its subfolders and its `mod.rs`.
//!
//! A member uses another if its code names something that the other defines, by whatever path or
//! re-export. Of what `mod.rs` defines, only free functions count: its types, traits and constants
//! are the folder's vocabulary, and any file may add an `impl` to them. A glob counts as a
//! call. Tests do not count.

use std::collections::{BTreeMap, BTreeSet};

use crate::paths::{Path, Source};

/// Re-exports are followed so far, which also ends a name that imports itself.
const MOST_HOPS: usize = 8;

/// A folder, a member of it, and the member that this uses.
type Use = (String, String, String);

/// A module, and perhaps an item that it defines.
type Named = (Path, Option<String>);

/// The files of one crate, by the path of their module.
struct Crate(BTreeMap<Path, Source>);

/// Each use that lies on a circle, as `folder/member uses member`, once the `excused` ones are left
/// out. File names start at the crate's root.
pub fn find<'a>(
    files: impl IntoIterator<Item = (&'a str, &'a str)>,
    excused: &[&str],
) -> Vec<String> {
    let read = |(name, code): (&str, &str)| {
        let parts = name.trim_end_matches(".rs").split('/');
        let module = parts.filter(|part| !["mod", "lib", "main"].contains(part));
        (module.map(str::to_owned).collect(), Source::read(code))
    };
    let files = files
        .into_iter()
        .filter(|(name, _)| name.rsplit('/').next() != Some("tests.rs"));
    let words = |(folder, from, to): &Use| format!("{folder}{from} uses {to}");
    let mut uses = Crate(files.map(read).collect()).uses();
    uses.retain(|it| !excused.contains(&&*words(it)));
    let leads_back = |(folder, from, to): &&Use| {
        let (mut seen, mut open) = (BTreeSet::new(), vec![to]);
        while let Some(member) = open.pop() {
            let onward = uses.iter().filter(|it| (&it.0, &it.1) == (folder, member));
            open.extend(onward.map(|it| &it.2).filter(|next| seen.insert(*next)));
        }
        seen.contains(from)
    };
    uses.iter().filter(leads_back).map(words).collect()
}

impl Crate {
    fn uses(&self) -> BTreeSet<Use> {
        let mut uses = BTreeSet::new();
        for (user, source) in &self.0 {
            // A lone word is a variable, unless it was imported.
            let is_item = |path: &&Path| path.len() > 1 || source.imports.contains_key(&path[0]);
            for path in source.paths.iter().filter(is_item) {
                let Some((owner, item)) = self.resolve(user, path, MOST_HOPS) else {
                    continue;
                };
                let shared = user.iter().zip(&owner).take_while(|(a, b)| a == b).count();
                let functions = &self.0[&owner].functions;
                let is_function = item.is_some_and(|it| it == "*" || functions.contains(&it));
                if owner != *user && (owner.len() > shared || is_function) {
                    let folder = user[..shared].iter().map(|it| format!("{it}/")).collect();
                    let member = |path: &Path| path.get(shared).cloned().unwrap_or("mod.rs".into());
                    uses.insert((folder, member(user), member(&owner)));
                }
            }
        }
        uses
    }

    /// The module that `path` leads to from `module`, and the item that it names there.
    fn resolve(&self, module: &[String], path: &[String], hops: usize) -> Option<Named> {
        let source = self.0.get(module)?;
        let Some((first, rest)) = path.split_first() else {
            return Some((module.to_vec(), None));
        };
        let child = [module, &path[..1]].concat();
        let import = source.imports.get(first);
        match first.as_str() {
            "crate" => self.resolve(&[], rest, hops),
            "super" => self.resolve(module.split_last()?.1, rest, hops),
            "self" => self.resolve(module, rest, hops),
            // A function may have the name of a module.
            _ if rest.is_empty() && source.functions.contains(first) => {
                Some((module.to_vec(), Some(first.clone())))
            }
            _ if self.0.contains_key(&child) => self.resolve(&child, rest, hops),
            _ if import.is_some() => {
                self.resolve(module, &[import?, rest].concat(), hops.checked_sub(1)?)
            }
            _ => Some((module.to_vec(), Some(first.clone()))),
        }
    }
}
