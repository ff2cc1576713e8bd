; Knowing which volume is in which device. Only a hash of each name is remembered: it tells a
; search where to look first, and stops a write from landing on a disk that was swapped in.

; Reads or writes fs_block of the current volume. A and X as for fs_block_io.
volume_io
        pha
        txa
        pha
        jsr volume_verify
        pla
        tax
        pla
; The same, whatever disk is in fs_device.
device_io
        jsr fs_block_io
        bcs @failed
        rts
@failed jmp fs_fail

; Fails unless fs_device still holds the current volume. Keeps fs_block and fs_buf.
volume_verify
        jsr fs_media_state
        asl
        bcs @look
        ldx fs_device
        lda device_tag,x
        cmp volume_tag
        beq @same
@look   lda fs_block
        pha
        lda fs_block+1
        pha
        lda fs_buf+1
        pha
        jsr cache_drop
        lda #<FS_SPARE_BUFFER
        sta fs_buf
        lda #>FS_SPARE_BUFFER
        sta fs_buf+1
        +fs_try volume_probe
        pla
        sta fs_buf+1
        pla
        sta fs_block+1
        pla
        sta fs_block
        ldx fs_device
        lda device_tag,x
        cmp volume_tag
        beq @same
        +fs_fail ERR_SWITCHED
@same   rts

; Reads the volume header of fs_device to fs_buf and notes what it says. Out: A = the tag.
volume_probe
        ldx fs_device
        lda #0
        sta device_tag,x
        sta fs_block+1
        lda #ROOT_BLOCK
        sta fs_block
        lda #BLOCK_READ
        ldx #fs_buf
        jsr device_io
        ldy #DIR_PREVIOUS
        lda (fs_buf),y
        iny
        ora (fs_buf),y
        bne @foreign
        ldy #DIR_FIRST_ENTRY + HEADER_ENTRY_SIZE
        lda (fs_buf),y
        cmp #ENTRY_SIZE
        bne @foreign
        jsr point_at_header
        cmp #VOLUME_HEAD * 16 + 1
        bcc @foreign
        ldx fs_device
        ldy #HEADER_BITMAP
        lda (fs_ent),y
        sta bitmap_low,x
        iny
        lda (fs_ent),y
        sta bitmap_high,x
        iny
        lda (fs_ent),y
        sta total_low,x
        iny
        lda (fs_ent),y
        sta total_high,x
        jsr name_tag
        sta device_tag,x
        rts
@foreign
        +fs_fail ERR_NOT_PRODOS

; Out: A = the tag for the name at fs_ent. Keeps X.
name_tag
        ldy #0
        lda (fs_ent),y
        and #NAME_MAX
        tay
@letter cmp #$80
        rol
        adc (fs_ent),y
        dey
        bne @letter
        tay
        bne @done
        lda #1
@done   rts

; Tells the core that fs_device is about to be used behind its back. Keeps fs_block.
fs_forget_device
        ldx fs_device
        lda device_tag,x
        sta volume_tag
        jsr cache_flush
        ldx fs_device
        lda #0
        sta device_tag,x
        jmp cache_drop

; Makes the volume in fs_device the current one. Out: fs_ent points at its header.
fs_mount
        jsr fs_media_state
        tax
        bne fs_remount
        ldx fs_device
        lda device_tag,x
        beq fs_remount
        sta volume_tag
        lda #ROOT_BLOCK
        ldx #0
        jsr cache_get_ax
        jmp point_at_header
; The same, trusting nothing that is cached.
fs_remount
        jsr cache_drop
        jsr cache_claim
        jsr volume_probe
        sta volume_tag
        jmp cache_label

; Mounts the volume that the path starts with. Devices that last held a volume of that name are
; tried first, so the others are disturbed only when it has moved.
find_volume
        lda #<path
        sta fs_ent
        lda #>path
        sta fs_ent+1
        jsr name_tag
        jsr @search
        bcc @done
        lda #0
        jsr @search
        bcc @done
        +fs_fail ERR_NO_VOLUME
@search sta search_tag          ; 0 for any
        lda #0
        sta path_at
        sta search_at
@next   ldx search_at
        inc search_at
        jsr fs_nth_device
        bcs @done
        sta fs_device
        tax
        lda search_tag
        beq @mount
        cmp device_tag,x
        bne @next
@mount  +fs_try fs_mount
        bcs @next
        jsr name_matches
        bne @next
        clc
@done   rts
