; `syscall`: the CFFA1's functions and its ProDOS calls.
!zone apple1_syscall

.API_ARGUMENTS_SIZE = API_ENTRY+2
.FIRST_MLI_CALL = $40
.ERR_BAD_CALL = $01

; Without the project's firmware every call fails. Start-up puts a JMP here if it is there.
MLI     pla
        clc
        adc #3
        tay
        pla
        adc #0
        pha
        tya
        pha
        lda #.ERR_BAD_CALL
        sec
        rts

; syscall(function, arguments). Low numbers are the CFFA1's own functions, whose
; arguments are copied to zero page and back unless their address is 0.
cmd_syscall
        lda ESTKL+1,x
        cmp #.FIRST_MLI_CALL
        bcc +
        jmp mli_syscall
+       jsr pop_word
        +store cursor
        stx site
        ldy #.API_ARGUMENTS_SIZE-1
        lda cursor+1
        beq +
-       lda (cursor),y
        sta API_ADDRESS,y
        dey
        bpl -
+       lda ESTKL,x
        tax
        jsr CFFA1_API
        ldx site
        jsr return_byte
        ldy #.API_ARGUMENTS_SIZE-1
        lda cursor+1
        beq set_brk_handler
-       lda API_ADDRESS,y
        sta (cursor),y
        dey
        bpl -
        bmi set_brk_handler
