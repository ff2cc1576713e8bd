; $FA40: interrupts and reset.

!zone interrupts

FLAG_BREAK = $10

; IRQ: enters the handler at IRQLOC with every register intact and A also in SAVED_A.
        +at IRQ
        sta SAVED_A
        pla
        pha
        and #FLAG_BREAK
        beq .hardware
        lda SAVED_A
        +run_on_to BREAK
; BREAK: saves the registers, sets PC to the BRK's address + 2 and jumps through BRKV.
        plp
        jsr SAVE
        jmp .enter_break
.hardware
        jmp .enter_irq

; OLDBRK: the default for BRKV. Shows where the program stopped and enters the monitor.
        +at OLDBRK
        +jump_low report_break

        +at RESET
        +jump_low reset

.enter_irq
        lda SAVED_A
        jmp (IRQLOC)

.enter_break
        pla
        tay
        pla
        sty PC
        sta PC+1
        ldy SAVED_Y
        jmp (BRKV)

; Moves a window of any size up one row. Keeps X.
scroll_window
        lda WNDTOP
.row    pha
        jsr VTABZ
        sta BAS2
        lda BAS+1
        sta BAS2+1
        pla
        tay
        iny
        cpy WNDBTM
        bcs .last
        tya
        pha
        jsr VTABZ
        jsr copy_row
        pla
        bne .row
.last   jmp finish_scroll

; PWRUP: starts as at power-on.
        +at PWRUP
        +jump_low power_up

; Copies the window's width from the row at BAS to the row at BAS2.
copy_row
        ldy WNDWDTH
-       dey
        lda (BAS),y
        sta (BAS2),y
        tya
        bne -
        rts

; SLOOP: where a card with nothing to boot resumes the search of the slots.
        +at SLOOP
        +jump_low boot_next_slot

finish_scroll
        ldy #0
        jsr CLEOLZ
        jmp VTAB

; REGDSP, RGDSP1: show the saved registers, on a new line or on this one.
        +at REGDSP
        jsr CROUT
        +here RGDSP1
        jmp show_registers

; Acts on control character A, or stores any other. Keeps X.
put_character
        cmp #KEY_RETURN
        bne +
        jmp CR
+       cmp #KEY_LEFT
        bne +
        jmp BS
+       cmp #KEY_DOWN
        bne +
        jmp LF
+       cmp #KEY_BELL
        bne +
        jmp BELL1
+       tay
        bpl +
        cpy #KEY_SPACE
        bcs +
        rts
+       jmp STORADV

; ProDOS sums these eight bytes and ignores auxiliary memory unless the result is $75.
        +at ROM_NAME
        !byte 0, 0, 0, 0, 0, 0, $4E, $9E
