; What PLASMA.SYSTEM and CMD share on the Apple II.

AUX_CODE = 1
FAR_CODE = 0
FUSION   = 1

!source "sysfiles/plasma/vm/vm.inc"

; Entries in page 3. Each selects the language card.
VECTOR_INLINE  = INTERP
VECTOR_MAIN    = $03D6
VECTOR_AUX     = $03DC
VECTOR_RESTART = $03E2          ; load CMD again

; The VM has bank 2 of the language card. ProDOS's QUIT runs what is at $D100.
VM_START    = $D000
QUIT_CODE   = $D100
VM_END      = $E000
VM_SERVICES = QUIT_CODE+7
VM_RESET    = VM_SERVICES
VM_DIVIDE   = VM_SERVICES+3
VM_VERSION  = VM_SERVICES+6     ; holds INTERFACE_VERSION
CMD_PATH    = VM_END-65         ; the full path of CMD

; Changes whenever this file, vm.inc or the opcodes do.
INTERFACE_VERSION = 3+(PLASMA_DIALECT-1)*$80

; CMD is entered at its first byte, with one of these in A.
CMD_START   = $0C00
COLD_START  = 0
AFTER_QUIT  = 1
AFTER_LAUNCH = 2                ; the same, but the screen is left as it is

FILE_BUFFER = $0800
PATH_BUFFER = $0280             ; also where a SYSTEM program finds its own path
SYSTEM_START = $2000
; CMD keeps its scan of bytecode above the frames, and in 2.x more besides.
!if PLASMA_DIALECT = 1 {
FRAMES_TOP  = $BD00
} else {
FRAMES_TOP  = $BB00
}

; ProDOS
MLI      = $BF00
DEVADR   = $BF10
DEVNUM   = $BF30
DEVCNT   = $BF31
DEVLST   = $BF32
BITMAP   = $BF58
BITMAP_SIZE = 24
LEVEL    = $BF94
MACHID   = $BF98
MLIACTV  = $BF9B
MACHID_128K = $30
MACHID_WIDE = $82               ; a IIe or later, with 80 columns

!source "sysfiles/plasma/port/prodos/mli.inc"

; The monitor
WNDTOP   = $22
CH       = $24
PROMPT   = $33
BRK_PC   = $3A
MOVE_FIRST = $3C                ; AUXMOVE's first and last address; its destination is at $42
OURCH    = $057B                ; the 80-column firmware's CH
BRKV     = $03F0
SOFTEV   = $03F2
PWREDUP  = $03F4
AUXMOVE  = $C311
OLDBRK   = $FA59
INIT     = $FB2F
TABV     = $FB5B
HOME     = $FC58
SLOT_3   = $C300
RDKEY    = $FD0C
GETLN    = $FD6A
COUT     = $FDED
SETNORM  = $FE84
SETKBD   = $FE89
SETVID   = $FE93
RESET_VECTOR = $FFFC

STORE80_OFF = $C000
COLUMNS_40  = $C00C
ALTCHAR_OFF = $C00E
IS_WIDE     = $C01F
SHOW_TEXT   = $C051
SHOW_PAGE_1 = $C054
