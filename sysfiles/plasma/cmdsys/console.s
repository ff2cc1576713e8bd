; CMDSYS's console routines, and the printing that the shell shares with them.
; The print_ routines keep X.
!zone console

cmd_putc
        lda ESTKL,x
        inx
        bpl print_char

; Start a new line, unless the last character printed did.
print_fresh_line
        lda last_printed
        cmp #RETURN
        beq .done
cmd_putln
print_return
        lda #RETURN
; Keeps Y too.
print_char
        sta last_printed
        jmp con_put

cmd_puts
        jsr pop_word
; In: Y:A = a string.
print_string
        +store SRC
        ldy #0
        lda (SRC),y
        sta DSTL
-       cpy DSTL
        beq .done
        iny
        lda (SRC),y
        jsr print_char
        jmp -
.done   rts

; Print the text that follows the JSR, as far as a zero.
print_text
        pla
        sta SRCL
        pla
        sta SRCH
.next   inc SRCL
        bne +
        inc SRCH
+       ldy #0
        lda (SRC),y
        beq +
        jsr print_char
        jmp .next
+       lda SRCH
        pha
        lda SRCL
        pha
        rts

cmd_puti
        jsr pop_word
; In: Y:A.
print_signed
        cpy #$80
        bcc print_unsigned
        pha
        lda #'-'
        jsr print_char
        tya
        eor #$FF
        tay
        pla
        eor #$FF
        clc
        adc #1
        bcc print_unsigned
        iny
; Print Y:A in decimal. Uses DST.
print_unsigned
        +store DST
.digits lda #0                  ; divide DST by ten
        ldy #16
-       asl DSTL
        rol DSTH
        rol
        cmp #10
        bcc +
        sbc #10
        inc DSTL
+       dey
        bne -
        pha
        lda DSTL
        ora DSTH
        beq .pulled_digit
        jsr .digits
        jmp .pulled_digit

cmd_puth
        lda ESTKH,x
        jsr print_hex
cmd_putb
        lda ESTKL,x
        inx
; In: A. Keeps Y.
print_hex
        pha
        lsr
        lsr
        lsr
        lsr
        jsr .digit
.pulled_digit
        pla
        and #$0F
.digit  cmp #10
        bcc +
        adc #'A'-'9'-2
+       adc #'0'
        jmp print_char

cmd_getc
        jsr con_get
        and #$7F
        dex
        jmp return_byte

cmd_gets
        lda ESTKL,x
        jsr read_line
        +address INPUT-1
        jmp return_word

; Prompt with A and read a line to INPUT. Keeps X.
read_line
        jsr con_line
        lda #RETURN
        sta last_printed
; Clear bit 7 throughout the line.
strip_line
        ldy INPUT-1
        beq +
-       lda INPUT-1,y
        and #$7F
        sta INPUT-1,y
        dey
        bne -
+       rts
