; Open files. One at a time is selected, and lives in the file_ variables until another is.

; Out: A = the offset of the record after the one at X; carry set if there is none.
next_record
        txa
        clc
        adc #FILE_SIZE
        cmp #FILE_TABLE_SIZE
        rts

; Out: X = the offset of reference number A's record, Y = 0.
record_of
        tay
        lda #0
        clc
@add    adc #FILE_SIZE
        dey
        bne @add
        tax
        rts

; Out: Z set if the record at X belongs to the current volume. Keeps X.
file_is_ours
        lda file_place,x
        cmp fs_device
        bne @done
        lda file_place+1,x
        cmp volume_tag
@done   rts

; Puts the selected file back in its record, leaving none selected.
file_deselect
        lda file_ref
        beq @done
        jsr record_of
@copy   lda file_ref,y
        sta file_ref,x
        inx
        iny
        cpy #FILE_SIZE
        bne @copy
        lda #0
        sta file_ref
@done   rts

; Selects the open file with reference number A, for the routines that need one.
fs_select
        tax
        beq @bad
        cmp file_ref
        beq @place
        cmp #FS_FILES + 1
        bcs @bad
        pha
        jsr file_deselect
        pla
        jsr record_of
        lda file_ref,x
        beq @bad
@copy   lda file_ref,x
        sta file_ref,y
        inx
        iny
        cpy #FILE_SIZE
        bne @copy
@place  ldx #PLACE_SIZE-1
@byte   lda file_place,x
        sta fs_device,x
        dex
        bpl @byte
        rts
@bad    +fs_fail ERR_BAD_REF

; Looks for open files that are the entry just found. Out: carry set if there are any (a volume
; counts as open while any of its files is), A = their access bits, each_ref = the lowest unused
; reference number or 0. Leaves no file selected.
scan_open_files
        jsr file_deselect
        lda #0
        sta step
        sta step+1
        sta each_ref
        lda #FS_FILES
        sta search_at
@file   lda search_at
        jsr record_of
        lda file_ref,x
        bne @open
        lda search_at
        sta each_ref
        bne @next
@open   jsr file_is_ours
        bne @next
        jsr fs_entry_is_volume
        bcs @counts
        lda file_place+2,x
        cmp entry_block
        bne @next
        lda file_place+3,x
        cmp entry_block+1
        bne @next
        lda file_place+4,x
        cmp entry_number
        bne @next
        lda file_access,x
        ora step
        sta step
@counts inc step+1
@next   dec search_at
        bne @file
        lda step+1
        cmp #1
        lda step
        rts

; Describes fs_entry in the file_ variables, with no reference number. No file may be selected.
file_from_entry
        ldx #FILE_SIZE-1
        lda #0
@clear  sta file_ref,x
        dex
        bne @clear
        ldx #PLACE_SIZE-1
@place  lda fs_device,x
        sta file_place,x
        dex
        bpl @place
        ldx #file_mark - file_key - 1
@extent lda fs_entry+ENTRY_KEY,x
        sta file_key,x
        dex
        bpl @extent
        lda fs_entry
        lsr
        lsr
        lsr
        lsr
        cmp #TREE + 1
        bcc @known
        cmp #DIRECTORY
        bcc @unknown
        lda #DIRECTORY
@known  sta file_storage
        rts
@unknown
        +fs_fail ERR_STORAGE_TYPE

; Opens and selects the file that the path names, with as much of the access in A (MAY_READ,
; MAY_WRITE) as it allows. Only readers can share a file. Out: file_ref, file_access, fs_entry.
fs_open
        pha
        jsr fs_find
        jsr fs_entry_is_volume
        bcc @scan
        jsr measure_root
@scan   jsr scan_open_files
        php
        jsr file_from_entry
        lda file_storage
        cmp #DIRECTORY
        beq @read_only
        lda file_key            ; a damaged entry must not lead a write to block 0
        ora file_key+1
        beq @read_only
        lda #MAY_READ | MAY_WRITE
        bne @allowed
@read_only
        lda #MAY_READ
@allowed
        and fs_entry+ENTRY_ACCESS
        sta file_access
        plp
        pla
        and file_access
        sta file_access
        bcc @alone
        ora step                ; the other openers' access
        and #MAY_WRITE
        beq @alone
        jmp file_is_open
@alone  lda fs_level
        sta file_level
        lda each_ref
        sta file_ref
        bne @done
        +fs_fail ERR_TOO_MANY_OPEN
@done   rts

; Copies the selected file's extent to its entry, in the cache, and dates it.
file_store_entry
        jsr fs_read_clock
        jsr entry_get
        and #NAME_MAX
        sta scratch
        lda file_storage
        asl
        asl
        asl
        asl
        ora scratch
        sta (fs_ent),y
        ldy #ENTRY_KEY
@extent lda file_key-ENTRY_KEY,y
        sta (fs_ent),y
        iny
        cpy #ENTRY_CREATED
        bne @extent
        ldy #ENTRY_ACCESS
        lda (fs_ent),y
        ora #NEEDS_BACKUP
        sta (fs_ent),y
        ldy #ENTRY_MODIFIED
@date   lda fs_now-ENTRY_MODIFIED,y
        sta (fs_ent),y
        iny
        cpy #ENTRY_HEADER
        bne @date
        lda #RANK_ENTRY
        jmp cache_change

; Fails if changes to the selected file were lost.
file_check
        bit file_state
        bvs @broken
        rts
@broken +fs_fail ERR_IO

; Prepares to change the selected file. The first change rewrites its entry, so that a
; write-protected disk is reported at once rather than when the cache is flushed.
file_will_change
        jsr file_check
        lda file_access
        and #MAY_WRITE
        bne @may
        jmp no_access
@may    lda file_state
        bne @change
        jsr file_commit
@change lda #FILE_CHANGED | FILE_WRITABLE
        sta file_state
        rts

; Brings the disk up to date with the selected file.
fs_flush
        jsr file_check
        bmi file_commit
        rts

; Writes the file's blocks, and only then its directory entry.
file_commit
        jsr cache_flush
        jsr fs_media_state
        tax
        beq @store
        jsr cache_drop          ; the entry's neighbours may have changed
@store  jsr file_store_entry
        jsr cache_flush
        lda #FILE_WRITABLE
        sta file_state
        rts

; Flushes and closes the selected file. It is closed even if that fails, unless the cause is that
; its disk has been taken out: then the caller can have it put back and try again.
fs_close
        +fs_try fs_flush
        cmp #ERR_SWITCHED
        beq close_failed
file_release
        pha
        jsr fs_on_close
        lda file_ref
        jsr record_of
        tya
        sta file_ref,x
        sta file_ref
        pla
        bne close_failed
        rts
close_failed
        jmp fs_fail

; Closes the selected file whatever happens.
force_close
        +fs_try fs_flush
        bcc file_release
        pha
        jsr cache_abandon
        pla
        bne file_release

; Flushes, or closes, every file opened at fs_level or above, and reports the last error.
fs_flush_all
        lda #<fs_flush
        ldy #>fs_flush
        bne each_file
; As fs_flush_all, but closes the files.
fs_close_all
        lda #<force_close
        ldy #>force_close
each_file
        sta each_action
        sty each_action+1
        jsr file_deselect
        lda #0
        sta each_error
        lda #FS_FILES
        sta each_ref
@file   lda each_ref
        jsr record_of
        lda file_ref,x
        beq @next
        ldy file_level,x
        cpy fs_level
        bcc @next
        jsr fs_select
        lda each_action
        ldy each_action+1
        jsr fs_try
        bcc @next
        sta each_error
@next   dec each_ref
        bne @file
        lda each_error
        bne close_failed
        rts
