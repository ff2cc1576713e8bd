; Arrays. After its name, an array has its whole size, its rank, an extent for each
; dimension (last first, and high byte first), and its elements.
;
; Subscripts wait on the stack, the last on top, which is the order that they are needed in.

ARRAY_SIZE     = 2
ARRAY_RANK     = 4
ARRAY_EXTENTS  = 5
DEFAULT_EXTENT = 11

RANK       = SCRATCH
DECLARING  = SCRATCH + 1        ; bit 7: the subscripts are a DIM's
DIMENSION  = SCRATCH + 2
SUBSCRIPTS = SCRATCH + 3        ; S, with the subscripts on top
OFFSET     = WORK
FACTOR     = WORK + 2
PRODUCT    = WORK + 4

!macro do_dim {
-       jsr require_comma
do_dim  jsr read_name
        cmp #'('
        beq +
        jsr make_simple
        bcs ++
+       jsr declare_array       ; carry is set
++      jsr CHRGOT
        bne -
        rts
}

; Reads the subscripts of array NAME, from the bracket at TXTPTR. Returns carry set, and
; the element's address in VALUE, and A (low) and Y (high).
!macro find_element {
find_element
        clc
; With carry set, makes the array with those as its last subscripts.
declare_array
        ror DECLARING
        ldy #0
.subscript
        tya
        pha
        lda DECLARING
        pha
        +push_word NAME
        +push_word IS_STRING
        !if IS_INTEGER != IS_STRING + 1 { !error "the two type flags are pushed as a word" }
        jsr CHRGET
        jsr evaluate_number
        jsr to_subscript
        +pull_word IS_STRING
        +pull_word NAME
        pla
        sta DECLARING
        pla
        tay
        iny
        lda FAC + WORD_HIGH
        pha
        lda FAC + WORD_LOW
        pha
        jsr CHRGOT
        cmp #','
        beq .subscript
        sty RANK
        jsr require_close
        tsx
        stx SUBSCRIPTS
        jsr find_array
        bcs .exists
        jsr make_array
        jmp index_array
.exists bit DECLARING
        bmi +
        jmp index_array
+       +raise REDIMENSIONED_ARRAY
}

; Pulls the subscripts, and ends find_element for the array at FOUND.
!macro index_array {
index_array
        ldy #ARRAY_RANK
        lda (FOUND),y
        cmp RANK
        bne .bad
        lda #0
        sta OFFSET
        sta OFFSET+1
.dimension
        iny
        iny
        pla
        tax
        cmp (FOUND),y
        dey
        pla
        pha
        sbc (FOUND),y
        bcs .bad
        iny
        txa
        adc OFFSET
        sta OFFSET
        pla
        adc OFFSET+1
        sta OFFSET+1
        dec RANK
        beq .element
        iny
        lda (FOUND),y
        tax
        iny
        lda (FOUND),y
        dey
        dey
        jsr multiply_offset
        jmp .dimension
.bad    +raise BAD_SUBSCRIPT
.element
        iny
        jsr offset_in_bytes
        lda OFFSET+1
        adc FOUND+1
        sta FOUND+1
        lda OFFSET
        jmp point_into_entry
}

; Turns OFFSET from a count of elements into bytes, and adds the header's size in Y.
; Returns carry clear.
!macro offset_in_bytes {
offset_in_bytes
        lda #NUMBER_SIZE
        bit IS_INTEGER
        bpl +
        lda #2
+       bit IS_STRING
        bpl +
        lda #DESCRIPTOR_SIZE
+       ldx #0
        jsr multiply_offset
        tya
        adc OFFSET
        sta OFFSET
        txa
        adc OFFSET+1
        sta OFFSET+1
        bcs .too_big
        rts

; Multiplies OFFSET by A (low) and X (high). Returns carry clear and X = 0. Keeps Y.
multiply_offset
        sta FACTOR
        stx FACTOR+1
        lda #0
        sta PRODUCT
        ldx #16
.bit    lsr FACTOR+1
        ror FACTOR
        bcc +
        pha
        lda PRODUCT
        clc
        adc OFFSET
        sta PRODUCT
        pla
        adc OFFSET+1
+       ror
        ror PRODUCT
        ror PRODUCT+2
        ror PRODUCT+1
        dex
        bne .bit
        ora PRODUCT
        bne .too_big
        +copy_word PRODUCT+1, OFFSET
        clc
        rts
.too_big
        jmp out_of_memory
}

; Looks for the array whose name is at TXTPTR, which must exist.
!macro require_array {
require_array
        jsr read_name
        jsr find_array
        bcs .done
        +raise OUT_OF_DATA

; Returns carry set, with FOUND at array NAME, or else carry clear, with FOUND at ARRAYS_END.
find_array
        ldx ARRAYS
        lda ARRAYS+1
.entry  stx FOUND
        sta FOUND+1
        cpx ARRAYS_END
        sbc ARRAYS_END+1
        bcs .absent
        ldy #0
        lda (FOUND),y
        iny
        cmp NAME
        bne +
        lda (FOUND),y
        cmp NAME+1
        beq .done
+       iny
        txa
        clc
        adc (FOUND),y
        tax
        iny
        lda FOUND+1
        adc (FOUND),y
        bcc .entry
.absent clc
.done   rts
}

; Makes array NAME at FOUND, full of zeros.
!macro make_array {
make_array
        ldx #1
        stx OFFSET
        dex
        stx OFFSET+1
        jsr first_extent
-       jsr multiply_offset
        jsr next_extent
        bcs -
        lda RANK
        asl
        adc #ARRAY_EXTENTS
        tay
        jsr offset_in_bytes
        lda OFFSET
        adc FOUND
        tax
        lda OFFSET+1
        adc FOUND+1
        bcc +
        jmp out_of_memory
+       tay
        txa
        jsr check_room
        sta ARRAYS_END
        sty ARRAYS_END+1
        sty INDEX+1
        tay
        lda #0
        sta INDEX
.clear  cpy #0
        bne +
        dec INDEX+1
+       dey
        sta (INDEX),y
        cpy FOUND
        bne .clear
        ldx INDEX+1
        cpx FOUND+1
        bne .clear
        jsr name_entry
        lda OFFSET
        jsr .put
        lda OFFSET+1
        jsr .put
        lda RANK
        jsr .put
        jsr first_extent
-       pha
        txa
        jsr .put
        pla
        jsr .put
        jsr next_extent
        bcs -
        rts
.put    iny
        sta (FOUND),y
        rts
}

; Return carry set and a new array's extent in A (low) and X (high), or carry clear when
; there are no more. Keep Y.
!macro first_extent {
first_extent
        lda #0
        sta DIMENSION
next_extent
        lda DIMENSION
        inc DIMENSION
        cmp RANK
        bcs .no_more
        asl
        adc SUBSCRIPTS
        tax
        lda #DEFAULT_EXTENT
        bit DECLARING
        bpl .default
        lda STACK + 1,x
        pha
        lda STACK + 2,x
        tax
        pla
        adc #1
        bcc +
        inx
        !byte OP_BIT_ABS
.default
        ldx #0
+       sec
        rts
.no_more
        clc
        rts
}
