; Reading, writing and positioning the selected file.

; Out: carry set if the end of the file is at or after fs_position.
within_file
        lda file_eof
        cmp fs_position
        lda file_eof+1
        sbc fs_position+1
        lda file_eof+2
        sbc fs_position+2
        rts

; Moves the mark to fs_position.
fs_set_mark
        jsr within_file
        bcc bad_position
; Copies fs_position to file_mark. Keeps Y.
position_to_mark
        ldx #2
@copy   lda fs_position,x
        sta file_mark,x
        dex
        bpl @copy
        rts

bad_position
        +fs_fail ERR_POSITION

; Moves the end of the file to fs_position. Growing takes no blocks.
fs_set_eof
        jsr file_will_change
        jsr within_file
        php
        ldx #2
@copy   lda fs_position,x
        sta file_eof,x
        dex
        bpl @copy
        jsr mark_within_file
        bcs @marked
        jsr position_to_mark
@marked plp
        bcc @done
        jmp file_shrink
@done   rts

; Out: carry set if the mark is within the file; Y, X, A = bytes after it, low first.
mark_within_file
        sec
        lda file_eof
        sbc file_mark
        tay
        lda file_eof+1
        sbc file_mark+1
        tax
        lda file_eof+2
        sbc file_mark+2
        rts

; Reads up to fs_count bytes to fs_mem, stopping after a line end if file_line_mask is set.
; Out: fs_done, even after an error.
fs_read
        lda #BLOCK_READ
        jsr start_transfer
        jsr mark_within_file
        bne @enough
        txa
        bne @some
        tya
        bne @some
        +fs_fail ERR_END_OF_FILE
@some   cpy fs_count
        txa
        sbc fs_count+1
        bcs @enough
        sty fs_count
        stx fs_count+1
@enough lda fs_count
        ora fs_count+1
        beq @done
        jsr fs_check_memory
        jmp transfer
@done   rts

; Starts a transfer in direction A, which is also the access bit it needs.
; Out: Z set if fs_count is 0.
start_transfer
        !if (BLOCK_READ != MAY_READ) | (BLOCK_WRITE != MAY_WRITE) { !error "access bits moved" }
        sta direction
        ldx #0
        stx fs_done
        stx fs_done+1
        and file_access
        bne @may
        jmp no_access
@may    jsr file_check
        lda fs_count
        ora fs_count+1
        rts

; Writes fs_count bytes from fs_mem, or as many as the disk has room for.
; Out: fs_done, even after an error.
fs_write
        lda #BLOCK_WRITE
        jsr start_transfer
        beq @done
        clc
        lda file_mark
        adc fs_count
        lda file_mark+1
        adc fs_count+1
        lda file_mark+2
        adc #0
        bcc @fits
        jmp bad_position
@fits   jsr file_will_change
        +fs_try transfer
        bcc @done
        pha
        bit file_state
        bvs @report
        +fs_try file_shrink     ; give back blocks taken for bytes that were never written
@report pla
        jmp fs_fail
@done   rts

; Moves fs_count (not 0) bytes. Whole blocks go straight between the disk and the caller.
transfer
        jsr file_map
        bne @present
        lda direction
        cmp #BLOCK_READ
        beq @cached
        jsr file_extend
        jsr is_whole_block
        bcs @direct
        jsr cache_blank
        jmp @cached
@present
        jsr is_whole_block
        bcc @cached
@direct lda direction
        ldx #fs_mem
        jsr volume_io
        lda #<512
        ldx #>512
        jsr advance
        jmp @more
@cached jsr cache_get
        jsr move_piece
@more   lda fs_count
        ora fs_count+1
        bne transfer
        rts

; Out: carry set if all of fs_block is to be moved and it can bypass the cache.
is_whole_block
        lda file_mark+1
        and #1
        ora file_mark
        bne @no
        lda direction
        cmp #BLOCK_WRITE
        beq @count
        lda file_line_mask
        bne @no
@count  lda fs_count+1
        cmp #>512
        bcc @no
        jmp cache_find
@no     clc
        rts

; Moves bytes between the caller and the block at fs_buf, as far as the next page boundary.
move_piece
        lda file_mark
        sta fs_ent
        lda file_mark+1
        and #1
        clc
        adc fs_buf+1
        sta fs_ent+1
        sec
        lda #0
        tay
        sbc file_mark
        tax                     ; bytes left in the page; 0 is 256
        lda fs_count+1
        bne @sized
        txa
        beq @fewer
        cpx fs_count
        bcc @sized
@fewer  ldx fs_count
@sized  lda direction
        cmp #BLOCK_WRITE
        beq @write
        lda file_line_mask
        bne @line
@read   lda (fs_ent),y
        sta (fs_mem),y
        iny
        dex
        bne @read
        beq advance_by_y
@line   lda (fs_ent),y
        sta (fs_mem),y
        iny
        and file_line_mask
        cmp file_line_end
        beq @line_ends
        dex
        bne @line
        beq advance_by_y
@line_ends
        jsr advance_by_y
        lda #0
        sta fs_count
        sta fs_count+1
@done   rts
@write  lda (fs_mem),y
        sta (fs_ent),y
        iny
        dex
        bne @write
        lda #RANK_DATA
        jsr cache_change
        jsr advance_by_y
        lda file_mark+1
        and #1
        ora file_mark
        bne @done
        lda #RANK_DATA          ; a finished block need not wait in the cache
        jmp cache_flush_to

; Accounts for Y bytes moved; 0 is 256.
advance_by_y
        ldx #0
        tya
        bne advance
        inx
; Accounts for X (high), A (low) bytes moved.
advance
        sta step
        stx step+1
        tay
        clc
        adc fs_mem
        sta fs_mem
        txa
        adc fs_mem+1
        sta fs_mem+1
        tya
        clc
        adc fs_done
        sta fs_done
        txa
        adc fs_done+1
        sta fs_done+1
        tya
        clc
        adc file_mark
        sta file_mark
        txa
        adc file_mark+1
        sta file_mark+1
        bcc @count
        inc file_mark+2
@count  sec
        lda fs_count
        sbc step
        sta fs_count
        lda fs_count+1
        sbc step+1
        sta fs_count+1
        jsr mark_within_file
        bcs @done
        ldx #2
@grow   lda file_mark,x
        sta file_eof,x
        dex
        bpl @grow
@done   jmp fs_mem_moved
