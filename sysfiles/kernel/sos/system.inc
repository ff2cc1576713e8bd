; What the SOS-compatible kernel uses of the Apple ///, and SOS's own error codes.

ZERO_PAGE_REGISTER = $FFD0
ENVIRONMENT     = $FFDF
BANK_REGISTER   = $FFEF
VIA_D           = $FFD0
VIA_E           = $FFE0
VIA_TIMER_2     = 8             ; low, then high
VIA_AUXILIARY   = 11
VIA_FLAGS       = 13
VIA_ENABLE      = 14

ENV_1_MHZ       = %10000000
ENV_IO          = %01000000
ENV_SCREEN      = %00100000
ENV_RESET_KEY   = %00010000
ENV_READ_ONLY   = %00001000
ENV_TRUE_STACK  = %00000100
ENV_ROM         = %00000011
ENV_KERNEL      = ENV_IO | ENV_RESET_KEY | ENV_TRUE_STACK
ENV_INTERPRETER = ENV_SCREEN | ENV_RESET_KEY | ENV_READ_ONLY

; Each zero page from $18 to $1F has a page of X-bytes. The one beside a pointer's high byte
; extends it: $80 + n reaches banks n and n + 1, and $8F is the ordinary map with bank 0.
KERNEL_ZERO_PAGE = $18
KERNEL_X_BYTES  = $1400
USER_ZERO_PAGE  = $1A
USER_X_BYTES    = $1600
X_BANK_0        = $80
X_SYSTEM        = $8F
X_WINDOW        = $9F           ; acts as $8F; the kernel's own way to the first page of bank 0

STACK           = $0100
TEXT_PAGE       = $0400
BANK_WINDOW     = $2000
BANK_WINDOW_END = $A000
USER_END        = $B800
NMI_JUMP        = $FFCA         ; where the ROM's vectors lead
IRQ_JUMP        = $FFCD
CPU_NMI         = $FFFA
CPU_IRQ         = $FFFE

; The ROM's disk routine: A, X = block low, high. Out: carry set on an error. Ours also reads the
; block card that it booted, and gives the error in A.
ROM_BLOCK_IO    = $F479
ROM_ZERO_PAGE   = $0300         ; where its variables are during booting
ROM_VARIABLES   = $80           ; to $9F
rom_slot        = $81           ; slot x 16 of the boot device
rom_drive       = $82
rom_buffer      = $85
rom_command     = $87
rom_pointer     = $9B           ; what it moves the bytes through
FLOPPY_SLOT     = $60

KERNEL_FILE     = $1E00         ; where a boot block loads SOS.KERNEL
KERNEL_HEADER   = 14            ; the code starts this far in, plus the word at offset 8

ERR_BAD_CALL    = $01
ERR_ZERO_PAGE   = $02
ERR_X_BYTE      = $03
ERR_PARAMETERS  = $04
ERR_POINTER     = $05
ERR_DEVICE_NAME = $10
ERR_DEVICE_NUMBER = $11
ERR_BAD_CODE    = $21
ERR_BAD_PARAMETER = $22
ERR_NOT_OPEN    = $23
ERR_BYTE_COUNT  = $2C
ERR_BLOCK_NUMBER = $2D
ERR_DEVICES_FULL = $41
ERR_SMALL_BUFFER = $4F
ERR_LIST_LENGTH = $53
ERR_NOT_BLOCK   = $58
ERR_LEVEL       = $59
ERR_JOYSTICK    = $70
ERR_BANK_OR_PAGE = $E0
ERR_NO_ROOM     = $E1
ERR_SEGMENTS_FULL = $E2
ERR_BAD_SEGMENT = $E3
ERR_NO_SEGMENT  = $E4
ERR_SEARCH_MODE = $E5
ERR_CHANGE_MODE = $E6
ERR_PAGE_COUNT  = $E7
