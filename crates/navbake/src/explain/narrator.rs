//! A verdict on the move between two places, in the user's terms.

use navbake_links::Verdict;
use navbake_model::{DVec3, Layer, LinkKind};

use super::Explanation;
use crate::{Position, Settings};

/// What the search for links makes of a move.
pub(super) fn tell(
    layer: &Layer,
    settings: &Settings,
    found: navbake_links::Explanation,
) -> Explanation {
    let [take_off, landing] =
        [found.take_off, found.landing].map(|point| Position::from_bake(point, settings.frame()));
    let blank = Explanation {
        reason: "",
        message: String::new(),
        take_off,
        landing,
        kind: None,
        by_m: None,
        at: None,
        link: None,
        route: None,
        closures: Vec::new(),
        pruned: Vec::new(),
    };
    Narrator { layer, settings, blank }.tell(found.verdict)
}

struct Narrator<'a> {
    layer: &'a Layer,
    settings: &'a Settings,
    blank: Explanation,
}

impl Narrator<'_> {
    fn tell(&self, verdict: Verdict) -> Explanation {
        let name = |kind| self.layer.kind_name(kind);
        match verdict {
            Verdict::Walkable => {
                self.say("walkable", None, "no link is needed: it is a straight walk".to_owned())
            }
            Verdict::TooDeep(by) => {
                self.beyond("too_deep", by, LinkKind::Drop, "deeper than max_drop allows")
            }
            Verdict::TooHigh(by, LinkKind::Drop) => {
                self.beyond("too_high", by, LinkKind::Drop, "up, and the agent can only drop")
            }
            Verdict::TooHigh(by, kind) => {
                self.beyond("too_high", by, kind, &format!("higher than a {} reaches", name(kind)))
            }
            Verdict::TooFar(by, kind) => {
                self.beyond("too_far", by, kind, &format!("further than a {} carries", name(kind)))
            }
            Verdict::Blocked(feet, kind) => {
                let at = self.place(feet);
                let message = format!(
                    "blocked: every flight hits the level, the lowest with the feet at {at}"
                );
                Explanation { at: Some(at), ..self.say("blocked", Some(kind), message) }
            }
            Verdict::Forbidden(row, kind) => {
                let row = &self.settings.traverse_types[row].name;
                self.say("forbidden", Some(kind), format!("forbidden: the {} is of traverse type {row:?}, which is not for this agent", name(kind)))
            }
            Verdict::Redundant { kind, move_s, route_s, link } => {
                let route = link.map_or("walking".to_owned(), |index| self.route_over(index));
                let name = name(kind);
                let message = format!(
                    "redundant: a {name} would take {move_s:.2} s, and {route} takes {route_s:.2} s"
                );
                Explanation { link, ..self.say("redundant", Some(kind), message) }
            }
            Verdict::Linked { link, route_s } => {
                let message = format!("linked: {} takes {route_s:.2} s", self.route_over(link));
                Explanation {
                    link: Some(link),
                    ..self.say("linked", Some(self.layer.links[link].kind), message)
                }
            }
            Verdict::Missing(kind) => {
                let remedy =
                    "the file was baked without links, or the search missed it; a [[link]] adds it";
                let message = format!("missing: a {} can be made here\n  {remedy}", name(kind));
                self.say("missing", Some(kind), message)
            }
            _ => self.say("no_ability", None, "the agent can neither jump nor drop".to_owned()),
        }
    }

    fn say(&self, reason: &'static str, kind: Option<LinkKind>, message: String) -> Explanation {
        let kind = kind.map(|kind| self.layer.kind_name(kind).to_owned());
        Explanation { reason, message, kind, ..self.blank.clone() }
    }

    fn beyond(&self, reason: &'static str, by_m: f64, kind: LinkKind, limit: &str) -> Explanation {
        let message = format!("{}: {by_m:.2} m {limit}", reason.replace('_', " "));
        let by_m = Some((by_m * 1000.0).round() / 1000.0);
        Explanation { by_m, ..self.say(reason, Some(kind), message) }
    }

    fn route_over(&self, index: usize) -> String {
        let link = &self.layer.links[index];
        let [start, end] = [link.start, link.end()]
            .map(|end| self.place(self.layer.mesh.lattice().to_metres(end)));
        let kind = self.layer.kind_name(link.kind);
        let names = self.layer.via_names(link);
        let via =
            if names.is_empty() { String::new() } else { format!(", via {}", names.join(", ")) };
        format!("the route over link {index} ({kind} from {start} to {end}{via})")
    }

    fn place(&self, point: DVec3) -> Position {
        Position::from_bake(point, self.settings.frame())
    }
}
