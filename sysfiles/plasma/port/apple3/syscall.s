; `syscall`: a call to SOS.
!zone apple3_syscall

cmd_syscall
        jsr pop_word
        +store .list
        lda ESTKL,x
        sta .number
        brk
.number !byte 0
.list   !word 0
        jmp return_byte
