; Reset: sets the machine up, and runs block 0 of the built-in floppy drive or of the block card.

BOOT_BLOCK      = $A000
BOOT_ZERO_PAGE  = $03
MESSAGE_LINES   = TEXT_PAGE_1 + $1A8    ; row 11; row 12 is $80 further on
OP_RTI          = $40

reset   cld
        sei
        ldx #ENV_BOOT           ; each output before its direction, or the ROM would vanish
        stx ENVIRONMENT
        ldx #BOOT_ZERO_PAGE
        stx ZERO_PAGE
        ldx #$0F
        ldy #0
        sty BANK
        stx VIA_E+VIA_DIRECTION_A
        ldx #$FF
        stx VIA_D+VIA_DIRECTION_A
        stx VIA_D+VIA_DIRECTION_B
        txs
        stx irq_masked
        stx last_drive
        sty glyph_place
        lda #OP_RTI
        sta NMI_JUMP
        sta IRQ_JUMP
        lda #EDGES_WANTED
        sta EDGE_CONTROL
        ldx #VIDEO_GRAPHICS - VIDEO_COLOUR
@switch lda VIDEO_COLOUR,x
        dex
        dex
        bpl @switch
        bit FINE_SCROLL
        jsr clear_screen
        jsr load_font

@again  lda #FLOPPY_SLOT
        jsr read_boot_block
        bcc @boot
        lda #CARD_SLOT
        jsr read_boot_block
        bcs @nothing
@boot   jmp BOOT_BLOCK          ; the clear carry tells a ProDOS loader that this is a ///

@nothing
        ldy #39
@letter lda @message,y
        ora #$80
        sta MESSAGE_LINES,y
        lda @message+40,y
        ora #$80
        sta MESSAGE_LINES+$80,y
        dey
        bpl @letter
@wait   bit KEY
        bpl @wait
        bit KEY_STROBE
        jsr clear_screen
        beq @again
@message
        !text "      There is no disk to start up.     "
        !text "   Put one in drive 1 and press a key.  "

; Out: Z set.
clear_screen
        lda #' ' | $80
        ldx #0
@byte   !for .page, 0, 3 { sta TEXT_PAGE_1 + .page * $100,x }
        inx
        bne @byte
        rts

; Reads block 0 from the first drive of slot A / 16. Out: carry set if that fails or it is blank.
read_boot_block
        sta slot
        lda #>BOOT_BLOCK
        sta buffer+1
        lda #DRIVER_READ
        sta command
        ldx #0
        stx buffer
        stx drive
        txa
        jsr block_io
        bcs @done
        txa                     ; 0
        cmp BOOT_BLOCK
@done   rts
