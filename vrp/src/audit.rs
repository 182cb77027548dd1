//! Checks that debug builds make while they search, such as that each quick price equals a full evaluation.
//!
//! They are like `debug_assert!`, but stay on in a debug build that has `debug-assertions = false`. That setting drops
//! the standard library's checks of its own unsafe code, which take long to compile and to run.

pub(crate) const IS_ON: bool = cfg!(any(audited, debug_assertions));

macro_rules! audit {
    ($($arguments:tt)*) => {
        if $crate::audit::IS_ON {
            assert!($($arguments)*);
        }
    };
}

macro_rules! audit_eq {
    ($quick:expr, $full:expr $(,)?) => {
        audit_eq!($quick, $full, "two prices differ; if you added a rule, test it with `check_rule`")
    };
    ($($arguments:tt)*) => {
        if $crate::audit::IS_ON {
            assert_eq!($($arguments)*);
        }
    };
}
