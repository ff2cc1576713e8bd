; Copies the VM to the language card and fits it to the memory that there is. It runs once.
!zone install

.RAM_DISK_UNIT   = $B0          ; slot 3, drive 2
.RAM_DISK_DRIVER = DEVADR+$16
.NO_DRIVER       = DEVADR       ; slot 0 has none

        lda #COLD_START
!if * != SYSTEM_START+2 { !error "launcher.s enters here, with CMD's reason in A" }
        sta .reason
        cld
        ldx #$FE
        txs
        lda MACHID
        and #%00100000
        bne +
        jmp .too_small
+       jsr .find_directory
        bit LCRWEN
        bit LCRWEN
        ldy #0
.copy
    !for .page, 0, >(VM_END-VM_START-1) {
        lda vm_image+.page*256,y
        sta VM_START+.page*256,y
    }
        iny
        bne .copy
        lda MACHID
        and #MACHID_128K
        cmp #MACHID_128K
        bne .main_only
        jsr .disconnect_ram_disk
        ldx #DISPATCH
        bne .aim_exits
.main_only
        lda #LDA_OPCODE
        sta entry_masked+VECTOR_TEST
        sta return_masked+VECTOR_TEST
        lda #0
        sta entry_masked+VECTOR_TEST+1
        sta return_masked+VECTOR_TEST+1
        lda #RTS_OPCODE
        sta before_high_store
        ldx #NEXTOP
; Make each next_after_data jump to the zero-page address in X.
.aim_exits
        lda #<last_exit
        ldy #>last_exit
-       sta SRCL
        sty SRCH
        ldy #0
        lda (SRC),y
        sta DSTL
        txa
        sta (SRC),y
        iny
        lda (SRC),y
        pha
        lda #0
        sta (SRC),y
        pla
        tay
        lda DSTL
        cpy #0
        bne -
        lda .reason
        jmp load_cmd
.reason !byte 0

.too_small
        jsr HOME
        ldy #0
-       lda .needs_64k,y
        beq +
        ora #$80
        jsr COUT
        iny
        bne -
+       jsr RDKEY
        jmp .too_small
.needs_64k
        !text "PLASMA NEEDS 64K OF MEMORY.", 13, 0

; Bytecode will overwrite /RAM, so take it out of ProDOS's device list.
.disconnect_ram_disk
        ldx DEVCNT
-       lda DEVLST,x
        and #$F3                ; a real drive in slot 3 has other low bits
        cmp #.RAM_DISK_UNIT+3
        beq .close_gap
        dex
        bpl -
        rts
.close_gap
        lda DEVLST+1,x
        sta DEVLST,x
        inx
        cpx DEVCNT
        bcc .close_gap
        dec DEVCNT
        lda .NO_DRIVER
        sta .RAM_DISK_DRIVER
        lda .NO_DRIVER+1
        sta .RAM_DISK_DRIVER+1
        rts

; Set the image's CMD_PATH from our own path, which may be partial or missing.
.path = vm_image+CMD_PATH-VM_START
.find_directory
        ldy PATH_BUFFER         ; cut our name off
        cpy #65
        bcc .cut
        ldy #1
-       dey
.cut    tya
        beq +
        lda PATH_BUFFER,y
        and #$7F
        cmp #'/'
        bne -
+       sty PATH_BUFFER
        ldx #0
        tya
        beq .partial
        lda PATH_BUFFER+1
        and #$7F
        cmp #'/'
        beq .append_own
.partial
        +mli MLI_GET_PREFIX, .prefix_parameters
        ldx .path
        bne .append_own
        lda DEVNUM              ; no prefix: use the volume that was read last
        and #$F0
        sta .unit
        +mli MLI_ON_LINE, .on_line_parameters
        lda .path+1
        and #$0F
        tax
        inx
        inx
        lda #'/'
        sta .path+1
        sta .path,x
.append_own
        ldy #0
-       cpy PATH_BUFFER
        beq .append_name
        iny
        lda PATH_BUFFER,y
        jsr .append
        jmp -
.append_name
        lda #'C'
        jsr .append
        lda #'M'
        jsr .append
        lda #'D'
.append cpx #64
        bcs +
        inx
        and #$7F
        sta .path,x
+       stx .path
        rts

.prefix_parameters
        !byte 1
        !word .path
.on_line_parameters
        !byte 2
.unit   !byte 0
        !word .path+1
