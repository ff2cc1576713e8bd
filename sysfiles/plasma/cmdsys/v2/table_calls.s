; The routines that 2.x adds to the cmdsys table. The machine supplies the macro os_call, and
; ProDOS and SOS give these calls the same numbers.
!zone table_calls

.OPEN  = $C8
.READ  = $CA
.WRITE = $CB
.CLOSE = $CC

; sysopen(path): the reference, or 0.
cmd_sysopen
        jsr pop_word
        +store .path
        lda #0
        sta .opened
        dex
        +os_call .OPEN, .open_list
        sta system_error
        lda .opened
        jmp return_byte

; sysclose(reference): the error.
cmd_sysclose
        lda ESTKL,x
        sta .closing
        +os_call .CLOSE, .close_list
        sta system_error
        jmp return_byte

; sysread(reference, buffer, size): the bytes read.
cmd_sysread
        lda #4
        jsr .fill_transfer_list
        +os_call .READ, .transfer_list
.moved  sta system_error
        +load .count_moved
        jmp return_word

; syswrite(reference, buffer, size): the bytes written.
cmd_syswrite
        lda #4-FAR_CODE
        jsr .fill_transfer_list
        +os_call .WRITE, .transfer_list
!if FAR_CODE {
        bne .moved              ; SOS writes all or nothing, and does not count
        +move .count_moved, .count
        lda #0
}
        jmp .moved

; In: A = the number of parameters. Pops all but one argument.
.fill_transfer_list
        sta .transfer_list
        jsr pop_word
        +store .count
        jsr pop_word
        +store .buffer
        lda ESTKL,x
        sta .reference
        +set .count_moved, 0
        rts

; lookupsym(name as a DCI string): its value, or 0.
cmd_lookupsym
        jsr pop_word
        +store cursor
        stx ESP
        ldy #0
        jsr read_name
        jsr find_symbol
        ldx ESP
        dex
        +load value
        bcc +
        lda #0
        tay
+       jmp return_word

!if RUNS_SYSTEM {
; sysexec(path). It does not return: if the program cannot be started, the module fails.
cmd_sysexec
        jsr pop_word
        +store SRC
        +set DST, INPUT
        +set subject, INPUT
        jsr copy_string
        ldy #0
        sty cmdline             ; the caller's words are not for the program
        jmp run_system
}

.open_list
        !byte 3+FAR_CODE
.path   !word 0
!if FAR_CODE {
.opened !byte 0, 0, 0, 0
} else {
        !word FILE_BUFFER
.opened !byte 0
}
.close_list
        !byte 1
.closing
        !byte 0
.transfer_list
        !byte 0
.reference
        !byte 0
.buffer !word 0
.count  !word 0
.count_moved
        !word 0
