; Formatting the card as one empty ProDOS volume.

!zone format

FORMAT_KEY   = $77              ; in Y, as a guard against a stray call
BITMAP_BLOCK = 6                ; after two boot blocks and four of directory
SMALLEST     = 24               ; blocks
HEADER       = block_buffer + DIR_FIRST_ENTRY

; Names the volume API_NAME.
format_card
        lda caller_y
        eor #FORMAT_KEY
        ora caller_a
        beq +
        +fs_fail ERR_BAD_CALL
+       jsr fs_close_all
        jsr fs_forget_device
        ldx #1                  ; with a prefix of a slash, the path is the volume's name
        stx fs_prefix
        dex
        stx prefix_is_set
        stx path_at
        lda #'/'
        sta fs_prefix+1
        jsr take_name
        jsr next_name
        beq +
        +fs_fail ERR_BAD_PATH
+       lda #DRIVER_STATUS
        sta DRIVER_COMMAND
        jsr driver
        bcs .fail
        stx blocks_left
        sty blocks_left+1
        lda #ERR_IO
        cpy #0
        bne +
        cpx #SMALLEST
        bcc .fail
+       lda #0
        sta fs_block
        sta fs_block+1
.directory
        jsr .clear
        ldx fs_block
        cpx #ROOT_BLOCK
        bcc .store
        bne +
        jsr .header
        ldx #1                  ; no block before the first
+       dex
        stx block_buffer + DIR_PREVIOUS
        ldx fs_block
        inx
        cpx #BITMAP_BLOCK
        beq .store
        stx block_buffer + DIR_NEXT
.store  jsr .write_block
        cmp #BITMAP_BLOCK
        bne .directory

; Every block is free but those up to the end of the bitmap, whose length is known only
; once it is written. Its first block is therefore read back and amended.
.bitmap jsr .mark_free
        jsr .write_block
        lda blocks_left
        ora blocks_left+1
        bne .bitmap
        lda fs_block
        pha
        lda #BITMAP_BLOCK
        sta fs_block
        lda #BLOCK_READ
        jsr block_buffer_io
        pla
        tax
-       lsr block_buffer        ; 22 blocks at most
        ror block_buffer+1
        ror block_buffer+2
        dex
        bne -
.write_block
        lda #BLOCK_WRITE
        jsr block_buffer_io
        inc fs_block
        lda fs_block
        rts
.fail   jmp fs_fail

.clear  lda #0
        tay
-       sta block_buffer,y
        sta block_buffer+256,y
        iny
        bne -
        rts

.header lda #<HEADER
        sta fs_ent
        lda #>HEADER
        sta fs_ent+1
        lda #VOLUME_HEAD * 16
        sta HEADER
        lda #FULL_ACCESS
        sta HEADER + ENTRY_ACCESS
        lda #ENTRY_SIZE
        sta HEADER + HEADER_ENTRY_SIZE
        lda #ENTRIES_PER_BLOCK
        sta HEADER + HEADER_PER_BLOCK
        lda #BITMAP_BLOCK
        sta HEADER + HEADER_BITMAP
        +copy_word blocks_left, HEADER + HEADER_TOTAL
        jmp store_name

; Fills block_buffer with a one for each of blocks_left, counting them off.
.mark_free
        lda #<block_buffer
        sta fs_mem
        lda #>block_buffer
        sta fs_mem+1
        ldy #0
        jsr .mark_page
        inc fs_mem+1
.mark_page
        ldx #8
.bit    lda blocks_left
        bne +
        cmp blocks_left+1
        clc
        beq ++
        dec blocks_left+1
+       dec blocks_left
        sec
++      lda (fs_mem),y
        rol
        sta (fs_mem),y
        dex
        bne .bit
        iny
        bne .mark_page
        rts
