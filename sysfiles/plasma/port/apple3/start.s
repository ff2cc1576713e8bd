; Start-up on the Apple ///. It lies in the heap, and runs once.
!zone apple3_start

        ldy #0
        tya
-       sta XBYTES,y
        iny
        bne -
        +set SRC, resident_image
        +set DST, FRAMES_TOP
        ldx #>(INTERP_END-FRAMES_TOP)
!if <FRAMES_TOP { !error "this moves whole pages" }
-       lda (SRC),y
        sta (DST),y
        iny
        bne -
        inc SRCH
        inc DSTH
        dex
        bne -
        jsr open_console
        lda #>(2*OVERLAY_SIZE+EDITOR_SIZE)
        jsr find_segment
        bcc +
        jsr print_text
        !text "PLASMA NEEDS MORE MEMORY.", RETURN, 0
-       jsr con_get
        jmp -
+       stx overlay_bank
        stx code_bank
        sty vm_page
        +set SRC, OVERLAY
        jsr .keep_overlay
        ldy DSTH
        sty transient_page
        +set SRC, transient_image
        jsr .keep_overlay
        jsr load_transient
        +set SRC, editor_image
        jsr store_editor

        jsr reset_shell
        jsr os_get_prefix
        +set subject, .sys
        jsr extend_path
        +set SRC, path
        +set DST, syspath
        jsr copy_string
        jsr .find_work
        jmp greet

; Copy an overlay from SRC to page Y of its segment. Out: DST is after it.
.keep_overlay
        lda #0
        +store DST
        +set TMP, OVERLAY_SIZE
        jmp copy_to_bank

; Start in /WORK if it is on the same card as the system. The ROM boots the card only when the
; built-in floppy drive is empty.
.find_work
        +address .floppy
        jsr .ask
        beq .done
        +address .card
        jsr .ask
        bne .done
        ldx #.work_end-.work-2
        cpx INPUT
        bne .done
-       lda INPUT,x
        cmp .work+1,x
        bne .done
        dex
        bne -
        +address .work
        jsr set_path
        jmp os_set_prefix
.done   rts

.ask    jsr set_path
        jmp ask_volume

.sys    !text 4, "SYS/"
.floppy !text 3, ".D1"
.card   !text 9, ".PROFILE2"
.work   !text 5, "/WORK"
.work_end
machine_name
        !text 3, "///"
