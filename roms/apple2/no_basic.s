; The rest of the room where Apple put BASIC. A call to any address here slides to a
; message that says what is missing.

!zone no_basic

!macro slide_to .address {
        !fill .address - *, OP_CLD
}

        +slide_to BASIC - 3
        jmp needs_basic
        jmp needs_basic         ; DOS reads this opcode as a sign of Applesoft
        +here BASIC2
        jmp needs_basic
        +slide_to PLOT - 3
        jmp needs_basic
