//! Term rewriting (Drewes IV.2).

mod confluence;
pub(crate) mod declared;
mod machine;
pub(crate) mod syntax;
mod system;

pub use confluence::CriticalPair;
pub use machine::Order;
pub use system::RewriteSystem;
