//! Takes sections by their tags, and notices those that are left over.

use crate::DecodeError;
use crate::container::{RawSection, Tag};
use crate::error::Fault;

/// The sections still unread of one layer or chunk, or of those before the first layer.
pub(crate) struct Group<'a>(pub Vec<RawSection<'a>>);

impl Group<'_> {
    pub fn has(&self, tag: Tag) -> bool {
        self.0.iter().any(|section| section.tag == tag)
    }

    pub fn optional<T>(
        &mut self,
        tag: Tag,
        decode: impl FnOnce(&[u8]) -> Result<T, Fault>,
    ) -> Result<Option<T>, DecodeError> {
        let index = self.0.iter().position(|section| section.tag == tag);
        let decoded = index.map(|index| decode(self.0.remove(index).payload));
        decoded.transpose().map_err(|fault| fault.in_section(&tag.name()))
    }

    pub fn required<T>(
        &mut self,
        tag: Tag,
        decode: impl FnOnce(&[u8]) -> Result<T, Fault>,
    ) -> Result<T, DecodeError> {
        let missing = || Fault::Broken("it is missing").in_section(&tag.name());
        self.optional(tag, decode)?.ok_or_else(missing)
    }

    pub fn finish(self) -> Result<(), DecodeError> {
        let stray = self.0.iter().find(|section| section.tag.is_known());
        stray.map_or(Ok(()), |section| {
            Err(Fault::Broken("it is repeated or out of place").in_section(&section.tag.name()))
        })
    }
}

/// Refuses sections of which one may not be skipped, and is not known.
pub(crate) fn refuse_unknown(sections: &[RawSection]) -> Result<(), DecodeError> {
    let new = sections.iter().find(|it| it.tag.is_required() && !it.tag.is_known());
    new.map_or(Ok(()), |new| {
        Err(DecodeError::Unsupported(format!("a section \"{}\"", new.tag.name())))
    })
}
