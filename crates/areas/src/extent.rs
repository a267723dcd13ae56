//! The ground that an area covers.

use easy_ext::ext;
use navbake_geometry::Bounds;

use crate::Prism;

/// Where an area is.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Extent {
    /// On these of the level's triangles.
    Faces(Vec<std::ops::Range<u32>>),
    /// On the ground inside this.
    Prism(Prism),
    /// On the ground inside any of these.
    Volumes(Vec<navbake_geometry::Polyhedron>),
}

impl Extent {
    pub(crate) fn boxes(&self) -> Vec<Bounds> {
        match self {
            Self::Faces(_) => Vec::new(),
            Self::Prism(prism) => vec![Bounds::of(prism.bounds())],
            Self::Volumes(all) => all.iter().map(|volume| volume.bounds()).collect(),
        }
    }
}

/// How much of the level an extent covers.
#[ext(ExtentSize)]
pub impl Extent {
    /// Whether it is made of no faces, or of no volumes.
    fn is_empty(&self) -> bool {
        matches!(self, Self::Faces(runs) if runs.is_empty())
            || matches!(self, Self::Volumes(all) if all.is_empty())
    }

    /// The box around a prism or volumes.
    fn bounds(&self) -> Option<Bounds> {
        self.boxes().into_iter().reduce(Bounds::union)
    }
}
