//! YAML, within limits that keep its parser quick on any input.

use serde::de::{DeserializeOwned, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::Value;
use serde_saphyr::granit_parser::ErrorKind;
use serde_saphyr::options::NonFiniteFloatPolicy;
use serde_saphyr::{Error, ExternalMessageSource, Options, UserMessageFormatter};

use super::FormatError;

const MAX_BYTES: usize = 1_000_000;
const MAX_NESTING: usize = 64;
/// How many values aliases may repeat in all. Aliases of aliases can make billions from a few lines.
const MAX_REPEATED: usize = 200_000;

fn options() -> Options {
    serde_saphyr::options! {
        budget: serde_saphyr::budget! {
            max_depth: MAX_NESTING,
            // One set of defaults may serve every filter of a long list.
            enforce_alias_anchor_ratio: false,
        },
        alias_limits: serde_saphyr::alias_limits! { max_total_replayed_events: MAX_REPEATED },
        // As in YAML 1.2, so that a name such as `no`, `007` or `1_2` stays a name.
        strict_booleans: true,
        leading_zero_numbers_as_strings: true,
        allow_numeric_underscores: false,
        lowercase_radix_prefixes_only: true,
        // `.inf` then counts as no value, which for a bound means the usual one.
        non_finite_float_policy: NonFiniteFloatPolicy::PassThrough,
        with_snippet: false,
    }
}

pub fn parse(text: &str) -> Result<Value, FormatError> {
    parse_as(text)
}

pub(super) fn parse_as<T: DeserializeOwned>(text: &str) -> Result<T, FormatError> {
    if text.len() > MAX_BYTES {
        return Err(FormatError::new("the file is too large for a configuration: the limit is 1 MB"));
    }
    serde_saphyr::from_str_with_options(text, options())
        .map_err(|error| FormatError { line: line_in(&error), ..FormatError::new(cause_of(&error)) })
}

fn cause_of(error: &Error) -> String {
    if is_over_budget(error) {
        return "the YAML has too many nested brackets or aliases".into();
    }
    let message = error.render_with_formatter(&UserMessageFormatter);
    format!("this is not valid YAML: {}", message.split(" at line ").next().unwrap_or_default())
}

fn is_over_budget(error: &Error) -> bool {
    match error.original_error() {
        Error::AliasReplayLimitExceeded { .. } => true,
        // The scanner looks ahead through brackets, and so meets its own limit first.
        Error::ExternalMessage { source, .. } => matches!(&**source,
            ExternalMessageSource::Parser(scan) if matches!(scan.kind(), ErrorKind::RecursionLimitExceeded)),
        _ => error.budget_breach().is_some(),
    }
}

fn line_in(error: &Error) -> Option<usize> {
    error.location().map(|place| place.line() as usize)
}

/// The line of the value at a path of keys and list indices, such as "filters/2/q".
pub(super) fn line_of(text: &str, path: &str) -> Option<usize> {
    let steps: Vec<&str> = path.split('/').filter(|step| !step.is_empty()).collect();
    let sought = serde_saphyr::with_deserializer_from_str_with_options(text, options(), |yaml| {
        Seek(&steps).deserialize(yaml)
    });
    line_in(&sought.err()?)
}

/// Fails at the end of its path, because only errors tell their place.
struct Seek<'a>(&'a [&'a str]);

impl<'de> DeserializeSeed<'de> for Seek<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Seek<'_> {
    type Value = ();

    fn expecting(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("more of the path")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let (step, rest) = self.0.split_first().ok_or_else(|| serde::de::Error::custom("found"))?;
        while let Some(key) = map.next_key::<String>()? {
            if key == *step {
                map.next_value_seed(Seek(rest))?
            } else {
                map.next_value::<IgnoredAny>().map(drop)?
            }
        }
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        let (step, rest) = self.0.split_first().ok_or_else(|| serde::de::Error::custom("found"))?;
        for _ in 0..step.parse().unwrap_or(0) {
            list.next_element::<IgnoredAny>()?;
        }
        list.next_element_seed(Seek(rest))?;
        while list.next_element::<IgnoredAny>()?.is_some() {}
        Ok(())
    }
}
