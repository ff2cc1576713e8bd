; A1PLASMA: the VM, CMDSYS, loader and shell for an Apple 1 with a CFFA1.

AUX_CODE = 0
FAR_CODE = 0
FUSION   = 0                    ; it would cost 1.8K of the 32K

!source "sysfiles/plasma/vm/vm.inc"
!source "roms/inc/apple1.inc"

HAS_HIRES     = 0
RUNS_SYSTEM   = 0
SCRATCH_PAGES = 2

LOAD_ADDRESS  = $0280
INPUT         = $0201
FRAMES_TOP    = $8000
VOLUME_LIST   = FRAMES_TOP-256
LEAST_FREE    = 25000-1000*PLASMA_DIALECT

CODE_MARK     = 0
STUB_ENTRY    = enter_function

!source "sysfiles/plasma/system.inc"
!source "sysfiles/plasma/port/prodos/mli.inc"

; The firmware is always there.
!macro select_firmware {
}

!macro select_vm {
}

!macro stub_entry_low {
        lda #<STUB_ENTRY
}

; The CFFA1's calls take a buffer's address, as ProDOS's do, but never use it.
FILE_BUFFER = VOLUME_LIST
!macro os_call .call, .parameters {
        +mli .call, .parameters
}

!macro machine_commands {
        +command 'M', CFFA1_MENU_CALL
        +command 'Q', A1_GETLINE
}

        * = LOAD_ADDRESS
entry   jmp start_up            ; and from then on, on_restart
        jmp enter_inline
path    !fill 1+PATH_MAX, 0
MACHID  !byte $08
LOADER_VARIABLES
        !fill LOADER_VARIABLES_SIZE, 0
        !align 255, 0, 0
!source "sysfiles/plasma/vm/table.s"
!source "sysfiles/plasma/vm/core.s"
!source "sysfiles/plasma/loader/scan.s"
!source "sysfiles/plasma/loader/check.s"
!if PLASMA_DIALECT = 2 {
    !source "sysfiles/plasma/cmdsys/v2/table_calls.s"
}
!source "sysfiles/plasma/resident.s"
!source "sysfiles/plasma/port/prodos/files.s"
!source "sysfiles/plasma/port/apple1/console.s"
!source "sysfiles/plasma/port/apple1/syscall.s"
!source "sysfiles/plasma/port/apple1/recovery.s"

; The heap starts after the block reader only if that is needed.
HEAP_START
!source "sysfiles/plasma/port/apple1/block_reader.s"
HEAP_AFTER_BLOCKS
!if FRAMES_TOP-* < LEAST_FREE { !error "A1PLASMA leaves too little memory" }

!source "sysfiles/plasma/port/apple1/start.s"
!source "sysfiles/plasma/shell/greeting.s"
