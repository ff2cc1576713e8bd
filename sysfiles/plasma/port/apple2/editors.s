; Start-up's copies of the two line editors. It lies in the heap, and runs once.
!zone apple2_editors

; Put the editor that suits the machine's memory in its place.
install_editor
        lda MACHID
        and #MACHID_128K
        cmp #MACHID_128K
        bne .small
        ldy #0
        php
        sei
        sta RAMWRT_AUX
-   !for .page, 0, >(EDITOR_SIZE-1) {
        lda editor_image+.page*256,y
        sta EDITOR_HOME+.page*256,y
    }
        iny
        bne -
        sta RAMWRT_MAIN
        plp
        rts

.small  ldy #small_end-small_image
-       lda small_image-1,y
        sta place_code-1,y
        dey
        bne -
        sty SHORT_HISTORY
        +set call_reader+1, read_command_in_64k
        rts

small_image
!pseudopc place_code {
        rts                     ; bytecode stays on the heap
    !source "sysfiles/plasma/port/apple2/small_editor.s"
    !if * > only_128k_end { !error "the small editor is longer than the code that it replaces" }
}
small_end

editor_image
!pseudopc EDITOR {
    !source "sysfiles/plasma/shell/line_editor.s"
save_history
        ldy command_history
        php
        sei
        sta RAMWRT_AUX
-       lda command_history,y
        sta command_history-EDITOR+EDITOR_HOME,y
        dey
        bpl -
        sta RAMWRT_MAIN
        plp
        rts
    !if * > EDITOR+EDITOR_SIZE { !error "the line editor is too long" }
}
