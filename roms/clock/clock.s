; Firmware for the clock card, with the signature and the two entry points that ProDOS's
; own clock driver expects. It runs in any slot, and with the language card switched in.

!source "roms/inc/layout.inc"
!source "roms/inc/keys.inc"
!source "roms/inc/monitor.inc"

; BCD registers, indexed by slot * 16.
MONTH   = $C081
DAY     = $C082
WEEKDAY = $C083
HOUR    = $C084
MINUTE  = $C085
SECOND  = $C086
YEAR    = $C087                 ; reading it latches the rest

FIELDS  = 6
CARD_ID = $C1                   ; tells a driver that it may read the registers itself

        * = $C400

; The even bytes are the signature. As a hook, the card does nothing.
        php
        nop
        plp
        bit $58
        rts
        !byte $70, $FF

        +here $C408
        clv
        bvc read

; Takes a format character in A. There is only the one format.
        +here $C40B
        rts

; Puts "month,weekday,day,hour,minute,second" and Return at IN, two digits each.
read    php
        sei                     ; an interrupt would overwrite our address on the stack
        lda #OP_RTS
        sta IN
        jsr IN
        tsx
        lda STACK,x
        plp
        asl
        asl
        asl
        asl
        tax
        lda YEAR,x
        lda SECOND,x
        pha
        lda MINUTE,x
        pha
        lda HOUR,x
        pha
        lda DAY,x
        pha
        lda WEEKDAY,x
        pha
        lda MONTH,x
        pha
        ldx #0
field   pla
        tay
        lsr
        lsr
        lsr
        lsr
        ora #HI + '0'
        sta IN,x
        tya
        and #$0F
        ora #HI + '0'
        sta IN+1,x
        lda #HI + ','
        sta IN+2,x
        inx
        inx
        inx
        cpx #3 * FIELDS
        bne field
        dex
        lda #KEY_RETURN
        sta IN,x
        rts

        +at $C4FF
        !byte CARD_ID
