//! The 64K of memory and the evaluation stack.

use std::ops::Range;

use crate::bytecode::zero_page::Stack;

/// Where things are. The zero page and page 3 are those of upstream's Apple II VM.
pub mod layout {
    use crate::bytecode::zero_page;

    /// Where `call` leaves A, X, Y and P.
    pub const CALL_RESULTS: u16 = 0x06;
    pub const IFP: u16 = zero_page::IFP as u16;
    pub const PP: u16 = zero_page::PP as u16;
    pub const JMPTMP: u16 = zero_page::JMPTMP as u16;
    pub const STACK_PAGE: u16 = 0x0100;
    /// Leaves room above, so that a stack pointer that has wrapped round can be told.
    pub const EMPTY_STACK_POINTER: u8 = 0xF0;
    /// The length byte of the line that `gets` reads.
    pub const INPUT_LINE: u16 = 0x01FF;
    /// `JSR` here is followed by bytecode.
    pub const INTERPRET_INLINE: u16 = 0x03D0;
    /// `JSR` here is followed by the address of bytecode.
    pub const INTERPRET_INDIRECT: u16 = 0x03D6;
    pub const COMMAND_LINE: u16 = 0x0C00;
    /// The words of the command line, as ARGS gives them out.
    pub const ARGUMENTS: u16 = 0x0D00;
    pub const HEAP_START: u16 = 0x0E02;
    pub const FRAMES_END: u16 = 0xBF00;
    pub const MLI: u16 = 0xBF00;
    pub const MACHID: u16 = 0xBF98;
    /// Running at or above this address is a call to a built-in routine.
    pub const BUILTIN_START: u16 = 0xC000;
    pub const BRK_VECTOR: u16 = 0xFFFE;
}

const SIZE: usize = 0x1_0000;

/// Two spare bytes at the end spare every access a bounds check.
pub struct Memory(Box<[u8; SIZE + 2]>);

impl Memory {
    pub fn new() -> Self {
        Self(
            vec![0; SIZE + 2]
                .try_into()
                .expect("the vector has the array's size"),
        )
    }

    pub fn view(&mut self) -> View<'_> {
        View(&mut self.0)
    }

    pub fn byte(&self, address: u16) -> u8 {
        self.0[usize::from(address)]
    }

    pub fn word(&self, address: u16) -> u16 {
        u16::from_le_bytes([
            self.0[usize::from(address)],
            self.0[usize::from(address) + 1],
        ])
    }

    pub fn set_byte(&mut self, address: u16, value: u8) {
        self.view().set_byte(address, value.into());
    }

    pub fn set_word(&mut self, address: u16, value: u16) {
        self.view().set_word(address, value);
    }

    /// A run of bytes, cut short at the end of memory.
    fn range(address: u16, length: usize) -> Range<usize> {
        address.into()..SIZE.min(usize::from(address) + length)
    }

    pub fn bytes(&self, address: u16, length: usize) -> &[u8] {
        &self.0[Self::range(address, length)]
    }

    pub fn bytes_mut(&mut self, address: u16, length: usize) -> &mut [u8] {
        &mut self.0[Self::range(address, length)]
    }

    pub fn write(&mut self, address: u16, bytes: &[u8]) {
        let target = self.bytes_mut(address, bytes.len());
        target.copy_from_slice(&bytes[..target.len()]);
    }

    pub fn copy(&mut self, to: u16, from: u16, length: usize) {
        let length = Self::range(to, length).len();
        self.0.copy_within(Self::range(from, length), to.into());
    }

    /// The characters of a string that begins with its length.
    pub fn string(&self, address: u16) -> &[u8] {
        self.bytes(address.wrapping_add(1), self.byte(address).into())
    }

    /// The same as host text, without the Apple's high bits.
    pub fn text(&self, address: u16) -> String {
        self.string(address)
            .iter()
            .map(|byte| char::from(byte & 0x7F))
            .collect()
    }

    pub fn set_string(&mut self, address: u16, text: &[u8]) {
        let text = &text[..text.len().min(255)];
        self.set_byte(address, text.len() as u8);
        self.write(address.wrapping_add(1), text);
    }
}

/// The memory for inner loops, which can keep its address in a register.
pub struct View<'a>(&'a mut [u8; SIZE + 2]);

impl View<'_> {
    #[inline(always)]
    pub fn byte(&self, address: u16) -> u16 {
        self.0[usize::from(address)].into()
    }

    #[inline(always)]
    pub fn word(&self, address: u16) -> u16 {
        u16::from_le_bytes([
            self.0[usize::from(address)],
            self.0[usize::from(address) + 1],
        ])
    }

    /// Stores the low byte of `value`.
    #[inline(always)]
    pub fn set_byte(&mut self, address: u16, value: u16) {
        self.0[usize::from(address)] = value as u8;
    }

    #[inline(always)]
    pub fn set_word(&mut self, address: u16, value: u16) {
        self.0[usize::from(address)..][..2].copy_from_slice(&value.to_le_bytes());
    }

    #[inline(always)]
    pub fn from(&self, address: u16) -> &[u8] {
        &self.0[address.into()..]
    }
}

/// The evaluation stack. It is copied to the zero page only for 6502 code to see.
#[derive(Clone)]
pub struct EvaluationStack {
    /// One for every index, so that running off either end can be noticed afterwards.
    pub slots: [u16; 256],
    /// The index of the top, which falls as values are pushed.
    pub top: u8,
    pub layout: Stack,
}

impl EvaluationStack {
    pub fn new(layout: Stack) -> Self {
        Self {
            slots: [0; 256],
            top: layout.entries,
            layout,
        }
    }

    /// The number of entries, and the index when there are none.
    pub fn depth(&self) -> u8 {
        self.layout.entries
    }

    pub fn push(&mut self, value: u16) {
        self.top = self.top.wrapping_sub(1);
        self.slots[usize::from(self.top)] = value;
    }

    /// Takes a function's arguments, first one first.
    pub fn pop<const N: usize>(&mut self) -> [u16; N] {
        self.top = self.top.wrapping_add(N as u8);
        std::array::from_fn(|index| self.slots[usize::from(self.top.wrapping_sub(1 + index as u8))])
    }

    /// From the top down.
    pub fn values(&self) -> &[u16] {
        self.slots
            .get(self.top.into()..self.depth().into())
            .unwrap_or_default()
    }

    pub fn store(&self, memory: &mut Memory) {
        for (index, value) in (0..self.depth().into()).zip(self.slots) {
            memory.set_byte(u16::from(self.layout.low) + index, value as u8);
            memory.set_byte(u16::from(self.layout.high) + index, (value >> 8) as u8);
        }
    }

    pub fn load(&mut self, memory: &Memory) {
        for (index, value) in (0..self.depth().into()).zip(&mut self.slots) {
            *value = u16::from_le_bytes([
                memory.byte(u16::from(self.layout.low) + index),
                memory.byte(u16::from(self.layout.high) + index),
            ]);
        }
    }
}
