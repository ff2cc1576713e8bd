; Changing directories: create, destroy, rename, and new file information. Each of these has
; reached the disk when it returns.

; Fails if fs_entry is a volume.
refuse_volume
        jsr fs_entry_is_volume
        bcs @volume
        rts
@volume jmp bad_path

; Writes fs_entry, as changed since fs_find, back to its directory.
fs_set_info
        jsr refuse_volume
entry_store
        jsr entry_get
        jsr entry_copy_out
        jmp cache_commit

; Copies fs_entry to fs_ent.
entry_copy_out
        ldy #ENTRY_SIZE-1
@copy   lda fs_entry,y
        sta (fs_ent),y
        dey
        bpl @copy
        rts

; Creates the file or directory that the path names, as fs_new_access to fs_new_created say.
fs_create
        jsr lookup
        bcs @absent
        jsr refuse_volume
        jmp name_is_taken
@absent lda fs_new_storage
        cmp #DIRECTORY
        beq @room
        cmp #TREE + 1
        lda #ERR_STORAGE_TYPE
        bcs @fail
        lda #SEEDLING
        sta fs_new_storage
@room   bit unused_place+2
        bpl @key
        jsr fs_entry_is_volume
        lda #ERR_ROOT_FULL
        bcc @grow
@fail   jmp fs_fail
@grow   jsr grow_directory
@key    jsr allocate_block
        jsr describe_new_file
        jsr cache_blank
        lda #RANK_DATA
        jsr cache_change
        lda fs_new_storage
        cmp #DIRECTORY
        bne @enter
        jsr write_header
@enter  ldx #0
        lda #1
        ldy #RANK_COUNT_UP
        jsr count_files
        ldx #2
@place  lda unused_place,x
        sta entry_block,x
        dex
        bpl @place
        jmp entry_store

; Fills fs_entry for a new file whose key block is new_block.
describe_new_file
        ldx #ENTRY_SIZE-1
        lda #0
@clear  sta fs_entry,x
        dex
        bne @clear
        lda fs_new_storage
        asl
        asl
        asl
        asl
        sta fs_entry
        lda #<fs_entry
        sta fs_ent
        lda #>fs_entry
        sta fs_ent+1
        jsr store_name
        lda fs_new_type
        sta fs_entry+ENTRY_TYPE
        lda fs_new_access
        ora #NEEDS_BACKUP
        sta fs_entry+ENTRY_ACCESS
        inc fs_entry+ENTRY_BLOCKS
        ldx #1
@words  lda new_block,x
        sta fs_entry+ENTRY_KEY,x
        lda fs_new_aux,x
        sta fs_entry+ENTRY_AUX,x
        lda dir_key,x
        sta fs_entry+ENTRY_HEADER,x
        dex
        bpl @words
        jsr fs_read_clock
        ldx #3
@dates  lda fs_new_created
        ora fs_new_created+1
        cmp #1
        lda fs_now,x
        sta fs_entry+ENTRY_MODIFIED,x
        bcc @now
        lda fs_new_created,x
@now    sta fs_entry+ENTRY_CREATED,x
        dex
        bpl @dates
        rts

; Makes the blank block at fs_buf the first of the new subdirectory in fs_entry.
write_header
        lda #TYPE_DIRECTORY
        sta fs_entry+ENTRY_TYPE
        lda #>512
        sta fs_entry+ENTRY_EOF+1
        jsr point_at_header
        lda #SUBDIRECTORY_HEAD * 16
        sta (fs_ent),y
        jsr store_name
        iny
        lda #SUBDIRECTORY_MARK
        sta (fs_ent),y
        ldy #ENTRY_CREATED
@shared lda fs_entry,y
        sta (fs_ent),y
        iny
        cpy #HEADER_ENTRY_SIZE
        bne @shared
        lda #ENTRY_SIZE
        sta (fs_ent),y
        iny
        lda #ENTRIES_PER_BLOCK
        sta (fs_ent),y
        ldy #HEADER_PARENT
        lda unused_place
        sta (fs_ent),y
        iny
        lda unused_place+1
        sta (fs_ent),y
        iny
        ldx unused_place+2
        inx
        txa
        sta (fs_ent),y
        iny
        lda #ENTRY_SIZE
        sta (fs_ent),y
        rts

; Adds X (high), A (low) to the file count of dir_key, to be written with rank Y.
count_files
        sta step
        stx step+1
        tya
        pha
        lda dir_key
        ldx dir_key+1
        jsr header_get
        ldy #HEADER_FILES
        jsr add_step
        pla
        jmp cache_change

; Adds step to the word at (fs_ent),Y.
add_step
        clc
        lda (fs_ent),y
        adc step
        sta (fs_ent),y
        iny
        lda (fs_ent),y
        adc step+1
        sta (fs_ent),y
        rts

; Appends a block to the subdirectory whose last block is fs_block. Out: unused_place.
grow_directory
        +copy_word fs_block, index_block
        jsr allocate_block
        jsr cache_blank
        ldy #1
@back   lda index_block,y
        sta (fs_buf),y          ; DIR_PREVIOUS
        lda new_block,y
        sta unused_place,y
        dey
        bpl @back
        lda #RANK_DATA
        jsr cache_change
        jsr index_get
        ldy #DIR_NEXT
        lda new_block
        sta (fs_buf),y
        iny
        lda new_block+1
        sta (fs_buf),y
        jsr cache_commit
        ldx #2
@parent lda parent_place,x
        sta entry_block,x
        dex
        bpl @parent
        jsr entry_get
        sty unused_place+2
        sty step+1
        iny
        sty step
        ldy #ENTRY_BLOCKS
        jsr add_step
        asl step
        ldy #ENTRY_EOF+1
        jsr add_step
        jmp cache_commit

; Finds the file that the path names, failing if it lacks the access bit in A or is open.
find_idle
        pha
        jsr fs_find
        jsr scan_open_files
        bcs file_is_open
        pla
        and fs_entry+ENTRY_ACCESS
        beq no_access
        rts

no_access
        +fs_fail ERR_ACCESS
file_is_open
        +fs_fail ERR_FILE_OPEN

; Destroys the file or empty directory that the path names.
fs_destroy
        lda #MAY_DESTROY
        jsr find_idle
        jsr refuse_volume
        jsr file_from_entry
        jsr cache_flush
        lda file_storage
        cmp #DIRECTORY
        bne @remove
        jsr key_chain_start
        ldy #HEADER_FILES
        lda (fs_ent),y
        iny
        ora (fs_ent),y
        bne no_access
@remove jsr entry_get
        tya
        sta (fs_ent),y
        lda #RANK_ENTRY
        jsr cache_change
        lda #$FF
        tax
        ldy #RANK_COUNT_DOWN
        jsr count_files
        jsr cache_flush
        lda file_storage
        cmp #DIRECTORY
        beq @chain
        lda #0
        sta logical
        sta logical+1
        jsr release_tail        ; leaves only the key block
        +copy_word file_key, new_block
        jsr free_block
        jmp cache_flush
@chain  jsr key_chain_start
@block  +copy_word fs_block, new_block
        jsr free_block
        jsr select_new_block
        jsr cache_get
        jsr chain_next
        bcc @block
        jmp cache_flush

; Renaming takes two steps. This one notes the file or volume that the path names.
fs_rename_from
        lda #MAY_RENAME
        jsr find_idle
        ldx #PLACE_SIZE-1
@place  lda fs_device,x
        sta old_place,x
        dex
        bpl @place
        jsr fs_entry_is_volume
        lda dir_key
        ldx dir_key+1
        bcc @note
        lda #0                  ; a volume is in no directory
        tax
@note   sta old_dir_key
        stx old_dir_key+1
        rts

; Gives it the name that the path now ends with. The rest of the path must be as before.
fs_rename_to
        lda old_dir_key
        ora old_dir_key+1
        beq rename_volume
        +fs_try lookup_absent
        sta step
        cmp #ERR_DUPLICATE
        beq @taken
        tax
        bne rename_elsewhere
        beq @check
@taken  jsr fs_entry_is_volume
        bcs rename_elsewhere
@check  ldx #1
@same   lda dir_key,x
        cmp old_dir_key,x
        bne rename_elsewhere
        lda fs_device,x
        cmp old_place,x
        bne rename_elsewhere
        dex
        bpl @same
        lda step
        beq @rename
        ldx #2                  ; only the file itself may have the name already
@itself lda entry_block,x
        cmp old_place+2,x
        bne name_is_taken
        dex
        bpl @itself
@rename jsr rename_old_entry
        ldy #ENTRY_VERSION      ; GS/OS keeps the old name's lower-case flags here
        lda #0
        sta (fs_ent),y
        iny
        sta (fs_ent),y
        iny
        lda (fs_ent),y
        ora #NEEDS_BACKUP
        sta (fs_ent),y
        jsr entry_load
        jsr cache_commit
        lda fs_entry
        cmp #DIRECTORY * 16
        bcc @done
        lda fs_entry+ENTRY_KEY
        ldx fs_entry+ENTRY_KEY+1
        jsr chain_start
        jsr store_name
        jmp cache_commit
@done   rts

rename_elsewhere
        jmp bad_path
name_is_taken
        +fs_fail ERR_DUPLICATE

rename_volume
        ldx path
        lda path+1,x
        bne rename_elsewhere
        +fs_try find_volume
        bcc name_is_taken
        jsr rename_old_entry
        jsr cache_commit
        jmp fs_remount

; Fails unless only the last name of the path is missing.
lookup_absent
        jsr lookup
        bcc name_is_taken
        rts

; Fetches the entry at old_place and gives it the name at path_at. Out: fs_ent.
rename_old_entry
        ldx #PLACE_SIZE-1
@place  lda old_place,x
        sta fs_device,x
        dex
        bpl @place
        jsr entry_get
        jmp store_name
