//! Buffer views that `EXT_meshopt_compression` or `KHR_meshopt_compression` has packed.

use meshoptimizer_rs::{Error, Limits, Workspace, codec};

use super::schema::Meshopt;
use crate::read::memory::ensure_memory;
use crate::read::text::excerpt;

pub(super) fn unpacked_bytes(view: &Meshopt) -> u64 {
    (view.count as u64).saturating_mul(view.byte_stride as u64)
}

/// The plain bytes of a view, or why there are none.
pub(super) fn decode(view: &Meshopt, source: &[u8]) -> Result<Vec<u8>, String> {
    let (count, stride) = (view.count, view.byte_stride);
    ensure_memory(unpacked_bytes(view)).map_err(|problem| problem.to_string())?;
    let unpack = match view.mode.as_str() {
        "ATTRIBUTES" => codec::decode_vertex_buffer,
        "TRIANGLES" => codec::decode_index_buffer,
        "INDICES" => codec::decode_index_sequence,
        other => return Err(format!("the mode \"{}\" is unknown", excerpt(other.as_bytes()))),
    };
    let unfilter = match view.filter.as_deref().unwrap_or("NONE") {
        "NONE" => |_: &mut [u8], _, _, _: &mut Workspace| Ok::<_, Error>(()),
        "EXPONENTIAL" => codec::decode_filter_exp,
        "QUATERNION" => codec::decode_filter_quat,
        "OCTAHEDRAL" => codec::decode_filter_oct,
        "COLOR" => codec::decode_filter_color,
        other => return Err(format!("the filter \"{}\" is unknown", excerpt(other.as_bytes()))),
    };
    let workspace = &mut Workspace::new(Limits { max_bytes: usize::MAX, ..Limits::default() });
    let mut bytes = unpack(count, stride, source, workspace).map_err(|error| error.to_string())?;
    unfilter(&mut bytes, count, stride, workspace).map_err(|error| error.to_string())?;
    Ok(bytes)
}
