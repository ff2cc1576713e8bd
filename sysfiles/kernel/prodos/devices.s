; Block devices, reached through the global page's tables so that programs can add their own.

ON_LINE_RECORD = 16

no_device
        lda #ERR_NO_DEVICE
        sec
        rts

; Out: A = the unit of fs_device, which is also noted as the last one used; Y = its offset in
; drivers. Keeps X.
current_unit
        lda fs_device
        asl
        tay
        asl
        asl
        asl
        sta last_unit
        rts

; Out: A = the device for unit A. Keeps X and Y.
device_of_unit
        lsr
        lsr
        lsr
        lsr
        rts

; The hooks of the file-system core; see fs/fs.s.
fs_block_io
        sta DRIVER_COMMAND
        lda 0,x
        sta DRIVER_BUFFER
        lda 1,x
        sta DRIVER_BUFFER+1
        +copy_word fs_block, DRIVER_BLOCK
        jsr current_unit
        sta DRIVER_UNIT
        lda drivers,y
        sta fs_vector
        lda drivers+1,y
        sta fs_vector+1
        cmp card_page
        bne use_driver
        lda DRIVER_COMMAND
        lsr                     ; BLOCK_READ
        bcc use_driver

!source "sysfiles/kernel/prodos/card.s"

; A floppy that has not stopped turning has not been swapped. Other devices may be changed by
; their host at any time.
fs_media_state
        jsr current_unit
        ldx drivers+1,y
        cpx #>floppy_driver
        bne @other
        ldx drivers,y
        cpx #<floppy_driver
        bne @other
        jsr floppy_is_turning
        lda #MEDIA_UNCHANGED
        bcs @done
        lda #MEDIA_UNKNOWN
@done   rts
@other  lda #MEDIA_SHARED
        rts

; The core's hook: see sysfiles/kernel/fs/fs.s.
fs_nth_device
        stx scratch
        lda last_device
        sec
        sbc scratch
        sec
        bmi @done
        tax
        lda units,x
        jsr device_of_unit
        clc
@done   rts

read_block
        lda #BLOCK_READ
        bne block_call
write_block
        lda #BLOCK_WRITE
block_call
        pha
        lda (list),y
        jsr device_of_unit
        sta fs_device
        iny
        jsr pointer_parameter
        lda (list),y
        sta fs_block
        iny
        lda (list),y
        sta fs_block+1
        lda #<BLOCK_BYTES
        ldx #>BLOCK_BYTES
        jsr check_bytes
        jsr fs_forget_device
        pla
        ldx #fs_mem
        jmp device_io

; Describes one unit, or with unit 0 all of them, with zeros in the unused records.
on_line
        ldy #2
        jsr pointer_parameter
        ldy #1
        lda (list),y
        jsr device_of_unit
        beq @all
        sta fs_device
        lda #ON_LINE_RECORD
        ldx #0
        jsr check_bytes
        jsr describe_device
        jmp fs_fail
@all    sta on_line_at
        ldx #>256
        jsr check_bytes
        lda #0
        tay
@clear  sta (fs_mem),y
        iny
        bne @clear
@next   ldx on_line_at
        inc on_line_at
        jsr fs_nth_device
        bcs @end
        sta fs_device
        jsr describe_device
        lda fs_mem
        clc
        adc #ON_LINE_RECORD
        sta fs_mem
        bcc @next
        inc fs_mem+1
        bne @next
@end    rts

; Writes the record for fs_device at fs_mem: unit + name length and the name, or unit and error.
; Out: A = the error, or 0.
describe_device
        +fs_try fs_remount
        pha
        ldy #1
        sta (fs_mem),y
        lda #0
        bcs @unit
        ldy #NAME_MAX
@letter lda (fs_ent),y
        sta (fs_mem),y
        dey
        bne @letter
        lda (fs_ent),y
        and #NAME_MAX
@unit   sta scratch
        jsr current_unit
        ora scratch
        ldy #0
        sta (fs_mem),y
        pla
        rts
