; CMD's use of the Apple II's firmware and auxiliary memory.
!zone apple2_machine

con_put bit MACHID
        bmi +
        jsr upper_case          ; the II and II+ have no lower case
+       ora #$80
        +select_firmware
        jsr COUT
.leave  +select_vm
        rts

con_get +select_firmware
        stx ESP
        jsr RDKEY
.restore_x
        ldx ESP
        jmp .leave

con_line
        +select_firmware
        stx ESP
        sta PROMPT
        jsr GETLN
        stx INPUT-1
        jmp .restore_x

cmd_home
        +select_firmware
        stx ESP
        jsr HOME
        jmp .restore_x

cmd_gotoxy
        +select_firmware
        inx
        inx
        stx ESP
        lda ESTKL-1,x
        sta CH
        bit MACHID
        bpl +
        sta OURCH
+       lda ESTKL-2,x
        clc
        adc WNDTOP
        jsr TABV
        jmp .restore_x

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
        jmp .leave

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

; Find room for TMP bytes of bytecode. Out: code_bank and code_shift, if there is.
place_code
        lda MACHID
        and #MACHID_128K
        cmp #MACHID_128K
        bne .stay
        +subtract DST, code_mark, TMP
        bcc .stay
        bit sysflags            ; N and V reserve the auxiliary hi-res pages
        bmi .above_page_2
        bvs .above_page_1
        cmp #>CODE_FLOOR
        jmp +
.above_page_1
        cmp #>(HIRES_1+HIRES_SIZE)
        jmp +
.above_page_2
        cmp #>(HIRES_2+HIRES_SIZE)
+       bcc .stay
        +move code_mark, DST
        +subtract code_shift, DST, code_start
        lda #AUX_BANK
        sta code_bank
.stay   rts

; Copy TMP bytes from SRC to DST in code_bank.
store_code
        php
        sei
        sta RAMWRT_AUX
        jsr copy_up
        sta RAMWRT_MAIN
        plp
        rts
