; What the parts of SOS.INTERP share.

AUX_CODE = 0
FAR_CODE = 1
FUSION   = 1

!source "sysfiles/plasma/vm/vm.inc"

HAS_HIRES     = 0
RUNS_SYSTEM   = 0
SCRATCH_PAGES = 2

; SOS puts its drivers just below the load address, so loading low keeps the whole bank.
HEAP_START    = $2000
!if PLASMA_DIALECT = 1 {
FRAMES_TOP    = $9F00
OVERLAY       = $AE00
} else {
FRAMES_TOP    = $9D00
OVERLAY       = $AD00
}
INTERP_END    = $B800
OVERLAY_SIZE  = INTERP_END-OVERLAY

; code_mark counts the segments that hold bytecode.
CODE_MARK     = 0
SEGMENTS_MAX  = 32
STUB_ENTRY    = enter_function

!source "sysfiles/plasma/system.inc"

SOS_FIND_SEG      = $41
SOS_RELEASE_SEG   = $45
SOS_D_STATUS      = $82
SOS_D_CONTROL     = $83
SOS_GET_DEV_NUM   = $84
SOS_D_INFO        = $85
SOS_GET_FILE_INFO = $C4
SOS_VOLUME        = $C5
SOS_SET_PREFIX    = $C6
SOS_GET_PREFIX    = $C7
SOS_OPEN          = $C8
SOS_NEWLINE       = $C9
SOS_READ          = $CA
SOS_WRITE         = $CB
SOS_CLOSE         = $CC
SOS_SET_MARK      = $CE
SOS_GET_EOF       = $D1
SOS_SET_LEVEL     = $D2

; Out: A = the error, with Z set if there is none. Keeps X and Y.
!macro sos .call, .parameters {
        brk
        !byte .call
        !word .parameters
}

!macro os_call .call, .parameters {
        +sos .call, .parameters
}

; There is no firmware to switch in.
!macro select_firmware {
}

!macro select_vm {
}

!macro stub_entry_low {
        lda #<STUB_ENTRY
}

!macro release_code {
        jsr release_segments
}

!macro machine_commands {
}
