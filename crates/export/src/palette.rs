//! The colours that pictures, the viewer and glTF files share.

use navbake_model::LinkKind;
use navbake_model::internal::Stance;

/// Red, green and blue, in sRGB.
pub(crate) type Colour = [u8; 3];

/// Links are bright and the ground is muted, so that a thin arc shows on any polygon.
pub(crate) fn of_kind(kind: LinkKind) -> Colour {
    const AUTHORED: [Colour; 4] =
        [[190, 160, 255], [120, 255, 214], [255, 200, 200], [130, 165, 255]];
    kind.row().map_or_else(|index| AUTHORED[usize::from(index) % AUTHORED.len()], |row| row.colour)
}

/// Ground that needs crouching, whatever its area type.
pub(crate) const CROUCH: Colour = [150, 110, 215];

/// Ground under deep water, likewise.
pub(crate) const SWIM: Colour = [40, 90, 190];

pub(crate) fn of_ground(stance: Stance, area_type: u16) -> Colour {
    match stance {
        Stance { swims: true, .. } => SWIM,
        Stance { crouches: true, .. } => CROUCH,
        _ => of_area(area_type),
    }
}

/// The colour of an area type; 0 is plain ground.
pub(crate) fn of_area(area_type: u16) -> Colour {
    const SPECIAL: [Colour; 6] = [
        [60, 100, 200],
        [170, 120, 60],
        [140, 90, 170],
        [120, 150, 60],
        [180, 80, 90],
        [150, 150, 160],
    ];
    area_type.checked_sub(1).map_or([58, 132, 140], |k| SPECIAL[usize::from(k) % SPECIAL.len()])
}
