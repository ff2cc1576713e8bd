; $D000-$F7FF on the first Apple II, which has no BASIC of ours. Our code lies only where
; Applesoft has tables or the insides of long routines. A call to any other address slides
; to a message that says what is missing.

!macro no_basic_until .address {
        !if * > .address - 3 { !error "the code before this address is too long" }
        !fill .address - 3 - *, OP_CLD
        jmp not_offered
}

; Asserts that the code so far stops short of an address that programs call.
!macro before .address {
        !if * > .address { !error "this code covers one of Applesoft's entry points" }
}

        +no_basic_until $D004
!source "roms/apple2/startup.s"
!source "roms/apple2/tool_calls.s"
        +before $D393

        +no_basic_until $DB74
!source "roms/apple2/monitor.s"
        +before $DD67

        +no_basic_until BASIC
        jmp not_offered         ; DOS reads this opcode as a sign of Applesoft
        +here BASIC2
        jmp not_offered
        +no_basic_until PLOT
