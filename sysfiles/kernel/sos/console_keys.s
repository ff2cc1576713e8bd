; The console's keyboard: type-ahead by interrupt, and reading with echo and line editing.

KEY_SHIFT       = %00000010
KEY_NO_LOCK     = %00001000     ; these two are clear while the key is down
KEY_NO_APPLE    = %00010000

ASCII_BACKSPACE = $08
ASCII_CANCEL    = $18
ASCII_DELETE    = $7F

; Takes the key, if it was the keyboard that interrupted.
console_interrupt
        lda #EDGE_KEY
        bit EDGE_FLAGS
        beq @done
        sta EDGE_FLAGS
        lda KEY
        bpl @done
        and #$7F
        tay
        ldx KEY_FLAGS
        bit KEY_STROBE
        cpy #'A'
        bcc @apple
        cpy #'Z' + 1
        bcs @apple
        txa
        and #KEY_SHIFT | KEY_NO_LOCK
        cmp #KEY_NO_LOCK
        bne @apple
        tya
        ora #'a' - 'A'
        tay
@apple  txa
        and #KEY_NO_APPLE
        bne @keep
        tya
        ora #$80
        tay
@keep   jsr keys_waiting
        bmi @done               ; the buffer is full
        lda keys_in
        and #TYPE_AHEAD-1
        tax
        tya
        sta type_ahead,x
        inc keys_in
@done   rts

; Out: A = how many, with N and Z set from it. Keeps X and Y.
keys_waiting
        lda keys_in
        sec
        sbc keys_out
        rts

; Out: A = the next key. The cursor shows while there is none.
next_key
        jsr keys_waiting
        bne @take
        jsr toggle_cursor
@wait   php                     ; the caller may have masked interrupts
        sei
        jsr console_interrupt
        plp
        jsr keys_waiting
        beq @wait
        jsr toggle_cursor
@take   lda keys_out
        and #TYPE_AHEAD-1
        tax
        lda type_ahead,x
        inc keys_out
        rts

console_read
        jsr toggle_idle_cursor
@next   bit no_wait
        bpl @key
        jsr keys_waiting
        beq @done
@key    jsr next_key
        bit newline_on
        bpl @edit
        cmp newline_key
        bne @edit
        jsr give_byte
@done   jmp toggle_idle_cursor
@edit   ldx fs_count+1          ; a read of one byte has no line to edit
        bne @line
        ldx fs_count
        dex
        beq @store
@line   bit backspace_edits
        bpl @cancel
        cmp #ASCII_BACKSPACE
        beq @back
        cmp #ASCII_DELETE
        bne @cancel
@back   jsr rub_out
        jmp @next
@cancel bit cancel_edits
        bpl @store
        cmp #ASCII_CANCEL
        bne @store
@all    jsr rub_out
        bcc @all
        bcs @next
@store  pha
        jsr echo_key
        pla
        jsr give_byte
        bcc @next
        bcs @done

; Shows the key in A, if the echo setting asks for that.
echo_key
        bit echo
        bpl @done
        and #$7F
        bvs @show
        cmp #' '
        bcc @done
@show   jmp put_byte_on_screen
@done   rts

; Takes back the last key read, and its echo. Out: carry set if there was none.
rub_out
        jsr take_back_byte
        bcs @done
        ldy #0
        lda (fs_mem),y
        and #$60                ; a control code left no mark
        beq @done
        bit echo
        bpl @done
        jsr cursor_left
        lda #' '
        jsr store_character
        clc
@done   rts
