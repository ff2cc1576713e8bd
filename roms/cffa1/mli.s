; The way into the file system, and ProDOS's calls by that way.

!zone mli

UNIT           = $10            ; what ON_LINE calls the card
ON_LINE_RECORD = 16

; Runs the routine at Y (high), A (low) under fs_try, and keeps the zero page that the
; file system uses. Returns carry clear and A = 0, or carry set and an error in A.
;
; Nothing calls this firmware at power-on, so ready_mark tells whether its RAM is set up.
; The mark is spoiled during a call: after a Reset in the middle of one, we start afresh.
enter_firmware
        cld
        pha
        tya
        pha
        ldx #ZERO_PAGE_SIZE - 1
-       lda ZERO_PAGE,x
        sta saved_zero_page,x
        dex
        bpl -
        ldx #3
-       lda ready_mark,x
        eor .mark,x
        bne .set_up
        dex
        bpl -
        bmi +
.set_up jsr reinitialise
+       inc ready_mark
        lda prefix_is_set
        bne +
        +fs_try go_to_root
+       pla
        tay
        pla
        jsr fs_try
        tay
        ldx #ZERO_PAGE_SIZE - 1
-       lda saved_zero_page,x
        sta ZERO_PAGE,x
        dex
        bpl -
        ldx #3
-       lda .mark,x
        sta ready_mark,x
        dex
        bpl -
        tya
        rts
.mark   !text "CF-1"

!macro enter_firmware .routine {
        lda #<.routine
        ldy #>.routine
        jsr enter_firmware
}

; Forgets the prefix, the open files and the cache.
reinitialise
        lda #0
        ldx #VARIABLES_END - fs_now - 1
-       sta fs_now,x
        dex
        bpl -
        jmp fs_init

; Makes the card's root directory the prefix.
go_to_root
        jsr .mount
        tay
        iny
        iny
        sty fs_prefix
        sty prefix_is_set
        lda #'/'
        sta fs_prefix+1
        sta fs_prefix,y
        dey
        dey
-       lda (fs_ent),y
        sta fs_prefix+1,y
        dey
        bne -
        rts

; Points fs_ent at the volume's header, and returns the length of its name.
.mount  ldy #0
        sty fs_device
        jsr fs_remount
        ldy #0
        lda (fs_ent),y
        and #NAME_MAX
        rts

; JSR CFFA1_MLI, a call number, the address of a parameter list. Returns the error in A,
; with carry set and Z clear if there is one. Keeps X, Y and the zero page.
mli     stx caller_x
        sty caller_y
        pla
        sta .call
        clc
        adc #3
        tax
        pla
        sta .call+1
        adc #0
        pha
        txa
        pha
        +enter_firmware .run
        ldx caller_x
        ldy caller_y
        ora #0
        rts
.call   = blocks_left           ; no call formats, so it is free

.run    +copy_word .call, fs_mem
        jmp run_call

; The calls that are not the same as the kernel's. Blocks are cached in our own RAM, so
; a file's buffer is never used.
alloc_interrupt
dealloc_interrupt
quit
set_buf
get_buf
        +fs_fail ERR_BAD_CALL

read_block
        lda #BLOCK_READ
        !byte OP_BIT_ABS
write_block
        lda #BLOCK_WRITE
        pha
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

on_line jsr .mount
        pha
        ldy #2
        jsr pointer_parameter
        lda #ON_LINE_RECORD + 1
        ldx #0
        jsr check_bytes
        ldy #1
        lda (list),y
        bne +
        ldy #ON_LINE_RECORD     ; a list of all units ends with a zero
        sta (fs_mem),y
+       ldy #NAME_MAX
-       lda (fs_ent),y
        sta (fs_mem),y
        dey
        bne -
        pla
        ora #UNIT
        sta (fs_mem),y
claim_buffer
        rts
