; Loads CMD, at start-up and whenever a SYSTEM program quits.
!zone restart

; ProDOS copies this to $1000 and runs it there.
!if * != QUIT_CODE { !error "the quit code is out of place" }
        cld
        bit LCRDEN
        jmp .restart
        jmp vm_reset
        jmp divide
        !byte INTERFACE_VERSION
!if * != VM_VERSION+1 { !error "the VM's services are out of place" }

.restart
        lda #AFTER_QUIT
; In: A = COLD_START, AFTER_QUIT or AFTER_LAUNCH.
load_cmd
        ldx #$FE
        txs
        pha
        ldx #.vectors_end-.vectors-1
-       lda .vectors,x
        sta VECTOR_INLINE,x
        dex
        bpl -
        ; ProDOS switches this memory out, so the calls are made from page 2.
        ldx #.loader_end-.loader_image
-       lda .loader_image-1,x
        sta .LOADER-1,x
        dex
        bne -
        stx LEVEL
        txa
-       sta BITMAP+1,x
        inx
        cpx #BITMAP_SIZE-2
        bne -
        ldx #64
-       lda CMD_PATH,x
        sta PATH_BUFFER,x
        dex
        bpl -
        lda #%11001111          ; pages 0, 1 and 4 to 7
        sta BITMAP
        jmp .LOADER

.LOADER = $0218                 ; ProDOS's clock driver writes the time at $0200
.loader_image
!pseudopc .LOADER {
        bit ROMEN
.retry  +mli MLI_CLOSE, .close_parameters
        +mli MLI_OPEN, .open_parameters
        bcs .missing
        lda .opened
        sta .reading
        +mli MLI_READ, .read_parameters
        bcs .missing
        pla
        jmp CMD_START
.missing
        ldx #0
-       lda .message,x
        ora #$80
        jsr COUT
        inx
        cpx #.message_end-.message
        bne -
        jsr RDKEY
        jmp .retry
.message
        !text 13, "CANNOT LOAD CMD: PRESS A KEY"
.message_end
.close_parameters
        !byte 1, 0
.open_parameters
        !byte 3
        !word PATH_BUFFER, FILE_BUFFER
.opened !byte 0
.read_parameters
        !byte 4
.reading
        !byte 0
        !word CMD_START, $4000, 0
    !if * > PATH_BUFFER { !error "the loader runs into the path" }
}
.loader_end

.vectors
        bit LCRDEN
        jmp enter_inline
        bit LCRDEN
        jmp enter_main
        bit LCRDEN
        jmp enter_aux
        bit LCRDEN
        jmp .restart
.vectors_end
