; CMD for the Apple II. It runs with the VM's bank of the language card selected.

!source "sysfiles/vm/apple2.inc"
!source "sysfiles/vm/fusion.inc"

HAS_HIRES     = 1
RUNS_SYSTEM   = 1
SCRATCH_PAGES = 4
INPUT         = $0200
VOLUME_LIST   = INPUT
path          = PATH_BUFFER

HIRES_1       = $2000
HIRES_2       = $4000
HIRES_SIZE    = $2000
RESERVE_HIRES_1 = $10
RESERVE_HIRES_2 = $20

; Bytecode fills auxiliary memory downward, so it reaches the display pages last.
CODE_MARK     = $BF00
CODE_FLOOR    = $0C00

vm_reset      = VM_RESET
cmd_divmod    = VM_DIVIDE
STUB_ENTRY    = VECTOR_MAIN

!source "sysfiles/cmd/cmd.inc"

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

!macro machine_commands {
        +command '-', run_system
        +command 'Q', reboot
}

        * = CMD_START
        jmp start_up
!source "sysfiles/cmd/cmd.s"
!source "sysfiles/cmd/apple2_machine.s"
!source "sysfiles/cmd/prodos.s"
!source "sysfiles/cmd/apple2_prodos.s"
HEAP_START
!if HEAP_START > HIRES_1 { !error "CMD reaches the first hi-res page" }

!source "sysfiles/cmd/apple2_start.s"
!source "sysfiles/cmd/greeting.s"

; There is no room for this below the hi-res pages, so start-up moves it.
scan_image
!pseudopc FRAMES_TOP {
    !source "sysfiles/vm/scan.s"
scan_free = MLI-*
    !if scan_free < 0 { !error "the scan does not fit above the frames" }
}
