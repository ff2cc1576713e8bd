; Keeps bytecode in segments that SOS allots in other banks.
!zone apple3_segments

; Find room for the loaded bytecode. Out: code_bank and code_shift, if there is.
place_code
        +subtract TMP, code_end, code_start
        lda code_mark
        cmp #SEGMENTS_MAX
        bcs .done
        lda TMPL
        cmp #1
        lda TMPH
        adc #0
        beq .done
        jsr find_segment
        bcs .done
        stx code_bank
        ldx code_mark
        sta segments,x
        inx
        stx code_mark
        stx segments_held
        lda #0
        +store DST
        +subtract code_shift, DST, code_start
.done   rts

; Copy it there.
store_code
        +move SRC, code_start
        +add DST, code_start, code_shift
        +subtract TMP, code_end, code_start
        jmp copy_to_bank

-       dey
        sty segments_held
        lda segments,y
        jsr .call_release
; Give back the segments beyond code_mark. Keeps X.
release_segments
        ldy segments_held
        cpy code_mark
        bne -
        rts
.call_release
        sta sos_byte
        +sos SOS_RELEASE_SEG, sos_byte_list
        rts
