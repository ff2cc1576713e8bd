; The transient part of CMD: what is never needed while a module's own code runs.

!source "sysfiles/plasma/loader/modexec.s"
!source "sysfiles/plasma/loader/link.s"
!source "sysfiles/plasma/shell/errors.s"
!source "sysfiles/plasma/shell/catalog.s"
!source "sysfiles/plasma/shell/directories.s"
