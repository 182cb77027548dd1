//! The built-in components, one to a file or folder, and the parts that several of them share. Each registers
//! itself as a plugin would. Some also use methods that only this crate can, such as trip drafts.

mod build_routes;
mod clusters;
mod cyclic_exchange;
mod exchange;
mod include;
mod insert;
mod insert_chain;
mod insert_trips;
mod merge;
mod move_clusters;
mod move_segment;
mod or_opt;
mod rearrange;
mod reassign;
mod reduce_fleet;
mod refleet;
mod regret;
mod relink;
mod relocate;
mod removal;
mod route_exchange;
mod ruin_recreate;
mod savings;
mod seeds;
mod slack;
mod strings;
mod swap;
mod three_opt;
mod two_opt;
mod two_opt_star;
mod use_edge;

pub(crate) use insert::Inserter;
pub(crate) use insert_chain::Chains;
