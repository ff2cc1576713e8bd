; The MLI's file calls: each moves parameters between the caller's list and the file-system core.
; The dispatcher has already taken the path or selected the file that comes first in the list.

; Offsets in the lists of CREATE, SET_FILE_INFO and GET_FILE_INFO.
INFO_ACCESS   = 3
INFO_STORAGE  = 7
INFO_MODIFIED = 10
INFO_CREATED  = 14
CREATE_END    = 12

; Where each byte of that list, from INFO_ACCESS on, is in an entry.
info_fields
        !byte ENTRY_ACCESS, ENTRY_TYPE, ENTRY_AUX, ENTRY_AUX+1, 0, ENTRY_BLOCKS, ENTRY_BLOCKS+1
        !byte ENTRY_MODIFIED, ENTRY_MODIFIED+1, ENTRY_MODIFIED+2, ENTRY_MODIFIED+3
        !byte ENTRY_CREATED, ENTRY_CREATED+1, ENTRY_CREATED+2, ENTRY_CREATED+3
INFO_END = * - info_fields + INFO_ACCESS

create
        ldy #INFO_ACCESS
@copy   lda (list),y
        sta fs_new_access-INFO_ACCESS,y
        iny
        cpy #CREATE_END
        bne @copy
        jmp fs_create

rename
        jsr fs_rename_from
        ldy #3
        jsr path_parameter
        jmp fs_rename_to

get_file_info
        jsr fs_get_info
        ldx #4
@shift  lsr fs_entry            ; to the storage type alone
        dex
        bne @shift
        ldy #INFO_END-1
@copy   ldx info_fields-INFO_ACCESS,y
        lda fs_entry,x
        sta (list),y
        dey
        cpy #INFO_ACCESS
        bcs @copy
        rts

set_file_info
        jsr fs_find
        ldy #INFO_ACCESS
        lda (list),y
        and #RESERVED_ACCESS
        beq @valid
        jmp no_access
@valid  ldx #INFO_STORAGE
        jsr @fields
        ldy #INFO_MODIFIED
        lda (list),y
        iny
        ora (list),y
        beq @now
        dey
        ldx #INFO_CREATED
        jsr @fields
        beq @backup
@now    jsr fs_read_clock
        ldx #3
@date   lda fs_now,x
        sta fs_entry+ENTRY_MODIFIED,x
        dex
        bpl @date
@backup lda backup_done
        and #NEEDS_BACKUP
        eor #NEEDS_BACKUP
        ora fs_entry+ENTRY_ACCESS
        sta fs_entry+ENTRY_ACCESS
        jmp fs_set_info
@fields stx scratch             ; from offset Y up to X
@field  ldx info_fields-INFO_ACCESS,y
        lda (list),y
        sta fs_entry,x
        iny
        cpy scratch
        bne @field
        rts

; An empty name, or a slash alone, leaves no prefix.
set_prefix
        jsr pointer_parameter
        ldy #0
        lda (fs_mem),y
        beq @clear
        cmp #1
        bne @set
        iny
        lda (fs_mem),y
        and #$7F
        eor #'/'
        beq @clear
@set    jsr fs_set_path
        jsr fs_set_prefix
        lda fs_prefix
@clear  sta fs_prefix
        sta prefix_is_set
        rts

get_prefix
        jsr pointer_parameter
        lda prefix_is_set       ; programs clear the prefix by clearing this
        bne @length
        sta fs_prefix
@length ldx fs_prefix
        inx
        txa
        ldx #0
        jsr check_bytes
        ldy fs_prefix
@copy   lda fs_prefix,y
        sta (fs_mem),y
        dey
        bpl @copy
        rts

open
        lda #MAY_READ | MAY_WRITE
        jsr fs_open
        ldx #3
        +fs_try claim_buffer
        bcs @undo
        ldy #5
        lda file_ref
        sta (list),y
        rts
@undo   jmp file_release

newline
        ldy #2
        lda (list),y
        sta file_line_mask
        iny
        lda (list),y
        sta file_line_end
        rts

read
        jsr transfer_parameters
        +fs_try fs_read
        jmp transfer_result
write
        jsr transfer_parameters
        +fs_try fs_write
; Reports the bytes moved, then the error in A if there is one.
transfer_result
        tax
        ldy #6
        lda fs_done
        sta (list),y
        iny
        lda fs_done+1
        sta (list),y
        txa
        jmp fs_fail

; Takes a READ's or WRITE's buffer and fs_count from the list.
transfer_parameters
        ldy #2
        jsr pointer_parameter
        lda (list),y
        sta fs_count
        iny
        lda (list),y
        sta fs_count+1
        rts

; Reference number 0 means every file at or above the current level.
close
        lda (list),y
        beq @all
        jsr fs_select
        jmp fs_close
@all    jmp fs_close_all

flush
        lda (list),y
        beq @all
        jsr fs_select
        jmp fs_flush
@all    jmp fs_flush_all

set_mark
        jsr position_parameter
        jmp fs_set_mark

set_eof
        jsr position_parameter
        jmp fs_set_eof

; Takes fs_position from the list. Keeps X.
position_parameter
        ldy #4
@copy   lda (list),y
        sta fs_position-2,y
        dey
        cpy #2
        bcs @copy
        rts

get_mark
        ldx #file_mark - file_eof
        bne position_result
get_eof
        ldx #0
position_result
        ldy #2
@copy   lda file_eof,x
        sta (list),y
        inx
        iny
        cpy #5
        bne @copy
        rts
