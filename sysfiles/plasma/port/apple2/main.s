; CMD: CMDSYS, the loader and the shell for the Apple II. plasma_system.s installs the VM and
; loads this, which runs with the VM's bank of the language card selected.

!source "sysfiles/plasma/port/apple2/machine.inc"

HAS_HIRES     = 1
RUNS_SYSTEM   = 1
SCRATCH_PAGES = 4
INPUT         = $0200
VOLUME_LIST   = INPUT
path          = PATH_BUFFER
LOADER_VARIABLES = path+$44

HIRES_1       = $2000
HIRES_2       = $4000
HIRES_SIZE    = $2000
SUPER_HIRES_END = $A000
RESERVE_HIRES_1 = $10
RESERVE_HIRES_2 = $20

; Bytecode fills auxiliary memory downward, so it reaches the display pages last.
CODE_MARK     = $BF00
CODE_FLOOR    = $0C00
EDITOR_HOME   = $0200           ; in auxiliary memory

vm_reset      = VM_RESET
divide        = VM_DIVIDE
enter_inline  = VECTOR_INLINE
cmd_syscall   = mli_syscall
STUB_ENTRY    = VECTOR_MAIN

!source "sysfiles/plasma/system.inc"

!macro select_firmware {
        bit ROMEN
}

!macro select_vm {
        bit LCRDEN
}

; A = the low byte of what a new stub calls.
!macro stub_entry_low {
        lda code_bank
        eor #<VECTOR_MAIN
}
AUX_BANK = <(VECTOR_MAIN XOR VECTOR_AUX)

; Restoring code_mark is all that it takes.
!macro release_code {
}

!macro os_call .call, .parameters {
        +mli .call, .parameters
}

!macro machine_commands {
        +command '-', run_system
        +command 'Q', reboot
}

        * = CMD_START
        jmp start_up
!source "sysfiles/plasma/resident.s"
!source "sysfiles/plasma/port/apple2/console.s"
!source "sysfiles/plasma/port/apple2/recovery.s"
!source "sysfiles/plasma/port/apple2/aux_memory.s"
!source "sysfiles/plasma/port/apple2/prompt.s"
only_128k_end
!source "sysfiles/plasma/port/prodos/files.s"
!source "sysfiles/plasma/port/apple2/cleanup.s"
!source "sysfiles/plasma/port/apple2/run_system.s"
!if PLASMA_DIALECT = 1 {
    !source "sysfiles/plasma/loader/check.s"
}
HEAP_START
!if HEAP_START > HIRES_1 { !error "CMD reaches the first hi-res page" }

!source "sysfiles/plasma/port/apple2/start.s"
!source "sysfiles/plasma/port/apple2/editors.s"
!source "sysfiles/plasma/shell/greeting.s"

; There is no room for this below the hi-res pages, so start-up moves it.
scan_image
!pseudopc FRAMES_TOP {
    !source "sysfiles/plasma/loader/scan.s"
    !if PLASMA_DIALECT = 2 {
        !source "sysfiles/plasma/loader/check.s"
        !source "sysfiles/plasma/cmdsys/v2/table_calls.s"
    }
scan_free = MLI-*
    !if scan_free < 0 { !error "the scan does not fit above the frames" }
}
