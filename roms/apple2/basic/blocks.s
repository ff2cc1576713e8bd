; Making room, and moving bytes.

; Opens A bytes at FOUND, by moving up everything from there to ARRAYS_END.
!macro open_gap {
open_gap
        ldx ARRAYS_END
        ldy ARRAYS_END+1
        stx MOVE_END
        sty MOVE_END+1
        jsr past_arrays
        sta MOVE_TO_END
        sty MOVE_TO_END+1
        jmp grow_and_move
}

; Returns ARRAYS_END + A in A (low) and Y (high). Keeps X.
!macro past_arrays {
past_arrays
        ldy ARRAYS_END+1
        clc
        adc ARRAYS_END
        bcc +
        iny
+       rts
}

; Makes A (low) and Y (high) the end of the arrays, and then as move_block.
!macro grow_and_move {
        +here BLTU
grow_and_move
        jsr check_room
        sty ARRAYS_END+1
        sta ARRAYS_END
; Copies from FOUND up to MOVE_END so as to end at MOVE_TO_END, last byte first. Leaves
; both of those a page below their block's start, as DOS's CHAIN expects, and X = Y = 0.
        +here BLTU2
move_block
        lda MOVE_END
        sec
        sbc FOUND
        tay
        lda MOVE_END+1
        sbc FOUND+1
        beq +
        ldy #$FF
+       tya
        beq .done
        ldx #MOVE_END
        jsr lower_pointer
        +copy_word MOVE_END, INDEX
        tya
        ldx #MOVE_TO_END
        jsr copy_below
        beq move_block
.done   dec MOVE_END+1
        dec MOVE_TO_END+1
        tax
        rts
}

; Takes A from the pointer at X in page zero, and copies that pointer to DESTINATION.
; Returns the count in A and Y, with Z to match. Keeps X.
!macro lower_pointer {
lower_pointer
        tay
        eor #$FF
        sec
        adc 0,x
        sta 0,x
        sta DESTINATION
        lda 1,x
        sbc #0
        sta 1,x
        sta DESTINATION+1
        tya
        rts
}

; Puts A bytes from INDEX on the bottom of the strings.
!macro add_to_strings {
add_to_strings
        ldx #STRINGS
; Puts them below the pointer at X, and lowers it. They may overlap, if they move up.
; Returns Z set.
copy_below
        jsr lower_pointer
        beq .done
-       dey
        lda (INDEX),y
        sta (DESTINATION),y
        tya
        bne -
.done   rts
}

; Sees that the strings lie above address A (low) and Y (high), collecting garbage if they
; are within RESERVE pages of it. Keeps A, Y, FAC, ARG, NAME and a block move's pointers.
!macro check_room {
check_room
        jsr .pages_spare
        bcc .collect
        cpx RESERVE
        bcs .done
.collect
        pha
        tya
        pha
        ldx #MOVE_TO_END - FOUND - 2
-       lda FOUND + 2,x
        pha
        inx
        bne -
        jsr collect_garbage
        ldx #FOUND + 1 - MOVE_TO_END
-       pla
        sta MOVE_TO_END,x
        dex
        bpl -
        pla
        tay
        pla
        jsr .pages_spare
        bcs .done
out_of_memory
        +raise OUT_OF_MEMORY

; Returns carry set if there is room, and then the whole pages left over in X.
.pages_spare
        sta INDEX
        sty INDEX+1
        lda STRINGS
        clc
        sbc INDEX
        lda STRINGS+1
        sbc INDEX+1
        tax
        lda INDEX
.done   rts
}
