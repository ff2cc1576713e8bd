; The heap, which grows up toward the frames.
!zone heap

cmd_heapmark
        dex
        +load heap
        jmp return_word

cmd_heaprelease
        jsr pop_word
        +store heap
        +compare symbols_tail, heap
        bcc cmd_heapavail
        jsr drop_freed_symbols
; heapavail: the bytes between the heap and the frames.
cmd_heapavail
        dex
        sec
        lda PPL
        sbc heap
        sta ESTKL,x
        lda PPH
        sbc heap+1
        sta ESTKH,x
        rts

; heapallocalign(size, power, old mark's address)
cmd_heapallocalign
        jsr pop_word
        +store SRC
        ora SRCH
        beq +
        ldy #0
        lda heap
        sta (SRC),y
        iny
        lda heap+1
        sta (SRC),y
+       lda #0                  ; DSTH:A = a mask of the low bits
        sta DSTH
        ldy ESTKL,x
        beq +
-       sec
        rol
        rol DSTH
        dey
        bne -
+       inx
        ora heap
        clc
        adc #1
        sta DSTL
        lda DSTH
        ora heap+1
        adc #0
        sta DSTH
        bcs .result
        jsr pop_word
        +store TMP
        dex
        jsr .find_end
        jsr .claim
        jmp .result

cmd_heapalloc
        jsr pop_word
        dex
        jsr heap_take
.result +load DST
        bcc +
        lda #0
        tay
+       jmp return_word

; Take Y:A bytes. Out: DST = the block, or carry set and nothing taken. Keeps X.
heap_take
        +store TMP
        +move DST, heap
!if HAS_HIRES {
        lda #RESERVE_HIRES_1
        ldy #>HIRES_1
        jsr .avoid
        lda #RESERVE_HIRES_2
        ldy #>HIRES_2
        jsr .avoid
}
        jsr .find_end
.claim  bcs +
        +compare SRC, PP
        bcs +
        +move heap, SRC
+       rts

!if HAS_HIRES {
; If sysflag A is set, move the block at DST past the display page at page Y.
.avoid  and sysflags
        beq +
        jsr .find_end
        bcs +
        dey
        cpy SRCH
        bcs +
        tya
        adc #>HIRES_SIZE
        cmp DSTH
        bcc +
        adc #0
        sta DSTH
        lda #0
        sta DSTL
+       rts
}

; Out: SRC = the end of TMP bytes at DST; carry set if that is beyond memory.
.find_end
        +add SRC, DST, TMP
        rts
