; The disk drivers, as the file-system core's hooks (see fs/fs.s): two floppy drives, through the
; ROM, and the two drives of the block card.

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
        bcs card_io
        stx rom_drive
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
        pla
        sta ENVIRONMENT
        bcs @failed
        plp
        clc
@done   rts
@failed plp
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

card_io
        jsr card_select
        bcs @done
        ldx fs_block+1
        ldy fs_block
        lda rom_command
        cmp #BLOCK_WRITE
        beq @write
        lda #ATA_READ
        jsr ata_start
        bcs @unreadable
        jsr ata_take_block
        clc
@done   rts
@write  lda #ATA_WRITE
        jsr ata_start
        bcs @unwritable
        jsr @page
        jsr @page
        jsr ata_wait
        bcc @done
@unwritable
        lda ATA_ERROR
        cmp #ATA_PROTECTED
        bne @unreadable
        lda #ERR_PROTECTED
        rts
@unreadable
        lda #ERR_IO
        sec
        rts
@page   ldy #0
@word   lda (rom_pointer),y     ; the card takes a word's high byte first
        tax
        iny
        lda (rom_pointer),y
        sta ATA_DATA_HIGH
        stx ATA_DATA
        iny
        bne @word
        inc rom_pointer+1
        rts

; Selects the drive for fs_device. Out: carry set and A = error if it, or the card, is absent.
card_select
        lda #ATA_MASTER
        ldx fs_device
        cpx #FIRST_CARD_DRIVE
        beq @select
        ora #ATA_SLAVE_BIT
@select sta ATA_DRIVE
        ldx #$5A                ; an empty slot does not remember what is stored in it
        stx ATA_COUNT
        lda #$FF - $5A
        sta ATA_BLOCK
        cpx ATA_COUNT
        bne @absent
        jsr ata_wait
        and #ATA_BUSY | ATA_READY
        cmp #ATA_READY
        clc
        beq @done
@absent lda #ERR_NO_DEVICE
        sec
@done   rts

IDENTITY_BLOCKS = 120           ; four bytes

; Out: X (high), A (low) = the blocks in fs_device, or 0 if there is no drive.
disk_size
        lda fs_device
        cmp #FIRST_CARD_DRIVE
        lda #<DISK_BLOCKS
        ldx #>DISK_BLOCKS
        bcc @done
        jsr card_select
        bcs @none
        lda #ATA_IDENTIFY
        jsr ata_start
        bcs @none
        lda #0
        sta io_x_byte
        sta rom_pointer
        lda #>FS_SPARE_BUFFER
        sta rom_pointer+1
        jsr ata_take_block
        lda FS_SPARE_BUFFER+IDENTITY_BLOCKS+2
        ora FS_SPARE_BUFFER+IDENTITY_BLOCKS+3
        bne @most
        lda FS_SPARE_BUFFER+IDENTITY_BLOCKS
        ldx FS_SPARE_BUFFER+IDENTITY_BLOCKS+1
@done   rts
@most   lda #$FF
        tax
        rts
@none   lda #0
        tax
        rts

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
        lda #MEDIA_STEADY
@look   cpx DISK_SHIFT+FLOPPY_SLOT
        bne @done
        dey
        bne @look
@unknown
        lda #MEDIA_UNKNOWN
@done   rts

; first_device, then the others, with the floppy drives last as an empty one is slow to answer.
fs_nth_device
        lda first_device
        dex
        bmi @found
        ldy #0
@next   cpy #FS_DEVICES
        bcs @done
        lda @order,y
        iny
        cmp first_device
        beq @next
        dex
        bpl @next
@found  clc
@done   rts
@order  !byte FIRST_CARD_DRIVE, FIRST_CARD_DRIVE + 1, 0, 1

; Files have no buffers of their own to free.
fs_on_close
        rts
