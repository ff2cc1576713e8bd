; CMD's start-up on the Apple II. It lies in the heap, and runs once.
!zone apple2_start

; In: A = COLD_START, AFTER_QUIT or AFTER_LAUNCH; `path` is CMD's own; the ROM is selected.
start_up
        sta .reason
        lda DEVNUM
        sta .boot_unit
        ldy #0
-   !for .page, 0, >(MLI-FRAMES_TOP-1) {
        lda scan_image+.page*256,y
        sta FRAMES_TOP+.page*256,y
    }
        iny
        bne -
        jsr install_editor
        lda .reason
        cmp #AFTER_LAUNCH
        bne .new_screen
        jsr .keep_screen
        jmp .screen_ready
.new_screen
        bit MACHID
        bpl +
        sta STORE80_OFF
        sta COLUMNS_40
        sta ALTCHAR_OFF
+       jsr SETNORM
        jsr INIT
        jsr SETVID
        jsr SETKBD
        jsr HOME
!if PLASMA_DIALECT = 2 {
        lda MACHID
        and #MACHID_WIDE
        cmp #MACHID_WIDE
        bne +
        lda #WIDE_CONSOLE
        sta sysflags+1
        lda #$80+' '
        jsr SLOT_3
        jsr HOME
+
}
.screen_ready
        +select_vm
        lda VM_VERSION
        cmp #INTERFACE_VERSION
        beq +
        jsr print_text
        !text "CMD DOES NOT MATCH PLASMA.SYSTEM", RETURN, 0
        jsr con_get
        jmp reboot
+       cli
        jsr reset_shell
        jsr find_last_slash
        stx path
        lda .reason
        bne .after_quit
        jsr os_set_prefix
        jsr find_libraries
        jsr .find_work
        jmp greet

; Keep the prefix that the program left, if there is one.
.after_quit
        +set SRC, path
        +set DST, INPUT
        jsr copy_string
        jsr libraries_in_path
        jsr os_get_prefix
        lda path
        bne +
        +address INPUT
        jsr set_path
        jsr os_set_prefix
+       jmp prompt

; Leave what the program printed, and go to the start of a row.
.keep_screen
        jsr SETNORM
        lda CH
        bit MACHID
        bpl +
        bit IS_WIDE
        bpl +
!if PLASMA_DIALECT = 2 {
        ldx #WIDE_CONSOLE
        stx sysflags+1
}
        ora OURCH
+       tax
        beq .done
        lda #$80+RETURN
        jmp COUT

; Start in /WORK if it is on the same card as the system. Asking a Disk II's
; other drive would take a second.
.find_work
        lda .boot_unit
        and #$70
        lsr
        lsr
        lsr
        lsr
        ora #$C0
        sta SRCH
        ldy #$FF                ; a Disk II's ROM ends with 0
        lda #0
        sta SRCL
        lda (SRC),y
        beq .done
        lda .boot_unit
        and #$F0
        eor #$80
        jsr ask_volumes
        bcs .done
        lda VOLUME_LIST
        and #$0F
        cmp #.work_end-.work-2
        bne .done
        tax
-       lda VOLUME_LIST,x
        cmp .work+1,x
        bne .done
        dex
        bne -
        +address .work
        jsr set_path
        jmp os_set_prefix
.done   rts

.reason !byte 0
.boot_unit
        !byte 0
.work   !text 5, "/WORK"
.work_end
machine_name
        !text 2, "II"
