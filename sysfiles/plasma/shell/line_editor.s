; Edits a command, with a cursor and a memory of the last one. It is an overlay, which runs where
; the frames would be; the port fetches it when a line's first key comes.
;
; The port supplies save_history, which stores command_history with the overlay's image.
; Throughout, X is the cursor's place in INPUT.
!zone line_editor

.length = site
.place  = site+1                ; where the cursor is to be left

; In: A = the first key. Out: the line is in INPUT.
edit_command
        pha
        ldx #.keymap_end-.keymap-1
-       lda .keymap,x
        sta KEYMAP,x
        dex
        bpl -
        inc KEYMAP_SERIAL
        inx
        stx .length
        pla
.key    and #$7F
        cmp #RETURN
        beq .accept
        jsr .edit
        jsr con_get
        jmp .key

.accept lsr KEYMAP
        jsr .end
        stx INPUT-1
        txa
        beq +
        stx command_history
-       lda INPUT-1,x
        sta command_history,x
        dex
        bne -
        jsr save_history
+       jmp print_return

.edit   ldy #.keys_end-.keys-3
-       cmp .keys,y
        beq .known
        dey
        dey
        dey
        bpl -
        cmp #' '
        bcs .insert
        rts
.known  lda .keys+2,y
        pha
        lda .keys+1,y
        pha
        rts

; Put A in at the cursor, if there is room.
.insert ldy .length
        cpy #LINE_MAX
        bcs .done
        inc .length
        stx .place
        inc .place
-       ldy INPUT,x
        sta INPUT,x
        jsr con_put
        tya
        inx
        cpx .length
        bcc -
        bcs .back_to_place

.rub_out
        txa
        beq .done
        jsr .left
.delete cpx .length
        bcs .done
        stx .place
        dec .length
-       cpx .length
        bcs +
        lda INPUT+1,x
        sta INPUT,x
        jsr con_put
        inx
        bne -
+       lda #' '
        jsr con_put
        inx
.back_to_place
        cpx .place
        beq .done
        jsr .left
        jmp .back_to_place

.home   lda #0
        sta .place
        beq .back_to_place

.left   txa
        beq .done
        dex
        lda #BACKSPACE
        jmp con_put

.right  cpx .length
        bcs .done
        lda INPUT,x
        inx
        jmp con_put

.end    jsr .right
        cpx .length
        bcc .end
.done   rts

.clear  jsr .end
-       jsr .rub_out
        txa
        bne -
        rts

.recall lda command_history
        beq .done
        jsr .clear
-       lda command_history+1,x
        jsr .insert
        cpx command_history
        bcc -
        rts

!macro editing_key .code, .routine {
        !byte .code
        !word .routine-1
}

.keys   +editing_key BACKSPACE, .rub_out
        +editing_key DELETE, .rub_out
        +editing_key CANCEL, .clear
        +editing_key UP_ARROW, .recall
        +editing_key RIGHT_ARROW, .right
        +editing_key 'F' & $1F, .right
        +editing_key 'B' & $1F, .left
        +editing_key 'A' & $1F, .home
        +editing_key 'E' & $1F, .end
        +editing_key 'D' & $1F, .delete
.keys_end

.keymap !text "KM", KEYMAP_PROMPT
.keymap_end

command_history
        !fill 1+LINE_MAX, 0
