; From an MLI call's number and parameter list to its routine. The CFFA1 firmware shares this.

; What to do with the first parameter before running a call. The rest of the byte is its count.
TAKES_PATH      = %10000000
TAKES_FILE      = %01000000
COUNT_BITS      = %00001111

; The call number of each of the first few calls; the file calls follow in order.
other_calls
        !byte MLI_ALLOC_INTERRUPT, MLI_DEALLOC_INTERRUPT, MLI_QUIT
        !byte MLI_READ_BLOCK, MLI_WRITE_BLOCK, MLI_GET_TIME
OTHER_CALLS = * - other_calls

!macro call .shape, .routine {
        !byte .shape
        !word .routine - 1
}
CALL_SIZE = 3

calls   +call 2, alloc_interrupt
        +call 1, dealloc_interrupt
        +call 4, quit
        +call 3, read_block
        +call 3, write_block
        +call 0, fs_read_clock
        +call 7 | TAKES_PATH, create
        +call 1 | TAKES_PATH, fs_destroy
        +call 2 | TAKES_PATH, rename
        +call 7 | TAKES_PATH, set_file_info
        +call 10 | TAKES_PATH, get_file_info
        +call 2, on_line
        +call 1, set_prefix
        +call 1, get_prefix
        +call 3 | TAKES_PATH, open
        +call 3 | TAKES_FILE, newline
        +call 4 | TAKES_FILE, read
        +call 4 | TAKES_FILE, write
        +call 1, close
        +call 1, flush
        +call 2 | TAKES_FILE, set_mark
        +call 2 | TAKES_FILE, get_mark
        +call 2 | TAKES_FILE, set_eof
        +call 2 | TAKES_FILE, get_eof
        +call 2 | TAKES_FILE, set_buf
        +call 2 | TAKES_FILE, get_buf
FILE_CALLS = (* - calls) / CALL_SIZE - OTHER_CALLS

; Runs the call described at fs_mem + 1.
run_call
        ldy #3
        lda (fs_mem),y
        sta list+1
        dey
        lda (fs_mem),y
        sta list
        dey
        lda (fs_mem),y
        cmp #MLI_CREATE
        bcs @file
        ldx #OTHER_CALLS-1
@other  cmp other_calls,x
        beq @known
        dex
        bpl @other
        bmi @unknown
@file   sbc #MLI_CREATE
        cmp #FILE_CALLS
        bcs @unknown
        adc #OTHER_CALLS
        tax
@known  stx scratch
        txa
        asl
        adc scratch
        tax
        lda calls+2,x           ; the RTS below, or that of the routine jumped to, goes there
        pha
        lda calls+1,x
        pha
        lda calls,x
        beq @done
        sta scratch
        and #COUNT_BITS
        ldy #0
        cmp (list),y
        bne @miscounted
        iny
        bit scratch
        bmi path_parameter
        bvc @done
        lda (list),y
        jmp fs_select
@done   rts
@unknown
        +fs_fail ERR_BAD_CALL
@miscounted
        +fs_fail ERR_PARAMETERS

; Takes the path that the parameter at offset Y points to.
path_parameter
        jsr pointer_parameter
        jmp fs_set_path

; Puts the parameter at offset Y in fs_mem, and moves Y past it.
pointer_parameter
        lda (list),y
        sta fs_mem
        iny
        lda (list),y
        sta fs_mem+1
        iny
        rts
