; The disk drivers, as the file-system core's hooks (see fs/fs.s): four floppy drives, through the
; ROM, and the block cards.

; The core's hook: see sysfiles/kernel/fs/fs.s.
fs_block_io
        sta rom_command
        lda 0,x
        sta rom_buffer
        sta rom_pointer
        lda 1,x
        sta rom_buffer+1
        sta rom_pointer+1
        lda KERNEL_X_BYTES+1,x
        sta io_x_byte
        ldx fs_device
        cpx #FIRST_CARD_DRIVE
        bcc @floppy
        jmp card_io
@floppy stx rom_drive
        stx last_floppy
        lda fs_block
        cmp #<DISK_BLOCKS
        lda fs_block+1
        sbc #>DISK_BLOCKS
        lda #ERR_BLOCK_NUMBER
        bcs @done
        lda #FLOPPY_SLOT
        sta rom_slot
        php
        sei
        lda ENVIRONMENT
        pha
        ora #ENV_1_MHZ | ENV_ROM
        sta ENVIRONMENT
        lda fs_block
        ldx fs_block+1
        jsr ROM_BLOCK_IO
        tax
        pla
        sta ENVIRONMENT
        bcs @failed
        plp
        clc
@done   rts
@failed plp
        cpx #ERR_NO_DEVICE
        beq @report
        ldx #ERR_IO
        lda rom_command
        cmp #BLOCK_WRITE
        bne @report
        lda DISK_LOAD+FLOPPY_SLOT
        lda DISK_READ+FLOPPY_SLOT
        ldy DISK_SHIFT+FLOPPY_SLOT
        asl
        bcc @report
        ldx #ERR_PROTECTED
@report txa
        sec
        rts
!if * > ROM_START { !error "this code would vanish behind the ROM" }

; Out: X (high), A (low) = the blocks in fs_device.
disk_size
        lda fs_device
        cmp #FIRST_CARD_DRIVE
        bcs @card
        lda #<DISK_BLOCKS
        ldx #>DISK_BLOCKS
        rts
@card   jmp card_size

; A floppy whose data latch is still changing has not stopped, so it has not been swapped.
fs_media_state
        lda #MEDIA_SHARED
        ldx fs_device
        cpx #FIRST_CARD_DRIVE
        bcs @done
        cpx last_floppy
        bne @unknown
        ldy #32
        ldx DISK_SHIFT+FLOPPY_SLOT
        lda #MEDIA_UNCHANGED
@look   cpx DISK_SHIFT+FLOPPY_SLOT
        bne @done
        dey
        bne @look
@unknown
        lda #MEDIA_UNKNOWN
@done   rts

; first_device, then the others, with the floppy drives last as they are slow to answer.
fs_nth_device
        lda first_device
        dex
        bmi @found
        ldy #0
@next   cpy #FS_DEVICES
        bcs @done
        tya
        eor #FIRST_CARD_DRIVE
        iny
        cmp first_device
        beq @next
        dex
        bpl @next
@found  clc
@done   rts
!if FS_DEVICES != 2 * FIRST_CARD_DRIVE { !error "the EOR swaps two equal halves" }

; Files have no buffers of their own to free.
fs_on_close
        rts
