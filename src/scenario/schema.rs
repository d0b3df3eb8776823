//! The JSON Schema of scenario files, generated from the types.

use schemars::Schema;
use schemars::generate::SchemaSettings;
use schemars::transform::RecursiveTransform;
use serde_json::Value;

use super::Scenario;
use super::ranges::{self, Range};

impl Scenario {
    /// The JSON Schema of scenario files, for editors and other programs. It cannot tell all that
    /// [`validate`](Self::validate) does, such as whether a link's nodes exist.
    pub fn json_schema() -> String {
        let generator = SchemaSettings::draft07()
            .with_transform(RecursiveTransform(add_ranges))
            .into_generator();
        serde_json::to_string_pretty(&generator.into_root_schema_for::<Self>())
            .expect("a schema has string keys")
    }
}

fn add_ranges(schema: &mut Schema) {
    for (key, property) in schema
        .get_mut("properties")
        .and_then(Value::as_object_mut)
        .into_iter()
        .flatten()
    {
        if let Some(Range(low, high, _)) = ranges::of(key) {
            (property["minimum"], property["maximum"]) = (low.into(), high.into());
        }
    }
}
