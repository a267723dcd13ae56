//! Streams of small numbers in few bits.
//!
//! Every number belongs to a *field*, and every field has its own prefix code, stored at the
//! stream's start. The code gives a number's *class*, which is its rough size, and plain bits give
//! the rest. Each number takes at least a bit, so a stream cannot unpack to more than a fixed
//! multiple of its length.

mod bits;
mod code;

use std::sync::Arc;

use bits::{BitReader, BitWriter};
use code::{CLASSES, Decoder, Lengths};

use crate::error::Fault;

/// The bits that count a stream's fields, and a field's classes.
const COUNT_BITS: u32 = 6;

/// Numbers below this are a class each; from here on, a class is a power of two wide.
const EXACT: u32 = 8;

/// Numbers of one meaning, which share a code.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Field(pub u8);

impl Field {
    /// One of a row of fields that starts here.
    pub fn nth(self, index: usize) -> Self {
        Self(self.0 + index as u8)
    }
}

/// About how many bits a signed number takes, for choosing between ways to store a thing.
pub(crate) fn signed_cost(number: i32) -> u32 {
    u32::BITS - zigzag(number).leading_zeros()
}

/// Collects numbers, since their codes depend on all of them.
#[derive(Default)]
pub(crate) struct Writer {
    /// Apart, since a pair would be padded to twice the size of its number.
    fields: Vec<Field>,
    numbers: Vec<u32>,
}

impl Writer {
    pub fn put(&mut self, field: Field, number: u32) {
        self.fields.push(field);
        self.numbers.push(number);
    }

    pub fn put_signed(&mut self, field: Field, number: i32) {
        self.put(field, zigzag(number));
    }

    /// Puts each number in its own field, from `first` on.
    pub fn put_row<const N: usize>(&mut self, first: Field, numbers: [i32; N]) {
        for (index, number) in numbers.into_iter().enumerate() {
            self.put_signed(first.nth(index), number);
        }
    }

    /// A stream that starts with its own codes.
    pub fn finish(self) -> Vec<u8> {
        let mut counts = Counts::default();
        counts.add(&self);
        let (codes, mut bits) = (Codes::suiting(&counts), BitWriter::default());
        codes.put(&mut bits);
        self.put_numbers(&codes, bits)
    }

    /// A stream of the numbers alone, in codes that [suit](Codes::suiting) them.
    pub fn finish_in(&self, codes: &Codes) -> Vec<u8> {
        self.put_numbers(codes, BitWriter::default())
    }

    fn put_numbers(&self, codes: &Codes, mut bits: BitWriter) -> Vec<u8> {
        for (field, &number) in self.fields.iter().zip(&self.numbers) {
            let class = class_of(number);
            let (word, length) = codes.words[usize::from(field.0)][class];
            let (base, extra) = range_of(class);
            bits.put(u64::from(word) << extra | u64::from(number - base), length + extra);
        }
        bits.finish()
    }
}

/// How often each class occurs in each field. Short streams are far smaller if they are counted together,
/// and share their codes.
#[derive(Default)]
pub(crate) struct Counts(Vec<[u64; CLASSES]>);

impl Counts {
    pub fn add(&mut self, writer: &Writer) {
        for (&Field(field), &number) in writer.fields.iter().zip(&writer.numbers) {
            if self.0.len() <= field.into() {
                self.0.resize(usize::from(field) + 1, [0; CLASSES]);
            }
            self.0[usize::from(field)][class_of(number)] += 1;
        }
    }
}

/// A code for each field, for writing.
pub(crate) struct Codes {
    lengths: Vec<Lengths>,
    words: Vec<[(u32, u32); CLASSES]>,
}

impl Codes {
    /// The shortest codes for the numbers that were counted.
    pub fn suiting(Counts(counts): &Counts) -> Self {
        let lengths: Vec<_> = counts.iter().map(Lengths::shortest).collect();
        Self { words: lengths.iter().map(Lengths::words).collect(), lengths }
    }

    /// A stream of the codes alone.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bits = BitWriter::default();
        self.put(&mut bits);
        bits.finish()
    }

    fn put(&self, bits: &mut BitWriter) {
        bits.put(self.lengths.len() as u64, COUNT_BITS);
        self.lengths.iter().for_each(|lengths| lengths.write(bits));
    }
}

/// A code for each field, for reading. Clones share it.
#[derive(Clone, Debug)]
pub(crate) struct Decoders(Arc<[Decoder]>);

impl Decoders {
    /// From what [`Codes::to_bytes`] wrote.
    pub fn from_bytes(stream: &[u8]) -> Result<Self, Fault> {
        let reader = Reader::new(stream)?;
        let codes = reader.codes.clone();
        reader.finish().map(|()| codes)
    }

    /// Reads what [`Writer::finish_in`] wrote.
    pub fn read<'a>(&self, numbers: &'a [u8]) -> Reader<'a> {
        Reader { bits: BitReader::new(numbers), codes: self.clone() }
    }
}

pub(crate) struct Reader<'a> {
    bits: BitReader<'a>,
    codes: Decoders,
}

impl<'a> Reader<'a> {
    pub fn new(stream: &'a [u8]) -> Result<Self, Fault> {
        let mut bits = BitReader::new(stream);
        let codes = (0..bits.take(COUNT_BITS)?)
            .map(|_| Ok(Decoder::new(&Lengths::read(&mut bits)?)))
            .collect::<Result<_, _>>()?;
        Ok(Self { bits, codes: Decoders(codes) })
    }

    #[inline]
    pub fn get(&mut self, field: Field) -> Result<u32, Fault> {
        let window = self.bits.peek();
        let found = self.codes.0.get(usize::from(field.0)).and_then(|code| code.find(window));
        let (class, length) = found.ok_or(Fault::Broken("it holds bits that are no number"))?;
        let (base, extra) = range_of(class);
        self.bits.skip(length + extra)?;
        Ok(base + bits::leading(window << length, extra))
    }

    #[inline]
    pub fn get_signed(&mut self, field: Field) -> Result<i32, Fault> {
        self.get(field).map(|number| (number >> 1) as i32 ^ -((number & 1) as i32))
    }

    pub fn get_row<const N: usize>(&mut self, first: Field) -> Result<[i32; N], Fault> {
        let mut numbers = [0; N];
        for (index, number) in numbers.iter_mut().enumerate() {
            *number = self.get_signed(first.nth(index))?;
        }
        Ok(numbers)
    }

    /// Whether the writer put anything in a field.
    pub fn has(&self, field: Field) -> bool {
        self.codes.0.get(usize::from(field.0)).is_some_and(|code| !code.is_empty())
    }

    /// A number of a field that the writer leaves out when it would hold only zeros.
    pub fn get_or_zero(&mut self, field: Field) -> Result<u32, Fault> {
        if self.has(field) { self.get(field) } else { Ok(0) }
    }

    pub fn finish(self) -> Result<(), Fault> {
        if self.bits.is_in_last_byte() { Ok(()) } else { Err(Fault::LEFT_OVER) }
    }
}

/// A number that was read, as the narrower type that the model has for it.
pub(crate) fn narrow<T: TryFrom<u32>>(number: u32) -> Result<T, Fault> {
    T::try_from(number).or(Err(Fault::Broken("it holds a number that is too large for its place")))
}

fn zigzag(number: i32) -> u32 {
    (number << 1 ^ number >> 31) as u32
}

fn class_of(number: u32) -> usize {
    (if number < EXACT { number } else { number.ilog2() + EXACT - EXACT.ilog2() }) as usize
}

/// The least number of a class, and how many plain bits follow its code.
fn range_of(class: usize) -> (u32, u32) {
    let class = class as u32;
    let extra = (class + EXACT.ilog2()).saturating_sub(EXACT);
    if class < EXACT { (class, 0) } else { (1 << extra, extra) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stream_has_the_documented_bits() {
        let mut writer = Writer::default();
        [1, 1, 9].into_iter().for_each(|number| writer.put(Field(0), number));
        // 1 field; 9 classes, of which 1 and 8 have one bit each; then 0, 0, and 1 with 001.
        let expected = "000001 001001 0000 0001 0000 0000 0000 0000 0000 0000 0001 0 0 1001 00";
        let bits: String = writer.finish().iter().map(|byte| format!("{byte:08b}")).collect();
        assert_eq!(bits, expected.replace(' ', ""));
    }

    #[test]
    fn the_ends_of_every_class_come_back() {
        let numbers: Vec<u32> = (0..32).flat_map(|bit| [1 << bit, u32::MAX >> bit, bit]).collect();
        let mut writer = Writer::default();
        numbers.iter().for_each(|&number| writer.put(Field(2), number));
        writer.put_row(Field(3), [i32::MIN, i32::MAX, -1]);
        let stream = writer.finish();
        let mut reader = Reader::new(&stream).unwrap();
        numbers.iter().for_each(|&number| assert_eq!(reader.get(Field(2)), Ok(number)));
        assert_eq!(reader.get_or_zero(Field(1)), Ok(0));
        assert!(reader.get(Field(1)).is_err());
        assert_eq!(reader.get_row(Field(3)), Ok([i32::MIN, i32::MAX, -1]));
        assert_eq!(reader.finish(), Ok(()));
    }
}
