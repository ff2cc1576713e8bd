; The devices, and SOS's device calls. Callers number devices from 1; here they start at 0, and
; the disks come first so that the file system can use the same numbers.

CONSOLE         = FS_DEVICES
DEVICES         = CONSOLE + 1

; A device's name, padded, then the start of its D_INFO list.
!macro device .slot, .unit, .type {
        !align 15, 12, 0
        !byte .slot, .unit, .type, 1
}
DEVICE_SIZE     = 16
DEVICE_INFO     = 12
TYPE_FLOPPY     = $E1           ; block, writable, removable
TYPE_FIXED      = $D1
TYPE_CONSOLE    = $61           ; writable, readable

        !align 15, 0, 0
device_table
        !text 3, ".D1"
        +device 0, 0, TYPE_FLOPPY
        !text 3, ".D2"
        +device 0, 1, TYPE_FLOPPY
        !text 3, ".D3"
        +device 0, 2, TYPE_FLOPPY
        !text 3, ".D4"
        +device 0, 3, TYPE_FLOPPY
        !text 8, ".PROFILE"
        +device 1, 0, TYPE_FIXED
        !text 9, ".PROFILE2"
        +device 1, 1, TYPE_FIXED
        !text 9, ".PROFILE3"
        +device 2, 0, TYPE_FIXED
        !text 9, ".PROFILE4"
        +device 2, 1, TYPE_FIXED
        !text 8, ".CONSOLE"
        +device 0, 0, TYPE_CONSOLE
!if * - device_table != DEVICES * DEVICE_SIZE { !error "a device is missing from the table" }

; Out: X = the offset of `device` in the table. Keeps Y.
device_offset
        lda device
        asl
        asl
        asl
        asl
        tax
        rts

; Finds the device that name starts with. Out: X and device; length = that of its name.
find_device
        lda #DEVICES-1
        sta device
@next   jsr device_offset
        lda device_table,x
        sta length
        tay
        cpy name
        beq @compare
        bcs @other
        lda name+1,y
        cmp #'/'
        bne @other
@compare
        ldy #0
@letter iny
        inx
        lda name,y
        cmp device_table,x
        bne @other
        cpy length
        bne @letter
        ldx device
        rts
@other  dec device
        bpl @next
no_such_device
        +fs_fail ERR_DEVICE_NAME

; Takes the first parameter as a device's whole name. Out: X and device.
next_device_name
        jsr next_name_parameter
        jsr find_device
        lda length
        cmp name
        bne no_such_device
        ldy #SECOND_PARAMETER
        rts

; Takes the next parameter as a device number. Out: X and device; carry set for the console.
next_device
        jsr next_byte
        tax
        dex
        cpx #DEVICES
        bcs @bad
        stx device
        cpx #CONSOLE
        rts
@bad    +fs_fail ERR_DEVICE_NUMBER

; The same, but the console must be open.
next_open_device
        jsr next_device
        bcc @done
        jsr console_is_open
        bne @done
        +fs_fail ERR_NOT_OPEN
@done   rts

; Fails unless device X is a disk.
require_disk
        cpx #CONSOLE
        bcs @console
        rts
@console
        +fs_fail ERR_NOT_BLOCK

; Mounts the volume in device X. Out: fs_ent at its header; A = the length of its name.
mount_device
        stx fs_device
        +fs_try fs_mount
        bcs @failed
        ldy #0
        lda (fs_ent),y
        and #NAME_MAX
        rts
@failed cmp #ERR_NOT_PRODOS
        beq @report
        lda #ERR_NO_VOLUME
@report jmp fs_fail

get_dev_num
        jsr next_device_name
        inx
        txa
        jmp put_byte

; Slot, unit, type, subtype, a spare byte, blocks, maker and version.
D_INFO_SIZE     = 11
D_INFO_BLOCKS   = 5
D_INFO_VERSION  = 9

d_info
        jsr next_device
        jsr next_pointer
        jsr device_offset
        lda device_table,x
        sta length
        ldy #0
@letter lda device_table,x
        sta (fs_mem),y
        inx
        iny
        dec length
        bpl @letter
        ldy #4
        lda #D_INFO_SIZE
        jsr next_clipped_options
        jsr device_offset
        ldy #0
@byte   lda #0
        cpy #DEVICE_SIZE - DEVICE_INFO
        bcs @store
        lda device_table+DEVICE_INFO,x
@store  sta record,y
        inx
        iny
        cpy #D_INFO_SIZE
        bne @byte
        lda #>$1000
        sta record+D_INFO_VERSION+1
        ldx device
        cpx #CONSOLE
        beq @done
        lda #D_INFO_BLOCKS
        cmp length
        bcs @done
        stx fs_device
        jsr disk_size
        sta record+D_INFO_BLOCKS
        stx record+D_INFO_BLOCKS+1
@done   jmp store_record

d_read
        jsr next_open_device
        bcs @console
        lda #BLOCK_READ
        jsr move_blocks
        jmp @count
@console
        jsr next_buffer
        jsr read_console
@count  ldy #8
        jmp put_done

d_write
        jsr next_open_device
        lda #BLOCK_WRITE
        bcc move_blocks
        jsr next_buffer
        jmp console_write

; Reads or writes, as A says, the whole blocks that the rest of the list describes.
move_blocks
        sta direction
        stx fs_device
        jsr next_buffer
        jsr next_word
        sta fs_block
        stx fs_block+1
        lda fs_count+1
        and #1
        ora fs_count
        bne @uneven
        jsr fs_check_memory
        jsr fs_forget_device
@block  lda fs_done+1
        cmp fs_count+1
        beq @done
        lda direction
        ldx #fs_mem
        jsr device_io
        inc fs_done+1
        inc fs_done+1
        inc fs_mem+1
        inc fs_mem+1
        jsr fs_mem_moved
        inc fs_block
        bne @block
        inc fs_block+1
        jmp @block
@done   rts
@uneven +fs_fail ERR_BYTE_COUNT

; Takes the list that follows a status or control code. Out: A = the code.
request_parameters
        jsr next_byte
        pha
        jsr next_pointer
        lda #$FF
        tax
        jsr start_count
        pla
        rts

; A disk answers only code 0: an idle status, or a reset that has nothing to do.
d_status
        jsr next_open_device
        bcs @console
        jsr request_parameters
        bne bad_code
        jmp give_byte
@console
        jsr request_parameters
        jmp console_status

d_control
        jsr next_open_device
        bcs @console
        jsr next_byte
        bne bad_code
        rts
@console
        jsr request_parameters
        jmp console_control

bad_code
        +fs_fail ERR_BAD_CODE
