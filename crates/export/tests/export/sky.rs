//! What the picture takes for a sky box, and what it does not.

use navbake_export::Picture;
use navbake_model::{DVec3, LinkKind, Nav};
use tiny_skia::Pixmap;

use crate::sample::{add_link, nav_of, square};

/// A file of squares, each a corner and a side.
fn squares(squares: &[([i32; 3], i32)]) -> Nav {
    nav_of(squares.iter().map(|&(corner, side)| (square(corner, side), 0)))
}

/// The pixels of the map, without the legend.
fn map(picture: &Picture) -> Vec<[u8; 2]> {
    let mut bytes = Vec::new();
    picture.write(&mut bytes).unwrap();
    let image = Pixmap::decode_png(&bytes).unwrap();
    let pixels = (0..1232).flat_map(|x| (0..1232).map(move |y| (x, y)));
    pixels.map(|(x, y)| image.pixel(x, y).map_or([0; 2], |it| [it.red(), it.green()])).collect()
}

const LEVEL: [([i32; 3], i32); 2] = [([0, 0, 0], 20), ([2, 4, 2], 5)];
const LID: ([i32; 3], i32) = ([-20, 30, -20], 60);

#[test]
fn a_level_in_a_sky_box_looks_as_it_does_without() {
    let plain = map(&Picture::with_sky(&squares(&LEVEL)));
    let skies: [&[_]; 5] = [
        &[LID],
        &[LID, ([-20, -25, -20], 60)],
        &[LID, ([-40, 50, -40], 100)],
        &[([-100, -60, -100], 200)],
        &[([-20, 30, -20], 30), ([11, 34, -20], 30), ([-20, 38, 11], 30), ([11, 30, 11], 30)],
    ];
    for sky in skies {
        let nav = squares(&[&LEVEL, sky].concat());
        let picture = Picture::new(&nav);
        assert!(!picture.is_whole() && map(&picture) == plain, "{sky:?}");
        assert!(map(&Picture::with_sky(&nav)) != plain, "{sky:?}");
    }
}

#[test]
fn ground_that_belongs_to_the_level_is_drawn() {
    let levels: [(&str, &[_]); 5] = [
        ("a platform", &LEVEL),
        ("a field over a cellar", &[([0, 0, 0], 100), ([40, -3, 40], 5)]),
        ("storeys", &[([0, 0, 0], 9), ([0, 4, 0], 9), ([0, 8, 0], 9)]),
        ("a plateau beside", &[([0, 0, 0], 9), ([20, 30, 0], 60)]),
        ("towers", &[([0, 0, 0], 20), ([-3, 9, -3], 3), ([20, 9, 20], 3), ([-3, 9, 20], 3)]),
    ];
    for (name, level) in levels {
        assert!(Picture::new(&squares(level)).is_whole(), "{name}");
    }
}

#[test]
fn a_closed_hall_loses_its_lid_and_keeps_its_floor() {
    let platforms: [&[_]; 4] = [
        &[([8, 5, 8], 9), ([19, 5, 8], 7)],
        &[([15, 12, 15], 4)],
        &[([3, 1, 3], 2)],
        &[([2, 24, 2], 5), ([28, 26, 28], 5)],
    ];
    for platforms in platforms {
        let hall = [&[([0, 0, 0], 36)], platforms].concat();
        let closed = squares(&[&hall[..], &[([0, 32, 0], 36)]].concat());
        let open = map(&Picture::with_sky(&squares(&hall)));
        assert!(map(&Picture::new(&closed)) == open, "{platforms:?}");
        assert!(Picture::new(&squares(&hall)).is_whole(), "{platforms:?}");
    }
}

#[test]
fn a_link_a_probe_or_a_hole_shows_that_ground_is_no_lid() {
    let mut linked = squares(&[LEVEL[0], LID]);
    assert!(!Picture::new(&linked).is_whole());
    let mut probed = linked.clone();
    probed.prune.probes.push(DVec3::new(5.0, 30.0, 5.0));
    add_link(&mut linked, LinkKind::Jump, [0, 1], [[1, 0, 1], [1, 30, 1]]);
    let ring = (0..9).filter(|&k| k != 4).map(|k| ([k / 3 * 20 - 20, 30, k % 3 * 20 - 20], 20));
    let holed = squares(&Vec::from_iter(ring.chain([LEVEL[0]])));
    for nav in [linked, probed, holed] {
        assert!(Picture::new(&nav).is_whole());
    }
}
