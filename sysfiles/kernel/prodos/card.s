; Reads from our own block card. Its firmware must store through a pointer, and code in RAM need
; not, which saves a fifth of the time. Writes, and reads that fail, are left to the firmware.

; Indexed by slot x 16.
ATA_DATA_HIGH   = $C080         ; read after the low byte
ATA             = $C088

; Takes a block driver's arguments, with the firmware's driver in fs_vector.
card_read
        lda DRIVER_UNIT
        and #SLOT_BITS
        tax
        lda #ATA_MASTER
        bit DRIVER_UNIT
        bpl @select
        lda #ATA_SLAVE
@select sta ATA + ATA_SELECT,x
        lda ATA + ATA_STATUS,x
        asl
        bcs use_driver          ; busy
        bpl use_driver          ; absent
        lda DRIVER_BLOCK
        sta ATA + ATA_LBA0,x
        lda DRIVER_BLOCK+1
        sta ATA + ATA_LBA1,x
        lda #1
        sta ATA + ATA_COUNT,x
        lsr
        sta ATA + ATA_LBA2,x
        lda #ATA_READ
        sta ATA + ATA_STATUS,x
        jsr card_wait
        bcs use_driver
        jsr card_take_block
        bcs use_driver
        rts
use_driver
        jmp (fs_vector)
