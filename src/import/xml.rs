//! XML, parsed within limits.

use roxmltree::{Document, Node, ParsingOptions};

use super::text::clean;
use crate::error::{Error, Place};
use crate::scenario::limit;

/// The parser's time grows with the square of a tag's attributes, and of the namespaces.
const MOST_ATTRIBUTES: usize = 100;

pub(super) fn parse(text: &str) -> Result<Document<'_>, Error> {
    if text.contains("<!ENTITY") {
        return Err(Error::new(
            Place::File,
            "it declares XML entities, which can expand without end; write them out",
        ));
    }
    check_size(text)?;
    let options = ParsingOptions {
        allow_dtd: true,
        ..ParsingOptions::default()
    };
    let document = Document::parse_with_options(text.trim_start(), options).map_err(|error| {
        let cause: String = error.to_string().chars().take(200).collect();
        Error::new(
            Place::File,
            format!("not valid XML ({cause}); mend it there, or check that it is not cut off"),
        )
    })?;
    // Nodes are numbered in the order of the text, so a parent comes before its children.
    let mut depths = Vec::new();
    for node in document.descendants() {
        depths.push(
            node.parent()
                .map_or(0, |parent| depths[parent.id().get_usize()] + 1),
        );
        if depths.last() > Some(&limit::NESTING) {
            return Err(Error::over_limit(
                Place::File,
                limit::NESTING,
                "levels of nesting",
            ));
        }
    }
    Ok(document)
}

fn check_size(text: &str) -> Result<(), Error> {
    if text.bytes().filter(|byte| b"<=".contains(byte)).count() > limit::VALUES {
        return Err(Error::over_limit(
            Place::File,
            limit::VALUES,
            "tags and attributes",
        ));
    }
    let attributes = |tag: &str| {
        tag.split('=')
            .filter(|value| value.trim_start().starts_with(['"', '\'']))
            .count()
    };
    if text.split('<').any(|tag| attributes(tag) > MOST_ATTRIBUTES) {
        return Err(Error::over_limit(
            Place::File,
            MOST_ATTRIBUTES,
            "attributes in one tag",
        ));
    }
    if text.matches("xmlns").count() > MOST_ATTRIBUTES {
        return Err(Error::over_limit(
            Place::File,
            MOST_ATTRIBUTES,
            "namespace declarations",
        ));
    }
    Ok(())
}

/// The elements called `name` anywhere under `parent`, in any namespace.
pub(super) fn all<'a, 'input>(
    parent: Node<'a, 'input>,
    name: &'a str,
) -> impl Iterator<Item = Node<'a, 'input>> {
    parent
        .descendants()
        .filter(move |node| node.tag_name().name() == name)
}

pub(super) fn child<'a, 'input>(parent: Node<'a, 'input>, name: &str) -> Option<Node<'a, 'input>> {
    parent
        .children()
        .find(|node| node.tag_name().name() == name)
}

pub(super) fn child_text(parent: Node, name: &str) -> Option<String> {
    child(parent, name)?
        .text()
        .map(clean)
        .filter(|text| !text.is_empty())
}
