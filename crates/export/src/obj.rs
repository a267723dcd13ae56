//! The mesh as faces and the links as lines, to lay over the level in a 3D editor.

use std::collections::BTreeMap;
use std::io::{self, Write};

use navbake_model::{DVec3, Frame, Layer, Link, Nav, turn};

use crate::geometry::{in_level, is_planar, polyline};

/// Writes one object for each layer's mesh, and one for each kind of link in it.
pub fn write_obj(nav: &Nav, mut out: impl Write) -> io::Result<()> {
    writeln!(out, "# Exported by navbake")?;
    let mut obj = ObjWriter { out, frame: nav.frame, vertex_count: 0 };
    for layer in &nav.layers {
        obj.mesh(layer)?;
        obj.links(layer)?;
    }
    Ok(())
}

struct ObjWriter<W> {
    out: W,
    frame: Frame,
    vertex_count: usize,
}

impl<W: Write> ObjWriter<W> {
    fn mesh(&mut self, layer: &Layer) -> io::Result<()> {
        let mesh = &*layer.mesh.faceted();
        self.object(&layer.agent.name)?;
        let first = self.vertices(mesh.vertices().iter().map(|&v| mesh.lattice().to_metres(v)))?;
        let number = |vertex: &u32| first + *vertex as usize;
        for polygon in mesh.polygons() {
            let ring = mesh.ring(polygon);
            if is_planar(mesh, polygon) {
                self.element('f', ring.iter().map(number))?;
                continue;
            }
            // An importer would cut a bent ring its own way, and so change the surface.
            for triangle in ring[1..].windows(2).map(|pair| [ring[0], pair[0], pair[1]]) {
                let [a, b, c] = triangle.map(|vertex| mesh.vertices()[vertex as usize]);
                if turn(a, b, c) > 0 {
                    self.element('f', triangle.iter().map(number))?;
                }
            }
        }
        Ok(())
    }

    fn links(&mut self, layer: &Layer) -> io::Result<()> {
        let mut by_kind: BTreeMap<&str, Vec<&Link>> = BTreeMap::new();
        for link in &layer.links {
            by_kind.entry(layer.kind_name(link.kind)).or_default().push(link);
        }
        for (kind, links) in by_kind {
            self.object(&format!("{}_{kind}", layer.agent.name))?;
            for link in links {
                let first = self.vertices(polyline(layer, link))?;
                // Blender 3.4 keeps only the first edge of a longer line.
                for from in first..self.vertex_count {
                    self.element('l', from..=from + 1)?;
                }
            }
        }
        Ok(())
    }

    /// OBJ has no quoting, so what would end the name or continue the line is replaced.
    fn object(&mut self, name: &str) -> io::Result<()> {
        let is_syntax = |c: char| c.is_whitespace() || c.is_control() || "#\\".contains(c);
        writeln!(self.out, "o {}", name.replace(is_syntax, "_"))
    }

    /// Returns the number of the first vertex written.
    fn vertices(&mut self, positions: impl Iterator<Item = DVec3>) -> io::Result<usize> {
        let first = self.vertex_count + 1;
        for position in positions {
            let [x, y, z] = in_level(self.frame, position);
            writeln!(self.out, "v {x} {y} {z}")?;
            self.vertex_count += 1;
        }
        Ok(first)
    }

    fn element(&mut self, keyword: char, numbers: impl Iterator<Item = usize>) -> io::Result<()> {
        write!(self.out, "{keyword}")?;
        for number in numbers {
            write!(self.out, " {number}")?;
        }
        writeln!(self.out)
    }
}
