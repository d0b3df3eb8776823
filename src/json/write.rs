//! Our own files as text.

/// Writes an object with each item of its lists on one line, which reads and compares well.
pub(crate) fn write<T: serde::Serialize>(value: &T) -> String {
    let mut text = Vec::new();
    let mut writer = serde_json::Serializer::with_formatter(&mut text, TwoLevels::default());
    value
        .serialize(&mut writer)
        .expect("our types have string keys, and a Vec cannot fail to take bytes");
    String::from_utf8_lossy(&text).into_owned()
}

/// Breaks lines in the outer object and the lists directly in it.
#[derive(Default)]
struct TwoLevels {
    depth: usize,
    list_has_items: bool,
}

impl TwoLevels {
    fn separate<W: ?Sized + std::io::Write>(
        writer: &mut W,
        first: bool,
        line: Option<&str>,
    ) -> std::io::Result<()> {
        write!(
            writer,
            "{}{}",
            if first { "" } else { "," },
            line.unwrap_or(if first { "" } else { " " })
        )
    }
}

impl serde_json::ser::Formatter for TwoLevels {
    fn begin_object<W: ?Sized + std::io::Write>(&mut self, writer: &mut W) -> std::io::Result<()> {
        self.depth += 1;
        writer.write_all(b"{")
    }

    fn end_object<W: ?Sized + std::io::Write>(&mut self, writer: &mut W) -> std::io::Result<()> {
        self.depth -= 1;
        writer.write_all(if self.depth == 0 { b"\n}" } else { b"}" })
    }

    fn begin_object_key<W: ?Sized + std::io::Write>(
        &mut self,
        writer: &mut W,
        first: bool,
    ) -> std::io::Result<()> {
        self.list_has_items &= self.depth > 1;
        Self::separate(writer, first, (self.depth == 1).then_some("\n  "))
    }

    fn begin_object_value<W: ?Sized + std::io::Write>(
        &mut self,
        writer: &mut W,
    ) -> std::io::Result<()> {
        writer.write_all(b": ")
    }

    fn begin_array<W: ?Sized + std::io::Write>(&mut self, writer: &mut W) -> std::io::Result<()> {
        self.depth += 1;
        writer.write_all(b"[")
    }

    fn end_array<W: ?Sized + std::io::Write>(&mut self, writer: &mut W) -> std::io::Result<()> {
        self.depth -= 1;
        writer.write_all(if self.depth == 1 && self.list_has_items {
            b"\n  ]"
        } else {
            b"]"
        })
    }

    fn begin_array_value<W: ?Sized + std::io::Write>(
        &mut self,
        writer: &mut W,
        first: bool,
    ) -> std::io::Result<()> {
        self.list_has_items = true;
        Self::separate(writer, first, (self.depth == 2).then_some("\n    "))
    }
}
