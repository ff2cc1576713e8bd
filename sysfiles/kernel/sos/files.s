; SOS's file calls: each moves parameters between the caller's list and the file-system core.
; A reference number with bit 7 set belongs to the console.

CONSOLE_REF     = $81
CONSOLE_NEWLINE = 2             ; its control code
HIGHEST_LEVEL   = 3
SECOND_PARAMETER = 3            ; the offset after a path

; CREATE's options and their defaults: type, aux type, storage type, length.
create_defaults
        !byte 0, 0, 0, SEEDLING, 0, 0, 0, 0
CREATE_OPTIONS = * - create_defaults

create
        jsr next_path
        ldx #CREATE_OPTIONS-1
@default
        lda create_defaults,x
        sta record,x
        dex
        bpl @default
        ldy #SECOND_PARAMETER
        lda #CREATE_OPTIONS
        jsr next_options
        jsr load_record
        lda record+7
        beq @fits
        jmp bad_position
@fits   lda #MAY_DESTROY | MAY_RENAME | MAY_WRITE | MAY_READ
        sta fs_new_access
        ldx #3
@option lda record,x
        sta fs_new_type,x
        lda #0
        sta fs_new_created,x
        dex
        bpl @option
        jsr fs_create
        lda fs_new_storage
        cmp #DIRECTORY
        beq @done
        lda record+4            ; a first length costs no blocks until they are written
        ora record+5
        ora record+6
        beq @done
        jsr entry_get
        ldx #2
@length lda record+4,x
        sta fs_entry+ENTRY_EOF,x
        dex
        bpl @length
        jmp entry_store
@done   rts

destroy
        jsr next_path
        jmp fs_destroy

rename
        jsr next_path
        jsr fs_rename_from
        ldy #SECOND_PARAMETER
        jsr next_path
        jmp fs_rename_to

; Where each byte of the file information list is in an entry.
info_fields
        !byte ENTRY_ACCESS, ENTRY_TYPE, ENTRY_AUX, ENTRY_AUX+1, 0
        !byte ENTRY_EOF, ENTRY_EOF+1, ENTRY_EOF+2, 1, ENTRY_BLOCKS, ENTRY_BLOCKS+1
        !byte ENTRY_MODIFIED, ENTRY_MODIFIED+1, ENTRY_MODIFIED+2, ENTRY_MODIFIED+3
INFO_SIZE       = * - info_fields
INFO_STORAGE    = 4
INFO_MODIFIED   = 11

info_parameters
        jsr next_path
        ldy #SECOND_PARAMETER
        lda #INFO_SIZE
        jmp next_clipped_options

get_file_info
        jsr info_parameters
        jsr fs_get_info
        jsr fs_entry_is_volume
        lda #0
        sta fs_entry+1          ; for the fourth byte of the length
        bcc @storage
        sta fs_entry+ENTRY_TYPE
@storage
        ldx #4
@shift  lsr fs_entry
        dex
        bne @shift
        ldy #INFO_SIZE-1
@field  ldx info_fields,y
        lda fs_entry,x
        sta record,y
        dey
        bpl @field
        jmp store_record

set_file_info
        jsr info_parameters
        jsr fs_find
        ldy length
@field  dey
        bmi @store
        cpy #INFO_STORAGE
        bcc @set
        cpy #INFO_MODIFIED
        bcc @field
        lda length
        cmp #INFO_SIZE
        bne @field
@set    ldx info_fields,y
        lda (fs_mem),y
        sta fs_entry,x
        jmp @field
@store  lda fs_entry+ENTRY_ACCESS
        and #RESERVED_ACCESS
        beq @valid
        jmp no_access
@valid  lda fs_entry+ENTRY_ACCESS
        ora #NEEDS_BACKUP
        sta fs_entry+ENTRY_ACCESS
        jmp fs_set_info

volume
        jsr next_device_name
        jsr require_disk
        jsr next_pointer
        ldx device
        jsr mount_device
        tay
        pha
@letter lda (fs_ent),y
        sta (fs_mem),y
        dey
        bne @letter
        pla
        sta (fs_mem),y
        jsr fs_count_free
        ldy #5
        lda fs_total
        ldx fs_total+1
        jsr put_word
        lda fs_free
        ldx fs_free+1
        jmp put_word

; An empty name leaves no prefix.
set_prefix
        jsr next_pointer
        ldy #0
        lda (fs_mem),y
        beq @clear
        iny
        jsr next_path
        jmp fs_store_prefix
@clear  sta fs_prefix
        rts

get_prefix
        jsr next_pointer
        lda fs_prefix
        cmp (list),y
        bcs @small
        tay
@letter lda fs_prefix,y
        sta (fs_mem),y
        dey
        bpl @letter
        rts
@small  +fs_fail ERR_SMALL_BUFFER

OPEN_REF        = 3
OPEN_OPTIONS    = 4             ; access, then a buffer that is not needed here

open
        jsr next_name_parameter
        bne @file
        jsr find_device
        cpx #CONSOLE
        beq open_console
        lda #0
@file   jsr name_to_path
        lda #0
        sta record
        ldy #OPEN_REF+1
        lda #OPEN_OPTIONS
        jsr next_options
        jsr load_record
        lda record
        bne @access
        lda #MAY_READ | MAY_WRITE ; as much as the file allows
@access jsr fs_open
        lda file_access
        eor #$FF
        and record
        bne @denied
        lda file_ref
        ldy #OPEN_REF
        jmp put_byte
@denied lda #ERR_ACCESS
        jmp file_release

open_console
        ldx #0
@next   lda console_levels,x
        beq @free
        inx
        cpx #CONSOLE_REFS
        bne @next
        +fs_fail ERR_DEVICES_FULL
@free   lda fs_level
        sta console_levels,x
        txa
        clc
        adc #CONSOLE_REF
        ldy #OPEN_REF
        jsr put_byte
        jmp console_open

; Takes the reference number that comes first. Out: Y after it; carry clear and the file selected,
; or carry set and X = its index in console_levels.
next_ref
        jsr next_byte
        bmi @console
        jsr fs_select
        ldy #2
        clc
        rts
@console
        sec
        sbc #CONSOLE_REF
        cmp #CONSOLE_REFS
        bcs @bad
        tax
        lda console_levels,x
        beq @bad
        sec
        rts
@bad    +fs_fail ERR_BAD_REF

; The same for a call that only a file can answer.
next_file
        jsr next_ref
        bcs @console
        rts
@console
        +fs_fail ERR_NOT_BLOCK

newline
        jsr next_ref
        bcs @console
        jsr next_byte
        and #$80
        beq @mask
        lda #$FF
@mask   sta file_line_mask
        jsr next_byte
        sta file_line_end
        rts
@console
        jsr next_word
        sta record
        stx record+1
        lda #<record
        ldx #>record
        ldy #2
        jsr kernel_bytes
        lda #CONSOLE_NEWLINE
        jmp console_control

read
        jsr next_ref
        php
        jsr next_buffer
        plp
        bcs @console
        jsr fs_read
        jmp @count
@console
        jsr read_console
@count  ldy #6
; Returns fs_done in the word at offset Y of the list.
put_done
        lda fs_done
        ldx fs_done+1
        jmp put_word

; Reads up to fs_count keys to fs_mem.
read_console
        lda fs_count
        ora fs_count+1
        beq @done
        jsr fs_check_memory
        jmp console_read
@done   rts

write
        jsr next_ref
        php
        jsr next_buffer
        plp
        bcs @console
        jmp fs_write
@console
        jmp console_write

; Reference number 0 means everything at or above the current level.
close
        lda (list),y
        beq close_all
        jsr next_ref
        bcs close_console
        jmp fs_close

close_all
        ldx #CONSOLE_REFS-1
@next   lda console_levels,x
        cmp fs_level
        bcc @keep
        txa
        pha
        jsr close_console
        pla
        tax
@keep   dex
        bpl @next
        jmp fs_close_all

; Frees the console's reference X, and closes it if that was the last.
close_console
        lda #0
        sta console_levels,x
        jsr console_is_open
        bne @done
        jmp console_close
@done   rts

; Out: Z clear if it is. Keeps Y.
console_is_open
        lda #0
        ldx #CONSOLE_REFS
@next   ora console_levels-1,x
        dex
        bne @next
        tax
        rts

flush
        lda (list),y
        beq @all
        jsr next_ref
        bcs @done
        jmp fs_flush
@all    jmp fs_flush_all
@done   rts

set_mark
        jsr position_parameters
        jmp fs_set_mark

set_eof
        jsr position_parameters
        jmp fs_set_eof

; Works out fs_position from a base and an offset: 0 from the start, 1 back from the end,
; 2 on from the mark, 3 back from the mark.
position_parameters
        jsr next_file
        jsr next_byte
        sta length
        ldx #0
@offset jsr next_byte
        sta fs_position,x
        inx
        cpx #3
        bne @offset
        jsr next_byte
        bne @bad
        ldx length
        beq @done
        ldy #0                  ; from file_eof
        dex
        beq @back
        ldy #file_mark - file_eof
        dex
        beq @on
        dex
        bne @bad
@back   sec
        !for .byte, 0, 2 {
                lda file_eof + .byte,y
                sbc fs_position + .byte
                sta fs_position + .byte
        }
        bcc @bad
@done   rts
@on     clc
        !for .byte, 0, 2 {
                lda file_mark + .byte
                adc fs_position + .byte
                sta fs_position + .byte
        }
        bcc @done
@bad    jmp bad_position

get_mark
        jsr next_file
        ldx #file_mark - file_eof
        bne position_result
get_eof
        jsr next_file
        ldx #0
position_result
        lda file_eof,x
        inx
        jsr put_byte
        cpy #5
        bne position_result
        lda #0
        jmp put_byte

set_level
        jsr next_byte
        beq @bad
        cmp #HIGHEST_LEVEL + 1
        bcs @bad
        sta fs_level
        rts
@bad    +fs_fail ERR_LEVEL

get_level
        lda fs_level
        jmp put_byte
