//! Flags that take one of the library's named choices.

use clap::builder::{PossibleValuesParser, TypedValueParser};

pub fn one_of<T>(choices: &'static [T], name: fn(T) -> &'static str) -> impl TypedValueParser<Value = T>
where
    T: Copy + Send + Sync + 'static,
{
    let names = PossibleValuesParser::new(choices.iter().copied().map(name));
    names.try_map(move |word| {
        choices.iter().copied().find(|&choice| name(choice) == word).ok_or("no such choice")
    })
}
