//! Bits in bytes, the most significant first.

use crate::error::Fault;

#[derive(Default)]
pub(super) struct BitWriter {
    bytes: Vec<u8>,
    /// Its low `pending_count` bits are still to be written.
    pending: u128,
    pending_count: u32,
}

impl BitWriter {
    /// Appends `bits`, which must fit in `count` bits.
    pub fn put(&mut self, bits: u64, count: u32) {
        self.pending = self.pending << count | u128::from(bits);
        self.pending_count += count;
        if self.pending_count >= u64::BITS {
            self.pending_count -= u64::BITS;
            self.bytes.extend(((self.pending >> self.pending_count) as u64).to_be_bytes());
        }
    }

    /// Fills the last byte with zeros.
    pub fn finish(mut self) -> Vec<u8> {
        let last = (self.pending << (u64::BITS - self.pending_count)) as u64;
        self.bytes.extend(&last.to_be_bytes()[..self.pending_count.div_ceil(8) as usize]);
        self.bytes
    }
}

pub(super) struct BitReader<'a> {
    bytes: &'a [u8],
    position: u64,
}

impl<'a> BitReader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    /// At least the next 57 bits, at the top of a word. Past the end they are zeros.
    #[inline]
    pub fn peek(&self) -> u64 {
        let rest = &self.bytes[(self.position / 8) as usize..];
        let window = rest.first_chunk().copied().unwrap_or_else(|| {
            let mut padded = [0; 8];
            padded[..rest.len()].copy_from_slice(rest);
            padded
        });
        u64::from_be_bytes(window) << (self.position % 8)
    }

    #[inline]
    pub fn skip(&mut self, count: u32) -> Result<(), Fault> {
        let position = self.position + u64::from(count);
        if position > 8 * self.bytes.len() as u64 {
            return Err(Fault::ENDS_EARLY);
        }
        self.position = position;
        Ok(())
    }

    pub fn take(&mut self, count: u32) -> Result<u32, Fault> {
        let bits = leading(self.peek(), count);
        self.skip(count).map(|()| bits)
    }

    pub fn is_in_last_byte(&self) -> bool {
        self.position.div_ceil(8) == self.bytes.len() as u64
    }
}

/// The top `count` bits of a word, from 0 to 32 of them.
pub(super) fn leading(window: u64, count: u32) -> u32 {
    (window >> 32 >> (32 - count)) as u32
}
