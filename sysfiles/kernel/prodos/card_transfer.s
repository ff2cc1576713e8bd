; The inner loop of card.s. It lies above the kernel's variables.

CARD_GROUP = 8                  ; bytes in a pass

; Takes the drive's 512 bytes to DRIVER_BUFFER. In: X = slot x 16. Out: as card_wait.
; The stores' addresses differ only in their low bits, and Y starts with the buffer's own.
card_take_block
        lda DRIVER_BUFFER
        and #$100 - CARD_GROUP
        tay
        !for .byte, 0, CARD_GROUP - 1 {
                sty @group + 6 * .byte + 4
                !if .byte < CARD_GROUP - 1 { iny }
        }
        eor DRIVER_BUFFER
        tay
        lda DRIVER_BUFFER+1
@page   !for .byte, 0, CARD_GROUP - 1 { sta @group + 6 * .byte + 5 }
        clc
@group  !for .byte, 0, CARD_GROUP - 1 {
                !if .byte & 1 { lda ATA_DATA_HIGH,x } else { lda ATA + ATA_DATA,x }
                sta $FFFF,y     ; patched above
        }
        tya
        adc #CARD_GROUP
        tay
        bcc @group
        lda DRIVER_BUFFER+1
        cmp @group + 5
        bne card_wait
        adc #0                  ; the carry is set
        bcc @page

; Waits while the drive is busy. Out: A = 0; carry set if the command failed.
card_wait
        lda ATA + ATA_STATUS,x
        bmi card_wait
        lsr
        lda #0
        rts
