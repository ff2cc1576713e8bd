; The end of start-up on every machine. It lies in the heap, and runs once.
!zone greeting

; Set syspath from the prefix.
find_libraries
        jsr os_get_prefix
; Set it from `path`.
libraries_in_path
        +set subject, .libraries
        jsr extend_path
        +set SRC, path
        +set DST, syspath
        jmp copy_string
.libraries
        !text 4, "SYS/"

; Say what this is, then run the file AUTORUN or say what to type.
greet   jsr reset_shell
        jsr print_text
!if PLASMA_DIALECT = 1 {
        !text "PLASMA 1.2"
} else {
        !text "PLASMA 2.20"
}
        !text " FOR THE APPLE ", 0
        +address machine_name
        jsr print_string
        jsr print_return
        +address .autorun
        jsr set_path
        jsr find_scratch
        jsr os_open
        bcs .no_autorun
        ldx scratch_page
        dex
        stx DSTH
        stx cursor+1
        lda #0
        sta DSTL
        sta cursor
        tay
-       sta (cursor),y
        iny
        bne -
        jsr os_header
        jsr os_close
        ldy #0
-       lda (cursor),y
        and #$7F
        cmp #' '
        bcc +
        sta INPUT,y
        iny
        cpy #LINE_MAX
        bcc -
+       sty INPUT-1
        jmp execute_line

.no_autorun
        ldx #STACK_EMPTY
        jsr cmd_heapavail
        jsr pop_word
        jsr print_unsigned
        jsr print_text
        !text " BYTES FREE", RETURN, RETURN
        !text "TRY +HELLO, OR TYPE ? FOR HELP.", RETURN, RETURN, 0
        jmp prompt

.autorun
        !text 7, "AUTORUN"
