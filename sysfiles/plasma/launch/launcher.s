; Loads and starts a BIN, SYS or BAS file, and afterwards starts PLASMA again. launch.pla fills in
; the parameters. The program may overwrite all of PLASMA, the VM included, so this takes the
; place of ProDOS's quit code. The program's path is at PATH_BUFFER.

LAUNCHER       = $1000          ; where ProDOS runs the quit code
LAUNCHER_PAGES = 2
LOADER         = $0110          ; above the text of BASIC's numbers
DOS_WARM       = $03D0
DOS_CONNECT    = $03EA

QUIT_CODE      = $D100
PATH_BUFFER    = $0280
SYSTEM_START   = $2000
SYSTEM_RESUME  = SYSTEM_START+2 ; PLASMA.SYSTEM's entry with a reason in A
AFTER_LAUNCH   = 2
HIGH_BUFFER    = $BB00
TYPE_BASIC     = $FC

MLI            = $BF00
MLI_QUIT       = $65
BITMAP         = $BF58
BITMAP_SIZE    = 24
LEVEL          = $BF94
MACHINE_ID     = $BF98
HAS_APPLESOFT  = $C0            ; any model after the first

CARD_OFF       = $C082
CARD_WRITE     = $C081          ; twice: bank 2, while the ROM is read

BASIC_PROGRAM     = $67
BASIC_VARIABLES   = $69
BASIC_HIMEM       = $73
BASIC_PROGRAM_END = $AF
BASIC_RUN         = $D566

!source "roms/inc/monitor.inc"
!source "sysfiles/plasma/port/prodos/mli.inc"

!macro set_word .to, .constant {
        lda #<.constant
        sta .to
        lda #>.constant
        sta .to+1
}

!zone launcher
!pseudopc LAUNCHER {
        cld                     ; a selector's first byte, by convention
        jmp .quit
; The parameters: t_launcher in launch.pla.
.type   !byte 0
.address
        !word 0
.end    !word 0
.buffer_page
        !byte 0
.plasma_path
        !fill 65, 0

start_launcher
        ldx #$FF
        txs
        bit CARD_WRITE
        bit CARD_WRITE
        inx
-   !for .page, 0, LAUNCHER_PAGES-1 {
        lda LAUNCHER+.page*256,x
        sta QUIT_CODE+.page*256,x
    }
        inx
        bne -
        bit CARD_OFF
        ; Code that is meant for BRUN may call BASIC, and so needs its page zero too.
        lda MACHINE_ID
        and #HAS_APPLESOFT
        beq .start
        lda CSW
        sta .hook
        lda CSW+1
        sta .hook+1
        +set_word CSW, .basic_is_ready
        jmp BASIC

; The cold start ends by printing Return.
.basic_is_ready
        ldx .hook
        stx CSW
        ldx .hook+1
        stx CSW+1
        jsr COUT
        +set_word BASIC_HIMEM, MLI
.start  ldx #$FF
        txs
        jsr .prepare
        +set_word BRKV, OLDBRK
        lda .buffer_page
        sta .buffer+1
        ldx #1
-       lda .address,x
        sta .destination,x
        sta .jump+1,x
        dex
        bpl -
        sec
        lda .end
        sbc .address
        sta .count
        lda .end+1
        sbc .address+1
        sta .count+1
        lda .type
        cmp #TYPE_BASIC
        beq .start_basic
        lda #>(DOS_WARM-1)      ; for a program that ends with RTS
        pha
        lda #<(DOS_WARM-1)
        pha
        lda #<DOS_WARM
        ldy #>DOS_WARM
.set_reset_and_load
        sta SOFTEV
        sty SOFTEV+1
        tya
        eor #$A5
        sta PWREDUP
        jmp .load

.start_basic
        jsr HOME
        ldx #1
-       lda .address,x
        sta BASIC_PROGRAM,x
        lda .end,x
        sta BASIC_VARIABLES,x
        sta BASIC_PROGRAM_END,x
        dex
        bpl -
        dec BASIC_PROGRAM+1     ; a 0 comes before the first line
        ldy #$FF
        lda #0
        sta (BASIC_PROGRAM),y
        inc BASIC_PROGRAM+1
        +set_word .jump+1, BASIC_RUN
        lda #<BASIC2
        ldy #>BASIC2
        bne .set_reset_and_load

.quit   ldx #$FF
        txs
        lda CSW+1               ; the program's own hooks are about to be overwritten
        cmp #>$C000
        bcs +
        jsr SETVID
+       lda KSW+1
        cmp #>$C000
        bcs +
        jsr SETKBD
+       jsr .prepare
        ldx .plasma_path
-       lda .plasma_path,x
        sta PATH_BUFFER,x
        dex
        bpl -
        jmp .load

; Closes all files, frees all memory, and puts the loader and the vectors in place.
.prepare
        ldx #.loader_end-.loader_image
-       lda .loader_image-1,x
        sta LOADER-1,x
        dex
        bne -
        stx LEVEL
        +mli MLI_CLOSE, .close_list
        lda #0
        ldx #BITMAP_SIZE-2
-       sta BITMAP,x
        dex
        bne -
        lda #%11001111          ; pages 0, 1 and 4 to 7
        sta BITMAP
        lda #%00000001          ; ProDOS's page alone tells cc65's programs to end by QUIT
        sta BITMAP+BITMAP_SIZE-1
        ldx #.vectors_end-.vectors_image-1
-       lda .vectors_image,x
        sta DOS_WARM,x
        dex
        bpl -
        rts

.hook   !word 0

; It lies in the stack's page, where no file is loaded. As it stands it loads PLASMA.SYSTEM.
; The host follows a run by the first instruction: see src/trace/launcher.rs.
.loader_image
    !pseudopc LOADER {
.jump   jmp SYSTEM_RESUME
.load   +mli MLI_OPEN, .open_list
        bcs .failed
        lda .opened
        sta .reading
        +mli MLI_READ, .read_list
        bcs .failed
        +mli MLI_CLOSE, .close_list
        lda #AFTER_LAUNCH
        bne .jump
.failed ldx #0
-       lda .message,x
        ora #$80
        jsr COUT
        inx
        cpx #.close_list-.message
        bne -
        jsr RDKEY
        jmp DOS_WARM
.message
        !text "CANNOT LOAD: PRESS A KEY", 13
.close_list
        !byte 1, 0
.open_list
        !byte 3
        !word PATH_BUFFER
.buffer !word HIGH_BUFFER
.opened !byte 0
.read_list
        !byte 4
.reading
        !byte 0
.destination
        !word SYSTEM_START
.count  !word HIGH_BUFFER-SYSTEM_START, 0
    }
.loader_end

; What programs expect of a disk system in page 3.
.vectors_image
    !pseudopc DOS_WARM {
        bit CARD_OFF
        +mli MLI_QUIT, .quit_list
.quit_list
        !byte 4
        !fill DOS_CONNECT-*, 0
        rts
    }
.vectors_end
    !if * > LAUNCHER+LAUNCHER_PAGES*256 { !error "the launcher outgrows its pages" }
}
