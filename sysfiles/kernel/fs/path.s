; Path names and the prefix.

; Takes the path at fs_mem (a length, then text in either case, with or without bit 7) for the
; next operation, joining it to the prefix unless it starts with a slash.
fs_set_path
        ldy #0
        lda (fs_mem),y
        beq bad_path
        cmp #FS_PATH_MAX + 1
        bcs bad_path
        sta step
        iny
        ldx #0
        lda (fs_mem),y
        and #$7F
        cmp #'/'
        beq @text
        lda fs_prefix
        beq bad_path
@prefix lda fs_prefix+1,x
        sta path,x
        inx
        cpx fs_prefix
        bne @prefix
@text   cpx #FULL_PATH_MAX
        bcs bad_path
        lda (fs_mem),y
        and #$7F
        cmp #'a'
        bcc @keep
        and #$DF
@keep   sta path,x
        inx
        iny
        dec step
        bne @text
        cmp #'/'                ; a closing slash is allowed
        bne @end
        dex
        beq bad_path
@end    lda #0
        sta path,x
        ; Backwards, replace each slash by the length of the name after it.
@name   ldy #0
@letter dex
        lda path,x
        cmp #'/'
        beq @slash
        iny
        cmp #'.'
        beq @letter
        cmp #'0'
        bcc bad_path
        cmp #'9' + 1
        bcc @letter
        cmp #'A'
        bcc bad_path
        cmp #'Z' + 1
        bcc @letter
        bcs bad_path
@slash  lda path+1,x            ; a name starts with a letter, so it is not empty
        cmp #'A'
        bcc bad_path
        cpy #NAME_MAX + 1
        bcs bad_path
        tya
        sta path,x
        txa
        bne @name
        rts

bad_path
        +fs_fail ERR_BAD_PATH

; Makes the path the prefix, provided that it names a directory.
fs_set_prefix
        jsr fs_find
        lda fs_entry
        cmp #DIRECTORY * 16
        bcs fs_store_prefix
        +fs_fail ERR_STORAGE_TYPE

; Makes the path the prefix without looking at any disk.
fs_store_prefix
        ldx #0
@length txa
        sec
        adc path,x
        tax
        lda path,x
        bne @length
        cpx #FS_PATH_MAX
        bcs bad_path
        inx
        stx fs_prefix
@copy   lda path-1,x
        cmp #NAME_MAX + 1
        bcs @letter
        lda #'/'
@letter sta fs_prefix,x
        dex
        bne @copy
        rts

; Out: X = where the name after path_at starts; Z set if there is none.
next_name
        lda path_at
        tax
        sec
        adc path,x
        tax
        lda path,x
        rts

; Out: Z set if the entry at fs_ent has the name at path_at.
name_matches
        ldy #0
        lda (fs_ent),y
        and #NAME_MAX
        ldx path_at
        cmp path,x
        bne @done
        sta scratch
@letter iny
        inx
        lda (fs_ent),y
        cmp path,x
        bne @done
        dec scratch
        bne @letter
@done   rts

; Gives the entry at fs_ent the name at path_at, keeping its storage type.
store_name
        ldy #0
        lda (fs_ent),y
        and #$F0
        ldx path_at
        ora path,x
        sta (fs_ent),y
        and #NAME_MAX
        sta scratch
@letter iny
        inx
        lda path,x
        dec scratch
        bpl @store
        lda #0
@store  sta (fs_ent),y
        cpy #NAME_MAX
        bne @letter
        rts
