; The console: SOS's .CONSOLE driver.
!zone apple3_console

.LINE_FEED = 10
.SCREEN_ON = 15
.MODE      = 16
.POSITION  = 26
.CLEAR     = 28
.ECHO      = 11                 ; a status or control request
ECHO_ON    = $80

cmd_home
        lda #.CLEAR
; system.inc has the contracts of the con_ routines.
con_put and #$7F
        cmp #RETURN
        bne .send
        jsr .send
        lda #.LINE_FEED
; Write A as it is. Keeps X and Y.
.send   sta .byte
        +sos SOS_WRITE, .write_list
        rts

cmd_gotoxy
        lda #.POSITION
        jsr .send
        lda ESTKL+1,x
        jsr .send
        lda ESTKL,x
        inx
        inx
        jmp .send

; As on the other machines, the key is not echoed.
con_get +sos SOS_D_STATUS, .echo_list
        lda .byte
        pha
        lda #0
        jsr set_echo
        +address .byte
        +store .destination
        lda #1
        jsr .read
        ldy .byte
        pla
        jsr set_echo
        tya
        rts

; Turn echo on if bit 7 of A is set, and otherwise off.
set_echo
        sta .byte
        +sos SOS_D_CONTROL, .echo_list
        rts

con_line
        jsr con_put
        +set .destination, INPUT
        lda #LINE_MAX+1
        jsr .read
        ldy .got
        beq +
        lda INPUT-1,y
        cmp #RETURN
        bne +
        dey
+       sty INPUT-1
        lda #RETURN
        bne con_put

.read   sta .count
        lda #0
        sta .got
        +sos SOS_READ, .read_list
        rts

; Open it with 40 columns, which modules that write to the screen expect.
open_console
        +sos SOS_OPEN, .open_list
        lda .opened
        sta console_reference
        sta .writing
        sta .reading
        +sos SOS_GET_DEV_NUM, .device_list
        lda .found
        sta console_device
        sta .device
        lda #.MODE
        jsr .send
        lda #0
        jsr .send
        lda #.SCREEN_ON
        jsr .send
        jmp cmd_home

.byte   !byte 0
.name   !text 8, ".CONSOLE"
.open_list
        !byte 4
        !word .name
.opened !byte 0, 0, 0, 0
.device_list
        !byte 2
        !word .name
.found  !byte 0
.write_list
        !byte 3
.writing
        !byte 0
        !word .byte, 1
.read_list
        !byte 4
.reading
        !byte 0
.destination
        !word 0
.count  !word 0
.got    !word 0
.echo_list
        !byte 3
.device !byte 0, .ECHO
        !word .byte

        !byte 0
INPUT   !fill LINE_MAX+1, 0
path    !fill 1+PATH_MAX+1, 0
