//! One Markdown file as HTML, with its links turned to the manual's own files.

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd, html};

#[derive(Default)]
pub struct Page {
    /// Its file in the manual.
    pub name: String,
    pub title_html: String,
    pub html: String,
    /// Those to the manual's pages, each with any `#` and anchor.
    pub links: Vec<String>,
    /// The pictures and other files that it needs: each one's path in the project, and in the manual.
    pub files: Vec<(String, String)>,
    anchors: Vec<String>,
}

impl Page {
    /// `path` is from the project's root.
    pub fn new(path: &str, markdown: &str) -> Self {
        let mut page = Self {
            name: manual_name(path),
            ..Self::default()
        };
        let mut events: Vec<Event> = Parser::new_ext(markdown, Options::ENABLE_TABLES).collect();
        for place in 0..events.len() {
            let (event, rest) = events[place..].split_at_mut(1);
            match &mut event[0] {
                Event::Start(Tag::Heading { id, .. }) => *id = Some(page.add_heading(rest).into()),
                Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. })
                    if !dest_url.contains(':') =>
                {
                    *dest_url = page.add_link(path, dest_url).into();
                }
                _ => {}
            }
        }
        html::push_html(&mut page.html, events.into_iter());
        // What is too wide for a phone scrolls, and a keyboard must be able to scroll it.
        page.html = (page.html.replace("<table>", r#"<table tabindex="0">"#))
            .replace("<pre>", r#"<pre tabindex="0">"#);
        page
    }

    /// Returns the anchor that GitHub gives the heading whose events begin `rest`.
    fn add_heading(&mut self, rest: &[Event]) -> String {
        let own = rest
            .iter()
            .take_while(|event| !matches!(event, Event::End(TagEnd::Heading(_))));
        let words = own.filter_map(|event| match event {
            Event::Text(text) | Event::Code(text) => Some(&**text),
            _ => None,
        });
        let text: String = words.collect();
        let is_kept = |c: &char| c.is_alphanumeric() || matches!(c, '-' | '_');
        let anchor: String = text
            .to_lowercase()
            .replace(' ', "-")
            .chars()
            .filter(is_kept)
            .collect();
        if self.anchors.is_empty() {
            html::push_html(
                &mut self.title_html,
                std::iter::once(Event::Text(text.into())),
            );
        }
        self.anchors.push(anchor.clone());
        anchor
    }

    /// Returns what stands in the manual for a `link` in the file at `path`.
    fn add_link(&mut self, path: &str, link: &str) -> String {
        let (file, anchor) = link.split_at(link.find('#').unwrap_or(link.len()));
        let source = match file.strip_prefix("../") {
            _ if file.is_empty() => path.to_owned(),
            Some(above) => above.to_owned(),
            None if path.starts_with("docs/") => format!("docs/{file}"),
            None => file.to_owned(),
        };
        let name = manual_name(&source);
        if source.ends_with(".md") {
            self.links.push(format!("{name}{anchor}"));
        } else {
            self.files.push((source, name.clone()));
        }
        name + anchor
    }

    /// One of its links that names no page among `pages`, or no heading there.
    pub fn broken_link(&self, pages: &[Self]) -> Option<&String> {
        self.links.iter().find(|link| {
            let (name, anchor) = link.split_once('#').unwrap_or((link, ""));
            let has_anchor =
                |page: &Self| anchor.is_empty() || page.anchors.iter().any(|own| own == anchor);
            !pages
                .iter()
                .any(|page| page.name == name && has_anchor(page))
        })
    }
}

fn manual_name(path: &str) -> String {
    match path.trim_start_matches("docs/") {
        "README.md" => "index.html".to_owned(),
        name if name.contains('.') => name.replace(".md", ".html"),
        // A host sends a file without an ending as a download.
        name => format!("{name}.txt"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn links_lead_to_the_manuals_files_and_to_githubs_anchors() {
        let text = "# A <b\n## The saving (Figs. 3 and 4)\n[x](#the-saving-figs-3-and-4) ![y](images/y.svg) [z](https://z.org/z.md)";
        let page = Page::new("docs/paper.md", text);
        for part in [
            r#"href="paper.html#the-saving-figs-3-and-4""#,
            r#"src="images/y.svg""#,
            "https://z.org/z.md",
        ] {
            assert!(page.html.contains(part), "{}", page.html);
        }
        assert_eq!(page.title_html, "A &lt;b");
        assert_eq!(
            page.files,
            [("docs/images/y.svg".to_owned(), "images/y.svg".to_owned())]
        );
        let pages = [
            page,
            Page::new("README.md", "[a](docs/paper.md) [b](docs/paper.md#nowhere)"),
        ];
        assert_eq!(pages[0].broken_link(&pages), None);
        assert_eq!(pages[1].broken_link(&pages).unwrap(), "paper.html#nowhere");
    }
}
