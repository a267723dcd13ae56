//! Files on disk, and files that are no level.

use std::fs;

use glam::DVec3;
use navbake_level::{ReadOptions, read};

use crate::gltf_file::GltfFile;
use crate::{TRIANGLE, assert_says, corners, level, refusal, warnings};

#[test]
fn any_path_and_any_case_of_extension() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["LEVEL.OBJ", "my level (2).obj", "уровень 床.Obj", "no_extension"] {
        let path = folder.path().join(name);
        fs::write(&path, TRIANGLE).unwrap();
        let read = read(&[path], &ReadOptions::default()).unwrap();
        assert_eq!(corners(&read), corners(&level(TRIANGLE)));
        assert_eq!(read.sources()[0].name, name);
    }
}

#[test]
fn names_survive_a_missing_or_broken_material_library() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("broken.mtl"), b"newmtl Water\nKd 1\n\xff\x00").unwrap();
    for library in ["missing.mtl", "broken.mtl", ""] {
        let path = folder.path().join("level.obj");
        fs::write(&path, format!("mtllib {library}\no lake\ng bay\nusemtl Water\n{TRIANGLE}"))
            .unwrap();
        let level = read(&[path], &ReadOptions::default()).unwrap();
        let part = &level.parts()[0];
        let names = [part.object(), part.groups().next(), part.material()];
        assert_eq!(names, ["lake", "bay", "Water"].map(Some));
    }
}

#[test]
fn several_files_of_any_format_make_one_level() {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["a.obj", "notes.obj", "b.glb", "c.obj"].map(|name| folder.path().join(name));
    fs::write(&paths[0], format!("o first\n{TRIANGLE}")).unwrap();
    fs::write(&paths[1], "v 5 5 5\n").unwrap();
    fs::write(&paths[2], GltfFile::triangle().set("/nodes/0/translation", [0, 1, 0]).glb())
        .unwrap();
    fs::write(&paths[3], "v 0 2 0\nv 0 2 1\nv 1 2 0\nf 1 2 3\n").unwrap();
    let level = read(&paths, &ReadOptions::default()).unwrap();
    let at = |height| [DVec3::ZERO, DVec3::Z, DVec3::X].map(|corner| corner + height * DVec3::Y);
    assert_eq!(corners(&level), [at(0.0), at(1.0), at(2.0)]);
    let objects = [0, 1, 2].map(|triangle| level.part_of(triangle).unwrap().object());
    assert_eq!(objects, [Some("first"), Some("floor"), None]);
    assert_eq!(level.sources().len(), 4);
    assert_says(&warnings(&level).concat(), "notes.obj: the file has no faces");
}

#[test]
fn a_source_is_the_hash_of_its_bytes() {
    for text in [TRIANGLE.to_owned(), TRIANGLE.repeat(70_000)] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("level.obj");
        fs::write(&path, &text).unwrap();
        let level = read(&[path], &ReadOptions::default()).unwrap();
        assert_eq!(level.sources()[0].hash, blake3::hash(text.as_bytes()).as_bytes()[..16]);
    }
}

#[test]
fn a_missing_file_or_a_folder_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let refusal = |path| read(&[path], &ReadOptions::default()).unwrap_err().to_string();
    assert_says(&refusal(folder.path().join("gone.obj")), "gone.obj: cannot read it");
    assert_says(&refusal(folder.path().to_owned()), "this is a folder");
}

#[test]
fn what_is_no_level_is_called_what_it_is() {
    let cases: [(&[u8], &str); 11] = [
        (b"", "the file is empty"),
        (b"\xef\xbb\xbf\r\n", "the file is empty"),
        (b"# Blender\nv 0 0 0\nv 1 0 0\nl 1 2\n", "the file has no faces"),
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:0a\nsize 9\n", "git lfs pull"),
        (b"Kaydara FBX Binary  \0\x1a\0", "an FBX file"),
        (b"; FBX 7.4.0 project file\n", "an FBX file"),
        (b"BLENDER-v402", "a Blender project"),
        (b"PK\x03\x04", "a ZIP archive"),
        (b"\n<!DOCTYPE html>", "a web page"),
        (b"\x89\x01\x02\x03\x04\x05\x06\x07", "an unknown binary format"),
        (b"v 0 0 0\nv 1 0 0\nv 2 0 0\nf 1 2 3\n", "no face of the level has any area"),
    ];
    for (bytes, words) in cases {
        assert_says(&refusal(bytes), words);
    }
}

#[test]
fn a_gltf_file_that_does_not_begin_as_json_is_not_said_to_lack_faces() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("level.GLTF");
    let read_text = |text: &str| {
        fs::write(&path, text).unwrap();
        read(&[&path], &ReadOptions::default()).map(drop).map_err(|error| error.to_string())
    };
    let json = r#"{"asset": {"version": "2.0"}}"#;
    for before in ["// exported\n".to_owned(), "[".to_owned(), "# exported\n".repeat(900_000)] {
        let message = read_text(&(before + json)).unwrap_err();
        assert_says(&message, "this is not valid glTF: its JSON does not begin with `{`");
    }
    assert_says(&read_text(json).unwrap_err(), "the file has no faces");
    assert_eq!(read_text(TRIANGLE), Ok(()));
}

/// About 9 MB, which is read in several windows.
fn large_obj() -> String {
    let strip = |k: i32| {
        let name = if k % 9000 == 0 { format!("o strip {k}\r\n") } else { String::new() };
        format!("{name}v {k} 0.25 0\nv {k} -1.5e0 \\\n1\r\nv {k}.5 0 1\nf {} -2 -1\n", 3 * k + 1)
    };
    (0..150_000).map(strip).collect()
}

#[test]
fn a_large_file_gives_the_level_and_the_messages_that_its_bytes_do() {
    let folder = tempfile::tempdir().unwrap();
    let (path, options) = (folder.path().join("level.obj"), ReadOptions::default());
    for ending in ["", "f 1 2 3", "what is this\n", "f 1 2 9999999\n", "v 1 2 x\n"] {
        let text = large_obj() + ending;
        fs::write(&path, &text).unwrap();
        let in_memory = navbake_level::read_bytes(&path, text.as_bytes(), &options);
        assert_eq!(in_memory.is_ok(), !ending.contains(['9', 'x']));
        let [ours, theirs] =
            [read(&[&path], &options), in_memory].map(|it| it.map_err(|e| e.to_string()));
        assert!(ours == theirs, "{ending}");
    }
}

#[test]
fn plain_numbers_are_read_as_any_others_are() {
    let numbers = [
        "0",
        "-0",
        "7.",
        "0.1",
        "-123456.789012345",
        "0.000007629394531",
        "99999999999999999",
        "1.00000762939453125",
    ];
    for number in numbers {
        let [plain, padded] = ["", " "]
            .map(|end| level(format!("v 3 {number} 0{end}\nv 0 0 1\nv 1 0 0\nf 1 2 3{end}\n")));
        assert_eq!(corners(&plain), corners(&padded));
    }
}
