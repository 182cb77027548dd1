//! Five components for Shakedown. Each file registers its own; there is no list to keep.

mod adopt_route;
mod evict_dearest;
mod hazard;
mod swap_adjacent;
mod threshold;
