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
LEAST_FREE    = 24000

CODE_MARK     = 0
STUB_ENTRY    = enter_function
cmd_divmod    = divide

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

!macro machine_commands {
        +command 'M', CFFA1_MENU_CALL
        +command 'Q', A1_GETLINE
}

        * = LOAD_ADDRESS
entry   jmp start_up            ; and from then on, on_restart
        jmp enter_inline
path    !fill 1+PATH_MAX, 0
MACHID  !byte $08
        !align 255, 0, 0
!source "sysfiles/plasma/vm/table.s"
!source "sysfiles/plasma/vm/core.s"
!source "sysfiles/plasma/loader/scan.s"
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
