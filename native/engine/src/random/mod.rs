//! Random numbers that depend on what they serve, never on the order in which work is done.

mod key;
mod stream;

pub use key::{Key, Purpose};
pub use stream::{Spare, Stream, to_uniform};
