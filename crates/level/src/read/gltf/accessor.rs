//! Typed arrays in buffers, in any component type, stride and sparseness.

use super::buffers::Buffers;
use super::schema::{Accessor, Document, Sparse, broken, item};
use crate::read::error::GltfProblem;

#[derive(Clone, Copy)]
enum Component {
    I8,
    U8,
    I16,
    U16,
    U32,
    F32,
}

impl Component {
    fn from_code(code: u32) -> Option<Self> {
        Some(match code {
            5120 => Self::I8,
            5121 => Self::U8,
            5122 => Self::I16,
            5123 => Self::U16,
            5125 => Self::U32,
            5126 => Self::F32,
            _ => return None,
        })
    }

    fn bytes(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::U32 | Self::F32 => 4,
        }
    }

    /// Normalized integers span -1 or 0 to 1.
    #[inline]
    fn normalize(self, value: f64) -> f64 {
        let full: f64 = match self {
            Self::I8 => i8::MAX.into(),
            Self::U8 => u8::MAX.into(),
            Self::I16 => i16::MAX.into(),
            Self::U16 => u16::MAX.into(),
            Self::U32 => u32::MAX.into(),
            Self::F32 => return value,
        };
        (value / full).max(-1.0)
    }

    /// The number that `b` starts with.
    #[inline]
    fn read(self, b: &[u8], normalized: bool) -> f64 {
        let value: f64 = match self {
            Self::I8 => b[0].cast_signed().into(),
            Self::U8 => b[0].into(),
            Self::I16 => i16::from_le_bytes([b[0], b[1]]).into(),
            Self::U16 => u16::from_le_bytes([b[0], b[1]]).into(),
            Self::U32 => u32::from_le_bytes([b[0], b[1], b[2], b[3]]).into(),
            Self::F32 => f32::from_le_bytes([b[0], b[1], b[2], b[3]]).into(),
        };
        if normalized { self.normalize(value) } else { value }
    }
}

/// Where in a buffer view an array lies, and how it is stored.
struct Layout {
    view: usize,
    offset: usize,
    count: u32,
    component: u32,
    normalized: bool,
}

/// One accessor of a document.
pub(super) struct Array<'a> {
    index: usize,
    accessor: &'a Accessor,
    count: u32,
}

impl<'a> Array<'a> {
    pub fn new(document: &'a Document, index: usize) -> Result<Self, GltfProblem> {
        let accessor = item(&document.accessors, "accessor", index)?;
        Ok(Self { index, accessor, count: accessor.count })
    }

    /// The same without the elements after the first `count`, unless a sparse index may refer to them.
    pub fn truncated(self, count: usize) -> Self {
        let is_dense = self.accessor.sparse.is_none();
        Self {
            count: if is_dense { count.min(self.count as usize) as u32 } else { self.count },
            ..self
        }
    }

    pub fn count(&self) -> u32 {
        self.count
    }

    pub fn has_view(&self) -> bool {
        self.accessor.buffer_view.is_some()
    }

    /// Whether it has no data of its own, as when an extension holds it compressed.
    pub fn is_hollow(&self) -> bool {
        !self.has_view() && self.accessor.sparse.is_none()
    }

    pub fn broken(&self, fault: &'static str) -> GltfProblem {
        broken("accessor", self.index, fault)
    }

    /// What a number stands for, if it was stored for this accessor somewhere else.
    pub fn interpret(&self, stored: f64) -> f64 {
        let component = Component::from_code(self.accessor.component_type);
        component.filter(|_| self.accessor.normalized).map_or(stored, |it| it.normalize(stored))
    }

    /// The elements, which must have `N` components each.
    pub fn read<const N: usize>(&self, buffers: &Buffers) -> Result<Vec<[f64; N]>, GltfProblem> {
        let (count, normalized) = (self.count, self.accessor.normalized);
        let shapes = [(1, "SCALAR"), (3, "VEC3"), (4, "VEC4"), (16, "MAT4")];
        if !shapes.contains(&(N, &self.accessor.shape)) {
            return Err(self.broken("has the wrong type for its use"));
        }
        let (offset, component) = (self.accessor.byte_offset, self.accessor.component_type);
        let mut elements = match self.accessor.buffer_view {
            Some(view) => {
                self.dense(buffers, Layout { view, offset, count, component, normalized })?
            }
            None => vec![[0.0; N]; count as usize],
        };
        if let Some(sparse) = &self.accessor.sparse {
            self.substitute(buffers, sparse, &mut elements)?;
        }
        Ok(elements)
    }

    fn substitute<const N: usize>(
        &self,
        buffers: &Buffers,
        sparse: &Sparse,
        elements: &mut [[f64; N]],
    ) -> Result<(), GltfProblem> {
        let layout = |data: &super::schema::SparseData, component, normalized| Layout {
            view: data.buffer_view,
            offset: data.byte_offset,
            count: sparse.count.min(self.count()),
            component,
            normalized,
        };
        let places = layout(&sparse.indices, sparse.indices.component_type, false);
        let values = layout(&sparse.values, self.accessor.component_type, self.accessor.normalized);
        for ([place], value) in
            self.dense(buffers, places)?.into_iter().zip(self.dense(buffers, values)?)
        {
            let element = elements.get_mut(place as usize);
            *element.ok_or_else(|| self.broken("has a sparse index out of range"))? = value;
        }
        Ok(())
    }

    fn dense<const N: usize>(
        &self,
        buffers: &Buffers,
        layout: Layout,
    ) -> Result<Vec<[f64; N]>, GltfProblem> {
        let component = Component::from_code(layout.component)
            .ok_or_else(|| self.broken("has an unknown component type"))?;
        let (bytes, stride) = buffers.view(layout.view)?;
        let size = N * component.bytes();
        let bytes = bytes.get(layout.offset..).unwrap_or_default();
        let (each, normalized) = (component.bytes(), layout.normalized);
        let element =
            |bytes: &[u8]| std::array::from_fn(|i| component.read(&bytes[i * each..], normalized));
        let elements = bytes.windows(size).step_by(stride.unwrap_or(size));
        if elements.len() < layout.count as usize {
            return Err(self.broken("reaches past the end of its buffer view"));
        }
        Ok(elements.take(layout.count as usize).map(element).collect())
    }
}
