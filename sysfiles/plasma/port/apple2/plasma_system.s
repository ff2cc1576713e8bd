; PLASMA.SYSTEM: puts the VM in the language card, then loads CMD from the
; directory that it was started from.

!source "sysfiles/plasma/port/apple2/machine.inc"

        * = SYSTEM_START
!source "sysfiles/plasma/port/apple2/install.s"

        !align 255, 0, 0
vm_image
!pseudopc VM_START {
    !source "sysfiles/plasma/vm/table.s"
    !source "sysfiles/plasma/port/apple2/restart.s"
    !source "sysfiles/plasma/vm/core.s"
last_exit = exit_chain
vm_free = CMD_PATH-*
    !if vm_free < 0 { !error "the VM does not fit in the language card" }
        !fill VM_END-*, 0
}
