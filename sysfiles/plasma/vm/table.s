; The handler of each opcode. The table must start a page.

opcode_table
!if <opcode_table { !error "the opcode table must start a page" }
!if PLASMA_DIALECT = 1 {
    !source "sysfiles/plasma/generated/v1/handlers.inc"
} else {
    !source "sysfiles/plasma/generated/v2/handlers.inc"
}
!if *-opcode_table > 256 { !error "there are too many opcodes" }
