//! A whole baked file.

use crate::{Agent, Frame, Grid, Link, LinkKind, NavMesh};

/// A level file that went into a bake.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Source {
    /// The file's name without its folder, so that a bake does not depend on where it ran.
    pub name: String,
    /// The first 16 bytes of the BLAKE3 hash of the file.
    pub hash: [u8; 16],
}

impl Source {
    /// A source from its parts.
    pub fn new(name: String, hash: [u8; 16]) -> Self {
        Self { name, hash }
    }
}

/// Where one agent can go.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Layer {
    /// The body that the layer was baked for.
    pub agent: Agent,
    /// Where it can walk.
    pub mesh: NavMesh,
    /// Its other moves, ordered by the polygon that they start on.
    pub links: Vec<Link>,
    /// The names of [`LinkKind::Authored`] kinds.
    pub authored_kinds: Vec<String>,
    /// The names of the links' traverse types.
    pub traverse_types: Vec<String>,
}

impl Layer {
    /// A layer with no authored kinds or traverse types.
    pub fn new(agent: Agent, mesh: NavMesh, links: Vec<Link>) -> Self {
        Self { agent, mesh, links, authored_kinds: Vec::new(), traverse_types: Vec::new() }
    }

    /// What settings, flags and exports call a kind of link.
    pub fn kind_name(&self, kind: LinkKind) -> &str {
        match kind {
            LinkKind::Drop => "drop",
            LinkKind::Jump => "jump",
            LinkKind::DoubleJump => "double_jump",
            LinkKind::Climb => "climb",
            LinkKind::JumpPad | LinkKind::JumpPadDoubleJump => "jump_pad",
            LinkKind::Authored(index) => &self.authored_kinds[usize::from(index)],
        }
    }
}

/// Everything in a baked file.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Nav {
    /// The level's own units and axes.
    pub frame: Frame,
    /// The voxel size that was asked for.
    pub grid: Grid,
    /// The files that were baked.
    pub sources: Vec<Source>,
    /// One for each agent.
    pub layers: Vec<Layer>,
}
