; Following a path through directories.

DIRECTORY_BLOCKS_MAX = $1400    ; enough for 65,535 files: a longer chain is a loop

entry_offsets
        !for .n, 0, ENTRIES_PER_BLOCK - 1 { !byte <(DIR_FIRST_ENTRY + .n * ENTRY_SIZE) }
FIRST_UPPER_ENTRY = 7           ; the first that starts in the block's second page

; Fetches the directory block of the entry last found and points fs_ent at the entry.
entry_get
        lda entry_block
        ldx entry_block+1
        jsr cache_get_ax
        ldx entry_number
        bpl point_at_entry
; Fetches directory block X (high), A (low) and points fs_ent at its header.
header_get
        jsr cache_get_ax
; point_at_entry, for the first entry.
point_at_header
        ldx #0
; Points fs_ent at entry X of the block at fs_buf. Out: A = its first byte, Y = 0. Keeps X.
point_at_entry
        lda entry_offsets,x
        sta fs_ent
        cpx #FIRST_UPPER_ENTRY
        lda fs_buf+1
        adc #0
        sta fs_ent+1
        ldy #0
        lda (fs_ent),y
        rts

; Copies the entry at fs_ent to fs_entry, and takes fs_block as its block.
entry_load
        +copy_word fs_block, entry_block
        ldy #ENTRY_SIZE-1
@copy   lda (fs_ent),y
        sta fs_entry,y
        dey
        bpl @copy
        rts

; Starts a walk along the directory whose first block is X (high), A (low). Out: as header_get.
chain_start
        ldy #0
        sty chain_length
        sty chain_length+1
        jsr header_get
        cmp #SUBDIRECTORY_HEAD * 16
        bcc bad_directory
        rts

; Moves from the directory block at fs_buf to the next one, counting in chain_length.
; Out: carry set, and fs_block unchanged, if it was the last.
chain_next
        inc chain_length
        bne @link
        inc chain_length+1
        lda chain_length+1
        cmp #>DIRECTORY_BLOCKS_MAX
        bcs bad_directory
@link   ldy #DIR_NEXT+1
        lda (fs_buf),y
        tax
        dey
        ora (fs_buf),y
        sec
        beq @done
        lda (fs_buf),y
        jsr cache_get_ax
        clc
@done   rts

bad_directory
        +fs_fail ERR_BAD_DIRECTORY

; Finds the file that the path names. Out: fs_entry. A volume comes as its header, with the type
; and key block of a directory filled in.
fs_find
        jsr lookup
        bcs @missing
        rts
@missing
        +fs_fail ERR_NO_FILE

; As fs_find, but if only the last name is missing, returns with carry set, path_at at that name,
; and dir_key, parent_place and unused_place describing its directory.
lookup
        jsr find_volume
        jsr entry_load
        ldx #0
        stx entry_number
        stx fs_entry+ENTRY_KEY+1
        lda #ROOT_BLOCK
        sta fs_entry+ENTRY_KEY
        lda #TYPE_DIRECTORY
        sta fs_entry+ENTRY_TYPE
@descend
        jsr next_name
        clc
        beq @done
        stx path_at
        lda fs_entry
        cmp #DIRECTORY * 16
        bcc @no_directory
        ldx #2
@parent lda entry_block,x
        sta parent_place,x
        dex
        bpl @parent
        jsr search_directory
        bcc @descend
        jsr next_name
        bne @no_directory
        sec
@done   rts
@no_directory
        +fs_fail ERR_NO_DIRECTORY

; Searches the directory described by fs_entry for the name at path_at. It stops early once it has
; seen every file and a vacancy. Out: carry clear and fs_entry; or carry set, and then fs_block is
; the directory's last block if there was no vacancy.
search_directory
        lda fs_entry+ENTRY_KEY
        ldx fs_entry+ENTRY_KEY+1
        sta dir_key
        stx dir_key+1
        jsr chain_start
        ldy #HEADER_FILES
        lda (fs_ent),y
        sta files_left
        iny
        lda (fs_ent),y
        sta files_left+1
        lda #$FF
        sta unused_place+2
        ldx #1
@entry  stx entry_number
        jsr point_at_entry
        cmp #SEEDLING * 16
        bcc @unused
        jsr name_matches
        beq @found
        lda files_left
        bne @count
        dec files_left+1
@count  dec files_left
        jmp @next
@unused bit unused_place+2
        bpl @next
        stx unused_place+2
        +copy_word fs_block, unused_place
@next   lda unused_place+2
        and #$80
        ora files_left
        ora files_left+1
        sec
        beq @done
        ldx entry_number
        inx
        cpx #ENTRIES_PER_BLOCK
        bcc @entry
        jsr chain_next
        ldx #0
        bcc @entry
        rts
@found  jsr entry_load
        clc
@done   rts

; Out: carry set if fs_entry is a volume.
fs_entry_is_volume
        lda fs_entry
        cmp #VOLUME_HEAD * 16
        rts

; As fs_find, but a volume gets its size as aux type, its blocks in use and its directory's length.
fs_get_info
        jsr fs_find
        jsr fs_entry_is_volume
        bcc @done
        jsr measure_root
        jsr fs_count_free
        sec
        lda fs_total
        sta fs_entry+ENTRY_AUX
        sbc fs_free
        sta fs_entry+ENTRY_BLOCKS
        lda fs_total+1
        sta fs_entry+ENTRY_AUX+1
        sbc fs_free+1
        sta fs_entry+ENTRY_BLOCKS+1
        ldx #3
@date   lda fs_entry+ENTRY_CREATED,x
        sta fs_entry+ENTRY_MODIFIED,x
        dex
        bpl @date
@done   rts

; Puts the length of the volume directory, which no entry records, in fs_entry.
measure_root
        lda #ROOT_BLOCK
        ldx #0
        stx fs_entry+ENTRY_EOF
        jsr chain_start
@walk   jsr chain_next
        bcc @walk
        lda chain_length
        asl
        sta fs_entry+ENTRY_EOF+1
        lda chain_length+1
        rol
        sta fs_entry+ENTRY_EOF+2
        rts
