; The block cache. Every block of the current volume (fs_device, volume_tag) that is not moved
; whole passes through it. Fetching a block may evict any other, so no routine keeps a pointer
; into one block while it fetches the next. Block 0 stands for a hole and reads as zeros.

; Looks for fs_block. Out: carry clear, X = its slot and Y = its place in cache_order; or carry set.
cache_find
        ldy #0
@next   ldx cache_order,y
        lda cache_low,x
        cmp fs_block
        bne @other
        lda cache_high,x
        cmp fs_block+1
        bne @other
        jsr slot_is_ours
        clc
        beq @done
@other  iny
        cpy #FS_BUFFERS
        bne @next
@done   rts

; Out: Z set if slot X belongs to the current volume. Keeps X and Y.
slot_is_ours
        lda cache_device,x
        cmp fs_device
        bne @done
        lda cache_tag,x
        cmp volume_tag
@done   rts

; Fetches block X (high), A (low) and leaves its number in fs_block.
cache_get_ax
        sta fs_block
        stx fs_block+1
; Fetches fs_block. Out: fs_buf.
cache_get
        jsr cache_find
        bcc cache_use
        lda fs_block
        ora fs_block+1
        beq cache_blank
        jsr cache_claim
        lda #BLOCK_READ
        ldx #fs_buf
        jsr volume_io
; Records that the slot at fs_buf holds fs_block.
cache_label
        ldx cache_slot
        lda fs_device
        sta cache_device,x
        lda volume_tag
        sta cache_tag,x
        lda fs_block
        sta cache_low,x
        lda fs_block+1
        sta cache_high,x
        rts

; Makes slot X, at place Y of cache_order, the most recent and points fs_buf at it.
cache_use
        stx cache_slot
        tya
        beq @first
@shift  lda cache_order-1,y
        sta cache_order,y
        dey
        bne @shift
        stx cache_order
@first  txa
; Points fs_buf at slot A. Keeps X and Y.
point_at_slot
        asl
        adc #>FS_BUFFER_BASE
        sta fs_buf+1
        lda #0
        sta fs_buf
        rts

; Gives fs_block a buffer of zeros without reading it. Out: fs_buf.
cache_blank
        jsr cache_find
        bcc @found
        jsr cache_claim
        jsr cache_label
        jmp @clear
@found  jsr cache_use
@clear  jsr @half
        inc fs_buf+1
        jsr @half
        dec fs_buf+1
        rts
@half   lda #0
        tay
@byte   sta (fs_buf),y
        iny
        sta (fs_buf),y
        iny
        bne @byte
        rts

; Marks the block at fs_buf as changed, to be written with rank A. Keeps Y.
cache_change
        ldx cache_slot
        sta cache_rank,x
        rts

; Empties the least recently used slot that can be emptied. Out: fs_buf.
cache_claim
        ldy #FS_BUFFERS-1
@next   ldx cache_order,y
        lda cache_rank,x
        beq @take
        sta flush_limit
        tya
        pha
        jsr slot_is_ours
        bne @foreign
        jsr flush_to_limit
        jmp @again
@foreign                        ; another volume's trouble is not this call's
        lda fs_device
        pha
        lda volume_tag
        pha
        lda cache_device,x
        sta fs_device
        lda cache_tag,x
        sta volume_tag
        lda fs_block
        pha
        lda fs_block+1
        pha
        +fs_try flush_to_limit
        pla
        sta fs_block+1
        pla
        sta fs_block
        pla
        sta volume_tag
        pla
        sta fs_device
@again  pla
        tay
        ldx cache_order,y
        lda cache_rank,x
        beq @take
        dey
        bpl @next
        +fs_fail ERR_SWITCHED   ; every slot waits for a disk that has been taken out
@take   lda #NO_DEVICE
        sta cache_device,x
        jmp cache_use

; Marks the block at fs_buf as a changed directory block, then writes every change.
cache_commit
        lda #RANK_ENTRY
        jsr cache_change
; Writes the current volume's changed blocks. Keeps fs_block; destroys fs_buf.
cache_flush
        lda #RANK_FREE
; The same, for ranks up to A.
cache_flush_to
        sta flush_limit
; The same, for ranks up to flush_limit.
flush_to_limit
        lda fs_block
        pha
        lda fs_block+1
        pha
        lda #0
        sta flush_rank
@rank   inc flush_rank
        ldx #FS_BUFFERS-1
@slot   lda cache_rank,x
        cmp flush_rank
        bne @skip
        jsr slot_is_ours
        bne @skip
        jsr write_slot
@skip   dex
        bpl @slot
        lda flush_rank
        cmp flush_limit
        bcc @rank
        pla
        sta fs_block+1
        pla
        sta fs_block
        rts

; Writes slot X to its block. Keeps X.
write_slot
        stx flush_slot
        jsr volume_verify
        ldx flush_slot
        lda cache_low,x
        sta fs_block
        lda cache_high,x
        sta fs_block+1
        txa
        jsr point_at_slot
        lda #BLOCK_WRITE
        ldx #fs_buf
        jsr fs_block_io
        bcs @lost
        ldx flush_slot
        lda #0
        sta cache_rank,x
        rts
@lost   pha
        jsr cache_abandon
        pla
        jmp fs_fail

; Gives up the current volume's unwritten changes. Files that depend on them can only be closed,
; as their entries would point to blocks that the bitmap on the disk shows free.
cache_abandon
        ldx #FS_BUFFERS-1
@slot   jsr slot_is_ours
        bne @other
        lda #0
        sta cache_rank,x
@other  dex
        bpl @slot
        lda #0
@file   tax
        jsr file_is_ours
        bne @next
        lda file_state,x
        bpl @next
        lda #FILE_BROKEN
        sta file_state,x
@next   jsr next_record
        bcc @file
; Forgets the unchanged blocks of fs_device, and where its free space starts.
cache_drop
        ldx #FS_BUFFERS-1
@slot   lda cache_rank,x
        bne @keep
        lda cache_device,x
        cmp fs_device
        bne @keep
        lda #NO_DEVICE
        sta cache_device,x
@keep   dex
        bpl @slot
        jmp bitmap_rewind
