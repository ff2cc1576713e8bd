; Firmware for the block card: a ProDOS driver for two ATA drives behind the CFFA2's
; registers. It runs in any slot, so it has branches but no jumps or calls of its own.

!source "roms/inc/layout.inc"
!source "roms/inc/monitor.inc"
!source "roms/inc/ata.inc"

; Indexed by slot * 16.
DATA_HIGH  = $C080              ; read after the low byte, written before it
MASK_READS = $C081              ; hides an indexed store's dummy read from the drive
PASS_READS = $C082
ATA        = $C088

BOOT_BLOCK = $0800

        * = $C700

; The operands are a disk controller's signature. Our kernel knows the card by the first eight opcodes.
        cpx #$20
        ldy #$00
        cpx #$03
        cpx #$3C
        sty DRIVER_BUFFER
        sty DRIVER_BLOCK
        sty DRIVER_BLOCK+1
        iny
        sty DRIVER_COMMAND
        jsr IORTS
        tsx
        ldy #>BOOT_BLOCK
        sty DRIVER_BUFFER+1
        lda STACK,x
        pha                     ; the driver returns to `loaded`
        asl
        asl
        asl
        asl
        sta DRIVER_UNIT
        lda #<(loaded - 1)
        pha

; Performs DRIVER_COMMAND. Returns carry clear and A = 0, or carry set and an error in A.
; DRIVER_STATUS returns the number of blocks in X (low) and Y (high).
driver  lda DRIVER_UNIT
        and #$70
        tax
-       lda #ATA_MASTER
        bit DRIVER_UNIT
        bpl +
        lda #ATA_SLAVE
+       sta ATA + ATA_SELECT,x
        lda ATA + ATA_STATUS,x
        bmi -                   ; busy for a moment after power-on, and deaf
        asl
        bpl no_device

        lda DRIVER_BLOCK
        sta ATA + ATA_LBA0,x
        lda DRIVER_BLOCK+1
        sta ATA + ATA_LBA1,x
        lda #1
        sta ATA + ATA_COUNT,x
        lsr
        sta ATA + ATA_LBA2,x
        lda #ATA_IDENTIFY
        ldy DRIVER_COMMAND
        beq +
        lda #ATA_READ
        dey
        beq +
        lda #ATA_WRITE
        dey
        bne success             ; a drive needs no formatting
+       sta ATA + ATA_STATUS,x
-       lda ATA + ATA_STATUS,x
        bmi -
        lsr
        bcs failure
        lda DRIVER_COMMAND
        beq size
        lsr                     ; Y is 0, and carry changes on the second page
        bcs read

        lda MASK_READS,x
write   lda (DRIVER_BUFFER),y
        pha
        iny
        lda (DRIVER_BUFFER),y
        sta DATA_HIGH,x
        pla
        sta ATA + ATA_DATA,x
        iny
        bne write
        bcs +
        inc DRIVER_BUFFER+1
        sec
        bcs write
+       lda PASS_READS,x

finish  dec DRIVER_BUFFER+1
-       lda ATA + ATA_STATUS,x
        bmi -
        lsr
        bcs failure
success lda #0
        clc
        rts

failure lda ATA + ATA_ERROR,x
        asl
        bpl +
        lda #DRIVER_PROTECTED
        !byte OP_BIT_ABS
+       lda #DRIVER_IO_ERROR
        !byte OP_BIT_ABS
no_device
        lda #DRIVER_NO_DEVICE
        sec
        rts

read    !for .word, 1, 2 {
                lda ATA + ATA_DATA,x
                sta (DRIVER_BUFFER),y
                lda DATA_HIGH,x
                iny
                sta (DRIVER_BUFFER),y
                iny
        }
        bne read
        bcc finish
        inc DRIVER_BUFFER+1
        clc
        bcc read

; Picks the size out of the drive's description. ProDOS counts to 65,535 at most.
size    lda ATA + ATA_DATA,x
        cpy #ATA_SIZE_WORD
        bne +
        pha
        lda DATA_HIGH,x
        pha
        iny
        lda ATA + ATA_DATA,x
        beq +
        pla
        pla
        lda #$FF
        pha
        pha
+       iny
        bne size
        pla
        tay
        pla
        tax
        bcs success

; A is 0 unless the read failed. A boot block starts with 1, or with 0.
loaded  ora BOOT_BLOCK
        lsr
        bne +
        jmp BOOT_BLOCK + 1      ; with X = slot * 16
+       jmp SLOOP

        +at $C7FC
        !word 0                 ; the size comes from DRIVER_STATUS
        !byte %00011111         ; two drives; format, write, read and status
        !byte <driver
