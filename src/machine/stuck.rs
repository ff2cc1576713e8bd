//! Recognises the jump or branch to itself with which a guest gives up.

use crate::cpu::Registers;

const JMP: u8 = 0x4C;
/// The 65C02's. On a 6502 it is a NOP, which nobody gives this operand.
const BRA: u8 = 0x80;
const TO_ITSELF: u8 = 0xFE;
const INTERRUPT_FLAG: u8 = 0x04;
/// The flag that a branch tests, by its opcode's top two bits: N, V, C, Z.
const BRANCH_FLAGS: [u8; 4] = [0x80, 0x40, 0x01, 0x02];

pub fn leads_to_itself(Registers { pc, p, .. }: Registers, peek: impl Fn(u16) -> u8) -> bool {
    match [0, 1, 2].map(|offset| peek(pc.wrapping_add(offset))) {
        [JMP, low, high] => u16::from_le_bytes([low, high]) == pc,
        [BRA, TO_ITSELF, _] => true,
        [opcode, TO_ITSELF, _] if opcode & 0x1F == 0x10 => {
            (p & BRANCH_FLAGS[usize::from(opcode >> 6)] != 0) == (opcode & 0x20 != 0)
        }
        _ => false,
    }
}

pub fn masks_interrupts(registers: Registers) -> bool {
    registers.p & INTERRUPT_FLAG != 0
}
