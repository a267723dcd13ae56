//! Where one agent can go.

use easy_ext::ext;

use crate::Tally;
use crate::internal::Stance;
use crate::internal::{MeshCopies, MeshStances};
use crate::{
    Abilities, Agent, Door, Lift, Link, LinkKind, NavMesh, PruneReport, Reachability,
    UnknownAbility,
};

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
    /// The names of the level's pads and teleporters, which [`Link::via`] indexes.
    pub triggers: Vec<String>,
    /// The level's lifts, which [`Link::ride`] indexes.
    pub lifts: Vec<Lift>,
    /// The level's doors.
    pub doors: Vec<Door>,
    /// What makes [`Layer::can_reach`] fast. Pruning builds it; clear it if you change the links.
    pub reachability: Option<Reachability>,
    /// What pruning removed, if anything.
    pub pruned: Option<PruneReport>,
}

impl Layer {
    /// A layer that has not been pruned, with no authored kinds or traverse types.
    pub fn new(agent: Agent, mesh: NavMesh, links: Vec<Link>) -> Self {
        let (authored_kinds, traverse_types, triggers, reachability, pruned) = Default::default();
        let (lifts, doors) = Default::default();
        Self {
            agent,
            mesh,
            links,
            authored_kinds,
            traverse_types,
            triggers,
            lifts,
            doors,
            reachability,
            pruned,
        }
    }

    /// What settings, flags and exports call a kind of link.
    pub fn kind_name(&self, kind: LinkKind) -> &str {
        kind.row().map_or_else(|index| &*self.authored_kinds[usize::from(index)], |row| row.name)
    }

    /// The names of the triggers that one of the layer's links sets off, in order.
    pub fn via_names(&self, link: &Link) -> Vec<&str> {
        link.via.iter().map(|via| &*self.triggers[via.trigger as usize]).collect()
    }

    /// The abilities that a list of kind names, and `crouch`, stands for. `none` adds nothing.
    pub fn abilities<S: AsRef<str>>(
        &self,
        names: impl IntoIterator<Item = S>,
    ) -> Result<Abilities, UnknownAbility> {
        names.into_iter().try_fold(Abilities::none(), |abilities, name| {
            let name = name.as_ref();
            let mut kinds = named_kinds(self)
                .filter(|&k| self.kind_name(k) == name && !self.is_shadowed(k))
                .peekable();
            let abilities =
                if name == Abilities::CROUCH { abilities.with_crouch(true) } else { abilities };
            if kinds.peek().is_none() && !["none", Abilities::CROUCH].contains(&name) {
                let mut known: Vec<String> = Vec::new();
                // An authored kind may have the name of a generated one.
                for name in named_kinds(self).map(|k| self.kind_name(k)).chain([Abilities::CROUCH])
                {
                    known.extend(known.iter().all(|it| it != name).then(|| name.to_owned()));
                }
                return Err(UnknownAbility { name: name.to_owned(), known });
            }
            Ok(kinds.fold(abilities, Abilities::with))
        })
    }

    /// Whether a generated kind that settings often author has only an authored namesake here.
    fn is_shadowed(&self, kind: LinkKind) -> bool {
        use LinkKind::{Dash, Ladder, Lift, Swim, Teleport};
        (matches!(kind, Dash | Ladder | Teleport | Lift) || (kind == Swim && !self.mesh.has_swim()))
            && self.authored_kinds.iter().any(|name| name == self.kind_name(kind))
            && !self.links.iter().any(|link| link.abilities().any(|needed| needed == kind))
    }

    /// The lift that one of the layer's links rides.
    pub fn lift_of(&self, link: &Link) -> Option<&Lift> {
        self.lifts.get(link.ride?.lift as usize)
    }

    /// The links that start on a polygon.
    pub fn links_from(&self, polygon: u32) -> &[Link] {
        let onward = &self.links[self.links.partition_point(|link| link.from < polygon)..];
        &onward[..onward.partition_point(|link| link.from == polygon)]
    }
}

/// What the stages that prune, cut and store a layer take from it.
#[ext(LayerParts)]
pub impl Layer {
    /// The layer with its agent, names and reports, but no polygons, links or tables.
    fn emptied(&self) -> Self {
        Self {
            authored_kinds: self.authored_kinds.clone(),
            traverse_types: self.traverse_types.clone(),
            triggers: self.triggers.clone(),
            lifts: self.lifts.clone(),
            doors: self.doors.clone(),
            pruned: self.pruned.clone(),
            ..Self::new(self.agent.clone(), self.mesh.gather(0..0), Vec::new())
        }
    }

    /// Every way between two islands: both of them, the link if it is one, and the stances of its ends.
    fn island_exits(&self) -> impl Iterator<Item = ([u32; 2], Option<&Link>, [Stance; 2])> {
        let links = self.links.iter().map(|link| ([link.from, link.to], Some(link)));
        let walks = self.mesh.stance_changes().map(|ends| (ends, None));
        let exits = links.chain(walks).map(|(ends, link)| {
            (ends.map(|end| self.mesh.island(end)), link, ends.map(|end| self.mesh.stance(end)))
        });
        exits.filter(|([from, to], ..)| from != to)
    }
}

/// Every ability that the layer has a name for, whether or not it has such a link.
pub fn named_kinds(layer: &Layer) -> impl Iterator<Item = LinkKind> + use<> {
    let authored = (0..=u16::MAX).take(layer.authored_kinds.len()).map(LinkKind::Authored);
    LinkKind::generated_abilities().chain(authored)
}

impl Tally {
    /// The size of a layer that takes `bytes` of its file.
    pub fn of(layer: &Layer, bytes: u64) -> Self {
        let (islands, polygons) = (layer.mesh.island_count(), layer.mesh.polygon_count());
        Self::new(islands as u64, polygons as u64, layer.links.len() as u64, bytes)
    }
}
