; The console: the Apple II's firmware.
!zone apple2_console

; system.inc has the contracts of the con_ routines.
con_put bit MACHID
        bmi +
        jsr upper_case          ; the II and II+ have no lower case
+       ora #$80
        +select_firmware
        jsr COUT
return_to_vm
        +select_vm
        rts

con_get +select_firmware
        stx ESP
        jsr RDKEY
.restore_x
        ldx ESP
        jmp return_to_vm

con_line
        +select_firmware
        stx ESP
        sta PROMPT
        jsr GETLN
        stx INPUT-1
        jmp .restore_x

cmd_home
        +select_firmware
        stx ESP
        jsr HOME
        jmp .restore_x

cmd_gotoxy
        +select_firmware
        inx
        inx
        stx ESP
        lda ESTKL-1,x
        sta CH
        bit MACHID
        bpl +
        sta OURCH
+       lda ESTKL-2,x
        clc
        adc WNDTOP
        jsr TABV
        jmp .restore_x
