//! The table of link kinds: all that files, queries and exports know about each.

use LinkKind::*;
use easy_ext::ext;

/// What kind of move a link is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum LinkKind {
    /// Off a ledge, with no upward speed.
    Drop,
    /// One impulse.
    Jump,
    /// One impulse from the ground and one in the air.
    DoubleJump,
    /// A pull up onto a ledge.
    Climb,
    /// Launched by a pad, with no impulse of the agent's own.
    JumpPad,
    /// Launched by a pad, then steered with the second impulse. It needs both abilities.
    JumpPadDoubleJump,
    /// Placed in the settings; indexes [`Layer::authored_kinds`](crate::Layer::authored_kinds).
    Authored(u16),
    /// Off a ledge, with a level dash in the flight.
    Dash,
    /// A jump with a dash. It needs both abilities.
    JumpDash,
    /// A double jump with a dash. It needs both abilities.
    DoubleJumpDash,
    /// Up or down a ladder.
    Ladder,
    /// Through a teleporter.
    Teleport,
    /// Into deep water, through it, or out of it.
    Swim,
    /// Onto a lift, with it to another stop, and off it.
    Lift,
}

/// How a link begins. It is exhaustive, so that whoever performs links must handle every case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TakeOff {
    /// The agent runs until the ground ends.
    WalkOff,
    /// It runs up, and jumps.
    Jump,
    /// It runs onto a pad, or into a trigger's volume.
    Pad,
    /// The game moves it.
    Carried,
}

/// A row of the table. Other crates ask it, since a `match` of theirs would need a wildcard arm.
#[derive(Debug)]
pub struct KindRow {
    /// The kind that this is about.
    pub kind: LinkKind,
    /// Its name in files, settings and reports.
    pub name: &'static str,
    /// Its ability's bit in the reachability tables; 0 if it has `parts` instead.
    pub(crate) bit: u32,
    /// The abilities that it combines, the one that it is named after first.
    parts: &'static [LinkKind],
    /// How it leaves the ground.
    pub take_off: TakeOff,
    /// Whether it may cover ground many times as fast as the agent runs.
    pub may_outrun: bool,
    /// Its ability's bit in Detour and Godot, and its colour in sRGB.
    pub engine_flag: u16,
    /// Red, green and blue, in pictures and the viewer.
    pub colour: [u8; 3],
}

/// A row's place is its code in files, so new rows go last.
#[rustfmt::skip]
const TABLE: &[KindRow; 13] = &[
    KindRow { kind: Drop, name: "drop", bit: 1, parts: &[],
        take_off: TakeOff::WalkOff, may_outrun: false, engine_flag: 0x02, colour: [80, 220, 255] },
    KindRow { kind: Jump, name: "jump", bit: 2, parts: &[],
        take_off: TakeOff::Jump, may_outrun: false, engine_flag: 0x04, colour: [255, 224, 70] },
    KindRow { kind: DoubleJump, name: "double_jump", bit: 4, parts: &[],
        take_off: TakeOff::Jump, may_outrun: false, engine_flag: 0x08, colour: [255, 128, 48] },
    KindRow { kind: Climb, name: "climb", bit: 8, parts: &[],
        take_off: TakeOff::Carried, may_outrun: false, engine_flag: 0x10, colour: [150, 255, 90] },
    KindRow { kind: JumpPad, name: "jump_pad", bit: 16, parts: &[],
        take_off: TakeOff::Pad, may_outrun: true, engine_flag: 0x20, colour: [255, 90, 210] },
    KindRow { kind: JumpPadDoubleJump, name: "jump_pad", bit: 0, parts: &[JumpPad, DoubleJump],
        take_off: TakeOff::Pad, may_outrun: true, engine_flag: 0, colour: [255, 90, 210] },
    KindRow { kind: Dash, name: "dash", bit: 64, parts: &[],
        take_off: TakeOff::WalkOff, may_outrun: false, engine_flag: 0x1000, colour: [255, 70, 70] },
    KindRow { kind: JumpDash, name: "dash", bit: 0, parts: &[Dash, Jump],
        take_off: TakeOff::Jump, may_outrun: false, engine_flag: 0, colour: [255, 70, 70] },
    KindRow { kind: DoubleJumpDash, name: "dash", bit: 0, parts: &[Dash, DoubleJump],
        take_off: TakeOff::Jump, may_outrun: false, engine_flag: 0, colour: [255, 70, 70] },
    KindRow { kind: Ladder, name: "ladder", bit: 128, parts: &[],
        take_off: TakeOff::Carried, may_outrun: false, engine_flag: 0x2000, colour: [235, 235, 235] },
    KindRow { kind: Teleport, name: "teleport", bit: 1 << 16, parts: &[],
        take_off: TakeOff::Pad, may_outrun: true, engine_flag: 0x4000, colour: [170, 110, 255] },
    KindRow { kind: Swim, name: "swim", bit: 1 << 17, parts: &[],
        take_off: TakeOff::Carried, may_outrun: false, engine_flag: 0x800, colour: [90, 150, 255] },
    KindRow { kind: Lift, name: "lift", bit: 1 << 18, parts: &[],
        take_off: TakeOff::Carried, may_outrun: true, engine_flag: 0x400, colour: [255, 190, 130] },
];

/// The code of the first authored kind, which leaves room for more rows.
const FIRST_AUTHORED: u32 = 16;
const _: () = assert!(TABLE.len() <= FIRST_AUTHORED as usize);

impl LinkKind {
    /// What settings, flags and exports call the kind, unless it is authored.
    pub fn generated_name(self) -> Option<&'static str> {
        Some(self.row().ok()?.name)
    }
}

/// What the table says about a kind of link.
#[ext(KindTable)]
pub impl LinkKind {
    /// Every generated kind. A list that must have an entry for each takes its length from here.
    const GENERATED: &[KindRow] = TABLE;

    /// The kind's row, or else the index of the authored kind.
    #[inline]
    fn row(self) -> Result<&'static KindRow, u16> {
        // An index that the table lacks does not compile.
        Ok(match self {
            Drop => &TABLE[0],
            Jump => &TABLE[1],
            DoubleJump => &TABLE[2],
            Climb => &TABLE[3],
            JumpPad => &TABLE[4],
            JumpPadDoubleJump => &TABLE[5],
            Dash => &TABLE[6],
            JumpDash => &TABLE[7],
            DoubleJumpDash => &TABLE[8],
            Ladder => &TABLE[9],
            Teleport => &TABLE[10],
            Swim => &TABLE[11],
            Lift => &TABLE[12],
            Authored(index) => return Err(index),
        })
    }

    /// Its number in files and caches.
    fn code(self) -> u32 {
        let place = |_| TABLE.iter().take_while(|row| row.kind != self).count() as u32;
        self.row().map_or_else(|index| FIRST_AUTHORED + u32::from(index), place)
    }

    /// The kind with this number, if there is one.
    fn from_code(code: u32) -> Option<LinkKind> {
        match code.checked_sub(FIRST_AUTHORED) {
            Some(index) => index.try_into().ok().map(Authored),
            None => TABLE.get(code as usize).map(|row| row.kind),
        }
    }

    /// How links of this kind begin.
    fn take_off(self) -> TakeOff {
        self.row().map_or(TakeOff::Carried, |row| row.take_off)
    }

    /// The abilities that it takes: itself, or its parts.
    fn abilities(self) -> impl Iterator<Item = Self> {
        let parts = self.row().map_or(&[][..], |row| row.parts);
        parts.iter().copied().chain(parts.is_empty().then_some(self))
    }

    /// The generated kinds that are an ability of their own.
    fn generated_abilities() -> impl Iterator<Item = Self> {
        TABLE.iter().filter(|row| row.parts.is_empty()).map(|row| row.kind)
    }

    /// Whether links of this kind may be much faster than running. There are few of those *leaps*.
    fn may_outrun(self) -> bool {
        self.row().map_or(true, |row| row.may_outrun)
    }
}
