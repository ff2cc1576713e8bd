; What the ProDOS-compatible kernel uses of the Apple II, and the calls that it answers.

!source "roms/inc/ata.inc"

; In DRIVER_UNIT
SLOT_BITS       = %01110000
DRIVE_2         = %10000000

; A disk controller's ROM
SLOT_ROMS       = $C000
ROM_FEATURES    = $FE
ROM_DRIVER      = $FF           ; 0 for a Disk II
RELEASE_C800    = $CFFF

MONITOR_A       = $45           ; where the older ROMs keep A during an interrupt
PROMPT          = $33
STACK           = $0100
INPUT_LINE      = $0200
SYSTEM_PATH     = $0280
RESET_VECTOR    = $03F2
POWER_UP_CHECK  = $03F4
NMI_JUMP        = $03FB
IRQ_VECTOR      = $03FE
TEXT_PAGE       = $0400
C800_OWNER      = $07F8
SYSTEM_START    = $2000

; Our PRODOS starts with a JMP and this header. It lets our boot block load the end of the file
; straight into the language card, which spares copying it.
HEADER_MARK_AT  = SYSTEM_START + 3 ; 2
HEADER_FROM     = SYSTEM_START + 5 ; the page where that part starts; 0 once it has been diverted
HEADER_TO       = SYSTEM_START + 6 ; its page in the card
KERNEL_MARK     = $4250

STORE80_OFF     = $C000
WRITE_MAIN      = $C004
WRITE_AUX       = $C005
ZERO_PAGE_MAIN  = $C008
ZERO_PAGE_AUX   = $C009
COLUMNS_40      = $C00C
SHOW_TEXT       = $C051
SHOW_PAGE_1     = $C054

; Language-card switches: read one twice to select it.
CARD_SWITCHES   = $C080
CARD_ROM        = $C082
CARD_BANK_2     = $C083
CARD_FILL_1     = $C089         ; reads the ROM, writes bank 1
CARD_BANK_1     = $C08B

ROM_ID          = $FBB3
ROM_ID_2        = $FBC0
INIT            = $FB2F
HOME            = $FC58
RDKEY           = $FD0C
GETLN           = $FD6A
CROUT           = $FD8E
PRBYTE          = $FDDA
COUT            = $FDED
SETNORM         = $FE84
SETKBD          = $FE89
SETVID          = $FE93
CPU_NMI         = $FFFA
CPU_RESET       = $FFFC
CPU_IRQ         = $FFFE

MLI_ALLOC_INTERRUPT   = $40
MLI_DEALLOC_INTERRUPT = $41
MLI_QUIT        = $65
MLI_READ_BLOCK  = $80
MLI_WRITE_BLOCK = $81
MLI_GET_TIME    = $82
MLI_CREATE      = $C0           ; the file calls follow in one run
MLI_GET_INFO    = $C4
MLI_ON_LINE     = $C5
MLI_SET_PREFIX  = $C6
MLI_OPEN        = $C8
MLI_READ        = $CA
MLI_CLOSE       = $CC

ERR_BAD_CALL    = $01
ERR_PARAMETERS  = $04
ERR_INTERRUPTS_FULL = $25
ERR_RANGE       = $53

!macro mli .call, .list {
        jsr mli
        !byte .call
        !word .list
}
