//! All threads of a run. The first, the chief, forms the teams and holds their meetings.

use super::line::Line;
use super::{Helper, Team};
use crate::{Context, Solution};

/// Rival teams meet each time that this part of the budget has passed.
const MEET_EVERY: f64 = 0.1;

/// What a thread does in one outermost loop.
pub(crate) enum Role<S> {
    Lead(Team<S>),
    Help(Helper<S>),
}

enum Message<S> {
    Role(Role<S>),
    /// From a leader: where it stands. To it: where to go on from, and the run's best.
    Meet {
        incumbent: Option<S>,
        best: S,
    },
    /// From a thread: its best. To it: the run's.
    End(S),
}

pub(crate) struct Crew<S> {
    is_chief: bool,
    /// To all others from the chief, and to the chief from the others.
    lines: Vec<Line<Message<S>>>,
    /// The lines to leaders that are still in the loop.
    rivals: Vec<usize>,
    /// The lines on which the loop's end has come.
    ended: Vec<usize>,
    stage: u32,
}

impl<S: Solution> Crew<S> {
    /// One for each thread, the chief's first.
    pub(crate) fn of(threads: usize) -> Vec<Self> {
        let (own, others): (_, Vec<_>) = (1..threads).map(|_| Line::pair()).unzip();
        let others = others.into_iter().map(|line| Self::new(false, vec![line]));
        [Self::new(true, own)].into_iter().chain(others).collect()
    }

    pub(crate) fn alone() -> Self {
        Self::new(true, Vec::new())
    }

    fn new(is_chief: bool, lines: Vec<Line<Message<S>>>) -> Self {
        Self { is_chief, lines, rivals: Vec::new(), ended: Vec::new(), stage: 0 }
    }

    /// Forms as few teams as `solution` has parts for, at the start of a loop.
    pub(crate) fn muster(&mut self, solution: &S) -> Role<S> {
        (self.rivals, self.ended, self.stage) = (Vec::new(), Vec::new(), 0);
        if self.lines.is_empty() {
            return Role::Lead(Team::alone());
        } else if !self.is_chief {
            self.rivals.push(0);
            let Some(Message::Role(role)) = self.lines[0].receive() else {
                return Role::Lead(Team::alone());
            };
            return role;
        }
        let count = (self.lines.len() + 1).div_ceil(solution.max_parts().max(1));
        let mut teams: Vec<_> = (0..count).map(|_| Team::alone()).collect();
        for (line, number) in self.lines[count - 1..].iter().zip((0..count).cycle()) {
            line.send(Message::Role(Role::Help(teams[number].hire())));
        }
        for (line, team) in self.lines.iter().zip(teams.drain(1..)) {
            line.send(Message::Role(Role::Lead(team)));
        }
        self.rivals.extend(0..count - 1);
        Role::Lead(teams.remove(0))
    }

    /// If a meeting is due, the dearer half of the teams go on from the incumbents of the cheaper.
    #[inline]
    pub(crate) fn meet_if_due(&mut self, incumbent: &mut S, cx: &mut Context<S>) {
        let stage = |cx: &Context<S>| (cx.progress() / MEET_EVERY) as u32;
        if self.rivals.is_empty() || self.stage == stage(cx) {
            return;
        }
        if self.is_chief {
            self.hold_meeting(incumbent, cx)
        } else {
            self.attend_meeting(incumbent, cx)
        }
        // After waiting for a slow thread, the clock may be a stage further.
        cx.begin_iteration();
        self.stage = stage(cx);
    }

    fn attend_meeting(&self, incumbent: &mut S, cx: &mut Context<S>) {
        let (own, best) = (Some(incumbent.clone()), cx.best().clone());
        self.lines[0].send(Message::Meet { incumbent: own, best });
        if let Some(Message::Meet { incumbent: given, best }) = self.lines[0].receive() {
            given.inspect(|given| incumbent.clone_from(given));
            cx.offer(&best);
        }
    }

    fn hold_meeting(&mut self, incumbent: &mut S, cx: &mut Context<S>) {
        let mut present = vec![(None, incumbent.clone())];
        self.rivals.retain(|&line| match self.lines[line].receive() {
            Some(Message::Meet { incumbent, best }) => {
                present.extend(incumbent.map(|incumbent| (Some(line), incumbent)));
                cx.offer(&best);
                true
            }
            message => {
                if let Some(Message::End(best)) = message {
                    cx.offer(&best);
                }
                self.ended.push(line);
                false
            }
        });
        // Each team has its own price on missing work, so that has to be counted.
        let missing = |solution: &S| solution.rank().missing();
        present.sort_by(|(_, a), (_, b)| {
            missing(a).cmp(&missing(b)).then(a.cost().total_cmp(&b.cost()))
        });
        for (place, (line, _)) in present.iter().enumerate() {
            let mirror = present.len() - 1 - place;
            let given = (mirror < place).then(|| &present[mirror].1);
            match line {
                Some(line) => {
                    let (incumbent, best) = (given.cloned(), cx.best().clone());
                    self.lines[*line].send(Message::Meet { incumbent, best });
                }
                None => given.into_iter().for_each(|given| incumbent.clone_from(given)),
            }
        }
    }

    /// Waits for all threads to end the loop, and gives each the best solution of any.
    pub(crate) fn disband(&mut self, cx: &mut Context<S>) {
        if !self.is_chief {
            self.lines[0].send(Message::End(cx.best().clone()));
            if let Some(Message::End(best)) = self.lines[0].receive() {
                cx.offer(&best);
            }
            return;
        }
        // Each in its turn, so that none is held up for long by one that goes on.
        let mut open: Vec<_> = (0..self.lines.len()).filter(|l| !self.ended.contains(l)).collect();
        while !open.is_empty() {
            open.retain(|&line| match self.lines[line].receive() {
                Some(Message::Meet { best, .. }) => {
                    cx.offer(&best);
                    let best = cx.best().clone();
                    self.lines[line].send(Message::Meet { incumbent: None, best });
                    true
                }
                Some(Message::End(best)) => {
                    cx.offer(&best);
                    false
                }
                _ => false,
            });
        }
        self.lines.iter().for_each(|line| line.send(Message::End(cx.best().clone())));
    }
}
