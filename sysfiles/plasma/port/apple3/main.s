; SOS.INTERP: the VM, CMDSYS, loader and shell for the Apple ///.
;
; Nearly all of one bank is heap and frames, and bytecode lies in the other banks. That leaves the
; 6K from $A000 for code that is half as big again. So the end of it is an overlay, which holds most
; of the VM while a module runs, and otherwise the transient part, which loads modules and runs
; commands.

!source "sysfiles/plasma/port/apple3/machine.inc"

HEADER_SIZE = 14

        * = HEAP_START-HEADER_SIZE
        !text "SOS NTRP"
        !word 0                 ; no optional header
        !word HEAP_START, file_end-HEAP_START
!source "sysfiles/plasma/port/apple3/start.s"
!source "sysfiles/plasma/shell/greeting.s"

editor_image
!pseudopc EDITOR {
    !source "sysfiles/plasma/shell/line_editor.s"
    !if * > EDITOR+EDITOR_SIZE { !error "the line editor is too long" }
}

transient_image
!pseudopc OVERLAY {
    !source "sysfiles/plasma/transient.s"
    !source "sysfiles/plasma/loader/scan.s"
    !source "sysfiles/plasma/loader/check.s"
    !source "sysfiles/plasma/port/apple3/segments.s"
    !source "sysfiles/plasma/port/apple3/files.s"
    !source "sysfiles/plasma/port/apple3/prompt.s"
transient_free = INTERP_END-*
    !if transient_free < 0 { !error "the transient part does not fit in the overlay" }
}

resident_image
!pseudopc FRAMES_TOP {
    !source "sysfiles/plasma/resident.s"
MACHID  !byte $F2
    !if PLASMA_DIALECT = 2 {
        !source "sysfiles/plasma/cmdsys/v2/table_calls.s"
    }
    !source "sysfiles/plasma/port/apple3/syscall.s"
    !source "sysfiles/plasma/port/apple3/console.s"
    !source "sysfiles/plasma/port/apple3/banks.s"
    !source "sysfiles/plasma/vm/core.s"
    !if dispatch_end > OVERLAY { !error "the shell needs vm_reset while the transient part is in" }
resident_free = INTERP_END-256-*
    !if resident_free < 0 { !error "SOS.INTERP is too long: lower FRAMES_TOP" }
        !fill resident_free, 0
    !source "sysfiles/plasma/vm/table.s"
}
file_end
