; CMD's use of the Apple II's firmware and auxiliary memory.
!zone apple2_machine

; cmd.inc has the contracts of the con_ routines.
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

; Find room for the pages that hold the loaded bytecode.
; Out: code_bank and code_shift, if there is.
place_code
        lda MACHID
        and #MACHID_128K
        cmp #MACHID_128K
        bne .stay
        lda code_end+1
        sbc code_start+1
        eor #$FF
        clc
        adc code_mark+1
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
        sta code_mark+1
        sbc code_start+1
        sta code_shift+1
        lda #AUX_BANK
        sta code_bank
.stay   rts

; Copy those pages to auxiliary memory. Patched addresses save a quarter of the time.
store_code
        ldx code_start+1
.page   stx .from_low+2
        stx .from_high+2
        txa
        clc
        adc code_shift+1
        sta .to_low+2
        sta .to_high+2
        ldy #$7F
        php
        sei
        sta RAMWRT_AUX
.from_low
        lda $FF00,y             ; all four pages are patched above
.to_low sta $FF00,y
.from_high
        lda $FF80,y
.to_high
        sta $FF80,y
        dey
        bpl .from_low
        sta RAMWRT_MAIN
        plp
        cpx code_end+1
        inx
        bcc .page
        rts
