//! Flies the playtest's character at random. It shares no code with the search for links.

use fastrand::Rng;
use navbake::model::{Agent, DVec3};
use navbake_playtest::{Character, DVec2, Input, Physique, Scenery, Stance, TICK_S};

/// A flight uses at most this fraction of each of the agent's speeds, its dash and its drop.
pub const EFFORT: f64 = 0.95;

/// The body that flies is this much fatter than the agent's, as a fraction of the radius.
const ROOM_FRACTION: f64 = 0.1;

/// Any body reaches its running speed in so many ticks.
const RUN_UP_TICKS: u32 = 8;

/// A run that has met no ledge after so many ticks is no drop.
const RUN_OFF_TICKS: u32 = 30;

/// A body that is not down after so many ticks rests on its ledge.
const MOST_TICKS: u32 = 600;

/// A flight that touched nothing and came down on its feet.
#[derive(Clone, Debug)]
pub struct Flight {
    pub from: DVec3,
    pub to: DVec3,
    /// From the start of the run to the landing. The run counts as if it were at full speed.
    pub seconds: f64,
    /// The abilities of whoever can make it.
    pub abilities: Vec<&'static str>,
}

pub struct Pilot<'a> {
    scenery: &'a Scenery,
    agent: &'a Agent,
    physique: Physique,
    random: Rng,
}

impl<'a> Pilot<'a> {
    pub fn new(scenery: &'a Scenery, agent: &'a Agent, seed: u64) -> Self {
        let (mut fatter, room_m) = (agent.resolved(), ROOM_FRACTION * agent.radius);
        fatter.radius += room_m;
        fatter.height += 2.0 * room_m;
        Self { scenery, agent, physique: Physique::new(&fatter), random: Rng::with_seed(seed) }
    }

    /// One random flight that begins with a run from `from`. None unless it lands.
    pub fn fly(&mut self, from: DVec3) -> Option<Flight> {
        let mut body = Character::new(self.scenery, self.physique, from);
        let (from, run) = (body.feet(), Input::moving(self.stick()));
        let jumps = self.agent.jump_height > 0.0 && self.random.u32(0..4) > 0;
        for _ in 0..if jumps { RUN_UP_TICKS } else { RUN_OFF_TICKS } {
            if body.stance() == Stance::Standing {
                body.step(run);
            }
        }
        if body.is_supported() != jumps {
            return None;
        }
        let seconds = from.distance(body.feet()) / self.agent.run_speed;
        let abilities = if jumps { vec!["drop", "jump"] } else { vec!["drop"] };
        let mut flight = Flight { from, to: body.feet(), seconds, abilities };
        let first = jumps.then(|| run.jumping(self.strength()));
        self.fly_on(&mut body, first, &mut flight)?;
        (from.y - flight.to.y <= EFFORT * self.agent.max_drop).then_some(flight)
    }

    fn fly_on(
        &mut self,
        body: &mut Character,
        jump: Option<Input>,
        flight: &mut Flight,
    ) -> Option<()> {
        let (agent, take_off) = (self.agent, body.feet());
        let second_tick = self.moment(jump.is_some() && agent.double_jump_height > 0.0, 0);
        let dash_tick = self.moment(agent.dash_distance > 0.0, second_tick.unwrap_or(0));
        let (mut steering, after_dash) = (self.stick() * self.random.f64().round(), self.stick());
        let mut dash_ticks = 0_u32;
        for tick in 0..MOST_TICKS {
            let bumps = body.bumps();
            let mut input = Input::moving(if dash_ticks > 0 { after_dash } else { steering });
            if tick == 0 {
                input = jump.unwrap_or(input);
            } else if Some(tick) == second_tick {
                input = Input::moving(self.stick()).jumping(self.strength());
                steering = DVec2::ZERO;
                flight.abilities.push("double_jump");
            } else if Some(tick) == dash_tick {
                let way = self.stick();
                let seconds = way.length() * agent.dash_distance / agent.dash_speed;
                dash_ticks = (seconds / TICK_S).ceil() as u32;
                input = Input::moving(after_dash).dashing(way);
                flight.abilities.push("dash");
            }
            body.step(input);
            dash_ticks = dash_ticks.saturating_sub(1);
            (flight.to, flight.seconds) = (body.feet(), flight.seconds + TICK_S);
            // A body that walks off may roll over its ledge.
            let is_rolling = jump.is_none() && take_off.distance(flight.to) < 1.5 * agent.radius;
            let has_touched = body.bumps() > bumps || body.stance() == Stance::Perched;
            if body.is_lost() || (has_touched && !is_rolling) {
                return None;
            } else if body.stance() == Stance::Standing {
                return (tick > 0).then_some(());
            }
        }
        None
    }

    /// Half of the time, a tick within a second after `earliest`.
    fn moment(&mut self, is_able: bool, earliest: u32) -> Option<u32> {
        (is_able && self.random.bool()).then(|| earliest + self.random.u32(3..60))
    }

    /// Mostly a strong push, since weak flights seldom get anywhere new.
    fn stick(&mut self) -> DVec2 {
        DVec2::from_angle(self.random.f64() * std::f64::consts::TAU) * self.strength()
    }

    fn strength(&mut self) -> f64 {
        EFFORT * self.random.f64().powf(0.25)
    }
}
