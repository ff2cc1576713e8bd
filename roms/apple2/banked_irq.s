; The enhanced IIe's interrupt handler. Its vector leads into the $C3 page, which every memory
; map has, so operating systems copy that vector to the language card.
;
; The routine at IRQLOC is entered with main memory, the ROM and the slots in, and A intact. It
; need not keep the registers, and its RTI leads back here. A program that uses the auxiliary
; stack keeps the main stack's pointer at auxiliary $0100.

!zone banked_irq

; Bits of the memory state, which a BRK leaves in .BREAK_STATE.
.AUX_STACK    = $80
.AUX_TEXT     = $40
.AUX_READ     = $20
.AUX_WRITE    = $10
.CARD_READ    = $08
.CARD_BANK_1  = $04
.CARD_BANK_2  = $02
.INTERNAL_ROM = $01
.BREAK_STATE  = $44

.MAIN_POINTER = STACK
.AUX_POINTER  = STACK + 1
.MASKED       = $24             ; flags with only I set

.SLOT_ROMS_IN    = $C006
.INTERNAL_ROM_IN = $C007
.RDBANK2         = $C011
.RDCARD          = $C012
.RDINTERNAL      = $C015
.RDAUXZP         = $C016
.RD80STORE       = $C018
.RDPAGE2         = $C01C
.CARD_OUT        = $C081        ; written to, it leaves the card's write protection alone
.BANK_2_IN       = $C083
.BANK_1_IN       = $C08B

; If .status shows a switch on, sets .bit in A and turns it off by writing to .off.
!macro note_and_clear .status, .bit, .off {
        bit .status
        bpl .clear
        ora #.bit
        sta .off
.clear
}

; If X has .bit, writes to .on.
!macro put_back .bit, .on {
        txa
        and #.bit
        beq .clear
        sta .on
.clear
}

enter_interrupt
        pha
        txa
        pha
        tya
        pha
        lda #0
        +note_and_clear RDRAMRD, .AUX_READ, RAMRD_MAIN
        +note_and_clear RDRAMWRT, .AUX_WRITE, RAMWRT_MAIN
        +note_and_clear .RDINTERNAL, .INTERNAL_ROM, .SLOT_ROMS_IN
        bit .RD80STORE
        bpl +
        +note_and_clear .RDPAGE2, .AUX_TEXT, PAGE1
+       bit .RDCARD
        bpl .sort
        ora #.CARD_READ | .CARD_BANK_1
        bit .RDBANK2
        bpl +
        eor #.CARD_BANK_1 | .CARD_BANK_2
+       sta .CARD_OUT
.sort   tay
        tsx
        lda STACK+4,x
        and #FLAG_BREAK
        bne .break
        tya
        ldy STACK+3,x           ; A as it was
        bit .RDAUXZP
        bpl +
        ora #.AUX_STACK
        stx .AUX_POINTER
        ldx .MAIN_POINTER
        txs
        sta ZP_MAIN
+       pha
        lda #>interrupt_return
        pha
        lda #<interrupt_return
        pha
        lda #.MASKED
        pha
        tya
        clc                     ; some mouse drivers claim an interrupt with the carry that they find
        jmp (IRQLOC)

; A BRK stays on the stack that it happened on.
.break  sty .BREAK_STATE
        pla
        tay
        pla
        tax
        pla
        jmp IRQ

leave_interrupt
        pla
        bpl +
        sta ZP_AUX
        ldx .AUX_POINTER
        txs
+       tax
        +put_back .AUX_READ, RAMRD_AUX
        +put_back .AUX_WRITE, RAMWRT_AUX
        +put_back .AUX_TEXT, PAGE2
        +put_back .INTERNAL_ROM, .INTERNAL_ROM_IN
        txa
        and #.CARD_BANK_1 | .CARD_BANK_2
        beq .registers
        and #.CARD_BANK_1
        asl
        tax
        !if 2 * .CARD_BANK_1 != .BANK_1_IN - .BANK_2_IN { !error "the bit must index the switch" }
        lda .BANK_2_IN,x
        lda .BANK_2_IN,x
.registers
        pla
        tay
        pla
        tax
        pla
        rti
