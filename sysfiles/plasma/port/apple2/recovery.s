; Gets back to the prompt after a BRK or Reset.
!zone apple2_recovery

; The firmware comes here after a BRK, perhaps with the picture hiding the text.
on_break
        lda BRK_PC
        sec
        sbc #2
        pha
        lda BRK_PC+1
        sbc #0
        pha
        jsr restore_machine
        pla
        tay
        pla
        jmp watch_crash

on_reset
        jsr restore_machine
        jsr print_return
        jmp recover

; Undoes what an interrupted program may have switched: memory, display and interrupts.
restore_machine
        cld
        sta RAMRD_MAIN
        sta RAMWRT_MAIN
        +select_firmware
        bit SHOW_TEXT
        bit SHOW_PAGE_1
        jsr SETNORM
        lsr MLIACTV
        cli
        jmp return_to_vm

reboot  inc PWREDUP
        +select_firmware
        jmp (RESET_VECTOR)

; Make Reset go to Y:A.
set_reset_vector
        +store SOFTEV
        tya
        eor #$A5
        sta PWREDUP
        rts
