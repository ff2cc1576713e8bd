; Reset, the search for a disk to boot, and what is said when that goes wrong.

!zone startup

BOOT_ENTRY = $0801
CARD_KIND  = $FF                ; offset of the byte that is zero in a Disk II ROM

reset   cld
        bit AN0_OFF
        bit AN1_OFF
        bit AN2_ON
        bit AN3_ON
        bit RELEASE_C800
        bit KBDSTRB
        jsr plain_console
!if IS_IIE {
        bit OPEN_APPLE
        bmi .cold
}
        lda PWREDUP
        eor SOFTEV+1
        cmp #$A5
        bne .cold
        jsr BELL1
        jmp (SOFTEV)

power_up
        jsr plain_console
.cold   ldx #$FF
        txs
        jsr show_title
        ldx #default_vectors_end - default_vectors - 1
-       lda default_vectors,x
        sta BRKV,x
        dex
        bpl -
        lda #$C8
        sta CARD+1

; Boots the next disk controller below the one at CARD.
boot_next_slot
        lda #0
        sta CARD
        dec CARD+1
        lda CARD+1
        cmp #$C1
        bcc will_not_boot
        cmp #$C8
        bcs will_not_boot
        sta MSLOT
        ldy #5
-       lda (CARD),y
        cmp .signature - 1,y
        bne boot_next_slot
        dey
        dey
        bpl -
        ldy #CARD_KIND
        lda (CARD),y
        bne +
        ldx #TOOL_PROBE
        jsr call_tool
        bne will_not_boot
+       jmp (CARD)

will_not_boot
        lda SOFTEV+1            ; so that Reset tries again
        sta PWREDUP
        jsr plain_console
        lda #SAY_NO_BOOT
        bpl +

not_offered
        jsr plain_console
!if HAS_BASIC { lda #SAY_NOT_OFFERED } else { lda #SAY_NO_BASIC }
+       jsr print_message
        jmp monitor

; Reports a BRK. One at the very start of a boot block means a disk with no system.
report_break
        lda PC
        eor #<(BOOT_ENTRY + 2)
        bne +
        lda PC+1
        eor #>(BOOT_ENTRY + 2)
        beq will_not_boot
+       bit TEXT_ON
        bit PAGE1
        ldx PC
        ldy PC+1
        jsr PRYX2
        jsr show_registers
        lda #SAY_BREAK
        jsr print_message
        jmp MON

restart_monitor
        jsr plain_console
        jmp MON

; Forty columns of normal text on the screen, and input from the keyboard.
plain_console
!if IS_IIE {
        sta VID80_OFF
        sta STORE80_OFF
        sta ALTCHAR_OFF
        lda #WIDE_INACTIVE
        sta WIDE_MODE
}
        jsr SETKBD
        jsr SETVID
        jsr SETNORM
        lda #0
        sta CH
        jmp INIT

; Clears the screen and writes the title. It bypasses COUT, being no program's output.
show_title
        jsr HOME
        ldy #.title_end - .title - 1
-       lda .title,y
        ora #HI
        sta TEXT + (COLUMNS - (.title_end - .title)) / 2,y
        dey
        bpl -
        rts

.signature
        !byte $20, $FF, $00, $FF, $03   ; of $Cn01-$Cn05; only the odd addresses count

.title  !text "PLASMABOX"
.title_end
