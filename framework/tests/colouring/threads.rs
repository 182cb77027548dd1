//! Threads on a solution that cannot be split, so that each is an island of its own.

use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use shakedown_framework::{
    Cancel, Context, LocalSearch, Neighborhood, Run, Sequence, Solution, Status, Stop, StopReason,
    Vns,
};

#[derive(Clone)]
struct Height(i64);

impl Solution for Height {
    fn cost(&self) -> f64 {
        self.0 as f64
    }

    fn distance(&self, other: &Self) -> f64 {
        (self.0 - other.0).abs() as f64
    }
}

/// Goes down by its step, and notes the lowest that it was given.
struct Step(i64, &'static Mutex<i64>);

impl Neighborhood<Height> for Step {
    fn shake(&mut self, height: &mut Height, _: &mut Context<Height>) -> bool {
        assert!(self.0 >= 0, "this operator fails");
        if self.0 == 0 {
            *self.1.lock().unwrap() = height.0;
        }
        height.0 -= self.0;
        true
    }
}

fn run<'a>(threads: usize, stop: Stop) -> Run<'a, Height> {
    Run::new(stop).threads(NonZeroUsize::new(threads).unwrap())
}

#[test]
fn a_thread_that_is_behind_goes_on_from_one_that_is_ahead() {
    static STUCK_AT: Mutex<i64> = Mutex::new(0);
    let built = AtomicUsize::new(0);
    let search = |_: &Height| {
        Vns::basic().shake("step", Step(built.fetch_add(1, Ordering::Relaxed) as i64, &STUCK_AT))
    };
    let best = run(2, Stop::never().after_iterations(1000)).search(Height(0), search).best;
    assert_eq!((best.0, *STUCK_AT.lock().unwrap()), (-1000, -900));
}

#[test]
fn a_target_that_one_thread_reaches_ends_them_all() {
    static STUCK_AT: Mutex<i64> = Mutex::new(0);
    for lucky in 0..3 {
        let built = AtomicUsize::new(0);
        let step = || i64::from(built.fetch_add(1, Ordering::Relaxed) == lucky);
        let search = |_: &Height| Vns::basic().shake("step", Step(step(), &STUCK_AT));
        let outcome = run(3, Stop::never().at_cost(-50.0)).search(Height(0), search);
        assert_eq!((outcome.best.0, outcome.stop_reason), (-50, StopReason::Target));
    }
}

#[test]
fn threads_with_different_numbers_of_loops_do_not_wait_for_ever() {
    static UNUSED: Mutex<i64> = Mutex::new(0);
    let built = AtomicUsize::new(0);
    let search = |_: &Height| {
        let phase = |_| -> Box<dyn LocalSearch<Height>> {
            Box::new(
                Vns::basic()
                    .shake("step", Step(1, &UNUSED))
                    .stop(Stop::never().after_iterations(20)),
            )
        };
        Sequence::new((0..built.fetch_add(1, Ordering::Relaxed)).map(phase).collect())
    };
    assert_eq!(run(4, Stop::never()).search(Height(0), search).best.0, -60);
}

#[test]
fn a_panic_on_any_thread_ends_the_others_long_before_their_budget() {
    const BUDGET: u64 = 200_000_000;
    static UNUSED: Mutex<i64> = Mutex::new(0);
    for fails_on_the_caller in [true, false] {
        let (caller, cancel, mut lowest) = (std::thread::current().id(), Cancel::new(), 0);
        let search = |_: &Height| {
            let fails = (std::thread::current().id() == caller) == fails_on_the_caller;
            Vns::basic().shake("step", Step(if fails { -1 } else { 1 }, &UNUSED))
        };
        let mut note = |best: &Height, _: &Status| lowest = best.0;
        let run =
            run(2, Stop::never().after_iterations(BUDGET)).cancel_on(&cancel).observe(&mut note);
        let panic =
            catch_unwind(AssertUnwindSafe(|| run.search(Height(0), search).best.0)).unwrap_err();
        assert_eq!(panic.downcast_ref(), Some(&"this operator fails"));
        assert!(-lowest < BUDGET as i64 / 2 && !cancel.is_cancelled(), "{lowest}");
    }
}

/// The fast thread's progress jumps by two epochs at a time, as a clock does after a long wait.
#[test]
fn leaders_whose_progress_differs_agree_on_the_next_migration() {
    /// Never moves, and notes the iterations at which it is given another solution.
    struct Stuck<'a>(i64, &'a Mutex<Vec<u64>>);
    impl Neighborhood<Height> for Stuck<'_> {
        fn shake(&mut self, height: &mut Height, cx: &mut Context<Height>) -> bool {
            if std::mem::replace(&mut self.0, height.0) != height.0 {
                self.1.lock().unwrap().push(cx.iterations());
            }
            false
        }
    }
    static UNUSED: Mutex<i64> = Mutex::new(0);
    static ARRIVALS: Mutex<Vec<u64>> = Mutex::new(Vec::new());
    for coordinator_is_stuck in [true, false] {
        let coordinator = std::thread::current().id();
        let search = |_: &Height| {
            let after = |count| Vns::basic().stop(Stop::never().after_iterations(count));
            match (std::thread::current().id() == coordinator) == coordinator_is_stuck {
                true => after(800).shake("stuck", Stuck(0, &ARRIVALS)),
                false => after(4).shake("step", Step(1, &UNUSED)),
            }
        };
        run(2, Stop::never()).search(Height(0), search);
        // The fast thread is in epochs 2, 5 and 7, so the other one comes in epochs 1, 3 and 6.
        let epochs: Vec<_> =
            ARRIVALS.lock().unwrap().drain(..).map(|iteration| iteration / 80).collect();
        assert_eq!(epochs, [1, 3, 6]);
    }
}
