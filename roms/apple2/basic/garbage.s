; The garbage collector, which packs the live strings up against HIMEM.
;
; Strings are bare characters, so only their descriptors tell which are live. Each pass visits
; every descriptor, and deals with all the strings in a window of addresses: they are copied to
; the free memory just below the strings, and then moved up as one block. The highest string
; below the window is then moved by itself, and the next window starts under it.
;
; A window is an eighth of the strings' space, so there are about eight passes however many
; strings there are. It cannot be larger than the free memory, and for that reason a
; collection starts when all but RESERVE pages of what the last one freed are used.

FIRST_RESERVE = 8

PACKED      = REGISTERS         ; the bottom of the strings dealt with
WINDOW_TOP  = REGISTERS + 2
WINDOW_SIZE = REGISTERS + 4     ; in pages
HIGHEST     = REGISTERS + 5     ; the descriptor of the highest string below the window
VISITED     = REGISTERS + 7
ENTRY_END   = REGISTERS + 9     ; of the variable or array being visited

; Changes INDEX and a block move's pointers.
!macro collect_garbage {
collect_garbage
        lda HIMEM
        sta PACKED
        sta WINDOW_TOP
        lda HIMEM+1
        sta PACKED+1
        sta WINDOW_TOP+1
        sec
        sbc STRINGS+1
        lsr
        lsr
        lsr
        sta WINDOW_SIZE
        inc WINDOW_SIZE
        jsr free_memory
        cmp WINDOW_SIZE
        bcs +
        sta WINDOW_SIZE
+       jsr pack_windows
        +copy_word PACKED, STRINGS
        jsr free_memory
        lsr
        lsr
        lsr
        sta RESERVE
        rts
}

!macro pack_windows {
pack_windows
        ldx #1
-       lda PACKED,x
        sta MOVE_TO_END,x
        lda STRINGS,x
        sta MOVE_END,x
        sta FOUND,x
        lda .no_string,x
        sta HIGHEST,x
        dex
        bpl -
        jsr visit_descriptors
        jsr move_block
        +copy_word HIGHEST, VISITED
        jsr read_visited
        beq .done
        ldx INDEX
        stx WINDOW_TOP
        ldx INDEX+1
        stx WINDOW_TOP+1
        ldx #PACKED
        jsr copy_below
        jsr readdress
        bne pack_windows
.done   rts
.no_string
        !word zeros
}

; Returns the bytes between the arrays and the strings in Y (low) and A (high).
!macro free_memory {
free_memory
        lda STRINGS
        sec
        sbc ARRAYS_END
        tay
        lda STRINGS+1
        sbc ARRAYS_END+1
        rts
}

!macro fn_fre {
fn_fre  jsr discard_value
        jsr collect_garbage
        jsr free_memory
        jmp float_word
}

!macro visit_descriptors {
visit_descriptors
        lda #TEMPORARIES
        sta VISITED
        lda TEMPORARY
        sta ENTRY_END
        lda #0
        sta VISITED+1
        sta ENTRY_END+1
        jsr visit_entry
        +copy_word VARIABLES, ENTRY_END
.entry  +copy_word ENTRY_END, VISITED
        +compare_words VISITED, ARRAYS_END
        bcs .done
        +compare_words VISITED, ARRAYS
        lda #VARIABLE_SIZE
        ldy #VARIABLE_VALUE
        bcc .sized
        ldy #ARRAY_SIZE + 1
        lda (VISITED),y
        clc
        adc ENTRY_END+1
        sta ENTRY_END+1
        dey
        lda (VISITED),y
        tax
        ldy #ARRAY_RANK
        lda (VISITED),y
        asl
        adc #ARRAY_EXTENTS
        tay
        txa
.sized  ldx #ENTRY_END
        jsr add_to_word
        tya
        tax
        ldy #0
        lda (VISITED),y
        bmi .entry
        iny
        lda (VISITED),y
        bpl .entry
        txa
        jsr visit_entry_at
        bcs .entry
.done   rts
}

; Visits the descriptors from A bytes past VISITED up to ENTRY_END. The two zeros that end
; a simple variable pass for an empty string. Returns carry set.
!macro visit_entry {
.next   lda #DESCRIPTOR_SIZE
visit_entry_at
        ldx #VISITED
        jsr add_to_word
visit_entry
        +compare_words VISITED, ENTRY_END
        bcs .done
        jsr read_visited
        beq .next
        +compare_words INDEX, STRINGS
        bcc .next
        lda WINDOW_TOP
        clc
        sbc INDEX
        lda WINDOW_TOP+1
        sbc INDEX+1
        bcc .next
        cmp WINDOW_SIZE
        bcc .in_window
        ldy #ADDRESS_OF
        lda INDEX
        cmp (HIGHEST),y
        iny
        lda INDEX+1
        sbc (HIGHEST),y
        bcc .next
        +copy_word VISITED, HIGHEST
        bcs .next
.in_window
        lda (VISITED),y
        pha
        ldx #FOUND
        jsr copy_below
        pla
        ldx #PACKED
        jsr lower_pointer
        jsr readdress
        bne .next
.done   rts
}

; Points INDEX at the string that VISITED describes. Returns its length in A, with Z to
; match, and Y = 0.
!macro read_visited {
read_visited
        ldy #ADDRESS_OF + 1
        lda (VISITED),y
        sta INDEX+1
        dey
        lda (VISITED),y
        sta INDEX
        dey
        lda (VISITED),y
        rts
}

; Has the descriptor at VISITED point at PACKED. Returns Z clear.
!macro readdress {
readdress
        ldy #ADDRESS_OF
        lda PACKED
        sta (VISITED),y
        iny
        lda PACKED+1
        sta (VISITED),y
        rts
}
