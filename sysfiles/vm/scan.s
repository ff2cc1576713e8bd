; Walks a module's bytecode before it is linked. Refuses what is not PLASMA 1.x,
; and, where the VM has them, writes fused opcodes.
!zone scan

.previous    = WORKL            ; the last two opcodes, as in the file but halved
.earlier     = WORKH
.previous_at = ESGUARD          ; and their offsets from SRC
.earlier_at  = ESGUARD+1
.at          = IPY
.limit       = ESP

.REFUSED = $80
.STRING  = $81
.REWIND  = 8                    ; more than any two instructions but CS
.STRIDE  = $F0

; In: the bytecode lies from SRC up to DST. Out: carry set if it is refused.
scan_code
.forget lda #0                  ; no rule begins with ZERO
        sta .previous
        sta .earlier
        ldy #0
; Go on from (SRC),Y, as far as the end or .STRIDE, whichever is nearer.
.window sec
        lda DSTL
        sbc SRCL
        tax
        lda DSTH
        sbc SRCH
        bcc .damaged
        bne +
        cpx #.STRIDE
        bcc .last_window
+       ldx #.STRIDE
.last_window
        stx .limit
        cpy .limit
        bcs .at_limit
.instruction
        lda (SRC),y
        bmi .damaged
        lsr
        bcs .damaged
!if FUSION {
        sty .at
        tay
        ldx .rules_for,y
        bne .try_pair
.remember
        ldx .previous
        stx .earlier
        ldx .previous_at
        stx .earlier_at
        sty .previous
        lda .sizes,y
        bmi .special
        ldx .at
        stx .previous_at
        clc
        adc .at
} else {
        sty .at
        tay
        lda .sizes,y
        bmi .special
        adc .at
}
        tay
        cpy .limit
        bcc .instruction
.at_limit
        ldx .limit
        cpx #.STRIDE
        beq .slide
        cpy .limit
        bne .damaged            ; the last instruction runs over the end
        clc
        rts

.slide  lda #.STRIDE-.REWIND
        jsr .advance
!if FUSION {
        ldx #1
-       lda .previous_at,x
        sec
        sbc #.STRIDE-.REWIND
        sta .previous_at,x
        dex
        bpl -
}
        tya
        sec
        sbc #.STRIDE-.REWIND
        tay
        bne .window

.special
        lsr
        bcc .damaged
        ldy .at
        iny
        lda (SRC),y
        jsr .advance
        iny
        tya
        jsr .advance
        jmp .forget

.damaged
        sec
        rts

.advance
        clc
        adc SRCL
        sta SRCL
        bcc +
        inc SRCH
+       rts

!if FUSION {
; In: X = the rules that end with this instruction, Y = its opcode / 2.
.try_pair
        lda .previous
        jsr .find_rule
        bcc .remember
        sty TMPL
        ldy .previous_at
        sta (SRC),y
        cmp #LAST_TAIL+1
        bcs +
        lsr
        tay
        ldx .rules_for,y
        lda .earlier
        jsr .find_rule
        bcc +
        ldy .earlier_at
        sta (SRC),y
+       ldy TMPL
        jmp .remember

; Look for the opcode A * 2 in the list of rules at X. Out: carry set and A = the
; fused opcode, if it is there. Keeps Y.
-       inx
        inx
.find_rule
        cmp .rules,x
        bcc +
        bne -
        lda .rules+1,x
+       rts

    !source "sysfiles/vm/fusion_rules.s"
}

; The length of each instruction.
.sizes  !byte 1, 1, 1, 1, 1, 1, 1, 1                       ; $00
        !byte 1, 1, 1, 1, 1, 1, 1, 1                       ; $10
        !byte 1, 1, 1, 3, 2, 2, 3, .STRING                 ; $20
        !byte 1, 1, .REFUSED, 1, 3, 3, 3, 3                ; $30
        !byte 1, 1, 1, 1, 1, 1, 3, 3                       ; $40
        !byte 3, .REFUSED, 3, 1, 3, 2, 1, 2                ; $50
        !byte 1, 1, 2, 2, 3, 3, 2, 2                       ; $60
        !byte 1, 1, 2, 2, 3, 3, 3, 3                       ; $70
