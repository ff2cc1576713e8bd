; Keeps bytecode in the IIe's auxiliary memory. With 64K, editors.s replaces all of this.
!zone apple2_aux_memory

; Find room for the pages that hold the loaded bytecode.
; Out: code_bank and code_shift, if there is.
place_code
        sec
        lda code_end+1
        sbc code_start+1
        eor #$FF
        clc
        adc code_mark+1
        bcc .stay
!if PLASMA_DIALECT = 2 {
        tax
        lda sysflags+1
        and #RESERVE_SUPER_HIRES
        beq +
        cpx #>SUPER_HIRES_END
        bcc .stay
+       txa
}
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
