//! Level files in, triangles out.

mod level;

pub use level::Level;
