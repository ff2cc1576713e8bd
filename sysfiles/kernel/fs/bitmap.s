; The volume bitmap: one bit a block, most significant first, set if the block is free.

bit_masks
        !byte $80, $40, $20, $10, $08, $04, $02, $01

; Makes the next search for a free block of fs_device start from the beginning.
bitmap_rewind
        ldx fs_device
        lda #0
        sta full_low,x
        sta full_high,x
        rts

; Fetches byte bitmap_at of the bitmap. Out: it is at (fs_buf),Y; X = fs_device.
bitmap_get
        ldy fs_device
        lda bitmap_at+1
        lsr
        clc
        adc bitmap_low,y
        ldx bitmap_high,y
        bcc @get
        inx
@get    jsr cache_get_ax
        lda bitmap_at+1
        and #1
        clc
        adc fs_buf+1
        sta fs_buf+1
        ldy bitmap_at
        ldx fs_device
        rts

; Out: new_block = the first block that byte bitmap_at stands for, plus A (0-7); carry set if it
; is beyond the volume. Keeps Y.
bitmap_block
        sta scratch
        lda bitmap_at+1
        cmp #>(65536 / 8)
        bcs bitmap_done
        sta new_block+1
        lda bitmap_at
        ldx #3
@times2 asl
        rol new_block+1
        dex
        bne @times2
        ora scratch
        sta new_block
; Out: carry set if new_block is beyond the volume; X = fs_device. Keeps Y.
beyond_volume
        ldx fs_device
        lda new_block
        cmp total_low,x
        lda new_block+1
        sbc total_high,x
bitmap_done
        rts

; Out: carry clear if new_block is a boot block or the volume's header, which no file may own.
beyond_header
        lda new_block
        cmp #ROOT_BLOCK + 1
        lda new_block+1
        sbc #0
        rts

; Takes the first free block. Out: new_block, and fs_block the same.
allocate_block
        jsr volume_verify
        ldx fs_device
        lda full_low,x
        sta bitmap_at
        lda full_high,x
        sta bitmap_at+1
@page   lda #0
        jsr bitmap_block
        bcs disk_full
        jsr bitmap_get
@byte   lda (fs_buf),y
        bne @found
        iny
        bne @byte
        sty bitmap_at
        inc bitmap_at+1
        bne @page
@found  sty bitmap_at
        pha
        tya
        sta full_low,x
        lda bitmap_at+1
        sta full_high,x
        pla
        ldx #$FF
@bit    inx
        asl
        bcc @bit
        txa
        jsr bitmap_block
        bcs disk_full
        jsr beyond_header
        bcc bitmap_damaged
        jsr block_mask
        eor (fs_buf),y
        sta (fs_buf),y
        lda #RANK_ALLOCATE
        jsr cache_change
; Copies new_block to fs_block.
select_new_block
        +copy_word new_block, fs_block
        rts

disk_full
        +fs_fail ERR_DISK_FULL
bitmap_damaged
        +fs_fail ERR_BAD_BITMAP

; Out: A = new_block's bit in its byte. Keeps Y.
block_mask
        lda new_block
        and #7
        tax
        lda bit_masks,x
        rts

; Frees new_block. Whatever pointed to it must have been changed already, and no allocation may be
; waiting in the cache. A number that only a damaged file could hold is ignored.
free_block
        jsr volume_verify
        jsr beyond_header
        bcc @done
        jsr beyond_volume
        bcs @done
        lda new_block+1
        sta bitmap_at+1
        lda new_block
        ldx #3
@halve  lsr bitmap_at+1
        ror
        dex
        bne @halve
        sta bitmap_at
        jsr bitmap_get
        jsr block_mask
        ora (fs_buf),y
        sta (fs_buf),y
        lda #RANK_FREE
        jsr cache_change
        jmp bitmap_rewind
@done   rts

; Measures the current volume. Out: fs_total, fs_free.
fs_count_free
        ldx fs_device
        lda total_low,x
        sta fs_total
        lda total_high,x
        sta fs_total+1
        lda #0
        sta fs_free
        sta fs_free+1
        sta bitmap_at
        sta bitmap_at+1
@page   lda #0
        jsr bitmap_block
        bcs @done
        jsr bitmap_get
        lda fs_total+1          ; the volume's last page may be short
        lsr
        lsr
        lsr
        ldx #0
        cmp bitmap_at+1
        bne @limit
        lda fs_total+1
        sta scratch
        lda fs_total
        lsr scratch
        ror
        lsr scratch
        ror
        lsr scratch
        ror
        tax
        lda fs_total
        and #7
        beq @limit
        inx
@limit  stx step
@byte   lda (fs_buf),y
        beq @next
        ldx #8
        cmp #$FF
        beq @add
        ldx #0
@bit    asl
        bcc @zero
        inx
@zero   cmp #0
        bne @bit
@add    txa
        clc
        adc fs_free
        sta fs_free
        bcc @next
        inc fs_free+1
@next   iny
        cpy step
        bne @byte
        inc bitmap_at+1
        bne @page
@done   rts
