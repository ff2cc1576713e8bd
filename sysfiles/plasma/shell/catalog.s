; Lists directory entries, two to a line.
!zone catalog

.TYPE = $10
.CELL = 20

catalog_column = value          ; bit 0: the next name is the second on its line

; Print the directory entry at `cursor`, unless it is unused or a header.
print_entry
        ldy #0
        lda (cursor),y
        cmp #$E0
        bcs .done
        cmp #$10
        bcc .done
        and #$0F
        sta TMPL
        ldx #.CELL
-       iny
        lda (cursor),y
        jsr print_char
        dex
        cpy TMPL
        bcc -
        ldy #.TYPE
        lda (cursor),y
        ldy #.marks-.types-1
-       cmp .types,y
        beq .mark
        dey
        bpl -
        bmi .marked
.mark   lda .marks,y
        jsr print_char
        dex
.marked inc catalog_column
        lda catalog_column
        lsr
        bcs .pad
        jmp print_return
.pad    lda #' '
        jsr print_char
        dex
        bne .pad
.done   rts

.types  !byte TYPE_DIRECTORY, TYPE_MODULE, TYPE_SYSTEM
.marks  !text "/+-"
