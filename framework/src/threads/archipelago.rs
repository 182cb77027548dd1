//! All threads of a run. The first one, the coordinator, forms the islands and runs the migrations.

use std::cell::RefCell;

use super::channel::Channel;
use super::{Island, Worker};
use crate::{Context, Solution, Stop};

/// Solutions migrate each time that this part of the budget, an epoch, has passed.
const EPOCH: f64 = 0.1;

/// What a thread does in one outermost driver.
pub(crate) enum Role<S> {
    Leader(Island<S>),
    Worker(Worker<S>),
}

/// A solution that a thread is to search as a [job](Context::run_job).
pub(crate) struct Job<S> {
    pub(crate) solution: S,
    /// Which of the driver's searches to run.
    pub(crate) search: usize,
    pub(crate) stop: Stop,
}

enum Message<S> {
    /// From the coordinator, as a driver starts.
    Role(Role<S>),
    /// From a leader: its incumbent, its best solution and its epoch. The reply has the incumbent to go on
    /// from, if that changes, the run's best, and the epoch that all are to count this migration for.
    Migration { incumbent: Option<S>, best: S, epoch: u64 },
    /// From a thread whose driver has ended: its best solution. The reply has the run's.
    End(S),
    /// From the coordinator to a thread of its [team](crate::team::Team), and back with the result. `None` dismisses the thread.
    Job(Option<Job<S>>),
}

/// Counts epochs, also where a search without limits starts its progress over again and again.
#[derive(Default)]
struct EpochClock {
    progress: f64,
    cycles: u64,
}

impl EpochClock {
    fn read(&mut self, progress: f64) -> u64 {
        self.cycles += u64::from(progress < std::mem::replace(&mut self.progress, progress));
        self.cycles * (1.0 / EPOCH) as u64 + (progress / EPOCH) as u64
    }
}

/// One thread's connection to the others.
pub(crate) struct Archipelago<S> {
    is_coordinator: bool,
    /// The coordinator has one to each other thread, and the others one to the coordinator.
    channels: Vec<Channel<Message<S>>>,
    /// The indices of the channels to other leaders whose drivers still run.
    leaders: Vec<usize>,
    /// The indices of the channels on which [`Message::End`] has already come.
    ended: RefCell<Vec<usize>>,
    clock: EpochClock,
    /// The epoch of the last migration. The leaders agree on it, since one that went by its own clock might
    /// skip the next migration and leave the others waiting for a whole epoch.
    epoch: u64,
}

impl<S: Solution> Archipelago<S> {
    /// One for each thread, the coordinator's first.
    pub(crate) fn of(threads: usize) -> Vec<Self> {
        let (own, others): (_, Vec<_>) = (1..threads).map(|_| Channel::pair()).unzip();
        let others = others.into_iter().map(|channel| Self::new(false, vec![channel]));
        [Self::new(true, own)].into_iter().chain(others).collect()
    }

    pub(crate) fn alone() -> Self {
        Self::new(true, Vec::new())
    }

    fn new(is_coordinator: bool, channels: Vec<Channel<Message<S>>>) -> Self {
        Self {
            is_coordinator,
            channels,
            leaders: Vec::new(),
            ended: RefCell::default(),
            clock: EpochClock::default(),
            epoch: 0,
        }
    }

    /// Forms as few islands as the solution has `parts` for, and returns this thread's role.
    pub(crate) fn form_islands(&mut self, parts: impl FnOnce() -> usize) -> Role<S> {
        *self = Self::new(self.is_coordinator, std::mem::take(&mut self.channels));
        if self.channels.is_empty() {
            return Role::Leader(Island::without_workers());
        } else if !self.is_coordinator {
            self.leaders.push(0);
            let Some(Message::Role(role)) = self.channels[0].receive() else {
                return Role::Leader(Island::without_workers());
            };
            return role;
        }
        let count = (self.channels.len() + 1).div_ceil(parts().max(1));
        let mut islands: Vec<_> = (0..count).map(|_| Island::without_workers()).collect();
        for (channel, number) in self.channels[count - 1..].iter().zip((0..count).cycle()) {
            channel.send(Message::Role(Role::Worker(islands[number].add_worker())));
        }
        for (channel, island) in self.channels.iter().zip(islands.drain(1..)) {
            channel.send(Message::Role(Role::Leader(island)));
        }
        self.leaders.extend(0..count - 1);
        Role::Leader(islands.remove(0))
    }

    /// Makes the other threads the coordinator's team, and says whether this is the coordinator.
    pub(crate) fn form_team(&mut self) -> bool {
        *self = Self::new(self.is_coordinator, std::mem::take(&mut self.channels));
        self.is_coordinator
    }

    /// The threads that this one is connected to.
    pub(crate) fn others(&self) -> usize {
        self.channels.len()
    }

    pub(crate) fn send_job(&self, thread: usize, job: Option<Job<S>>) {
        self.channels[thread].send(Message::Job(job));
    }

    /// Waits for a job or its result. Gives `None` on dismissal, and if the other thread has ended or is in another
    /// driver. The last happens when time has run out for that thread before the others.
    pub(crate) fn receive_job(&self, thread: usize) -> Option<Job<S>> {
        if self.ended.borrow().contains(&thread) {
            return None;
        }
        match self.channels[thread].receive()? {
            Message::Job(job) => job,
            Message::End(_) => {
                self.ended.borrow_mut().push(thread);
                None
            }
            _ => None,
        }
    }

    /// Once in each epoch, the dearer half of the islands take over the incumbents of the cheaper half.
    #[inline]
    pub(crate) fn migrate_if_due(&mut self, incumbent: &mut S, cx: &mut Context<S>) {
        if self.leaders.is_empty() || self.clock.read(cx.progress()) <= self.epoch {
            return;
        }
        self.epoch = self.clock.read(cx.progress());
        if self.is_coordinator {
            self.run_migration(incumbent, cx)
        } else {
            self.join_migration(incumbent, cx)
        }
    }

    fn join_migration(&mut self, incumbent: &mut S, cx: &mut Context<S>) {
        let (own, best) = (Some(incumbent.clone()), cx.best().clone());
        self.channels[0].send(Message::Migration { incumbent: own, best, epoch: self.epoch });
        if let Some(Message::Migration { incumbent: given, best, epoch }) =
            self.channels[0].receive()
        {
            self.epoch = epoch;
            given.inspect(|given| incumbent.clone_from(given));
            cx.offer(&best);
        }
    }

    fn run_migration(&mut self, incumbent: &mut S, cx: &mut Context<S>) {
        // Each island's incumbent, with the channel to its leader unless that is this thread.
        let mut islands = vec![(None, incumbent.clone())];
        self.leaders.retain(|&leader| match self.channels[leader].receive() {
            Some(Message::Migration { incumbent, best, epoch }) => {
                // The leader that came last knows best how much of the budget the wait has taken.
                self.epoch = self.epoch.max(epoch);
                islands.extend(incumbent.map(|incumbent| (Some(leader), incumbent)));
                cx.offer(&best);
                true
            }
            message => {
                if let Some(Message::End(best)) = message {
                    cx.offer(&best);
                }
                self.ended.get_mut().push(leader);
                false
            }
        });
        // Each island has its own penalty on missing work, so costs alone would not compare fairly.
        let missing = |solution: &S| solution.rank().missing();
        islands.sort_by(|(_, a), (_, b)| {
            missing(a).cmp(&missing(b)).then(a.cost().total_cmp(&b.cost()))
        });
        for (rank, (leader, _)) in islands.iter().enumerate() {
            // The worst island gets the best incumbent, the second worst the second best, and so on.
            let mirror = islands.len() - 1 - rank;
            let given = (mirror < rank).then(|| &islands[mirror].1);
            match leader {
                Some(leader) => {
                    let (incumbent, best) = (given.cloned(), cx.best().clone());
                    self.channels[*leader].send(Message::Migration {
                        incumbent,
                        best,
                        epoch: self.epoch,
                    });
                }
                None => given.into_iter().for_each(|given| incumbent.clone_from(given)),
            }
        }
    }

    /// Waits for the driver to end on all threads, and gives each the best solution of any.
    pub(crate) fn gather_best(&mut self, cx: &mut Context<S>) {
        if !self.is_coordinator {
            self.channels[0].send(Message::End(cx.best().clone()));
            while let Some(message) = self.channels[0].receive() {
                if let Message::End(best) = message {
                    cx.offer(&best);
                    break;
                }
            }
            return;
        }
        // Threads that still search go on asking for migrations. They are answered in turn, so that one of
        // them cannot hold up the others for long.
        let mut running: Vec<_> =
            (0..self.channels.len()).filter(|l| !self.ended.borrow().contains(l)).collect();
        while !running.is_empty() {
            running.retain(|&thread| match self.channels[thread].receive() {
                Some(Message::Migration { best, epoch, .. }) => {
                    cx.offer(&best);
                    let best = cx.best().clone();
                    self.channels[thread].send(Message::Migration { incumbent: None, best, epoch });
                    true
                }
                Some(Message::End(best)) => {
                    cx.offer(&best);
                    false
                }
                _ => false,
            });
        }
        self.channels.iter().for_each(|channel| channel.send(Message::End(cx.best().clone())));
    }
}
