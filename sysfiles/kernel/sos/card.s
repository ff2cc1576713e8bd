; The driver for the block cards in slots 1 and 2, each with two ATA drives.

!source "roms/inc/ata.inc"

; Indexed by slot x 16.
CARD_DATA_HIGH  = $C080         ; read after the low byte, written before it
CARD_MASK_READS = $C081         ; hides an indexed store's dummy read from the drive
CARD_PASS_READS = $C082
CARD            = $C088

; Moves fs_block of fs_device through rom_pointer, as rom_command says.
; Out: carry set and A = error.
card_io
        jsr card_select
        bcs @done
        lda fs_block
        sta CARD+ATA_LBA0,x
        lda fs_block+1
        sta CARD+ATA_LBA1,x
        lda rom_command
        cmp #BLOCK_WRITE
        beq @write
        lda #ATA_READ
        jsr card_command
        bcc card_take_block
@failed lda #ERR_IO
        sec
@done   rts
@write  lda #ATA_WRITE
        jsr card_command
        bcs @unwritable
        lda CARD_MASK_READS,x
        jsr @page
        jsr @page
        lda CARD_PASS_READS,x
        jsr card_wait
        bcc @done
@unwritable
        lda CARD+ATA_ERROR,x
        cmp #ATA_PROTECTED
        bne @failed
        lda #ERR_PROTECTED
        rts
@page   ldy #0
@word   lda (rom_pointer),y
        pha
        iny
        lda (rom_pointer),y
        sta CARD_DATA_HIGH,x
        pla
        sta CARD+ATA_DATA,x
        iny
        bne @word
        inc rom_pointer+1
        rts

; Takes the drive's 512 bytes to rom_pointer, which moves on. Keeps X and the carry.
card_take_block
        jsr @page
@page   ldy #0
@words  !for .word, 1, 2 {
                lda CARD+ATA_DATA,x
                sta (rom_pointer),y
                iny
                lda CARD_DATA_HIGH,x
                sta (rom_pointer),y
                iny
        }
        bne @words
        inc rom_pointer+1
        rts

; Selects the drive for fs_device, and a count of one block.
; Out: X = slot x 16; carry set and A = error if the drive or the card is absent.
card_select
        ldx fs_device
        lda @drives - FIRST_CARD_DRIVE,x
        ldy @slots - FIRST_CARD_DRIVE,x
        pha
        tya
        tax
        pla
        sta CARD+ATA_SELECT,x
        lda #1
        sta CARD+ATA_COUNT,x
        lsr
        sta CARD+ATA_LBA2,x
        ora CARD+ATA_LBA2,x     ; an empty slot does not remember what is stored in it
        bne @absent
        lda CARD+ATA_COUNT,x
        cmp #1
        bne @absent
        jsr card_wait
        asl
        bcs @absent
        bmi @done               ; ATA_READY
@absent lda #ERR_NO_DEVICE
        sec
@done   rts
@drives !byte ATA_MASTER, ATA_SLAVE, ATA_MASTER, ATA_SLAVE
@slots  !byte $10, $10, $20, $20

; Starts command A. Out: as card_wait.
card_command
        sta CARD+ATA_STATUS,x
; Waits until the drive is not busy. Out: A = its status; carry set if it failed or never answers.
; Keeps X.
card_wait
        ldy #0
        sty scratch
@look   lda CARD+ATA_STATUS,x
        bpl @idle
        dey
        bne @look
        dec scratch
        bne @look
        sec
        rts
@idle   tay
        lsr                     ; ATA_FAILED
        tya
        rts

; Out: X (high), A (low) = the blocks in fs_device, at most 65,535; 0 if there is no drive.
card_size
        jsr card_select
        bcs @none
        lda #ATA_IDENTIFY
        jsr card_command
        bcs @none
        lda #0
        sta io_x_byte
        sta rom_pointer
        lda #>FS_SPARE_BUFFER
        sta rom_pointer+1
        jsr card_take_block
        lda @size+2
        ora @size+3
        bne @most
        lda @size
        ldx @size+1
        rts
@most   lda #$FF
        tax
        rts
@none   lda #0
        tax
        rts
@size = FS_SPARE_BUFFER + 2 * ATA_SIZE_WORD
