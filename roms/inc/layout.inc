; Placing code at fixed addresses.

OP_BIT_ZP  = $24        ; as a lone byte, skips the next one
OP_BIT_ABS = $2C        ; as a lone byte, skips the next two
OP_JSR     = $20
OP_JMP     = $4C
OP_RTS     = $60
OP_CLD     = $D8
OP_CPX_IMMEDIATE = $E0

; Pads up to an address. A stray call into the padding slides to a BRK.
!macro at .address {
        !if * > .address { !error "the code before this entry point is too long" }
        !if * < .address {
                !fill .address - * - 1, OP_CLD
                brk
        }
}

; Pads with NOPs, for code that runs on into the next entry point.
!macro run_on_to .address {
        !if * > .address { !error "the code before this entry point is too long" }
        !if * < .address { !fill .address - *, $EA }
}

; Asserts that the next byte goes at an address.
!macro here .address {
        !if * != .address { !error "this code must start at its fixed address" }
}

; Asserts that the code since a label lies in one page, as a timed loop must.
!macro same_page .start {
        !if (>*) != (>.start) { !error "a timed loop crosses a page" }
}
