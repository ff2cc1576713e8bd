; The resident part of CMD that every machine shares: CMDSYS, loader and shell.

!source "sysfiles/plasma/cmdsys/console.s"
!source "sysfiles/plasma/cmdsys/numbers.s"
!source "sysfiles/plasma/cmdsys/memory.s"
!source "sysfiles/plasma/cmdsys/heap.s"
!source "sysfiles/plasma/loader/symbols.s"
!source "sysfiles/plasma/loader/loader.s"
!source "sysfiles/plasma/shell/shell.s"

; The Apple /// has the transient part in an overlay, which its own versions of these two switch.
!if FAR_CODE = 0 {
    !source "sysfiles/plasma/transient.s"
call_main     = JMPTMP
modexec_entry = cmd_modexec
}

!source "sysfiles/plasma/cmdsys/state.s"
