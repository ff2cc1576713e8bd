; The block driver, and the hooks through which the file-system core reaches it.

!zone driver

EIGHT_BIT_DATA = 1
SIZE_BYTE      = 2 * ATA_SIZE_WORD

; Performs DRIVER_COMMAND. Returns carry clear and A = 0, or carry set and an error in A.
; DRIVER_STATUS returns the number of blocks in X (low) and Y (high).
driver  jsr .wait
        lda #ATA_MASTER
        sta ATA + ATA_SELECT
        lda #ATA_READY
        and ATA + ATA_STATUS
        beq .no_device
        lda #EIGHT_BIT_DATA
        sta ATA + ATA_ERROR
        lda #ATA_FEATURE
        jsr .command
        ldx #1
        stx ATA + ATA_COUNT
        ldy #0
        sty ATA + ATA_LBA2
        lda DRIVER_BLOCK+1
        sta ATA + ATA_LBA1
        lda DRIVER_BLOCK
        sta ATA + ATA_LBA0
        ldx DRIVER_COMMAND
        beq .size
        dex
        beq .read
        dex
        bne .io_error

        lda #ATA_WRITE
        jsr .command
        bcs .failed
        jsr .write_page
        inc DRIVER_BUFFER+1
        jsr .write_page
.finish dec DRIVER_BUFFER+1
        jsr .wait
        bcs .failed
        lda #0
        rts

.read   lda #ATA_READ
        jsr .command
        bcs .failed
        jsr .read_page
        inc DRIVER_BUFFER+1
        jsr .read_page
        beq .finish

.failed lda #DRIVER_PROTECTED
        bit ATA + ATA_ERROR
        bvs +                   ; ATA_PROTECTED
.io_error
        lda #DRIVER_IO_ERROR
+       sec
        rts
.no_device
        lda #DRIVER_NO_DEVICE
        sec
        rts

; Picks the size out of the drive's description. ProDOS counts to 65,535 at most.
.size   lda #ATA_IDENTIFY
        jsr .command
        bcs .failed
        ldx #SIZE_BYTE
        jsr .discard
        lda ATA + ATA_DATA
        pha
        ldy ATA + ATA_DATA
        lda ATA + ATA_DATA
        ora ATA + ATA_DATA
        beq +
        pla
        lda #$FF
        pha
        tay
+       ldx #256 - SIZE_BYTE - 4
        jsr .discard
        jsr .discard
        pla
        tax
        lda #0
        rts

; Throws away X bytes, or 256. Returns X = 0.
.discard
        bit ATA + ATA_DATA
        dex
        bne .discard
        rts

.read_page
        lda ATA + ATA_DATA
        sta (DRIVER_BUFFER),y
        iny
        bne .read_page
        rts

.write_page
        lda (DRIVER_BUFFER),y
        sta ATA + ATA_DATA
        iny
        bne .write_page
        rts

; Gives command A. Returns, with carry set on failure, once the drive is not busy.
.command
        sta ATA + ATA_STATUS
.wait   lda ATA + ATA_STATUS
        bmi .wait
        lsr
        rts

; The core's hooks start here; sysfiles/kernel/fs/fs.s has their contracts.
fs_block_io
        sta DRIVER_COMMAND
        lda 0,x
        sta DRIVER_BUFFER
        lda 1,x
        sta DRIVER_BUFFER+1
        +copy_word fs_block, DRIVER_BLOCK
        jmp driver

; The card may be changed by its host at any time.
fs_media_state
        lda #MEDIA_SHARED
        rts

fs_nth_device
        lda #0
        cpx #FS_DEVICES
fs_read_clock
fs_mem_moved
fs_on_close
        rts

; Fails unless X (high), A (low) bytes at fs_mem are the program's.
check_bytes
        sta fs_count
        stx fs_count+1
; The same for fs_count bytes: they must miss the stack and our own RAM.
fs_check_memory
        lda fs_mem+1
        cmp #>INPUT_LINE
        bcc .bad_buffer
        lda fs_mem
        clc
        adc fs_count
        tay
        lda fs_mem+1
        adc fs_count+1
        bcs .bad_buffer
        cpy #1
        sbc #0                  ; the page of the last byte
        cmp #>RAM
        bcc +
        lda fs_mem+1
        cmp #>RAM_END
        bcc .bad_buffer
+       rts
.bad_buffer
        +fs_fail ERR_BAD_BUFFER
