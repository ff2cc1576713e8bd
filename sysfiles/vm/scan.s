; Walks a module's bytecode before it is linked. Refuses what is not PLASMA 1.x,
; and, where the VM has them, writes fused opcodes.
;
; The walk is most of the cost of loading, so it has no test for the end: Y runs
; through windows of 128 bytes, the last of which ends where the bytecode does.
!zone scan

; Opcodes are halved here, to index the tables.
.first   = WORKL
.second  = WORKH
.next_at = IPY

.WINDOW  = $80
.FUSES   = $80*FUSION           ; added to the length of what may begin a sequence
.REFUSED = $C0
.STRING  = $C1

.advance
        clc
        adc SRCL
        sta SRCL
        bcc +
        inc SRCH
+       rts

; In: Y = the instruction's offset + its entry in .steps + $80.
.special
        cmp #<(.STRING*2)
        bne .refuse
        tya
        sbc #.STRING-$80-1
        tay
        lda (SRC),y
        jsr .advance
        iny
        tya
        jsr .advance
; In: the bytecode lies from SRC up to DST. Out: carry set if it is refused.
scan_code
        lda SRCL
        sec
        sbc DSTL
        and #.WINDOW-1
        tay
        eor #$FF
        sec
        adc SRCL
        sta SRCL
        bcs .window
        dec SRCH
        bcc .window

.refuse sec
        rts

.slide  tya
        and #.WINDOW-1
        tay
        lda #.WINDOW
        jsr .advance
.window lda SRCL
        cmp DSTL
        lda SRCH
        sbc DSTH
        bcc .instruction
        bne .refuse
        lda SRCL
        cmp DSTL
        bne .refuse
        cpy #1                  ; the last instruction must not run over the end
        rts

.instruction
        lda (SRC),y
        bmi .refuse
        lsr
        bcs .refuse
        tax
        tya
        adc .steps,x
        tay
        bcs .marked
        bpl .instruction
        lda .steps,x
        bpl .slide
.marked tya
        eor #$80
        tay
        lda .steps,x
        asl
!if FUSION {
        bmi .special
        stx .first
        lda (SRC),y
        lsr
        tax
        lda .steps,x
        cmp #.FUSES+1
        beq .maybe_three
        lda .rules_for,x
        beq .next
        jsr .fuse
.next   tya
        bpl .instruction
        bmi .slide

; The second instruction is an operator, which may itself fuse with the third.
.maybe_three
        stx .second
        iny
        lda (SRC),y
        dey
        lsr
        tax
        lda .rules_for,x
        beq .just_two
        tax
        lda .second
        jsr .find_rule
        bcc .just_two
        cmp #LAST_TAIL+1
        bcs .just_two
        lsr
        tax
        lda .rules_for,x
        jsr .fuse
        bcs .next
.just_two
        ldx .second
        lda .rules_for,x
        jsr .fuse
        jmp .next

; If the list of rules at offset A has one for .first, which ends just before Y,
; apply it and set carry. Keeps Y.
.fuse   tax
        lda .first
        jsr .find_rule
        bcc .done
        pha
        sty .next_at
        ldx .first
        tya
        sbc .steps,x
        eor #.FUSES
        tay
        pla
        sta (SRC),y
        ldy .next_at
        sec
.done   rts

; Look for A in the list of rules at offset X. Out: carry set and A = the fused
; opcode, if it is there. Keeps Y.
-       inx
        inx
.find_rule
        cmp .rules,x
        bcc .done
        bne -
        lda .rules+1,x
        rts

    !source "sysfiles/vm/fusion_rules.s"
} else {
        jmp .special
}

; The length of each instruction.
.F = .FUSES
.steps  !byte 1, .F+1, 1, 1, 1, 1, .F+1, .F+1              ; $00
        !byte 1, 1, 1, 1, 1, 1, 1, .F+1                    ; $10
        !byte 1, 1, 1, 3, 2, .F+2, .F+3, .STRING           ; $20
        !byte 1, 1, .REFUSED, 1, 3, 3, 3, 3                ; $30
        !byte .F+1, .F+1, .F+1, .F+1, .F+1, .F+1, 3, 3     ; $40
        !byte 3, .REFUSED, 3, 1, 3, 2, 1, 2                ; $50
        !byte 1, 1, .F+2, .F+2, 3, 3, 2, 2                 ; $60
        !byte 1, 1, 2, 2, 3, 3, 3, 3                       ; $70
