; The CFFA1's API and its ProDOS calls, on a card that holds this program alone.

!source "roms/inc/apple1.inc"
!source "tests/firmware/expect.inc"

BRK_ENTRY = $0000
DATA      = $4000
COPY      = $5000
SIZE      = $0345

!macro api .function, .error {
        ldx #.function
        jsr call_api
        +expect_carry .error
        +expect_a .error
}

!macro named .function, .name, .error {
        +set_word API_NAME, .name
        +api .function, .error
}

!macro mli .call, .list, .error {
        jsr CFFA1_MLI
        !byte .call
        !word .list
        +expect_carry .error
        +expect_a .error
}

!macro expect_entry .offset, .value {
        ldy #.offset
        lda (API_ENTRY),y
        +expect_a .value
}

        * = $0300
        jsr catch_brk
        +expect_word CFFA1_ID, $FACF
        +api $00, 0
        +api $30, $01
        +named $14, first, $46
        +named $14, bad, $40

        +set DATA, 1
        +set DATA + SIZE - 1, 2
        +set_word address, DATA
        +set_word API_SIZE, SIZE
        +set API_TYPE, 6
        +set_word API_AUX, COPY
        +set $C0, 3
        +set $FF, 4
        +named $20, first, 0
        +named $14, first, 0
        +expect_entry $10, 6
        +expect_entry $15, <SIZE
        +expect_entry $16, >SIZE

; With no address, a file goes to its aux type.
        +set_word address, 0
        +set_word API_SIZE, 0
        +named $22, first, 0
        +expect_word API_SIZE, SIZE
        +expect COPY, 1
        +expect COPY + SIZE - 1, 2
        +expect $C0, 3
        +expect $FF, 4
        +set_word address, $0100
        +named $22, first, $56

        +set_word API_OLD_NAME, first
        +named $28, second, 0
        +named $14, first, $46
        +named $2C, second, $47
        +named $2C, first, 0

        +api $10, 0
        +api $12, 0
        +api $12, 0
        +expect_entry 1, 'S'
        +api $12, 0
        +expect_entry $10, $0F
        +api $12, $46

        +set_word address, DATA
        +set_word API_SIZE, 1
        +named $20, second, 0
        +named $14, second, 0
        +expect_entry $16, 0

        +mli $C8, open, 0
        lda open + 5
        sta read + 1
        +mli $CA, read, 0
        +expect_word read + 6, 1
        +mli $CA, read, $4C
        +mli $CC, close, 0
        +mli $65, close, $04

        +named $2A, second, 0
        +named $2A, second, $46

        ldx #0
-       lda passed,x
        beq +
        jsr A1_ECHO
        inx
        bne -
+       jmp A1_GETLINE

; The API's address shares its bytes with the way to the BRK handler.
call_api
        lda address
        sta API_ADDRESS
        lda address+1
        sta API_ADDRESS+1
        jsr CFFA1_API
catch_brk
        php
        pha
        +set BRK_ENTRY, $4C
        +set_word BRK_ENTRY + 1, failed
        pla
        plp
        rts

failed  jsr A1_PRBYTE
        tsx
        lda $0103,x
        jsr A1_PRBYTE
        lda $0102,x
        jsr A1_PRBYTE
        jmp A1_ESCAPE

address !word 0
first   !text 5, "FIRST"
second  !text 6, "SECOND"
bad     !text 2, "1?"
passed  !text 13, "PASSED", 0
open    !byte 3, <second, >second, 0, 0, 0
read    !byte 4, 0, <COPY, >COPY, 9, 0, 0, 0
close   !byte 1, 0
