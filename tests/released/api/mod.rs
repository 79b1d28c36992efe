//! A program written against the release, which names every documented item. The compiler is the
//! check: if an item goes or changes, this stops compiling.
//!
//! `const _: fn(A) -> B = name;` holds a function to its signature. A generic function has no one
//! type, so it is called from a function with the same bounds.
#![allow(dead_code, reason = "it only has to compile")]
#![allow(clippy::type_complexity, reason = "signatures are spelled out as they were released")]

/// The type has these traits. Every released type also has the five that the compiler gives.
macro_rules! implements {
    ($type:ty: $($trait:path),+) => {
        const _: () = {
            use std::panic::{RefUnwindSafe, UnwindSafe};
            const fn check<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe $(+ $trait)+>() {}
            check::<$type>();
        };
    };
}

/// The struct has these public fields, with these types.
macro_rules! fields {
    ($type:ty { $($field:ident: $field_type:ty),+ $(,)? }) => {
        $(const _: fn($type) -> $field_type = |value| value.$field;)+
    };
}

/// The enum has these variants, and `as` turns them into these numbers.
macro_rules! variants {
    ($type:ident { $($variant:ident: $number:literal),+ $(,)? }) => {
        $(const _: () = assert!($type::$variant as usize == $number);)+
    };
}

mod curve;
mod filter;
mod fit;
mod formats;
mod measure;
mod plot;
mod profile;
mod speakers;
mod system;
