; The shell's command that starts a SYSTEM program. Any other file is left to a module.
!zone apple2_run_system

; "-NAME ARGUMENT". A program that takes an argument starts with a JMP, two
; bytes of .TAKES_ARGUMENT, the size of a buffer and the buffer.
.TAKES_ARGUMENT = $EE
.INFO_TYPE = 4
run_system
        tya
        pha
        jsr word_to_path
        lda #10
        sta INPUT
        +set INPUT+1, path
        +mli MLI_GET_FILE_INFO, INPUT
        bcs .fail
        ldx INPUT+.INFO_TYPE
        inx
        bne .launch
        lda #>FILE_BUFFER
        sta scratch_page
        jsr os_open
        bcs .fail
        lda #ERR_NO_MEMORY
        cpy #>(FRAMES_TOP-SYSTEM_START)
        bcs .fail
        jsr .forget_modules
        +set DST, SYSTEM_START
        jsr os_load
        bcc +
.fail   jmp fail
+       jsr os_close
        pla
        tay
        jsr next_word
        beq .start
        cmp SYSTEM_START+5
        bcs .start
        lda #.TAKES_ARGUMENT
        cmp SYSTEM_START+3
        bne .start
        cmp SYSTEM_START+4
        bne .start
-       lda INPUT,x
        sta SYSTEM_START+6,x
        dex
        bpl -
.start  +set BRKV, OLDBRK
        +address VECTOR_RESTART
        jsr set_reset_vector
        +select_firmware
        ldx #$FF
        txs
        jmp SYSTEM_START

.launch +set subject, .launcher
        jmp run_library
.launcher
        !text 6, "LAUNCH"

; Reading the program overwrites the heap, even if it then fails.
.forget_modules
        +set heap, HEAP_START
        +set symbols_tail, builtin_tail
        jmp cut_symbols
