; Where the selected file's blocks are: finding, adding and releasing them. An index block holds
; 256 block numbers, low bytes in its first page and high bytes in its second.

; Fetches index_block.
index_get
        lda index_block
        ldx index_block+1
        jmp cache_get_ax

; Starts a walk along the selected directory.
key_chain_start
        lda file_key
        ldx file_key+1
        jmp chain_start

; Follows pointer Y of the key block. Out: as index_follow.
key_follow
        +copy_word file_key, fs_block
; Makes fs_block the index_block and follows its pointer Y.
; Out: fs_block, and Z set if that is a hole.
index_descend
        +copy_word fs_block, index_block
; Follows pointer Y of index_block, leaving that block at fs_buf and Y in pointer_at.
index_follow
        sty pointer_at
        jsr index_get
        ldy pointer_at
        lda (fs_buf),y
        sta fs_block
        inc fs_buf+1
        lda (fs_buf),y
        dec fs_buf+1
        sta fs_block+1
        ora fs_block
        rts

; Sets pointer Y of the block at fs_buf to X (high), A (low).
index_set
        sta (fs_buf),y
        inc fs_buf+1
        txa
        sta (fs_buf),y
        dec fs_buf+1
        rts

; Out: A = the least storage type that reaches block `logical`.
storage_needed
        lda #TREE
        ldx logical+1
        bne @done
        lda #SAPLING
        ldx logical
        bne @done
        lda #SEEDLING
@done   rts

; Finds the block at the mark. Out: logical; fs_block, and Z set if that is a hole.
file_map
        lda file_mark+2
        lsr
        sta logical+1
        lda file_mark+1
        ror
        sta logical
; The same, for the block that logical already names.
map_logical
        +copy_word file_physical, fs_block
        ora fs_block
        beq @look
        lda logical
        cmp file_logical
        bne @look
        lda logical+1
        cmp file_logical+1
        beq remember_block
@look   lda file_storage
        cmp #DIRECTORY
        beq map_directory
        jsr storage_needed
        cmp file_storage
        beq @within
        bcc @within
        lda #0
        sta fs_block
        sta fs_block+1
        rts
@within +copy_word file_key, fs_block
        lda file_storage
        cmp #SAPLING
        bcc remember_block
        beq @sapling
        ldy logical+1
        jsr index_descend
@sapling
        ldy logical
        jsr index_descend
; Notes that block `logical` is at fs_block. Out: Z set if that is a hole.
remember_block
        +copy_word logical, file_logical
        +copy_word fs_block, file_physical
        ora fs_block
        rts

; Walks to block `logical` of a directory, from the last block mapped (in fs_block) if that comes
; before it.
map_directory
        lda fs_block
        ora fs_block+1
        beq @start
        lda logical
        cmp file_logical
        lda logical+1
        sbc file_logical+1
        bcc @start
        +copy_word file_logical, chain_length
        jsr cache_get
        jmp @walk
@start  jsr key_chain_start
@walk   lda chain_length
        cmp logical
        lda chain_length+1
        sbc logical+1
        bcs remember_block
        jsr chain_next
        bcc @walk
        jmp bad_directory

; Allocates a block to the file. Out: new_block and fs_block.
file_allocate
        jsr allocate_block
        inc file_blocks
        bne @done
        inc file_blocks+1
@done   rts

; The same, as an empty index block at fs_buf.
file_allocate_index
        jsr file_allocate
        jsr cache_blank
        lda #RANK_INDEX
        jmp cache_change

; Fills the hole that file_map found, adding index blocks as needed. Out: fs_block.
file_extend
        jsr storage_needed
        cmp file_storage
        bcc @deep
        beq @deep
        jsr file_allocate_index ; a new top, above the old one
        lda file_key
        ldx file_key+1
        ldy #0
        jsr index_set
        +copy_word new_block, file_key
        inc file_storage
        lda file_storage
        cmp #TREE
        bne file_extend
        lda #RANK_MASTER
        jsr cache_change
@deep   +copy_word file_key, index_block
        lda file_storage
        cmp #TREE
        bne @data
        ldy logical+1
        jsr index_follow
        bne @index
        jsr file_allocate_index
        ldy logical+1
        lda #RANK_MASTER
        jsr @link
@index  +copy_word fs_block, index_block
@data   jsr file_allocate
        ldy logical
        lda #RANK_INDEX
        jsr @link
        jmp remember_block
@link   pha                     ; pointer Y of index_block to new_block, with rank A
        jsr index_follow
        lda new_block
        ldx new_block+1
        jsr index_set
        pla
        jsr cache_change
        jmp select_new_block

; Cuts the file's blocks back to its end, and clears the rest of the last one so that the file
; reads as zeros if it grows again. The shorter entry reaches the disk before anything is freed.
file_shrink
        jsr file_commit
        jsr file_will_change
        lda file_eof            ; the block of the last byte
        cmp #1
        lda file_eof+1
        sbc #0
        tay
        lda file_eof+2
        sbc #0
        bcs @last
        lda #0
        tay
@last   lsr
        sta logical+1
        tya
        ror
        sta logical
        jsr release_tail
        jsr clear_past_end
        jmp file_commit

; Clears what follows the end of the file in its last block, `logical`.
clear_past_end
        lda file_eof+1
        and #1
        ora file_eof
        bne @partial
        lda file_eof+1
        ora file_eof+2
        bne @done
@partial
        jsr map_logical
        beq @done
        jsr cache_get
        lda #RANK_DATA
        jsr cache_change
        ldy file_eof
        lda file_eof+1
        lsr
        lda #0
        bcs @upper
        jsr @clear
@upper  inc fs_buf+1
@clear  sta (fs_buf),y
        iny
        bne @clear
@done   rts

; Frees every block after block `logical`, and index blocks that are then not needed.
; A file with no reference number is being destroyed and has no entry to keep up to date.
release_tail
        lda #0
        sta file_physical
        sta file_physical+1
        lda file_storage
        cmp #SAPLING
        beq @sapling
        bcs @tree
        rts
@tree   lda #127
        sta master_at
@branch ldy master_at
        cpy logical+1
        beq @last_branch
        jsr key_follow
        beq @next
        lda #0
        jsr release_pointers
        ldy master_at
        jsr key_follow
        lda #RANK_MASTER
        jsr release_pointer
@next   dec master_at
        bpl @branch
@last_branch
        jsr key_follow
        jmp @leaves
@sapling
        lda logical+1
        bne @done
        +copy_word file_key, fs_block
@leaves ldx logical
        inx
        beq @lower
        txa
        jsr release_pointers
@lower  jsr storage_needed
        cmp file_storage
        bcs @done
        ldy #0
        jsr key_follow
        beq @done
        +copy_word file_key, new_block
        +copy_word fs_block, file_key
        dec file_storage
        jsr count_one_fewer
        lda file_ref
        beq @free
        jsr file_store_entry
@free   jsr free_block
        jmp @lower
@done   rts

; Frees the data blocks that index block fs_block lists from pointer A on.
release_pointers
        sta index_at
        +copy_word fs_block, index_block
@next   ldy index_at
        jsr index_follow
        beq @hole
        lda #RANK_INDEX
        jsr release_pointer
@hole   inc index_at
        bne @next
        rts

; Clears the pointer just followed, with rank A, and frees its block.
release_pointer
        jsr cache_change
        lda #0
        tax
        jsr index_set
        +copy_word fs_block, new_block
        jsr count_one_fewer
        jmp free_block

; Takes one from file_blocks. Keeps X and Y.
count_one_fewer
        lda file_blocks
        bne @low
        dec file_blocks+1
@low    dec file_blocks
        rts
