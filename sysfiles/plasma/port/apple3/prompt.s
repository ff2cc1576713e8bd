; Reads a command on the Apple ///. The line editor is kept after the two sides of the overlay, and
; is fetched only once there is a key for it.
!zone apple3_prompt

read_command
        jsr con_put
        jsr con_get
        pha
        jsr find_editor
        +store SRC
        +set DST, EDITOR
        +set TMP, EDITOR_SIZE
        lda overlay_bank
        jsr copy_from_bank
        pla
        jmp edit_command

; Out: Y:A = where the editor is kept in overlay_bank.
find_editor
        lda transient_page
        clc
        adc #>OVERLAY_SIZE
        tay
        lda #0
        rts

; Store the editor, and its history with it.
save_history
        +set SRC, EDITOR
; The same, from SRC.
store_editor
        jsr find_editor
        +store DST
        +set TMP, EDITOR_SIZE
        lda overlay_bank
        jmp copy_to_bank_a
