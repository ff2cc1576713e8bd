; Reset, the search for a disk to boot, and what is said when that goes wrong.

!zone startup

CARD       = $00                ; points at the card being tried, as cards expect
MESSAGE    = A4
BOOT_ENTRY = $0801
CARD_KIND  = $FF                ; offset of the byte that is zero in a Disk II ROM

!macro say .text {
        lda #<.text
        ldy #>.text
        jsr print_message
}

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
        ldx #.vectors_end - .vectors - 1
-       lda .vectors,x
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
        jsr probe_floppy
        bcs will_not_boot
+       jmp (CARD)

will_not_boot
        jsr plain_console
        +say .no_boot_text
        lda SOFTEV+1            ; so that Reset tries again
        sta PWREDUP
        jmp monitor

needs_basic
        jsr plain_console
        +say .no_basic_text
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
        +say .break_text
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

; Prints the text at A (low) and Y (high), up to a zero.
print_message
        sta MESSAGE
        sty MESSAGE+1
        ldy #0
-       lda (MESSAGE),y
        beq +
        ora #HI
        jsr COUT
        iny
        bne -
+       rts

.signature
        !byte $20, $FF, $00, $FF, $03   ; of $Cn01-$Cn05; only the odd addresses count

.vectors
        !word OLDBRK, OLDRST
        !byte (>OLDRST) XOR $A5
        jmp needs_basic         ; Applesoft's &
        jmp MON                 ; Ctrl-Y
        jmp MON                 ; NMI
        !word MON               ; IRQ
.vectors_end

.title  !text "PLASMABOX"
.title_end

.no_boot_text
        !text 13, "This disk will not boot: it is missing,", 13
        !text "blank or has no system on it. If it", 13
        !text "needs Apple's ROM, use --rom FILE.", 13, 0
.no_basic_text
        !text 13, "This needs BASIC, which only Apple's", 13
        !text "ROM has. Use --rom FILE to supply one.", 13, 0
.break_text
        !text 13, "The program stopped at a BRK. If it", 13
        !text "needs Apple's ROM, use --rom FILE.", 0
