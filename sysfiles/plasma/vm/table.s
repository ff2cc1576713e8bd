; The handler of each opcode. The table must start a page.

opcode_table
!if <opcode_table { !error "the opcode table must start a page" }
!source "sysfiles/plasma/generated/v1/handlers.inc"
!if *-opcode_table > 256 { !error "there are too many opcodes" }
