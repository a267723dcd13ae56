//! The playtest's characters as the agents of a [`Crowd`], which it steps as a game with its own physics does.

use glam::DVec3;
use navbake_crowd::{AgentId, AgentSettings, Crowd, CrowdError, State};
use navbake_query::{Profile, World};

use super::member::Member;
use crate::{Course, Failure, TICK_S, Trip};

pub(super) struct Throng<'a> {
    world: &'a World,
    crowd: Crowd,
    /// Each member with its agent, which it has for as long as it is under way.
    members: Vec<(Member<'a>, Option<AgentId>)>,
}

impl<'a> Throng<'a> {
    pub fn new(course: &'a Course<'a>, ends: &[[DVec3; 2]], keeps_tracks: bool) -> Self {
        let (world, mut crowd) = (&course.world, Crowd::new());
        // Frames have no deadline here, and a wait for a path would be counted as a queue.
        crowd.set_effort_per_step(usize::MAX);
        let squad = crowd.add_squad(0, world, Profile::default());
        let mut navigator = course.navigator();
        let enrol = |&ends: &[DVec3; 2]| {
            let mut member = Member::new(course, &mut navigator, ends, keeps_tracks);
            let start = world.locate(ends[0]).or_else(|| world.nearest(ends[0]));
            let id = squad.clone().and_then(|squad| {
                let start = start.map_or(ends[0], |it| it.position);
                let id = crowd.add(&[world], squad, start, settings(course))?;
                crowd.set_goal(id, ends[1]).map(|()| id)
            });
            if id.is_err() {
                member.miss(Failure::Stranded);
            }
            (member, id.ok())
        };
        let members = ends.iter().map(enrol).collect();
        Self { world, crowd, members }
    }

    /// The members that are under way, each with the index of its trip.
    pub fn underway(&self) -> impl Iterator<Item = (usize, &Member<'a>)> {
        self.members.iter().map(|it| &it.0).enumerate().filter(|(_, it)| it.is_underway())
    }

    /// The feet of each member that is under way, and the fraction of the last tick that others cost it.
    pub fn delays(&self) -> impl Iterator<Item = (DVec3, f64)> {
        let agents = self.members.iter().filter_map(|(_, id)| self.crowd.agent((*id)?));
        agents.map(|agent| (agent.position(), agent.hindrance()))
    }

    pub fn tick(&mut self) {
        // The crowd refuses only numbers that are not finite, and a body that has such numbers is lost.
        if self.try_tick().is_err() {
            self.end_all(Failure::Lost);
        }
    }

    fn try_tick(&mut self) -> Result<(), CrowdError> {
        let (worlds, crowd) = ([self.world], &mut self.crowd);
        for (member, slot) in &mut self.members {
            let Some(id) = *slot else { continue };
            crowd.place(&worlds, id, member.feet(), member.character.velocity())?;
            if member.is_walking() && crowd.agent(id).is_some_and(|it| it.state() == State::OnLink)
            {
                crowd.finish_link(&worlds, id)?;
            }
        }
        crowd.step(&worlds, TICK_S)?;
        for (member, slot) in &mut self.members {
            let Some(id) = *slot else { continue };
            member.tick(crowd.agent(id).ok_or(CrowdError::NoSuchAgent)?);
            if !member.is_underway() {
                crowd.remove(id);
                *slot = None;
            }
        }
        Ok(())
    }

    /// Ends every trip that is under way.
    pub fn end_all(&mut self, failure: Failure) {
        for (member, slot) in &mut self.members {
            if let Some(id) = slot.take() {
                self.crowd.remove(id);
                member.miss(failure);
            }
        }
    }

    pub fn into_trips(self) -> Vec<Trip> {
        self.members.into_iter().map(|(member, _)| member.into_trip()).collect()
    }
}

fn settings(Course { physique, world, .. }: &Course) -> AgentSettings {
    let mut settings = AgentSettings::new(world);
    settings.radius = physique.radius_m;
    settings.height = physique.height_m;
    settings.speed = physique.run_speed;
    settings.acceleration = physique.gait.ground_acceleration;
    settings.arrival_distance = physique.radius_m;
    settings.is_moved_by_game = true;
    settings
}
