; $FD8B: characters and numbers.

!zone output

; CROUT1: blanks the rest of the row, then CROUT: prints Return.
        +at CROUT1
        jsr CLREOL
        +here CROUT
        lda #KEY_RETURN
        bne COUT

; PRA1, PRYX2: start a line with the address in A1, or in Y and X, and a dash.
        +here PRA1
        ldx A1
        ldy A1+1
        +here PRYX2
        jsr CROUT
        jsr PRNTYX
        lda #HI + '-'
        ldy #0
        beq COUT

; XAM: shows memory from A1 to A2.
        +at XAM
        jmp examine

; Stores key A at IN,X and echoes it. The right arrow stands for the character under
; the cursor.
accept_character
        cmp #KEY_RIGHT
        bne +
        jsr pick_character
+       sta IN,x
        jsr COUT
        cpx #LONG_LINE
        bcc .return
        jmp BELL
.return rts

; Stops with a message if Y (low) and A (high) is an address inside BASIC that is none of its
; entry points. Keeps Y.
!if HAS_BASIC {
check_call
        cmp #>BASIC_START
        bcc .return
        ldx #TOOL_CHECK
        jsr call_tool
        beq .return
        jmp not_offered
}

; PRBYTE: prints A as two hexadecimal digits. PRHEX: its low digit. Keep X and Y.
        +at PRBYTE
        pha
        jsr high_half
        jsr PRHEXZ
        pla
        +run_on_to PRHEX
        and #$0F
        +here PRHEXZ
        cmp #10
        bcc +
        adc #'A' - '9' - 2
+       adc #HI + '0'
; COUT: sends A to the output hook.
        +here COUT
        jmp (CSW)

; COUT1: the screen's output hook. COUTZ: the same without INVFLG. Keep A, X and Y.
        +here COUT1
        cmp #KEY_SPACE
        bcs .glyph
        +run_on_to COUTZ
        jmp .any_character

.glyph
!if IS_65C02 { +if_wide wide_output_hook }
        pha
!if IS_IIE = 0 {
        cmp #HI + $60           ; the II has no lower case
        bcc +
        and #%11011111
+
}
        and INVFLG
        sty YSAV1
        ldy CH
        sta (BAS),y
        iny
        sty CH
        cpy WNDWDTH
        bcs .wrap
.done   ldy YSAV1
        pla
        rts
.wrap   jsr CR
        jmp .done

; IDROUTINE: only a IIGS clears carry here.
        +at IDROUTINE
        rts

.any_character
        sty YSAV1
        pha
        jsr VIDWAIT
        jmp .done
