; Reading from the block card in slot 1, for the boot block and the kernel.

; Starts command A on block X (high), Y (low) of the selected drive. Out: as ata_wait.
ata_start
        sty ATA_BLOCK
        stx ATA_BLOCK+1
        ldx #0
        stx ATA_BLOCK+2
        inx
        stx ATA_COUNT
        sta ATA_COMMAND
; Waits until the drive is not busy. Out: A = its status; carry set if it failed or never answers.
ata_wait
        ldx #0
        ldy #0
@look   lda ATA_STATUS
        bpl @idle
        dex
        bne @look
        dey
        bne @look
        sec
        rts
@idle   tax
        lsr                     ; ATA_FAILED
        txa
        rts

; Takes the drive's 512 bytes to rom_pointer, which moves on.
ata_take_block
        jsr @page
@page   ldy #0
@word   lda ATA_DATA
        sta (rom_pointer),y
        iny
        lda ATA_DATA_HIGH
        sta (rom_pointer),y
        iny
        bne @word
        inc rom_pointer+1
        rts
