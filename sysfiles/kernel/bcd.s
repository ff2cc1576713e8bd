; Turns A from BCD to binary. Keeps X.
from_bcd
        tay
        and #$0F
        sta scratch
        tya
        and #$F0
        lsr                     ; tens x 8
        pha
        adc scratch
        sta scratch
        pla
        lsr
        lsr
        adc scratch
        rts
