//! A search over zones from both ends at once. It always goes on at the end that has cost less so far, so it
//! takes about twice as long as the smaller of the two regions needs: next to nothing for a room that is shut.

use std::task::{Poll, ready};

use rustc_hash::FxHashMap;

use crate::priced::PricedWorld;
use crate::world::Passage;

/// Answers for one start and any number of goals, and keeps what it has learned from one goal to the next.
#[derive(Clone, Debug, Default)]
pub(crate) struct ZoneReach {
    marks: FxHashMap<u32, Mark>,
    /// The zones that the start leads to, and those that lead to the present goal.
    forward: Front,
    backward: Front,
    /// The goal, while the answer for it is pending.
    sought: Option<u32>,
    effort: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Mark {
    Reached,
    /// It leads to the present goal.
    Sought,
    /// The start does not lead to it.
    Shut,
}

#[derive(Clone, Debug, Default)]
struct Front {
    zones: Vec<u32>,
    /// How many of them have been expanded, and how many doorways that took.
    done: usize,
    work: usize,
    /// How many doorways of the next have been looked at.
    doorway: usize,
}

impl Front {
    fn start(&mut self, zone: u32) {
        self.zones.clear();
        self.zones.push(zone);
        (self.done, self.work, self.doorway) = (0, 0, 0);
    }

    /// The next zone to expand, and the work that will have been done by then.
    fn next(&self, ground: PricedWorld) -> Option<(u32, usize)> {
        let zone = *self.zones.get(self.done)?;
        Some((zone, self.work + ground.world.doorways(zone).len()))
    }
}

impl ZoneReach {
    pub fn forget(&mut self) {
        self.effort = 0;
    }

    pub fn start(&mut self, ground: PricedWorld, cell: u32) {
        let zone = ground.world.zone_of(cell);
        self.marks.clear();
        self.marks.insert(zone, Mark::Reached);
        self.forward.start(zone);
        self.sought = None;
    }

    /// Whether the start leads to a cell. It looks at no more than `budget` doorways, and goes on from there if it
    /// is asked the same again.
    pub fn reaches(&mut self, ground: PricedWorld, cell: u32, budget: usize) -> Poll<bool> {
        let goal = ground.world.zone_of(cell);
        if self.sought != Some(goal) {
            self.settle(None);
            if let Some(&mark) = self.marks.get(&goal) {
                return Poll::Ready(mark == Mark::Reached);
            }
            self.marks.insert(goal, Mark::Sought);
            self.backward.start(goal);
            self.sought = Some(goal);
        }
        let is_reached = ready!(self.meet(ground, self.effort.saturating_add(budget)));
        self.settle((!is_reached).then_some(Mark::Shut));
        if is_reached && self.marks.insert(goal, Mark::Reached).is_none() {
            self.forward.zones.push(goal);
        }
        Poll::Ready(is_reached)
    }

    /// Ends the search for the present goal, and gives the zones that lead to it another mark or none.
    fn settle(&mut self, mark: Option<Mark>) {
        if self.sought.take().is_none() {
            return;
        }
        for &zone in &self.backward.zones {
            if self.marks[&zone] == Mark::Sought {
                match mark {
                    Some(mark) => self.marks.insert(zone, mark),
                    None => self.marks.remove(&zone),
                };
            }
        }
    }

    /// After a goal that is not reached: all the zones that lead to it, or else all that the start leads to,
    /// with whether they are the former.
    pub fn enclosure(&self) -> (&[u32], bool) {
        let is_goal_shut = self.backward.done == self.backward.zones.len();
        (if is_goal_shut { &self.backward.zones } else { &self.forward.zones }, is_goal_shut)
    }

    /// How many doorways it has looked at.
    pub fn effort(&self) -> usize {
        self.effort
    }

    fn meet(&mut self, ground: PricedWorld, most_effort: usize) -> Poll<bool> {
        while let Some((ahead, behind)) = self.forward.next(ground).zip(self.backward.next(ground))
        {
            let is_forward = ahead.1 < behind.1;
            let (front, (zone, work), [own, other]) = if is_forward {
                (&mut self.forward, ahead, [Mark::Reached, Mark::Sought])
            } else {
                (&mut self.backward, behind, [Mark::Sought, Mark::Reached])
            };
            let Some(&cell) = ground.world.doorways(zone).get(front.doorway) else {
                (front.done, front.work, front.doorway) = (front.done + 1, work, 0);
                continue;
            };
            if self.effort >= most_effort {
                return Poll::Pending;
            }
            (front.doorway, self.effort) = (front.doorway + 1, self.effort + 1);
            let mut has_met = false;
            for_each_neighbour(ground, cell, is_forward, |next| {
                let mark = self.marks.get(&next).copied();
                has_met |= mark == Some(other);
                if mark.is_none() || (is_forward && mark == Some(other)) {
                    self.marks.insert(next, own);
                    front.zones.push(next);
                }
            });
            if has_met {
                return Poll::Ready(true);
            }
        }
        Poll::Ready(false)
    }
}

/// Visits the other zones that one may enter from a doorway, or else those from which one may enter it.
fn for_each_neighbour(
    ground: PricedWorld,
    cell: u32,
    is_forward: bool,
    mut visit: impl FnMut(u32),
) {
    let (PricedWorld { world, rules }, zone) = (ground, ground.world.zone_of(cell));
    for (other, _) in world.passages(cell).filter(|it| it.1 == Passage::Change) {
        let [from, to] = if is_forward { [cell, other] } else { [other, cell] };
        if ground.may_enter(from, to) {
            visit(world.zone_of(other));
        }
    }
    if rules.takes_links && is_forward {
        let exits = world
            .exits(cell)
            .filter(|it| world.zone_of(it.to) != zone && ground.may_take(cell, it));
        exits.for_each(|exit| visit(world.zone_of(exit.to)));
    } else if rules.takes_links {
        world.for_each_entry(cell, |from, _, exit| {
            if world.zone_of(from) != zone && ground.may_take(from, &exit) {
                visit(world.zone_of(from));
            }
        });
    }
}
