//! A place to write to, tried before the work that fills it.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use navbake_format::FileError::Write;

use crate::FileError;

/// How much of an old file is read to tell its kind. A GLB export's mark follows a list of its parts.
const HEAD_BYTES: u64 = 1 << 20;

/// A file that is about to be written.
#[derive(Clone, Debug)]
pub struct Output {
    path: PathBuf,
}

impl Output {
    /// Refuses now, before any long work, a path that cannot be written or is one of `inputs`.
    pub fn new(path: &Path, inputs: &[&Path]) -> Result<Self, FileError> {
        let output = Self { path: path.to_owned() };
        output.refuse_inputs(inputs)?;
        try_folder(path).map_err(|cause| Write { path: path.to_owned(), cause })?;
        Ok(output)
    }

    /// Refuses to replace a file of another `kind`, such as `"nav file"`, whatever its extension.
    /// `recognizes` is given the old file's first bytes. An empty file may always be replaced.
    pub fn only_over(
        self,
        kind: &'static str,
        recognizes: impl FnOnce(&[u8]) -> bool,
    ) -> Result<Self, FileError> {
        // A pipe or a device holds nothing to lose, and to read one would block.
        if !self.path.is_file() {
            return Ok(self);
        }
        let mut head = Vec::new();
        File::open(&self.path)
            .and_then(|file| file.take(HEAD_BYTES).read_to_end(&mut head))
            .map_err(|cause| Write { path: self.path.clone(), cause })?;
        if head.is_empty() || recognizes(&head) {
            return Ok(self);
        }
        Err(FileError::IsOtherKind { path: self.path, kind })
    }

    /// The file, as it was named.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Puts `bytes` in place of the old file. If that fails, or the process is killed, the old
    /// file stays as it was.
    pub fn write(&self, bytes: &[u8]) -> Result<(), FileError> {
        match navbake_format::write_atomically(&self.path, bytes) {
            // The output is a pipe, whose reader has seen enough.
            Err(Write { cause, .. }) if cause.kind() == ErrorKind::BrokenPipe => Ok(()),
            result => Ok(result?),
        }
    }

    /// Waits until no output or cache entry is half written, and keeps any more from being begun.
    /// A program that is told to stop calls this from a thread of its own, and then exits.
    pub fn stop_writing() {
        navbake_format::internal::stop_writing();
    }

    fn refuse_inputs(&self, inputs: &[&Path]) -> Result<(), FileError> {
        let Ok(file) = self.path.canonicalize() else { return Ok(()) };
        if file.is_file() && inputs.iter().any(|path| path.canonicalize().is_ok_and(|p| p == file))
        {
            return Err(FileError::IsInput { path: self.path.clone() });
        }
        Ok(())
    }
}

/// Makes a nameless file where the write will make its own.
fn try_folder(path: &Path) -> io::Result<()> {
    let file = match path.metadata() {
        Ok(old) if old.is_dir() => return Err(ErrorKind::IsADirectory.into()),
        Ok(old) if old.is_file() => path.canonicalize()?,
        Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
        Err(_) if !path.is_symlink() => std::path::absolute(path)?,
        // A pipe, a device, or a link to a file that is yet to be made.
        _ => return Ok(()),
    };
    let folder = file.parent().unwrap_or(&file);
    folder.metadata()?;
    // tempfile's own error would name a file that the user has never heard of.
    tempfile::tempfile_in(folder).map(drop).map_err(|error| error.kind().into())
}
