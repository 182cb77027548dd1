//! Three components for Shakedown. Each file registers its own; there is no list to keep.

mod evict_dearest;
mod swap_adjacent;
mod threshold;
